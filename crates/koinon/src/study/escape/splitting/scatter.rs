//! Coordinates in units of a population's own fluctuations.

use crate::numeric::cholesky::BandMatrix;
use crate::numeric::matrix::add_scaled;
use crate::process::{Dynamics, Process};
use crate::study::escape::limit::metric::Metric;

/// The variance that stands for the error of a path's straight pieces.
const ROUGHNESS: f64 = 1e-5;

#[derive(Clone)]
pub(super) struct Scatter {
    metric: Metric,
    /// Of the covariance.
    factor: BandMatrix,
    /// Whether it comes from runs. If not, it is only the least that a population fluctuates by.
    pub(super) is_measured: bool,
}

impl Scatter {
    /// From the `places` of some runs.
    pub(super) fn new(dynamics: &Dynamics, metric: Metric, places: &[Vec<f64>]) -> Self {
        let (count, weight) = (dynamics.strategy_count(), 1.0 / places.len() as f64);
        let (mut mean, mut factor) = (vec![0.0; count], BandMatrix::zeros(count, count));
        places.iter().for_each(|place| add_scaled(&mut mean, weight, place));
        for (place, i) in places.iter().flat_map(|place| (0..count).map(move |i| (place, i))) {
            (0..=i).for_each(|j| {
                *factor.entry(i, j) += weight * (place[i] - mean[i]) * (place[j] - mean[j])
            });
        }
        // On the way, a strategy that is absent from these runs fluctuates by at least so much.
        let noise =
            if dynamics.process == Process::MutationNoise { dynamics.mutation_rate } else { 1.0 };
        let least = noise / (dynamics.population.size() * dynamics.selection_strength().max(1e-6));
        let trace: f64 = (0..count).map(|i| *factor.entry(i, i)).sum();
        (0..count)
            .for_each(|i| *factor.entry(i, i) += least + ROUGHNESS + 0.003 * trace / count as f64);
        factor.factor().expect("it is a covariance and more");
        Self { metric, factor, is_measured: !places.is_empty() }
    }

    /// Takes a place of the plain metric to its own.
    pub(super) fn standardise(&self, place: &mut [f64]) {
        self.factor.solve_lower(place);
    }

    pub(super) fn place(&self, shares: &[f64]) -> Vec<f64> {
        let mut place = self.metric.place(shares);
        self.standardise(&mut place);
        place
    }
}
