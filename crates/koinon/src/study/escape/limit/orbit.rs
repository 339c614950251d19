//! A rough orbit of the infinite population, for any process, in steps of any length.
//!
//! It takes the L-stable Rosenbrock method ROS2 (Verwer and others 1999), since mutation and selection
//! can differ in speed by any factor. A map x + b(x) has nearly the orbits of the flow (I + J/2)⁻¹ b.
//! Where it changes fast, it is followed generation by generation.

use super::metric::Metric;
use crate::numeric::elimination::Elimination;
use crate::numeric::matrix::{Matrix, add_scaled, dot, scale};
use crate::process::{Dynamics, ProcessKind, VectorField};

const GAMMA: f64 = 1.0 - std::f64::consts::FRAC_1_SQRT_2;
/// Of a step's first-order estimate, relative to each share.
const TOLERANCE: f64 = 2e-3;
/// Without mutation, a smaller share dies out.
const EXTINCT: f64 = 1e-14;

pub(crate) struct Orbit<'a> {
    limit: &'a Dynamics,
    floor: f64,
    field: VectorField,
    jacobian: Matrix,
    elimination: Elimination,
    pub(crate) state: Vec<f64>,
    /// The strategies that can be present.
    face: Vec<usize>,
    step: f64,
    /// A rate at which it is pushed away from a state, beside its drift.
    pub(crate) push: Option<(f64, Vec<f64>)>,
}

impl<'a> Orbit<'a> {
    pub(crate) fn new(limit: &'a Dynamics, start: &[f64]) -> Self {
        let count = start.len();
        Self {
            limit,
            floor: Metric::of(limit).floor.min(limit.innovation_rate().max(EXTINCT)),
            field: VectorField::new(limit),
            jacobian: Matrix::zeros(count, count),
            elimination: Elimination::new(count),
            state: start.to_vec(),
            face: limit.reachable_from(start),
            step: 0.01,
            push: None,
        }
    }

    fn drift(&mut self, shares: &[f64]) -> Option<Vec<f64>> {
        let (limit, step) = (self.limit, self.limit.step_size());
        self.field.evaluate(limit, shares).ok()?;
        let mut drift =
            Vec::from_iter((0..shares.len()).map(|i| step * self.field.drift(limit, shares, i)));
        if let Some((rate, centre)) = &self.push {
            add_scaled(&mut drift, *rate, shares);
            add_scaled(&mut drift, -rate, centre);
        }
        Some(drift)
    }

    /// Takes a step and gives its generations, unless the orbit is at rest or has no next state.
    pub(crate) fn advance(&mut self) -> Option<f64> {
        let (state, is_map) =
            (self.state.clone(), matches!(self.limit.kind(), ProcessKind::Map(_)));
        let drift = self.drift(&state)?;
        self.field.jacobian(self.limit, &state, &mut self.jacobian);
        scale(self.jacobian.entries_mut(), self.limit.step_size());
        for _ in 0..60 {
            let step = self.step;
            if is_map && step < 2.0 {
                self.step = (1.2 * step).max(0.5);
                self.state = self.moved(&state, &[(1.0, &drift)]);
                return (self.state != state).then_some(1.0);
            }
            let Some((next, [change, error])) =
                self.try_step(&state, &drift, f64::from(is_map) / 2.0)
            else {
                self.step /= 4.0;
                continue;
            };
            // Long steps would also damp the modes that grow near a saddle.
            let excess = error / (TOLERANCE.min(0.05 * change) + 1e-12);
            self.step *= (0.85 / excess.sqrt()).clamp(0.2, 3.0);
            if excess <= 1.0 {
                self.state = next;
                return (step < 1e200 && (change > 1e-10 || excess < 1e-3)).then_some(step);
            }
        }
        None
    }

    /// The next state, and the relative sizes of the change and of its error.
    fn try_step(&mut self, state: &[f64], drift: &[f64], lag: f64) -> Option<(Vec<f64>, [f64; 2])> {
        let (step, common) = (self.step, self.limit.subpopulations.commonest(state));
        let sizes = Vec::from_iter(state.iter().map(|share| share + self.floor));
        let free = Vec::from_iter(self.face.iter().copied().filter(|&i| i != common[i]));
        let Self { jacobian, elimination, .. } = self;
        elimination.matrix.entries_mut().fill(0.0);
        (0..state.len()).for_each(|i| elimination.matrix[i][i] = 1.0);
        for (&i, &j) in free.iter().flat_map(|i| free.iter().map(move |j| (i, j))) {
            let slope = (jacobian[i][j] - jacobian[i][common[j]]) * sizes[j] / sizes[i];
            elimination.matrix[i][j] += (lag - GAMMA * step) * slope;
        }
        elimination.factor(0.0);
        let solve = |elimination: &Elimination, values: &[f64]| {
            let [mut relative, mut solution] = [(); 2].map(|()| vec![0.0; values.len()]);
            free.iter().for_each(|&i| relative[i] = values[i] / sizes[i]);
            elimination.solve(&mut relative);
            for &i in &free {
                solution[i] = relative[i] * sizes[i];
                solution[common[i]] -= solution[i];
            }
            solution
        };
        let first = solve(&self.elimination, drift);
        let mut rest = self.drift(&self.moved(state, &[(step, &first)]))?;
        (0..rest.len())
            .for_each(|i| rest[i] -= 2.0 * (first[i] + lag * dot(&self.jacobian[i], &first)));
        let second = solve(&self.elimination, &rest);
        let next = self.moved(state, &[(1.5 * step, &first), (0.5 * step, &second)]);
        let size = |first_part: f64| {
            let relative = |i: usize| {
                (step * (first_part * first[i] + 0.5 * second[i]) / sizes[i].max(next[i])).abs()
            };
            free.iter().map(|&i| relative(i)).fold(0.0, f64::max)
        };
        next.iter()
            .all(|share| share.is_finite())
            .then(|| [size(1.5), size(0.5)])
            .map(|sizes| (next.clone(), sizes))
    }

    fn moved(&self, state: &[f64], terms: &[(f64, &[f64])]) -> Vec<f64> {
        let mut next = state.to_vec();
        terms.iter().for_each(|&(factor, change)| add_scaled(&mut next, factor, change));
        let least = if self.limit.innovation_rate() > 0.0 { 0.0 } else { EXTINCT };
        next.iter_mut().filter(|share| **share < least).for_each(|share| *share = 0.0);
        self.limit.subpopulations.normalised(next)
    }
}
