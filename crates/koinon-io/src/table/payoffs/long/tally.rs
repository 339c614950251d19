//! Gathers the payoffs of each pair of strategies, from the rows of a long table.

use std::collections::HashMap;

use koinon::Payoffs;

use super::columns::{Columns, Field};
use super::mean::Mean;
use crate::Error;
use crate::error::excerpt;
use crate::table::cell::{self, is_pair};
use crate::table::names::{key, numbered, order, shares_any};
use crate::table::payoffs::normal_form::ONLY_SYMMETRIC;
use crate::table::payoffs::{payoff, payoff_in};
use crate::table::{Row, TextTable};

/// The labels in one column, in the order in which they come.
#[derive(Default)]
struct Labels {
    names: Vec<String>,
    by_text: HashMap<String, usize>,
    by_key: HashMap<String, usize>,
}

impl Labels {
    fn place(&mut self, label: &str) -> usize {
        if let Some(&place) = self.by_text.get(label) {
            return place;
        }
        let place = *self.by_key.entry(key(label)).or_insert_with(|| {
            self.names.push(label.into());
            self.names.len() - 1
        });
        self.by_text.insert(label.into(), place);
        place
    }

    fn read(
        &mut self,
        table: &TextTable,
        row: &Row,
        (column, name): &Field,
    ) -> Result<usize, Error> {
        let fault = |problem: String| {
            Err(table.cell_fault(row, *column, format!("column {name} {problem}")))
        };
        table.refuse_errors(row, [*column].into_iter())?;
        match (row.cell(*column), self.place(row.cell(*column))) {
            ("", _) => fault("is empty, but needs a strategy".into()),
            (_, Payoffs::MOST_STRATEGIES) => {
                fault(format!("is past the limit of {} strategies", Payoffs::MOST_STRATEGIES))
            }
            (_, place) => Ok(place),
        }
    }
}

pub(super) struct Tally {
    pub(super) strategies: Vec<String>,
    /// By the player's strategy and the opponent's: what the player got, and what the opponent got.
    pub(super) means: Vec<Vec<[Mean; 2]>>,
    pub(super) rows: usize,
}

impl Tally {
    pub(super) fn new(table: &mut TextTable, columns: &Columns) -> Result<Self, Error> {
        let ([mut players, mut opponents], mut rows) = (<[Labels; 2]>::default(), 0);
        let mut has_pairs = None;
        let mut found = Vec::<Vec<[Mean; 2]>>::new();
        while let Some(row) = match &columns.header {
            Some(header) => table.next_under(header)?,
            None => table.next_row()?,
        } {
            let payoffs = payoffs(table, &row, &columns.payoffs)?;
            let player = players.read(table, &row, &columns.players[0])?;
            let opponent = opponents.read(table, &row, &columns.players[1])?;
            found.resize(players.names.len(), Vec::new());
            found[player].resize(opponents.names.len(), Default::default());
            let means = &mut found[player][opponent];
            *means = [means[0].with(payoffs[0]), means[1].with(payoffs[1])];
            rows += 1;
            if *has_pairs.get_or_insert(payoffs[1].count > 0) != (payoffs[1].count > 0) {
                let (column, name) = &columns.payoffs[0];
                let problem =
                    format!("column {name} has two numbers in some rows, and one in others");
                return Err(table.cell_fault(&row, *column, problem));
            }
        }

        let opponents = merge(&mut players, &opponents.names)
            .map_err(|why| Error::in_file(&table.path, why))?;
        let count = players.names.len();
        // Numbered strategies go by their numbers.
        let places = numbered(&players.names).unwrap_or_else(|| (0..count).collect());
        let mut strategies = players.names.clone();
        places.iter().zip(players.names).for_each(|(&place, name)| strategies[place] = name);
        let mut means = vec![vec![[Mean::default(); 2]; count]; count];
        for (row, &player) in found.into_iter().zip(&places) {
            row.into_iter()
                .zip(&opponents)
                .for_each(|(own, &opponent)| means[player][places[opponent]] = own);
        }
        Ok(Self { strategies, means, rows })
    }
}

/// The player's payoff and any of the opponent's, which may share a cell.
fn payoffs(table: &TextTable, row: &Row, fields: &[Field]) -> Result<[Mean; 2], Error> {
    let read = |(column, name): &Field| payoff(table, row, *column, name).map(Mean::of);
    let (column, name) = &fields[0];
    let half = |text| payoff_in(text, table, row, *column, name).map(Mean::of);
    let both = Some(row.cell(*column)).filter(|text| is_pair(text));
    match (fields.get(1), both.and_then(|text| cell::pair(text, &[';', ',']))) {
        (Some(others), _) => Ok([read(&fields[0])?, read(others)?]),
        (None, Some([own, others])) => Ok([half(own)?, half(others)?]),
        (None, None) => Ok([read(&fields[0])?, Mean::default()]),
    }
}

/// The place of each of the `opponents` among the `players`, to which it adds those that are new.
fn merge(players: &mut Labels, opponents: &[String]) -> Result<Vec<usize>, String> {
    // R's melt has the names of columns as R altered them.
    let is_known = |label: &String| players.by_key.contains_key(&key(label));
    if !opponents.iter().all(is_known)
        && let Ok(places) = order(opponents, &players.names)
    {
        return Ok(places);
    }
    if !opponents.iter().any(is_known) && !shares_any(opponents, &players.names) {
        let [own, others] = [&players.names[..], opponents].map(|names| excerpt(&names.join(", ")));
        let why = format!("one player has the strategies {own}, and the other has {others}");
        return Err(format!("is not symmetric: {why}. {ONLY_SYMMETRIC}"));
    }
    Ok(opponents.iter().map(|label| players.place(label)).collect())
}
