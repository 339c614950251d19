//! The share of the time that each strategy holds the whole population, when mutants come so seldom
//! that each one's fate is settled before the next (Fudenberg and Imhof 2006).

use super::{Fate, Pairwise};
use crate::numeric::instruction_set::InstructionSet;
use crate::numeric::matrix::distance;
use crate::numeric::state_reduction::{TransitionMatrix, normalised, reached_from_all};
use crate::numeric::wide_float::WideFloat;
use crate::process::Dynamics;

/// The relative error of a logarithm, which is a sum of rounded differences of payoffs.
const LOG_ROUNDING: f64 = 4.0 * f64::EPSILON;
/// A share that rounding can move by more than this gets a caveat.
const TOLERANCE: f64 = 1e-3;

fn log_chance(fates: &Pairwise<Fate>, resident: usize, invader: usize) -> f64 {
    fates[resident][invader].map_or(f64::NEG_INFINITY, |fate| fate.log_probability)
}

/// As far as [`WideFloat`] can hold it.
fn bounded(log: f64) -> f64 {
    if log.is_finite() { log.max(WideFloat::LEAST_LOG / 2.0) } else { log }
}

/// `None` if it depends on the start.
pub(super) fn distribution(dynamics: &Dynamics, fates: &Pairwise<Fate>) -> Option<Vec<f64>> {
    solve(dynamics, fates.len(), &|resident, invader| bounded(log_chance(fates, resident, invader)))
}

/// A caveat, if selection is so strong that the errors of the logarithms decide the `shares`.
pub(super) fn rounding_caveat(
    dynamics: &Dynamics,
    fates: &Pairwise<Fate>,
    shares: &[f64],
) -> Option<String> {
    let (count, all) = (fates.len(), fates.iter().flatten().flatten());
    let logs = all.map(|fate| fate.log_probability).filter(|log| log.is_finite());
    let rounding = LOG_ROUNDING * dynamics.scale.coarseness;
    let may_matter = -logs.fold(0.0, f64::min) * rounding * count as f64 > TOLERANCE;
    // Each strategy in turn is made as hard to invade as the errors allow.
    let moves = |favoured: usize| {
        let log = |resident: usize, invader: usize| match log_chance(fates, resident, invader) {
            log if resident != favoured => bounded(log),
            log if log < bounded(log) => 2.0 * bounded(log),
            log => log * (1.0 + rounding.min(1.0)),
        };
        solve(dynamics, count, &log).is_none_or(|other| distance(shares, &other) > TOLERANCE)
    };
    (may_matter && (0..count).any(moves)).then(|| {
        "selection is so strong that the limit of rare mutation rests on digits of the \
         probabilities which are lost, so it cannot be trusted; compare with a lower intensity"
            .into()
    })
}

/// From the logarithm of the chance that an invader takes over a resident.
fn solve(dynamics: &Dynamics, count: usize, log: &dyn Fn(usize, usize) -> f64) -> Option<Vec<f64>> {
    let rate = |resident: usize, invader: usize| {
        let taking_over = WideFloat::from_log(log(resident, invader));
        WideFloat::from(dynamics.destinations.chance(resident, invader, count)) * taking_over
    };
    // One that all lead to is kept to the last.
    let last =
        reached_from_all(count, |resident, invader| rate(resident, invader) != WideFloat::ZERO)?;
    let index = |strategy: usize| (strategy + count - 1 - last) % count;
    let mut steps = TransitionMatrix::new(count);
    for (resident, invader) in (0..count * count).map(|pair| (pair / count, pair % count)) {
        steps.add(index(resident), index(invader), rate(resident, invader));
    }
    // It has only one state for each strategy.
    let set = InstructionSet::Baseline;
    let removed =
        steps.remove(count - 1, set, &|blocks, work| blocks.into_iter().try_for_each(work)).ok()?;
    let shares = normalised(&removed.weights([WideFloat::from(1.0)].into_iter()));
    Some((0..count).map(|strategy| shares[index(strategy)]).collect())
}
