//! The deterministic part of a process, with its exact derivatives.
//!
//! A generation takes share i to x_i + δ g_i, where the drift g_i = x_i a_i + μ m_i is made of the
//! relative advantage a_i and the net flow m_i of mutants. Derivatives hold along the simplex.
//! In continuous time, the drift is the rate of change. Both parts include a population's speed.
//! Under introspection all change counts as a flow, at the rate 1 in place of μ.

use std::ops::Range;

use super::fitness::LARGEST_EXPONENT;
use super::{Dynamics, FitnessMap, Process, SelectionRule, StepFailure};
use crate::game::PayoffJacobian;
use crate::numeric::matrix::{Matrix, add_scaled, argmax, dot, scale, set_scaled};

/// Rows are jets: a value, and then its derivative by each share.
#[derive(Clone)]
pub(crate) struct VectorField {
    pub(crate) payoff_jacobian: PayoffJacobian,
    pub(crate) advantages: Matrix,
    /// The size of the terms in each advantage, to which its rounding error is relative.
    pub(crate) sizes: Vec<f64>,
    pub(crate) flows: Matrix,
    /// Those who can mutate: the shares of the offspring, or where payoffs are compared, the shares.
    pub(super) offspring: Matrix,
    mean_fitness: Vec<f64>,
    mean_gain: Vec<f64>,
}

impl VectorField {
    pub(crate) fn new(dynamics: &Dynamics) -> Self {
        let count = dynamics.strategy_count();
        let jets = || Matrix::zeros(count, count + 1);
        Self {
            payoff_jacobian: PayoffJacobian::new(count),
            advantages: jets(),
            sizes: vec![0.0; count],
            flows: jets(),
            offspring: jets(),
            mean_fitness: vec![0.0; count + 1],
            mean_gain: vec![0.0; count + 1],
        }
    }

    pub(crate) fn evaluate(
        &mut self,
        dynamics: &Dynamics,
        shares: &[f64],
    ) -> Result<(), StepFailure> {
        dynamics.game.differentiate(shares, &mut self.payoff_jacobian);
        scale(&mut self.payoff_jacobian.sizes, dynamics.scale.coarseness);
        for population in dynamics.subpopulations.iter() {
            match dynamics.selection {
                SelectionRule::Fitness(map) => {
                    self.by_fitness(dynamics, map, shares, population.range())?
                }
                SelectionRule::Differences | SelectionRule::Imitation => {
                    self.by_differences(dynamics, shares, population.range())
                }
            }
        }
        dynamics.destinations.net_flow_jets(&self.offspring, &mut self.flows);
        for population in dynamics.subpopulations.iter() {
            if dynamics.process == Process::Introspection {
                self.by_introspection(dynamics, shares, population.range());
            }
            for strategy in population.range().filter(|_| population.speed != 1.0) {
                scale(&mut self.advantages[strategy], population.speed);
                scale(&mut self.flows[strategy], population.speed);
                self.sizes[strategy] *= population.speed;
            }
        }
        Ok(())
    }

    /// Adds those who switch to the flows of the mutants.
    fn by_introspection(&mut self, dynamics: &Dynamics, shares: &[f64], population: Range<usize>) {
        self.payoffs_over(population.start, population.clone());
        let Self { advantages: gains, flows, mean_gain: switching, .. } = self;
        let (rate, intensity) = (dynamics.mutation_rate, dynamics.intensity);
        let trying = (1.0 - rate) / (population.len() - 1).max(1) as f64;
        population.clone().for_each(|strategy| scale(&mut flows[strategy], rate));
        for from in population.clone() {
            for to in population.clone().filter(|&to| to != from) {
                let taking = 1.0 / (1.0 + libm::exp(intensity * (gains[from][0] - gains[to][0])));
                let weight = shares[from] * intensity * taking * (1.0 - taking);
                set_scaled(switching, weight, &gains[to]);
                add_scaled(switching, -weight, &gains[from]);
                switching[0] = shares[from] * taking;
                switching[1 + from] += taking;
                add_scaled(&mut flows[to], trying, switching);
                add_scaled(&mut flows[from], -trying, switching);
            }
        }
        population.for_each(|strategy| gains[strategy].fill(0.0));
    }

    /// Where everyone mutates at one rate, and selection compares payoffs.
    fn by_differences(&mut self, dynamics: &Dynamics, shares: &[f64], population: Range<usize>) {
        // Until the end, `offspring` holds the gains over the common strategy.
        let common = argmax(population.clone(), |i| shares[i]);
        self.payoff_jacobian.gains_over(
            common,
            population.clone(),
            &mut self.offspring,
            &mut self.sizes,
        );
        let members = || population.clone().map(|strategy| (strategy, shares[strategy]));
        let Self { advantages, sizes, offspring, mean_gain, .. } = self;
        let is_fermi = dynamics.selection == SelectionRule::Imitation;
        let slope = if is_fermi { dynamics.intensity / 2.0 } else { 1.0 };
        mean_gain.fill(0.0);
        for (strategy, share) in members() {
            add_scaled(mean_gain, share, &offspring[strategy]);
            mean_gain[1 + strategy] += offspring[strategy][0];
        }
        let mean_size = dot(&shares[population.clone()], &sizes[population.clone()]);
        for strategy in population.clone() {
            let (advantage, own) = (&mut advantages[strategy], &offspring[strategy]);
            sizes[strategy] = (sizes[strategy] + mean_size) * slope;
            if !is_fermi {
                advantage.copy_from_slice(own);
                add_scaled(advantage, -1.0, mean_gain);
                continue;
            }
            // Those who copy it, less those of it who copy another, make a hyperbolic tangent.
            advantage.fill(0.0);
            for (other, share) in members() {
                let net = libm::tanh(slope * (own[0] - offspring[other][0]));
                let weight = share * slope * (1.0 - net * net);
                add_scaled(&mut advantage[1..], weight, &own[1..]);
                add_scaled(&mut advantage[1..], -weight, &offspring[other][1..]);
                advantage[0] += share * net;
                advantage[1 + other] += net;
            }
            scale(advantage, 1.0 - dynamics.mutation_rate);
        }
        for (strategy, share) in members() {
            offspring[strategy].fill(0.0);
            (offspring[strategy][0], offspring[strategy][1 + strategy]) = (share, 1.0);
        }
    }

    fn by_fitness(
        &mut self,
        dynamics: &Dynamics,
        map: FitnessMap,
        shares: &[f64],
        population: Range<usize>,
    ) -> Result<(), StepFailure> {
        self.set_gains(dynamics, map, shares, population.clone());
        let members = || population.clone().map(|strategy| (strategy, shares[strategy]));
        let Self { advantages, sizes, offspring, mean_fitness, mean_gain, .. } = self;
        let base = mean_fitness[0];
        mean_gain.fill(0.0);
        for (strategy, share) in members() {
            let fitness = base + advantages[strategy][0];
            // Rounding in the sum of the differences must not make a fitness of zero negative.
            if share > 0.0 && fitness < -1e-13 * (base.abs() + sizes[strategy]) {
                return Err(StepFailure::NegativeFitness { strategy, fitness });
            }
            add_scaled(mean_gain, share, &advantages[strategy]);
            mean_gain[1 + strategy] += advantages[strategy][0];
        }
        add_scaled(mean_fitness, 1.0, mean_gain);
        if mean_fitness[0] < 1e-300 {
            return Err(StepFailure::NoFitness);
        }

        let mean_size = dot(&shares[population.clone()], &sizes[population.clone()]);
        let unit = 1.0 / mean_fitness[0];
        for (strategy, share) in members() {
            let advantage = &mut advantages[strategy];
            add_scaled(advantage, -1.0, mean_gain);
            let value = advantage[0] * unit;
            add_scaled(&mut advantage[1..], -value, &mean_fitness[1..]);
            scale(advantage, unit);
            sizes[strategy] = (sizes[strategy] + mean_size) * unit + value.abs();
            set_scaled(&mut offspring[strategy], share, advantage);
            offspring[strategy][0] += share;
            offspring[strategy][1 + strategy] += 1.0 + value;
        }
        Ok(())
    }

    /// Sets `mean_fitness` to a typical fitness, and `advantages` to each strategy's gain over it.
    fn set_gains(
        &mut self,
        dynamics: &Dynamics,
        map: FitnessMap,
        shares: &[f64],
        population: Range<usize>,
    ) {
        let intensity = dynamics.selection_intensity();
        let mut reference = argmax(population.clone(), |i| shares[i]);
        self.payoffs_over(reference, population.clone());
        if map == FitnessMap::Exponential {
            // The strategy with the most offspring, so that the mean fitness does not cancel.
            let log_offspring = |i: usize| libm::log(shares[i]) + intensity * self.advantages[i][0];
            reference = argmax(population.clone(), log_offspring);
            self.payoffs_over(reference, population.clone());
        }
        let Self { payoff_jacobian, advantages, sizes, mean_fitness: base, .. } = self;
        let (known, payoff) = payoff_jacobian.known_payoff(population.clone());
        base.copy_from_slice(payoff);
        add_scaled(base, -1.0, &advantages[known]);
        if map == FitnessMap::Payoff {
            return;
        }
        // A common factor keeps the mean near 1, where a rare strategy has most of the offspring.
        let lift = if shares[reference] < 0.01 { -libm::log(shares[reference]) } else { 0.0 };
        for strategy in population {
            let gain = &mut advantages[strategy];
            let (value, slope) = match (map, intensity * gain[0]) {
                (FitnessMap::Exponential, exponent) => {
                    let exponent = (exponent + lift).min(LARGEST_EXPONENT);
                    (libm::expm1(exponent), intensity * libm::exp(exponent))
                }
                (_, value) => (value, intensity),
            };
            scale(gain, slope);
            (gain[0], sizes[strategy]) = (value, sizes[strategy] * slope);
        }
        let weight = if map == FitnessMap::Linear { intensity } else { 0.0 };
        scale(base, weight);
        base[0] += 1.0 - weight;
    }

    fn payoffs_over(&mut self, reference: usize, population: Range<usize>) {
        self.payoff_jacobian.gains_over(
            reference,
            population,
            &mut self.advantages,
            &mut self.sizes,
        );
    }

    /// A strategy's drift, in the state that was evaluated last.
    pub(crate) fn drift(&self, dynamics: &Dynamics, shares: &[f64], strategy: usize) -> f64 {
        shares[strategy] * self.advantages[strategy][0]
            + dynamics.innovation_rate() * self.flows[strategy][0]
    }

    /// Sets `jacobian` to the derivative of the drift, in the state that was evaluated last.
    pub(crate) fn jacobian(&self, dynamics: &Dynamics, shares: &[f64], jacobian: &mut Matrix) {
        for (strategy, &share) in shares.iter().enumerate() {
            let row = &mut jacobian[strategy];
            set_scaled(row, share, &self.advantages[strategy][1..]);
            add_scaled(row, dynamics.innovation_rate(), &self.flows[strategy][1..]);
            row[strategy] += self.advantages[strategy][0];
        }
    }
}
