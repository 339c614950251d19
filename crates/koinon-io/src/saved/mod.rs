//! Opens a saved result again.

mod nodes;
mod outcome;
mod parquet;
mod source;
mod state;
mod sweep;
mod trajectory;

use std::path::Path;

use koinon::internal::{TableKind, TaskInternals};
use koinon::{Model, Task};
pub(crate) use nodes::SavedNodes;
use outcome::SavedOutcome;
use serde_json::Value as Json;
pub(crate) use source::TableSource;
use state::SavedState;
use sweep::SavedSweep;
use trajectory::SavedTrajectory;

use crate::output::{self, Table};
use crate::text::read_json;
use crate::{Error, Result, Settings};

/// Why a result lacks its table or its figure.
pub(crate) const MEANS_ALONE: &str = "has means alone, as it is from JSON or from a sweep. The same \
                                      study of its model, with the same options, gives the rest";

/// What an earlier command saved.
#[derive(Debug)]
pub(crate) enum Saved {
    /// The table of a run.
    Trajectory(Box<SavedTrajectory>),
    /// The table or the JSON of one state with its payoffs.
    State(Box<SavedState>),
    /// The table or the JSON of a sweep.
    Sweep(Box<SavedSweep>),
    /// The table or the JSON of any other study.
    Outcome(Box<SavedOutcome>),
}

/// What to do about a table that was parted from its document.
pub(crate) fn how_to_restore_json(table: &Path) -> String {
    let name = output::sidecar_of(table);
    format!("Put the JSON of the original beside it, as {}", name.display())
}

/// The table that `path` stands for, unless it is JSON alone. Its document lacks `skipped_keys`.
pub(crate) fn table_at(path: &Path, skipped_keys: &[&str]) -> Result<Option<TableSource>> {
    let is_json = output::has_extension(path, "json");
    let table = if is_json { &path.with_extension("") } else { path };
    let has_table = !is_json || (table.extension().is_some() && table.is_file());
    has_table.then(|| TableSource::open(table, skipped_keys)).transpose()
}

impl Saved {
    /// Opens a CSV, Parquet or JSON file. The JSON file beside a CSV file stands for that table.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        // The means of millions of replicates would take gigabytes, and no figure has them.
        match table_at(path, &["replicates"])? {
            Some(source) => Self::from_table(path, source),
            None => Self::from_json(path, &read_json(path)?),
        }
    }

    /// The table that its command writes, in memory. A run's needs its model.
    pub(crate) fn table(&self) -> Result<Option<Table>> {
        match self {
            Self::Trajectory(saved) => saved.model.as_ref().map(|own| saved.table(own)).transpose(),
            Self::State(saved) => Ok(Some(saved.table())),
            Self::Sweep(saved) => saved.table().map(Some),
            Self::Outcome(saved) => Ok(Some(Table::of_outcome(&saved.model, &saved.outcome))),
        }
    }

    pub(crate) fn from_table(path: &Path, source: TableSource) -> Result<Self> {
        let document = source.document.as_ref();
        if document.is_some_and(|document| document["command"] == "sweep") {
            return SavedSweep::from_table(source).map(|saved| Self::Sweep(saved.into()));
        }
        if let Some(mut saved) = SavedOutcome::new(path, document.unwrap_or_default())? {
            saved.read_rows(&source)?;
            return Ok(Self::Outcome(saved.into()));
        }
        if source.find_column("node").and(source.find_column("strategy")).is_some() {
            return Err(Error::in_file(
                path,
                "holds a network's nodes, so its figure needs the choice nodes, or a .gif",
            ));
        }
        if let Some(what) = guess_contents(&source) {
            let remedy = how_to_restore_json(&source.path);
            let problem =
                format!("looks like {what}, but lacks the JSON that was saved with it. {remedy}");
            return Err(Error::in_file(path, problem));
        }
        let model = document.map(|document| model_of(path, document)).transpose()?;
        if source.find_column("generation").or(source.find_column("time")).is_some() {
            return SavedTrajectory::new(source, model).map(|saved| Self::Trajectory(saved.into()));
        }
        SavedState::from_table(path, source, model).map(|saved| Self::State(saved.into()))
    }

    pub(crate) fn from_json(path: &Path, document: &Json) -> Result<Self> {
        if document["command"] == "sweep" {
            return SavedSweep::from_json(path, document).map(|saved| Self::Sweep(saved.into()));
        }
        if let Some(saved) = SavedOutcome::new(path, document)? {
            return Ok(Self::Outcome(saved.into()));
        }
        if table_kind(document) == Some(TableKind::Trajectory) {
            let command = format!("koinon run {} --plot FILE", path.display());
            let remedy = format!("Draw a table saved with --out, or try: {command}");
            let problem = format!("holds a run's means but no trajectory. {remedy}");
            return Err(Error::in_file(path, problem));
        }
        SavedState::from_json(path, document).map(|saved| Self::State(saved.into()))
    }
}

/// The study that a document is of, unless it is a sweep's or no result.
fn task_of(document: &Json) -> Option<Task> {
    Task::ALL.iter().copied().find(|task| document["command"] == task.name())
}

pub(crate) fn table_kind(document: &Json) -> Option<TableKind> {
    task_of(document).map(|task| task.declaration().table)
}

/// The columns that identify the tables that need their JSON, with what each table holds.
fn identifying_columns() -> impl Iterator<Item = (&'static str, &'static str)> {
    let of_studies = Task::ALL.iter().filter_map(|task| task.declaration().identifying_column);
    [("error", "a sweep")].into_iter().chain(of_studies)
}

fn guess_contents(source: &TableSource) -> Option<String> {
    let (column, _) = identifying_columns().find(|own| source.find_column(own.0).is_some())?;
    let mut contents =
        Vec::from_iter(identifying_columns().filter(|own| own.0 == column).map(|own| own.1));
    contents.dedup();
    Some(contents.join(" or "))
}

pub(crate) fn model_of(path: &Path, document: &Json) -> Result<Model> {
    Settings::from_json(path, document)?.model()
}
