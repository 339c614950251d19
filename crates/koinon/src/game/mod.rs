//! Games: what each strategy earns in a population.

mod any_group;
mod asymmetric;
mod catalogue;
mod cost;
mod evaluator;
mod formula;
mod jacobian;
mod kernel;
mod measures;
pub(crate) mod names;
mod pairs;
mod repeated;
mod scale;
mod spec;
mod table;
pub(crate) mod trigger;

use std::sync::Arc;

pub(crate) use any_group::{GroupEvaluator, GroupFault, GroupGame};
pub use asymmetric::{Amount, PopulationSpec};
pub(crate) use asymmetric::{AsymmetricGame, PopulationSpecs};
pub use catalogue::{GameEntry, GameName, games};
pub(crate) use evaluator::PayoffEvaluator;
pub use formula::Formulas;
use formula::PairFormulas;
pub(crate) use formula::{Condition, ConditionStacks, Scope};
pub(crate) use jacobian::PayoffJacobian;
pub(crate) use kernel::{GameInput, payoff_kernel};
use koinon_text::grouped;
pub use measures::MeasureValues;
pub(crate) use measures::{Measures, measure_kernel};
use names::numbered_strategy;
pub(crate) use pairs::PairPayoffs;
pub use repeated::{Family, MemoryOne, Repeated, Replies, StrategySpec};
use repeated::{RepeatedGame, Rules};
pub(crate) use scale::PayoffScale;
use serde::{Serialize, Serializer};
use spec::Source;
pub(crate) use spec::{GameSize, GameSpec, Repetition};
pub(crate) use table::Table;
pub use table::{PayoffCase, PayoffCell, Payoffs};

use crate::error::Invalid;
use crate::numeric::lanes::{Lanes, scalar};

/// The most strategies of a game that has no table. Their pairs fill most of 2 GB.
pub(crate) const MOST_LISTED: usize = 4096;

/// A checked game.
#[derive(Clone, Debug)]
pub(crate) enum Game {
    Trigger(trigger::Scores),
    Table(Arc<Table>),
    /// It makes its table when that is first needed, if it fits.
    Repeated(Arc<RepeatedGame>),
    /// Too large for a table.
    Formulas(Arc<PairFormulas>),
    /// Between several populations.
    Asymmetric(Arc<AsymmetricGame>),
}

impl Game {
    pub(crate) fn new(spec: &GameSpec, scope: &Scope) -> Result<Self, Invalid> {
        let stage = Self::of_one_round(spec, scope)?;
        let Some(Repetition { strategies, error, continuation }) = spec.repetition else {
            return Ok(stage);
        };
        let scores = match &stage {
            Self::Trigger(scores) => scores.clone(),
            other => other.whole_table().scores(),
        };
        let rules = Rules::new(scores, error, continuation)?;
        if spec.is_trigger() && rules.is_perfect() && !Measures::count_moves(spec.measures, scope) {
            return Ok(stage);
        }
        Ok(Self::Repeated(RepeatedGame::new(rules, strategies, scope)?.into()))
    }

    fn of_one_round(spec: &GameSpec, scope: &Scope) -> Result<Self, Invalid> {
        let (count, size) = (scope.stage_strategies().len(), scope.group_size as u64);
        let table = match spec.source() {
            Source::BuiltIn(GameName::TriggerPd) => {
                return trigger::Scores::linear(scope).map(Self::Trigger);
            }
            Source::Scores(scores) => return Ok(Self::Trigger(scores.clone())),
            Source::Populations(all) => {
                let game = all.tabulate(scope, all.are_mixed(spec.group_size), spec.population)?;
                return Ok(Self::Asymmetric(game.into()));
            }
            Source::BuiltIn(game) => game.tabulate(scope),
            Source::Payoffs(payoffs) => payoffs.tabulate(scope),
            Source::Formulas(formulas) if Payoffs::groups(count, size).is_err() => {
                return Ok(Self::Formulas(PairFormulas::new(formulas, scope)?.into()));
            }
            Source::Formulas(formulas) => formulas.tabulate(scope),
        };
        Ok(Self::Table(table?.into()))
    }

    /// Why it gives payoffs only in groups of two strategies, if that is so.
    pub(crate) fn table_problem(&self) -> Option<String> {
        match self {
            Self::Trigger(_) | Self::Table(_) | Self::Asymmetric(_) => None,
            Self::Repeated(game) => game.table_problem(),
            Self::Formulas(game) => {
                Payoffs::groups(game.names.len(), game.group_size as u64).err().map(|x| x.problem)
            }
        }
    }

    /// Of a game without a [problem](Game::table_problem); `None` for the trigger game and for
    /// several populations.
    pub(crate) fn table(&self) -> Option<&Arc<Table>> {
        (!matches!(self, Self::Trigger(_) | Self::Asymmetric(_))).then(|| self.whole_table())
    }

    fn whole_table(&self) -> &Arc<Table> {
        match self {
            Self::Table(table) => table,
            Self::Repeated(game) => &game.tables()[0],
            _ => panic!("a study needs a table, and has not checked that the game has one"),
        }
    }

    /// The same for any game, if the trigger game's groups are small enough to play out.
    pub(crate) fn tabulated(&self) -> Option<Arc<Table>> {
        let Self::Trigger(scores) = self else { return self.table().cloned() };
        let game = RepeatedGame::of_triggers(scores);
        game.table_problem().is_none().then(|| game.tables()[0].clone())
    }

    pub(crate) fn asymmetric(&self) -> Option<&Arc<AsymmetricGame>> {
        if let Self::Asymmetric(game) = self { Some(game) } else { None }
    }

    /// Each payoff in its table with what was taken out of it, but for any common offset.
    pub(crate) fn tabulated_payoffs(&self) -> Option<Vec<f64>> {
        let Some(game) = self.asymmetric() else { return Some(self.table()?.payoffs.clone()) };
        let of_role = |(number, role): (usize, &asymmetric::Role)| {
            let offset = role.offset;
            game.payoffs[game.cells_of(number)].iter().map(move |cell| cell + offset)
        };
        Some(game.populations.iter().enumerate().flat_map(of_role).collect())
    }

    /// Whether some `strategies` earn more than a `margin` apart in a group that they form alone.
    pub(crate) fn tells_apart(&self, strategies: &[usize], margin: f64) -> bool {
        match self {
            Self::Asymmetric(game) => game.tells_apart(strategies, margin),
            other => other.table().is_some_and(|table| table.tells_apart(strategies, margin)),
        }
    }

    /// In a game for two, each strategy's payoff against each.
    pub(crate) fn matrix(&self) -> Option<Vec<Vec<f64>>> {
        match self {
            Self::Asymmetric(game) => game.matrix(),
            other => Some(other.table()?.matrix()?.into_iter().map(Vec::from).collect()),
        }
    }

    pub(crate) fn repeated(&self) -> Option<&RepeatedGame> {
        if let Self::Repeated(game) = self { Some(game) } else { None }
    }

    /// The chances of a listed `strategy`, if the game is played in rounds.
    pub(crate) fn memory_one(&self, strategy: usize) -> Option<MemoryOne> {
        match self {
            Self::Trigger(scores) => Some(Family::Triggers.strategy(strategy, scores.group_size())),
            other => other.repeated().map(|game| game.strategies[strategy].clone()),
        }
    }

    /// Their mean, with these `shares`.
    pub(crate) fn mean_strategy(&self, shares: &[f64]) -> Option<MemoryOne> {
        let mut mean = MemoryOne::defector(self.group_size());
        for (strategy, &share) in shares.iter().enumerate() {
            mean.add_scaled(share, &self.memory_one(strategy)?);
        }
        // The shares sum to 1 only within rounding.
        mean.chances_mut().for_each(|chance| *chance = chance.min(1.0));
        Some(mean)
    }

    /// The cooperation in a population of one listed `strategy`, unless that needs its rounds.
    pub(crate) fn cooperation_alone(&self, strategy: usize) -> Option<f64> {
        match self {
            Self::Trigger(scores) => Some(f64::from(strategy < scores.group_size())),
            Self::Table(table) => table.cooperator.map(|own| f64::from(own == strategy)),
            Self::Repeated(_) | Self::Formulas(_) | Self::Asymmetric(_) => None,
        }
    }

    /// Such as `1,024 strategies`, also of those that are not listed.
    pub(crate) fn strategies_in_words(&self) -> String {
        match self.repeated() {
            Some(game) => game.strategies_in_words(),
            None => format!("{} strategies", grouped(self.strategy_count() as u64)),
        }
    }

    pub(crate) fn group_size(&self) -> usize {
        match self {
            Self::Trigger(scores) => scores.group_size(),
            Self::Table(table) => table.group_size,
            Self::Repeated(game) => game.rules.scores.group_size(),
            Self::Formulas(game) => game.group_size,
            Self::Asymmetric(game) => game.group_size(),
        }
    }

    /// Those of the trigger game are numbered.
    fn names(&self) -> Option<&[String]> {
        match self {
            Self::Trigger(_) => None,
            Self::Table(table) => Some(&table.strategies),
            Self::Repeated(game) => Some(&game.names),
            Self::Formulas(game) => Some(&game.names),
            Self::Asymmetric(game) => Some(&game.strategies),
        }
    }

    /// 0 if they are too many to list.
    pub(crate) fn strategy_count(&self) -> usize {
        self.names().map_or_else(|| self.group_size() + 1, <[_]>::len)
    }

    pub(crate) fn strategy_name(&self, strategy: usize) -> String {
        self.names().map_or_else(|| numbered_strategy(strategy), |names| names[strategy].clone())
    }

    /// The shares, the mean payoff, and any cooperation.
    pub(crate) fn column_count(&self) -> usize {
        self.strategy_count() + 1 + usize::from(self.has_cooperation())
    }

    pub(crate) fn warnings(&self, spec: &GameSpec, scope: &Scope) -> Vec<String> {
        match (self, &scope.stage_strategies()[0]) {
            (Self::Trigger(scores), _) => scores.warnings(),
            (Self::Repeated(game), _) if spec.has_scores() => {
                Vec::from_iter(game.rules.scores.dilemma_warning())
            }
            (Self::Repeated(_), first) if names::is_defection(first) => {
                vec![format!("{first} is the game's first strategy, so it counts as cooperating")]
            }
            _ => Vec::new(),
        }
    }

    pub(crate) fn has_cooperation(&self) -> bool {
        match self {
            Self::Trigger(_) | Self::Repeated(_) => true,
            Self::Table(table) => table.cooperator.is_some(),
            Self::Formulas(_) | Self::Asymmetric(_) => false,
        }
    }

    /// Whether no state has a negative payoff, or a mean payoff near zero.
    pub(crate) fn always_pays(&self) -> bool {
        let is_ample = |&payoff: &f64| payoff >= 1e-100;
        match self {
            Self::Trigger(scores) => scores.always_pay(),
            Self::Table(table) => table.payoffs.iter().all(is_ample),
            Self::Repeated(game) => {
                game.rules.scores.always_pay() && self.cells().filter(|&&x| x > 0.0).all(is_ample)
            }
            Self::Formulas(_) | Self::Asymmetric(_) => false,
        }
    }

    /// No two strategies' payoffs differ by more than this, in any state.
    fn spread(&self) -> f64 {
        match self {
            Self::Table(table) => table.spread(),
            Self::Asymmetric(game) => game.spreads().fold(0.0, f64::max),
            _ => range(self.cells().copied()),
        }
    }

    /// The game between two of its strategies.
    pub(crate) fn between(&self, pair: [usize; 2]) -> Result<Self, Invalid> {
        let mut payoffs = PairPayoffs::new(scalar(0.0).spread(), self);
        payoffs.set(pair[0], &pair[1..])?;
        Ok(payoffs.game_of(0, Some(pair)))
    }

    /// Sets `jacobian` to the payoffs in a state and their derivatives.
    pub(crate) fn differentiate(&self, shares: &[f64], jacobian: &mut PayoffJacobian) {
        match self {
            Self::Trigger(scores) => scores.differentiate(shares, jacobian),
            Self::Asymmetric(game) => game.differentiate(shares, jacobian),
            other => other.whole_table().differentiate(shares, jacobian),
        }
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
