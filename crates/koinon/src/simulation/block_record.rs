//! Sums and extremes of what a block goes through.

use crate::block::Block;
use crate::numeric::compensated_sum::CompensatedSum;
use crate::numeric::lanes::Lanes;
use crate::process::Keep;

/// Plain sums move into compensated ones at every multiple of this generation. The rhythm is
/// fixed, so a mean has the same bits however the run is cut up.
pub(super) const GENERATIONS_PER_CARRY: u64 = 1024;

pub(super) struct BlockRecord<V> {
    recent: Vec<V>,
    carried: Vec<CompensatedSum<V>>,
    /// The lowest and the highest, side by side so that one pass serves both.
    extremes: Vec<[V; 2]>,
}

impl<V: Lanes> BlockRecord<V> {
    pub(super) fn new(lanes: V, columns: usize) -> Self {
        let carried = vec![CompensatedSum::new(lanes); columns];
        let mut record =
            Self { recent: lanes.column(columns), carried, extremes: vec![[lanes; 2]; columns] };
        record.forget_extremes();
        record
    }

    #[inline(always)]
    pub(super) fn keep(&mut self, values: &impl Observed<V>, keep: Keep) {
        if keep.sums {
            self.add(values);
        }
        if keep.extremes {
            self.widen_extremes(values);
        }
    }

    #[inline(always)]
    fn add(&mut self, values: &impl Observed<V>) {
        values.fold_into(
            &mut self.recent,
            #[inline(always)]
            |sum, value| sum + value,
        );
    }

    #[inline(always)]
    fn widen_extremes(&mut self, values: &impl Observed<V>) {
        values.fold_into(
            &mut self.extremes,
            #[inline(always)]
            |[low, high], value| [low.min(value), high.max(value)],
        );
    }

    #[inline(always)]
    pub(super) fn carry(&mut self) {
        for (sum, recent) in self.carried.iter_mut().zip(&mut self.recent) {
            sum.add(std::mem::replace(recent, recent.zero()));
        }
    }

    pub(super) fn forget(&mut self) {
        let zero = self.recent[0].zero();
        self.recent.fill(zero);
        self.carried.fill(CompensatedSum::new(zero));
        self.forget_extremes();
    }

    pub(super) fn forget_extremes(&mut self) {
        let infinity = self.recent[0].splat(f64::INFINITY);
        self.extremes.fill([infinity, infinity * -1.0]);
    }

    pub(super) fn sums(&self, lane: usize) -> impl Iterator<Item = f64> {
        let parts = self.carried.iter().zip(&self.recent);
        parts.map(move |(sum, &recent)| (sum.total() + recent).lane(lane))
    }

    /// The lowest value of each column, and the highest.
    pub(super) fn extremes(&self, lane: usize) -> [impl Iterator<Item = f64>; 2] {
        [0, 1].map(|end| self.extremes.iter().map(move |own| own[end].lane(lane)))
    }
}

/// A value for each column of a record.
pub(super) trait Observed<V> {
    /// As loops that the optimiser sees through.
    fn fold_into<T: Copy>(&self, totals: &mut [T], fold: impl Fn(T, V) -> T);
}

impl<V: Lanes> Observed<V> for Vec<V> {
    #[inline(always)]
    fn fold_into<T: Copy>(&self, totals: &mut [T], fold: impl Fn(T, V) -> T) {
        for (total, &value) in totals.iter_mut().zip(self) {
            *total = fold(*total, value);
        }
    }
}

/// Those of [`Block::observed`].
impl<V: Lanes> Observed<V> for Block<V> {
    #[inline(always)]
    fn fold_into<T: Copy>(&self, totals: &mut [T], fold: impl Fn(T, V) -> T) {
        let [shares @ .., mean_payoff, cooperation] = totals else { return };
        *mean_payoff = fold(*mean_payoff, self.mean_payoff);
        *cooperation = fold(*cooperation, self.cooperation);
        self.shares.fold_into(shares, fold);
    }
}
