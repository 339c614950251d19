//! Takes a pass of the large-group kernel through a run of levels at once.
//!
//! Without its stops, a run is one convolution, as a sum of Poisson counts is a Poisson count. Each
//! stop then changes one entry on the way. The renewal equations give those changes, and each is
//! carried to the end of the run by a filter of its own.

use std::ops::Range;

use super::filters::{Filters, reach};
use super::renewal_equations::RenewalEquations;
use crate::numeric::convolution::WindowedSequence;
use crate::numeric::elementary::exp;
use crate::numeric::lanes::Lanes;

/// The levels of a run. It is a multiple of every register.
pub(super) const RUN: usize = 32;
/// The most others that a run's strategies may have on average. Its terms grow as e to this.
pub(super) const LARGEST_MEAN: f64 = 128.0;
/// Smaller terms of a series become zero, which keeps them clear of subnormals.
const LEAST_TERM: f64 = 1e-40;

/// An entry for each level, in the order of a pass.
type List<V> = [V; RUN];

pub(super) struct RunOfLevels<V> {
    equations: RenewalEquations<V>,
    /// A stretch of the sequence, or of what is added to it.
    entries: Vec<V>,
    /// 1/(i + 1).
    reciprocals: Vec<f64>,
}

impl<V: Lanes> RunOfLevels<V> {
    pub(super) fn new(lanes: V) -> Self {
        let longest = RUN + reach(LARGEST_MEAN);
        Self {
            equations: RenewalEquations::new(lanes, RUN),
            entries: lanes.column(longest + 1),
            reciprocals: (1..=longest).map(|i| 1.0 / i as f64).collect(),
        }
    }

    /// Down to level `first`, from a `sequence` of defectors whose entry `place` stops at once. Sets
    /// the `stops`, and leaves the sequence in `window`.
    #[inline(always)]
    pub(super) fn forward(
        &mut self,
        filters: &mut Filters<V>,
        (first, place): (usize, usize),
        (sequence, window): (&mut WindowedSequence<V>, Range<usize>),
        stops: &mut [V],
    ) {
        let heights = self.set_heights(filters, first);
        let passed = each(heights[0], |j| heights[0] - heights[j + 1]);
        let unstopped = self.series(sequence, place, &passed, RUN);
        self.equations.forward(
            #[inline(always)]
            |_, j| unstopped[j],
        );
        let a = &self.equations.a[V::SPAN..];
        for (j, decay) in decays(&passed).into_iter().enumerate() {
            stops[first + RUN - 1 - j] = a[j] * decay;
        }

        let left = each(heights[0], |j| heights[j + 1] - heights[RUN]);
        let decay = exp(heights[RUN] - heights[0]) * -1.0;
        let losses = each(decay, |j| a[j] * decay);
        sequence.convolve(filters.filter(first + 1..first + RUN + 1), window);
        sequence.add(place, self.carried(&losses, &left, reach(left[0].lane(0))));
    }

    /// Up from level `first`. At each, the entry of a `sequence` of willing others becomes that of
    /// `stays`. Sets those entries after their level, and leaves the sequence in `window`.
    #[inline(always)]
    pub(super) fn backward(
        &mut self,
        filters: &mut Filters<V>,
        (first, stays): (usize, &List<V>),
        (sequence, window): (&mut WindowedSequence<V>, Range<usize>),
        if_defecting: &mut [V],
    ) {
        let heights = self.set_heights(filters, first);
        let before = each(heights[0], |j| heights[RUN + 1 - j]);
        let after = each(heights[0], |j| heights[RUN - j]);
        let terms = reach(heights[1].lane(0));
        let (decays_before, inflow) =
            (decays(&before), self.series(sequence, first, &before, terms));
        self.equations.backward(
            #[inline(always)]
            |_, d| {
                let j = RUN - 1 - d;
                stays[j] / decays_before[j] - inflow[j]
            },
        );
        let inflow = self.series(sequence, first, &after, terms);
        for (j, decay) in decays(&after).into_iter().enumerate() {
            if_defecting[first + j] = (self.equations.w[RUN - 1 - j] + inflow[j]) * decay;
        }

        let (left, decay) = (each(heights[1], |j| heights[1] - before[j]), exp(heights[1] * -1.0));
        let gains = each(decay, |j| self.equations.h[RUN - 1 - j] * decay);
        sequence.convolve(filters.filter(first..first + RUN), window);
        sequence.add(first, self.carried(&gains, &left, RUN));
    }

    /// The mean number of others from the strategy above the run down to its `first`, and then
    /// without one after another.
    #[inline(always)]
    fn set_heights(&mut self, filters: &Filters<V>, first: usize) -> [V; RUN + 2] {
        let mut heights = [self.entries[0].zero(); RUN + 2];
        for j in 0..=RUN {
            heights[RUN - j] = heights[RUN + 1 - j] + filters.mean(first + j..first + j + 1);
        }
        self.equations.powers.heights[..RUN + 2].copy_from_slice(&heights);
        self.equations.powers.update();
        heights
    }

    /// For each j, the sum of entry(`place` + j - t) mean^t / t!, by Horner's rule.
    #[inline(always)]
    fn series(
        &mut self,
        sequence: &WindowedSequence<V>,
        place: usize,
        means: &List<V>,
        terms: usize,
    ) -> List<V> {
        let (entries, zero) = (&mut self.entries[..terms + RUN], means[0].zero());
        for (i, entry) in entries.iter_mut().enumerate() {
            *entry = (place + i).checked_sub(terms).map_or(
                zero,
                #[inline(always)]
                |at| sequence.get(at),
            );
        }
        let mut sums = [zero; RUN];
        for (entries, &reciprocal) in
            entries.windows(RUN).zip(self.reciprocals[..=terms].iter().rev())
        {
            for j in (0..RUN).step_by(V::SPAN) {
                let sum = V::load(&sums[j..]) * (V::load(&means[j..]) * reciprocal);
                V::store(sum + V::load(&entries[j..]), &mut sums[j..]);
            }
        }
        sums
    }

    /// At each place, the sum of change(j) mean^t / t! over the j + t that make it up.
    #[inline(always)]
    fn carried(&mut self, changes: &List<V>, means: &List<V>, terms: usize) -> &[V] {
        let (entries, mut powers) = (&mut self.entries[..terms + RUN], [means[0].splat(1.0); RUN]);
        entries.fill(means[0].zero());
        for (t, &reciprocal) in self.reciprocals[..terms].iter().enumerate() {
            let entries = &mut entries[t..t + RUN];
            for j in (0..RUN).step_by(V::SPAN) {
                let power = V::load(&powers[j..]);
                V::store(
                    V::load(&entries[j..]) + V::load(&changes[j..]) * power,
                    &mut entries[j..],
                );
                let next = power * (V::load(&means[j..]) * reciprocal);
                V::store(next.zero_below(LEAST_TERM), &mut powers[j..]);
            }
        }
        entries
    }
}

#[inline(always)]
pub(super) fn each<V: Lanes>(lanes: V, entry: impl Fn(usize) -> V) -> List<V> {
    let mut list = [lanes; RUN];
    for (j, own) in list.iter_mut().enumerate() {
        *own = entry(j);
    }
    list
}

/// e^-mean for each.
#[inline(always)]
fn decays<V: Lanes>(means: &List<V>) -> List<V> {
    let mut decays = *means;
    for j in (0..RUN).step_by(V::SPAN) {
        V::store(exp(V::load(&means[j..]) * -1.0), &mut decays[j..]);
    }
    decays
}
