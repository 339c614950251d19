//! A closed orbit: its course, its means and its extremes.

use super::cycle_detection::AdaptiveSampler;
use super::poincare::NearCycle;
use crate::numeric::matrix::{add_scaled, distance, lerp, scale};

use crate::simulation::{Halt, Stepper};

/// A lap ends between two generations. Over this many, that hardly shows in the mean.
const LEAST_AVERAGED: f64 = 1e5;

/// Nearer than this share of its amplitude, a state is on the orbit. It exceeds the gap between the
/// orbit and the chords that join its samples.
const NEAR: f64 = 3e-3;

#[derive(Clone)]
pub(crate) struct Orbit {
    pub(super) lap: NearCycle,
    /// These three are in the order of `Model::columns`.
    pub(crate) mean: Vec<f64>,
    pub(crate) low: Vec<f64>,
    pub(crate) high: Vec<f64>,
    /// Generations with their states, close enough to be joined by straight lines.
    pub(crate) course: Vec<(u64, Vec<f64>)>,
    logs: Vec<Vec<f64>>,
    /// In the logarithms, up to one.
    amplitude: f64,
    /// The error that was asked for.
    tolerance: f64,
}

impl Orbit {
    pub(super) fn new(stepper: &mut Stepper, lap: NearCycle, tolerance: f64) -> Result<Self, Halt> {
        let mut sampler = AdaptiveSampler::new(stepper, &lap.state)?;
        let mut samples = vec![sampler.last.clone()];
        while (sampler.last.time as f64) < lap.period {
            sampler.step(stepper)?;
            samples.push(sampler.last.clone());
        }
        let reaches = samples.iter().map(|sample| distance(&sample.logs, &samples[0].logs));
        let amplitude = reaches.fold(0.0, f64::max).min(1.0);
        let (course, logs) = samples.into_iter().map(|s| ((s.time, s.state), s.logs)).unzip();

        // The steps of the ODE are short, so less of a lap is lost at its end.
        let least = if stepper.error > 0.0 { LEAST_AVERAGED / 20.0 } else { LEAST_AVERAGED };
        let span = lap.period * (least / lap.period).ceil();
        let mut record = stepper.record(&lap.state, span as u64)?;
        let (mut mean, mut low) = (record.sums(), Vec::new());
        add_scaled(&mut mean, span.fract(), &Vec::from_iter(record.present()));
        scale(&mut mean, 1.0 / span);
        record.take_extremes(&mut low);
        let high = low.split_off(mean.len());
        Ok(Self { lap, mean, low, high, course, logs, amplitude, tolerance })
    }

    pub(crate) fn period(&self) -> f64 {
        self.lap.period
    }

    /// An error at the section grows on the way round.
    fn slack(&self) -> f64 {
        NEAR + 20.0 * self.lap.error.max(self.tolerance)
    }

    /// Whether the state with these `logs` lies on it.
    pub(super) fn holds(&self, logs: &[f64]) -> bool {
        let tolerance = self.slack() * self.amplitude;
        self.logs.windows(2).any(|ends| {
            let (from, to) = (&ends[0], &ends[1]);
            if self.lap.is_discrete {
                return distance(logs, from) < tolerance;
            }
            if (logs[0] - from[0]).abs() > tolerance + (to[0] - from[0]).abs() {
                return false;
            }
            let product = |point: &[f64]| -> f64 {
                (0..from.len()).map(|i| (point[i] - from[i]) * (to[i] - from[i])).sum()
            };
            let share = (product(logs) / product(to).max(1e-300)).clamp(0.0, 1.0);
            distance(logs, &lerp(from, to, share)) < tolerance
        })
    }

    /// Whether `lap` goes round this orbit, wherever it starts.
    pub(super) fn has_lap(&self, lap: &NearCycle) -> bool {
        (lap.period / self.period() - 1.0).abs() < 0.01
            && self.holds(&super::cycle_detection::logs(&lap.state))
    }

    /// Whether two orbits agree in period, means and extremes, as those too coarse for
    /// [`Orbit::has_lap`] must, to within what their errors allow.
    pub(super) fn matches(&self, other: &Self) -> bool {
        let slack = self.slack().max(other.slack());
        // The shares alone, as the mean payoff has the units of the game.
        let gap = |a: &[f64], b: &[f64]| distance(&a[..self.lap.state.len()], b);
        let pairs = [(&self.mean, &other.mean), (&self.low, &other.low), (&self.high, &other.high)];
        (other.period() / self.period() - 1.0).abs() < 0.3 * slack
            && pairs.iter().all(|(a, b)| gap(a, b) < slack * gap(&self.low, &self.high))
    }
}
