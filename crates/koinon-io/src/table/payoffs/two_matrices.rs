//! A game of two roles from a matrix for each player, both by row and then by column.

use koinon::{PayoffCell, Payoffs};

use super::roles::RoleGame;
use super::{Layout, LayoutHints, by_strategy, gambit, orientation, shape};
use crate::error::excerpt;
use crate::input_file::InputFile;
use crate::settings::Spelling;
use crate::table::block::Block;
use crate::table::labels::{are_default, counts_up, permutation, shares_any};
use crate::table::syntax::{Input, Syntax};
use crate::table::{MOST_CELLS, TableReader};
use crate::{Error, Result};

/// One player's payoffs.
pub(crate) struct Rectangle {
    /// Of the rows and of the columns, unless they have none or only numbers.
    names: [Option<Vec<String>>; 2],
    rows: Vec<Vec<PayoffCell>>,
    /// Whether its first row, and its first column, could be labels that only count up.
    may_be_labels: [bool; 2],
}

impl Rectangle {
    /// Of a matrix that a model holds itself. Any names are those of the `player`, 0 or 1.
    pub(crate) fn of(payoffs: &Payoffs, player: usize) -> Result<Self, String> {
        let rows =
            payoffs.rows().ok_or("must be a matrix in a game of two roles, not a function")?;
        let shape = [rows.len(), rows.first().map_or(0, Vec::len)];
        if let Some(row) = rows.iter().position(|own| own.len() != shape[1]) {
            return Err(format!(
                "row {} has {} payoffs, but row 1 has {}",
                row + 1,
                rows[row].len(),
                shape[1]
            ));
        }
        if shape[1] == 0 {
            return Err("needs a payoff for each row and column, but is empty".into());
        }
        let mut names = [None, None];
        if let Some(given) = payoffs.names() {
            if given.len() != shape[player] {
                let side = ["rows", "columns"][player];
                return Err(format!(
                    "has {} {side}, but names {} strategies",
                    shape[player],
                    given.len()
                ));
            }
            names[player] = Some(given.to_vec());
        }
        Ok(Self { names, rows, may_be_labels: [false; 2] })
    }

    /// With any warnings.
    pub(crate) fn read(
        file: &InputFile,
        hints: &LayoutHints,
        spelling: Spelling,
    ) -> Result<(Self, Vec<String>)> {
        let (input, path) = (Input::open(file)?, file.label());
        let is_matrix =
            hints.layout.is_none_or(|own| [Layout::Matrix, Layout::Transposed].contains(&own));
        if gambit::has_signature(input.first_line()) || !is_matrix || hints.long_columns.is_some() {
            return Err(Error::in_file(
                path,
                "must be one player's matrix, as the other has one of its own",
            ));
        }
        let mut table = TableReader { spelling, ..input.into_table(hints.layout.is_some())? };
        by_strategy::refuse_nested_keys(&table, hints.layout)?;
        let block = Block::new(&mut table, MOST_CELLS)?;
        block.refuse_errors_in_labels(&table)?;
        shape::refuse_gaps(&table, &block)?;
        if hints.layout.is_none() {
            orientation::check(&mut table, &block)?;
        }
        let columns = block.col_labels().map(|own| own.1.to_vec());
        if columns.is_none() {
            block.skip_header(&mut table);
        }
        let cell = |row, column: usize| {
            let name = columns
                .as_ref()
                .map_or((column + 1).to_string(), |all| excerpt(&all[column - block.first_col]));
            table.payoff(row, column, &name).map(PayoffCell::Number)
        };
        let places = block.first_col..block.first_col + block.width();
        let rows = block.rows.iter().map(|row| places.clone().map(|at| cell(row, at)).collect());
        let rows: Vec<Vec<_>> = rows.collect::<Result<_>>()?;
        let is_open = hints.layout.is_none() && table.syntax != Syntax::Brackets;
        let may_be_labels = [
            is_open
                && columns.is_none()
                && rows.len() > 2
                && counts_up(&block.rows[0].cells[block.first_col..]),
            is_open
                && block.row_labels().is_none()
                && block.width() > 2
                && counts_up(&block.column(block.first_col)),
        ];
        let names = [block.row_names(), columns.filter(|own| !counts_up(own) && !are_default(own))];
        let read = Self { names, rows, may_be_labels };
        Ok((
            if hints.layout == Some(Layout::Transposed) { read.transposed() } else { read },
            table.into_warnings(),
        ))
    }

    fn shape(&self) -> [usize; 2] {
        [self.rows.len(), self.rows[0].len()]
    }

    fn transposed(self) -> Self {
        let rows = (0..self.shape()[1])
            .map(|at| self.rows.iter().map(|row| row[at].clone()).collect())
            .collect();
        let [first, second] = self.names;
        Self { names: [second, first], rows, ..self }
    }
}

/// An error is of the second matrix.
pub(crate) fn join(
    first: Rectangle,
    second: Rectangle,
    spelling: Spelling,
) -> Result<RoleGame, String> {
    const ORDER: &str = "Both have a row for each strategy of the row player";
    let ([rows, columns], [own_rows, own_columns]) = (first.shape(), second.shape());
    if first.shape() != second.shape() {
        let hint =
            if [own_columns, own_rows] == first.shape() { ", so transpose this one" } else { "" };
        return Err(format!(
            "has {own_rows} rows of {own_columns} payoffs, but the row player's matrix has {rows} \
             rows of {columns}. {ORDER}{hint}"
        ));
    }
    if let Some(side) = (0..2).find(|&side| first.may_be_labels[side] && second.may_be_labels[side])
    {
        return Err(format!(
            "in both matrices the first {} only counts up, so it may be labels or payoffs. Remove it \
             if it is labels, and else try {}",
            ["row", "column"][side],
            spelling.setting("layout", Layout::Matrix)
        ));
    }
    // For each row and each column of the first, its place in the second.
    let order =
        |side: usize| match (&first.names[side], &second.names[side], &first.names[1 - side]) {
            (Some(names), Some(own), others) => permutation(names, own).map_err(|(_, problem)| {
                let is_turned = others.as_ref().is_some_and(|others| shares_any(own, others));
                let hint = if is_turned {
                    format!(". {ORDER}, so transpose this one")
                } else {
                    String::new()
                };
                format!(
                    "its {} must be those of the row player's matrix: {problem}{hint}",
                    ["rows", "columns"][side]
                )
            }),
            _ => Ok((0..first.shape()[side]).collect()),
        };
    let (row_order, column_order) = (order(0)?, order(1)?);
    let in_order = |&row: &usize| column_order.iter().map(move |&column| (row, column));
    let of_second =
        row_order.iter().flat_map(in_order).map(|(row, column)| second.rows[row][column].clone());
    let names = |side: usize| {
        let numbered = || (1..=first.shape()[side]).map(|number| number.to_string()).collect();
        first.names[side].clone().or(second.names[side].clone()).unwrap_or_else(numbered)
    };
    let (strategies, payoffs) =
        (vec![names(0), names(1)], vec![first.rows.concat(), of_second.collect()]);
    Ok(RoleGame { players: Vec::new(), strategies, payoffs, asymmetry: None })
}
