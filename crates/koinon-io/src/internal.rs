//! What koinon's front ends need, and users do not. It may change in any version.
//!
//! A front end goes through a [`Job`] or a [`SweepJob`], which also give warnings and a summary,
//! and stream a table that would not fit in memory.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::Path;

use koinon::internal::{ProcessChoice, Setting};
use koinon::{Axis, Invalid, Model, ModelSpec, Task};
use koinon_text::expose;
use koinon_view::Figure;
use serde_json::{Map, Value as Json};

pub use crate::document::Document;
pub use crate::figure::{FigureFile, saved_figure};
pub use crate::input_file::Attachments;
pub use crate::job::{Ending, Finished, Job, Outputs, SweepJob, Warn};
pub use crate::output::PendingFile;
pub use crate::settings::{ModelText, Spelling};
use crate::{Error, FigureChoices, Reading, Report, Result, Settings, Table};

expose! {
    ErrorInternals for Error {
        fn input(place: impl Display, problem: impl Display) -> Self;
        fn named_by(self: Self, namer: impl Display) -> Self;
    }
    ReportInternals for Report {
        fn from_parts(json: String, rows: Option<Table>) -> Self;
        fn rows(self: &Self) -> Option<&Table>;
        fn json_without_matrices(self: &Self) -> Option<String>;
        fn matrix(self: &Self, key: &str) -> Option<Vec<f64>>;
        fn figure_in(self: &Self, spelling: Spelling, choices: &FigureChoices) -> Result<Figure>;
        fn file_content(self: &Self, name: &Path) -> Result<Vec<u8>>;
    }
    SettingsInternals for Settings {
        fn model_keys() -> [Vec<Setting>; 2];
        fn network_keys() -> Vec<Setting>;
        fn spelled(self: Self, spelling: Spelling) -> Self;
        fn saved_by(self: Self, version: &str) -> Self;
        fn from_document(name: &str, document: &Json) -> Result<Self>;
        fn set_arguments(self: &mut Self, arguments: &Map<String, Json>) -> Result<()>;
        fn arguments(self: &Self) -> Map<String, Json>;
        fn settle(self: &mut Self) -> Result<(Model, Reading)>;
        fn parameter_values(self: &Self) -> Result<Vec<(u64, BTreeMap<String, f64>)>>;
        fn given_spec(self: &Self) -> &ModelSpec;
        fn has_network(self: &Self) -> bool;
        fn varied(self: &Self) -> Vec<&Axis>;
        fn announce(self: &Self, choice: &ProcessChoice) -> String;
        fn unused_by(self: &Self, task: Task) -> Vec<String>;
        fn explain(self: &Self, invalid: &Invalid) -> Error;
        fn explain_error(self: &Self, error: koinon::Error) -> Error;
    }
}
