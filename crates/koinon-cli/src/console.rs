//! Standard output and standard error, which may be closed at any time.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use clap::ArgMatches;
use koinon_io::internal::{Ending, Finished};
use serde::Serialize;

use crate::failure::Failure;

/// Writes to standard output. A reader that has gone away has all that it wanted.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::Stdout(error)),
        _ => Ok(()),
    }
}

/// Prints the document under `--json`, and else the summary.
pub fn print_result(
    flags: &ArgMatches,
    document: &impl Serialize,
    summary: impl FnOnce() -> String,
) -> Result<(), Failure> {
    print(|out| {
        match flags.get_flag("json") {
            true => serde_json::to_writer(&mut *out, document)?,
            false => out.write_all(summary().trim_end().as_bytes())?,
        }
        writeln!(out)
    })
}

pub fn print_to_stderr(label: &str, message: impl Display) {
    _ = writeln!(io::stderr(), "{label}: {message}");
}

pub fn warn(warning: &str) {
    print_to_stderr("warning", warning);
}

/// Prints what a job gave, and ends as it did.
pub fn report(flags: &ArgMatches, finished: Finished<impl Serialize>) -> Result<(), Failure> {
    finished.warnings.iter().for_each(|warning| warn(warning));
    let printed = print_result(flags, &finished.document, || finished.summary);
    let ended = match finished.ending {
        Ending::Interrupted => Err(Failure::Interrupted),
        Ending::Failed(error) => Err(error.into()),
        Ending::NoPointSucceeded => Err(Failure::NoPointSucceeded),
        _ => Ok(()),
    };
    let unsaved = finished.failures.into_iter().map(|error| Err(error.into()));
    Failure::first_of(unsaved.chain([printed, ended]))
}
