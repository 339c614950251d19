//! State reduction of a Markov chain (Grassmann, Taksar and Heyman 1985).
//!
//! A state is removed by adding each path through it to the direct transitions among the rest,
//! which keeps their stationary ratios. Nothing is subtracted, so every result keeps its digits
//! however nearly the chain falls apart.

use std::ops::{Add, Div, Mul};

use super::instruction_set::InstructionSet;
use super::wide_float::WideFloat;

/// States that are removed together, so that their rows stay in the cache.
const PANEL: usize = 32;

/// A double, which is fast, or a number that cannot underflow.
pub(crate) trait Probability:
    Copy
    + Send
    + Sync
    + PartialEq
    + From<f64>
    + Into<WideFloat>
    + Add<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    const ZERO: Self;

    fn from_log(log: f64) -> Self;

    /// Whether a product of two such could underflow.
    fn may_underflow(self) -> bool;
}

impl Probability for f64 {
    const ZERO: Self = 0.0;

    fn from_log(log: f64) -> Self {
        libm::exp(log)
    }

    fn may_underflow(self) -> bool {
        self > 0.0 && self < 1e-150
    }
}

/// A double that may underflow, for a caller that can tell whether the loss matters.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Unchecked(f64);

impl From<f64> for Unchecked {
    fn from(number: f64) -> Self {
        Self(number)
    }
}

impl From<Unchecked> for WideFloat {
    fn from(number: Unchecked) -> Self {
        number.0.into()
    }
}

macro_rules! unchecked_operations {
    ($($operation:ident::$method:ident),*) => {$(
        impl $operation for Unchecked {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}

unchecked_operations!(Add::add, Mul::mul, Div::div);

impl Probability for Unchecked {
    const ZERO: Self = Self(0.0);

    fn from_log(log: f64) -> Self {
        Self(libm::exp(log))
    }

    fn may_underflow(self) -> bool {
        false
    }
}

impl Probability for WideFloat {
    const ZERO: Self = Self::ZERO;

    fn from_log(log: f64) -> Self {
        Self::from_log(log)
    }

    fn may_underflow(self) -> bool {
        false
    }
}

/// Why a chain was not reduced.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ReductionError {
    /// It needs wider numbers.
    Underflow,
    /// A state leads to none of those that are left.
    Absorbing,
    Cancelled,
}

type Result<T> = std::result::Result<T, ReductionError>;

/// Does some work on each block of rows, on any threads.
pub(crate) type ParallelFor<'a, C> =
    &'a dyn Fn(Vec<&mut [C]>, &(dyn Fn(&mut [C]) -> Result<()> + Sync)) -> Result<()>;

/// The chances of a step between any two of some states. The diagonal means nothing.
pub(crate) struct TransitionMatrix<C> {
    size: usize,
    chances: Vec<C>,
}

/// What gives the weights of removed states from those of the rest.
pub(crate) struct Eliminated<C> {
    /// For each, the chance of leaving it, and then of entering it from each later state.
    columns: Vec<C>,
    count: usize,
}

impl<C: Probability> TransitionMatrix<C> {
    pub(crate) fn new(size: usize) -> Self {
        Self { size, chances: vec![C::ZERO; size * size] }
    }

    pub(crate) fn add(&mut self, from: usize, to: usize, chance: C) {
        let entry = &mut self.chances[from * self.size + to];
        *entry = *entry + chance;
    }

    pub(crate) fn rows_mut(&mut self) -> impl Iterator<Item = &mut [C]> {
        self.chances.chunks_mut(self.size)
    }

    /// Adds the steps between some of its states, which lie at `places`.
    pub(crate) fn absorb(&mut self, part: &Self, places: &[usize]) {
        for (row, &from) in part.chances.chunks(part.size.max(1)).zip(places) {
            row.iter().zip(places).for_each(|(&chance, &to)| self.add(from, to, chance));
        }
    }

    /// Removes the first `count` states.
    pub(crate) fn remove(
        &mut self,
        count: usize,
        set: InstructionSet,
        parallel_for: ParallelFor<C>,
    ) -> Result<Eliminated<C>> {
        let size = self.size;
        for first in (0..count).step_by(PANEL) {
            let rows = PANEL.min(count - first);
            let (panel, later) = self.chances[first * size..].split_at_mut(rows * size);
            for own in 0..rows {
                let (earlier, rest) = panel.split_at_mut(own * size);
                bypass(&mut rest[..size], earlier, first, size, set)?;
                let (leaving, onward) = rest[first + own..size].split_at_mut(1);
                leaving[0] = onward.iter().fold(C::ZERO, |sum, &chance| sum + chance);
                if leaving[0] == C::ZERO {
                    return Err(ReductionError::Absorbing);
                }
                onward.iter_mut().for_each(|chance| *chance = *chance / leaving[0]);
                if onward.iter().any(|chance| chance.may_underflow()) {
                    return Err(ReductionError::Underflow);
                }
            }
            let work = |rows: &mut [C]| bypass(rows, panel, first, size, set);
            parallel_for(later.chunks_mut(4 * PANEL * size).collect(), &work)?;
        }
        let column = |own: usize| self.chances[own * size + own..].iter().step_by(size).copied();
        let mut columns = Vec::with_capacity(count * (2 * size + 1 - count) / 2);
        (0..count).for_each(|own| columns.extend(column(own)));
        let left = self.chances.chunks(size).skip(count).flat_map(|row| &row[count..]);
        (self.chances, self.size) = (left.copied().collect(), size - count);
        Ok(Eliminated { columns, count })
    }
}

/// Leads the steps of some `rows` of that `size` past the states from `first` on, whose own rows are
/// `removed`.
fn bypass<C: Probability>(
    rows: &mut [C],
    removed: &[C],
    first: usize,
    size: usize,
    set: InstructionSet,
) -> Result<()> {
    let panel = first..first + removed.len() / size;
    let mut entering_rows = Vec::with_capacity(rows.len() / size);
    for row in rows.chunks_mut(size) {
        for (state, onward) in panel.clone().zip(removed.chunks(size)) {
            let (entering, later) = (row[state], state + 1..panel.end);
            if entering.may_underflow() {
                return Err(ReductionError::Underflow);
            }
            add_path(&mut row[later.clone()], entering, &onward[later]);
        }
        if row[panel.clone()].iter().any(|&entering| entering != C::ZERO) {
            entering_rows.push(row);
        }
    }
    set.compiled(
        #[inline(always)]
        || {
            let (rows, mut done) = (&mut entering_rows[..], panel.end);
            while done < size {
                done += match size - done {
                    32.. => bypass_in_columns::<C, 32>(rows, removed, first, done),
                    8.. => bypass_in_columns::<C, 8>(rows, removed, first, done),
                    _ => bypass_in_columns::<C, 1>(rows, removed, first, done),
                };
            }
        },
    );
    Ok(())
}

/// So many columns, from `column` on, stay in registers while the paths are added. Gives their number.
#[inline(always)]
fn bypass_in_columns<C: Probability, const COUNT: usize>(
    rows: &mut [&mut [C]],
    removed: &[C],
    first: usize,
    column: usize,
) -> usize {
    for row in rows {
        let mut chances = [C::ZERO; COUNT];
        chances.copy_from_slice(&row[column..][..COUNT]);
        let mut rest = removed;
        for &entering in &row[first..] {
            let Some((onward, later)) = rest.split_at_checked(row.len()) else { break };
            add_path(&mut chances, entering, &onward[column..][..COUNT]);
            rest = later;
        }
        row[column..][..COUNT].copy_from_slice(&chances);
    }
    COUNT
}

#[inline(always)]
fn add_path<C: Probability>(chances: &mut [C], entering: C, onward: &[C]) {
    if entering != C::ZERO {
        chances.iter_mut().zip(onward).for_each(|(own, &next)| *own = *own + entering * next);
    }
}

impl<C: Probability> Eliminated<C> {
    /// The weights of the removed states, followed by the given ones of the `rest`.
    pub(crate) fn weights(&self, rest: impl Iterator<Item = WideFloat>) -> Vec<WideFloat> {
        let mut weights = vec![WideFloat::ZERO; self.count];
        weights.extend(rest);
        let mut end = self.columns.len();
        for own in (0..self.count).rev() {
            let column = &self.columns[end - (weights.len() - own)..end];
            let inflows = column.iter().zip(&weights[own..]).skip(1);
            let inflow = inflows
                .fold(WideFloat::ZERO, |sum, (&chance, &weight)| sum + chance.into() * weight);
            (weights[own], end) = (inflow / column[0].into(), end - column.len());
        }
        weights
    }
}

/// Weights as shares of their sum.
pub(crate) fn normalised(weights: &[WideFloat]) -> Vec<f64> {
    let total = weights.iter().fold(WideFloat::ZERO, |sum, &weight| sum + weight);
    weights.iter().map(|&weight| (weight / total).to_double()).collect()
}

/// A state that all `count` lead to, if there is one. Then the long run is unique.
pub(crate) fn reached_from_all(
    count: usize,
    leads: impl Fn(usize, usize) -> bool,
) -> Option<usize> {
    let mark_sources = |end: usize, marked: &mut [bool]| {
        let mut unseen = vec![end];
        marked[end] = true;
        while let Some(target) = unseen.pop() {
            for source in 0..count {
                if !marked[source] && leads(source, target) {
                    marked[source] = true;
                    unseen.push(source);
                }
            }
        }
    };
    // Only the last state that leads to none of the earlier candidates can be one.
    let (mut marked, mut candidate) = (vec![false; count], 0);
    while let Some(next) = marked.iter().position(|&is_marked| !is_marked) {
        candidate = next;
        mark_sources(candidate, &mut marked);
    }
    marked.fill(false);
    mark_sources(candidate, &mut marked);
    marked.iter().all(|&is_marked| is_marked).then_some(candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Flows that are the same both ways balance, so each state weighs as much as its own flows.
    #[test]
    fn a_dense_chain_of_any_size_has_the_same_right_weights_on_every_instruction_set() {
        let flow = |i: usize, j: usize| ((i * j + i + j + 1) % 5 + usize::from(i * j == 0)) as f64;
        for size in [2, 33, 42, 75, 171] {
            let totals =
                Vec::from_iter((0..size).map(|i| (0..size).map(|j| flow(i, j)).sum::<f64>()));
            let solve = |set| {
                let mut steps = TransitionMatrix::<f64>::new(size);
                for (i, j) in (0..size * size).map(|pair| (pair / size, pair % size)) {
                    steps.add(i, j, flow(i, j) / totals[i]);
                }
                let removed = steps
                    .remove(size - 1, set, &|blocks, work| blocks.into_iter().try_for_each(work));
                normalised(&removed.unwrap().weights([WideFloat::from(1.0)].into_iter()))
            };
            let (shares, all) = (solve(InstructionSet::Baseline), totals.iter().sum::<f64>());
            assert!(
                shares
                    .iter()
                    .zip(&totals)
                    .all(|(own, total)| (own * all / total - 1.0).abs() < 1e-13)
            );
            assert!(InstructionSet::available().into_iter().all(|set| solve(set) == shares));
        }
    }
}
