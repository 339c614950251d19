//! A mutation kernel: a square table, whose rows and columns may be named in any order.

use std::path::Path;

use super::block::Block;
use super::names::{are_made_up, doubt_order, is_index, numbered, order, shares_any};
use super::syntax::Syntax;
use super::{MOST_CELLS, Row, TextTable};
use crate::Error;
use crate::error::excerpt;

pub(crate) struct Kernel {
    /// In the order of the strategies.
    pub(crate) matrix: Vec<Vec<f64>>,
    /// Where each of those rows stands in the file.
    pub(crate) places: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

pub(crate) fn read(path: &Path, strategies: &[String]) -> Result<Kernel, Error> {
    let (mut table, count) = (TextTable::open(path)?, strategies.len());
    if table.syntax == Syntax::KeyedTwice {
        let problem = "does not say whether its outer keys are rows or columns; save it as CSV, \
                       or with to_json(orient=\"split\")";
        return Err(Error::in_file(path, problem));
    }
    let mut block = Block::new(&mut table, MOST_CELLS.max(2 * count * count))?;
    if block.rows.len() == count + 1 {
        let top = &block.rows[0];
        let labels = &top.cells[top.cells.len().saturating_sub(count)..];
        // A row of a kernel sums to 1, so it cannot count up beyond 0, 1.
        if top.numbers() < count
            || (is_index(labels) && count > 2)
            || order(labels, strategies).is_ok()
        {
            block.lift_first_row(&mut table);
        } else if is_index(labels) {
            table.warn_at(top.line, "is taken as the numbers of the columns");
            block.lift_first_row(&mut table);
        }
    }
    refuse_shape(&table, &block, count)?;
    block.adopt_comment(&mut table, strategies);

    let rows = block.row_labels().map(|labels| {
        Side::of(&labels, strategies).map_err(|(at, problem)| table.fault(&block.rows[at], problem))
    });
    let (rows, in_order) = (rows.transpose()?, Vec::from_iter(0..count));
    // A side without names follows the other.
    let (sources, targets) = match (rows, columns(&mut table, &block, strategies)?) {
        (Some(Side::Named(rows)), Some(Side::Named(columns))) => (rows, columns),
        (Some(Side::Numbered(rows)), Some(Side::Numbered(columns))) => (rows, columns),
        (Some(Side::Named(rows)), Some(Side::Numbered(columns))) => {
            if let Some((_, labels)) = block.labels().filter(|_| !columns.is_sorted()) {
                table.warn(doubt_order("column", &labels[0], &strategies[rows[columns[0]]]));
            }
            (rows.clone(), columns.iter().map(|&row| rows[row]).collect())
        }
        (Some(Side::Numbered(rows)), Some(Side::Named(columns))) => {
            if let Some(labels) = block.row_labels().filter(|_| !rows.is_sorted()) {
                table.warn(doubt_order("row", &labels[0], &strategies[columns[rows[0]]]));
            }
            (rows.iter().map(|&column| columns[column]).collect(), columns)
        }
        (Some(Side::Numbered(rows)), None) => (rows, in_order),
        (None, Some(Side::Numbered(columns))) => (in_order, columns),
        (Some(Side::Named(both)), None) | (None, Some(Side::Named(both))) => (both.clone(), both),
        (None, None) => (in_order.clone(), in_order),
    };

    let (mut matrix, mut places) = (vec![vec![0.0; count]; count], vec![String::new(); count]);
    for (row, source) in block.rows.iter().zip(sources) {
        places[source] = table.locate(row.line);
        for (column, &target) in (block.first..).zip(&targets) {
            matrix[source][target] = table.number(row, column, &strategies[target])?;
        }
    }
    Ok(Kernel { matrix, places, warnings: table.into_warnings() })
}

fn refuse_shape(table: &TextTable, block: &Block, count: usize) -> Result<(), Error> {
    block.refuse_errors_in_labels(table)?;
    if let Some(row) = block.rows.get(count) {
        return Err(table.fault(row, format!("is one row too many for {count} strategies")));
    }
    if block.rows.len() < count {
        let (rows, omissions) = (block.rows.len(), table.omissions());
        let omissions = omissions.map_or(String::new(), |omissions| format!("; {omissions}"));
        let problem =
            format!("has {rows} rows, but needs {count}: one for each strategy{omissions}");
        return Err(Error::in_file(&table.path, problem));
    }
    let entries = |row: &Row| row.cells.len().saturating_sub(block.first);
    block.rows.iter().find(|row| entries(row) != count).map_or(Ok(()), |row| {
        Err(table.fault(row, format!("has {} entries, but needs {count}", entries(row))))
    })
}

/// The strategy that each row or each column stands for.
enum Side {
    Named(Vec<usize>),
    Numbered(Vec<usize>),
}

impl Side {
    fn of(labels: &[String], strategies: &[String]) -> Result<Self, (usize, String)> {
        let named = order(labels, strategies).map(Self::Named);
        named.or_else(|fault| numbered(labels).map(Self::Numbered).ok_or(fault))
    }
}

/// None if the header says nothing of the columns.
fn columns(
    table: &mut TextTable,
    block: &Block,
    strategies: &[String],
) -> Result<Option<Side>, Error> {
    let Some(header) = &block.header else { return Ok(None) };
    let labels = &header.cells[header.cells.len().saturating_sub(strategies.len())..];
    let is_whole = block.labels().is_some();
    match Side::of(labels, strategies) {
        Ok(side) if labels.len() == strategies.len() => return Ok(Some(side)),
        Err((_, problem)) if shares_any(&header.cells, strategies) => {
            return Err(table.fault(header, problem));
        }
        _ if is_whole && are_made_up(labels) => {}
        _ if is_whole => {
            let text = excerpt(&header.text());
            table.warn_at(header.line, format!("{text} names no strategy, so it is passed over"));
        }
        _ => block.pass_over_header(table),
    }
    Ok(None)
}
