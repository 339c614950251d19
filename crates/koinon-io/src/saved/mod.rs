//! Opens a saved result again.

mod outcome;
mod parquet;
mod source;
mod sweep;
mod trajectory;

use std::path::{Path, PathBuf};

use koinon::Model;
pub use outcome::SavedOutcome;
use serde_json::Value as Json;
pub(crate) use source::Source;
pub use sweep::SavedSweep;
pub use trajectory::SavedTrajectory;

use crate::output::{self, Table};
use crate::text::read_json;
use crate::{Error, Settings};

/// What an earlier command saved.
#[derive(Debug)]
pub enum Saved {
    /// The table of a run.
    Trajectory(Box<SavedTrajectory>),
    /// The table or the JSON of `fitness` or `ess`.
    Payoffs(Box<SavedPayoffs>),
    /// The table or the JSON of a sweep.
    Sweep(Box<SavedSweep>),
    /// The table or the JSON of any other study.
    Outcome(Box<SavedOutcome>),
}

/// Each strategy's share and payoff in one state.
#[derive(Debug)]
#[non_exhaustive]
pub struct SavedPayoffs {
    /// The model, unless the table was parted from its document.
    pub model: Option<Model>,
    /// The strategies' names.
    pub strategies: Vec<String>,
    /// Their shares.
    pub state: Vec<f64>,
    /// Their payoffs; NaN for one that has none.
    pub payoffs: Vec<f64>,
}

/// What to do about a table that was parted from its document.
pub(crate) fn how_to_restore_json(table: &Path) -> String {
    let name = output::companion_of(table);
    format!("Put the JSON of the original beside it, as {}", name.display())
}

/// The table that `path` stands for, unless it is JSON alone.
pub(crate) fn table_at(path: &Path) -> Result<Option<Source>, Error> {
    table_path(path).map(|table| Source::open(&table, &[])).transpose()
}

fn table_path(path: &Path) -> Option<PathBuf> {
    if !output::has_extension(path, "json") {
        return Some(path.into());
    }
    Some(path.with_extension("")).filter(|table| table.extension().is_some() && table.is_file())
}

impl Saved {
    /// Opens a CSV, Parquet or JSON file. The JSON file beside a CSV file stands for that table.
    pub fn open(path: &Path) -> Result<Self, Error> {
        match table_path(path) {
            // The means of millions of replicates would take gigabytes, and no figure has them.
            Some(table) => Self::from_table(path, Source::open(&table, &["replicates"])?),
            None => Self::from_json(path, &read_json(path)?),
        }
    }

    /// The table that its command writes, in memory. A run's needs its model.
    pub(crate) fn table(&self) -> Result<Option<Table>, Error> {
        let mut table;
        match self {
            Self::Trajectory(saved) => {
                return saved.model.as_ref().map(|model| saved.table(model)).transpose();
            }
            Self::Payoffs(saved) => {
                table = Table::new(output::state::columns());
                output::state::write(
                    &mut table,
                    &saved.strategies,
                    [&saved.state, &saved.payoffs],
                )?;
            }
            Self::Outcome(saved) => {
                table = Table::new(output::outcome::columns(saved.outcome.task(), &saved.model));
                output::outcome::write(&mut table, &saved.model, &saved.outcome)?;
            }
            Self::Sweep(saved) => {
                table = Table::new(output::sweep::columns(&saved.sweep));
                let (quantities, mut written) = (saved.sweep.quantities(), Ok(()));
                saved.each_point(&mut |at, summary, error| {
                    let (sweep, at) = ((&saved.sweep, &quantities[..]), at.iter().copied());
                    if written.is_ok() {
                        written = output::sweep::write(&mut table, sweep, at, (summary, error));
                    }
                })?;
                written?;
            }
        }
        Ok(Some(table))
    }

    pub(crate) fn from_table(path: &Path, mut source: Source) -> Result<Self, Error> {
        if source.document.as_ref().is_some_and(|document| document["command"] == "sweep") {
            return SavedSweep::from_table(source).map(|saved| Self::Sweep(saved.into()));
        }
        if let Some(mut saved) =
            SavedOutcome::new(path, source.document.as_ref().unwrap_or_default())?
        {
            saved.complete(&source)?;
            return Ok(Self::Outcome(saved.into()));
        }
        let marks = [
            ("error", "a sweep"),
            ("stability", "fixed points"),
            ("description", "attractors or regimes"),
            ("probability", "fixation or a stationary distribution"),
        ];
        if let Some((_, what)) = marks.iter().find(|(column, _)| source.position(column).is_some())
        {
            let remedy = how_to_restore_json(&source.path);
            let problem =
                format!("looks like {what}, but lacks the JSON that was saved with it. {remedy}");
            return Err(Error::in_file(path, problem));
        }
        let model =
            source.document.as_ref().map(|document| model_of(path, document)).transpose()?;
        if source.position("generation").or(source.position("time")).is_some() {
            return SavedTrajectory::new(source, model).map(|saved| Self::Trajectory(saved.into()));
        }
        let [Some(strategy), Some(share), Some(payoff)] =
            ["strategy", "share", "payoff"].map(|name| source.position(name))
        else {
            let needed =
                "the column generation of a run, nor strategy, share and payoff of fitness";
            return Err(Error::in_file(
                path,
                format!("is no saved result: it has neither {needed}"),
            ));
        };
        let mut saved = SavedPayoffs { model, strategies: vec![], state: vec![], payoffs: vec![] };
        // Without replacement, an absent strategy has no payoff.
        source.has_gaps = true;
        source.each_row(Some(strategy), &[share, payoff], &mut |name, values| {
            if values[0].is_nan() || (values[1].is_nan() && values[0] > 0.0) {
                return Err("needs a share, and a payoff unless the share is 0".into());
            }
            saved.strategies.push(name.into());
            saved.state.push(values[0]);
            saved.payoffs.push(values[1]);
            Ok(())
        })?;
        if saved.strategies.is_empty() {
            return Err(Error::in_file(path, "has no rows"));
        }
        Ok(Self::Payoffs(saved.into()))
    }

    pub(crate) fn from_json(path: &Path, document: &Json) -> Result<Self, Error> {
        if document["command"] == "sweep" {
            return SavedSweep::from_json(path, document).map(|saved| Self::Sweep(saved.into()));
        }
        if let Some(saved) = SavedOutcome::new(path, document)? {
            return Ok(Self::Outcome(saved.into()));
        }
        if document["command"] == "run" {
            let remedy = format!(
                "Draw a table saved with --out, or try: koinon run {} --plot FILE",
                path.display()
            );
            return Err(Error::in_file(
                path,
                format!("holds a run's means but no trajectory. {remedy}"),
            ));
        }
        let no_result = || Error::in_file(path, "is no saved result of koinon");
        let model = model_of(path, document.get("model").map(|_| document).ok_or_else(no_result)?)?;
        let strategies = model.strategies().to_vec();
        let [state, payoffs] = ["state", "payoffs"].map(|key| {
            let list = serde_json::from_value::<Vec<Option<f64>>>(document[key].clone()).ok();
            let list =
                list.map(|list| Vec::from_iter(list.into_iter().map(|x| x.unwrap_or(f64::NAN))));
            list.filter(|list| list.len() == strategies.len()).ok_or_else(no_result)
        });
        Ok(Self::Payoffs(Box::new(SavedPayoffs {
            model: Some(model),
            strategies,
            state: state?,
            payoffs: payoffs?,
        })))
    }
}

pub(crate) fn model_of(path: &Path, document: &Json) -> Result<Model, Error> {
    Settings::from_json(path, document)?.model()
}
