//! Reads a payoff table, whose layout is given or inferred from its shape and header.

mod bimatrix;
mod by_composition;
mod by_strategy;
mod gambit;
mod game;
mod layout;
mod long;
mod matrix;
mod normal_form;
mod orientation;
pub(crate) mod roles;
mod shape;
mod tokens;
pub(crate) mod two_matrices;
mod wide;

use game::Game;
use koinon::Payoffs;
pub(crate) use layout::{Layout, LayoutHints};
use roles::RoleGame;

use super::syntax::Input;
use super::{Reading, Row, TableReader};
use crate::input_file::InputFile;
use crate::settings::Spelling;
use crate::{Error, Result};

/// What a table turned out to hold.
enum Parsed {
    Symmetric(Game),
    Roles(RoleGame, Option<Layout>),
}

/// The game of a table.
pub(crate) enum TableGame {
    /// With the size of its groups.
    Symmetric(Payoffs, u64),
    Roles(RoleGame),
}

/// With how it was read.
pub(crate) fn read(
    file: &InputFile,
    group_size: Option<u64>,
    hints: &LayoutHints,
    spelling: Spelling,
) -> Result<(TableGame, Reading)> {
    let (input, path) = (Input::open(file)?, file.label());
    let (game, warnings) = if gambit::has_signature(input.first_line()) {
        if hints.layout.is_some() || hints.long_columns.is_some() {
            return Err(Error::in_file(path, "is a file of Gambit, which has only one layout"));
        }
        gambit::read(path, &input.into_text()?, hints.has_roles)?
    } else {
        let keys_are_rows = hints.layout.is_some_and(Layout::is_by_strategy);
        let mut table = TableReader { spelling, ..input.into_table(keys_are_rows)? };
        (read_rows(&mut table, group_size, hints)?, table.into_warnings())
    };
    let game = match game {
        Parsed::Symmetric(game) => game,
        Parsed::Roles(game, layout) => {
            let why = game.asymmetry.as_ref().map(|why| format!("\nIt is not symmetric: {why}."));
            let account = game::read_as(path, layout) + &why.unwrap_or_default();
            return Ok((
                TableGame::Roles(game),
                Reading { network: None, payoffs: Some(account), warnings },
            ));
        }
    };
    let size = game.group_size as u64;
    if let Some(given) = group_size.filter(|&given| given != size) {
        let mut problem = format!("has groups of {size}, but the group size is set to {given}");
        if game.layout == Some(Layout::Compositions) && given == size + 1 {
            problem += ". The counts must include the player whose payoff is given";
        }
        return Err(Error::in_file(path, problem));
    }
    let reading = Reading { network: None, payoffs: Some(game.describe(path)), warnings };
    Ok((TableGame::Symmetric(Payoffs::new(game.names, game.rows), size), reading))
}

fn read_rows(
    table: &mut TableReader,
    group_size: Option<u64>,
    hints: &LayoutHints,
) -> Result<Parsed> {
    let layout = hints.layout.or(hints.long_columns.as_ref().map(|_| Layout::Long));
    if layout.is_some_and(Layout::is_by_strategy) {
        return by_strategy::read(table, group_size, hints);
    }
    long::forward_fill(table);
    let header = by_composition::find_header(table);
    if layout != Some(Layout::Compositions)
        && let Some(columns) = long::find(table, layout, hints, header.is_some())?
    {
        return long::read(table, columns, layout == Some(Layout::Log)).map(Parsed::Symmetric);
    }
    match (header.and_then(|index| table.take_header(index)), layout) {
        (Some(header), _) => by_composition::read(table, &header).map(Parsed::Symmetric),
        (None, None) => by_strategy::read(table, group_size, hints),
        (None, _) => {
            let problem = "has no header with the columns NAME and payoff_NAME for each strategy";
            Err(table.file_error(problem))
        }
    }
}

impl TableReader {
    fn payoff(&self, row: &Row, column: usize, name: &str) -> Result<f64> {
        self.payoff_in(row.cell(column), row, column, name)
    }

    /// The payoff in `text`, which is that cell or a part of it.
    fn payoff_in(&self, text: &str, row: &Row, column: usize, name: &str) -> Result<f64> {
        let payoff = self.number_in(text, row, column, name)?;
        if payoff.abs() <= 1e100 {
            return Ok(payoff);
        }
        let problem = format!("column {name}: {payoff:e} must be from -1e100 to 1e100");
        Err(self.cell_error(row, column, problem))
    }
}
