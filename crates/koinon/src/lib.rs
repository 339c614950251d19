//! An engine for the evolution of cooperation in groups.
//!
//! A game gives payoffs, a process moves a population, and a study asks a question of the two.
//! The engine reads no file and prints nothing.
//!
//! ```
//! use koinon::{Control, Model, ModelSpec, Process, Run, RunOptions};
//!
//! let mut spec = ModelSpec::default();
//! spec.process = Some(Process::Diffusion);
//! spec.population = Some(10_000);
//! let model = Model::new(spec)?;
//!
//! let mut options = RunOptions::default();
//! options.generations = Some(10_000);
//! options.replicates = Some(8);
//! options.seed = Some(1);
//! let result = Run::new(&model, &options)?.execute(&Control::default())?;
//! assert_eq!(result.replicates.len(), 8);
//! # Ok::<(), koinon::Error>(())
//! ```

mod block;
mod control;
mod error;
mod game;
#[doc(hidden)]
pub mod internal;
mod model;
mod numeric;
mod population;
mod process;
mod simulation;
mod study;
mod sweep;

pub use control::Control;
pub use error::{Error, Invalid};
pub use game::trigger::Scores;
pub use game::{
    Amount, Family, Formulas, GameEntry, GameName, MeasureValues, MemoryOne, PayoffCase,
    PayoffCell, Payoffs, PopulationSpec, Repeated, Replies, StrategySpec, games,
};
pub use model::{Along, Axis, Grid, Initial, Model, ModelSpec, NetworkSize, PopulationInfo};
pub use numeric::compositions::Compositions;
pub use numeric::instruction_set::InstructionSet;
pub use population::Groups;
pub use population::network::{
    Component, Graph, Graphs, Interaction, Lattice, LatticeKind, Network, NodeStrategies,
    Placement, Scoring,
};
pub use process::{Clock, FitnessMap, MutationKernel, Process};
pub use study::attractors::{
    Attractor, AttractorsOptions, AttractorsResult, AttractorsSettings, Kind, Waypoint, attractors,
};
pub use study::branches::{
    Bifurcation, BifurcationKind, Branch, BranchEnd, BranchPoint, BranchesOptions, BranchesResult,
    CycleRange, branches,
};
pub use study::critical::{CriticalOptions, CriticalResult, critical};
pub use study::declaration::{Cell, Column, Measure, Pairwise, RunSettings, WriteRow};
pub use study::equilibria::{
    EquilibriaOptions, EquilibriaResult, FixedPoint, RunCheck, Stability, equilibria,
};
pub use study::escape::{
    Escape, EscapeOptions, EscapeResult, EscapeTime, Origin, PathPoint, escape,
};
pub use study::ess::{EssResult, Invader, ess};
pub use study::estimate::{Basin, Estimate};
pub use study::fitness::{FitnessOptions, FitnessResult, fitness};
pub use study::fitnesses::{Fitnesses, FitnessesOptions, fitnesses};
pub use study::fixation::{FixationOptions, FixationResult, NetworkFixation, Trials, fixation};
pub use study::invasions::{
    InvasionsOptions, InvasionsReplicate, InvasionsResult, InvasionsSettings, Resident, invasions,
};
pub use study::method::Method;
pub use study::nash::{NashEquilibrium, NashOptions, NashResult, nash_equilibria};
pub use study::portrait::{Portrait, portrait};
pub use study::regions::{
    BifurcationCurve, BifurcationPoint, CurveEnd, Region, RegionAxis, RegionsOptions,
    RegionsResult, regions,
};
pub use study::run::{Replicate, Row, Run, RunOptions, RunResult, Snapshot};
pub use study::sketch::{Interval, Sketch, SketchPlan};
pub use study::stationary::{StationaryOptions, StationaryResult, stationary};
pub use study::switching::{
    Core, NearestPoint, Regime, Stays, SwitchingOptions, SwitchingResult, switching,
};
pub use study::{Outcome, SweepOptions, Task};
pub use sweep::{Point, PointResult, Sweep};

/// The version of the engine.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
