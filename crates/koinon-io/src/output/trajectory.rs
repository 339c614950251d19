//! The table of a run.

use std::path::Path;

use koinon::{Clock, Model, Row, RunResult};

use super::{Cell, Column, Rows, TableWriter};
use crate::{Document, Error};

/// Streams a run's rows to a `.csv` or `.parquet` file.
pub struct TrajectoryWriter<'a> {
    model: &'a Model,
    clock: Clock,
    table: TableWriter,
}

pub(crate) fn columns(model: &Model, clock: Clock) -> Vec<Column> {
    let time = if clock.is_continuous() { Column::Number } else { Column::Count };
    let keys = [Column::Count("replicate".into()), time(clock.column().into())];
    keys.into_iter().chain(model.columns().into_iter().map(Column::Number)).collect()
}

pub(crate) fn write(table: &mut impl Rows, clock: Clock, row: Row) -> Result<(), Error> {
    let time = match clock.is_continuous() {
        true => Cell::Number(clock.time(row.generation)),
        false => Cell::Count(row.generation),
    };
    let keys = [Cell::Count(row.replicate), time];
    table.write_row(keys.into_iter().chain(row.values.iter().copied().map(Cell::Number)))
}

impl<'a> TrajectoryWriter<'a> {
    /// Proves that the files can be written, and that they are none of the `inputs`.
    pub fn create(
        path: &Path,
        model: &'a Model,
        clock: Clock,
        inputs: &[&Path],
    ) -> Result<Self, Error> {
        Ok(Self { model, clock, table: TableWriter::create(path, &columns(model, clock), inputs)? })
    }

    /// Adds a row.
    pub fn write(&mut self, row: Row) -> Result<(), Error> {
        write(&mut self.table, self.clock, row)
    }

    /// Stores the result with the table, and gives the files their names.
    pub fn finish(self, result: &RunResult) -> Result<(), Error> {
        self.table.finish(&Document::new("run", self.model, result))
    }
}
