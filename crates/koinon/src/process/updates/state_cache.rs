//! The states that a population has been in, each with where it can go.
//!
//! A state's chances are worked out on its first visit, and later visits only follow links.

use std::collections::HashMap;

use super::individuals::MOST_INDIVIDUALS;
use super::{Change, Updates};
use crate::numeric::compositions::Compositions;
use crate::numeric::matrix::argmax;
use crate::population::Subpopulation;
use crate::process::{Process, StepFailure};

/// The numbers that are kept, before all are forgotten; about 40 MB.
const MOST_ENTRIES: usize = 3_000_000;

/// In the units of `Game::cost_of_payoffs`, of one update on a list of individuals.
const COST_OF_UPDATE: f64 = 50.0;
/// The chance of a change, past which following links is no faster than those updates.
const BUSY: f64 = 0.15;
const UNLINKED: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Transition {
    /// The share of all changes that this one and those before it make up.
    up_to: f64,
    target: u32,
    change: [u16; 2],
}

#[derive(Clone, Copy)]
pub(super) struct State {
    transitions: [u32; 2],
    /// 1/ln of the chance that an update changes nothing.
    pub(super) wait_scale: f64,
    /// The mean number of updates up to the next change, with that.
    pub(super) mean_wait: f64,
    /// See [`StateCache::passes`].
    passes: Option<bool>,
    /// See [`StateCache::serves`].
    pub(super) is_served: bool,
}

pub(super) struct StateCache {
    pub(super) updates: Updates,
    numbers: HashMap<Vec<usize>, u32>,
    states: Vec<State>,
    transitions: Vec<Transition>,
    /// For each state, the values of `Model::columns`.
    values: Vec<f64>,
    columns: usize,
    serves_all: bool,
}

impl StateCache {
    pub(super) fn new(updates: Updates) -> Self {
        let (numbers, states, transitions, values) = Default::default();
        let columns = updates.dynamics.column_count();
        let (count, size) = (updates.shares.len(), updates.dynamics.population.size());
        let each = updates.dynamics.subpopulations.iter();
        let all_states: f64 =
            each.map(|own| Compositions::count(own.strategies.len(), own.size as usize)).product();
        let entries = all_states * (count * count + columns) as f64;
        // A small population with rare mutants soon has few strategies, and then its states recur.
        let is_quiet =
            count <= 16 && size <= 200.0 && size * updates.dynamics.innovation_rate() <= 0.3;
        let serves_all =
            count == 2 || is_quiet || entries <= MOST_ENTRIES as f64 || size > MOST_INDIVIDUALS;
        Self { updates, numbers, states, transitions, values, columns, serves_all }
    }

    /// Whether a generation from these `counts` is likely to cost less here than update by update. It
    /// must not depend on what is cached, which other members have a part in.
    pub(super) fn serves(&self, counts: &[usize]) -> bool {
        if self.serves_all {
            return true;
        }
        let (dynamics, strategies) = (&self.updates.dynamics, counts.len() as f64);
        let (size, rate) = (dynamics.population.size(), dynamics.innovation_rate());
        let alike_in = |own: &Subpopulation| {
            let alike = counts[own.range()].iter().map(|&count| (count as f64 / own.size).powi(2));
            alike.sum::<f64>() * (own.size / size)
        };
        let changes =
            rate + (1.0 - dynamics.subpopulations.iter().map(alike_in).sum::<f64>()) / 2.0;
        // The states within reach, on any face of this size. A count has a variance near itself, or
        // that of neutral drift. The larger is assumed where known states are no cheaper than updates.
        let drift = if changes > BUSY { size / (1.0 + size * dynamics.mutation_rate) } else { 1.0 };
        let (mut states, mut present) = (strategies, 1.0);
        let is_introspective = dynamics.process == Process::Introspection;
        let rarer = |own: &Subpopulation| {
            let commonest = argmax(own.range(), |i| counts[i] as f64);
            own.range().filter(move |&i| i != commonest && (counts[i] > 0 || is_introspective))
        };
        for i in dynamics.subpopulations.iter().flat_map(rarer) {
            let (count, faces) = (counts[i] as f64, (strategies - present) / (present + 1.0));
            states *= faces * (1.0 + (2.0 * count).min(4.0 * (count * drift).sqrt()));
            present += 1.0;
        }
        let cost_of_visit = 2000.0 + 60.0 * present * strategies + dynamics.game.cost_of_payoffs();
        present < 3.0
            || states * (present + 2.0) * strategies < MOST_ENTRIES as f64
            || changes * cost_of_visit < COST_OF_UPDATE
    }

    #[inline(always)]
    pub(super) fn state(&self, number: u32) -> State {
        self.states[number as usize]
    }

    #[inline(always)]
    pub(super) fn values(&self, number: u32) -> &[f64] {
        &self.values[number as usize * self.columns..][..self.columns]
    }

    /// Whether a state's values pass a `test`, which must be the same in every call.
    #[inline(always)]
    pub(super) fn passes(&mut self, number: u32, test: impl FnOnce(&[f64]) -> bool) -> bool {
        let passes = self.state(number).passes.unwrap_or_else(|| test(self.values(number)));
        *self.states[number as usize].passes.insert(passes)
    }

    pub(super) fn counts(&self, number: u32) -> Vec<usize> {
        self.updates.counts(&self.values(number)[..self.updates.shares.len()])
    }

    /// It stays valid until a state is entered that the cache lacks.
    pub(super) fn number_of(&mut self, counts: &[usize]) -> Result<u32, StepFailure> {
        if let Some(&number) = self.numbers.get(counts) {
            return Ok(number);
        }
        self.updates.visit(counts)?;
        if self.is_full() {
            self.numbers.clear();
            self.states.clear();
            self.transitions.clear();
            self.values.clear();
        }
        let Updates { evaluator, shares, changes, .. } = &mut self.updates;
        let total: f64 = changes.iter().map(|change| change.chance).sum();
        let (number, first) = (self.states.len() as u32, self.transitions.len() as u32);
        let mut sum = 0.0;
        self.transitions.extend(changes.iter().map(|&Change { from, to, chance }| {
            sum += chance;
            Transition { up_to: sum / total, target: UNLINKED, change: [from as u16, to as u16] }
        }));
        let wait_scale =
            if total > 0.0 { 1.0 / libm::log1p(-total.min(1.0)) } else { f64::NEG_INFINITY };
        let mean_wait = 1.0 / total;
        self.values.extend(evaluator.values(shares));
        self.numbers.insert(counts.to_vec(), number);
        let (transitions, is_served) =
            ([first, self.transitions.len() as u32], self.serves(counts));
        self.states.push(State { transitions, wait_scale, mean_wait, passes: None, is_served });
        Ok(number)
    }

    fn is_full(&self) -> bool {
        self.transitions.len() + self.values.len() + 4 * self.states.len() > MOST_ENTRIES
    }

    /// The state after the change that a `uniform` variate picks.
    #[inline(always)]
    pub(super) fn after_change(&mut self, number: u32, uniform: f64) -> Result<u32, StepFailure> {
        let [first, end] = self.state(number).transitions.map(|index| index as usize);
        let transitions = &self.transitions[first..end - 1];
        let transition = first
            + match transitions.len() {
                ..12 => transitions
                    .iter()
                    .map(|transition| usize::from(transition.up_to < uniform))
                    .sum(),
                _ => transitions.partition_point(|transition| transition.up_to < uniform),
            };
        match self.transitions[transition].target {
            UNLINKED => self.link(number, transition),
            target => Ok(target),
        }
    }

    #[cold]
    fn link(&mut self, number: u32, transition: usize) -> Result<u32, StepFailure> {
        let (mut counts, [from, to]) = (self.counts(number), self.transitions[transition].change);
        counts[usize::from(from)] -= 1;
        counts[usize::from(to)] += 1;
        let may_forget = self.is_full();
        let target = self.number_of(&counts)?;
        if !may_forget {
            self.transitions[transition].target = target;
        }
        Ok(target)
    }
}
