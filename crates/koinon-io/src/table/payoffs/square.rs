//! A game for two: a row for each strategy, and a column for each opponent.

use super::game::Game;
use super::normal_form::ONLY_SYMMETRIC;
use super::{Layout, payoff};
use crate::Error;
use crate::error::excerpt;
use crate::table::block::Block;
use crate::table::cell::is_number;
use crate::table::names::{
    are_made_up, counted_word, doubt_order, is_index, numbered, numbered_word, order, shares_any,
};
use crate::table::{Row, TextTable, position};

/// What pivot tables call their last row and column.
const MARGINS: [&str; 6] = ["total", "grand total", "all", "sum", "mean", "average"];

pub(super) fn read(table: &mut TextTable, block: &Block, layout: Layout) -> Result<Game, Error> {
    let arrangement = arrange(table, block)?;
    arrangement.account_for_header(table, block);
    let (names, count) = (arrangement.names, block.rows.len());
    let numbers = || (1..=count).map(|i| (block.first + i).to_string()).collect();
    let columns: Vec<String> = names.clone().unwrap_or_else(numbers);
    let mut payoffs = vec![Vec::new(); count];
    for (row, place) in block.rows.iter().zip(arrangement.places) {
        let cell = |(column, name): (usize, &String)| payoff(table, row, column, name);
        payoffs[place] = (block.first..).zip(&columns).map(cell).collect::<Result<_, _>>()?;
    }
    let is_margin = |name: &&String| MARGINS.contains(&&name.to_lowercase()[..]);
    if let Some(name) = columns.last().filter(is_margin) {
        table.warn(format!(
            "{name} is read as a strategy. If it only sums up the others, remove it"
        ));
    }
    if layout == Layout::Transposed {
        payoffs = (0..count).map(|i| payoffs.iter().map(|row| row[i]).collect()).collect();
    }
    Ok(Game::of_two(layout, names, payoffs))
}

pub(super) struct Arrangement {
    /// In the order of the columns.
    pub(super) names: Option<Vec<String>>,
    /// Each row's place in that order.
    pub(super) places: Vec<usize>,
    has_title: bool,
    /// Of the rows' places.
    doubt: Option<String>,
}

impl Arrangement {
    /// Tells of labels in doubt, and of a title that may have been meant as a header.
    pub(super) fn account_for_header(&self, table: &mut TextTable, block: &Block) {
        self.doubt.iter().for_each(|doubt| table.warn(doubt));
        let Some(header) = block.header.as_ref().filter(|_| self.has_title) else { return };
        let rows = block.row_names().unwrap_or_default();
        if block.labels().is_some() || shares_any(&header.cells, &rows) {
            let text = excerpt(&header.text());
            table.warn_at(header.line, format!(
                "{text} is passed over as a title, and the columns are taken as the rows' strategies, \
                 in their order"
            ));
        } else {
            block.pass_over_header(table);
        }
    }
}

pub(super) fn arrange(table: &TextTable, block: &Block) -> Result<Arrangement, Error> {
    let as_they_stand = Vec::from_iter(0..block.rows.len());
    let arranged = |names, places| Ok(Arrangement { names, places, has_title: false, doubt: None });
    let under_title =
        |names, places| Ok(Arrangement { names, places, has_title: true, doubt: None });
    let Some((header, labels)) = block.labels() else {
        return under_title(block.row_names(), as_they_stand);
    };
    let columns = Vec::from_iter(labels.iter().map(|label| opponent(label).to_owned()));
    let names = Some(columns.clone()).filter(|columns| !is_index(columns));
    let Some(rows) = block.row_labels() else { return arranged(names, as_they_stand) };
    let by_name = || {
        let places = order(&rows, &columns).map_err(|(at, problem)| {
            let rule = format!("Rows and columns must name the same strategies: {ONLY_SYMMETRIC}");
            match columns.iter().all(|column| is_number(column)) && header.cell(block.first - 1).is_empty() {
                true => table.fault(header, format!("its first cell is empty, so it is taken as a header, but the rows have other labels, such as {}", excerpt(&rows[at]))),
                false => table.fault(&block.rows[at], format!("{problem}. {rule}")),
            }
        })?;
        // R and MATLAB alter the names of columns, but not those of rows.
        let mut spelt = columns.clone();
        for (row, &place) in rows.iter().zip(&places) {
            if position(&columns[place..=place], row).is_none() {
                spelt[place] = row.clone();
            }
        }
        arranged(names.as_ref().map(|_| spelt), places)
    };
    let is_same = |column: &String| position(&rows, column).is_some();
    match numbered(&rows) {
        Some(numbers) if numbered(&columns).is_some() || !columns.iter().any(is_same) => {
            let (places, is_sure) = by_number(numbers, &columns);
            let doubt = (!is_sure).then(|| doubt_order("row", &rows[0], &columns[places[0]]));
            Ok(Arrangement { names, places, has_title: false, doubt })
        }
        _ if columns.iter().any(is_same) => by_name(),
        _ if shares_any(&rows, &columns) && by_name().is_ok() => by_name(),
        // Rows A1, A2 against columns B1, B2 are the strategies of two roles.
        _ if names.is_none()
            || are_made_up(&columns)
            || (counted_word(&columns).is_some() && counted_word(&rows).is_none()) =>
        {
            arranged(Some(rows), as_they_stand)
        }
        _ if block.may_be_title => under_title(Some(rows), as_they_stand),
        _ => by_name(),
    }
}

/// The places of rows that have these `numbers`, and whether no other order is as likely.
fn by_number(numbers: Vec<usize>, columns: &[String]) -> (Vec<usize>, bool) {
    let among = |columns: &[usize]| {
        let place = |row| columns.iter().position(|column| column == row).unwrap_or(0);
        Vec::from_iter(numbers.iter().map(place))
    };
    // Rows that count up may have been numbered by a program, whatever they stand for.
    let is_count = numbers.is_sorted();
    match (numbered(columns), numbered_word(columns)) {
        (Some(own), _) => (among(&own), !is_count || own.is_sorted()),
        (_, Some((_, own))) if !is_count => (among(&own), true),
        (_, Some((_, own))) => (numbers, own.is_sorted()),
        _ => (numbers, is_count),
    }
}

/// The name in a label such as `vs Hawk`.
fn opponent(label: &str) -> &str {
    ["vs ", "vs. ", "against "].iter().find_map(|word| label.strip_prefix(word)).unwrap_or(label)
}

/// Tables of other layouts can be square by chance.
pub(super) fn refuse_lookalikes(table: &TextTable, block: &Block) -> Result<(), Error> {
    let (first_row, size) = (&block.rows[0], block.rows.len());
    let is_count =
        |label: &str| ["k", "j"].contains(&label) || label.to_lowercase().starts_with("number of");
    if block.row_labels().is_some_and(|labels| is_count(&labels[0]))
        && is_index(&first_row.cells[block.first..])
    {
        let problem =
            "numbers the columns by a count of players, which is no layout of a payoff table";
        return Err(table.fault(first_row, problem));
    }
    let Some((header, labels)) = block.labels().filter(|_| block.row_labels().is_none()) else {
        return Ok(());
    };
    let counts = |row: &Row, columns: usize| -> Option<u64> {
        let cells = row.cells.get(block.first..block.first + columns)?;
        cells.iter().map(|cell| cell.parse::<u32>().ok().map(u64::from)).sum()
    };
    let numbers_rows =
        block.rows.iter().zip(0..).all(|(row, number)| counts(row, 1) == Some(number));
    // Two strategies in groups of three have as many compositions as their table has columns.
    let has_groups = size == 4 && block.rows.iter().all(|row| counts(row, 2) == Some(3));
    let names_payoffs = labels.iter().any(|label| label.to_lowercase().contains("payoff"));
    let problem = match is_count(&labels[0]) && numbers_rows {
        true => "looks like the score lists of the trigger game, which are given as scores",
        false if has_groups || names_payoffs => {
            "looks like a row for each group, which needs the columns NAME and payoff_NAME for each strategy"
        }
        false => return Ok(()),
    };
    Err(table.fault(header, problem))
}
