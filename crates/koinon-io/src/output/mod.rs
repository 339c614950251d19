//! Streams a tidy table to CSV or Parquet, together with the document that describes it.

pub(crate) mod folder;
mod json_entries;
mod memory;
pub(crate) mod metadata;
pub(crate) mod nodes;
mod parquet;
mod pending;
pub(crate) mod sweep;
pub(crate) mod trajectory;

use std::collections::HashSet;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use self::parquet::ParquetWriter;
use koinon::{Cell, Column, Control, Model, Outcome};
pub(crate) use memory::number_in;
pub use memory::{Table, Values};
pub use pending::PendingFile;
use serde::Serialize;
use serde_json::value::RawValue;

use crate::{Error, Result};

/// A spreadsheet would run text that starts so, unless an apostrophe comes first.
pub(crate) const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

enum Format {
    Csv { writer: Box<csv::Writer<File>>, sidecar: PendingFile },
    Parquet(Box<ParquetWriter>),
}

/// A table on its way to a `.csv` or `.parquet` file.
pub(crate) struct TableWriter {
    format: Format,
    file: PendingFile,
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// The JSON file beside a table.
pub(crate) fn sidecar_of(path: &Path) -> PathBuf {
    path.with_added_extension("json")
}

impl TableWriter {
    /// Checks that the files can be written, and that they are none of the `inputs`.
    pub(crate) fn create(path: &Path, columns: &[Column], inputs: &[&Path]) -> Result<Self> {
        let is_csv = is_csv(path, columns)?;
        let file = PendingFile::create(path, inputs)?;
        let format = if is_csv {
            let mut writer =
                csv::WriterBuilder::new().buffer_capacity(1 << 18).from_writer(file.handle()?);
            let header = writer.write_record(columns.iter().map(Column::name));
            header.map_err(|error| file.error(error.into()))?;
            let sidecar = PendingFile::create(&sidecar_of(path), inputs)?;
            Format::Csv { writer: writer.into(), sidecar }
        } else {
            let writer = ParquetWriter::new(file.handle()?, columns);
            Format::Parquet(writer.map_err(|error| file.error(error))?.into())
        };
        Ok(Self { format, file })
    }

    /// Stores the document with the table, and gives the files their names.
    pub(crate) fn finish(self, document: &(impl Serialize + ?Sized)) -> Result<()> {
        let Self { format, mut file } = self;
        match format {
            Format::Csv { mut writer, mut sidecar } => {
                writer.flush().map_err(|error| file.error(error))?;
                // Both are safely on the disk before either replaces an earlier file.
                file.write(&[])?;
                sidecar.write_json(document)?;
                PendingFile::commit([file, sidecar])
            }
            Format::Parquet(writer) => {
                writer.finish(document, metadata::MOST_BYTES).map_err(|error| file.error(error))?;
                file.save(&[])
            }
        }
    }

    /// Adds the rows of a result, unless `control` is cancelled.
    pub(crate) fn write_outcome(
        &mut self,
        model: &Model,
        outcome: &Outcome,
        control: &Control,
    ) -> Result<()> {
        let mut written = Ok(());
        outcome.write_rows(model, &mut |cells| match written {
            Ok(()) if control.is_cancelled() => {
                written = Err(Error::Engine(koinon::Error::Cancelled))
            }
            Ok(()) => written = self.write_row(cells.iter().copied()),
            Err(_) => {}
        });
        written
    }

    /// Adds a row of one cell for each column.
    pub(crate) fn write_row<'a>(
        &mut self,
        cells: impl IntoIterator<Item = Cell<'a>>,
    ) -> Result<()> {
        let written = match &mut self.format {
            Format::Csv { writer, .. } => write_csv(writer, cells).map_err(io::Error::from),
            Format::Parquet(writer) => writer.write_row(cells),
        };
        written.map_err(|error| self.file.error(error))
    }
}

/// Refuses a `path` of neither format, and `columns` that could not be told apart.
fn is_csv(path: &Path, columns: &[Column]) -> Result<bool> {
    if !has_extension(path, "csv") && !has_extension(path, "parquet") {
        return Err(Error::in_file(path, "must end in .csv or .parquet"));
    }
    let mut seen = HashSet::new();
    if let Some(name) = columns.iter().map(Column::name).find(|&name| !seen.insert(name)) {
        let problem = format!("would have two columns named {name}. Rename the game's {name}");
        return Err(Error::in_file(path, problem));
    }
    Ok(has_extension(path, "csv"))
}

/// What a file of that `name` would hold. Only Parquet has room for the `document`.
pub(crate) fn table_bytes(name: &Path, table: &Table, document: &RawValue) -> Result<Vec<u8>> {
    let (columns, mut bytes) = (table.schema(), Vec::new());
    let mut rows = (0..table.row_count()).map(|row| table.row(row));
    let is_csv = is_csv(name, &columns)?;
    let mut write = || -> io::Result<()> {
        if is_csv {
            let mut writer = csv::Writer::from_writer(&mut bytes);
            writer.write_record(columns.iter().map(Column::name))?;
            rows.try_for_each(|cells| write_csv(&mut writer, cells))?;
            return writer.flush();
        }
        let mut writer = ParquetWriter::new(&mut bytes, &columns)?;
        rows.try_for_each(|cells| writer.write_row(cells))?;
        writer.finish(document, metadata::MOST_BYTES)
    };
    write().map_err(|error| Error::writing(name, error))?;
    Ok(bytes)
}

fn write_csv<'a>(
    writer: &mut csv::Writer<impl io::Write>,
    cells: impl IntoIterator<Item = Cell<'a>>,
) -> csv::Result<()> {
    for cell in cells {
        match cell {
            Cell::Count(count) => writer.write_field(count.to_string()),
            Cell::Number(number) => writer.write_field(zmij::Buffer::new().format(number)),
            Cell::Text(text) if text.starts_with(FORMULA_STARTS) => {
                writer.write_field(format!("'{text}"))
            }
            Cell::Text(text) => writer.write_field(text),
            Cell::Missing => writer.write_field(""),
        }?;
    }
    writer.write_record(None::<&[u8]>)
}
