//! Score lists: a table with the columns `k`, `cooperate` and `defect`.

use std::collections::BTreeMap;

use koinon::Scores;

use super::TableReader;
use crate::Result;
use crate::error::excerpt;
use crate::input_file::InputFile;

const COLUMNS: [&str; 3] = ["k", "cooperate", "defect"];
const NEEDED: &str = "needs the columns k, cooperate and defect";

/// The scores, and any warnings.
pub(crate) fn read(file: &InputFile) -> Result<(Scores, Vec<String>)> {
    let mut table = TableReader::open(file)?;
    let Some(header) = table.find_header(&COLUMNS)? else {
        return Err(table.file_error(format!("has no header, but {NEEDED}")));
    };
    let mut columns = [0; 3];
    for (column, name) in columns.iter_mut().zip(COLUMNS) {
        let found = excerpt(&header.cells.join(", "));
        let missing =
            || table.row_error(&header, format!("has no {name} among {found}, but {NEEDED}"));
        *column = header.find_column(name).ok_or_else(missing)?;
    }

    let mut levels = BTreeMap::new();
    while let Some(row) = table.next_record(&header)? {
        let [k, cooperate, defect] = [0, 1, 2].map(|i| table.number(&row, columns[i], COLUMNS[i]));
        let (k, most) = (k?, Scores::LARGEST_GROUP - 1);
        if k.fract() != 0.0 || !(0.0..=most as f64).contains(&k) {
            let k = excerpt(&row.cells[columns[0]]);
            let problem = format!("k = {k} must be a whole number from 0 to {most}");
            return Err(table.row_error(&row, problem));
        }
        if let Some((line, ..)) = levels.insert(k as usize, (row.line, cooperate?, defect?)) {
            let problem = format!("k = {k} is already on {}", table.line_label(line));
            return Err(table.row_error(&row, problem));
        }
    }
    if let Some(k) = (0..levels.len().max(2)).find(|k| !levels.contains_key(k)) {
        let needed = "needs one for each k from 0 to the group size less one";
        return Err(table.file_error(format!("has no row for k = {k}, but {needed}")));
    }
    let (cooperate, defect) = levels.into_values().map(|level| (level.1, level.2)).unzip();
    Ok((Scores::new(cooperate, defect), table.into_warnings()))
}
