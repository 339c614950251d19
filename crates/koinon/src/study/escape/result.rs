//! What `escape` finds.

use std::f64::consts::LN_10;

use koinon_text::choices;
use serde::{Deserialize, Serialize};

use crate::study::method::Method;

choices! {
    /// Where the population starts.
    pub enum Origin {
        /// At each stable point of the model without noise.
        Points = "points",
        /// On each of its stable cycles.
        Cycles = "cycles",
        /// In the model's initial state.
        Initial = "initial",
    }
}

/// A mean time, with its 95% confidence interval. An exact time is both ends of its interval.
///
/// A time past 1e308 has its logarithm alone. Where no run arrived, there is at most a lower end.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EscapeTime {
    /// The mean.
    pub generations: Option<f64>,
    /// Its logarithm.
    pub log10_generations: Option<f64>,
    /// The lower end of the interval.
    pub low: Option<f64>,
    /// The upper end.
    pub high: Option<f64>,
    /// The logarithm of the lower end.
    pub log10_low: Option<f64>,
    /// That of the upper end.
    pub log10_high: Option<f64>,
    /// How it was found.
    pub method: Method,
    /// The independent runs or repeats behind the interval.
    pub repeats: u64,
    /// All steps that were simulated: generations, or under updates those that change something.
    pub steps: u64,
}

impl EscapeTime {
    /// From the natural logarithms of the mean and its ends, which are unknown unless finite.
    pub(super) fn new(method: Method, logs: [f64; 3], repeats: usize, steps: u64) -> Self {
        let logs = logs.map(|log| Some(log).filter(|log| log.is_finite()));
        let [generations, low, high] =
            logs.map(|log| log.map(libm::exp).filter(|time| time.is_finite()));
        let [log10_generations, log10_low, log10_high] = logs.map(|log| Some(log? / LN_10));
        Self {
            generations,
            log10_generations,
            low,
            high,
            log10_low,
            log10_high,
            method,
            repeats: repeats as u64,
            steps,
        }
    }

    /// The logarithm of the mean, or else of its lower bound.
    pub(super) fn rank(&self) -> f64 {
        self.log10_generations.or(self.log10_low).unwrap_or(f64::NEG_INFINITY)
    }
}

/// A state on the likeliest way out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PathPoint {
    /// Each strategy's share.
    pub state: Vec<f64>,
    /// The action up to here. It grows only where the population moves against its drift.
    pub action: f64,
}

/// The escape from one start.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Escape {
    /// The start, in words.
    pub start: String,
    /// Its shares.
    pub state: Vec<f64>,
    /// Without a condition, the attractor that the likeliest way leads to.
    pub destination: Option<String>,
    /// The mean time.
    #[serde(flatten)]
    pub time: EscapeTime,
    /// What each further individual adds to the natural logarithm of the time, in a large population.
    pub barrier: Option<f64>,
    /// The likeliest way out of a large population, if one was found.
    pub path: Vec<PathPoint>,
}

/// How long noise takes to bring a population somewhere.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EscapeResult {
    /// The condition, if one was given.
    pub until: Option<String>,
    /// The starts.
    pub origin: Origin,
    /// The greatest size of an attractor's core.
    pub core_radius: f64,
    /// The relative half-width of the interval that was aimed for.
    pub precision: f64,
    /// The bound on the simulation from each start.
    pub budget: f64,
    /// The number of runs or repeats, if one was given.
    pub replicate_count: Option<u64>,
    /// The seed, unless every time is exact.
    pub seed: Option<u64>,
    /// Whether it was cancelled.
    pub partial: bool,
    /// That of the first of the `escapes`.
    #[serde(flatten)]
    pub time: EscapeTime,
    /// The same.
    pub barrier: Option<f64>,
    /// One for each start, the longest first.
    pub escapes: Vec<Escape>,
    /// Each reason to doubt a number.
    pub caveats: Vec<String>,
}
