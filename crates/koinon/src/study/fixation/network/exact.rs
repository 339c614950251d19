//! The fates of mutants from the chain of all 2^N states. A state's bits are its nodes' strategies.

use super::{Start, Work};
use crate::error::{Error, Invalid};
use crate::numeric::absorption::{Absorption, AbsorptionError, JumpChain, Values};
use crate::numeric::wide_float::WideFloat;
use crate::population::network::Graph;
use crate::process::{ExactChances, NetworkSetup, StepFailure};
use crate::study::fixation::Logs;
use crate::study::method::Method;

impl Start {
    /// Those in which it can begin, with a bit for each mutant.
    pub(super) fn states(&self, nodes: usize) -> Vec<u32> {
        let mutants = match self {
            Self::Named(nodes) => return vec![nodes.iter().map(|node| 1 << node).sum()],
            Self::Uniform(count) => *count as u32,
            Self::Arrival => 1,
        };
        (0..1 << nodes).filter(|state: &u32| state.count_ones() == mutants).collect()
    }
}

/// The number of each state in the chain. Two states share one if they differ only by an exchange of
/// twins: nodes with the same edges to all others. So stars and complete graphs have few.
fn number_states(graph: &Graph) -> Vec<u32> {
    let size = graph.nodes();
    let mut weights = vec![vec![0.0; size]; size];
    for ([first, second], weight) in graph.edges() {
        (weights[first as usize][second as usize], weights[second as usize][first as usize]) =
            (weight, weight);
    }
    let are_twins = |a: usize, b: usize| {
        (0..size).all(|own| own == a || own == b || weights[a][own] == weights[b][own])
    };
    let twins = Vec::from_iter(
        (0..size).filter_map(|b| Some((1 << (0..b).rfind(|&a| are_twins(a, b))?, 1 << b))),
    );
    let (mut numbers, mut next) = (Vec::<u32>::new(), 0..);
    for state in 0..1usize << size {
        let lesser =
            twins.iter().find(|&&(a, b)| state & (a | b) == b).map(|(a, b)| state ^ (a | b));
        numbers.extend(lesser.map(|own| numbers[own]).or_else(|| next.next()));
    }
    numbers
}

/// With the generations that each state lasts.
fn jump_chain(setup: &NetworkSetup, numbers: &[u32]) -> Result<(JumpChain, Values), StepFailure> {
    let (mut exact, mut chain, mut waits) =
        (ExactChances::new(setup)?, JumpChain::default(), Vec::new());
    let size = WideFloat::from(setup.graph.nodes() as f64);
    for (state, &number) in numbers.iter().enumerate() {
        if number as usize != waits.len() {
            continue;
        }
        let is_mixed = state > 0 && state < numbers.len() - 1;
        let chances = if is_mixed { exact.of_changes(state as u32)? } else { Vec::new() };
        let total = chances.iter().fold(WideFloat::ZERO, |sum, &own| sum + own);
        let steps = chances.iter().enumerate().filter(|_| total != WideFloat::ZERO);
        chain.push(steps.map(|(node, &chance)| (numbers[state ^ 1 << node], chance / total)));
        waits.push(if total == WideFloat::ZERO { total } else { WideFloat::ONE / (total * size) });
    }
    Ok((chain, waits))
}

impl Work<'_> {
    /// Of the second of a `pair` among the first, and of the first among the second.
    pub(super) fn of_all_states(&self, pair: [usize; 2]) -> Result<[Logs; 2], Error> {
        let explain = |cause: StepFailure| cause.explain_anywhere(&self.model.dynamics);
        let (size, numbers) = (self.setup.graph.nodes(), number_states(&self.setup.graph));
        let (chain, waits) = jump_chain(&self.setup.among(&pair), &numbers).map_err(explain)?;
        let (pool, control) = (&self.resources.pool, self.resources.control);
        let goes_on = || !control.is_cancelled();
        let each_series = |count, series: &(dyn Fn(usize) -> _ + Sync)| {
            // In rounds, so that the first that stalls spares the others.
            let rounds = Vec::from_iter(0..count)
                .chunks(pool.threads())
                .map(|own| pool.try_map(own.to_vec(), series))
                .collect::<Result<Vec<_>, _>>();
            Ok(rounds?.into_iter().flatten().collect())
        };
        let mut absorption = Absorption::new(&chain, &each_series, &goes_on);
        let mut expected = |rewards: &[Values]| absorption.expected(rewards).map_err(unsolved);
        let chances =
            expected(&[waits.len() - 1, 0].map(|end| chain.entering(|state| state == end)))?;
        let weighted =
            |chances: &Values| chances.iter().zip(&waits).map(|(&own, &wait)| own * wait).collect();
        let times = expected(&Vec::from_iter(chances.iter().map(weighted)))?;

        let logs = |way: usize| {
            let mean = |values: &Values, start: &Start, weights: Option<Vec<f64>>| {
                let states = start.states(size);
                let weights =
                    weights.unwrap_or_else(|| vec![1.0 / states.len() as f64; states.len()]);
                let value = |state: u32| {
                    values[numbers[state as usize ^ (way * (numbers.len() - 1))] as usize]
                };
                states
                    .into_iter()
                    .zip(weights)
                    .fold(WideFloat::ZERO, |sum, own| sum + value(own.0) * own.1.into())
            };
            let arrivals =
                ExactChances::of_arrivals(&self.setup.among(&[pair[way]])).map_err(explain)?;
            let (chance, time) =
                (mean(&chances[way], &self.start, None), mean(&times[way], &self.start, None));
            let time = if chance == WideFloat::ZERO { f64::NAN } else { (time / chance).ln() };
            let single = mean(&chances[way], &Start::Arrival, arrivals).ln().min(0.0);
            Ok::<_, Error>(Logs { probability: chance.ln().min(0.0), time, single })
        };
        Ok([logs(0)?, logs(1)?])
    }
}

fn unsolved(error: AbsorptionError) -> Error {
    if error == AbsorptionError::Cancelled {
        return Error::Cancelled;
    }
    let problem = "fails here, as selection holds the nodes in too many different patterns. A lower intensity helps";
    Invalid::new("method", problem)
        .with_value(Method::Exact)
        .with_remedy("method", Method::Simulated)
        .into()
}
