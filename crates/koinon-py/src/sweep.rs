//! A sweep with its store, which threads here or workers elsewhere fill.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use koinon::{Control, VERSION};
use koinon_io::internal::{ErrorInternals, SettingsInternals, Spelling, SweepJob};
use koinon_io::{Error, Settings};
use pyo3::prelude::*;
use serde_json::Value as Json;

use crate::background::{self, Progress};
use crate::errors::json_error;
use crate::job::Outputs;
use crate::model::{Model, with_arguments};
use crate::report::Report;

#[pyclass(frozen, module = "koinon._native")]
pub struct Sweep {
    job: Arc<Mutex<SweepJob>>,
    #[pyo3(get)]
    warnings: Vec<String>,
}

impl Sweep {
    fn with_job<T: Send + 'static>(
        &self,
        py: Python,
        progress: Progress,
        work: impl FnOnce(&mut SweepJob, &Control) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let job = self.job.clone();
        background::run_cancellable(py, progress, move |control| {
            work(&mut job.lock().unwrap_or_else(PoisonError::into_inner), control)
        })
    }
}

#[pymethods]
impl Sweep {
    #[new]
    fn new(
        py: Python,
        model: &Model,
        arguments: String,
        folder: Option<PathBuf>,
        shard: Option<String>,
        outputs: &Outputs,
    ) -> PyResult<Self> {
        let outputs = outputs.0.clone();
        model.with_settings(py, arguments, move |settings| {
            let mut warnings = Vec::new();
            let warn = &mut |text: &str| warnings.push(text.into());
            let job = SweepJob::prepare(settings, folder.as_deref(), shard, outputs, warn)?(warn)?;
            Ok(Self { job: Mutex::new(job).into(), warnings })
        })
    }

    /// Computes the missing points here.
    fn fill(&self, py: Python, progress: Progress) -> PyResult<()> {
        self.with_job(py, progress, SweepJob::fill)
    }

    /// What a [`SweepWorker`] needs to know of the sweep, and the missing points in parts.
    fn plan(&self, py: Python, workers: usize) -> PyResult<(String, Vec<Vec<usize>>)> {
        self.with_job(py, None, move |job, _| job.share_out(workers))
    }

    /// Takes what a [`SweepWorker`] computed.
    fn store_batch(&self, py: Python, computed: String) -> PyResult<()> {
        self.with_job(py, None, move |job, _| job.keep(&computed))
    }

    /// The points as they stand.
    fn report(&self, py: Python) -> PyResult<Report> {
        self.with_job(py, None, |job, _| Ok(Report::from_job(job.finish()?)?.0))
    }
}

/// A sweep without its store. It is read once, and then computes any number of batches.
#[pyclass(frozen, module = "koinon._native")]
pub struct SweepWorker(Arc<koinon::Sweep>);

#[pymethods]
impl SweepWorker {
    /// For the sweep that `outline` describes, with the `arguments` of this machine.
    #[new]
    fn new(py: Python, outline: String, arguments: String) -> PyResult<Self> {
        background::run(py, move || {
            let outline: Json = serde_json::from_str(&outline).map_err(json_error)?;
            let version = &outline["version"];
            // Another version may give other bits.
            if version != VERSION {
                let problem =
                    format!("a worker has koinon \"{VERSION}\", but the caller has {version}");
                return Err(Error::input("executor", problem));
            }
            let settings = Settings::from_document("the sweep", &outline)?;
            let settings = with_arguments(settings.spelled(Spelling::Python), &arguments)?;
            Ok(Self(settings.sweep()?.into()))
        })
    }

    fn compute(&self, py: Python, points: Vec<usize>, progress: Progress) -> PyResult<String> {
        let sweep = self.0.clone();
        background::run_cancellable(py, progress, move |control| {
            let mut computed = Vec::new();
            let done = sweep.execute(&points, control, &mut |batch| {
                computed.extend(batch);
                Ok(())
            });
            done.map_err(Error::Engine)?;
            serde_json::to_string(&computed).map_err(json_error)
        })
    }
}
