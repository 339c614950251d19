//! The action of one straight piece of a path, with its derivatives.
//!
//! A piece that takes h generations costs h L(x, Δx/h). The Lagrangian L is the greatest p·v - H(x, p),
//! and x lies at its middle. A map is taken half a generation earlier, which is exact for h = 1.

use crate::numeric::cholesky::BandMatrix;
use crate::numeric::matrix::{Matrix, add_scaled, dot, lerp, norm};
use crate::population::Subpopulations;
use crate::process::{Dynamics, Hamiltonian, ProcessKind};

const MOST_NEWTON_STEPS: usize = 200;

pub(super) struct Lagrangian<'a> {
    pub(super) hamiltonian: Hamiltonian<'a>,
    populations: &'a Subpopulations,
    /// The strategies that can be present.
    face: &'a [usize],
    pub(super) is_map: bool,
    /// Of the piece that was priced last: the strategies that are coordinates there, and the factor of
    /// their covariance.
    free: Vec<usize>,
    factor: BandMatrix,
}

/// A piece's derivatives by its unknowns: the coordinates of its start, the logarithm of its
/// duration, and the coordinates of its end.
pub(super) struct Slopes {
    pub(super) gradient: Vec<f64>,
    /// The products of its rows are the second derivatives, in the approximation of Gauss and Newton.
    pub(super) roots: Matrix,
}

impl<'a> Lagrangian<'a> {
    pub(super) fn new(dynamics: &'a Dynamics, face: &'a [usize]) -> Self {
        let dimensions = face.len() - dynamics.subpopulations.len();
        Self {
            hamiltonian: Hamiltonian::new(dynamics),
            populations: &dynamics.subpopulations,
            face,
            is_map: matches!(dynamics.kind(), ProcessKind::Map(_)),
            free: Vec::new(),
            factor: BandMatrix::zeros(dimensions, dimensions),
        }
    }

    pub(super) fn dimensions(&self) -> usize {
        self.face.len() - self.populations.len()
    }

    /// The strategies whose weights' logarithms are the coordinates of a state: all but the commonest.
    pub(super) fn free(&self, state: &[f64]) -> Vec<usize> {
        let common = self.populations.commonest(state);
        self.face.iter().copied().filter(|&i| i != common[i]).collect()
    }

    /// The derivative of the shares by each coordinate.
    pub(super) fn directions(&self, state: &[f64]) -> Vec<Vec<f64>> {
        let direction = |own: usize| {
            let mut direction = vec![0.0; state.len()];
            self.populations.of(own).range().for_each(|i| direction[i] = -state[i] * state[own]);
            direction[own] += state[own];
            direction
        };
        self.free(state).into_iter().map(direction).collect()
    }

    /// After a `change` of its coordinates.
    pub(super) fn moved(&self, state: &[f64], change: &[f64]) -> Vec<f64> {
        let mut weights = state.to_vec();
        for (own, &change) in self.free(state).into_iter().zip(change) {
            weights[own] = (weights[own] * libm::exp(change)).max(1e-100);
        }
        self.populations.normalised(weights)
    }

    /// How far along a piece its state is taken, and the derivative of that by ln h.
    pub(super) fn middle(&self, duration: f64) -> [f64; 2] {
        match self.is_map {
            true if duration <= 1.0 => [0.0, 0.0],
            true => [0.5 - 0.5 / duration, 0.5 / duration],
            false => [0.5, 0.0],
        }
    }

    /// Also turns a guess of the `momenta` into the true ones. `None` if the move is impossible.
    pub(super) fn cost(
        &mut self,
        [from, to]: [&[f64]; 2],
        duration: f64,
        momenta: &mut Vec<f64>,
    ) -> Option<f64> {
        let state = lerp(from, to, self.middle(duration)[0]);
        self.hamiltonian.visit(&state).ok()?;
        self.free = self.free(&state);
        let velocity = Vec::from_iter(from.iter().zip(to).map(|(from, to)| (to - from) / duration));
        let common = self.populations.commonest(&state);
        *momenta = (0..state.len()).map(|i| momenta[i] - momenta[common[i]]).collect();
        let mut value = self.gain(momenta, &velocity);
        if value < 0.0 || value.is_nan() {
            momenta.fill(0.0);
            value = self.gain(momenta, &velocity);
        }
        for _ in 0..MOST_NEWTON_STEPS {
            self.factor_covariance()?;
            let lack = Vec::from_iter(
                self.free.iter().map(|&i| velocity[i] - self.hamiltonian.velocity[i]),
            );
            let mut step = lack.clone();
            self.factor.solve(&mut step);
            let promise = dot(&step, &lack) / 2.0;
            if promise <= 1e-8 * value || norm(&step) < 1e-11 {
                self.free.iter().zip(step).for_each(|(&i, step)| momenta[i] += step);
                return Some(duration * (value + promise));
            }
            // The cost of a jump grows exponentially, so a full step can be far too long.
            let longest = ((3.0 + norm(momenta)) / norm(&step)).min(1.0);
            (*momenta, value) = (0..30).find_map(|halvings| {
                let (mut trial, part) = (momenta.clone(), longest / f64::from(1 << halvings));
                self.free.iter().zip(&step).for_each(|(&i, step)| trial[i] += part * step);
                let gain = self.gain(&trial, &velocity);
                (gain >= value + 0.1 * part * promise).then_some((trial, gain))
            })?;
        }
        None
    }

    fn gain(&mut self, momenta: &[f64], velocity: &[f64]) -> f64 {
        self.hamiltonian.evaluate(momenta);
        dot(momenta, velocity) - self.hamiltonian.value
    }

    fn factor_covariance(&mut self) -> Option<()> {
        let Self { hamiltonian, free, factor, .. } = self;
        for (row, &i) in free.iter().enumerate() {
            (0..=row).for_each(|column| {
                *factor.entry(row, column) = hamiltonian.covariance[i][free[column]]
            });
            *factor.entry(row, row) = hamiltonian.covariance[i][i] * (1.0 + 1e-12) + 1e-300;
        }
        factor.factor()
    }

    /// Of the piece that was priced last.
    pub(super) fn slopes(
        &mut self,
        [from, to]: [&[f64]; 2],
        duration: f64,
        momenta: &[f64],
    ) -> Slopes {
        self.hamiltonian.evaluate(momenta);
        self.hamiltonian.differentiate(momenta);
        let (Hamiltonian { force, mixed, value, .. }, [middle, shift]) =
            (&self.hamiltonian, self.middle(duration));
        // Where jumps are rare, their cost is nearly linear, and its own curvature would overshoot.
        let steepening = self.hamiltonian.steepening(momenta);
        let weight = (if steepening > 1.0 { steepening.min(50.0) } else { 1.0 } / duration).sqrt();
        let size = 2 * self.dimensions() + 1;
        let (mut gradient, mut roots) = (Vec::new(), Matrix::zeros(size, self.dimensions()));
        // For an unknown that changes Δx by `stretching` times a direction, and x by `moving` times it.
        let mut add = |direction: &[f64], stretching: f64, moving: f64| {
            let root = &mut roots[gradient.len()];
            for (entry, &i) in root.iter_mut().zip(&self.free) {
                *entry = (stretching * direction[i]
                    - duration * moving * dot(&mixed[i], direction))
                    * weight;
            }
            self.factor.solve_lower(root);
            gradient.push(
                stretching * dot(momenta, direction) - duration * moving * dot(force, direction),
            );
        };
        let mut step = to.to_vec();
        add_scaled(&mut step, -1.0, from);
        self.directions(from).iter().for_each(|own| add(own, -1.0, 1.0 - middle));
        add(&step, -1.0, shift);
        self.directions(to).iter().for_each(|own| add(own, 1.0, middle));
        gradient[size / 2] = -duration * (value + shift * dot(force, &step));
        Slopes { gradient, roots }
    }
}
