//! A table of payoffs as users give it.

use std::borrow::Cow;

use koinon_text::{short_count, short_number};
use serde::Serialize;

use super::Table;
use super::cells::{Cells, PayoffCase, PayoffCell};
use crate::error::{Invalid, check_count};
use crate::game::Scope;
use crate::game::names::{check_names, numbered_strategy};
use crate::numeric::compositions::Compositions;

/// A row of payoffs for each strategy.
///
/// A square table is a game for two, with a column for each opponent. Any other has a column for
/// each of the [`Compositions`] of a group, the focal player included. There, a cell whose strategy
/// is absent from the group is ignored.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Payoffs {
    #[serde(skip_serializing_if = "Option::is_none")]
    strategies: Option<Vec<String>>,
    #[serde(flatten)]
    cells: Cells,
}

impl Payoffs {
    /// The most strategies.
    pub const MOST_STRATEGIES: usize = 1000;
    /// The most cells: strategies times compositions of a group.
    pub const MOST_CELLS: usize = 3_000_000;

    /// Without names, the strategies are s0, s1, and so on.
    pub fn new(strategies: Option<Vec<String>>, rows: Vec<Vec<f64>>) -> Self {
        Self { strategies, cells: Cells::Numbers(rows.into()) }
    }

    /// The same with formulas in some cells.
    pub fn with_formulas(strategies: Option<Vec<String>>, rows: Vec<Vec<PayoffCell>>) -> Self {
        Self { strategies, cells: Cells::Formulas(rows.into()) }
    }

    /// A function of the parameters, as the table that it gave in each of some `cases`.
    pub fn by_cases(strategies: Vec<String>, cases: Vec<PayoffCase>) -> Result<Self, Invalid> {
        Ok(Self { strategies: Some(strategies), cells: Cells::of_cases(cases).map_err(invalid)? })
    }

    /// Refuses a game that is too large to tabulate, and otherwise gives its compositions.
    pub fn groups(strategies: usize, group_size: u64) -> Result<Compositions, Invalid> {
        let size = check_count("group_size", group_size, 2, Table::LARGEST_GROUP)? as usize;
        let cells = strategies as f64 * Compositions::count(strategies, size);
        if cells > Self::MOST_CELLS as f64 {
            let most = short_count(Self::MOST_CELLS as u64);
            let problem = format!(
                "{strategies} strategies in groups of {size} make a table of {cells:.3e} payoffs, \
                 past the limit of {most}"
            );
            return Err(Invalid::new("group_size", problem).with_value(size));
        }
        Ok(Compositions::new(strategies.max(1), size))
    }

    /// Refuses a shape that fits no game of that `group_size`. Gives the compositions of the
    /// columns, unless the table is square.
    pub(crate) fn columns(
        [rows, columns]: [usize; 2],
        group_size: Option<u64>,
    ) -> Result<Option<Compositions>, Invalid> {
        let most = Self::MOST_STRATEGIES;
        if !(2..=most).contains(&rows) {
            let problem = format!("needs a row for each of 2 to {most} strategies, not {rows}");
            return Err(invalid(problem));
        }
        let count = |size: u64| Compositions::count(rows, size as usize);
        let enough = (2..=Table::LARGEST_GROUP).find(|&size| count(size) >= columns as f64);
        let fitting = enough.filter(|&size| count(size) == columns as f64);
        let shape = format!("has {rows} rows of {columns} payoffs");
        match (group_size, fitting) {
            (None | Some(2), _) if rows == columns => Ok(None),
            (Some(size), Some(fitting)) if size == fitting => Self::groups(rows, size).map(Some),
            (Some(_), _) if rows == columns => {
                let problem = format!("{shape}, which is a game for two");
                Err(invalid(problem).with_remedy("group_size", 2))
            }
            (_, Some(size)) => {
                let problem = format!("{shape}. That is not square, but fits groups of {size}");
                Err(invalid(problem).with_remedy("group_size", size))
            }
            (None, None) => Err(invalid(format!(
                "{shape}, but needs {rows} for a game for two, or one for each composition \
                 of a group"
            ))),
            (Some(size), None) => {
                Self::groups(rows, size)?;
                let needed = count(size);
                Err(invalid(format!("{shape}, but groups of {size} have {needed} compositions")))
            }
        }
    }

    pub(in crate::game) fn strategies(&self) -> Cow<'_, [String]> {
        let count = || self.cells.lengths().map_or(0, |lengths| lengths.len());
        let numbered = || (0..count()).map(numbered_strategy).collect();
        self.strategies.as_deref().map_or_else(numbered, Cow::Borrowed)
    }

    /// The names that it was given.
    pub fn names(&self) -> Option<&[String]> {
        self.strategies.as_deref()
    }

    /// Its rows, unless it holds the tables of a function.
    pub fn rows(&self) -> Option<Vec<Vec<PayoffCell>>> {
        let of_numbers = |row: &Vec<f64>| row.iter().copied().map(PayoffCell::Number).collect();
        match &self.cells {
            Cells::Numbers(rows) => Some(rows.iter().map(of_numbers).collect()),
            Cells::Formulas(rows) => Some(rows.to_vec()),
            Cells::Cases(_) => None,
        }
    }

    pub(crate) fn has_formulas(&self) -> bool {
        matches!(self.cells, Cells::Formulas(_))
    }

    pub(in crate::game) fn names_in_use(&self) -> Vec<&str> {
        self.cells.names_in_use()
    }

    /// Its strategies and the group size, unless its shape fits no such game.
    pub(in crate::game) fn players(
        &self,
        size: Option<u64>,
    ) -> Result<(Vec<String>, u64), Invalid> {
        self.cells.lengths().map(|lengths| self.check_shape(&lengths, size)).transpose()?;
        check_names("payoffs", "strategy", &self.strategies())?;
        let size = check_count("group_size", size.unwrap_or(2), 2, Table::LARGEST_GROUP)?;
        Ok((self.strategies().into(), size))
    }

    /// For rows of these `lengths`, what [`Payoffs::columns`] gives.
    fn check_shape(
        &self,
        lengths: &[usize],
        size: Option<u64>,
    ) -> Result<Option<Compositions>, Invalid> {
        let (count, width) = (lengths.len(), lengths.first().copied().unwrap_or(0));
        if let Some(row) = lengths.iter().position(|&length| length != width) {
            let (number, length) = (row + 1, lengths[row]);
            let problem = format!("row {number} has {length} payoffs, but row 1 has {width}");
            return Err(invalid(problem));
        }
        let groups = Self::columns([count, width], size)?;
        match self.strategies.as_ref().map(Vec::len).filter(|&named| named != count) {
            Some(named) => Err(invalid(format!("has {count} rows, but names {named} strategies"))),
            None => Ok(groups),
        }
    }

    pub(in crate::game) fn tabulate(&self, scope: &Scope) -> Result<Table, Invalid> {
        let rows = self.cells.numbers(scope).map_err(invalid)?;
        let lengths = Vec::from_iter(rows.iter().map(Vec::len));
        let groups = self.check_shape(&lengths, Some(scope.group_size as u64))?;

        let (mut fault, mut group, mut opponent) = (None, Vec::new(), 0);
        let payoff = |focal: usize, others: &[usize]| {
            let column = match &groups {
                // Each composition comes once for every focal strategy in turn.
                None if focal > 0 => opponent,
                None => {
                    opponent = others.iter().position(|&count| count > 0).unwrap_or(0);
                    opponent
                }
                Some(groups) => {
                    others.clone_into(&mut group);
                    group[focal] += 1;
                    groups.position(&group)
                }
            };
            let payoff = rows[focal][column];
            if !Table::can_hold(payoff) {
                fault.get_or_insert((focal + 1, column + 1, short_number(payoff)));
            }
            payoff
        };
        let table = Table::new(scope.stage_strategies().into(), scope.group_size, payoff);
        let Some((row, column, payoff)) = fault else { return Ok(table) };
        let cell = format!("row {row}, column {column}");
        Err(invalid(format!("{cell} is {payoff}, but must be from -1e100 to 1e100")))
    }
}

fn invalid(problem: String) -> Invalid {
    Invalid::new("payoffs", problem)
}
