//! A whole result in memory, in the form in which it is saved.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use koinon::internal::{TableKind, TaskInternals};
use koinon::{Control, Invalid, Model, Outcome, Point, Row, RunResult, Sweep, Task};
use koinon_plot::Figure;
use serde::Serialize;
use serde_json::Value as Json;
use serde_json::value::RawValue;

use crate::output::sweep::SweepTable;
use crate::output::{TableWriter, has_extension, sweep, table_bytes, trajectory};
use crate::pairwise::PairwiseResult;
use crate::saved::{
    MEANS_ALONE, Saved, SavedNodes, TableSource, how_to_restore_json, model_of, table_at,
    table_kind,
};
use crate::text::{parse_json, read_json};
use crate::{
    Document, Ending, Error, FigureChoices, FigureFile, Job, Outputs, PendingFile, Result,
    Settings, Spelling, Table,
};

/// Stands for a report in errors.
const NAME: &str = "the result";

/// The result of any study, with its model.
#[derive(Clone, Debug)]
pub struct Report {
    /// Made when it is first needed, if there is a `pairwise` result.
    json: OnceLock<String>,
    pairwise: Option<Arc<PairwiseResult>>,
    /// A trajectory or a stationary distribution. Every other table follows from the JSON.
    rows: Option<Arc<Table>>,
}

impl Report {
    /// Makes the study `task` of the model in `settings`, with their options.
    pub fn make(task: Task, settings: &Settings, control: &Control) -> Result<Self> {
        let outputs = Outputs { in_memory: true, ..Outputs::default() };
        let job = Job::new(task, settings.clone(), outputs, &mut |_| {})?;
        match job.execute(control, &mut |_| {})?.into_report()? {
            (_, Ending::Failed(error)) => Err(error),
            (report, _) => Ok(report),
        }
    }

    /// Of a result that the engine gave for `model`. A run's has its means alone.
    pub fn of_outcome(model: &Model, outcome: &Outcome) -> Result<Self> {
        let task = outcome.task();
        let has_rows = task.declaration().table == TableKind::Supplementary;
        let rows = has_rows.then(|| Table::of_outcome(model, outcome));
        Self::new(&Document::of_outcome(model, outcome), rows)
    }

    /// Of a run of `model`, with the `rows` that it handed over.
    pub fn of_run<'a>(
        model: &Model,
        result: &RunResult,
        rows: impl IntoIterator<Item = Row<'a>>,
    ) -> Result<Self> {
        let clock = result.settings.clock;
        let mut table = Table::new(trajectory::columns(model, clock));
        rows.into_iter().for_each(|row| table.push_row(trajectory::cells(clock, row)));
        Self::new(&Document::of_outcome(model, &Outcome::Run(result.clone())), Some(table))
    }

    /// Of all `points` of a sweep. It keeps their table, and not each one's result.
    pub fn of_sweep(sweep: &Sweep, points: &[Point]) -> Result<Self> {
        let mut layout = SweepTable::new(sweep);
        points.iter().for_each(|point| layout.add_positions(point.summary.keys()));
        let mut table = Table::new(layout.columns());
        for (index, Point { summary, error, .. }) in points.iter().enumerate() {
            table.push_row(layout.cells(
                &sweep::values_at(sweep, index),
                summary,
                error.as_deref(),
            ));
        }
        Self::new(&sweep::document(sweep, None, false), Some(table))
    }

    pub(crate) fn new(document: &impl Serialize, rows: Option<Table>) -> Result<Self> {
        let json = serde_json::to_string(document).map_err(|error| Error::input(NAME, error))?;
        Ok(Self::from_parts(json, rows))
    }

    pub(crate) fn of_pairwise(result: PairwiseResult) -> Self {
        Self { json: OnceLock::new(), pairwise: Some(result.into()), rows: None }
    }

    /// Opens a CSV, Parquet or JSON file that koinon saved.
    pub fn open(path: &Path) -> Result<Self> {
        let Some(source) = table_at(path, &[])? else {
            let document = read_json(path)?;
            match table_kind(&document) {
                Some(TableKind::Trajectory) => model_of(path, &document).map(drop)?,
                _ => Saved::from_json(path, &document).map(drop)?,
            }
            return Ok(Self::from_document(document, None));
        };
        let mut document = source.document.clone().ok_or_else(|| {
            let problem = "lacks the JSON that koinon saves with a table, so its model is unknown";
            Error::in_file(path, format!("{problem}. {}", how_to_restore_json(&source.path)))
        })?;
        let saved = Saved::from_table(path, source)?;
        if let (Saved::Sweep(saved), None) = (&saved, document.get("points")) {
            document["points"] = saved.points_as_json()?.into();
        }
        let has_rows =
            matches!(table_kind(&document), Some(TableKind::Trajectory | TableKind::Supplementary));
        let rows = if has_rows { saved.table()? } else { None };
        Ok(Self::from_document(document, rows))
    }

    /// A sweep's points come last, so that a reader can stop before them. Another program may have
    /// sorted the keys.
    fn from_document(mut document: Json, rows: Option<Table>) -> Self {
        if document["command"] == "sweep"
            && let Some(points) =
                document.as_object_mut().and_then(|keys| keys.shift_remove("points"))
        {
            document["points"] = points;
        }
        Self::from_parts(document.to_string(), rows)
    }

    /// The JSON object that its command prints.
    pub fn json(&self) -> &str {
        self.json.get_or_init(|| self.pairwise.iter().map(|result| result.json()).collect())
    }

    /// The same with each [matrix](Self::matrix) empty, if it has them apart from its JSON.
    pub(crate) fn json_without_matrices(&self) -> Option<String> {
        self.pairwise.as_ref()?.json_without_matrices()
    }

    /// Its numbers for each pair of strategies under a `key`, row by row, with NaN for null. Only a
    /// result that a job has just made gives them so.
    pub(crate) fn matrix(&self, key: &str) -> Option<Vec<f64>> {
        self.pairwise.as_ref()?.matrix(key)
    }

    /// Saves it as `.csv`, `.parquet` or `.json`. The last has no room for a trajectory or a
    /// stationary distribution.
    pub fn save(&self, path: &Path) -> Result<()> {
        self.save_unless_cancelled(path, &Control::default())
    }

    /// The same, but if `control` is cancelled, any earlier file stays as it was.
    pub fn save_unless_cancelled(&self, path: &Path, control: &Control) -> Result<()> {
        Self::check_path(path, &[])?;
        if let Some(result) = &self.pairwise {
            return result.save(path, control);
        }
        if has_extension(path, "json") {
            return PendingFile::create(path, &[])?.save(format!("{}\n", self.json()).as_bytes());
        }
        let table = self.table()?;
        let mut file = TableWriter::create(path, &table.schema(), &[])?;
        for row in 0..table.row_count() {
            if control.is_cancelled() {
                return Err(Error::Engine(koinon::Error::Cancelled));
            }
            file.write_row(table.row(row))?;
        }
        file.finish(self.document()?)
    }

    /// What it would save under that `name`, without the JSON that stands beside a CSV file.
    pub(crate) fn file_content(&self, name: &Path) -> Result<Vec<u8>> {
        match has_extension(name, "json") {
            true => Ok(format!("{}\n", self.json()).into()),
            false => table_bytes(name, &*self.table()?, self.document()?),
        }
    }

    fn document(&self) -> Result<&RawValue> {
        serde_json::from_str(self.json()).map_err(|error| Error::input(NAME, error))
    }

    /// Its figure.
    pub fn figure(&self, choices: &FigureChoices) -> Result<Figure> {
        self.explained_figure(choices, |invalid| Error::input(invalid.key, invalid.problem))
    }

    /// Saves its figure as `.svg`, `.png` or `.pdf`, or the snapshots of a run as a `.gif`.
    pub fn draw(&self, path: &Path, choices: &FigureChoices) -> Result<()> {
        FigureFile::new(path, &[])?.save(&self.figure(&choices.for_file(path))?)
    }

    fn saved(&self) -> Result<Saved> {
        let path = Path::new(NAME);
        let document = parse_json(path, self.json())?;
        if let Some(rows) = self.rows.clone() {
            return Saved::from_table(path, TableSource::in_memory(path, document, rows));
        }
        match table_kind(&document) {
            Some(TableKind::Trajectory) => Err(without_rows()),
            _ => Saved::from_json(path, &document),
        }
    }

    /// From what [`Report::json`] and [`Report::rows`] gave.
    pub(crate) fn from_parts(json: String, rows: Option<Table>) -> Self {
        Self { json: json.into(), pairwise: None, rows: rows.map(Arc::new) }
    }

    /// Its table, unless that follows from its JSON.
    pub(crate) fn rows(&self) -> Option<&Table> {
        self.rows.as_deref()
    }

    /// Checks that a report can be saved there, and that it is none of the `inputs`.
    pub(crate) fn check_path(path: &Path, inputs: &[&Path]) -> Result<()> {
        if !["csv", "parquet", "json"].iter().any(|extension| has_extension(path, extension)) {
            return Err(Error::in_file(path, "must end in .csv, .parquet or .json"));
        }
        PendingFile::create(path, inputs).map(drop)
    }

    /// The table that its command writes.
    pub fn table(&self) -> Result<Arc<Table>> {
        if let Some(rows) = &self.rows {
            return Ok(rows.clone());
        }
        if let Some(result) = &self.pairwise {
            return Ok(result.table().into());
        }
        let saved = self.saved()?;
        if let Saved::Outcome(saved) = &saved
            && saved.outcome.task().declaration().table == TableKind::Supplementary
        {
            return Err(without_rows());
        }
        saved.table()?.map(Arc::new).ok_or_else(without_rows)
    }

    /// [`Report::figure`], with errors in a `spelling`.
    pub(crate) fn figure_in(&self, spelling: Spelling, choices: &FigureChoices) -> Result<Figure> {
        self.explained_figure(choices, |invalid| spelling.explain(&invalid))
    }

    fn explained_figure(
        &self,
        choices: &FigureChoices,
        explain: impl Fn(Invalid) -> Error,
    ) -> Result<Figure> {
        let path = Path::new(NAME);
        match &self.pairwise {
            _ if choices.nodes => SavedNodes::new(path, &parse_json(path, self.json())?)?
                .figure(choices)
                .map_err(explain),
            Some(result) => result.figure(choices).map_err(explain),
            None => self.saved()?.figure(choices, explain),
        }
    }
}

fn without_rows() -> Error {
    Error::input(NAME, MEANS_ALONE)
}
