//! Updates one by one on the counts alone, for several populations and for introspection.
//!
//! The payoffs are worked out only when an update needs them and the counts have changed.

use super::individuals::{UPDATES_PER_CHECK, mutant_of};
use super::{UpdateRule, Updates};
use crate::control::Control;
use crate::numeric::elementary::exp;
use crate::numeric::lanes::{Lanes, scalar};
use crate::numeric::stream::Streams;
use crate::population::Subpopulation;
use crate::process::{StepFailure, fitness};

/// One generation from these `counts`, which leaves the payoffs of the new ones in `updates`. It
/// starts with those of the old ones there.
pub(super) fn generation(
    counts: &mut [usize],
    updates: &mut Updates,
    stream: &mut Streams<impl Lanes>,
    control: &Control,
) -> Result<(), StepFailure> {
    let (populations, all) =
        (updates.dynamics.subpopulations.clone(), updates.dynamics.updates_per_generation());
    let mut state = State { counts, updates, is_stale: false };
    for update in 0..all as usize {
        // Whoever abandons a run looks at none of its failures.
        if update.is_multiple_of(UPDATES_PER_CHECK) && control.is_abandoned() {
            return Err(StepFailure::Stalled);
        }
        state.update(&populations, all, stream)?;
    }
    state.refresh();
    Ok(())
}

/// The same up to the next update that changes something. Gives the number of the updates,
/// unless [`MOST_IDLE_UPDATES`] pass without one.
pub(super) fn next_change(
    counts: &mut [usize],
    updates: &mut Updates,
    stream: &mut Streams<impl Lanes>,
    populations: &[Subpopulation],
) -> Result<Option<usize>, StepFailure> {
    let all = updates.dynamics.updates_per_generation();
    let mut state = State { counts, updates, is_stale: false };
    for update in 1..=MOST_IDLE_UPDATES {
        state.update(populations, all, stream)?;
        if state.is_stale {
            state.refresh();
            return Ok(Some(update));
        }
    }
    Ok(None)
}

/// After so many without a change, it is quicker to work out all chances.
pub(super) const MOST_IDLE_UPDATES: usize = 256;

struct State<'a> {
    counts: &'a mut [usize],
    updates: &'a mut Updates,
    /// Whether the payoffs are those of earlier counts.
    is_stale: bool,
}

impl State<'_> {
    /// One of `all` the updates of a generation.
    #[inline(always)]
    fn update(
        &mut self,
        populations: &[Subpopulation],
        all: f64,
        stream: &mut Streams<impl Lanes>,
    ) -> Result<(), StepFailure> {
        let mut left = stream.uniform().lane(0) * all;
        let is_drawn = |own: &&Subpopulation| {
            left -= own.size * own.speed;
            left < 0.0
        };
        let Some(population) = populations.iter().find(is_drawn) else { return Ok(()) };
        let from = self.strategy_at(population, stream.below(population.size as usize));
        let to = self.successor(population, from, stream)?;
        self.counts[from] -= 1;
        self.counts[to] += 1;
        self.is_stale |= to != from;
        Ok(())
    }

    #[inline(always)]
    fn refresh(&mut self) {
        if std::mem::take(&mut self.is_stale) {
            self.updates.evaluate(self.counts);
        }
    }

    /// That of the individual at one `place`, where they stand in the order of their strategies.
    #[inline(always)]
    fn strategy_at(&self, population: &Subpopulation, place: usize) -> usize {
        let (mut strategy, mut passed) = (population.strategies.start, 0);
        for count in &self.counts[population.range()] {
            passed += count;
            strategy += usize::from(passed <= place);
        }
        strategy
    }

    /// The strategy that takes the place of an individual of `from`.
    #[inline(always)]
    fn successor(
        &mut self,
        population: &Subpopulation,
        from: usize,
        stream: &mut Streams<impl Lanes>,
    ) -> Result<usize, StepFailure> {
        let rate = self.updates.dynamics.mutation_rate;
        let mutates = rate > 0.0 && stream.uniform().lane(0) < rate;
        let (first, count) = (population.strategies.start, population.strategies.len());
        let other = match self.updates.rule {
            UpdateRule::Moran => {
                let parent = self.parent(population, stream.uniform().lane(0))?;
                return Ok(if mutates { mutant_of(parent, self.updates, stream) } else { parent });
            }
            _ if mutates => return Ok(mutant_of(from, self.updates, stream)),
            UpdateRule::Fermi => {
                self.counts[from] -= 1;
                let met = self.strategy_at(population, stream.below(population.size as usize - 1));
                self.counts[from] += 1;
                met
            }
            UpdateRule::Introspection if count == 1 => from,
            UpdateRule::Introspection => {
                first + (from - first + 1 + stream.below(count - 1)) % count
            }
        };
        if other == from {
            return Ok(from);
        }
        self.refresh();
        let Updates { dynamics, evaluator, shares, alternatives, .. } = &mut *self.updates;
        let loss = match alternatives {
            Some(own) => own.loss(dynamics, [from, other], [shares, &evaluator.payoffs]),
            None => evaluator.payoffs[from] - evaluator.payoffs[other],
        };
        // The less likely outcome has the odds e^-|w loss|.
        let odds = exp(scalar(-(dynamics.intensity * loss).abs())).lane(0);
        let is_likelier = stream.uniform().lane(0) * (1.0 + odds) < 1.0;
        Ok(if is_likelier == (loss < 0.0) { other } else { from })
    }

    fn parent(&mut self, population: &Subpopulation, uniform: f64) -> Result<usize, StepFailure> {
        self.refresh();
        let Updates { dynamics, evaluator, shares, fitness, .. } = &mut *self.updates;
        let state = [&shares[..], &evaluator.payoffs];
        let mean = fitness::of_population(dynamics, population.range(), state, fitness)?;
        let (mut left, mut parent) = (uniform * mean, population.strategies.start);
        for strategy in population.range().filter(|&own| shares[own] * fitness[own] > 0.0) {
            parent = if left >= 0.0 { strategy } else { parent };
            left -= shares[strategy] * fitness[strategy];
        }
        Ok(parent)
    }
}
