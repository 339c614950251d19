//! The JSON object that describes a result and how to get it again.

use std::ops::Deref;
use std::path::Path;

use koinon::internal::OutcomeInternals;
use koinon::{Model, ModelSpec, Outcome, PopulationInfo};
use serde::Serialize;

use crate::{Error, Result};

/// The version of the JSON keys and of the tables' layout.
const FORMAT: u64 = 1;

/// A study's result together with its model. `--json` prints it, and every table carries it.
#[derive(Debug, Serialize)]
pub struct Document<'a, R> {
    format: u64,
    version: &'static str,
    command: &'a str,
    model: &'a ModelSpec,
    strategies: &'a [String],
    #[serde(skip_serializing_if = "Vec::is_empty")]
    populations: Vec<PopulationInfo>,
    warnings: &'a [String],
    #[serde(flatten)]
    result: R,
}

impl<'a, R: Deref<Target = Outcome> + Serialize> Document<'a, R> {
    /// What one study found for `model`, with the mean payoff of each of several populations.
    pub fn of_outcome(model: &'a Model, outcome: R) -> Self {
        Self {
            populations: outcome.populations(model),
            ..Self::new(outcome.task().name(), model, outcome)
        }
    }
}

impl<'a, R: Serialize> Document<'a, R> {
    /// What `command` found for `model`.
    pub fn new(command: &'a str, model: &'a Model, result: R) -> Self {
        Self {
            format: FORMAT,
            version: koinon::VERSION,
            command,
            model: model.spec(),
            strategies: model.strategies(),
            populations: model.populations(),
            warnings: model.warnings(),
            result,
        }
    }
}

pub(crate) fn check_format(path: &Path, document: &serde_json::Value) -> Result<()> {
    match document.get("format").map(|format| (format, format.as_u64())) {
        None | Some((_, Some(1..=FORMAT))) => Ok(()),
        Some((format, _)) => Err(Error::in_file(
            path,
            format!("has format {format}, but this version of koinon reads formats up to {FORMAT}"),
        )),
    }
}
