//! Rows of a saved table, and its document, from CSV, Parquet or memory.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use koinon::{Cell, Column};
use serde_json::Value as Json;

use super::{identifying_columns, parquet};
use crate::input_file::InputFile;
use crate::output::metadata::Entries;
use crate::output::{FORMULA_STARTS, Table, number_in, sidecar_of};
use crate::table::TableReader;
use crate::text::{parse_json, read_text};
use crate::{Error, Result};

/// A saved table has one of these columns.
fn known_columns() -> Vec<&'static str> {
    let of_others = identifying_columns().map(|(column, _)| column);
    ["generation", "time", "strategy"].into_iter().chain(of_others).collect()
}

#[derive(Debug)]
pub(crate) struct TableSource {
    pub(crate) path: PathBuf,
    pub(super) columns: Vec<String>,
    pub(crate) document: Option<Json>,
    /// Whether an empty cell is read as NaN, rather than refused.
    pub(super) allows_empty: bool,
    storage: Storage,
}

#[derive(Debug)]
enum Storage {
    Text,
    Parquet,
    Memory(Arc<Table>),
}

/// The text of one column, and the numbers of others.
pub(super) type Visit<'a> = &'a mut dyn FnMut(&str, &[f64]) -> Result<(), String>;

impl TableSource {
    /// The document is read without the `skipped_keys`.
    pub(super) fn open(path: &Path, skipped_keys: &[&str]) -> Result<Self> {
        let mut magic = Vec::new();
        let read = File::open(path).and_then(|file| file.take(4).read_to_end(&mut magic));
        read.map_err(|error| Error::unreadable(path, error))?;
        let is_parquet = magic == b"PAR1";
        let (columns, mut text) = if is_parquet {
            parquet::columns_and_document(path)?
        } else {
            let header = TableReader::open(&InputFile::at(path))?.find_header(&known_columns())?;
            (header.map_or(Vec::new(), |header| header.cells), None)
        };
        // A Parquet file needs a sidecar too, once Polars or pandas has dropped its metadata.
        let (sidecar, mut origin) = (sidecar_of(path), path);
        if text.is_none() && sidecar.exists() {
            (text, origin) = (Some(read_text(&sidecar)?), &sidecar);
        }
        let document = text.map(|text| parse_without(origin, &text, skipped_keys)).transpose()?;
        let storage = if is_parquet { Storage::Parquet } else { Storage::Text };
        Ok(Self { path: path.into(), columns, document, allows_empty: false, storage })
    }

    /// `path` stands for it in errors.
    pub(crate) fn in_memory(path: &Path, document: Json, table: Arc<Table>) -> Self {
        let columns = table.columns.iter().map(|(column, _)| column.name().into()).collect();
        let (document, storage) = (Some(document), Storage::Memory(table));
        Self { path: path.into(), columns, document, allows_empty: false, storage }
    }

    pub(super) fn find_column(&self, name: &str) -> Option<usize> {
        crate::table::find_name(&self.columns, name)
    }

    pub(super) fn each_row(
        &self,
        text: Option<usize>,
        numbers: &[usize],
        visit: Visit,
    ) -> Result<()> {
        match &self.storage {
            Storage::Text => self.each_line(text, numbers, visit),
            Storage::Parquet => parquet::each_row(self, text, numbers, visit),
            Storage::Memory(table) => (0..table.row_count()).try_for_each(|row| {
                let values = numbers.iter().map(|&column| number_in(table.cell(row, column)));
                match text.map(|column| table.cell(row, column)) {
                    Some(Cell::Text(text)) => visit(text, &Vec::from_iter(values)),
                    _ => visit("", &Vec::from_iter(values)),
                }
                .map_err(|why| Error::in_file(&self.path, why))
            }),
        }
    }

    /// The positions of `columns`, which must all be there.
    pub(super) fn require_columns(&self, columns: &[Column]) -> Result<Vec<usize>> {
        let missing = |name| Error::in_file(&self.path, format!("has no column {name}"));
        let names = columns.iter().map(Column::name);
        names.map(|name| self.find_column(name).ok_or_else(|| missing(name))).collect()
    }

    fn each_line(&self, text: Option<usize>, numbers: &[usize], visit: Visit) -> Result<()> {
        let mut table = TableReader::open(&InputFile::at(&self.path))?;
        let Some(header) = table.find_header(&known_columns())? else { return Ok(()) };
        while let Some(row) = table.next_record(&header)? {
            let values = numbers.iter().map(|&column| {
                match row.cells.get(column).is_none_or(String::is_empty) {
                    true if self.allows_empty => Ok(f64::NAN),
                    _ => table.number(&row, column, &self.columns[column]),
                }
            });
            let text = text.and_then(|column| row.cells.get(column)).map_or("", String::as_str);
            let escaped = text.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS));
            visit(escaped.unwrap_or(text), &values.collect::<Result<Vec<_>, _>>()?)
                .map_err(|why| table.row_error(&row, why))?;
        }
        Ok(())
    }
}

fn parse_without(path: &Path, text: &str, skipped_keys: &[&str]) -> Result<Json> {
    let entries = (!skipped_keys.is_empty()).then(|| serde_json::from_str::<Entries>(text));
    let Some(Ok(entries)) = entries else { return parse_json(path, text) };
    let wanted = entries.into_iter().filter(|(key, _)| !skipped_keys.contains(&&key[..]));
    wanted.map(|(key, value)| Ok((key, parse_json(path, value.get())?))).collect()
}
