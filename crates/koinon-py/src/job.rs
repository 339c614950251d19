//! One study, from its checks to its report.

use std::path::PathBuf;
use std::sync::Arc;

use koinon_io::Error;
use koinon_io::internal::{ErrorInternals, Spelling};
use pyo3::prelude::*;

use crate::background::{self, Progress};
use crate::errors::to_exception;
use crate::model::Model;
use crate::report::{Report, parse_choices};

/// The files and the figure that a call asks for.
#[pyclass(frozen, module = "koinon._native")]
pub struct Outputs(pub koinon_io::internal::Outputs);

#[pymethods]
impl Outputs {
    #[new]
    fn new(out: Option<PathBuf>, plot: Option<PathBuf>, figure: &str) -> PyResult<Self> {
        let mut outputs = koinon_io::internal::Outputs::default();
        (outputs.table, outputs.figure, outputs.in_memory) = (out, plot, true);
        outputs.choices = parse_choices(figure).map_err(to_exception)?;
        outputs.check_choices(Spelling::Python).map(|()| Self(outputs)).map_err(to_exception)
    }
}

#[pyclass(frozen, module = "koinon._native")]
pub struct Job {
    job: Arc<koinon_io::internal::Job>,
    /// Of the tables that were read for this call.
    #[pyo3(get)]
    warnings: Vec<String>,
}

#[pymethods]
impl Job {
    #[new]
    fn new(
        py: Python,
        model: &Model,
        task: &str,
        arguments: String,
        outputs: &Outputs,
    ) -> PyResult<Self> {
        let task = task.parse().map_err(|why| to_exception(Error::input("task", why)))?;
        let outputs = outputs.0.clone();
        model.with_settings(py, arguments, move |settings| {
            let mut warnings = Vec::new();
            let warn = &mut |text: &str| warnings.push(text.into());
            let job = koinon_io::internal::Job::new(task, settings, outputs, warn)?;
            Ok(Self { job: job.into(), warnings })
        })
    }

    /// An exception carries any partial result as `_partial`.
    fn execute(&self, py: Python, progress: Progress) -> PyResult<Report> {
        let job = self.job.clone();
        let work = move |control: &_| Report::from_job(job.execute(control, &mut |_| {})?);
        let (exception, partial) = match background::run_keeping_partial(py, progress, work) {
            Ok((report, None)) => return Ok(report),
            Ok((partial, Some(error))) => (to_exception(error), partial),
            Err((exception, Some((partial, _)))) => (exception, partial),
            Err((exception, None)) => return Err(exception),
        };
        _ = exception.value(py).setattr("_partial", partial);
        Err(exception)
    }
}
