//! What each task computes at a point, and the numbers that sum it up.

use serde::Serialize;

use super::{Measure, Outcome, Point, PointResult};
use crate::study::estimate::interval_reach;
use crate::{Error, Estimate, Invalid, Model, RunOptions, RunSettings, choices};

choices! {
    /// The study that a sweep makes at each point.
    pub enum Task {
        /// [`Run`](crate::Run).
        Run = "run",
        /// [`fitness`](crate::fitness).
        Fitness = "fitness",
        /// [`ess`](crate::ess).
        Ess = "ess",
    }
}

impl Task {
    /// The name and the title of each quantity of a whole population, the main one first.
    pub fn quantities(self) -> &'static [(&'static str, &'static str)] {
        const COOPERATION: (&str, &str) = ("cooperation", "Cooperation");
        match self {
            Self::Run | Self::Fitness => &[("mean_payoff", "Mean payoff"), COOPERATION],
            Self::Ess => &[
                ("payoff", "Payoff"),
                COOPERATION,
                ("fraction", "Fraction of the trigger"),
                ("trigger", "Trigger level"),
            ],
        }
    }

    pub(super) fn ignores(self, key: &str) -> bool {
        let only_moves = ["mutation_rate", "turnover", "intensity"].contains(&key);
        match self {
            Self::Run => false,
            // The population can round the initial state.
            Self::Fitness => only_moves,
            Self::Ess => only_moves || key == "population",
        }
    }

    /// The title of the quantity that is named after each strategy, if there is one.
    pub fn strategy_quantity(self) -> Option<&'static str> {
        match self {
            Self::Run => Some("Mean fraction"),
            Self::Fitness => Some("Expected payoff"),
            Self::Ess => None,
        }
    }
}

/// A task, with the options that decide its results.
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(tag = "task", rename_all = "lowercase")]
pub(super) enum Plan {
    Run {
        #[serde(flatten)]
        settings: RunSettings,
        #[serde(skip)]
        interval_reach: Option<f64>,
    },
    Fitness {
        #[serde(skip_serializing_if = "Option::is_none")]
        seed: Option<u64>,
    },
    Ess,
}

impl Plan {
    pub(super) fn new(task: Task, model: &Model, options: &RunOptions) -> Result<Self, Error> {
        Ok(match task {
            Task::Run => {
                let settings = options.settings(model)?;
                Self::Run { settings, interval_reach: interval_reach(settings.replicate_count) }
            }
            Task::Fitness => {
                Self::Fitness { seed: crate::study::seed_of_start(model, options.seed)? }
            }
            Task::Ess => Self::Ess,
        })
    }

    pub(super) fn task(self) -> Task {
        match self {
            Self::Run { .. } => Task::Run,
            Self::Fitness { .. } => Task::Fitness,
            Self::Ess => Task::Ess,
        }
    }

    pub(super) fn seed(&mut self) -> Option<&mut u64> {
        match self {
            Self::Run { settings, .. } => Some(&mut settings.seed),
            Self::Fitness { seed } => seed.as_mut(),
            Self::Ess => None,
        }
    }

    /// The parts of a point that can be computed apart.
    pub(super) fn members(self) -> usize {
        if let Self::Run { settings, .. } = self { settings.replicate_count as usize } else { 1 }
    }

    pub(super) fn point(self, model: &Model, outcome: Result<Outcome, Invalid>) -> Point {
        let outcome = match outcome {
            Ok(outcome) => outcome,
            Err(reason) => return Point::failed(reason),
        };
        let strategies = model.strategies().to_vec();
        let names = self.task().quantities().iter().map(|pair| pair.0.to_owned());
        let measures = names.chain(strategies.clone()).zip(self.measures(&outcome));
        Point {
            summary: measures.filter_map(|(name, measure)| Some((name, measure?))).collect(),
            result: Some(PointResult { strategies, outcome }),
            error: None,
            warnings: model.warnings().to_vec(),
        }
    }

    /// The task's quantities in their order, and then those of the strategies.
    fn measures(self, outcome: &Outcome) -> Vec<Option<Measure>> {
        let exact = |value: Option<f64>| value.map(|value| Measure::new(value, None));
        match outcome {
            Outcome::Run(run) => {
                let first = &run.replicates[0];
                let payoff = run.estimate(|replicate| replicate.mean_payoff);
                let cooperation = run.estimate(|replicate| replicate.cooperation.unwrap_or(0.0));
                let shares = (0..first.mean.len()).map(|i| run.estimate(|each| each.mean[i]));
                let all = [payoff, first.cooperation.and(cooperation)].into_iter().chain(shares);
                all.map(|estimate| estimate.map(|estimate| self.with_interval(estimate))).collect()
            }
            Outcome::Fitness(fitness) => {
                let payoffs = fitness.payoffs.iter().copied().map(Some);
                let whole = [Some(fitness.mean_payoff), fitness.cooperation];
                whole.into_iter().chain(payoffs).map(exact).collect()
            }
            Outcome::Ess(ess) => {
                let trigger = ess.trigger.map(|k| k as f64);
                [Some(ess.payoff), Some(ess.cooperation), Some(ess.fraction), trigger]
                    .map(exact)
                    .into()
            }
        }
    }

    fn with_interval(self, Estimate { mean, standard_error }: Estimate) -> Measure {
        let reach = if let Self::Run { interval_reach, .. } = self { interval_reach } else { None };
        let half_width = standard_error.zip(reach).map(|(error, reach)| error * reach);
        Measure::new(mean, half_width.map(|half| (mean - half, mean + half)))
    }
}
