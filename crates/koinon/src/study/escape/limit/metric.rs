//! Coordinates in which distances suit both common and rare strategies.
//!
//! Sampling noise has about the same size everywhere in the root of a share. A rare strategy grows
//! and shrinks by factors, so its logarithm counts too.

use crate::numeric::matrix::sum_of_pairs;
use crate::process::Dynamics;

#[derive(Clone, Copy)]
pub(crate) struct Metric {
    /// Shares far below this are all alike.
    pub(crate) floor: f64,
}

impl Metric {
    /// It tells apart the shares that mutation keeps up.
    pub(crate) fn of(dynamics: &Dynamics) -> Self {
        let mutants = dynamics.relative_mutation();
        Self { floor: if mutants > 0.0 { (1e-2 * mutants).clamp(1e-30, 1e-4) } else { 1e-6 } }
    }

    pub(crate) fn place(self, shares: &[f64]) -> Vec<f64> {
        shares.iter().map(|&share| self.coordinate(share)).collect()
    }

    #[inline]
    pub(crate) fn coordinate(self, share: f64) -> f64 {
        0.25 * libm::log(share + self.floor) + 2.0 * (share + self.floor).sqrt()
    }

    pub(crate) fn places(self, states: &[Vec<f64>]) -> Vec<Vec<f64>> {
        states.iter().map(|state| self.place(state)).collect()
    }

    /// The derivative of a coordinate by its share.
    pub(crate) fn slope(self, share: f64) -> f64 {
        0.25 / (share + self.floor) + 1.0 / (share + self.floor).sqrt()
    }
}

#[inline]
pub(crate) fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    sum_of_pairs(a, b, |a, b| (a - b) * (a - b))
}

pub(crate) fn distance(a: &[f64], b: &[f64]) -> f64 {
    squared_distance(a, b).sqrt()
}

pub(crate) fn distance_to_segment(place: &[f64], from: &[f64], to: &[f64]) -> f64 {
    let (mut along, mut length, mut squares) = (0.0, f64::MIN_POSITIVE, 0.0);
    for i in 0..place.len() {
        let (offset, step) = (place[i] - from[i], to[i] - from[i]);
        (along, length, squares) =
            (along + offset * step, length + step * step, squares + offset * offset);
    }
    let part = (along / length).clamp(0.0, 1.0);
    (squares - part * (2.0 * along - part * length)).max(0.0).sqrt()
}

/// To the closed line through some `corners`.
pub(crate) fn distance_to_loop(place: &[f64], corners: &[Vec<f64>]) -> f64 {
    let segments = corners.iter().zip(corners.iter().cycle().skip(1));
    segments.map(|(from, to)| distance_to_segment(place, from, to)).fold(f64::MAX, f64::min)
}
