//! What a run gives.

use serde::Serialize;

use super::RunSettings;
use crate::Sketch;

/// One replicate in one recorded generation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row<'a> {
    /// The replicate's number.
    pub replicate: u64,
    /// The generation.
    pub generation: u64,
    /// The values named by [`Model::columns`](crate::Model::columns).
    pub values: &'a [f64],
}

/// The outcome of one replicate. Its means cover every generation from the burn-in up to the
/// last but one.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Replicate {
    /// Its number, which picks its random stream.
    pub index: u64,
    /// The shares after the last generation.
    #[serde(rename = "final")]
    pub final_state: Vec<f64>,
    /// The mean shares.
    pub mean: Vec<f64>,
    /// The mean of the population's mean payoff.
    pub mean_payoff: f64,
    /// The mean share who cooperate, where the game defines it.
    pub cooperation: Option<f64>,
}

/// The outcome of a run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RunResult {
    /// What was asked for.
    #[serde(flatten)]
    pub settings: RunSettings,
    /// Whether it was cancelled. It then equals a run of `generations_done` generations.
    pub partial: bool,
    /// The generations that every replicate went through.
    pub generations_done: u64,
    /// Each replicate's outcome; none if the run was cancelled during its burn-in.
    pub replicates: Vec<Replicate>,
    /// The thinned trajectories, if they were asked for.
    #[serde(skip)]
    pub sketch: Option<Sketch>,
}

/// A mean over replicates.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean.
    pub mean: f64,
    /// Its standard error, given two replicates or more.
    pub standard_error: Option<f64>,
}

impl RunResult {
    /// The mean of a quantity over the replicates, unless there are none.
    pub fn estimate(&self, quantity: impl Fn(&Replicate) -> f64) -> Option<Estimate> {
        let (count, values) = (self.replicates.len() as f64, self.replicates.iter().map(&quantity));
        let mean = values.clone().sum::<f64>() / count;
        let squares: f64 = values.map(|value| (value - mean) * (value - mean)).sum();
        let standard_error = (count > 1.0).then(|| (squares / (count - 1.0) / count).sqrt());
        (count > 0.0).then_some(Estimate { mean, standard_error })
    }
}
