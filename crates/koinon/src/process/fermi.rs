//! Pairwise comparison: an individual mutates, or else may copy another that it meets.

use crate::Model;
use crate::numeric::logarithms::log_one_plus_exp;

/// The chance that an individual of one strategy turns to another, which that many `others` play.
pub(super) fn turning(
    model: &Model,
    [from, to]: [usize; 2],
    others: usize,
    payoffs: &[f64],
) -> f64 {
    let mutating = model.mutation_rate * model.destinations.chance(from, to, payoffs.len());
    if others == 0 {
        return mutating;
    }
    let meeting = (1.0 - model.mutation_rate) * others as f64 / (model.population - 1.0);
    mutating + meeting / (1.0 + libm::exp(model.intensity * (payoffs[from] - payoffs[to])))
}

/// See [`Updates::duel`](super::updates::Updates::duel).
pub(super) fn duel(model: &Model, [first, second]: [f64; 2], payoffs: &[f64]) -> [f64; 3] {
    let odds = model.intensity * (payoffs[0] - payoffs[1]);
    let meeting = libm::log(first / model.population * (second / (model.population - 1.0)));
    [meeting - log_one_plus_exp(odds), meeting - log_one_plus_exp(-odds), odds]
}
