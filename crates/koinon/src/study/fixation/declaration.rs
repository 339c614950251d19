//! The options, the quantities and the table of `fixation`.

use koinon_text::{grouped, short_number};
use serde::{Deserialize, Deserializer};

use super::network;
use super::result::{FixationResult, Trials, seed_of, values_alone};
use super::{FEW_STRATEGIES, fixation, least_size, needs_individuals, pairs, profile_count};
use crate::error::{Error, Invalid, check_count};
use crate::game::MOST_LISTED;
use crate::model::Model;
use crate::numeric::instruction_set::InstructionSet;
use crate::population::Subpopulation;
use crate::process::{MapRule, ProcessKind, UpdateRule};
use crate::study::declaration::Cell::{self, Count, Missing, Number, Text};
use crate::study::declaration::{
    Column, Declaration, EACH_MEASURE, Measure, OptionValues, Pairwise, Plan, Quantity, Runner,
    Status, Study, SweepQuantity, WriteRow, exact, options, small_population,
};
use crate::study::method::Method;
use crate::study::resources::seed_or_fresh;

const MOST_TRIALS: u64 = 100_000_000;

options! {
    /// Options of [`fixation`]. Those of trials apply only where it simulates.
    pub struct FixationOptions with resources {
        /// Invaders at the start
        mutants: u64 as "K" = 1,
        /// On a network: the names of their nodes, or middle
        node: String as "NAMES" => "uniform ones",
        /// On a network: exact or simulated
        method: Method as "HOW" => "exact up to 16 nodes",
        /// Trials for each pair of strategies, unless the result is exact
        replicates: u64 as "R" = 10_000,
        /// The generations that a trial gets
        generations: u64 as "G" => "20 N, or 20 N/δ without whole individuals, or 4 N² on a network; up to 1e7",
        /// As for a run.
        seed: u64,
    }
}

#[derive(Clone, Copy)]
pub(super) enum Approach {
    Exact(UpdateRule),
    Simulated(MapRule, Trials),
}

impl Approach {
    pub(super) fn trials(self) -> Option<Trials> {
        if let Self::Simulated(_, trials) = self { Some(trials) } else { None }
    }
}

impl FixationOptions {
    /// In a well-mixed population.
    pub(super) fn approach(&self, model: &Model) -> Result<Approach, Error> {
        let (dynamics, count) = (&model.dynamics, profile_count(&model.dynamics));
        let of_networks =
            [("node", self.node.clone()), ("method", self.method.map(|own| own.to_string()))];
        if let Some((key, value)) = of_networks.into_iter().find(|own| own.1.is_some()) {
            return Err(Invalid { value, ..Invalid::new(key, "needs a network") }.into());
        }
        match dynamics.kind() {
            ProcessKind::Map(MapRule::Replicator) | ProcessKind::Flow | ProcessKind::Network(_) => {
                let problem = "is deterministic, but fixation needs a finite population";
                Err(needs_individuals(dynamics.process, problem).into())
            }
            ProcessKind::Updates(UpdateRule::Introspection) => {
                let problem = "lets no strategy stay fixed, as anyone may take up another. The \
                               command stationary gives its long run";
                Err(needs_individuals(dynamics.process, problem).into())
            }
            ProcessKind::Updates(rule) => Ok(Approach::Exact(rule)),
            _ if count > FEW_STRATEGIES => {
                let problem =
                    format!("is simulated, for up to {FEW_STRATEGIES} strategies, not {count}");
                Err(needs_individuals(dynamics.process, &problem).into())
            }
            ProcessKind::Map(rule) => Ok(Approach::Simulated(rule, self.trials(model)?)),
        }
    }

    pub(super) fn checked_mutants(&self, population: u64) -> Result<u64, Invalid> {
        check_count("mutants", self.mutants(), 1, population - 1)
    }

    pub(super) fn trials(&self, model: &Model) -> Result<Trials, Error> {
        let dynamics = &model.dynamics;
        let turnover = if dynamics.process.has_whole_counts() { 1.0 } else { dynamics.turnover };
        let speed =
            |own: &Subpopulation| if dynamics.process.has_whole_counts() { 1.0 } else { own.speed };
        let slowest =
            dynamics.subpopulations.iter().map(|own| own.size / speed(own)).fold(0.0, f64::max);
        let usual = (20.0 * slowest / turnover).min(1e7).round() as u64;
        let generations = self
            .generations
            .unwrap_or(model.network().map_or(usual, |_| network::usual_generations(model)));
        Ok(Trials {
            replicate_count: check_count("replicates", self.replicates(), 1, MOST_TRIALS)?,
            generations: check_count("generations", generations, 1, 10u64.pow(15))?,
            seed: seed_or_fresh(self.seed)?,
        })
    }
}

impl Study for FixationResult {
    type Options = FixationOptions;
    const RUN: Runner<Self> = fixation;
    const DECLARATION: Declaration = Declaration {
        about: "Give the chance that a mutant takes over, for every pair of strategies",
        options_heading: "Invasion",
        ignored: &[
            ("initial place", "which starts from one mutant among residents"),
            ("mutation_rate", "which is the limit of rare mutation"),
        ],
        strategy_quantity: Some(Quantity::share("", "Share of the time")),
        finite_population: Some(small_population),
        columns: &[
            (Column::Text, "resident invader"),
            (Column::Number, "probability log10_probability time log10_time"),
            (Column::Number, "probability_low probability_high time_low time_high"),
            (Column::Count, "unfinished"),
            (Column::Number, "rare_mutation"),
            (Column::Number, EACH_MEASURE),
        ],
        identifying_column: Some(("probability", "fixation")),
        strategy_lists: &["rare_mutation"],
        lists_profiles: true,
        pair_lists: &[
            "probability",
            "log10_probability",
            "time",
            "log10_time",
            "probability_interval",
        ],
        ..Declaration::USUAL
    };

    fn check_size(model: &Model) -> Result<(), Invalid> {
        if let Some(network) = model.network() {
            model.check_game_fits(network)?;
            return network.supply.check_connected("fixation");
        }
        let profiles = model.dynamics.subpopulations.profile_count();
        if (1.0..=MOST_LISTED as f64).contains(&profiles) {
            return Ok(());
        }
        if model.dynamics.game.asymmetric().is_some() {
            return Err(model.blame_strategies(format!(
                "gives {} states in which each is of one strategy, but fixation takes up to {}",
                short_number(profiles),
                grouped(MOST_LISTED as u64)
            )));
        }
        Err(model.blame_strategies(format!(
            "gives {}, but fixation takes up to {}. The command invasions draws them one by one",
            model.dynamics.game.strategies_in_words(),
            grouped(MOST_LISTED as u64)
        )))
    }

    fn plan(model: &Model, options: &FixationOptions) -> Result<Plan, Error> {
        let trials = match model.network() {
            // The first point has the largest network, so any other is exact if that is.
            Some(own) => {
                let is_random =
                    own.supply.needs_seed() || network::method(options, own)? == Method::Simulated;
                is_random.then(|| options.trials(model)).transpose()?
            }
            None => options.approach(model)?.trials(),
        };
        // The population may differ between the points.
        let mutants = Some(options.mutants()).filter(|&mutants| mutants != 1);
        if mutants == Some(0) {
            options.checked_mutants(least_size(&model.dynamics))?;
        }
        let values = OptionValues::default()
            .with("mutants", mutants)
            .with("seed", trials.map(|trials| trials.seed))
            .with("replicates", trials.map(|trials| trials.replicate_count));
        let values = values.with("generations", trials.and(options.generations));
        Ok(Plan::Separate(match model.network() {
            Some(_) => values.with("node", options.node.clone()).with("method", options.method),
            None => values,
        }))
    }

    fn idle_options(
        model: &Model,
        options: &FixationOptions,
    ) -> Option<(&'static str, &'static [&'static str])> {
        let is_exact = match model.network() {
            Some(own) => network::method(options, own) == Ok(Method::Exact),
            None => matches!(model.dynamics.kind(), ProcessKind::Updates(_)),
        };
        is_exact.then_some(("this result is exact", &["replicates", "generations"]))
    }

    fn status(&self) -> Status<'_> {
        Status { caveats: &self.caveats, partial: false, seed: seed_of(self.trials, &self.network) }
    }

    fn summary(&self, model: &Model) -> Vec<Option<Measure>> {
        let shares = self
            .mean
            .as_ref()
            .or(self.rare_mutation.as_ref())
            .into_iter()
            .flatten()
            .copied()
            .map(Some);
        exact(
            [self.mean_payoff, self.cooperation]
                .into_iter()
                .chain(shares)
                .chain(model.in_order(&self.measures)),
        )
    }

    fn pair_quantities(model: &Model) -> Vec<SweepQuantity> {
        pairs::quantities(model)
    }

    fn details(&self, model: &Model) -> Vec<(String, Measure)> {
        pairs::values(self, model)
    }

    fn write_rows(&self, model: &Model, write: WriteRow) {
        let names = model.profile_names();
        let matrices = self.matrices();
        let measures = model.measures().len();
        let seed = seed_of(self.trials, &self.network);
        let alone =
            (measures > 0).then(|| values_alone(model, seed, InstructionSet::Baseline).ok());
        let (alone, mut cells) = (alone.flatten().unwrap_or_default(), Vec::new());
        for (resident, resident_name) in names.iter().enumerate() {
            let among_residents =
                alone.get(resident).map_or(&[][..], |own| &own[own.len() - measures..]);
            for invader in
                (0..names.len()).filter(|&other| model.invader([resident, other]).is_some())
            {
                cells.clear();
                cells.extend([Text(resident_name), Text(&names[invader])]);
                cells.extend(matrices.iter().map(|(_, all)| Cell::from(all[resident][invader])));
                for intervals in [&self.probability_interval, &self.time_interval] {
                    let ends = intervals.as_ref().and_then(|all| all[resident][invader]);
                    cells.extend(ends.map_or([Missing; 2], |ends| ends.map(Number)));
                }
                let unfinished = self.unfinished.as_ref().and_then(|all| all[resident][invader]);
                cells.push(unfinished.map_or(Missing, Count));
                cells.push(self.rare_mutation.as_ref().map(|shares| shares[resident]).into());
                cells
                    .extend((0..measures).map(|own| Cell::from(among_residents.get(own).copied())));
                write(&cells);
            }
        }
    }

    fn from_document<'de, D: Deserializer<'de>>(document: D) -> Option<Result<Self, D::Error>> {
        /// The seed belongs to the trials if there are any, and otherwise to the network.
        #[derive(Deserialize)]
        struct Saved {
            seed: Option<u64>,
            replicate_count: Option<u64>,
            generations: Option<u64>,
            #[serde(flatten)]
            rest: FixationResult,
        }
        Some(Saved::deserialize(document).map(
            |Saved { seed, replicate_count, generations, mut rest }| {
                let trials = || {
                    Some(Trials {
                        seed: seed?,
                        replicate_count: replicate_count?,
                        generations: generations?,
                    })
                };
                rest.trials = trials();
                rest.network
                    .iter_mut()
                    .for_each(|own| own.seed = seed.filter(|_| trials().is_none()));
                rest
            },
        ))
    }

    /// Each point would otherwise keep megabytes that no column of a sweep holds.
    fn drop_rows(&mut self) {
        if self.probability.len() > FEW_STRATEGIES {
            *self = self.without_matrices().expect("it has them");
        }
    }

    fn matrices(&self) -> Vec<(&'static str, &Pairwise<f64>)> {
        vec![
            ("probability", &self.probability),
            ("log10_probability", &self.log10_probability),
            ("time", &self.time),
            ("log10_time", &self.log10_time),
        ]
    }

    fn without_matrices(&self) -> Option<Self> {
        Some(Self {
            probability: Vec::new(),
            log10_probability: Vec::new(),
            time: Vec::new(),
            log10_time: Vec::new(),
            probability_interval: self.probability_interval.clone(),
            time_interval: self.time_interval.clone(),
            unfinished: self.unfinished.clone(),
            states: self.states.clone(),
            rare_mutation: self.rare_mutation.clone(),
            mean: self.mean.clone(),
            mean_strategy: self.mean_strategy.clone(),
            measures: self.measures.clone(),
            caveats: self.caveats.clone(),
            network: self.network.clone(),
            ..*self
        })
    }
}
