//! What a sweep finds at one point.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{EssResult, FitnessResult, RunResult};

/// A number that sums up a point.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Measure {
    /// The number; for a run, the mean over its replicates.
    pub value: f64,
    /// The lower end of its 95% confidence interval, given two replicates or more.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub low: Option<f64>,
    /// The upper end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub high: Option<f64>,
}

impl Measure {
    /// A value, and the ends of its interval if it has one.
    pub fn new(value: f64, interval: Option<(f64, f64)>) -> Self {
        let (low, high) = interval.unzip();
        Self { value, low, high }
    }
}

/// The result of a sweep's task.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Outcome {
    /// Of `run`.
    Run(RunResult),
    /// Of `fitness`.
    Fitness(FitnessResult),
    /// Of `ess`.
    Ess(EssResult),
}

/// An outcome, with the names that its lists go by.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PointResult {
    /// The strategies at this point.
    pub strategies: Vec<String>,
    /// What the task gave.
    #[serde(flatten)]
    pub outcome: Outcome,
}

/// A result, or the reason why there is none. A store gives the result back as JSON.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Point<R = PointResult> {
    /// The result, unless the point failed.
    pub result: Option<R>,
    /// Why it failed.
    pub error: Option<String>,
    /// The warnings of its model.
    pub warnings: Vec<String>,
    /// Those of [`Sweep::quantities`](super::Sweep::quantities) that it has.
    pub summary: BTreeMap<String, Measure>,
}

impl<R> Point<R> {
    /// A point without a result.
    pub fn failed(reason: impl ToString) -> Self {
        let (warnings, summary) = Default::default();
        Self { result: None, error: Some(reason.to_string()), warnings, summary }
    }
}
