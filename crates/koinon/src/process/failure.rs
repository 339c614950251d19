//! The states from which a process cannot go on, and how users are told of them.

use koinon_text::short_number;

use super::{Dynamics, FitnessMap, Process, ProcessKind, SelectionRule};
use crate::error::Invalid;
use crate::game::GroupFault;
use crate::population::network::seldom_connected;

/// Why a population cannot move on from a state.
#[derive(Clone, Copy, Debug)]
pub(crate) enum StepFailure {
    NegativeFitness {
        strategy: usize,
        fitness: f64,
    },
    NoFitness,
    /// No change has a chance that a double can hold.
    Frozen,
    /// The rest but the last are of networks.
    NoFitRival,
    SelectionTooStrong,
    UndefinedGroup(GroupFault),
    /// No random graph was connected.
    Disconnected,
    /// The solver of the ODE found no step.
    Stalled,
}

impl StepFailure {
    pub(crate) fn explain(self, dynamics: &Dynamics, replicate: u64, time: f64) -> Invalid {
        let unit =
            if dynamics.kind() == ProcessKind::Flow { "after time" } else { "in generation" };
        self.explain_at(dynamics, &format!("{unit} {time} of replicate {replicate}"))
    }

    /// For a study that visits all kinds of states.
    pub(crate) fn explain_anywhere(self, dynamics: &Dynamics) -> Invalid {
        self.explain_at(dynamics, "in one of the states that this study covers")
    }

    fn explain_at(self, dynamics: &Dynamics, place: &str) -> Invalid {
        let what = match self {
            Self::NegativeFitness { strategy, fitness } => {
                let name = dynamics.game.strategy_name(strategy);
                format!("gives {name} the negative fitness {fitness:.4e}")
            }
            Self::NoFitness if dynamics.subpopulations.len() > 1 => {
                "gives one of the populations no fitness".into()
            }
            Self::NoFitness => "gives the whole population no fitness".into(),
            Self::NoFitRival => "gives none of the rivals for a node any fitness".into(),
            Self::SelectionTooStrong => {
                let problem =
                    format!("times a payoff is past 1e15 {place}, where fitness has no digit left");
                return Invalid::new("intensity", problem)
                    .with_value(short_number(dynamics.intensity));
            }
            Self::UndefinedGroup(fault) => {
                return dynamics.group_game.as_ref().expect("it has groups").explain(fault, place);
            }
            Self::Frozen => {
                let problem = format!("leaves no change a chance above 1e-308 {place}");
                return Invalid::new("mutation_rate", problem)
                    .with_value(short_number(dynamics.mutation_rate));
            }
            Self::Disconnected => return seldom_connected(),
            Self::Stalled => {
                let problem = format!("its solver could find no accurate step {place}");
                return Invalid::new("process", problem).with_value(dynamics.process);
            }
        };
        let problem = format!("{what} {place}. The linear map helps only at a low intensity");
        let map = match dynamics.selection {
            SelectionRule::Fitness(map) => map,
            _ => FitnessMap::Payoff,
        };
        let invalid = Invalid::new("fitness_map", problem).with_value(map);
        let invalid = invalid.with_remedy("fitness_map", FitnessMap::Exponential);
        let weaker = (dynamics.intensity / 10.0).min(0.1);
        let invalid = match map {
            FitnessMap::Linear => invalid.with_remedy("intensity", short_number(weaker)),
            _ => invalid.with_remedy("fitness_map", FitnessMap::Linear),
        };
        match dynamics.process {
            Process::Replicator => invalid.with_remedy("process", Process::ReplicatorOde),
            _ => invalid,
        }
    }
}
