//! How far a population has come on its way: the reaction coordinate.
//!
//! From a state x, the goal is reached with a chance near exp(-N V(x)), where V is the action that is
//! left. Along the likeliest path V is known, and its slope is the momentum. So each point of the path
//! gives an estimate of V around it, and the coordinate is -N times the least of those. Any coordinate
//! gives an unbiased time; a poor one only widens the interval.

use crate::numeric::matrix::{dot, lerp};
use crate::study::escape::action::Path;
use crate::study::escape::limit::metric::{Metric, squared_distance};

pub(super) struct ActionCoordinate {
    points: Vec<Point>,
}

/// Actions and momenta are N times those of the path.
struct Point {
    place: Vec<f64>,
    momenta: Vec<f64>,
    /// The product of its momenta and its state.
    offset: f64,
    left: f64,
    /// What its estimate rises by, for each unit by which its squared distance exceeds the least.
    stiffness: f64,
}

impl Point {
    /// It is exact where V is a parabola with its zero at a saddle, and is never negative.
    #[inline]
    fn estimate(&self, shares: &[f64]) -> f64 {
        let scale = self.left + 2.0;
        let gain = (dot(&self.momenta, shares) - self.offset).min(2.0 * scale);
        (self.left - gain + gain * gain / (4.0 * scale)).max(0.0)
    }
}

impl ActionCoordinate {
    /// For a population of that `size`.
    pub(super) fn new(paths: &[Path], size: f64, metric: Metric) -> Self {
        let mut points = Vec::new();
        for path in paths {
            let (mut left, mut own) = (size * path.action(), Vec::new());
            let point = |state: Vec<f64>, momenta: Vec<f64>, left: f64| {
                let (place, offset) = (metric.place(&state), dot(&momenta, &state));
                (Point { place, momenta, offset, left: left.max(0.0), stiffness: 0.0 }, state)
            };
            own.push(point(path.start.clone(), vec![0.0; path.start.len()], left));
            for (number, piece) in path.pieces.iter().enumerate() {
                let (state, action) =
                    (lerp(path.state(number), &piece.end, 0.5), size * piece.action);
                own.push(point(
                    state,
                    piece.momenta.iter().map(|own| size * own).collect(),
                    left - action / 2.0,
                ));
                left -= action;
            }
            let extent = own
                .iter()
                .map(|other| squared_distance(&other.0.place, &own[0].0.place))
                .fold(1e-20, f64::max);
            // No point may promise another of the path less than that has left.
            let stiffness = |(point, _): &(Point, _)| {
                let needed = |(other, state): &(Point, Vec<f64>)| {
                    (other.left - point.estimate(state) - 0.1)
                        / (squared_distance(&other.place, &point.place) + 1e-8 * extent)
                };
                own.iter().map(needed).fold(size * path.action() / extent, f64::max)
            };
            let stiffnesses = Vec::from_iter(own.iter().map(stiffness));
            points.extend(
                own.into_iter()
                    .zip(stiffnesses)
                    .map(|((point, _), stiffness)| Point { stiffness, ..point }),
            );
        }
        Self { points }
    }

    /// At most 0.
    pub(super) fn progress(&self, shares: &[f64], place: &[f64], gaps: &mut Vec<f64>) -> f64 {
        gaps.clear();
        gaps.extend(self.points.iter().map(|point| squared_distance(place, &point.place)));
        let nearest =
            (0..gaps.len()).fold(0, |best, own| if gaps[own] < gaps[best] { own } else { best });
        let mut least = self.points[nearest].estimate(shares);
        for (point, gap) in self.points.iter().zip(&*gaps) {
            let penalty = point.stiffness * (gap - gaps[nearest]);
            if penalty < least {
                least = least.min(penalty + point.estimate(shares));
            }
        }
        -least
    }

    /// The operations of one evaluation.
    pub(super) fn cost(&self) -> f64 {
        self.points.iter().map(|point| 4 + point.place.len()).sum::<usize>() as f64
    }
}
