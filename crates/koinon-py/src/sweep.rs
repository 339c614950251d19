//! A sweep with its store, which threads here or workers elsewhere fill.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use koinon_io::{Document, Error, Settings, Store, StoredPoint, Troubles};
use pyo3::prelude::*;
use serde_json::{Value as Json, json};

use crate::errors::malformed;
use crate::model::{Model, applied, apply};
use crate::report::Report;
use crate::watch::{Progress, briefly, watched};

struct Job {
    store: Store,
    /// Those that the call is about.
    points: Vec<usize>,
    shard: Option<String>,
}

#[pyclass(frozen, module = "koinon._native")]
pub struct Sweep {
    job: Arc<Mutex<Job>>,
    #[pyo3(get)]
    warnings: Vec<String>,
}

fn with<T>(job: &Mutex<Job>, work: impl FnOnce(&mut Job) -> T) -> T {
    work(&mut job.lock().unwrap_or_else(PoisonError::into_inner))
}

impl Sweep {
    fn briefly<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&mut Job) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let job = self.job.clone();
        briefly(py, move || with(&job, work))
    }
}

fn of_store(error: Error) -> Error {
    error.named_by("store")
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
    ) -> PyResult<Self> {
        let settings = model.settings.clone();
        briefly(py, move || {
            let settings = applied(&settings, &arguments)?;
            let sweep = settings.sweep()?;
            let points = settings.points(&sweep, shard.as_deref(), folder.is_some())?;
            let store = match folder {
                Some(folder) => Store::open(&folder, sweep).map_err(of_store)?,
                None => Store::temporary(sweep),
            };
            let warnings = [settings.idle_in_sweep(), store.warnings(&points)].concat();
            Ok(Self { job: Mutex::new(Job { store, points, shard }).into(), warnings })
        })
    }

    /// Computes the missing points here.
    fn fill(&self, py: Python, progress: Progress) -> PyResult<()> {
        let job = self.job.clone();
        let ending = watched(py, progress, move |control| {
            with(&job, |job| job.store.fill(&job.points, control)).map_err(of_store)
        });
        ending.whole()
    }

    /// What a [`SweepWorker`] needs to know of the sweep, and the missing points in parcels.
    fn plan(&self, py: Python, workers: usize) -> PyResult<(String, Vec<Vec<usize>>)> {
        self.briefly(py, move |Job { store, points, .. }| {
            let (sweep, missing) = (store.sweep(), store.missing(points));
            let outline = json!(Document::new("sweep", sweep.model(), sweep)).to_string();
            let parcels = sweep.parcels(&missing, workers);
            if !missing.is_empty() {
                store.prepare().map_err(of_store)?;
            }
            Ok((outline, parcels))
        })
    }

    /// Takes what a [`SweepWorker`] computed.
    fn keep(&self, py: Python, computed: String) -> PyResult<()> {
        self.briefly(py, move |job| {
            let batch: Vec<(usize, StoredPoint)> =
                serde_json::from_str(&computed).map_err(malformed)?;
            job.store.keep(&batch).map_err(of_store)
        })
    }

    /// The warnings about the points, once all are finished.
    fn troubles(&self, py: Python) -> PyResult<Vec<String>> {
        self.briefly(py, |Job { store, points, .. }| {
            let mut troubles = Troubles::default();
            for &index in points.iter() {
                troubles.add(store.sweep().grid(), index, &store.point(index)?);
            }
            Ok(troubles.warnings(points.len()))
        })
    }

    /// The points as they stand.
    fn report(&self, py: Python) -> PyResult<Report> {
        self.briefly(py, |Job { store, points, shard }| {
            store.sync().map_err(of_store)?;
            let json = serde_json::to_string(&store.document(points, shard.as_deref()));
            let json = json.map_err(|error| Error::input("store", error))?;
            Ok(koinon_io::Report::from_parts(json, None).into())
        })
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
        briefly(py, move || {
            let outline: Json = serde_json::from_str(&outline).map_err(malformed)?;
            // Another version may give other bits.
            if outline["version"] != koinon::VERSION {
                let (ours, theirs) = (koinon::VERSION, &outline["version"]);
                let problem =
                    format!("a worker has koinon \"{ours}\", but the caller has {theirs}");
                return Err(Error::input("executor", problem));
            }
            let mut settings = Settings::from_document("the sweep", &outline)?.in_python();
            apply(&mut settings, &arguments)?;
            Ok(Self(settings.sweep()?.into()))
        })
    }

    fn compute(&self, py: Python, points: Vec<usize>, progress: Progress) -> PyResult<String> {
        let sweep = self.0.clone();
        let ending = watched(py, progress, move |control| {
            let mut computed = Vec::new();
            let done = sweep.execute(&points, control, &mut |batch| {
                computed.extend(batch);
                Ok(())
            });
            done.map_err(Error::Engine)?;
            serde_json::to_string(&computed).map_err(malformed)
        });
        ending.whole()
    }
}
