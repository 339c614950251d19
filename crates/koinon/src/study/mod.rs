//! Studies: the questions that are asked of a model.
//!
//! Each has a module that declares it, by implementing [`declaration::Study`] for its result. The
//! studies are listed here, and all else works from that list.

pub(crate) mod attractors;
pub(crate) mod branches;
pub(crate) mod critical;
pub(crate) mod declaration;
pub(crate) mod equilibria;
pub(crate) mod escape;
pub(crate) mod ess;
pub(crate) mod estimate;
pub(crate) mod fitness;
pub(crate) mod fitnesses;
pub(crate) mod fixation;
pub(crate) mod invasions;
pub(crate) mod lyapunov;
pub(crate) mod method;
pub(crate) mod nash;
pub(crate) mod portrait;
pub(crate) mod process_choice;
pub(crate) mod regions;
mod registry;
pub(crate) mod resources;
pub(crate) mod run;
pub(crate) mod sketch;
pub(crate) mod stationary;
pub(crate) mod switching;

use declaration::{OptionType, OptionValue, Options, ValueKind, option_type, options};
use koinon_text::choices;
use registry::studies;
use run::RunOptions;
use serde::Serialize;

use crate::model::Along;

studies! {
    Run(run::RunResult) = "run",
    Fitness(fitness::FitnessResult, FitnessOptions) = "fitness",
    Ess(ess::EssResult) = "ess",
    Equilibria(equilibria::EquilibriaResult, EquilibriaOptions) = "equilibria",
    Attractors(attractors::AttractorsResult, AttractorsOptions) = "attractors",
    Branches(branches::BranchesResult, BranchesOptions) = "branches",
    Switching(switching::SwitchingResult, SwitchingOptions) = "switching",
    Fixation(fixation::FixationResult, FixationOptions) = "fixation",
    Stationary(stationary::StationaryResult, StationaryOptions) = "stationary",
    Invasions(invasions::InvasionsResult, InvasionsOptions) = "invasions",
    Critical(critical::CriticalResult, CriticalOptions) = "critical",
    Escape(escape::EscapeResult, EscapeOptions) = "escape",
    Regions(regions::RegionsResult, RegionsOptions) = "regions",
    @unlisted {
        /// `koinon ess`, of any game but the trigger game.
        Nash(nash::NashResult) = "ess",
    }
}

// After the list, whose macros it uses.
mod dispatch;

options! {
    /// The options of every study together. Each takes those that it has.
    pub struct SweepOptions {
        /// The study at each point of a [`Sweep`](crate::Sweep); by default `run`.
        task: Task,
        /// Of `equilibria` and `attractors`.
        starts: u64,
        /// Of `attractors` and `branches`.
        horizon: f64,
        /// Of `branches` and `regions`.
        along: Along,
        /// Of `branches`.
        cycle_samples: u64,
        /// Of `switching` and `escape`.
        core_radius: f64,
        /// Of `fixation` and `invasions`.
        mutants: u64,
        /// Of `fixation`.
        node: String,
        /// Of `fixation` and `escape`.
        method: method::Method,
        /// Of `escape`.
        until: String,
        /// Of `escape`.
        origin: escape::Origin,
        /// Of `escape`.
        precision: f64,
        /// Of `escape`.
        budget: f64,
        /// Of `regions`.
        across: Along,
        /// Of `regions`.
        search_lines: u64,
    }
    including
    /// The options of `run`. Their seed, threads and instruction set serve every task.
    run: RunOptions
}

option_type!(Task);
option_type!(method::Method);
option_type!(escape::Origin);
