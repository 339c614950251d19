//! The dwell times of one regime, in a histogram of fixed size, and what follows from them.

use crate::numeric::anderson_darling;
use crate::study::estimate::gamma_quantile;

/// Bins to each doubling of the length, so each is within 3%. Shorter lengths each have their own.
const BINS_PER_OCTAVE: u64 = 32;

/// With fewer whole stays there is no test, as it rests on the statistic's limiting distribution.
pub(super) const LEAST_STAYS: u64 = 20;
/// Nor is there where the mean stay is fewer samples than this, as sampling then shapes the stays.
pub(super) const LEAST_SAMPLES: f64 = 5.0;
/// Fewer exits can understate the scatter by chance, so it is then taken to be at least that of
/// exponential stays.
const EXITS_THAT_SHOW_SCATTER: u64 = 50;

#[derive(Clone, Copy, Default)]
struct Bin {
    ended: u64,
    censored: u64,
    samples: u64,
}

/// The count, the sum and the sum of the squares of some lengths.
#[derive(Clone, Copy, Default)]
pub(super) struct Moments {
    pub(super) count: u64,
    pub(super) sum: f64,
    squares: f64,
}

impl Moments {
    pub(super) fn add(&mut self, length: u64) {
        self.count += 1;
        self.sum += length as f64;
        self.squares += length as f64 * length as f64;
    }

    /// The standard deviation over the mean.
    pub(super) fn scatter(&self) -> Option<f64> {
        let (count, mean) = (self.count as f64, self.sum / self.count as f64);
        let variance = (self.squares - mean * self.sum).max(0.0) / (count - 1.0);
        (self.count > 1).then(|| variance.sqrt() / mean)
    }
}

/// Lengths are counted in samples.
#[derive(Clone, Default)]
pub(super) struct DwellTimes {
    /// Of the stays whose beginning was seen.
    bins: Vec<Bin>,
    /// Of those whose end was seen too.
    pub(super) whole: Moments,
    pub(super) ended: Moments,
    pub(super) censored: Moments,
}

fn bin_of(length: u64) -> usize {
    let octave = (length / BINS_PER_OCTAVE).max(1).ilog2();
    (u64::from(octave) * BINS_PER_OCTAVE + (length >> octave)) as usize
}

fn longest_in(bin: usize) -> u64 {
    let octave = (bin as u64 / BINS_PER_OCTAVE).saturating_sub(1);
    ((bin as u64 + 1 - octave * BINS_PER_OCTAVE) << octave) - 1
}

impl DwellTimes {
    pub(super) fn add(&mut self, length: u64, has_begun: bool, has_ended: bool) {
        (if has_ended { &mut self.ended } else { &mut self.censored }).add(length);
        if !has_begun {
            return;
        }
        if has_ended {
            self.whole.add(length);
        }
        self.bins.resize(self.bins.len().max(bin_of(length) + 1), Bin::default());
        let bin = &mut self.bins[bin_of(length)];
        *(if has_ended { &mut bin.ended } else { &mut bin.censored }) += 1;
        bin.samples += length;
    }

    pub(super) fn total(&self) -> f64 {
        self.ended.sum + self.censored.sum
    }

    /// All the time over all the exits, which the stays that were cut off do not bias.
    pub(super) fn mean(&self) -> Option<f64> {
        (self.ended.count > 0).then(|| self.total() / self.ended.count as f64)
    }

    /// The 95% interval of the mean. Without an exit it has no upper end.
    ///
    /// It is Garwood's for a Poisson count, with the exits discounted by the scatter of the stays.
    pub(super) fn interval(&self) -> (f64, Option<f64>) {
        let Some(mean) = self.mean() else {
            return (self.total() / gamma_quantile(1.0, 0.975), None);
        };
        let (Self { ended, censored, .. }, exits) = (self, self.ended.count as f64);
        let misfit =
            ended.squares - 2.0 * mean * ended.sum + exits * mean * mean + censored.squares;
        let least = if ended.count < EXITS_THAT_SHOW_SCATTER { 1.0 } else { 1e-4 };
        let effective = (exits / (misfit / (exits * mean * mean)).max(least)).clamp(1.0, 1e8);
        let [most, fewest] =
            [gamma_quantile(effective + 1.0, 0.975), gamma_quantile(effective, 0.025)];
        (mean * effective / most, Some(mean * effective / fewest))
    }

    /// Each bin, with its longest length and the stays that last longer.
    fn steps(&self) -> impl Iterator<Item = (u64, Bin, u64)> {
        let mut left: u64 = self.bins.iter().map(|bin| bin.ended + bin.censored).sum();
        self.bins.iter().enumerate().skip(1).map(move |(index, &bin)| {
            left -= bin.ended + bin.censored;
            (longest_in(index), bin, left)
        })
    }

    /// Lengths, with the share of the stays that last longer (Kaplan and Meier 1958).
    pub(super) fn survival(&self) -> Vec<(u64, f64)> {
        let mut share = 1.0;
        let steps = self.steps().filter(|(_, bin, left)| bin.ended > 0 || *left == 0);
        let step = |(length, bin, left): (u64, Bin, u64)| {
            let at_risk = (left + bin.ended) as f64 + bin.censored as f64 / 2.0;
            share *= 1.0 - bin.ended as f64 / at_risk;
            (length, share)
        };
        steps.map(step).collect()
    }

    /// The p-value of the hypothesis that the chance of leaving does not depend on a stay's age.
    ///
    /// If so, then however the stays are censored, the exits are spread uniformly over the total
    /// time on test. The Anderson–Darling statistic measures how far they are from that.
    pub(super) fn exponential_p(&self) -> Option<f64> {
        let total: u64 = self.bins.iter().map(|bin| bin.samples).sum();
        let chance = self.whole.count as f64 / total as f64;
        if self.whole.count < LEAST_STAYS || chance * LEAST_SAMPLES > 1.0 {
            return None;
        }
        // An exit that ends the test falls at its end, and not at random.
        let exits = (self.whole.count - u64::from(self.bins.last()?.censored == 0)) as f64;
        let (mut samples, mut ended, mut path) = (0, 0, vec![(0.0, 0.0)]);
        for (length, bin, left) in self.steps() {
            (samples, ended) = (samples + bin.samples, ended + bin.ended);
            let time = (samples as f64 + length as f64 * left as f64) / total as f64;
            path.push((time, ended as f64 / exits));
        }
        let width = |three: &[(f64, f64)]| three[2].0 - three[0].0;
        let term = |three: &[(f64, f64)]| {
            let (time, share) = three[1];
            width(three) * (share - time) * (share - time) / (time * (1.0 - time))
        };
        let misfit =
            path.windows(3).map(term).sum::<f64>() / path.windows(3).map(width).sum::<f64>();
        // A stay can end only once in a sample, which narrows the scatter of the exits.
        let statistic = exits * misfit / (1.0 - chance);
        Some(anderson_darling::tail(statistic))
    }
}
