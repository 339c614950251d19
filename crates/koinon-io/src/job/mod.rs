//! The one path from settings to a result, which every front end takes.

mod attempt;
mod study;
mod sweep;

use std::path::PathBuf;
use std::sync::Arc;

use koinon::{Column, Invalid, Model, Outcome, RunSettings};
use koinon_view::{Figure, check_choices, choices_made};
use serde::Serialize;
pub use study::Job;
pub use sweep::SweepJob;

use crate::output::{TableWriter, nodes};
use crate::pairwise::PairwiseResult;
use crate::{Error, FigureChoices, FigureFile, Reading, Report, Result, Settings, Spelling, Table};

/// Takes a warning that should not wait for the result.
pub type Warn<'a> = &'a mut dyn FnMut(&str);

/// What is wanted of a job.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outputs {
    /// The file for its table, which users know as `out`.
    pub table: Option<PathBuf>,
    /// The file for its figure, which users know as `plot`.
    pub figure: Option<PathBuf>,
    /// The file for the snapshots of a run on a network, which users know as `out_nodes`.
    pub nodes: Option<PathBuf>,
    /// For the figure.
    pub choices: FigureChoices,
    /// Whether to give a summary for a person.
    pub summary: bool,
    /// Whether all is kept for a [`Report`]. The files are then only checked, for it to save later.
    pub in_memory: bool,
    /// Whether the job draws its figure and hands it over, without a file.
    pub keeps_figure: bool,
}

impl Outputs {
    /// Refuses choices for a figure that is not drawn, which would be passed over in silence.
    pub fn check_choices(&self, spelling: Spelling) -> Result<()> {
        let title = self.choices.title.as_ref().map(|_| "title");
        let key = title
            .or(choices_made(&self.choices).next())
            .filter(|_| self.figure.is_none() && !self.keeps_figure);
        let problem = format!("shapes a figure, so it needs {}", spelling.setting("plot", "FILE"));
        key.map_or(Ok(()), |key| Err(spelling.explain(&Invalid::new(key, problem))))
    }

    /// With the choices that the name of its figure implies.
    fn completed(mut self) -> Self {
        self.choices =
            self.figure.iter().fold(self.choices, |choices, path| choices.for_file(path));
        self
    }

    /// Checks the files that are written only after the work. Gives the figure's, if the job draws.
    fn check(&self, settings: &Settings, offered: &[&str]) -> Result<Option<FigureFile>> {
        let (spelling, inputs) = (settings.spelling(), settings.inputs());
        self.check_choices(spelling)?;
        check_choices(&self.choices, offered).map_err(|invalid| spelling.explain(&invalid))?;
        if let (Some(path), true) = (&self.table, self.in_memory) {
            Report::check_path(path, &inputs).map_err(named_by(settings, "out"))?;
        }
        let figure = self.figure.as_ref().map(|path| FigureFile::new(path, &inputs));
        let figure = figure.transpose().map_err(named_by(settings, "plot"))?;

        Ok(figure.filter(|_| !self.in_memory))
    }

    fn nodes_writer(&self, settings: &Settings) -> Result<Option<TableWriter>> {
        let Some(path) = &self.nodes else { return Ok(None) };
        let writer = match self.table.as_ref() == Some(path) {
            true => Err(Error::in_file(path, "is also the file for the trajectory")),
            false => TableWriter::create(path, &nodes::columns(), &settings.inputs()),
        };
        writer.map(Some).map_err(named_by(settings, "out_nodes"))
    }

    fn table_writer(&self, settings: &Settings, columns: &[Column]) -> Result<Option<TableWriter>> {
        let path = self.table.as_ref().filter(|_| !self.in_memory);
        let writer = path.map(|path| TableWriter::create(path, columns, &settings.inputs()));
        writer.transpose().map_err(named_by(settings, "out"))
    }
}

/// What a job gave. Its files have been written.
#[non_exhaustive]
pub struct Finished<D> {
    /// Serialises as the JSON that its command prints.
    pub document: D,
    /// Empty unless it was asked for.
    pub summary: String,
    /// Those that were not given before it began.
    pub warnings: Vec<String>,
    /// Of its files. Each is tried, so that one failure does not cost a long study the others.
    pub failures: Vec<Error>,
    /// Whether it did all that was asked.
    pub ending: Ending,
    /// If it was to be kept.
    pub figure: Option<Result<Figure>>,
    /// Of a single study.
    pub outcome: Option<Arc<Outcome>>,
    rows: Option<Table>,
    pairwise: Option<PairwiseResult>,
}

/// How a job that has a result ended.
#[derive(Debug)]
#[non_exhaustive]
pub enum Ending {
    /// It did all that was asked.
    Complete,
    /// It was cancelled, and its result is partial.
    Interrupted,
    /// It could not go on, and its result is partial.
    Failed(Error),
    /// Every point of a sweep failed.
    NoPointSucceeded,
}

impl<D: Serialize> Finished<D> {
    /// For a job that was kept [in memory](Outputs::in_memory).
    pub fn into_report(self) -> Result<(Report, Ending)> {
        let report = match self.pairwise {
            Some(result) => Report::of_pairwise(result),
            None => Report::new(&self.document, self.rows)?,
        };
        Ok((report, self.ending))
    }
}

/// Says which argument named the file that an error is about.
fn named_by(settings: &Settings, key: &str) -> impl Fn(Error) -> Error {
    move |error| error.named_by(settings.spelling().key(key))
}

/// A `summary`, under the description of any table of payoffs or network.
fn with_reading(reading: &Reading, summary: String) -> String {
    reading
        .description()
        .into_iter()
        .fold(summary, |summary, table| format!("{table}\n\n{summary}"))
}

/// A warning for replicates that would waste a long run.
fn replicates_warning(model: &Model, run: &RunSettings, spelling: Spelling) -> Option<String> {
    let (initial, process) = (spelling.setting("initial", "random"), spelling.key("process"));
    (run.replicate_count > 1 && !model.is_random())
        .then(|| format!("the replicates are all alike; try {initial} or a stochastic {process}"))
}
