//! Games: what each strategy earns in a population.

mod catalogue;
mod evaluator;
mod formula;
mod jacobian;
mod kernel;
mod measures;
pub(crate) mod names;
mod scale;
mod spec;
mod table;
pub(crate) mod trigger;

use std::sync::Arc;

pub use catalogue::{GameEntry, GameName, games};
pub(crate) use evaluator::PayoffEvaluator;
pub use formula::Formulas;
pub(crate) use formula::Scope;
pub(crate) use jacobian::PayoffJacobian;
pub(crate) use kernel::{GameInput, payoff_kernel};
pub use measures::MeasureValues;
pub(crate) use measures::{Measures, measure_kernel};
use names::numbered_strategy;
pub(crate) use scale::PayoffScale;
use serde::{Serialize, Serializer};
use spec::Source;
pub(crate) use spec::{GameSize, GameSpec};
pub(crate) use table::Table;
pub use table::{PayoffCase, PayoffCell, Payoffs};

use crate::error::Invalid;

/// A checked game.
#[derive(Clone, Debug)]
pub(crate) enum Game {
    Trigger(trigger::Scores),
    Table(Arc<Table>),
}

impl Game {
    pub(crate) fn new(spec: &GameSpec, scope: &Scope) -> Result<Self, Invalid> {
        let table = match spec.source() {
            Source::BuiltIn(GameName::TriggerPd) => {
                return trigger::Scores::linear(scope).map(Self::Trigger);
            }
            Source::Scores(scores) => return Ok(Self::Trigger(scores.clone())),
            Source::BuiltIn(game) => game.tabulate(scope),
            Source::Payoffs(payoffs) => payoffs.tabulate(scope),
            Source::Formulas(formulas) => formulas.tabulate(scope),
        };
        Ok(Self::Table(table?.into()))
    }

    pub(crate) fn group_size(&self) -> usize {
        match self {
            Self::Trigger(scores) => scores.group_size(),
            Self::Table(table) => table.group_size,
        }
    }

    pub(crate) fn strategy_count(&self) -> usize {
        match self {
            Self::Trigger(scores) => scores.group_size() + 1,
            Self::Table(table) => table.strategies.len(),
        }
    }

    pub(crate) fn strategy_name(&self, strategy: usize) -> String {
        match self {
            Self::Trigger(_) => numbered_strategy(strategy),
            Self::Table(table) => table.strategies[strategy].clone(),
        }
    }

    /// The shares, the mean payoff, and any cooperation.
    pub(crate) fn column_count(&self) -> usize {
        self.strategy_count() + 1 + usize::from(self.has_cooperation())
    }

    pub(crate) fn warnings(&self) -> Vec<String> {
        match self {
            Self::Trigger(scores) => scores.warnings(),
            Self::Table(_) => Vec::new(),
        }
    }

    pub(crate) fn has_cooperation(&self) -> bool {
        match self {
            Self::Trigger(_) => true,
            Self::Table(table) => table.cooperator.is_some(),
        }
    }

    /// Whether no state has a negative payoff, or a mean payoff near zero.
    pub(crate) fn always_pays(&self) -> bool {
        match self {
            Self::Trigger(scores) => scores.always_pay(),
            Self::Table(table) => table.payoffs.iter().all(|&payoff| payoff >= 1e-100),
        }
    }

    /// No two strategies' payoffs differ by more than this, in any state.
    fn spread(&self) -> f64 {
        match self {
            Self::Trigger(scores) => range(scores.cooperate.iter().chain(&scores.defect).copied()),
            Self::Table(table) => table.spread(),
        }
    }

    /// The game between two of its strategies.
    pub(crate) fn between(&self, pair: [usize; 2]) -> Self {
        let (size, names) = (self.group_size(), pair.map(|own| self.strategy_name(own)).into());
        let payoff = |focal: usize, others: &[usize]| match self {
            Self::Trigger(scores) => scores.in_pair(pair, focal, others),
            Self::Table(table) => table.in_pair(pair, focal, others),
        };
        Self::Table(Table::new(names, size, payoff).into())
    }

    /// Sets `jacobian` to the payoffs in a state and their derivatives.
    pub(crate) fn differentiate(&self, shares: &[f64], jacobian: &mut PayoffJacobian) {
        match self {
            Self::Trigger(scores) => scores.differentiate(shares, jacobian),
            Self::Table(table) => table.differentiate(shares, jacobian),
        }
    }

    /// Roughly the operations for the payoffs in one state.
    pub(crate) fn cost_of_payoffs(&self) -> f64 {
        match self {
            Self::Trigger(scores) => (4 * scores.group_size() * scores.group_size()) as f64,
            Self::Table(table) => table.payoffs.len() as f64,
        }
    }

    /// Roughly the operations in [`Game::differentiate`].
    pub(crate) fn cost_of_derivatives(&self) -> f64 {
        let count = self.strategy_count() as f64;
        match self {
            Self::Trigger(_) => 1.75 * count * count * count,
            Self::Table(_) => 4.0 * self.cost_of_payoffs() * count.min(self.group_size() as f64),
        }
    }

    /// The same with a linear solve.
    pub(crate) fn cost_of_jacobian(&self) -> f64 {
        let count = self.strategy_count() as f64;
        3000.0 + 2.0 * count * count * count + self.cost_of_derivatives()
    }

    /// The lanes that suit that many members: a register of `width`, or one member at a time.
    pub(crate) fn lanes_for(&self, members: usize, width: usize) -> usize {
        let cost = match self {
            Self::Trigger(scores) => trigger::vector_cost(scores.group_size()),
            Self::Table(table) => table.vector_cost(),
        };
        if members as f64 > (cost * width as f64).max(1.0) { width } else { 1 }
    }
}

/// The highest of some values less the lowest.
fn range(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
}

fn as_object<S: Serializer>(
    pairs: &[(impl Serialize, impl Serialize)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|pair| (&pair.0, &pair.1)))
}
