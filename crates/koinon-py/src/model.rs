//! Settings that have passed their checks, and the studies of them.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use koinon::{FitnessesOptions, Graph, Task};
use koinon_io::internal::{ErrorInternals, SettingsInternals, Spelling};
use koinon_io::{Error, Example, Settings};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use crate::background::{self, Progress};
use crate::doubles::Doubles;
use crate::errors::{explain, json_error};

#[pyclass(frozen, module = "koinon._native")]
pub struct Model {
    settings: Arc<Settings>,
    /// With the defaults filled in.
    model: Arc<koinon::Model>,
    /// How its table of payoffs and its network were read.
    #[pyo3(get)]
    reading: Option<String>,
    /// Of the tables that were read for this model, and not for one that it was made from.
    #[pyo3(get)]
    table_warnings: Vec<String>,
}

/// `arguments` are a JSON object.
pub fn with_arguments(mut settings: Settings, arguments: &str) -> Result<Settings, Error> {
    settings.set_arguments(&serde_json::from_str(arguments).map_err(json_error)?)?;
    Ok(settings)
}

fn settings_of(file: Option<PathBuf>) -> Result<Settings, Error> {
    Ok(file
        .as_deref()
        .map_or(Ok(Settings::default()), Settings::from_file)?
        .spelled(Spelling::Python))
}

impl Model {
    /// Does `work` in the background, on a copy of the settings with `arguments` applied.
    pub fn with_settings<T: Send + 'static>(
        &self,
        py: Python,
        arguments: String,
        work: impl FnOnce(Settings) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let settings = self.settings.clone();
        background::run(py, move || work(with_arguments((*settings).clone(), &arguments)?))
    }

    fn graph(&self, py: Python, seed: Option<u64>, replicate: u64) -> PyResult<Arc<Graph>> {
        let model = self.model.clone();
        background::run(py, move || {
            let seed = seed.or((!model.has_random_graph()).then_some(0));
            let seed = seed.ok_or(Error::input("seed", "is needed, as the network is random"))?;
            let graph = model.graph(seed, replicate).map_err(explain)?;
            graph.ok_or(Error::input("the model", "has no network"))
        })
    }

    fn checked(mut settings: Settings) -> Result<Self, Error> {
        let (model, read) = settings.settle()?;
        let (reading, table_warnings) = (read.description(), read.warnings);
        Ok(Self { settings: settings.into(), model: model.into(), reading, table_warnings })
    }
}

#[pymethods]
impl Model {
    #[new]
    fn new(py: Python, file: Option<PathBuf>, arguments: String) -> PyResult<Self> {
        background::run(py, move || Self::checked(with_arguments(settings_of(file)?, &arguments)?))
    }

    #[staticmethod]
    fn example(py: Python, name: String) -> PyResult<Self> {
        background::run(py, move || {
            Self::checked(Example::named(&name)?.settings()?.spelled(Spelling::Python))
        })
    }

    /// The JSON of each group size and set of parameters that a model would have: that of a `file`,
    /// or of this `model`, with the `arguments`.
    #[staticmethod]
    fn parameter_values(
        py: Python,
        model: Option<&Self>,
        file: Option<PathBuf>,
        arguments: String,
    ) -> PyResult<String> {
        let given = model.map(|model| (*model.settings).clone());
        background::run(py, move || {
            let settings = given.map_or_else(|| settings_of(file), Ok)?;
            Ok(serde_json::json!(with_arguments(settings, &arguments)?.parameter_values()?)
                .to_string())
        })
    }

    fn replace(&self, py: Python, arguments: String) -> PyResult<Self> {
        let mut new = self.with_settings(py, arguments, Self::checked)?;
        let (now, before) = (new.model.spec(), self.model.spec());
        if new.reading.is_none() && now.payoffs == before.payoffs && now.network == before.network {
            new.reading.clone_from(&self.reading);
        }
        Ok(new)
    }

    /// The same, as the model of a result of that `version`.
    fn saved_by(&self, version: &str) -> Self {
        let settings = (*self.settings).clone().saved_by(version).into();
        Self { settings, model: self.model.clone(), reading: None, table_warnings: Vec::new() }
    }

    /// The JSON from which `new` rebuilds it.
    fn arguments(&self) -> String {
        serde_json::Value::from(self.settings.arguments()).to_string()
    }

    /// With the defaults filled in.
    fn spec_json(&self) -> String {
        serde_json::json!(self.model.spec()).to_string()
    }

    #[getter]
    fn strategies(&self) -> Vec<String> {
        self.model.strategies().to_vec()
    }

    #[getter]
    fn measures(&self) -> Vec<&str> {
        self.model.measures().collect()
    }

    #[getter]
    fn parameters(&self) -> BTreeMap<String, f64> {
        self.model.parameters().clone()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.model.warnings().to_vec()
    }

    /// The shape of an array of a graph's nodes, and their names unless those are their numbers.
    fn nodes(
        &self,
        py: Python,
        seed: Option<u64>,
        replicate: u64,
    ) -> PyResult<(Vec<u32>, Option<Vec<String>>)> {
        let graph = self.graph(py, seed, replicate)?;
        let sides = graph.lattice().map_or([graph.nodes() as u32, 1, 1], |own| own.sides);
        Ok((
            sides.into_iter().rev().filter(|&side| side > 1).collect(),
            graph.names().map(Vec::from),
        ))
    }

    /// The two nodes and the weight of each.
    fn edges(&self, py: Python, seed: Option<u64>, replicate: u64) -> PyResult<Doubles> {
        let graph = self.graph(py, seed, replicate)?;
        let numbers = graph.edges().flat_map(|([a, b], weight)| [a.into(), b.into(), weight]);
        Ok(py.detach(|| Vec::from_iter(numbers)).into())
    }

    /// Warnings of the settings that payoffs do not depend on.
    fn unused_by_fitness(&self, py: Python, arguments: String) -> PyResult<Vec<String>> {
        self.with_settings(py, arguments, |settings| Ok(settings.unused_by(Task::Fitness)))
    }

    fn __str__(&self) -> String {
        self.model.to_string()
    }

    /// The states, payoffs, mean payoffs, measures and any cooperation, for many rows of `weights`.
    fn fitnesses(
        &self,
        py: Python,
        weights: PyBuffer<f64>,
        arguments: String,
        progress: Progress,
    ) -> PyResult<Vec<Doubles>> {
        let (settings, weights) = (self.settings.clone(), weights.to_vec(py)?);
        let found = background::run_cancellable(py, progress, move |control| {
            let settings = with_arguments((*settings).clone(), &arguments)?;
            let (mut options, given) = (FitnessesOptions::default(), settings.options());
            (options.threads, options.instruction_set) = (given.threads, given.instruction_set);
            koinon::internal::fitnesses_in_place(&settings.model()?, weights, &options, control)
                .map_err(|error| settings.explain_error(error))
        })?;
        let arrays = [found.state, found.payoffs, found.mean_payoff, found.measures].into_iter();
        Ok(arrays.chain(found.cooperation).map(Doubles::from).collect())
    }
}
