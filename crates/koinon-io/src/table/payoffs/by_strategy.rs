//! Chooses among the layouts with a row for each strategy: matrix, bimatrix and wide.

use koinon::Payoffs;
use koinon::internal::PayoffsInternals;

use super::{Layout, LayoutHints, Parsed, bimatrix, matrix, orientation, shape, wide};
use crate::Result;
use crate::error::excerpt;
use crate::table::block::Block;
use crate::table::cell::{fraction, is_number};
use crate::table::syntax::Syntax;
use crate::table::{MOST_CELLS, TableReader};

pub(super) fn refuse_nested_keys(table: &TableReader, layout: Option<Layout>) -> Result<()> {
    if table.syntax == Syntax::NestedKeys && layout.is_none() {
        let [rows, columns] = [Layout::Matrix, Layout::Transposed].map(|own| own.setting(table));
        let problem = format!(
            "does not say whether its outer keys are the players or their opponents. Try {rows} \
             for the players, or {columns} for the opponents, which is what pandas' to_json() \
             writes. to_json(orient=\"split\") leaves no doubt"
        );
        return Err(table.file_error(problem));
    }
    Ok(())
}

pub(super) fn read(
    table: &mut TableReader,
    group_size: Option<u64>,
    hints: &LayoutHints,
) -> Result<Parsed> {
    let layout = hints.layout;
    refuse_nested_keys(table, layout)?;
    let mut block = Block::new(table, MOST_CELLS)?;
    if block.rows.len() > 2 * Payoffs::MOST_STRATEGIES {
        let problem = format!("is past the limit of {} strategies", Payoffs::MOST_STRATEGIES);
        return Err(table.row_error(&block.rows[Payoffs::MOST_STRATEGIES], problem));
    }
    block.refuse_errors_in_labels(table)?;
    if table.syntax != Syntax::Brackets {
        promote_header(table, &mut block, group_size)?;
        promote_labels(table, &mut block, group_size, layout);
    }
    if let Some(names) = block.row_names() {
        block.promote_comment(table, &names);
    }
    let is_for_two = group_size.is_none_or(|size| size == 2);
    if layout == Some(Layout::Bimatrix)
        || (layout.is_none() && is_for_two && bimatrix::has_pairs(table, &block)?)
    {
        shape::refuse_gaps(table, &block)?;
        return bimatrix::read(table, &block, hints.has_roles);
    }
    if let Some((groups, size)) = shape::columns(table, &block, group_size, layout)? {
        return wide::read(table, &block, &groups, size).map(Parsed::Symmetric);
    }
    if layout.is_none() {
        matrix::refuse_lookalikes(table, &block)?;
        orientation::check(table, &block)?;
    }
    matrix::read(table, &block, layout.unwrap_or(Layout::Matrix)).map(Parsed::Symmetric)
}

/// A header of plain numbers, such as 300, 210, 201 or 0, 1, 2, is none of the rows.
fn promote_header(
    table: &mut TableReader,
    block: &mut Block,
    group_size: Option<u64>,
) -> Result<()> {
    let (line, strategies) = (block.rows[0].line, block.rows.len() - 1);
    let top = block.rows[0].cells.get(block.first_col..).unwrap_or(&[]);
    let fits = |rows| Payoffs::columns([rows, block.width()], group_size).is_ok();
    let is_counting = top.iter().zip(0..).all(|(cell, i): (_, usize)| *cell == i.to_string());
    let size = group_size.unwrap_or(0) as usize;
    let is_spelt = top.iter().all(|cell| wide::composition(cell, strategies, size).is_some());
    // Such as "Table 2".
    let is_title = block.may_be_title && top.first().is_some_and(|cell| !is_number(cell));
    if is_title && !fits(strategies + 1) && fits(strategies) {
        table.skip_row(&block.rows.remove(0));
        return Ok(());
    }
    if !(is_counting || is_spelt) || !fits(strategies) {
        return Ok(());
    }
    // No one writes a payoff as 02.
    if !fits(strategies + 1) || top.iter().any(|cell| is_spelt && cell.starts_with('0')) {
        if !is_spelt {
            let text = excerpt(&block.rows[0].text());
            let warning = format!("{text} is taken as the columns' numbers, and not as payoffs");
            table.warn_at(line, warning);
        }
        block.promote_row(table);
    } else if is_spelt {
        let problem = "may hold payoffs or name compositions; remove it if it is a header, \
                       and else leave out the group size";
        return Err(table.row_error(&block.rows[0], problem));
    }
    Ok(())
}

/// A row or a column too many has names: if the user says that the table is a matrix, or if it has
/// all the table's fractions.
fn promote_labels(
    table: &mut TableReader,
    block: &mut Block,
    size: Option<u64>,
    layout: Option<Layout>,
) {
    let (count, width) = (block.rows.len(), block.width());
    let fits = |shape| Payoffs::columns(shape, size).is_ok();
    let (names, side) = match () {
        _ if count < 2 || width < 2 || fits([count, width]) => return,
        _ if count == width + 1 && block.col_labels().is_none() => {
            (block.rows[0].cells.get(block.first_col..).unwrap_or(&[]).to_vec(), "columns")
        }
        _ if fits([count, width.saturating_sub(1)]) && block.row_labels().is_none() => {
            (block.column(block.first_col), "rows")
        }
        _ => return,
    };
    let fractions = |cells: &[String]| cells.iter().filter(|cell| fraction(cell).is_some()).count();
    let all: usize = block.rows.iter().map(|row| fractions(&row.cells)).sum();
    let is_said = layout.is_some_and(|own| own != Layout::Wide) && shape::may_be_names(&names);
    if is_said || (fractions(&names) == names.len() && all == names.len()) {
        let listed = excerpt(&names.join(", "));
        table.warn(format!("{listed} are taken as the labels of the {side}, and not as payoffs"));
        if side == "rows" { block.promote_column() } else { block.promote_row(table) }
    }
}
