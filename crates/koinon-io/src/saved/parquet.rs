//! Reads a Parquet table, which may be damaged.

use std::cell::Cell;
use std::fs::File;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::Once;

use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;

use super::source::Visit;
use crate::Error;
use crate::output::METADATA_KEY;

/// The names of the columns, and the text of the document if there is one.
pub(super) fn outline(path: &Path) -> Result<(Vec<String>, Option<String>), Error> {
    let reader = open(path)?;
    let metadata = reader.metadata().file_metadata();
    let fields = metadata.schema().get_fields().iter().map(|field| field.name().to_owned());
    let mut pairs = metadata.key_value_metadata().into_iter().flatten();
    let document = pairs.find(|pair| pair.key == METADATA_KEY).and_then(|pair| pair.value.clone());
    Ok((fields.collect(), document))
}

pub(super) fn each_row(
    path: &Path,
    has_gaps: bool,
    text: Option<usize>,
    numbers: &[usize],
    visit: Visit,
) -> Result<(), Error> {
    let reader = open(path)?;
    let (mut rows, mut index) = (guarded(path, || reader.get_row_iter(None))?, 0);
    while let Some(row) = guarded(path, || rows.next().transpose())? {
        index += 1;
        let fault = |why| Error::input(format!("{}, row {index}", path.display()), why);
        let cells = row.into_columns();
        let number = |&column: &usize| match &cells[column] {
            (_, Field::Double(number)) if number.is_finite() => Ok(*number),
            (_, Field::Float(number)) if number.is_finite() => Ok(f64::from(*number)),
            (_, Field::Long(count)) => Ok(*count as f64),
            (_, Field::Int(count)) => Ok(f64::from(*count)),
            (_, Field::Null) if has_gaps => Ok(f64::NAN),
            (name, _) => Err(format!("column {name} must hold a finite number")),
        };
        let values = numbers.iter().map(number).collect::<Result<Vec<_>, _>>().map_err(fault)?;
        match text.map(|column| &cells[column].1) {
            Some(Field::Str(text)) => visit(text, &values),
            _ => visit("", &values),
        }
        .map_err(fault)?;
    }
    Ok(())
}

fn open(path: &Path) -> Result<SerializedFileReader<File>, Error> {
    guarded(path, || SerializedFileReader::try_from(path))
}

/// The `parquet` crate panics on some kinds of damage. This makes that an error, with no trace.
fn guarded<T>(path: &Path, read: impl FnOnce() -> parquet::errors::Result<T>) -> Result<T, Error> {
    thread_local!(static IS_GUARDED: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_GUARDED.get() {
                report(panic);
            }
        }));
    });
    IS_GUARDED.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(read));
    IS_GUARDED.set(false);
    let outcome = outcome.map_err(|_| Error::unreadable(path, "the file is damaged"))?;
    outcome.map_err(|error| Error::unreadable(path, error))
}
