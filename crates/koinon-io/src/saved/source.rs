//! Rows of a saved table, and its document, from CSV or Parquet alike.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;
use serde_json::Value as Json;

use crate::Error;
use crate::output::{METADATA_KEY, companion_of};
use crate::table::TextTable;
use crate::text::read_text;

/// A saved table has one of these columns.
const KNOWN_COLUMNS: [&str; 2] = ["generation", "strategy"];

#[derive(Debug)]
pub(super) struct Source {
    pub(super) path: PathBuf,
    pub(super) columns: Vec<String>,
    pub(super) document: Option<Json>,
    is_parquet: bool,
}

/// The text of one column, and the numbers of others.
pub(super) type Visit<'a> = &'a mut dyn FnMut(&str, &[f64]) -> Result<(), String>;

impl Source {
    pub(super) fn open(path: &Path) -> Result<Self, Error> {
        let mut magic = Vec::new();
        let read = File::open(path).and_then(|file| file.take(4).read_to_end(&mut magic));
        read.map_err(|error| Error::unreadable(path, error))?;
        let is_parquet = magic == b"PAR1";
        let (columns, document) = if is_parquet {
            let reader = parquet(path)?;
            let metadata = reader.metadata().file_metadata();
            let fields = metadata.schema().get_fields().iter().map(|field| field.name().to_owned());
            let ours = metadata
                .key_value_metadata()
                .into_iter()
                .flatten()
                .find(|kv| kv.key == METADATA_KEY);
            let document = ours.and_then(|ours| ours.value.as_deref());
            (fields.collect(), document.map(|text| parse_json(path, text)).transpose()?)
        } else {
            let header = TextTable::open(path)?.header(&KNOWN_COLUMNS)?;
            let companion = Some(companion_of(path)).filter(|companion| companion.exists());
            let document =
                companion.map(|companion| parse_json(&companion, &read_text(&companion)?));
            (header.map_or(Vec::new(), |header| header.cells), document.transpose()?)
        };
        Ok(Self { path: path.into(), columns, document, is_parquet })
    }

    pub(super) fn position(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.eq_ignore_ascii_case(name))
    }

    pub(super) fn each_row(
        &self,
        text: Option<usize>,
        numbers: &[usize],
        visit: Visit,
    ) -> Result<(), Error> {
        if self.is_parquet {
            return self.each_parquet_row(text, numbers, visit);
        }
        let mut table = TextTable::open(&self.path)?;
        let Some(header) = table.header(&KNOWN_COLUMNS)? else { return Ok(()) };
        while let Some(row) = table.next_under(&header)? {
            let values =
                numbers.iter().map(|&column| table.number(&row, column, &self.columns[column]));
            let text = text.and_then(|column| row.cells.get(column)).map_or("", String::as_str);
            visit(text, &values.collect::<Result<Vec<_>, _>>()?)
                .map_err(|why| table.fault(&row, why))?;
        }
        Ok(())
    }

    fn each_parquet_row(
        &self,
        text: Option<usize>,
        numbers: &[usize],
        visit: Visit,
    ) -> Result<(), Error> {
        for (index, row) in parquet(&self.path)?.into_iter().enumerate() {
            let fault =
                |why| Error::input(format!("{}, row {}", self.path.display(), index + 1), why);
            let cells = row.map_err(|error| Error::unreadable(&self.path, error))?.into_columns();
            let number = |&column: &usize| match &cells[column] {
                (_, Field::Double(number)) if number.is_finite() => Ok(*number),
                (_, Field::Float(number)) if number.is_finite() => Ok(f64::from(*number)),
                (_, Field::Long(count)) => Ok(*count as f64),
                (_, Field::Int(count)) => Ok(f64::from(*count)),
                (name, other) => Err(format!("column {name}: {other} must be a finite number")),
            };
            let values =
                numbers.iter().map(number).collect::<Result<Vec<_>, _>>().map_err(fault)?;
            match text.map(|column| &cells[column].1) {
                Some(Field::Str(text)) => visit(text, &values),
                _ => visit("", &values),
            }
            .map_err(fault)?;
        }
        Ok(())
    }
}

fn parquet(path: &Path) -> Result<SerializedFileReader<File>, Error> {
    SerializedFileReader::try_from(path).map_err(|error| Error::unreadable(path, error))
}

pub(super) fn parse_json(path: &Path, text: &str) -> Result<Json, Error> {
    serde_json::from_str(text)
        .map_err(|error| Error::in_file(path, format!("is not JSON: {error}")))
}
