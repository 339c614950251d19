//! Formulas over the counts in a group and some parameters, and the game that they can define.

mod condition;
mod pairs;
mod parser;
mod program;
mod scope;
mod tokens;

pub(crate) use condition::{Condition, ConditionStacks};
use koinon_text::short_number;
pub(crate) use pairs::PairFormulas;
pub(super) use pairs::Workspace;
pub(super) use program::whole_if_nearly;
pub(crate) use scope::Scope;
pub(super) use scope::{Compiled, Players};
use serde::Serialize;
use tokens::{SyntaxError, Token};

use super::MOST_LISTED;
use super::names::check_names;
use super::table::Table;
use crate::error::{Invalid, check_count};

pub(super) const GROUP_SIZE: &str = "n";

/// Names with their formulas, in order: the payoffs of strategies, definitions, or measures.
///
/// In a formula, a strategy's name is its count in the group, the focal player included, and `n` is
/// the size of the group.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Formulas(#[serde(serialize_with = "super::as_object")] Vec<(String, String)>);

impl Formulas {
    /// From names and formulas.
    pub fn new(pairs: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>) -> Self {
        Self(pairs.into_iter().map(|(name, formula)| (name.into(), formula.into())).collect())
    }

    /// Replaces the formula of that name, or else adds it at the end.
    pub fn insert(&mut self, name: &str, formula: &str) {
        match self.0.iter_mut().find(|pair| pair.0 == name) {
            Some(pair) => pair.1 = formula.into(),
            None => self.0.push((name.into(), formula.into())),
        }
    }

    /// Keeps those whose name `is_kept`.
    pub fn retain(&mut self, is_kept: impl Fn(&str) -> bool) {
        self.0.retain(|pair| is_kept(&pair.0));
    }

    /// Each name with its formula.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &str)> + Clone {
        self.0.iter().map(|(name, formula)| (&name[..], &formula[..]))
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn names(&self) -> Vec<String> {
        self.0.iter().map(|pair| pair.0.clone()).collect()
    }

    /// The strategies and the group size of the game that these are the payoffs of.
    pub(super) fn players(&self, group_size: Option<u64>) -> Result<(Vec<String>, u64), Invalid> {
        let strategies = self.names();
        if strategies.len() < 2 {
            let problem = "needs a formula for each of two strategies or more";
            return Err(Invalid::new("formulas", problem));
        }
        let needed = Invalid::new("group_size", "is needed with formulas");
        let size = group_size.ok_or(needed.with_remedy("group_size", 5))?;
        check_count("group_size", size, 2, Table::LARGEST_GROUP)?;
        if strategies.len() > MOST_LISTED {
            let problem = format!("has {} strategies, past {MOST_LISTED}", strategies.len());
            return Err(Invalid::new("formulas", problem));
        }
        check_names("formulas", "strategy", &strategies)?;
        if strategies.iter().any(|name| name == GROUP_SIZE) {
            let problem = "n is the group size, so no strategy can have that name";
            return Err(Invalid::new("formulas.n", problem));
        }
        Ok((strategies, size))
    }

    /// As payoffs, which count the strategies that they belong to.
    fn compile(&self, scope: &Scope) -> Result<Vec<Compiled>, Invalid> {
        let compile = |(name, text)| {
            let key = || format!("formulas.{name}");
            let formula = scope.compile(text, key)?;
            if formula.counted.last().is_some_and(|&slot| slot >= self.0.len()) {
                let problem = "counts a strategy of the repeated game, but a round has only moves";
                return Err(Invalid::new(key(), problem));
            }
            Ok(formula)
        };
        self.iter().map(compile).collect()
    }

    pub(super) fn tabulate(&self, scope: &Scope) -> Result<Table, Invalid> {
        let formulas = self.compile(scope)?;
        let (mut values, mut stack, mut fault) = (scope.values(), Vec::new(), None);
        let payoff = |focal: usize, others: &[usize]| {
            values.iter_mut().zip(others).for_each(|(value, &count)| *value = count as f64);
            values[focal] += 1.0;
            let payoff = formulas[focal].evaluate(&mut values, &mut stack);
            if !Table::can_hold(payoff) {
                fault.get_or_insert_with(|| (focal, payoff, values.clone()));
            }
            payoff
        };
        let table = Table::new(self.names(), scope.group_size, payoff);
        let Some((focal, payoff, values)) = fault else { return Ok(table) };
        Err(out_of_range(&self.0[focal].0, payoff, &scope.group_text(0..self.0.len(), &values)))
    }
}

fn out_of_range(strategy: &str, payoff: f64, group: &str) -> Invalid {
    let payoff = short_number(payoff);
    let problem =
        format!("gives {payoff} where {group}, but a payoff must be from -1e100 to 1e100");
    Invalid::new(format!("formulas.{strategy}"), problem)
}

/// The names in a formula; none if it cannot be read.
pub(super) fn names_in(text: &str) -> impl Iterator<Item = &str> {
    tokens::split(text).unwrap_or_default().into_iter().filter_map(|(token, _)| match token {
        Token::Name(name) => Some(name),
        _ => None,
    })
}

/// Shows the part of the formula around the fault, with a mark below it.
fn explain(text: &str, SyntaxError { at, problem }: &SyntaxError) -> String {
    const BESIDE: usize = 36;
    let before = text[..*at].chars().count();
    let shown = text.chars().skip(before.saturating_sub(BESIDE)).take(2 * BESIDE);
    let shown = String::from_iter(shown.map(|each| if each.is_control() { ' ' } else { each }));
    let mark = " ".repeat(before.min(BESIDE));
    format!("at character {}: {problem}\n    {shown}\n    {mark}^", before + 1)
}
