//! The implicit Radau IIA method of order 13, with seven stages (Hairer and Wanner 1996, 1999).
//!
//! A step is the polynomial whose slopes at the nodes are the rates there. Fast modes that have
//! died out do not limit its length. Its error is estimated from the same equation between two
//! nodes, so that it covers the dense output too.
//!
//! With the change over one unit of time in place of the slope, the same steps follow a map
//! y → y + rates(y) through many iterations at once, as multirevolution methods do (Petzold 1981).

use super::collocation::{CHECKPOINT, COLLOCATION, NODES, STAGES, Weights, weights_at};
use super::complex_lu::ComplexLu;
use super::{Attempt, DenseOutput, System, ideal_factor, scaled_norm};
use crate::numeric::francis_qr::eigenvalues;
use crate::numeric::matrix::{Matrix, add_scaled, norm, set_scaled};

const MOST_ITERATIONS: usize = 12;
/// Newton's method ends when it is within this share of the tolerance.
const NEWTON_TOLERANCE: f64 = 0.01;
/// Where it contracts faster than this, its Jacobian serves the next step too.
const FAST_CONTRACTION: f64 = 0.01;
/// But no more steps than this. Where the rates are nearly constant, even a wrong one contracts fast,
/// and would spoil the estimate of the error.
const MOST_AGE: usize = 6;
/// Up to this product of a step and an eigenvalue, the step follows that mode to seven digits.
const RESOLVED: f64 = 4.0;

pub(crate) struct Radau {
    tolerance: f64,
    /// 1 for a map, and 0 for a flow.
    lag: f64,
    jacobian: Matrix,
    is_jacobian_usable: bool,
    /// The steps that were tried with it.
    age: usize,
    /// The longest step that damps no growing mode of the Jacobian, once it is known.
    longest: Option<f64>,
    /// One for each mode, and the length of step that they are for.
    factors: Vec<ComplexLu>,
    factored_length: f64,
    slopes: [Weights; STAGES + 1],
    /// The last accepted step: its start, its change at each node, and its length, or else 0.
    start: Vec<f64>,
    changes: Matrix,
    length: f64,
    /// The changes of the step that is being tried.
    trial: Matrix,
    residuals: Matrix,
    corrections: Matrix,
    scratch: [Vec<f64>; 2],
}

impl Radau {
    /// A map's steps must be of at least this many iterations, or Newton's method is slow.
    pub(crate) const SHORTEST_FOR_MAP: f64 = 64.0;

    pub(crate) fn new(size: usize, tolerance: f64, is_map: bool) -> Self {
        let [changes, trial, residuals, corrections] =
            [(); 4].map(|()| Matrix::zeros(STAGES, size));
        Self {
            tolerance,
            lag: f64::from(is_map),
            jacobian: Matrix::zeros(size, size),
            is_jacobian_usable: false,
            age: 0,
            longest: None,
            factors: COLLOCATION.modes.iter().map(|_| ComplexLu::new(size)).collect(),
            factored_length: 0.0,
            slopes: COLLOCATION.slopes(0.0),
            start: vec![0.0; size],
            changes,
            length: 0.0,
            trial,
            residuals,
            corrections,
            scratch: [(); 2].map(|()| vec![0.0; size]),
        }
    }

    /// Roughly the operations in a step, with five iterations and the eigenvalues.
    pub(crate) fn cost(system: &dyn System, size: usize) -> f64 {
        let ([rates, jacobian], size) = (system.costs(), size as f64);
        5.0 * STAGES as f64 * rates + jacobian + ((25.0 * size + 200.0) * size + 2000.0) * size
    }

    pub(crate) fn size(&self) -> usize {
        self.start.len()
    }

    /// For when something else has moved the state.
    pub(crate) fn forget(&mut self) {
        (self.is_jacobian_usable, self.length) = (false, 0.0);
    }

    pub(crate) fn attempt(
        &mut self,
        system: &mut dyn System,
        state: &mut [f64],
        length: f64,
    ) -> Attempt {
        let rejected = |next_length| Attempt { is_accepted: false, next_length };
        system.expect_step(length);
        self.predict(length);
        let is_fresh = !self.is_jacobian_usable;
        self.prepare(system, state, length);
        let Some((iterations, contraction)) = self.iterate(system, state, length) else {
            // A guess from the last step may have been the fault.
            self.forget();
            return rejected(if is_fresh { length / 3.0 } else { length });
        };
        self.age = if is_fresh { 1 } else { self.age + 1 };
        self.is_jacobian_usable = contraction < FAST_CONTRACTION && self.age < MOST_AGE;
        let error = self.error(system, state, length);
        // Slow convergence warns that a longer step would fail.
        let most = 4.0 / (iterations as f64 / 6.0).max(1.0).powi(2);
        let mut next_length = length * (0.85 * ideal_factor(error)).clamp(0.1, most);
        if error > 1.0 {
            return rejected(next_length);
        }
        if !self.is_straight(state) {
            let longest =
                *self.longest.get_or_insert_with(|| longest_step(&self.jacobian, self.lag));
            next_length = next_length.min(0.8 * longest);
            if length > longest {
                self.is_jacobian_usable = false;
                return rejected(next_length);
            }
        }
        self.start.copy_from_slice(state);
        std::mem::swap(&mut self.changes, &mut self.trial);
        add_scaled(state, 1.0, &self.changes[STAGES - 1]);
        self.length = length;
        // A small gain is not worth new factors.
        let keeps_length = self.is_jacobian_usable && (length..1.3 * length).contains(&next_length);
        Attempt { is_accepted: true, next_length: if keeps_length { length } else { next_length } }
    }

    /// Continues the polynomial of the last step, if there is one.
    fn predict(&mut self, length: f64) {
        self.trial.entries_mut().fill(0.0);
        for stage in (0..STAGES).filter(|_| 4.5 * self.length > length) {
            let mut weights = weights_at(1.0 + NODES[stage] * (length / self.length));
            weights[STAGES - 1] -= 1.0;
            add_weighted(&mut self.trial[stage], &weights, 1.0, &self.changes);
        }
    }

    fn prepare(&mut self, system: &mut dyn System, state: &[f64], length: f64) {
        if !self.is_jacobian_usable {
            // Near the middle of the step, it is closest to those at all the nodes.
            let middle = &mut self.scratch[0];
            middle.copy_from_slice(state);
            add_scaled(middle, 1.0, &self.trial[STAGES / 2]);
            system.jacobian(middle, &mut self.jacobian);
            (self.longest, self.factored_length) = (None, 0.0);
        }
        if self.factored_length != length {
            for (factors, mode) in self.factors.iter_mut().zip(&COLLOCATION.modes) {
                let shift = mode.eigenvalue.map(|part| part / length);
                system.instruction_set().compiled(
                    #[inline(always)]
                    || factors.factor(shift, &self.jacobian),
                );
            }
            if self.lag > 0.0 {
                self.slopes = COLLOCATION.slopes(self.lag / length);
            }
            self.factored_length = length;
        }
    }

    /// Newton's method with one Jacobian. Gives its iterations and its last rate of contraction.
    fn iterate(
        &mut self,
        system: &mut dyn System,
        state: &[f64],
        length: f64,
    ) -> Option<(usize, f64)> {
        let mut earlier = f64::INFINITY;
        for iteration in 1..=MOST_ITERATIONS {
            for stage in 0..STAGES {
                let (at, residual) = (&mut self.scratch[0], &mut self.residuals[stage]);
                at.copy_from_slice(state);
                add_scaled(at, 1.0, &self.trial[stage]);
                system.rates(at, residual);
                add_weighted(residual, &self.slopes[stage], -1.0 / length, &self.trial);
            }
            self.set_corrections();
            add_scaled(self.trial.entries_mut(), 1.0, self.corrections.entries());
            let size_at = |stage| scaled_norm(&self.corrections[stage], state, self.tolerance);
            let size = (0..STAGES).map(size_at).fold(0.0, f64::max);
            let contraction = size / earlier;
            let is_rounding = size * self.tolerance < 4.0 * f64::EPSILON;
            // Early corrections can shrink far faster than later ones.
            let rate = if iteration == 2 { contraction.max(0.1) } else { contraction };
            if is_rounding || (iteration > 1 && size * rate < NEWTON_TOLERANCE * (1.0 - rate)) {
                return Some((iteration, if is_rounding { 0.0 } else { contraction }));
            }
            if size == f64::INFINITY || (iteration > 2 && contraction > 0.8) {
                return None;
            }
            earlier = size;
        }
        None
    }

    fn set_corrections(&mut self) {
        let Self { factors, residuals, corrections, scratch: [real, imaginary], .. } = self;
        corrections.entries_mut().fill(0.0);
        for (factors, mode) in factors.iter().zip(&COLLOCATION.modes) {
            real.fill(0.0);
            imaginary.fill(0.0);
            for (stage, &[a, b]) in mode.left.iter().enumerate() {
                for ((re, im), own) in real.iter_mut().zip(&mut *imaginary).zip(&residuals[stage]) {
                    (*re, *im) = (*re + a * own, *im + b * own);
                }
            }
            factors.solve([real, imaginary]);
            for (stage, &[a, b]) in mode.right.iter().enumerate() {
                for ((own, re), im) in corrections[stage].iter_mut().zip(&*real).zip(&*imaginary) {
                    *own += a * re - b * im;
                }
            }
        }
    }

    /// From the residual at the checkpoint. The real mode's system turns that into an error: it
    /// multiplies a slow part by a ninth of the step, and divides a fast one by its rate.
    fn error(&mut self, system: &mut dyn System, state: &[f64], length: f64) -> f64 {
        let [at, residual] = &mut self.scratch;
        at.copy_from_slice(state);
        add_weighted(at, &weights_at(CHECKPOINT), 1.0, &self.trial);
        system.rates(at, residual);
        add_weighted(residual, &self.slopes[STAGES], -1.0 / length, &self.trial);
        at.fill(0.0);
        self.factors[0].solve([residual, at]);
        scaled_norm(residual, state, self.tolerance)
    }

    /// Whether the trial step is a line, within rounding, so that there is no mode in it to damp.
    fn is_straight(&mut self, state: &[f64]) -> bool {
        let bend = &mut self.scratch[0];
        set_scaled(bend, NODES[2], &self.trial[STAGES - 1]);
        add_scaled(bend, -1.0, &self.trial[2]);
        scaled_norm(bend, state, 16.0 * f64::EPSILON) <= 1.0
    }
}

impl DenseOutput for Radau {
    fn interpolate(&mut self, _: &mut dyn System, fraction: f64, state: &mut [f64]) {
        state.fill(0.0);
        add_weighted(state, &weights_at(fraction), 1.0, &self.changes);
        add_scaled(state, 1.0, &self.start);
    }

    fn interpolate_one(&mut self, _: &mut dyn System, fraction: f64, unknown: usize) -> f64 {
        let weights = weights_at(fraction);
        let terms = (0..STAGES).map(|stage| weights[stage] * self.changes[stage][unknown]);
        terms.sum::<f64>() + self.start[unknown]
    }
}

fn add_weighted(sum: &mut [f64], weights: &Weights, factor: f64, rows: &Matrix) {
    for (stage, weight) in weights.iter().enumerate() {
        add_scaled(sum, factor * weight, &rows[stage]);
    }
}

/// A long step damps every mode that is too small to show in its error, even one that should grow.
/// That would hold an orbit on an unstable point for good, so steps must resolve such modes.
fn longest_step(jacobian: &Matrix, lag: f64) -> f64 {
    let largest = norm(jacobian.entries());
    let Some(values) = eigenvalues(jacobian) else { return RESOLVED / largest };
    let limit = |[real, imaginary]: [f64; 2]| {
        let square = real * real + imaginary * imaginary;
        // A map's mode grows if |1 + λ| > 1. Slower growth than this may be rounding.
        let grows = real + lag * square / 2.0 > 1e-9 * largest;
        grows.then(|| RESOLVED / libm::hypot(real, imaginary))
    };
    values.into_iter().filter_map(limit).fold(f64::INFINITY, f64::min)
}
