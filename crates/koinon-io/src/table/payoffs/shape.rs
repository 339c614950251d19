//! Checks the shape of a table with a row for each strategy, and says what is wrong with it.

use koinon::internal::PayoffsInternals;
use koinon::{Compositions, Invalid, Payoffs};

use super::{Layout, wide};
use crate::error::excerpt;
use crate::table::block::Block;
use crate::table::cell::{holds_number, is_number, number};
use crate::table::labels::{LabelIndex, counts_up};
use crate::table::syntax::Syntax;
use crate::table::{Row, TableReader};
use crate::{Error, Result};

/// The compositions of the columns and their size, unless the table is square.
pub(super) fn columns(
    table: &TableReader,
    block: &Block,
    group_size: Option<u64>,
    layout: Option<Layout>,
) -> Result<Option<(Compositions, usize)>> {
    let shape = [block.rows.len(), block.width()];
    let size = match layout {
        Some(Layout::Wide) => group_size.or_else(|| infer_group_size(shape)),
        Some(_) if shape[0] != shape[1] => None,
        _ => group_size,
    };
    let groups = Payoffs::columns(shape, size);
    let is_even = block.rows.iter().all(|row| row.cells.len() <= block.first_col + shape[1]);
    match (groups, size) {
        (Ok(Some(groups)), Some(size)) if is_even => Ok(Some((groups, size as usize))),
        (groups, _) => {
            // A table that would be wide with a group size may have gaps.
            let may_have_gaps = || wide_size(table, block).is_some_and(|(_, is_filled)| !is_filled);
            if groups.is_ok() || !is_even || !may_have_gaps() {
                refuse_gaps(table, block)?;
            }
            match groups {
                Ok(_) if layout == Some(Layout::Wide) => {
                    let problem = "is square, so its columns are not the compositions of a group";
                    Err(table.file_error(problem))
                }
                Ok(_) => Ok(None),
                Err(invalid) => Err(shape_error(table, block, group_size, &invalid)),
            }
        }
    }
}

/// The size of the groups that have as many compositions as there are columns.
fn infer_group_size(shape: [usize; 2]) -> Option<u64> {
    let invalid = Payoffs::columns(shape, None).err()?;
    invalid.remedies.first()?.1.parse().ok()
}

/// The size of the groups, if nothing in the header or in the cells speaks against a wide table.
/// With it, whether any cell of an absent strategy is filled in.
fn wide_size(table: &TableReader, block: &Block) -> Option<(u64, bool)> {
    let size = infer_group_size([block.rows.len(), block.width()])?;
    let groups = Payoffs::groups(block.rows.len(), size).ok()?;
    let spelt = wide::header_order(table, block, size as usize).ok()?;
    let columns = spelt.map_or_else(|| groups.iter().collect(), |(_, columns)| columns);
    let is_whole = (block.first_col..).zip(&columns).all(|(column, counts)| {
        block.rows.iter().zip(counts).all(|(row, &count)| count == 0 || is_number(row.cell(column)))
    });
    let mut ignored = wide::absent_cells(block, &columns).into_iter().flatten();
    is_whole.then(|| (size, ignored.any(|number| number != 0.0 && number.is_finite())))
}

/// Refuses an error, an empty cell, or a row of another length than the others.
pub(super) fn refuse_gaps(table: &TableReader, block: &Block) -> Result<()> {
    let labels = block.header.as_ref().filter(|header| header.indent() == block.first_col);
    for row in &block.rows {
        let mut columns = block.first_col..row.cells.len();
        table.refuse_errors(row, columns.clone())?;
        if let Some(column) = columns.find(|&at| row.cells[at].is_empty()) {
            let label = labels.and_then(|header| header.cells.get(column));
            let name = label.map_or((column + 1).to_string(), |label| excerpt(label));
            table.number(row, column, &name)?;
        }
    }
    let width = |row: &Row| row.cells.len().saturating_sub(block.first_col);
    let frequency = |own| block.rows.iter().filter(|row| width(row) == own).count();
    let rank = |row: &&Row| (frequency(width(row)), width(row) == block.rows.len());
    let Some(usual) = block.rows.iter().max_by_key(rank) else { return Ok(()) };
    let Some(row) = block.rows.iter().find(|row| width(row) != width(usual)) else { return Ok(()) };
    let (own, others, place) = (width(row), width(usual), table.line_label(usual.line));
    let column = block.first_col + own.min(others);
    let which = if own < others { "is missing" } else { "is one too many" };
    let problem =
        format!("has {own} payoffs, but {place} has {others}: column {} {which}", column + 1);
    Err(table.cell_error(row, column, problem))
}

/// Why a rectangular table is no game. A group size is suggested only where it may be right.
fn shape_error(table: &TableReader, block: &Block, given: Option<u64>, invalid: &Invalid) -> Error {
    let (count, width) = (block.rows.len(), block.width());
    let setting = |size: u64| table.spelling.setting("group_size", size);
    let shape = format!("has {count} rows of {width} payoffs");
    if let Some(cause) = likely_cause(table, block).filter(|_| count != width) {
        return table.file_error(format!("{shape}, which is not square{cause}"));
    }
    let is_spelt =
        |size: u64| matches!(wide::header_order(table, block, size as usize), Ok(Some(_)));
    let problem = match (given, wide_size(table, block)) {
        _ if invalid.key != "payoffs" || !(2..=Payoffs::MOST_STRATEGIES).contains(&count) => {
            return table.file_error(&invalid.problem);
        }
        _ if count == width => format!("{}. Try {}", invalid.problem, setting(2)),
        (Some(given), Some((size, true))) if given == size + 1 => format!(
            "{shape}, as if its columns counted only the other players. They must count the player \
             too, so groups of {given} need {} columns; {} would give another game",
            Compositions::count(count, given as usize),
            setting(size),
        ),
        (Some(given), Some((size, false))) => format!(
            "{shape}, which fits groups of {size}, but not of {given}. Try {}",
            setting(size)
        ),
        (Some(given), _) if given > 2 => {
            let needed = Compositions::count(count, given as usize);
            format!("{shape}, but groups of {given} have {needed} compositions")
        }
        (None, Some((size, true))) if is_spelt(size) => format!(
            "{shape}, as if its columns counted only the {size} other players. They must count the \
             player too, so groups of {} need {} columns",
            size + 1,
            Compositions::count(count, size as usize + 1),
        ),
        // A square that has lost a row would pass for groups of two.
        (None, Some((size, is_filled))) if size > 2 || !is_filled => format!(
            "{shape}, which is not square. Are its columns the compositions of a group of {size}, \
             the player included, as in EGTtools? Try {} if so. If they are opponents, the game \
             lacks rows or is not symmetric",
            setting(size)
        ),
        _ => format!(
            "{shape}, which is not square. A game for two needs a row and a column for each \
             strategy; with other strategies for each player it is not symmetric, and needs the \
             column player's payoffs too, as {}",
            table.spelling.key("column_payoffs")
        ),
    };
    table.file_error(problem)
}

/// What in the file itself explains a row or a column too few.
fn likely_cause(table: &TableReader, block: &Block) -> Option<String> {
    let (count, width, top) = (block.rows.len(), block.width(), &block.rows[0].cells);
    let (rows, columns) =
        (block.row_names().unwrap_or_default(), block.col_labels().map_or(&[][..], |own| own.1));
    for (side, other, labels, names) in
        [("column", "row", columns, &rows[..]), ("row", "column", &rows, columns)]
    {
        if let Some(stray) = extra_label(labels, names) {
            let remedy = format!("add that, or remove the {side}");
            return Some(format!(". The {side} {stray} has no {other}; {remedy}"));
        }
    }
    if let Some(at) = (1..rows.len()).find(|&at| rows[..at].contains(&rows[at])) {
        return Some(format!(
            ", and several for {}. A row for each pair needs a column of opponents, and a row for \
             each composition needs the columns NAME and payoff_NAME for each strategy",
            excerpt(&rows[at])
        ));
    }
    let is_row = |(_, text): &(usize, String)| {
        let words = text.split([',', ';', '|']).flat_map(str::split_whitespace);
        words.filter(|word| holds_number(word)).count() >= width
    };
    if count < width && table.skipped.iter().any(is_row) {
        return table.skip_warning().map(|omissions| format!("; {omissions}"));
    }
    let numbering = if count == width + 1 && top.get(block.first_col..).is_some_and(may_be_names) {
        "row only numbers or names the columns"
    } else if width == count + 1
        && block.row_labels().is_none()
        && counts_up(&block.column(block.first_col))
    {
        "column only numbers the rows"
    } else {
        return None;
    };
    let remedy = format!(". If its first {numbering}, try {}", Layout::Matrix.setting(table));
    (table.syntax != Syntax::Brackets).then_some(remedy)
}

/// Whether cells may be labels that are numbers, which would go up.
pub(super) fn may_be_names(cells: &[String]) -> bool {
    let numbers = cells.iter().map(|cell| number(cell)).collect::<Option<Vec<_>>>();
    numbers.is_some_and(|numbers| numbers.len() > 1 && numbers.is_sorted_by(|a, b| a < b))
}

/// A label, such as that of a total, beside one for each of `names`.
fn extra_label(labels: &[String], names: &[String]) -> Option<String> {
    let lookup = LabelIndex::new(names);
    let strays = Vec::from_iter(labels.iter().filter(|label| lookup.find(label).is_none()));
    let has_all = !names.is_empty() && strays.len() + names.len() == labels.len();
    strays.first().filter(|_| has_all).map(|stray| excerpt(stray))
}
