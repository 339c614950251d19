//! Payoffs in large groups: each pass convolves the likely counts with the filters of the strategies.
//!
//! It takes them a run at a time, and one by one where a run holds very many others, or lies at the top.

use std::ops::Range;

use super::LevelScores;
use super::filters::Filters;
use super::run_of_levels::{LARGEST_MEAN, RUN, RunOfLevels, each};
use super::stops::{Stop, set_payoffs};
use crate::block::{Block, Kernel};
use crate::numeric::convolution::WindowedSequence;
use crate::numeric::lanes::Lanes;

pub(super) struct Convolution<V> {
    levels: Vec<Vec<LevelScores<V>>>,
    least_defect_scores: Vec<V>,
    work: Workspace<V>,
}

struct Workspace<V> {
    filters: Filters<V>,
    /// Forward, the probability of each number of defectors in a cascade that is still running.
    /// Backward, a defector's score times probability, for each number of willing others.
    sequence: WindowedSequence<V>,
    run_of_levels: RunOfLevels<V>,
    /// What the two passes hold at each stop.
    stops: Vec<V>,
    if_defecting: Vec<V>,
}

impl<V: Lanes> Convolution<V> {
    pub(super) fn new(lanes: V, group_size: usize, levels: Vec<Vec<LevelScores<V>>>) -> Self {
        let work = Workspace {
            filters: Filters::new(lanes, group_size),
            sequence: WindowedSequence::new(lanes, group_size),
            run_of_levels: RunOfLevels::new(lanes),
            stops: lanes.column(group_size),
            if_defecting: lanes.column(group_size),
        };
        let least_defect_scores = levels.iter().map(|own| LevelScores::least_defect(own)).collect();
        Self { levels, least_defect_scores, work }
    }
}

impl<V: Lanes> Kernel<V> for Convolution<V> {
    #[inline(always)]
    fn apply(&mut self, index: usize, block: &mut Block<V>) {
        self.work.filters.update(&block.shares);
        self.work.pass(&self.levels[index], self.least_defect_scores[index]);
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
    fn pass(&mut self, levels: &[LevelScores<V>], least_score: V) {
        let (size, one) = (levels.len(), least_score.splat(1.0));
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
        // Rounding must not take a payoff below every score, which could make it negative.
        for (own, &weight) in self.if_defecting.iter_mut().zip(&self.filters.stop_weights) {
            *own = own.max(weight * least_score);
        }
    }

    /// Single levels need no subtraction. So where the top lets few cascades start, or none, the
    /// differences between strategies keep their digits.
    #[inline(always)]
    fn goes_by_level(&self, run: &Range<usize>) -> bool {
        run.end == self.stops.len() || self.filters.mean(run.start..run.end + 1) > LARGEST_MEAN
    }

    #[inline(always)]
    fn forward(&mut self, run: Range<usize>) {
        let (size, goes_by_level) = (self.stops.len(), self.goes_by_level(&run));
        let Self { filters, sequence, run_of_levels, stops, .. } = self;
        let defectors = |willing: &Range<usize>| size - willing.end..size - willing.start;
        let window = defectors(&filters.windows[run.start]);
        if sequence.window().start >= size - run.start {
            sequence.convolve(filters.filter(run.start + 1..run.end + 1), window);
        } else if goes_by_level {
            for level in run.clone().rev() {
                let window = defectors(&filters.windows[level]);
                sequence.convolve(filters.filter(level + 1..level + 2), window);
                stops[level] = sequence.get(size - 1 - level);
                sequence.drop_before(size - level);
            }
        } else {
            run_of_levels.forward(filters, (run.start, size - run.end), (sequence, window), stops);
        }
        sequence.drop_before(size - run.start);
    }

    #[inline(always)]
    fn backward(&mut self, run: Range<usize>, levels: &[LevelScores<V>]) {
        let goes_by_level = self.goes_by_level(&run);
        let Self { filters, sequence, run_of_levels, if_defecting, .. } = self;
        let window = filters.windows[run.end - 1].clone();
        let first_window = run.start.saturating_sub(1);
        if filters.windows[first_window..run.end].iter().all(|own| own.end < run.start) {
            sequence.convolve(filters.filter(run), window);
        } else if goes_by_level {
            for level in run {
                if level == 0 || filters.windows[level - 1].end == level {
                    sequence.push(level, levels[level].defect * filters.stay_weight(level));
                }
                let window = filters.windows[level].clone();
                sequence.convolve(filters.filter(level..level + 1), window);
                if_defecting[level] = sequence.get(level);
            }
        } else {
            let stay = |j: usize| levels[run.start + j].defect * filters.stay_weight(run.start + j);
            let stays = each(levels[0].defect, stay);
            run_of_levels.backward(filters, (run.start, &stays), (sequence, window), if_defecting);
        }
    }
}
