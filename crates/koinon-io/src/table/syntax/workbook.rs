//! The cells of an `.xlsx` workbook, as the rows of a text table.

use std::collections::BTreeMap;
use std::io::{BufReader, Read};

use calamine::{DataRef, Reader, Xlsx, XlsxError};
use koinon_text::short_number;

use super::{Syntax, is_comment, trim_cell};
use crate::error::excerpt;
use crate::input_file::InputFile;
use crate::table::cell::{DATE, is_pair};
use crate::table::{MOST_CELLS, Row, TableReader};
use crate::text::{MOST_BYTES, TOO_LARGE};
use crate::{Error, Result};

const RECALCULATE: &str = "Open the file in a spreadsheet, recalculate it and save it";

pub(crate) fn is_workbook(file: &InputFile) -> bool {
    file.starts_with(b"PK\x03\x04")
}

/// In A1 notation. Columns count from 0.
pub(in crate::table) fn address(line: usize, column: usize) -> String {
    let letter = char::from(b'A' + (column % 26) as u8);
    match column / 26 {
        0 => format!("{letter}{line}"),
        before => address(line, before - 1).replace(&line.to_string(), &format!("{letter}{line}")),
    }
}

#[derive(Default)]
struct Sheet {
    name: String,
    rows: Vec<Row>,
    comments: Vec<Row>,
    /// The address of the first formula that has no value, and of the first whose value is 0.
    first_without_value: Option<String>,
    first_zero: Option<String>,
    has_other_formulas: bool,
}

/// The one sheet that holds numbers.
pub(super) fn read(file: &InputFile) -> Result<TableReader> {
    let path = file.label();
    let (matrices, others): (Vec<_>, Vec<_>) = sheets(file)?.into_iter().partition(|sheet| {
        let pairs = |row: &Row| row.filled().filter(|cell| is_pair(cell)).count();
        sheet.rows.iter().any(|row| row.count_numbers() + pairs(row) > 1)
    });
    // A row for each pair of strategies may have only one number.
    let has_records = |sheet: &Sheet| {
        sheet.rows.iter().filter(|row| row.count_numbers() > 0 && row.cells.len() > 1).count() > 1
    };
    let lists = Vec::from_iter(others.into_iter().filter(has_records));
    let (mut tables, unread) =
        if matrices.is_empty() { (lists, vec![]) } else { (matrices, lists) };
    if let [first, second, ..] = &tables[..] {
        let (first, second) = (excerpt(&first.name), excerpt(&second.name));
        let problem = format!("has numbers on the sheets {first} and {second}; keep one");
        return Err(Error::in_file(path, problem));
    }
    let Some(sheet) = tables.pop() else {
        return Err(Error::in_file(path, "has no sheet with a table of numbers"));
    };

    // Programs that write a formula leave its value out, or put 0 in its place.
    let placeholder = sheet.first_zero.as_ref().filter(|_| needs_recalc(file));
    if let Some(cell) = sheet.first_without_value.as_ref().or(placeholder) {
        let problem = format!("holds a formula that was never calculated. {RECALCULATE}");
        return Err(Error::input(format!("{}, cell {cell}", path.display()), problem));
    }
    let mut table = TableReader::new(path, Syntax::Workbook, sheet.rows);
    sheet.comments.iter().for_each(|row| table.skip_row(row));
    if let Some(cell) = sheet.first_zero.filter(|_| !sheet.has_other_formulas) {
        table.warn(format!(
            "every formula, from cell {cell} on, has the value 0. If that is wrong: {RECALCULATE}"
        ));
    }
    for other in unread {
        let (read, other) = (excerpt(&sheet.name), excerpt(&other.name));
        table.warn(format!("the sheet {read} is read, and the numbers on {other} are passed over"));
    }
    Ok(table)
}

fn sheets(file: &InputFile) -> Result<Vec<Sheet>> {
    let path = file.label();
    let damaged = |cause: XlsxError| {
        Error::in_file(path, format!("is no readable .xlsx workbook ({cause}); save it as CSV"))
    };
    if file.size() > Some(MOST_BYTES) {
        return Err(Error::in_file(path, TOO_LARGE));
    }
    let mut book = Xlsx::new(BufReader::new(file.open()?)).map_err(damaged)?;
    let (mut sheets, mut spanned) = (Vec::new(), 0);
    for name in book.sheet_names() {
        let mut cells = match book.worksheet_cells_reader(&name) {
            Err(XlsxError::NotAWorksheet(_)) => continue,
            cells => cells.map_err(damaged)?,
        };
        let mut sheet = Sheet { name, ..Sheet::default() };
        let mut lines = BTreeMap::<usize, Vec<String>>::new();
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            let (line, column) = (cell.pos.0 as usize + 1, cell.pos.1 as usize);
            let mut text = text_of(&cell.value);
            match (&cell.formula, &cell.value) {
                (None, _) => {}
                (_, DataRef::Empty) => {
                    sheet.first_without_value.get_or_insert_with(|| address(line, column));
                    // It counts as a number in the choice of the sheet.
                    text = f64::NAN.to_string();
                }
                _ if text == "0" => {
                    _ = sheet.first_zero.get_or_insert_with(|| address(line, column))
                }
                _ => sheet.has_other_formulas = true,
            }
            if text.is_empty() {
                continue;
            }
            let row = lines.entry(line).or_default();
            spanned += (column + 1).saturating_sub(row.len()) + text.len() / 32;
            if spanned > MOST_CELLS {
                let problem = format!("is past the limit of {MOST_CELLS} cells");
                return Err(Error::in_file(path, problem));
            }
            row.resize(row.len().max(column + 1), String::new());
            row[column] = text;
        }
        let rows = lines.into_iter().map(|(line, cells)| Row { line, cells });
        (sheet.comments, sheet.rows) =
            rows.partition(|row| row.cells[0].starts_with('#') && is_comment(&row.text()));
        sheets.push(sheet);
    }
    Ok(sheets)
}

/// Whether the workbook asks to be calculated when it is opened. A spreadsheet clears that mark.
fn needs_recalc(file: &InputFile) -> bool {
    let workbook = || {
        let mut archive = zip::ZipArchive::new(BufReader::new(file.open().ok()?)).ok()?;
        let mut xml = String::new();
        archive.by_name("xl/workbook.xml").ok()?.take(MOST_BYTES).read_to_string(&mut xml).ok()?;
        Some(xml)
    };
    workbook().is_some_and(|xml| {
        let value = xml.split_once("fullCalcOnLoad=").map_or("", |(_, value)| value);
        value.trim_start_matches(['"', '\'']).starts_with(['1', 't'])
    })
}

fn text_of(value: &DataRef) -> String {
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => short_number(*number),
        DataRef::String(text) => trim_cell(text),
        DataRef::SharedString(text) => trim_cell(text),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
        _ => DATE.into(),
    }
}
