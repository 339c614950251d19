//! Detects a file's syntax and splits it into rows of cells.

mod brackets;
pub(super) mod console;
mod delimited;
mod fixed_width;
mod flatten;
mod workbook;

pub(super) use delimited::Records;
pub(super) use workbook::address;
pub(crate) use workbook::is_workbook;

use super::{Row, TableReader, cell};
use crate::input_file::InputFile;
use crate::text::{LineReader, join_lines};
use crate::{Error, Result};

/// The syntax is detected from this many bytes.
const SAMPLE_BYTES: usize = 1 << 20;
/// A header may stand in a comment among this many lines.
const TOP_LINES: usize = 100;

/// A line with its number.
type Line = (usize, String);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Syntax {
    /// Cells between commas, semicolons, tabs or bars.
    Delimited,
    /// Cells between spaces, which split a title too.
    Spaces,
    Workbook,
    /// The lists and objects of JSON, NumPy, MATLAB and Mathematica.
    Brackets,
    /// A JSON object of objects or lists, which does not say whether its keys are rows or columns.
    NestedKeys,
}

/// A file whose start has been read. It may be a pipe, so it is opened only once.
pub(super) struct Input {
    file: InputFile,
    sample: Vec<Line>,
    /// A workbook has no lines.
    rest: Option<LineReader>,
    at_eof: bool,
}

impl Input {
    pub(super) fn open(file: &InputFile) -> Result<Self> {
        let mut rest =
            (!workbook::is_workbook(file)).then(|| LineReader::open(file)).transpose()?;
        let (mut sample, mut bytes) = (Vec::new(), 0);
        while bytes < SAMPLE_BYTES
            && let Some((number, line)) = rest.as_mut().and_then(LineReader::next).transpose()?
        {
            bytes += line.len() + 1;
            // Markdown's fences come along when a table is copied from a page.
            sample.push((number, if line.starts_with("```") { String::new() } else { line }));
        }
        Ok(Self { file: file.clone(), sample, rest, at_eof: bytes < SAMPLE_BYTES })
    }

    /// Skips blank lines.
    pub(super) fn first_line(&self) -> &str {
        self.sample.iter().map(|(_, line)| line.trim()).find(|line| !line.is_empty()).unwrap_or("")
    }

    fn into_lines(self) -> impl Iterator<Item = Result<Line>> {
        self.sample.into_iter().map(Ok).chain(self.rest.into_iter().flatten())
    }

    pub(super) fn into_text(self) -> Result<String> {
        join_lines(self.file.clone().label(), self.into_lines())
    }

    /// `keys_are_rows` settles the orientation of [`Syntax::NestedKeys`].
    pub(super) fn into_table(self, keys_are_rows: bool) -> Result<TableReader> {
        let path = self.file.label().to_owned();
        if self.rest.is_none() {
            return workbook::read(&self.file);
        }
        let Some(start) = brackets::start(&self.sample, self.at_eof) else {
            return self.into_delimited();
        };
        let (tree, comments) = brackets::parse(&path, &self.into_text()?, start)?;
        let (syntax, rows) =
            flatten::rows(tree, keys_are_rows).map_err(|problem| Error::in_file(&path, problem))?;
        let mut table = TableReader::new(&path, syntax, rows);
        // These have lines, where the table has rows.
        if let Some((line, text)) = comments.iter().find(|(_, text)| cell::holds_number(text)) {
            let text = crate::error::excerpt(text.trim());
            table.warn(format!(
                "the numbers in titles and comments are passed over, from line {line} ({text}) on"
            ));
        }
        Ok(table)
    }

    fn into_delimited(self) -> Result<TableReader> {
        let (path, delimiter) = (self.file.label().to_owned(), delimited::sniff(&self.sample));
        let syntax = if delimiter == b' ' { Syntax::Spaces } else { Syntax::Delimited };
        let is_printout = syntax == Syntax::Spaces && self.at_eof;
        let mut aligned = fixed_width::cells(if is_printout { &self.sample } else { &[] });
        let (last, at_eof) = (self.sample.len(), self.at_eof);
        let mut records = Records::new(&path, delimiter, self.into_lines());
        let mut sample = Vec::<Row>::new();
        while (at_eof || sample.last().is_none_or(|row| row.line < last))
            && let Some(Row { line, cells }) = records.next_row()?
        {
            sample.push(Row { line, cells: aligned.remove(&line).unwrap_or(cells) });
        }

        let comments = records.take_comments();
        let top = comments.iter().take_while(|(line, _)| *line <= TOP_LINES);
        let top = Vec::from_iter(top.filter_map(|line| delimited::comment_cells(delimiter, line)));
        // NumPy writes its header as a comment, so one that holds no data is kept as a title.
        let title = top.first().filter(|row| row.line == 1 && row.count_numbers() == 0);
        let kept = usize::from(title.is_some());
        sample.splice(..0, title.cloned());
        let mut table = TableReader::new(&path, syntax, sample);
        comments[kept..].iter().for_each(|(line, text)| table.skip_line(*line, text));
        if delimiter == b';' {
            check_thousands(&mut table);
        }
        Ok(TableReader { comments: top, rest: Some(records), ..table })
    }
}

/// Where semicolons are the delimiter, a point often groups thousands.
fn check_thousands(table: &mut TableReader) {
    let cells = table.sample.iter().flat_map(|row| &row.cells);
    let mut pointed = cells.filter(|own| own.contains('.') && cell::is_number(own)).peekable();
    if let Some(example) = pointed.peek().map(|&own| own.clone())
        && pointed.all(|own| cell::may_group_thousands(own, '.'))
    {
        table.warn(format!(
            "the point in numbers such as {example} is read as a decimal point. If it groups \
             thousands, remove it"
        ));
    }
}

/// A cell as one line of text, without space at its ends.
fn trim_cell(cell: &str) -> String {
    let cell = cell.trim_matches(|ch: char| ch.is_whitespace() || ch == '\u{200b}');
    if !cell.bytes().fold(false, |found, byte| found | (byte == b'\n') | (byte == b'\r')) {
        return cell.into();
    }
    let lines = cell.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
    Vec::from_iter(lines).join(" ")
}

/// A spreadsheet's errors also start with the sign of a comment.
fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    let mut cells = line.split([',', ';', '\t', '|', ' ', '"']).filter(|cell| !cell.is_empty());
    line.starts_with('#') && {
        let first = cells.next().unwrap_or("");
        let is_row = match first.bytes().all(|byte| byte == b'#') {
            // Unless numbers follow, this is a rule or a heading.
            true => cells.next().is_some_and(cell::is_number) && cells.all(cell::is_number),
            false => cells.any(|cell| cell::is_number(cell) || cell::is_error(cell)),
        };
        !(cell::is_error(first) && is_row)
    }
}
