//! Payoffs in large groups: each pass convolves the likely counts with one filter per strategy.
//!
//! Only counts near a stop need the strategies one by one. The others pass a whole run of strategies
//! at once, as a sum of Poisson counts is a Poisson count.

use std::ops::Range;

use super::LevelScores;
use super::filters::{Filters, reach};
use super::stops::{Stop, set_payoffs};
use crate::block::{Block, Kernel};
use crate::numeric::convolution::WindowedSequence;
use crate::numeric::lanes::Lanes;

/// Longer runs save more work far from the stops, but widen the part that is near them.
const RUN: usize = 20;

pub(super) struct Convolution<V> {
    levels: Vec<Vec<LevelScores<V>>>,
    work: Workspace<V>,
}

struct Workspace<V> {
    filters: Filters<V>,
    /// Forward, the probability of each number of defectors in a cascade that is still running.
    /// Backward, a defector's score times probability, for each number of willing others.
    sequence: WindowedSequence<V>,
    /// The part of it that the stops of the present run concern.
    near: WindowedSequence<V>,
    /// What the two passes hold at each stop.
    stops: Vec<V>,
    if_defecting: Vec<V>,
}

impl<V: Lanes> Convolution<V> {
    pub(super) fn new(lanes: V, group_size: usize, levels: Vec<Vec<LevelScores<V>>>) -> Self {
        let work = Workspace {
            filters: Filters::new(lanes, group_size),
            sequence: WindowedSequence::new(lanes, group_size),
            near: WindowedSequence::new(lanes, group_size),
            stops: lanes.column(group_size),
            if_defecting: lanes.column(group_size),
        };
        Self { levels, work }
    }
}

impl<V: Lanes> Kernel<V> for Convolution<V> {
    #[inline(always)]
    fn apply(&mut self, index: usize, block: &mut Block<V>) {
        self.work.filters.update(&block.shares);
        self.work.pass(&self.levels[index]);
        let Workspace { filters, stops, if_defecting, .. } = &self.work;
        set_payoffs(
            &self.levels[index],
            block,
            #[inline(always)]
            |k| Stop {
                weight: stops[k] * filters.stop_weights[k],
                if_defecting: stops[k] * if_defecting[k],
                willing: filters.willing[k],
            },
        );
    }
}

impl<V: Lanes> Workspace<V> {
    #[inline(always)]
    fn pass(&mut self, levels: &[LevelScores<V>]) {
        let (size, one) = (levels.len(), self.stops[0].splat(1.0));
        // No cascade gets past a level at which too many are surely willing.
        let lowest = self.filters.windows.iter().rposition(Range::is_empty).map_or(0, |k| k + 1);
        self.stops.fill(one.zero());
        self.if_defecting.fill(one.zero());
        let runs = (lowest..size).step_by(RUN).map(|first| first..size.min(first + RUN));
        self.sequence.clear();
        self.sequence.push(0, one);
        for run in runs.clone().rev() {
            self.forward(run);
        }
        self.sequence.clear();
        for run in runs {
            self.backward(run, levels);
        }
    }

    /// Down a `run` of levels. Defectors only grow in number, so those beyond its last stop pass it.
    #[inline(always)]
    fn forward(&mut self, run: Range<usize>) {
        let Self { filters, sequence, near, stops, .. } = self;
        let size = stops.len();
        let defectors = |willing: &Range<usize>| size - willing.end..size - willing.start;
        let (beyond, reaches) = (size - run.start, reaches(filters, run.start + 1..run.end + 1));
        near.copy_from(sequence, 0..beyond);
        sequence.drop_before(beyond);
        for level in run.clone().rev() {
            if near.window().is_empty() {
                break;
            }
            let likely = defectors(&filters.windows[level]);
            let end = likely.end.min(beyond + reaches[level - run.start]).max(likely.start);
            near.convolve(filters.filter(level + 1..level + 2), likely.start..end);
            stops[level] = near.get(size - 1 - level);
            near.drop_before(size - level);
        }
        let likely = defectors(&filters.windows[run.start]);
        let window = likely.start.max(beyond).min(likely.end)..likely.end;
        sequence.convolve(filters.filter(run.start + 1..run.end + 1), window);
        sequence.add(near);
    }

    /// Up a `run` of levels. No stop in it changes the counts below its first.
    #[inline(always)]
    fn backward(&mut self, run: Range<usize>, levels: &[LevelScores<V>]) {
        let Self { filters, sequence, near, if_defecting, .. } = self;
        let (others, reaches) = (levels.len() - 1, reaches(filters, run.clone()));
        near.copy_from(sequence, run.start.saturating_sub(reaches[0])..run.start);
        for level in run.clone() {
            // With the focal player defecting, `level` others go on only if none needs that many.
            if level == 0 {
                near.push(0, levels[0].defect);
            } else if filters.windows[level - 1].end == level {
                let growth =
                    filters.willing[level - 1] * (others as f64 * filters.reciprocals[level - 1]);
                near.push(level, levels[level].defect * (filters.stop_weights[level - 1] * growth));
            }
            let likely = filters.windows[level].clone();
            let first = run.start.saturating_sub(reaches[level + 1 - run.start]);
            near.convolve(
                filters.filter(level..level + 1),
                likely.start.max(first).min(likely.end)..likely.end,
            );
            if_defecting[level] = near.get(level);
        }
        near.drop_before(run.start);
        let likely = filters.windows[run.end - 1].clone();
        sequence.convolve(
            filters.filter(run.clone()),
            likely.start.min(run.start)..likely.end.min(run.start),
        );
        sequence.append(near);
    }
}

/// For each of some `strategies`, the most others who play it or a later one of them.
#[inline(always)]
fn reaches<V: Lanes>(filters: &Filters<V>, strategies: Range<usize>) -> [usize; RUN + 1] {
    let (mut reaches, mut mean) = ([0; RUN + 1], 0.0);
    for (own, strategy) in reaches.iter_mut().zip(strategies).rev() {
        mean += filters.mean(strategy..strategy + 1);
        *own = reach(mean);
    }
    reaches
}
