//! A result: its JSON, its table and its figure.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use koinon::internal::Setting;
use koinon::{Column, Control};
use koinon_io::internal::{Ending, FigureFile, Finished, ReportInternals, Spelling};
use koinon_io::{Error, FigureChoices, Table, Values};
use koinon_view::{Figure, Format, choice_settings, set_choice};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use serde::Serialize;
use serde_json::Value as Json;

use crate::doubles::Doubles;
use crate::errors::{explain, json_error};
use crate::{background, doubles};

/// A name, `count`, `number` or `text`, and the cells: the bytes of doubles, or a list of texts.
type PyColumn<'py> = (String, String, Bound<'py, PyAny>);

#[pyclass(frozen, module = "koinon._native")]
pub struct Report {
    report: Arc<koinon_io::Report>,
    /// Of the job that has just made it.
    #[pyo3(get)]
    warnings: Vec<String>,
}

impl From<koinon_io::Report> for Report {
    fn from(report: koinon_io::Report) -> Self {
        Self { report: report.into(), warnings: Vec::new() }
    }
}

/// From a JSON object, whose kinds of values Python has checked.
pub fn parse_choices(json: &str) -> Result<FigureChoices, Error> {
    let given: Json = serde_json::from_str(json).map_err(json_error)?;
    let mut choices = FigureChoices::default();
    choices.title = given["title"].as_str().map(String::from);
    let names = |key| given[key].as_array().into_iter().flatten().filter_map(Json::as_str);
    // A name in a list may have a comma.
    [choices.show, choices.phase_plane] =
        ["show", "phase_plane"].map(|key| names(key).map(String::from).collect());
    for Setting { key, .. } in choice_settings() {
        let text = given[key].as_str().or((given[key] == true).then_some("true"));
        text.map(|text| set_choice(&mut choices, key, text)).transpose().map_err(explain)?;
    }
    Ok(choices)
}

fn columns_to_python<'py>(py: Python<'py>, table: &Table) -> PyResult<Vec<PyColumn<'py>>> {
    let to_bytes = |numbers: &[f64]| doubles::to_python(py, numbers).map(Bound::into_any);
    let column = |(column, values): &(Column, Values)| {
        let (kind, cells) = match (column, values) {
            (_, Values::Text(texts)) => ("text", texts.into_bound_py_any(py)?),
            (Column::Count(_), Values::Numbers(counts)) => ("count", to_bytes(counts)?),
            (_, Values::Numbers(numbers)) => ("number", to_bytes(numbers)?),
        };
        Ok((column.name().into(), kind.into(), cells))
    };
    table.columns.iter().map(column).collect()
}

/// One write at a time, so that an interrupted one can never land on top of a later one.
fn write_exclusively(
    py: Python,
    write: impl FnOnce(&Control) -> Result<(), Error> + Send + 'static,
) -> PyResult<()> {
    static WRITE_LOCK: Mutex<()> = Mutex::new(());
    background::run_cancellable(py, None, |control| {
        let _guard = WRITE_LOCK.lock();
        if control.is_cancelled() { Ok(()) } else { write(control) }
    })
}

impl Report {
    /// With any error that cut the job short.
    pub fn from_job(mut job: Finished<impl Serialize>) -> Result<(Self, Option<Error>), Error> {
        let warnings = std::mem::take(&mut job.warnings);
        let (report, ending) = job.into_report()?;
        let error = if let Ending::Failed(error) = ending { Some(error) } else { None };
        Ok((Self { report: report.into(), warnings }, error))
    }

    fn with_figure<T: Send + 'static>(
        &self,
        py: Python,
        choices: String,
        then: impl FnOnce(Figure) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let report = self.report.clone();
        background::run(py, move || {
            then(report.figure_in(Spelling::Python, &parse_choices(&choices)?)?)
        })
    }
}

#[pymethods]
impl Report {
    /// From what `json` and `rows` gave.
    #[new]
    fn new(json: String, rows: Option<Vec<(String, String, PyBackedBytes)>>) -> Self {
        let column = |(name, kind, cells): (String, String, PyBackedBytes)| {
            let column = if kind == "count" { Column::Count } else { Column::Number };
            (column(name), Values::Numbers(doubles::from_python(&cells)))
        };
        let rows = rows.map(|columns| Table { columns: columns.into_iter().map(column).collect() });
        koinon_io::Report::from_parts(json, rows).into()
    }

    #[staticmethod]
    fn open(py: Python, path: PathBuf) -> PyResult<Self> {
        background::run(py, move || koinon_io::Report::open(&path).map(Self::from))
    }

    fn json(&self, py: Python) -> &str {
        py.detach(|| self.report.json())
    }

    fn json_without_matrices(&self) -> Option<String> {
        self.report.json_without_matrices()
    }

    fn matrix(&self, py: Python, key: &str) -> Option<Doubles> {
        py.detach(|| self.report.matrix(key)).map(Doubles::from)
    }

    /// The table, if it does not follow from the JSON.
    fn rows<'py>(&self, py: Python<'py>) -> PyResult<Option<Vec<PyColumn<'py>>>> {
        self.report.rows().map(|rows| columns_to_python(py, rows)).transpose()
    }

    fn table<'py>(&self, py: Python<'py>) -> PyResult<Vec<PyColumn<'py>>> {
        let report = self.report.clone();
        columns_to_python(py, &*background::run(py, move || report.table())?)
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        let report = self.report.clone();
        write_exclusively(py, move |control| report.save_unless_cancelled(&path, control))
    }

    fn draw(&self, py: Python, path: PathBuf, choices: String) -> PyResult<()> {
        let (report, file) = (self.report.clone(), path.clone());
        let figure = background::run(py, move || {
            report.figure_in(Spelling::Python, &parse_choices(&choices)?.for_file(&file))
        })?;
        write_exclusively(py, move |_| FigureFile::new(&path, &[])?.save(&figure))
    }

    fn svg(&self, py: Python, choices: String) -> PyResult<Vec<u8>> {
        self.with_figure(py, choices, |figure| Ok(figure.render(Format::Svg)?))
    }

    fn scene(&self, py: Python, choices: String) -> PyResult<String> {
        self.with_figure(py, choices, |figure| {
            serde_json::to_string(figure.scene()).map_err(json_error)
        })
    }
}
