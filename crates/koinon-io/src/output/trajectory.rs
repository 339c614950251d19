//! The table of a run.

use std::path::Path;

use koinon::{Model, Row, RunResult};

use super::{Cell, Column, TableWriter};
use crate::{Document, Error};

/// With more final shares than this, a document would be too large for readers of Parquet.
const MOST_SHARES: usize = 1_000_000;

/// Streams a run's rows to a `.csv` or `.parquet` file.
pub struct TrajectoryWriter<'a> {
    model: &'a Model,
    table: TableWriter,
}

impl<'a> TrajectoryWriter<'a> {
    /// Proves that the files can be written, and that they are none of the `inputs`.
    pub fn create(path: &Path, model: &'a Model, inputs: &[&Path]) -> Result<Self, Error> {
        let keys = ["replicate", "generation"].map(|name| Column::Count(name.into()));
        let columns: Vec<_> =
            keys.into_iter().chain(model.columns().into_iter().map(Column::Number)).collect();
        Ok(Self { model, table: TableWriter::create(path, &columns, inputs)? })
    }

    /// Adds a row.
    pub fn write(&mut self, row: Row) -> Result<(), Error> {
        let keys = [row.replicate, row.generation].map(Cell::Count);
        self.table.write_row(keys.into_iter().chain(row.values.iter().copied().map(Cell::Number)))
    }

    /// Stores the result with the table, and gives the files their names.
    pub fn finish(self, result: &RunResult) -> Result<(), Error> {
        if result.replicates.len() * self.model.strategies().len() <= MOST_SHARES {
            return self.table.finish(&Document::new("run", self.model, result));
        }
        let mut outline = serde_json::json!(result.settings);
        outline["partial"] = result.partial.into();
        outline["generations_done"] = result.generations_done.into();
        self.table.finish(&Document::new("run", self.model, outline))
    }
}
