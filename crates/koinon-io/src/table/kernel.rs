//! A mutation kernel: a square table, whose rows and columns may be named in any order.

use super::block::Block;
use super::labels::{are_default, counts_up, numbering, order_warning, permutation, shares_any};
use super::syntax::Syntax;
use super::{MOST_CELLS, Row, TableReader};
use crate::error::excerpt;
use crate::input_file::InputFile;
use crate::{Error, Result};

pub(crate) struct Kernel {
    /// In the order of the strategies.
    pub(crate) matrix: Vec<Vec<f64>>,
    /// Where each of those rows stands in the file.
    pub(crate) row_locations: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

pub(crate) fn read(file: &InputFile, strategies: &[String]) -> Result<Kernel> {
    let (mut table, count) = (TableReader::open(file)?, strategies.len());
    if table.syntax == Syntax::NestedKeys {
        let problem = "does not say whether its outer keys are rows or columns; save it as CSV, \
                       or with to_json(orient=\"split\")";
        return Err(Error::in_file(file.label(), problem));
    }
    let mut block = Block::new(&mut table, MOST_CELLS.max(2 * count * count))?;
    if block.rows.len() == count + 1 {
        let top = &block.rows[0];
        let labels = &top.cells[top.cells.len().saturating_sub(count)..];
        // A row of a kernel sums to 1, so it cannot count up beyond 0, 1.
        if top.count_numbers() < count
            || (counts_up(labels) && count > 2)
            || permutation(labels, strategies).is_ok()
        {
            block.promote_row(&mut table);
        } else if counts_up(labels) {
            table.warn_at(top.line, "is taken as the numbers of the columns");
            block.promote_row(&mut table);
        }
    }
    refuse_shape(&table, &block, count)?;
    block.promote_comment(&mut table, strategies);

    let rows = block.row_labels().map(|labels| {
        Axis::of(&labels, strategies)
            .map_err(|(at, problem)| table.row_error(&block.rows[at], problem))
    });
    let (rows, in_order) = (rows.transpose()?, Vec::from_iter(0..count));
    // A side without names follows the other.
    let (sources, targets) = match (rows, column_order(&mut table, &block, strategies)?) {
        (Some(Axis::Named(rows)), Some(Axis::Named(columns))) => (rows, columns),
        (Some(Axis::Numbered(rows)), Some(Axis::Numbered(columns))) => (rows, columns),
        (Some(Axis::Named(rows)), Some(Axis::Numbered(columns))) => {
            if let Some((_, labels)) = block.col_labels().filter(|_| !columns.is_sorted()) {
                table.warn(order_warning("column", &labels[0], &strategies[rows[columns[0]]]));
            }
            (rows.clone(), columns.iter().map(|&row| rows[row]).collect())
        }
        (Some(Axis::Numbered(rows)), Some(Axis::Named(columns))) => {
            if let Some(labels) = block.row_labels().filter(|_| !rows.is_sorted()) {
                table.warn(order_warning("row", &labels[0], &strategies[columns[rows[0]]]));
            }
            (rows.iter().map(|&column| columns[column]).collect(), columns)
        }
        (Some(Axis::Numbered(rows)), None) => (rows, in_order),
        (None, Some(Axis::Numbered(columns))) => (in_order, columns),
        (Some(Axis::Named(both)), None) | (None, Some(Axis::Named(both))) => (both.clone(), both),
        (None, None) => (in_order.clone(), in_order),
    };

    let (mut matrix, mut row_locations) =
        (vec![vec![0.0; count]; count], vec![String::new(); count]);
    for (row, source) in block.rows.iter().zip(sources) {
        row_locations[source] = table.locate(row.line);
        for (column, &target) in (block.first_col..).zip(&targets) {
            matrix[source][target] = table.number(row, column, &strategies[target])?;
        }
    }
    Ok(Kernel { matrix, row_locations, warnings: table.into_warnings() })
}

fn refuse_shape(table: &TableReader, block: &Block, count: usize) -> Result<()> {
    block.refuse_errors_in_labels(table)?;
    if let Some(row) = block.rows.get(count) {
        return Err(table.row_error(row, format!("is one row too many for {count} strategies")));
    }
    if block.rows.len() < count {
        let (rows, omissions) = (block.rows.len(), table.skip_warning());
        let omissions = omissions.map_or(String::new(), |omissions| format!("; {omissions}"));
        let problem =
            format!("has {rows} rows, but needs {count}: one for each strategy{omissions}");
        return Err(table.file_error(problem));
    }
    let entries = |row: &Row| row.cells.len().saturating_sub(block.first_col);
    block.rows.iter().find(|row| entries(row) != count).map_or(Ok(()), |row| {
        Err(table.row_error(row, format!("has {} entries, but needs {count}", entries(row))))
    })
}

/// The strategy that each row or each column stands for.
enum Axis {
    Named(Vec<usize>),
    Numbered(Vec<usize>),
}

impl Axis {
    fn of(labels: &[String], strategies: &[String]) -> Result<Self, (usize, String)> {
        let named = permutation(labels, strategies).map(Self::Named);
        named.or_else(|error| numbering(labels).map(Self::Numbered).ok_or(error))
    }
}

/// None if the header says nothing of the columns.
fn column_order(
    table: &mut TableReader,
    block: &Block,
    strategies: &[String],
) -> Result<Option<Axis>> {
    let Some(header) = &block.header else { return Ok(None) };
    let labels = &header.cells[header.cells.len().saturating_sub(strategies.len())..];
    let is_whole = block.col_labels().is_some();
    match Axis::of(labels, strategies) {
        Ok(side) if labels.len() == strategies.len() => return Ok(Some(side)),
        Err((_, problem)) if shares_any(&header.cells, strategies) => {
            return Err(table.row_error(header, problem));
        }
        _ if is_whole && are_default(labels) => {}
        _ if is_whole => {
            let text = excerpt(&header.text());
            table.warn_at(header.line, format!("{text} names no strategy, so it is passed over"));
        }
        _ => block.skip_header(table),
    }
    Ok(None)
}
