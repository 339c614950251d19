//! Dormand and Prince's explicit Runge–Kutta method of order 8, with dense output of order 7
//! (Hairer, Nørsett and Wanner 1993).

use super::dop853_tableau::{DENSE_OUTPUT, ERRORS, STAGES, Weights};
use super::{Attempt, DenseOutput, System, ideal_factor, scaled_norm};
use crate::numeric::matrix::{Matrix, add_scaled, scale};

/// The stage at the end of a step. It is the first of the next.
const END: usize = 12;
/// Of the dense output.
const TERMS: usize = 3 + DENSE_OUTPUT.len();

/// Far beyond its stability, a step can pass the test of its error where rounding has not yet set
/// off the fast modes. The further stages of its dense output would blow up.
const MOST_STIFFNESS: f64 = 12.0;

pub(super) struct Dop853 {
    tolerance: f64,
    /// The unknowns are logarithms, and a rare share needs fewer digits than a common one. That is
    /// worth up to this factor where they are many, as one of them is then always turning sharply.
    most_slack: f64,
    slopes: Matrix,
    /// Whether the slope at `END` is that of the present state.
    has_slope: bool,
    /// These three are of the last step that was tried.
    start: Vec<f64>,
    end: Vec<f64>,
    length: f64,
    /// The terms of the dense output, which cost three more stages and so wait until they are needed.
    terms: Matrix,
    has_terms: bool,
    was_rejected: bool,
    /// The length of the last accepted step, times an estimate of the largest eigenvalue. The
    /// method is stable up to about 6.
    pub(super) stiffness: f64,
    scratch: Vec<f64>,
}

impl Dop853 {
    pub(super) fn new(size: usize, integrands: usize, tolerance: f64) -> Self {
        let [start, end, scratch] = [(); 3].map(|()| vec![0.0; size]);
        Self {
            tolerance,
            most_slack: (size as f64 * (size as f64).sqrt()).min(500.0),
            slopes: Matrix::zeros(STAGES.len() + 1, size + integrands),
            has_slope: false,
            start,
            end,
            length: 0.0,
            terms: Matrix::zeros(TERMS, size),
            has_terms: false,
            was_rejected: false,
            stiffness: 0.0,
            scratch,
        }
    }

    /// Roughly the operations in a step.
    pub(super) fn cost(system: &dyn System, size: usize) -> f64 {
        END as f64 * system.costs()[0] + 100.0 * size as f64
    }

    /// For when something else has moved the state.
    pub(super) fn forget(&mut self) {
        (self.has_slope, self.was_rejected) = (false, false);
    }

    pub(super) fn attempt(
        &mut self,
        system: &mut dyn System,
        state: &mut [f64],
        length: f64,
    ) -> Attempt {
        system.instruction_set().compiled(
            #[inline(always)]
            || self.try_step(system, state, length),
        )
    }

    #[inline(always)]
    fn try_step(&mut self, system: &mut dyn System, state: &mut [f64], length: f64) -> Attempt {
        system.expect_step(length);
        if !std::mem::replace(&mut self.has_slope, true) {
            system.rates(state, &mut self.slopes[END]);
        }
        let (first, last) = self.slopes.pair(0, END);
        first.copy_from_slice(last);
        self.start.copy_from_slice(state);
        (self.length, self.has_terms) = (length, false);
        for stage in 1..END {
            self.evaluate(system, stage);
        }

        let (fifth, third) = (self.error(ERRORS[0]), self.error(ERRORS[1]));
        // The ratio of the two estimates stretches the better one to the order of the method.
        let error = match fifth + third {
            0.0 => 0.0,
            ..1e150 => fifth * (fifth / (fifth * fifth + 0.01 * third * third).sqrt().max(1e-150)),
            _ => f64::INFINITY,
        };
        let mut factor = 0.8 * ideal_factor(error);
        if error <= 1.0 {
            self.finish(system);
            factor = factor.min(0.8 * MOST_STIFFNESS / self.stiffness);
        }
        let is_accepted = error <= 1.0 && self.stiffness <= MOST_STIFFNESS;
        if is_accepted {
            state.copy_from_slice(&self.end);
        } else {
            let (last, first) = self.slopes.pair(END, 0);
            last.copy_from_slice(first);
        }
        let most = if std::mem::replace(&mut self.was_rejected, !is_accepted) { 1.0 } else { 6.0 };
        Attempt { is_accepted, next_length: length * factor.clamp(0.2, most) }
    }

    #[inline(always)]
    fn error(&mut self, weights: Weights) -> f64 {
        combine(&self.slopes, weights, self.length, &mut self.end);
        for (error, unknown) in self.end.iter_mut().zip(&self.start) {
            *error /= slack(*unknown).min(self.most_slack);
        }
        scaled_norm(&self.end, &self.start, self.tolerance)
    }

    /// Sets the `end` and the `stiffness`. The last two stages are at the same time, so their slopes
    /// differ by the Jacobian alone.
    #[inline(always)]
    fn finish(&mut self, system: &mut dyn System) {
        self.end.copy_from_slice(&self.scratch);
        self.evaluate(system, END);
        add_scaled(&mut self.end, -1.0, &self.scratch);
        let gap = scaled_norm(&self.end, &self.start, 1.0).max(f64::MIN_POSITIVE);
        self.end.copy_from_slice(&self.slopes[END][..self.start.len()]);
        add_scaled(&mut self.end, -1.0, &self.slopes[END - 1]);
        self.stiffness = self.length * scaled_norm(&self.end, &self.start, 1.0) / gap;
        self.end.copy_from_slice(&self.scratch);
    }

    /// Leaves the stage's state in `scratch`.
    #[inline(always)]
    fn evaluate(&mut self, system: &mut dyn System, stage: usize) {
        combine(&self.slopes, STAGES[stage - 1], self.length, &mut self.scratch);
        add_scaled(&mut self.scratch, 1.0, &self.start);
        system.rates(&self.scratch, &mut self.slopes[stage]);
    }

    fn set_terms(&mut self, system: &mut dyn System) {
        if std::mem::replace(&mut self.has_terms, true) {
            return;
        }
        (END + 1..=STAGES.len()).for_each(|stage| self.evaluate(system, stage));
        let Self { slopes, start, end, length, terms, .. } = self;
        for i in 0..start.len() {
            let (change, first, last) = (end[i] - start[i], slopes[0][i], slopes[END][i]);
            terms[0][i] = change;
            terms[1][i] = *length * first - change;
            terms[2][i] = 2.0 * change - *length * (first + last);
        }
        for (term, weights) in (3..).zip(DENSE_OUTPUT) {
            combine(slopes, weights, *length, &mut terms[term]);
        }
    }
}

impl DenseOutput for Dop853 {
    fn interpolate(&mut self, system: &mut dyn System, fraction: f64, state: &mut [f64]) {
        self.set_terms(system);
        system.instruction_set().compiled(
            #[inline(always)]
            || {
                state.fill(0.0);
                for (term, factor) in horner_factors(fraction) {
                    let terms = state.iter_mut().zip(&self.terms[term]);
                    terms.for_each(|(change, own)| *change = (*change + own) * factor);
                }
                add_scaled(state, 1.0, &self.start);
            },
        );
    }

    fn interpolate_one(&mut self, system: &mut dyn System, fraction: f64, unknown: usize) -> f64 {
        self.set_terms(system);
        let nest =
            |change, (term, factor): (usize, f64)| (change + self.terms[term][unknown]) * factor;
        horner_factors(fraction).fold(0.0, nest) + self.start[unknown]
    }

    fn set_means(&self, means: &mut [f64]) -> bool {
        means.fill(0.0);
        for &(stage, weight) in STAGES[END - 1] {
            add_scaled(means, weight, &self.slopes[stage][self.start.len()..]);
        }
        true
    }
}

/// The terms of the dense output from the innermost, each with the factor that follows it.
#[inline(always)]
fn horner_factors(fraction: f64) -> impl Iterator<Item = (usize, f64)> {
    (0..TERMS).rev().map(move |term| (term, if term % 2 == 0 { fraction } else { 1.0 - fraction }))
}

/// By how much more the logarithm of a rare share may err. Below about 1e-5, it turns most sharply
/// where mutants stop its fall, and they then wipe out its errors too.
#[inline(always)]
fn slack(log: f64) -> f64 {
    let depth = (log / 11.0) * (log / 11.0);
    (1.0 + log.abs()) * (1.0 + log.abs()) * (1.0 + (depth * depth) * (depth * depth))
}

/// Sets `sum` to the weighted `slopes`, times the `length` of the step.
#[inline(always)]
fn combine(slopes: &Matrix, weights: Weights, length: f64, sum: &mut [f64]) {
    /// So many entries, from the `first` on, stay in registers while the stages are added.
    #[inline(always)]
    fn add_stages<const COUNT: usize>(
        slopes: &Matrix,
        weights: Weights,
        first: usize,
        sum: &mut [f64],
    ) -> usize {
        let mut sums = [0.0; COUNT];
        for &(stage, weight) in weights {
            let slopes = &slopes.entries()[stage * slopes.columns() + first..][..COUNT];
            add_scaled(&mut sums, weight, slopes);
        }
        sum[first..][..COUNT].copy_from_slice(&sums);
        COUNT
    }
    let mut done = 0;
    while done < sum.len() {
        done += match sum.len() - done {
            16.. => add_stages::<16>(slopes, weights, done, sum),
            4.. => add_stages::<4>(slopes, weights, done, sum),
            _ => add_stages::<1>(slopes, weights, done, sum),
        };
    }
    scale(sum, length);
}
