//! `koinon._native`: the binding behind the Python package, and nothing else.
//!
//! Settings come in as JSON and results go out as JSON, so that both are read and written by the
//! code of the command line. Large arrays cross as the bytes of their doubles.

mod background;
mod doubles;
mod errors;
mod explorer;
mod job;
mod model;
mod report;
mod sweep;
mod worker;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;

use background::Progress;
use errors::to_exception;
use koinon::internal::TaskInternals;
use koinon::{Payoffs, Task};
use koinon_io::internal::{ErrorInternals, SettingsInternals, Spelling};
use koinon_io::{Example, Settings};
use koinon_paper::ReproduceOptions;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

/// Runs the command line, and gives its exit status. `workers` is the one that starts those of the explorer.
#[pyfunction]
fn command_line(py: Python, line: Vec<OsString>, workers: Vec<OsString>) -> u8 {
    let workers = Some(koinon_serve::WorkerCommand(workers));
    py.detach(|| std::panic::catch_unwind(|| koinon_cli::main(line, workers)).unwrap_or(1))
}

#[pyfunction]
fn games() -> String {
    serde_json::json!(koinon::games()).to_string()
}

/// The JSON of all, or of that with this `name`.
#[pyfunction]
fn examples(name: Option<&str>) -> PyResult<String> {
    let named = name.map(Example::named).transpose().map_err(to_exception)?;
    Ok(serde_json::json!(named.map_or_else(Example::all, |one| vec![one])).to_string())
}

/// The counts in each composition of a group, in the order of a table's columns.
#[pyfunction]
fn compositions(
    py: Python<'_>,
    strategies: usize,
    group_size: u64,
) -> PyResult<Bound<'_, PyByteArray>> {
    let counts = background::run(py, move || {
        let groups = Payoffs::groups(strategies, group_size).map_err(errors::explain)?;
        Ok(Vec::from_iter(groups.iter().flatten().map(|count| count as f64)))
    })?;
    doubles::to_python(py, &counts)
}

/// The keys of each study's own options.
#[pyfunction]
fn options() -> BTreeMap<&'static str, Vec<&'static str>> {
    let keys = |task: &Task| task.options().into_iter().map(|option| option.key).collect();
    Task::ALL.iter().map(|task| (task.name(), keys(task))).collect()
}

/// The JSON of the claims, and the path of the report.
#[pyfunction]
fn reproduce(
    py: Python,
    out: Option<PathBuf>,
    quick: bool,
    arguments: &str,
    progress: Progress,
) -> PyResult<(String, PathBuf)> {
    let settings = Settings::default().spelled(Spelling::Python);
    let settings = model::with_arguments(settings, arguments).map_err(to_exception)?;
    let mut options = ReproduceOptions::default();
    (options.out, options.quick, options.run) = (out, quick, settings.options().clone());
    let found = background::run_cancellable(py, progress, move |control| {
        use koinon_paper::Error;
        koinon_paper::reproduce(&options, control).map_err(|error| match error {
            Error::Engine(error) => settings.explain_error(error),
            Error::File(error) => error.named_by("out"),
            Error::Figure(error) => error.into(),
            _ => koinon_io::Error::Engine(koinon::Error::Cancelled),
        })
    })?;
    Ok((serde_json::json!(found.document()).to_string(), found.report))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    const VERSION: &str = koinon::VERSION;

    #[pymodule_export]
    use super::{
        command_line, compositions, doubles::Doubles, examples, explorer::Explorer, games,
        job::Job, job::Outputs, model::Model, options, report::Report, reproduce, sweep::Sweep,
        sweep::SweepWorker,
    };
}
