//! The states in which a passage ends, by a *margin* that is positive in them alone.

use crate::error::Invalid;
use crate::game::{Condition, ConditionStacks, PayoffEvaluator};
use crate::model::Model;
use crate::numeric::instruction_set::InstructionSet;
use crate::process::Dynamics;

#[derive(Clone)]
pub(super) enum Goal {
    /// With its text.
    Condition(Condition, String),
    Cores(Vec<Core>),
}

/// The states whose shares lie within some radii of a centre.
#[derive(Clone)]
pub(super) struct Core {
    pub(super) centre: Vec<f64>,
    /// Zero for a strategy that must have died out.
    pub(super) radii: Vec<f64>,
}

impl Core {
    /// Outside, the Euclidean distance with a minus sign.
    pub(super) fn margin(&self, shares: &[f64]) -> f64 {
        let (mut squares, mut depth, mut is_inside) = (0.0, 1.0f64, true);
        for ((&share, &centre), &radius) in shares.iter().zip(&self.centre).zip(&self.radii) {
            let excess = (share - centre).abs() - radius;
            if excess > 0.0 {
                (squares, is_inside) = (squares + excess * excess, false);
            } else if radius > 0.0 {
                depth = depth.min(-excess);
            }
        }
        if is_inside { depth.max(f64::MIN_POSITIVE) } else { -squares.sqrt() }
    }

    /// That of the union of some `cores`.
    pub(super) fn best_margin(cores: &[Self], shares: &[f64]) -> f64 {
        cores.iter().map(|core| core.margin(shares)).fold(f64::MIN, f64::max)
    }
}

impl Goal {
    pub(super) fn until(model: &Model, text: &str) -> Result<Self, Invalid> {
        let of_game = model.columns().into_iter().take(model.dynamics.game.column_count());
        let names = model.strategies().iter().cloned();
        let columns = names.chain(of_game.skip(model.strategies().len()));
        let columns = Vec::from_iter(columns.chain(model.measures().map(String::from)));
        let condition = Condition::new(text, &columns, model.parameters());
        let condition = condition.map_err(|problem| Invalid::new("until", problem))?;
        Ok(Self::Condition(condition, text.into()))
    }

    /// It reads no more than so many of `Model::columns`, beside the shares.
    pub(super) fn columns_needed(&self) -> usize {
        match self {
            Self::Condition(condition, _) => condition.columns_needed(),
            Self::Cores(_) => 0,
        }
    }

    pub(super) fn margin<const LANES: usize>(
        &self,
        columns: &[f64],
        stacks: &mut ConditionStacks<LANES>,
    ) -> f64 {
        match self {
            Self::Condition(condition, _) => condition.margin(columns, stacks),
            Self::Cores(cores) => Core::best_margin(cores, columns),
        }
    }

    /// A `problem` with the condition, or with the arrival that stands in for one.
    pub(super) fn blame(&self, problem: impl std::fmt::Display) -> Invalid {
        match self {
            Self::Condition(_, text) => {
                Invalid::new("until", problem.to_string()).with_value(format!("\"{text}\""))
            }
            Self::Cores(_) => Invalid::new(
                "until",
                format!("is missing, and the arrival at another attractor {problem}"),
            ),
        }
    }

    pub(super) fn undefined(&self) -> Invalid {
        self.blame("has no value in some states, as where it divides 0 by 0")
    }
}

/// Gives the margin of one state at a time.
pub(super) struct GoalReader<'a> {
    pub(super) goal: &'a Goal,
    /// Unless the shares suffice.
    evaluator: Option<PayoffEvaluator>,
    stacks: ConditionStacks<1>,
}

impl<'a> GoalReader<'a> {
    pub(super) fn new(goal: &'a Goal, dynamics: &Dynamics, set: InstructionSet) -> Self {
        let needs_payoffs = goal.columns_needed() > dynamics.strategy_count();
        let evaluator = needs_payoffs.then(|| dynamics.evaluator(set));
        Self { goal, evaluator, stacks: ConditionStacks::default() }
    }

    pub(super) fn margin(&mut self, shares: &[f64]) -> f64 {
        match &mut self.evaluator {
            Some(evaluator) => self.goal.margin(&evaluator.values_in(shares), &mut self.stacks),
            None => self.goal.margin(shares, &mut self.stacks),
        }
    }

    /// For a state of the infinite population, in which a share dies out without reaching zero.
    pub(super) fn holds_in_the_limit(&mut self, shares: &[f64]) -> bool {
        const GONE: f64 = 1e-10;
        let rounded =
            |&share: &f64| if share.min(1.0 - share) < GONE { share.round() } else { share };
        self.margin(shares) > 0.0 || self.margin(&Vec::from_iter(shares.iter().map(rounded))) > 0.0
    }
}
