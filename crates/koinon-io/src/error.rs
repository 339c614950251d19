//! Errors that name the place at fault.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a file or a setting could not be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Something that the user gave, and can correct.
    #[error("{place}: {problem}")]
    Input {
        /// A flag, a file, or a line of a file.
        place: String,
        /// What is wrong, and what would be valid.
        problem: String,
    },
    /// A write failed. Any earlier file of that name is as it was.
    #[error("writing {} failed: {source}", path.display())]
    Write {
        /// The file that was to be written.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// A figure could not be rendered.
    #[error(transparent)]
    Figure(#[from] koinon_plot::RenderError),
    /// The engine failed, for no fault in the settings.
    #[error(transparent)]
    Engine(koinon::Error),
}

impl Error {
    /// A fault in what the user gave at `place`.
    pub(crate) fn input(place: impl Display, problem: impl Display) -> Self {
        Self::Input { place: place.to_string(), problem: problem.to_string() }
    }

    pub(crate) fn in_file(path: &Path, problem: impl Display) -> Self {
        Self::input(path.display(), problem)
    }

    pub(crate) fn at_line(path: &Path, line: usize, problem: impl Display) -> Self {
        Self::input(format!("{}, line {line}", path.display()), problem)
    }

    pub(crate) fn writing(path: &Path, source: io::Error) -> Self {
        Self::Write { path: path.into(), source }
    }

    /// For a path that fails its check before any work. A full disk is no fault of the path.
    pub(crate) fn unwritable(path: &Path, cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => Self::writing(path, cause),
            _ => Self::in_file(path, format!("cannot be written: {cause}")),
        }
    }

    pub(crate) fn unreadable(path: &Path, cause: impl Display) -> Self {
        Self::in_file(path, format!("cannot be read: {cause}"))
    }

    /// Says where a file was named, for a fault in that file.
    #[must_use]
    pub(crate) fn named_by(self, namer: impl Display) -> Self {
        match self {
            Self::Input { place, problem } => Self::input(format!("{namer} {place}"), problem),
            other => other,
        }
    }
}

/// The user's text, cut to a length that suits a message and with control characters spelt out.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown = text.chars().take(LONGEST).map(|character| match character.is_control() {
        true => character.escape_default().to_string(),
        false => character.to_string(),
    });
    let ellipsis = text.chars().nth(LONGEST).map(|_| "…".to_owned());
    if text.is_empty() { "\"\"".into() } else { shown.chain(ellipsis).collect() }
}
