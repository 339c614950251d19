//! A table that is held in memory, column by column.

use koinon::{Cell, Column, Model, Outcome};

/// The cells of one column. Counts are exact as doubles, and a missing number is NaN.
#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    /// Of counts or doubles.
    Numbers(Vec<f64>),
    /// Of text.
    Text(Vec<Option<String>>),
}

/// The same table that would be saved.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    /// They have one length.
    pub columns: Vec<(Column, Values)>,
}

impl Table {
    pub(crate) fn new(columns: Vec<Column>) -> Self {
        let empty = |column: Column| match column {
            Column::Text(_) => (column, Values::Text(Vec::new())),
            _ => (column, Values::Numbers(Vec::new())),
        };
        Self { columns: columns.into_iter().map(empty).collect() }
    }

    pub(crate) fn of_outcome(model: &Model, outcome: &Outcome) -> Self {
        let mut table = Self::new(outcome.task().columns(model));
        outcome.write_rows(model, &mut |cells| table.push_row(cells.iter().copied()));
        table
    }

    pub(crate) fn push_row<'a>(&mut self, cells: impl IntoIterator<Item = Cell<'a>>) {
        for ((_, values), cell) in self.columns.iter_mut().zip(cells) {
            match (values, cell) {
                (Values::Numbers(numbers), _) => numbers.push(number_in(cell)),
                (Values::Text(texts), Cell::Text(text)) => texts.push(Some(text.into())),
                (Values::Text(texts), _) => texts.push(None),
            }
        }
    }

    /// Takes the memory for that many rows, unless the system lacks it.
    pub(crate) fn reserve(&mut self, rows: usize) -> bool {
        // The system would grant each column by itself, and run out later.
        let cells = rows.saturating_mul(self.columns.len());
        let mut probe = Vec::<f64>::new();
        let fits = std::hint::black_box(&mut probe).try_reserve_exact(cells).is_ok();
        drop(std::hint::black_box(probe));
        fits && self.columns.iter_mut().all(|(_, values)| match values {
            Values::Numbers(numbers) => numbers.try_reserve_exact(rows).is_ok(),
            Values::Text(_) => true,
        })
    }

    pub(crate) fn schema(&self) -> Vec<Column> {
        self.columns.iter().map(|(column, _)| column.clone()).collect()
    }

    pub(crate) fn row_count(&self) -> usize {
        self.columns.first().map_or(0, |(_, values)| match values {
            Values::Numbers(numbers) => numbers.len(),
            Values::Text(texts) => texts.len(),
        })
    }

    pub(crate) fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        match &self.columns[column] {
            (_, Values::Text(texts)) => texts[row].as_deref().map_or(Cell::Missing, Cell::Text),
            (_, Values::Numbers(numbers)) if numbers[row].is_nan() => Cell::Missing,
            (Column::Count(_), Values::Numbers(counts)) => Cell::Count(counts[row] as u64),
            (_, Values::Numbers(numbers)) => Cell::Number(numbers[row]),
        }
    }

    pub(crate) fn row(&self, row: usize) -> impl Iterator<Item = Cell<'_>> {
        (0..self.columns.len()).map(move |column| self.cell(row, column))
    }
}

/// NaN for a cell that holds none.
pub(crate) fn number_in(cell: Cell) -> f64 {
    match cell {
        Cell::Count(count) => count as f64,
        Cell::Number(number) => number,
        Cell::Text(_) | Cell::Missing => f64::NAN,
    }
}
