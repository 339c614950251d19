//! Reads CSV and its dialects. A wrong delimiter leaves numbers joined or broken, so the one that
//! yields the most numeric rows is chosen.

use std::collections::BTreeSet;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use csv::{ByteRecord, Reader, ReaderBuilder, Terminator};

use super::{Line, is_comment, trim_cell};
use crate::table::cell::{is_number, pair};
use crate::table::{MOST_CELLS, Row, UNCLOSED_QUOTE};
use crate::{Error, Result};

/// In order of preference, for ties.
const DELIMITERS: [u8; 5] = *b"\t;| ,";
/// A quoted cell of more lines than this lacks its closing quote.
const MOST_LINES_OF_A_RECORD: usize = 10_000;

/// A row is numeric if only its first cell is text. Ties go to rows of equal length.
pub(super) fn sniff(lines: &[Line]) -> u8 {
    let score = |&delimiter: &u8| {
        let lines = Vec::from_iter(lines.iter().cloned().map(Ok));
        let mut records = Records::new(Path::new(""), delimiter, lines.into_iter());
        // Cut at its commas, `1,5;2,5` would seem to have the pair `5;2`.
        let separators: &[char] = if b"\t|".contains(&delimiter) { &[',', ';'] } else { &[','] };
        let (mut clean_records, mut numbers, mut widths) = (0, 0, BTreeSet::new());
        let mut is_cut_short = false;
        while let Ok(Some(row)) = records.next_row() {
            let is_numeric = |cell: &String| is_number(cell) || pair(cell, separators).is_some();
            let numeric = Vec::from_iter(row.filled().map(is_numeric));
            let count = numeric.iter().filter(|&&is_numeric| is_numeric).count();
            clean_records += usize::from(count > 1 && !numeric[1..].contains(&false));
            numbers += count;
            // Spaces also split `C, D, 3`, but leave the commas in its cells.
            is_cut_short |= count > 0 && row.filled().any(|cell| cell.ends_with([',', ';', '|']));
            widths.insert(row.cells.len());
        }
        // A table without numbers is invalid anyway, and most likely has commas.
        let is_fallback = numbers == 0 && delimiter == b',';
        (clean_records, numbers, is_fallback, !is_cut_short, widths.len() == 1)
    };
    // Read as spaces, the tabs around an empty cell would shift the cells after it.
    let has_gaps = has_empty_tabbed_cell(lines.iter().map(|(_, line)| &line[..]));
    let is_possible = |&delimiter: &u8| match delimiter {
        b',' => true,
        b' ' => !has_gaps,
        _ => lines.iter().any(|(_, line)| line.contains(char::from(delimiter))),
    };
    let possible = Vec::from_iter(DELIMITERS.into_iter().filter(is_possible));
    // Without any space in them, lines are single cells, and lose to any row of numbers.
    let is_solid =
        |(_, line): &Line| line.bytes().fold(true, |all, byte| all & byte.is_ascii_graphic());
    if possible == b" ," && lines.iter().all(is_solid) && lines.iter().any(is_numeric_csv) {
        return b',';
    }
    possible.into_iter().rev().max_by_key(score).unwrap_or(b',')
}

fn is_numeric_csv((_, line): &Line) -> bool {
    !line.contains(['"', '#', '('])
        && line.split(',').skip(1).all(is_number)
        && line.split(',').count() > 2
}

/// Whether tabs enclose an empty cell. Tabs that only line up columns vary in number.
fn has_empty_tabbed_cell<'a>(lines: impl Iterator<Item = &'a str> + Clone) -> bool {
    let mut tabbed = lines.filter(|line| line.trim().contains('\t'));
    let tabs = |line: &str| line.matches('\t').count();
    tabbed.next().is_some_and(|header| {
        tabbed.clone().all(|line| tabs(line) == tabs(header))
            && (tabbed.clone().any(|line| line.trim().contains("\t\t"))
                || (tabbed.clone().any(|line| line.starts_with('\t'))
                    && tabbed.chain([header]).any(|line| line.ends_with('\t'))))
    })
}

pub(super) fn comment_cells(delimiter: u8, (line, comment): &Line) -> Option<Row> {
    let text = comment.trim_start().trim_start_matches('#').to_owned();
    Records::new(Path::new(""), delimiter, [Ok((*line, text))].into_iter()).next_row().ok()?
}

pub(in crate::table) struct Records {
    reader: Reader<LineSource>,
    record: ByteRecord,
}

impl Records {
    pub(super) fn new(
        path: &Path,
        delimiter: u8,
        lines: impl Iterator<Item = Result<Line>> + 'static,
    ) -> Self {
        let source = LineSource {
            path: path.into(),
            delimiter,
            lines: Box::new(lines),
            line: Cursor::default(),
            record_start: None,
            comments: Vec::new(),
        };
        let mut builder = ReaderBuilder::new();
        builder.delimiter(delimiter).terminator(Terminator::Any(b'\n'));
        let reader = builder.has_headers(false).flexible(true).from_reader(source);
        Self { reader, record: ByteRecord::new() }
    }

    /// The next record that is neither empty nor a rule.
    pub(in crate::table) fn next_row(&mut self) -> Result<Option<Row>> {
        while self.reader.read_byte_record(&mut self.record).map_err(|why| self.read_error(why))? {
            let source = self.reader.get_mut();
            let (line, delimiter) = (source.record_start.take().unwrap_or(0), source.delimiter);
            let mut cells = Vec::with_capacity(self.record.len());
            for field in self.record.iter().filter(|field| delimiter != b' ' || !field.is_empty()) {
                let text = str::from_utf8(field)
                    .map_or_else(|_| String::from_utf8_lossy(field), Into::into);
                let cell = unquoted(trim_cell(&text));
                push_cell(&mut cells, cell, delimiter);
            }
            if let Some(row) = Row::trimmed(line, cells).filter(|row| !is_rule(row)) {
                return Ok(Some(row));
            }
        }
        Ok(None)
    }

    /// Those read since the last call.
    pub(in crate::table) fn take_comments(&mut self) -> Vec<Line> {
        std::mem::take(&mut self.reader.get_mut().comments)
    }

    fn read_error(&self, error: csv::Error) -> Error {
        let (path, text) = (&self.reader.get_ref().path, error.to_string());
        match error.into_kind() {
            csv::ErrorKind::Io(error) => error.downcast().ok(),
            _ => None,
        }
        .unwrap_or_else(|| Error::unreadable(path, text))
    }
}

/// Quotes that follow a space are still in the cell.
fn unquoted(cell: String) -> String {
    cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map(trim_cell).unwrap_or(cell)
}

/// Adds a cell, or completes a pair such as `(3, 0)` that the delimiter has cut in two.
fn push_cell(cells: &mut Vec<String>, cell: String, delimiter: u8) {
    let may_be_half =
        |last: &&mut String| last.starts_with('(') || (delimiter == b' ' && last.ends_with(','));
    if let Some(last) = cells.last_mut().filter(may_be_half) {
        let whole = format!("{}, {cell}", last.trim_end_matches([',', ';']));
        if pair(&whole, &[',']).is_some() {
            return *last = whole;
        }
    }
    cells.push(cell);
}

/// Such as the `|---|:-:|` of Markdown.
fn is_rule(row: &Row) -> bool {
    row.filled().all(|cell| cell.len() > 1 && cell.chars().all(|ch| "-=_:+".contains(ch)))
}

/// Feeds the CSV reader one line at a time, to know where each record starts.
struct LineSource {
    path: PathBuf,
    delimiter: u8,
    lines: Box<dyn Iterator<Item = Result<Line>>>,
    line: Cursor<String>,
    /// Of the record that is being read.
    record_start: Option<usize>,
    comments: Vec<Line>,
}

impl LineSource {
    /// The next line that is a part of a record.
    fn next_line(&mut self) -> Result<Option<String>> {
        for line in &mut self.lines {
            let (number, text) = line?;
            match self.record_start {
                Some(start) if number - start > MOST_LINES_OF_A_RECORD => break,
                None if text.trim().is_empty() => continue,
                None if is_comment(&text) => {
                    self.comments.push((number, text));
                    continue;
                }
                _ => _ = self.record_start.get_or_insert(number),
            }
            let text = normalised(text, self.delimiter);
            let delimiters = || text.matches(char::from(self.delimiter)).count();
            if text.len() > MOST_CELLS && delimiters() > MOST_CELLS {
                let problem = format!("is past the limit of {MOST_CELLS} cells");
                return Err(Error::at_line(&self.path, number, problem));
            }
            return Ok(Some(text));
        }
        self.record_start.map_or(Ok(None), |at| Err(Error::at_line(&self.path, at, UNCLOSED_QUOTE)))
    }
}

/// With plain spaces as delimiters, and no space between another delimiter and a quote.
fn normalised(line: String, delimiter: u8) -> String {
    match (char::from(delimiter), line.contains('"')) {
        (' ', false) => Vec::from_iter(line.split_whitespace()).join(" "),
        (' ', true) => line.replace(char::is_whitespace, " "),
        // Two quotes in a row may stand inside a cell.
        (sign, true) if !line.contains(" \"\"") => {
            line.replace(&format!("{sign} \""), &format!("{sign}\""))
        }
        _ => line,
    }
}

impl Read for LineSource {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.line.position() == self.line.get_ref().len() as u64
            && let Some(text) = self.next_line().map_err(io::Error::other)?
        {
            self.line = Cursor::new(text + "\n");
        }
        self.line.read(buffer)
    }
}
