//! Lowers the action of a path by the method of Levenberg and Marquardt.
//!
//! The unknowns are the states and the durations. A state that slides along the path changes nothing
//! but the error of the division, so the pieces resist stretching. A penalty holds the last state on the
//! goal's edge.

use super::path::Path;
use super::segment::{Lagrangian, Slopes};
use crate::numeric::cholesky::BandMatrix;
use crate::numeric::matrix::{add_scaled, dot, norm};
use crate::study::escape::goal::GoalReader;
use crate::study::escape::limit::metric::{Metric, distance};

/// Against the action: for a unit of distance from the edge, for a change in the logarithms of all
/// lengths, and for the logarithm by which one piece is too long.
const EDGE_STIFFNESS: f64 = 1e3;
const STRETCH_STIFFNESS: f64 = 0.15;
const OVERLENGTH_STIFFNESS: f64 = 20.0;
/// A step along a narrow, bent valley first climbs its side. So many may follow before it is judged.
const RECOVERY_STEPS: usize = 2;
/// A smaller action is none.
pub(super) const NO_ACTION: f64 = 1e-18;

pub(super) struct Descent<'a> {
    pub(super) lagrangian: Lagrangian<'a>,
    pub(super) reader: GoalReader<'a>,
    pub(super) metric: Metric,
    /// Whether each piece is one generation.
    pub(super) has_fixed_durations: bool,
}

/// A path with its derivatives.
struct Priced {
    path: Path,
    slopes: Vec<Slopes>,
    /// With the penalty.
    cost: f64,
    margin: f64,
}

/// What one descent keeps fixed.
#[derive(Clone, Copy)]
struct Scales {
    action: f64,
    /// The penalty is half this times the square of the margin.
    edge: f64,
}

impl Descent<'_> {
    /// Sets the momenta and the actions, unless some move is impossible.
    pub(super) fn price(&mut self, path: &mut Path) -> Option<()> {
        self.price_each(path, |_, _, _, _| ())
    }

    fn price_each(
        &mut self,
        path: &mut Path,
        mut then: impl FnMut(&mut Lagrangian, [&[f64]; 2], f64, &[f64]),
    ) -> Option<()> {
        let mut from = &path.start;
        for piece in &mut path.pieces {
            let ends = [&from[..], &piece.end[..]];
            piece.action = self.lagrangian.cost(ends, piece.duration, &mut piece.momenta)?;
            then(&mut self.lagrangian, ends, piece.duration, &piece.momenta);
            from = &piece.end;
        }
        Some(())
    }

    fn priced(&mut self, mut path: Path, scales: Scales) -> Option<Priced> {
        let mut slopes = Vec::new();
        self.price_each(&mut path, |own, ends, duration, momenta| {
            slopes.push(own.slopes(ends, duration, momenta))
        })?;
        let margin = self.reader.margin(path.end());
        let places = path.places(self.metric);
        let excess = |own: usize| overlength(&path, &places, own).powi(2);
        let penalty =
            OVERLENGTH_STIFFNESS * scales.action * (0..path.pieces.len()).map(excess).sum::<f64>();
        let cost = path.action() + (penalty + scales.edge * margin * margin) / 2.0;
        cost.is_finite().then_some(Priced { path, slopes, cost, margin })
    }

    /// Takes up to that many `steps`, with a `damping` that it adapts. Gives the action to the goal's very
    /// edge, and whether the path has come to rest.
    pub(super) fn descend(
        &mut self,
        path: &mut Path,
        damping: &mut f64,
        steps: usize,
    ) -> Option<(f64, bool)> {
        self.price(path)?;
        let action = path.action().max(NO_ACTION);
        let scales =
            Scales { action, edge: EDGE_STIFFNESS * action / self.squared_steepness(path.end()) };
        let (mut best, mut quiet_steps) = (self.priced(path.clone(), scales)?, 0);
        for _ in 0..steps {
            let mut trial = self.step(&best, *damping, scales);
            for _ in 0..RECOVERY_STEPS {
                if let Some(climbed) =
                    trial.as_ref().filter(|own| own.cost > best.cost * (1.0 + 1e-7))
                {
                    trial = self.step(climbed, 300.0 * *damping, scales);
                }
            }
            let gain = trial.as_ref().map_or(f64::MIN, |trial| 1.0 - trial.cost / best.cost);
            quiet_steps = if gain.abs() < 1e-6 { quiet_steps + 1 } else { 0 };
            match trial.filter(|_| gain > 0.0) {
                Some(trial) => (best, *damping) = (trial, (*damping / 3.0).max(1e-6)),
                None => *damping *= 6.0,
            }
            if quiet_steps == 3 || *damping > 1e8 || best.cost < NO_ACTION {
                (quiet_steps, *damping) = (3, damping.min(1.0));
                break;
            }
            // The scales are out of date.
            if best.cost < action / 4.0 {
                break;
            }
        }
        *path = best.path;
        // The penalty's force times the gap is what the rest of the way would cost.
        Some((path.action() + scales.edge * best.margin * best.margin, quiet_steps == 3))
    }

    fn step(
        &mut self,
        Priced { path, slopes, margin, .. }: &Priced,
        damping: f64,
        scales: Scales,
    ) -> Option<Priced> {
        // Each piece has its duration and then the coordinates of its end.
        let (dimensions, count) = (self.lagrangian.dimensions(), path.pieces.len());
        let (block, size) = (dimensions + 1, (dimensions + 1) * count);
        let (mut matrix, mut step) = (BandMatrix::zeros(size, 2 * dimensions), vec![0.0; size]);
        for (number, Slopes { gradient, roots }) in slopes.iter().enumerate() {
            let is_unknown = |&own: &usize| {
                number * block + own >= dimensions
                    && !(self.has_fixed_durations && own == dimensions)
            };
            for own in (0..gradient.len()).filter(is_unknown) {
                let place = |own: usize| number * block + own - dimensions;
                step[place(own)] -= gradient[own];
                for other in (0..=own).filter(is_unknown) {
                    *matrix.entry(place(own), place(other)) += dot(&roots[own], &roots[other]);
                }
            }
        }
        let places = path.places(self.metric);
        for number in (0..count).filter(|_| !self.has_fixed_durations) {
            let stretching = self.stretching(path, &places, number);
            let known = if number == 0 { dimensions } else { 0 };
            let (first, excess) =
                (number * block + known - dimensions, overlength(path, &places, number));
            let stiffness =
                if excess > 0.0 { OVERLENGTH_STIFFNESS } else { STRETCH_STIFFNESS / count as f64 };
            add_scaled(
                &mut step[first..],
                -stiffness * scales.action * excess,
                &stretching[known..],
            );
            add_square(&mut matrix, first, stiffness * scales.action, &stretching[known..]);
        }
        let (gradient, samples) = self.margin_gradients(path.end(), *margin);
        add_scaled(&mut step[size - dimensions..], -scales.edge * margin, &gradient);
        for sample in &samples {
            add_square(&mut matrix, size - dimensions, scales.edge / samples.len() as f64, sample);
        }
        for own in 0..size {
            *matrix.entry(own, own) =
                *matrix.entry(own, own) * (1.0 + 1e-13) + damping * scales.action / count as f64;
        }
        matrix.factor()?;
        matrix.solve(&mut step);
        step.iter_mut().for_each(|change| *change = change.clamp(-1.5, 1.5));
        let mut next = path.clone();
        for (piece, change) in next.pieces.iter_mut().zip(step.chunks(block)) {
            piece.duration *= libm::exp(change[0]);
            piece.end = self.lagrangian.moved(&piece.end, &change[1..]);
        }
        self.priced(next, scales)
    }

    /// The derivative of the logarithm of a piece's length by each of its unknowns.
    fn stretching(&self, path: &Path, places: &[Vec<f64>], number: usize) -> Vec<f64> {
        let mut chord = places[number + 1].clone();
        add_scaled(&mut chord, -1.0, &places[number]);
        let squared_length = dot(&chord, &chord) + 1e-16;
        let of_end = |state: &[f64], sign: f64| {
            let pull = |(own, &share): (&f64, &f64)| {
                sign * own * self.metric.slope(share) / squared_length
            };
            let pull = Vec::from_iter(chord.iter().zip(state).map(pull));
            Vec::from_iter(self.lagrangian.directions(state).iter().map(|own| dot(own, &pull)))
        };
        [of_end(path.state(number), -1.0), vec![0.0], of_end(path.state(number + 1), 1.0)].concat()
    }

    fn margin_gradient(&mut self, state: &[f64]) -> Vec<f64> {
        const STEP: f64 = 1e-5;
        let dimensions = self.lagrangian.dimensions();
        let slope = |own: usize| {
            let [low, high] = [-STEP, STEP].map(|step| {
                self.reader.margin(&self.lagrangian.moved(state, &along(own, step, dimensions)))
            });
            Some((high - low) / (2.0 * STEP)).filter(|slope| slope.is_finite()).unwrap_or(0.0)
        };
        (0..dimensions).map(slope).collect()
    }

    /// The gradient, and those a little way off. At a corner of the goal they differ, and keep the end there.
    fn margin_gradients(&mut self, state: &[f64], margin: f64) -> (Vec<f64>, Vec<Vec<f64>>) {
        let gradient = self.margin_gradient(state);
        let (dimensions, reach) =
            (gradient.len(), (2.0 * margin.abs() / norm(&gradient)).clamp(1e-4, 0.02));
        let sample = |own: usize| {
            let step = if own.is_multiple_of(2) { reach } else { -reach };
            self.margin_gradient(&self.lagrangian.moved(state, &along(own / 2, step, dimensions)))
        };
        (gradient.clone(), (0..2 * dimensions).map(sample).chain([gradient]).collect())
    }

    /// The square of the margin's change over a unit of distance.
    fn squared_steepness(&mut self, state: &[f64]) -> f64 {
        let squared_length = |direction: &Vec<f64>| -> f64 {
            direction
                .iter()
                .zip(state)
                .map(|(own, &share)| (own * self.metric.slope(share)).powi(2))
                .sum()
        };
        let lengths = Vec::from_iter(self.lagrangian.directions(state).iter().map(squared_length));
        let slopes = self.margin_gradient(state).into_iter().zip(lengths);
        slopes.map(|(slope, length)| slope * slope / length).sum::<f64>().max(1e-200)
    }
}

/// The logarithm of the factor by which a piece is too long.
fn overlength(path: &Path, places: &[Vec<f64>], number: usize) -> f64 {
    libm::log(
        (distance(&places[number], &places[number + 1]) / path.pieces[number].longest).max(1.0),
    )
}

fn along(coordinate: usize, step: f64, dimensions: usize) -> Vec<f64> {
    (0..dimensions).map(|own| if own == coordinate { step } else { 0.0 }).collect()
}

/// Adds the second derivatives of half a `weight` times the square of a linear form in the unknowns
/// from the `first` on.
fn add_square(matrix: &mut BandMatrix, first: usize, weight: f64, form: &[f64]) {
    for (row, own) in form.iter().enumerate() {
        (0..=row).for_each(|column| {
            *matrix.entry(first + row, first + column) += weight * own * form[column]
        });
    }
}
