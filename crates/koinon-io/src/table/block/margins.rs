//! Sets aside what surrounds a matrix: notes below it, remarks beside it, and the rows' numbers.

use super::Block;
use crate::table::cell::{self, is_error, is_missing, is_number};
use crate::table::names::{Lookup, is_index};
use crate::table::{Row, TextTable};

/// Whether a cell is plainly words, and no number gone wrong such as `5%`, `$3` or `1O`.
fn is_prose(cell: &str) -> bool {
    cell.starts_with(char::is_alphabetic)
        && !(is_number(cell) || is_error(cell) || is_missing(cell) || cell == cell::DATE)
}

impl Block {
    /// Such as a source, or the `[2 rows x 2 columns]` of pandas.
    pub(super) fn drop_notes(&mut self, table: &mut TextTable) {
        while let [.., _, above, last] = &self.rows[..] {
            let words = Vec::from_iter(last.filled());
            let is_note = match words[..] {
                [only] => is_prose(only),
                [first, second, ..] => {
                    self.may_be_title
                        && last.cells.len() != above.cells.len()
                        && !self.is_entry(first)
                        && is_prose(second)
                        && 2 * self.entries(last) < words.len()
                }
                [] => false,
            };
            if !is_note {
                return;
            }
            table.warn_at(
                last.line,
                format!("{} is passed over as a note", crate::error::excerpt(&last.text())),
            );
            self.rows.pop();
        }
    }

    /// R and pandas number the rows also where a column has their names.
    pub(super) fn drop_row_numbers(&mut self) {
        let margin = self.margin();
        let is_name =
            |row: &Row| !is_missing(row.cell(margin + 1)) && is_prose(row.cell(margin + 1));
        if self.rows.iter().all(is_name) && is_index(&self.column(margin)) {
            let length = self.rows[0].cells.len();
            let header = self.header.iter_mut().filter(|header| header.cells.len() == length);
            self.rows.iter_mut().chain(header).for_each(|row| row.cells[margin].clear());
        }
    }

    /// Columns at the right that have only words, unless the header gives one to a strategy.
    pub(super) fn drop_remarks(&mut self) {
        let entries_end = |row: &Row| row.cells.iter().rposition(|cell| self.is_entry(cell));
        let end = self.rows.iter().filter_map(entries_end).max().map_or(0, |last| last + 1);
        let is_remark = |cell: &String| {
            cell.is_empty() || is_prose(cell) || cell.starts_with("# ") || cell == "#"
        };
        if end <= self.first
            || !self.rows.iter().all(|row| row.cells.iter().skip(end).all(is_remark))
        {
            return;
        }
        let names = self.row_labels().unwrap_or_default();
        let (lookup, count) = (Lookup::new(&names), self.rows.len());
        let has_remarks = self.rows.iter().any(|row| row.cells.len() > end);
        if let Some(header) = &mut self.header {
            let is_strategy = |label: &String| lookup.find(label).is_some();
            let last = header.cells.iter().rposition(is_strategy).map_or(0, |last| last + 1);
            let names_all = header.cells.iter().filter(|label| is_strategy(label)).count() >= count;
            match (names_all, end - self.first) {
                (true, width) if width < count => return,
                (true, width) if width == count => header.cells.truncate(last),
                _ if has_remarks => header.cells.truncate(end),
                _ => {}
            }
        }
        for row in self.rows.iter_mut().filter(|row| row.cells.len() > end) {
            row.cells.truncate(end);
            while row.cells.pop_if(|last| last.is_empty()).is_some() {}
        }
    }
}
