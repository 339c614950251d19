//! How far a population has come on its way: the reaction coordinate.
//!
//! From a state x, the goal is reached with a chance near exp(-N V(x)), where V is the action that is
//! left. Along the likeliest path V is known, and its slope is the momentum. So each piece of the path
//! gives an estimate of V around it, and the coordinate is -N times the least of those. Any coordinate
//! gives an unbiased time; a poor one only widens the interval.

use super::scatter::Scatter;
use crate::numeric::matrix::{Matrix, dot, lerp, set_scaled};
use crate::study::escape::action::Path;
use crate::study::escape::limit::metric::{distance_to_segment, squared_distance};

/// The estimate rises by this times the square of a state's distance from the path. Without that, a dead
/// end can look like a short cut.
const STRAYING: f64 = 0.1;

/// Places are those of the `scatter`, and actions and momenta are N times those of the path.
pub(super) struct ActionCoordinate {
    scatter: Scatter,
    /// The estimates of the pieces.
    estimates: Vec<Estimate>,
    /// Their places and their stiffnesses again, in rows that a loop over the pieces can run along.
    places: Matrix,
    stiffnesses: Vec<f64>,
    /// The action from the start.
    whole: f64,
}

struct Estimate {
    ends: [Vec<f64>; 2],
    /// These four are of the middle.
    place: Vec<f64>,
    momenta: Vec<f64>,
    /// The product of its momenta and its state.
    offset: f64,
    left: f64,
    /// What it rises by, for each unit by which its squared distance exceeds the least.
    stiffness: f64,
}

impl Estimate {
    /// It is exact where V is a parabola with its zero at a saddle, and is never negative.
    #[inline]
    fn at(&self, shares: &[f64]) -> f64 {
        let scale = self.left + 2.0;
        let gain = (dot(&self.momenta, shares) - self.offset).min(2.0 * scale);
        (self.left - gain + gain * gain / (4.0 * scale)).max(0.0)
    }

    fn along(path: &Path, size: f64, scatter: &Scatter) -> Vec<Self> {
        let (whole, mut all, mut states) = (size * path.action(), Vec::new(), Vec::new());
        let mut add = |[from, to]: [&[f64]; 2], momenta: &[f64], left: f64| {
            let (state, mut scaled) = (lerp(from, to, 0.5), momenta.to_vec());
            set_scaled(&mut scaled, size, momenta);
            let (ends, place) = ([from, to].map(|own| scatter.place(own)), scatter.place(&state));
            let (offset, left) = (dot(&scaled, &state), left.max(0.0));
            all.push(Self { ends, place, momenta: scaled, offset, left, stiffness: 0.0 });
            states.push(state);
        };
        add([&path.start; 2].map(|own| &own[..]), &vec![0.0; path.start.len()], whole);
        let mut left = whole;
        for (number, piece) in path.pieces.iter().enumerate() {
            add([path.state(number), &piece.end], &piece.momenta, left - size * piece.action / 2.0);
            left -= size * piece.action;
        }
        let extent =
            all.iter().map(|own| squared_distance(&own.place, &all[0].place)).fold(1e-20, f64::max);
        // No piece may promise another less than that has left.
        let stiffness = |own: &Self| {
            let needed = |(other, state): (&Self, &Vec<f64>)| {
                (other.left - own.at(state) - 0.1)
                    / (squared_distance(&other.place, &own.place) + 1e-8 * extent)
            };
            all.iter().zip(&states).map(needed).fold(whole / extent, f64::max)
        };
        let stiffnesses = Vec::from_iter(all.iter().map(stiffness));
        all.into_iter().zip(stiffnesses).map(|(own, stiffness)| Self { stiffness, ..own }).collect()
    }
}

impl ActionCoordinate {
    /// For a population of that `size`.
    pub(super) fn new(paths: &[Path], size: f64, scatter: Scatter) -> Self {
        let estimates =
            Vec::from_iter(paths.iter().flat_map(|path| Estimate::along(path, size, &scatter)));
        let places = Matrix::from_fn(paths[0].start.len(), estimates.len(), |axis, own| {
            estimates[own].place[axis]
        });
        let stiffnesses = estimates.iter().map(|own| own.stiffness).collect();
        Self { whole: size * paths[0].action(), scatter, estimates, places, stiffnesses }
    }

    /// At most 0. The `place` is that of the plain metric.
    pub(super) fn progress(
        &self,
        shares: &[f64],
        place: &[f64],
        [own, gaps]: &mut [Vec<f64>; 2],
    ) -> f64 {
        place.clone_into(own);
        self.scatter.standardise(own);
        let count = self.estimates.len();
        gaps.clear();
        gaps.resize(count, 0.0);
        let (gaps, stiffnesses) = (&mut gaps[..count], &self.stiffnesses[..count]);
        for (axis, &coordinate) in own.iter().enumerate() {
            let row = &self.places[axis][..count];
            for number in 0..count {
                gaps[number] += (row[number] - coordinate) * (row[number] - coordinate);
            }
        }
        let (mut nearest, mut least_gap) = (0, gaps[0]);
        for number in 1..count {
            if gaps[number] < least_gap {
                (nearest, least_gap) = (number, gaps[number]);
            }
        }
        let mut least = self.estimates[nearest].at(shares);
        for number in 0..count {
            let penalty = stiffnesses[number] * (gaps[number] - least_gap);
            if penalty < least && number != nearest {
                least = least.min(penalty + self.estimates[number].at(shares));
            }
        }
        let neighbours = &self.estimates[nearest.saturating_sub(1)..count.min(nearest + 2)];
        let away = neighbours
            .iter()
            .map(|near| distance_to_segment(own, &near.ends[0], &near.ends[1]))
            .fold(f64::MAX, f64::min);
        let straying = if self.scatter.is_measured { STRAYING * away * away } else { 0.0 };
        -(least + straying).min(least.max(self.whole))
    }

    /// The operations of one evaluation.
    pub(super) fn cost(&self) -> f64 {
        self.estimates.iter().map(|own| 4 + own.place.len()).sum::<usize>() as f64 / 2.0
    }
}
