//! What both passes of the large-group kernel need to know of a state.
//!
//! The others in a group are taken as independent Poisson counts of each strategy, given that
//! they sum to m. A pass over one strategy is then a convolution with a short filter.

use std::ops::Range;

use super::LEAST_SHARE;
use crate::numeric::compensated_sum::CompensatedSum;
use crate::numeric::convolution::{Filter, TAP_GROUP};
use crate::numeric::elementary::exp;
use crate::numeric::lanes::Lanes;
use crate::numeric::poisson_mass::{poisson, poisson_decay, poisson_peak};

/// A filter ends where its probabilities fall below this.
const LEAST_TAP: f64 = f64::EPSILON / 16.0;

/// A count leaves its window on either side with a chance under e^-37, or 1e-16.
const WINDOW_EXPONENT: f64 = 37.0;

/// Above this mean, a filter starts ten standard deviations below it rather than at zero.
const LARGE_MEAN: f64 = 100.0;

/// Entry k of each column is about strategy k, or about the strategies up to it. Windows differ
/// between replicates, so `V` is a single lane.
pub(super) struct Filters<V> {
    others: usize,
    /// The mean number of others who play strategy k.
    means: Vec<V>,

    /// The share of strategies 0 to k.
    pub(super) willing: Vec<V>,
    /// The Poisson probability that exactly k others play strategies 0 to k.
    pub(super) stop_weights: Vec<V>,
    /// The likely numbers of such others, as far as k.
    pub(super) windows: Vec<Range<usize>>,
    /// Of the last filter that was asked for.
    taps: Vec<V>,
    counts: Vec<V>,
    peaks: Vec<V>,
    /// 1/(i + 1).
    reciprocals: Vec<f64>,
}

impl<V: Lanes> Filters<V> {
    pub(super) fn new(lanes: V, group_size: usize) -> Self {
        let padded = (group_size + 1).next_multiple_of(V::SPAN);
        Self {
            others: group_size - 1,
            means: lanes.column(padded),

            willing: lanes.column(padded),
            stop_weights: lanes.column(padded),
            windows: (0..group_size).map(|k| 0..k + 1).collect(),
            taps: Vec::new(),

            counts: (0..padded).map(|k| lanes.splat(k as f64)).collect(),
            peaks: (0..padded).map(|k| lanes.splat(poisson_peak(k as f64))).collect(),
            reciprocals: (1..=group_size + TAP_GROUP).map(|i| 1.0 / i as f64).collect(),
        }
    }

    /// The mean number of others who play any of these `strategies`.
    #[inline(always)]
    pub(super) fn mean(&self, strategies: Range<usize>) -> f64 {
        self.means[strategies].iter().fold(0.0, |sum, mean| sum + mean.lane(0))
    }

    /// For their total count.
    #[inline(always)]
    pub(super) fn filter(&mut self, strategies: Range<usize>) -> Filter<'_, V> {
        self.taps.clear();
        let first =
            add_taps(self.means[0].splat(self.mean(strategies)), &self.reciprocals, &mut self.taps);
        Filter { first, taps: &self.taps }
    }

    /// The Poisson probability that exactly `level` others play the strategies below it. With the
    /// focal player defecting, those are the ones who stay.
    #[inline(always)]
    pub(super) fn stay_weight(&self, level: usize) -> V {
        let Some(below) = level.checked_sub(1) else { return self.means[0].splat(1.0) };
        self.stop_weights[below]
            * (self.willing[below] * (self.others as f64 * self.reciprocals[below]))
    }

    #[inline(always)]
    pub(super) fn update(&mut self, shares: &[V]) {
        let others = self.others as f64;
        let mut willing = CompensatedSum::new(shares[0]);
        for (k, share) in shares.iter().enumerate() {
            let share = share.zero_below(LEAST_SHARE);
            willing.add(share);
            (self.means[k], self.willing[k]) = (share * others, willing.total());
        }
        for k in (0..shares.len()).step_by(V::SPAN) {
            let willing = V::load(&self.willing[k..]);

            let decay = poisson_decay(V::load(&self.counts[k..]), willing * others);
            V::store(V::load(&self.peaks[k..]) * decay, &mut self.stop_weights[k..]);
        }
        self.update_windows();
    }

    /// Bernstein's inequality bounds how far a binomial count strays from its mean.
    #[inline(always)]
    fn update_windows(&mut self) {
        const THIRD: f64 = WINDOW_EXPONENT / 3.0;
        for (k, (window, willing)) in self.windows.iter_mut().zip(&self.willing).enumerate() {
            let (share, mean) = (willing.lane(0), willing.lane(0) * self.others as f64);
            let reach =
                THIRD + (THIRD * THIRD + 2.0 * WINDOW_EXPONENT * mean * (1.0 - share)).sqrt();
            let end = ((mean + reach) as u32 as usize).min(k) + 1;
            *window = ((mean - reach).ceil() as u32 as usize).min(end)..end;
        }
    }
}

/// The most that a Poisson count of this `mean` reaches, but for a chance under 1e-17.
#[inline(always)]
pub(super) fn reach(mean: f64) -> usize {
    (mean + 8.5 * mean.sqrt() + 12.0) as u32 as usize
}

/// Appends the Poisson probabilities that matter, and gives the count of the first.
#[inline(always)]
fn add_taps<V: Lanes>(mean: V, reciprocals: &[f64], taps: &mut Vec<V>) -> usize {
    let (mut first, mut tap) = (0, exp(mean.zero() - mean));
    if mean.lane(0) > LARGE_MEAN {
        first = (mean - mean.sqrt() * 10.0).lane(0) as usize;
        tap = mean.splat(poisson(first as f64, mean.lane(0)));
    }
    let least = mean.splat(LEAST_TAP).min(tap);
    // A group at a time, so that few multiplications wait for each other.
    for next in reciprocals[first..].as_chunks::<TAP_GROUP>().0 {
        let [a, b, c, d] = [mean * next[0], mean * next[1], mean * next[2], mean * next[3]];
        taps.extend_from_slice(&[tap, tap * a, tap * (a * b), tap * (a * b * c)]);
        tap = tap * ((a * b) * (c * d));
        if V::any(tap.lt(least)) {
            break;
        }
    }
    first
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{DiscreteCDF, Poisson};

    #[test]
    fn a_count_stays_within_its_reach() {
        for mean in (-600..=400).map(|exponent| 10f64.powf(f64::from(exponent) / 100.0)) {
            let beyond = Poisson::new(mean).unwrap().sf(super::reach(mean) as u64);
            assert!(beyond < 1e-17, "{mean}: {beyond}");
        }
    }
}
