//! The Hamiltonian of a stochastic process: H(x, p) = ln E[exp(N p·Δx)]/N over a generation, as N grows.
//!
//! It is p·b for the drift b, and a term for each source of noise. Updates and mutants are jumps,
//! which add r (e^d - 1 - d) for a rate r and a difference d in p. Sampling adds the rest of its own
//! cumulant generating function. A population with the part ρ of all individuals has ρ H(x, p/ρ).
//! Derivatives hold along the simplex.

mod sampling;

use sampling::Sampling;

use super::{Dynamics, MapRule, ProcessKind, StepFailure, UpdateRule, VectorField};
use crate::numeric::matrix::{Matrix, add_scaled, dot, scale, set_scaled};
use crate::population::Subpopulation;

pub(crate) struct Hamiltonian<'a> {
    dynamics: &'a Dynamics,
    limit: Dynamics,
    field: VectorField,
    drift: Vec<f64>,
    jacobian: Matrix,
    /// Every pair of strategies of one population, with a row in `rates`, which are jets.
    jumps: Vec<[usize; 2]>,
    rates: Matrix,
    /// Under a map, the jets of the shares after selection.
    selected: Matrix,
    /// For each strategy, its population's part of all individuals.
    parts: Vec<f64>,
    scratch: Vec<f64>,
    /// These are H, and its derivatives by p, p p, x and p x, where they were last worked out.
    pub(crate) value: f64,
    pub(crate) velocity: Vec<f64>,
    pub(crate) covariance: Matrix,
    pub(crate) force: Vec<f64>,
    pub(crate) mixed: Matrix,
}

impl<'a> Hamiltonian<'a> {
    pub(crate) fn new(dynamics: &'a Dynamics) -> Self {
        let (count, all) = (dynamics.strategy_count(), &dynamics.subpopulations);
        let others = |from: usize| all.of(from).range().filter(move |&to| to != from);
        let jumps = Vec::from_iter((0..count).flat_map(|i| others(i).map(move |j| [i, j])));
        let (square, list) = (Matrix::zeros(count, count), vec![0.0; count]);
        Self {
            dynamics,
            limit: dynamics.without_noise(),
            field: VectorField::new(dynamics),
            drift: list.clone(),
            jacobian: square.clone(),
            rates: Matrix::zeros(jumps.len(), count + 1),
            jumps,
            selected: Matrix::zeros(count, count + 1),
            parts: (0..count).map(|i| all.of(i).size / dynamics.population.size()).collect(),
            scratch: vec![0.0; count + 1],
            value: 0.0,
            velocity: list.clone(),
            covariance: square.clone(),
            force: list,
            mixed: square,
        }
    }

    /// Prepares for any momenta in this state.
    pub(crate) fn visit(&mut self, shares: &[f64]) -> Result<(), StepFailure> {
        let (limit, step) = (&self.limit, self.limit.step_size());
        self.field.evaluate(limit, shares)?;
        self.field.jacobian(limit, shares, &mut self.jacobian);
        scale(self.jacobian.entries_mut(), step);
        for (i, &share) in shares.iter().enumerate() {
            self.drift[i] = step * self.field.drift(limit, shares, i);
            let renewed = step * limit.subpopulations.of(i).speed;
            set_scaled(&mut self.selected[i], renewed, &self.field.offspring[i]);
            self.selected[i][0] += (1.0 - renewed) * share;
            self.selected[i][1 + i] += 1.0 - renewed;
        }
        (0..self.jumps.len()).for_each(|jump| self.set_rate(jump, shares));
        Ok(())
    }

    fn set_rate(&mut self, jump: usize, shares: &[f64]) {
        let Self { dynamics, field, scratch: gain, .. } = self;
        let ([from, to], rate) = (self.jumps[jump], &mut self.rates[jump]);
        let (population, mutation) = (dynamics.subpopulations.of(from), dynamics.mutation_rate);
        let mutating = |source| mutation * dynamics.mutant_chance(source, to);
        let ProcessKind::Updates(rule) = dynamics.kind() else {
            let renewed = dynamics.turnover * population.speed;
            return set_scaled(rate, renewed * mutating(from), &field.offspring[from]);
        };
        // First the chance that an update of one individual makes this switch.
        if rule == UpdateRule::Moran {
            set_scaled(rate, 1.0 - mutation, &field.offspring[to]);
            population.range().for_each(|i| add_scaled(rate, mutating(i), &field.offspring[i]));
        } else {
            gain.fill(0.0);
            field.payoff_jacobian.add_difference([from.min(to), from.max(to)], gain);
            let intensity = if to < from { dynamics.intensity } else { -dynamics.intensity };
            let [taking, keeping] =
                [-1.0, 1.0].map(|sign| 1.0 / (1.0 + libm::exp(sign * intensity * gain[0])));
            set_scaled(rate, (1.0 - mutation) * intensity * taking * keeping, gain);
            rate[0] = (1.0 - mutation) * taking;
            match rule {
                UpdateRule::Fermi => multiply_by_share(rate, shares, to),
                _ => scale(rate, 1.0 / (population.strategies.len() - 1) as f64),
            }
            rate[0] += mutating(from);
        }
        multiply_by_share(rate, shares, from);
        scale(rate, population.speed);
    }

    /// The steps of a simulation in a generation: under updates, those that change something.
    pub(crate) fn steps_per_generation(&self) -> f64 {
        let changes =
            self.jumps.iter().zip(0..).map(|(&[i, _], jump)| self.parts[i] * self.rates[jump][0]);
        match self.dynamics.kind() {
            ProcessKind::Map(_) => 1.0,
            _ => self.dynamics.population.size() * changes.sum::<f64>(),
        }
    }

    /// Sets the value, the velocity and the covariance.
    pub(crate) fn evaluate(&mut self, momenta: &[f64]) {
        self.value = dot(momenta, &self.drift);
        self.velocity.copy_from_slice(&self.drift);
        self.covariance.entries_mut().fill(0.0);
        for (jump, &[from, to]) in self.jumps.iter().enumerate() {
            let (rate, part) = (self.rates[jump][0], self.parts[from]);
            let [excess, remainder] = exponential_parts(rate, (momenta[to] - momenta[from]) / part);
            self.value += part * rate * remainder;
            for (own, other, sign) in [(from, to, -1.0), (to, from, 1.0)] {
                self.velocity[own] += sign * rate * excess;
                self.covariance[own][own] += rate * (1.0 + excess) / part;
                self.covariance[own][other] -= rate * (1.0 + excess) / part;
            }
        }
        for population in self.dynamics.subpopulations.iter() {
            let Some(sampling) = self.sampling(population, momenta) else { continue };
            let (first, part) =
                (population.strategies.start, self.parts[population.strategies.start]);
            self.value += part * sampling.value;
            for i in population.range() {
                self.velocity[i] += sampling.shift(i - first);
                for j in population.range() {
                    self.covariance[i][j] += sampling.covariance(i - first, j - first) / part;
                }
            }
        }
    }

    /// By how much the covariance at the `momenta` that were evaluated last exceeds its mean on the way
    /// there from zero. It is 1 for normal noise.
    pub(crate) fn steepening(&self, momenta: &[f64]) -> f64 {
        let tangent: f64 =
            (0..momenta.len()).map(|i| momenta[i] * dot(&self.covariance[i], momenta)).sum();
        tangent / (dot(momenta, &self.velocity) - dot(momenta, &self.drift))
    }

    /// Sets the force and the mixed derivatives.
    pub(crate) fn differentiate(&mut self, momenta: &[f64]) {
        self.mixed.clone_from(&self.jacobian);
        self.force.fill(0.0);
        momenta
            .iter()
            .zip(0..)
            .for_each(|(&p, i)| add_scaled(&mut self.force, p, &self.jacobian[i]));
        for (jump, &[from, to]) in self.jumps.iter().enumerate() {
            let (rate, part) = (&self.rates[jump], self.parts[from]);
            let [excess, remainder] =
                exponential_parts(rate[0], (momenta[to] - momenta[from]) / part);
            add_scaled(&mut self.force, part * remainder, &rate[1..]);
            add_scaled(&mut self.mixed[to], excess, &rate[1..]);
            add_scaled(&mut self.mixed[from], -excess, &rate[1..]);
        }
        for population in self.dynamics.subpopulations.iter() {
            let Some(sampling) = self.sampling(population, momenta) else { continue };
            let (first, part) =
                (population.strategies.start, self.parts[population.strategies.start]);
            for j in population.range() {
                let slopes = &self.selected[j][1..];
                add_scaled(&mut self.force, part * sampling.force(j - first), slopes);
                for i in population.range() {
                    add_scaled(&mut self.mixed[i], sampling.mixed(i - first, j - first), slopes);
                }
            }
        }
    }

    /// The diffusion's noise is normalised, which H takes to first order. This is what the exact
    /// cost of the same move adds, in a generation.
    pub(crate) fn cost_of_normalising(&self, momenta: &[f64]) -> f64 {
        let cost = |own: &Subpopulation| {
            Some(
                self.parts[own.strategies.start]
                    * self.sampling(own, momenta)?.cost_of_normalising(),
            )
        };
        self.dynamics.subpopulations.iter().filter_map(cost).sum()
    }

    fn sampling(&self, population: &Subpopulation, momenta: &[f64]) -> Option<Sampling> {
        let shares = || Vec::from_iter(population.range().map(|i| self.selected[i][0]));
        let momenta = population.range().map(|i| momenta[i] / self.parts[i]);
        let turnover = self.dynamics.turnover * population.speed;
        match self.dynamics.kind() {
            ProcessKind::Map(MapRule::WrightFisher) => {
                Some(Sampling::multinomial(shares(), momenta.collect()))
            }
            ProcessKind::Map(MapRule::Diffusion) => {
                Some(Sampling::normal(shares(), momenta.collect(), turnover))
            }
            _ => None,
        }
    }
}

/// e^d - 1 and e^d - 1 - d, for a jump of that `rate`.
fn exponential_parts(rate: f64, d: f64) -> [f64; 2] {
    let excess = if rate == 0.0 { d } else { libm::expm1(d) };
    [excess, excess - d]
}

fn multiply_by_share(jet: &mut [f64], shares: &[f64], strategy: usize) {
    let value = jet[0];
    scale(jet, shares[strategy]);
    jet[1 + strategy] += value;
}

#[cfg(test)]
mod tests;
