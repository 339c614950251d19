//! Reads input tables: CSV, workbooks, JSON and console output.
//!
//! A file's [`syntax`] gives rows of cells. The reader of [`payoffs`], [`scores`] or a [`kernel`]
//! then finds its layout in those rows.

mod block;
mod cell;
pub(crate) mod kernel;
mod labels;
pub(crate) mod payoffs;
pub(crate) mod scores;
mod syntax;

use std::collections::{HashSet, VecDeque};
use std::fmt::Display;
use std::ops::Range;
use std::path::{Path, PathBuf};

use cell::{DecimalMark, is_number};
pub(crate) use labels::find_name;
pub(crate) use syntax::is_workbook;
use syntax::{Input, Records, Syntax};

use crate::error::excerpt;
use crate::input_file::InputFile;
use crate::settings::Spelling;
use crate::{Error, Result};

/// The most cells of a table held in memory.
const MOST_CELLS: usize = 4_000_000;

const UNCLOSED_QUOTE: &str = "has a quote that is never closed";

/// How the tables of a model were read.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The layout, group size and strategies of a table of payoffs, and a small one in full.
    pub payoffs: Option<String>,
    /// The format of a network that was read, with its nodes and edges.
    pub network: Option<String>,
    /// Lines with numbers that were passed over, and other reasons to look at a table again.
    pub warnings: Vec<String>,
}

impl Reading {
    /// Its accounts of the payoffs and of the network together, if it has any.
    pub fn description(&self) -> Option<String> {
        let parts = Vec::from_iter(self.payoffs.iter().chain(&self.network).cloned());
        (!parts.is_empty()).then(|| parts.join("\n"))
    }
}

/// The cells of each row of a small table, with its line.
pub(crate) fn all_rows(file: &InputFile) -> Result<Vec<(usize, Vec<String>)>> {
    let mut table = TableReader::open(file)?;
    std::iter::from_fn(|| table.next_row().transpose())
        .map(|row| row.map(|own| (own.line, own.cells)))
        .collect()
}

/// A non-empty row.
#[derive(Clone)]
pub(crate) struct Row {
    line: usize,
    pub(crate) cells: Vec<String>,
}

impl Row {
    fn count_numbers(&self) -> usize {
        self.cells.iter().filter(|cell| is_number(cell)).count()
    }

    fn filled(&self) -> impl Iterator<Item = &String> {
        self.cells.iter().filter(|cell| !cell.is_empty())
    }

    fn indent(&self) -> usize {
        self.cells.iter().take_while(|cell| cell.is_empty()).count()
    }

    /// Empty beyond the end of the row.
    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    fn text(&self) -> String {
        Vec::from_iter(self.filled().map(String::as_str)).join(" ")
    }

    /// Without the empty cells at its end, or nothing if all are empty.
    fn trimmed(line: usize, mut cells: Vec<String>) -> Option<Self> {
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty())? + 1);
        Some(Self { line, cells })
    }

    fn find_column(&self, name: &str) -> Option<usize> {
        find_name(&self.cells, name)
    }
}

/// Streams rows, and records what it skips.
pub(crate) struct TableReader {
    path: PathBuf,
    syntax: Syntax,
    /// Lookahead for detecting the layout; usually the whole file.
    sample: VecDeque<Row>,
    rest: Option<Records>,
    /// Those at the top of the file.
    comments: Vec<Row>,
    decimal_mark: DecimalMark,
    /// The titles, comments and notes that hold a number, each with its line.
    skipped: Vec<(usize, String)>,
    warnings: Vec<String>,
    /// How messages spell a setting.
    spelling: Spelling,
}

impl TableReader {
    pub(crate) fn open(file: &InputFile) -> Result<Self> {
        Input::open(file)?.into_table(false)
    }

    fn new(path: &Path, syntax: Syntax, sample: Vec<Row>) -> Self {
        let has_comma = |row: &&Row| row.cells.iter().any(|cell| cell.as_bytes().contains(&b','));
        let cells = sample
            .iter()
            .filter(has_comma)
            .filter(|row| row.count_numbers() > 1)
            .flat_map(|row| &row.cells);
        Self {
            path: path.into(),
            syntax,
            decimal_mark: DecimalMark::detect(cells.map(String::as_str)),
            sample: sample.into(),
            rest: None,
            comments: Vec::new(),
            skipped: Vec::new(),
            warnings: Vec::new(),
            spelling: Spelling::default(),
        }
    }

    fn next_row(&mut self) -> Result<Option<Row>> {
        match (self.sample.pop_front(), &mut self.rest) {
            (None, Some(rest)) => {
                let (row, comments) = (rest.next_row()?, rest.take_comments());
                comments.into_iter().for_each(|(line, text)| self.skip_line(line, &text));
                Ok(row)
            }
            (row, _) => Ok(row),
        }
    }

    /// Skips titles up to the row that holds one of `names`, unless numbers come first.
    pub(crate) fn find_header(&mut self, names: &[&str]) -> Result<Option<Row>> {
        let mut found = None;
        for (index, row) in self.sample.iter().enumerate() {
            if row.count_numbers() > 1 && 2 * row.count_numbers() > row.filled().count() {
                break;
            }
            let is_candidate = names.iter().any(|name| row.find_column(name).is_some());
            if found.is_some() && (!is_candidate || row.count_numbers() > 0) {
                break;
            }
            found = is_candidate.then_some(index);
        }
        let Some(header) = found.and_then(|index| self.take_header(index)) else { return Ok(None) };
        // A parameter c and a strategy C may both occur, but each of `names` must be unique.
        let mut seen = HashSet::new();
        let key = |name: &'_ String| match names.iter().any(|own| own.eq_ignore_ascii_case(name)) {
            true => name.to_lowercase(),
            false => name.clone(),
        };
        if let Some(name) = header.filled().find(|name| !seen.insert(key(name))) {
            return Err(self.row_error(&header, format!("has two columns {}", excerpt(name))));
        }
        Ok(Some(header))
    }

    /// Takes the row at `index` in the sample as the header, and skips the titles above it.
    fn take_header(&mut self, index: usize) -> Option<Row> {
        let header = self.header_at(index);
        self.skip_titles(index);
        self.sample.pop_front().and(header)
    }

    fn skip_titles(&mut self, count: usize) {
        for title in Vec::from_iter(self.sample.drain(..count)) {
            self.skip_row(&title);
        }
    }

    /// R and pandas may number the rows, and leave no cell for those numbers in the header.
    fn header_at(&self, index: usize) -> Option<Row> {
        let (mut header, rows) = (self.sample.get(index)?.clone(), self.sample.range(index + 1..));
        let is_numbered = |(row, number): (&Row, u64)| {
            let own = row.cells[0].parse::<u64>();
            row.cells.len() == header.cells.len() + 1
                && own.is_ok_and(|own| own == number || self.syntax == Syntax::Spaces)
        };
        if rows.len() > 1 && rows.zip(1..).all(is_numbered) {
            header.cells.insert(0, String::new());
        }
        Some(header)
    }

    /// The next row, which may have no more cells than its header.
    pub(crate) fn next_record(&mut self, header: &Row) -> Result<Option<Row>> {
        match self.next_row()? {
            Some(row) if row.cells.len() > header.cells.len() => {
                let (cells, columns) = (row.cells.len(), header.cells.len());
                let problem = format!("has {cells} cells, but the header has {columns}");
                Err(self.row_error(&row, problem))
            }
            row => Ok(row),
        }
    }

    /// The number in a cell of `row`, whose column is called `name`.
    pub(crate) fn number(&self, row: &Row, column: usize, name: &str) -> Result<f64> {
        self.number_in(row.cell(column), row, column, name)
    }

    /// The same for `text`, which is a part of that cell.
    fn number_in(&self, text: &str, row: &Row, column: usize, name: &str) -> Result<f64> {
        let problem = match self.decimal_mark.read(text) {
            Ok(number) => return Ok(number),
            Err(_) if text.is_empty() => format!("column {name} is empty, but needs a number"),
            Err(problem) => format!("column {name}: {} {problem}", excerpt(text)),
        };
        Err(self.cell_error(row, column, problem))
    }

    /// Refuses a spreadsheet's error among the `columns` of a row.
    fn refuse_errors(&self, row: &Row, columns: Range<usize>) -> Result<()> {
        columns
            .filter(|&column| cell::is_error(row.cell(column)))
            .try_for_each(|column| self.number(row, column, &(column + 1).to_string()).map(drop))
    }

    /// `line 3`, or `row 3` where rows need not be lines.
    fn line_label(&self, line: usize) -> String {
        let has_lines = !matches!(self.syntax, Syntax::Brackets | Syntax::NestedKeys);
        format!("{} {line}", if has_lines { "line" } else { "row" })
    }

    fn locate(&self, line: usize) -> String {
        format!("{}, {}", self.path.display(), self.line_label(line))
    }

    pub(crate) fn row_error(&self, row: &Row, problem: impl Display) -> Error {
        Error::input(self.locate(row.line), problem)
    }

    fn file_error(&self, problem: impl Display) -> Error {
        Error::in_file(&self.path, problem)
    }

    fn cell_error(&self, row: &Row, column: usize, problem: impl Display) -> Error {
        let address = (self.syntax == Syntax::Workbook)
            .then(|| format!(" (cell {})", syntax::address(row.line, column)));
        Error::input(self.locate(row.line) + &address.unwrap_or_default(), problem)
    }

    fn skip_row(&mut self, row: &Row) {
        self.skip_line(row.line, &row.text());
    }

    fn skip_line(&mut self, line: usize, text: &str) {
        if cell::holds_number(text) {
            self.skipped.push((line, text.trim().into()));
        }
    }

    fn warn(&mut self, text: impl Display) {
        self.warnings.push(format!("{}: {text}", self.path.display()));
    }

    fn warn_at(&mut self, line: usize, text: impl Display) {
        self.warnings.push(format!("{}: {text}", self.locate(line)));
    }

    fn skip_warning(&self) -> Option<String> {
        const LISTED: usize = 5;
        let mut lines = Vec::from_iter(&self.skipped);
        lines.sort_unstable();
        let describe =
            |(line, text): &(_, String)| format!("{} ({})", self.line_label(*line), excerpt(text));
        let listed = Vec::from_iter(lines.iter().copied().take(LISTED).map(describe)).join(", ");
        match lines.len() {
            0 => None,
            1 => Some(format!("{listed} holds a number, but is passed over as a title or comment")),
            count => Some(format!(
                "{count} lines hold numbers, but are passed over as titles or comments: {listed}{}",
                if count > LISTED { ", …" } else { "" }
            )),
        }
    }

    fn into_warnings(mut self) -> Vec<String> {
        self.skip_warning().into_iter().for_each(|omissions| self.warn(omissions));
        self.warnings
    }
}
