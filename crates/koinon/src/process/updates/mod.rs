//! Processes that update one individual at a time, and what one update can do to a population.

mod birth_death;
mod counted;
mod fermi;
mod individuals;
mod introspection;
mod jump_chain;
mod moran;
mod runs;
mod state_cache;
#[cfg(test)]
mod tests;

pub(crate) use birth_death::BirthDeath;
pub(crate) use jump_chain::JumpChain;
pub(crate) use runs::UpdateRuns;

use super::{Dynamics, StepFailure, fitness};
use crate::game::PayoffEvaluator;
use crate::numeric::instruction_set::InstructionSet;
use crate::population::Subpopulation;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum UpdateRule {
    Moran,
    Fermi,
    Introspection,
}

/// One individual's change of strategy.
#[derive(Clone, Copy)]
pub(crate) struct Change {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) chance: f64,
}

/// Smaller chances of introspection are given as logarithms.
const LEAST_CHANCE: f64 = 1e-290;

pub(crate) struct Updates {
    rule: UpdateRule,
    set: InstructionSet,
    pub(crate) dynamics: Dynamics,
    /// Holds the payoffs in the state that was visited last.
    pub(crate) evaluator: PayoffEvaluator,
    pub(crate) shares: Vec<f64>,
    /// Those of positive chance.
    pub(crate) changes: Vec<Change>,
    /// Those that are too unlikely for a double, with the logarithm in place of the chance.
    pub(crate) faint_changes: Vec<Change>,
    /// Under introspection, for the states that one switch leads to.
    alternatives: Option<introspection::Alternatives>,
    fitness: Vec<f64>,
    births: Vec<f64>,
}

impl Updates {
    pub(crate) fn new(rule: UpdateRule, dynamics: &Dynamics, set: InstructionSet) -> Self {
        let [shares, fitness, births] =
            std::array::from_fn(|_| vec![0.0; dynamics.strategy_count()]);
        let (dynamics, evaluator) = (dynamics.clone(), dynamics.evaluator(set));
        let alternatives = (rule == UpdateRule::Introspection)
            .then(|| introspection::Alternatives::new(&dynamics, set));
        let (changes, faint_changes) = Default::default();
        Self {
            rule,
            set,
            dynamics,
            evaluator,
            shares,
            changes,
            faint_changes,
            alternatives,
            fitness,
            births,
        }
    }

    pub(crate) fn counts(&self, shares: &[f64]) -> Vec<usize> {
        let of = |own: &Subpopulation| {
            let size = own.size;
            shares[own.range()].iter().map(move |x| (x * size + 0.5) as usize)
        };
        self.dynamics.subpopulations.iter().flat_map(of).collect()
    }

    fn evaluate(&mut self, counts: &[usize]) {
        for own in self.dynamics.subpopulations.iter() {
            own.range().for_each(|i| self.shares[i] = counts[i] as f64 / own.size);
        }
        self.evaluator.visit(&self.shares);
    }

    /// Sets the `changes` of the state with these `counts`.
    pub(crate) fn visit(&mut self, counts: &[usize]) -> Result<(), StepFailure> {
        self.evaluate(counts);
        self.changes.clear();
        self.faint_changes.clear();
        let updates = self.dynamics.updates_per_generation();
        for population in self.dynamics.subpopulations.clone().iter() {
            self.add_changes(population, population.size * population.speed / updates, counts)?;
        }
        Ok(())
    }

    /// Those of one `population`, which has that `share` of the updates.
    fn add_changes(
        &mut self,
        population: &Subpopulation,
        share: f64,
        counts: &[usize],
    ) -> Result<(), StepFailure> {
        let Self { rule, dynamics, evaluator, shares, changes, fitness, births, .. } = self;
        let payoffs = &evaluator.payoffs;
        if *rule == UpdateRule::Moran {
            fitness::of_population(dynamics, population.range(), [shares, payoffs], fitness)?;
            moran::births(dynamics, population.range(), [shares, fitness], births);
        }
        for from in population.range().filter(|&from| counts[from] > 0) {
            for to in population.range().filter(|&to| to != from) {
                let (pair, drawing) = ([from, to], share * shares[from]);
                let switching = match (*rule, &mut self.alternatives) {
                    (_, Some(alternatives)) => {
                        let loss = alternatives.loss(dynamics, pair, [shares, payoffs]);
                        let chance = introspection::switch_chance(dynamics, pair, loss);
                        if drawing * chance < LEAST_CHANCE {
                            let log = introspection::log_switch_chance(dynamics, pair, loss);
                            let faint = Change { from, to, chance: log + libm::log(drawing) };
                            self.faint_changes.extend(log.is_finite().then_some(faint));
                            continue;
                        }
                        chance
                    }
                    (UpdateRule::Moran, _) => births[to],
                    _ => fermi::switch_chance(
                        dynamics,
                        pair,
                        [counts[to] as f64, population.size],
                        payoffs,
                    ),
                };
                let chance = drawing * switching;
                changes.extend((chance > 0.0).then_some(Change { from, to, chance }));
            }
        }
        Ok(())
    }

    /// For two strategies without mutation, the logarithms of the chance that the second gains an
    /// individual, of the chance that it loses one, and of their ratio, the odds of a loss. Each is
    /// worked out on its own, as under strong selection two of them would cancel to give the third.
    pub(crate) fn log_birth_death(&mut self, counts: [usize; 2]) -> Result<[f64; 3], StepFailure> {
        self.evaluate(&counts);
        let (dynamics, payoffs) = (&self.dynamics, &self.evaluator.payoffs);
        let counts = counts.map(|count| count as f64);
        Ok(match self.rule {
            UpdateRule::Moran => {
                fitness::of_each(dynamics, &self.shares, payoffs, &mut self.fitness)?;
                moran::log_birth_death(dynamics, counts, payoffs, &self.fitness)
            }
            // Under introspection nothing stays fixed, so no study asks.
            _ => fermi::log_birth_death(dynamics, counts, payoffs),
        })
    }
}
