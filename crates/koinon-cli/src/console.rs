//! Standard output and standard error, which may be closed at any time.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use koinon::{Model, Task};
use koinon_io::{Reading, Settings};
use serde::Serialize;

use crate::failure::Failure;

/// Writes to standard output. A reader that has gone away has all that it wanted.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::Printing(error)),
        _ => Ok(()),
    }
}

/// Gives what was `read`, and warns at once of anything doubtful in its tables.
pub fn warn_of_tables<T>(read: (T, Reading)) -> (T, Reading) {
    read.1.warnings.iter().for_each(|warning| tell("warning", warning));
    read
}

/// A summary, under the account of any table of payoffs.
pub fn with_reading(reading: &Reading, summary: String) -> String {
    reading.payoffs.iter().fold(summary, |summary, table| format!("{table}\n\n{summary}"))
}

/// Prints the document if JSON is wanted, and else the summary.
pub fn print_result(
    json: bool,
    document: &impl Serialize,
    summary: impl FnOnce() -> String,
) -> Result<(), Failure> {
    print(|out| {
        match json {
            true => serde_json::to_writer(&mut *out, document)?,
            false => out.write_all(summary().trim_end().as_bytes())?,
        }
        writeln!(out)
    })
}

pub fn tell(label: &str, message: impl Display) {
    _ = writeln!(io::stderr(), "{label}: {message}");
}

pub fn warn_of(task: Task, model: &Model, settings: &Settings) {
    let idle = settings.idle_in_study(task);
    model.warnings().iter().chain(&idle).for_each(|warning| tell("warning", warning));
}

pub fn warn_if_alike(model: &Model, replicates: u64) {
    if replicates > 1 && !model.is_random() {
        tell(
            "warning",
            "the replicates are all alike; try --initial random or a stochastic --process",
        );
    }
}
