//! Exact binomial, Poisson and multinomial draws, by inverting the distribution function.
//!
//! A small mean is a sequential search from zero. A large one needs the quantile at Φ(z) for a
//! normal z. As in Giles (2016), an expansion places it, and when that lies within the expansion's
//! error bound of a whole number, summed probabilities decide. No draw is rejected, so lanes never
//! wait for each other.

mod quantile;
#[cfg(test)]
mod tests;

use super::elementary::{exp, ln_1p};
use super::lanes::Lanes;
use super::normals::normal_pair;
use super::stream::Streams;

/// Means below this are inverted term by term.
pub(crate) const SMALL_MEAN: f64 = 16.0;

/// 1/(i + 1). A mean below [`SMALL_MEAN`] passes the table's end with a chance under 1e-20.
const RECIPROCALS: [f64; 72] = {
    let (mut table, mut i) = ([0.0; 72], 0);
    while i < table.len() {
        table[i] = 1.0 / (i + 1) as f64;
        i += 1;
    }
    table
};

/// A binomial distribution with a `chance` of at most ½. Poisson has endless trials of no chance.
#[derive(Clone, Copy)]
struct Counts<T> {
    trials: T,
    chance: T,
    mean: T,
}

/// The randomness for one draw.
#[derive(Clone, Copy)]
struct Variates<V> {
    uniform: V,
    /// z|z|, for a standard normal z.
    normal_square: V,
}

/// The quantile at Φ(z) is the whole part of the mean plus the floor of `offset`, unless that lies
/// within `bound` of a whole number, or z is far out.
struct Expansion<V: Lanes> {
    offset: V,
    /// Half as much again as the next order; the tests hold it against exact quantiles.
    bound: V,
    /// Whether |z| exceeds σ.
    is_far_out: V::Mask,
}

/// Hands out [`Variates`], and so uses both halves of each normal pair.
pub(crate) struct Sampler<V: Lanes> {
    streams: Streams<V>,
    spare_normal: Option<V>,
}

impl<V: Lanes> Sampler<V> {
    #[inline(always)]
    pub(crate) fn new(streams: Streams<V>) -> Self {
        Self { streams, spare_normal: None }
    }

    #[inline(always)]
    pub(crate) fn into_streams(self) -> Streams<V> {
        self.streams
    }

    #[inline(always)]
    fn variates(&mut self) -> Variates<V> {
        let normal_square = match self.spare_normal.take() {
            Some(square) => square,
            None => {
                let [first, second] = normal_pair(&mut self.streams);
                self.spare_normal = Some(second);
                first
            }
        };
        Variates { uniform: self.streams.uniform(), normal_square }
    }

    #[inline(always)]
    pub(crate) fn poisson(&mut self, mean: V) -> V {
        Counts { trials: mean.splat(f64::INFINITY), chance: mean.zero(), mean }
            .draw(self.variates())
    }

    /// Successes in `trials` at odds of `weight` to `against`; none where both are zero.
    ///
    /// Odds, unlike 1 - p, keep the precision of whichever outcome is rare.
    #[inline(always)]
    pub(crate) fn binomial(&mut self, trials: V, weight: V, against: V) -> V {
        let chance = weight.min(against) / (weight + against).max(trials.splat(f64::MIN_POSITIVE));
        let rarer = Counts { trials, chance, mean: trials * chance }.draw(self.variates());
        V::select(against.lt(weight), trials - rarer, rarer)
    }

    /// Shares out `trials` in proportion to `weights`, into `counts`.
    #[inline(always)]
    pub(crate) fn multinomial(&mut self, trials: V, weights: &[V], counts: &mut [V]) {
        let last = weights.len() - 1;
        // Until its own draw, each count holds the weight of those that follow it.
        let mut following = trials.zero();
        for i in (0..last).rev() {
            following += weights[i + 1];
            counts[i] = following;
        }
        let mut left = trials;
        for i in 0..last {
            counts[i] = self.binomial(left, weights[i], counts[i]);
            left = left - counts[i];
        }
        counts[last] = left;
    }
}

/// A Poisson draw for a mean below [`SMALL_MEAN`], given the chance e^-mean of none. Calls `event`
/// once for each unit of the largest count, with the lanes whose count includes that unit.
#[inline(always)]
pub(crate) fn poisson_events<V: Lanes>(
    mean: V,
    chance_of_none: V,
    uniform: V,
    event: impl FnMut(V::Mask),
) {
    sequential_search(uniform, chance_of_none, mean, mean.zero(), event);
}

/// Takes a `step` for each count whose cumulative probability falls short of `uniform`, where the
/// probability of i + 1 is that of i times (growth - i slowing) / (i + 1).
#[inline(always)]
fn sequential_search<V: Lanes>(
    uniform: V,
    chance_of_none: V,
    mut growth: V,
    slowing: V,
    mut step: impl FnMut(V::Mask),
) {
    let (mut probability, mut left) = (chance_of_none, uniform - chance_of_none);
    for reciprocal in &RECIPROCALS {
        // Rounding can leave a sliver of `uniform` that no probability ever covers.
        let beyond = left.zero().lt(left) & left.splat(1e-18).lt(probability);
        if !V::any(beyond) {
            break;
        }
        step(beyond);
        probability = (probability * (growth * *reciprocal)).only(beyond);
        left = left - probability;
        growth = growth - slowing;
    }
}

impl<V: Lanes> Counts<V> {
    #[inline(always)]
    fn draw(self, variates: Variates<V>) -> V {
        let large = self.mean.splat(SMALL_MEAN).le(self.mean);
        let mut count = self.mean.zero();
        if V::any(large) {
            count = self.large_quantile(variates.normal_square, large).only(large);
        }
        // The chance of any success is at most the mean, which settles most rare strategies.
        let small = V::not(large) & (count.splat(1.0) - variates.uniform).lt(self.mean);
        if V::any(small) {
            count += self.small_quantile(variates.uniform, small);
        }
        count
    }

    /// The quantile in the `wanted` lanes, and zero in the others.
    #[inline(always)]
    fn small_quantile(self, uniform: V, wanted: V::Mask) -> V {
        let (zero, mean) = (uniform.zero(), self.mean.only(wanted));
        let (is_binomial, one) = (zero.lt(self.chance), zero.splat(1.0));
        let (mut log_of_none, mut stretch) = (zero - mean, one);
        if V::any(is_binomial) {
            let binomial = self.trials * ln_1p(zero - self.chance);
            log_of_none = V::select(is_binomial, binomial, log_of_none);
            stretch = one / (one - self.chance);
        }
        let mut count = zero;
        sequential_search(
            uniform.only(wanted),
            exp(log_of_none),
            mean * stretch,
            self.chance * stretch,
            #[inline(always)]
            |beyond| count += zero.splat(1.0).only(beyond),
        );
        count.min(self.trials)
    }

    /// The Cornish-Fisher expansion with its continuity correction, to order 1/σ.
    #[inline(always)]
    fn expansion(self, normal_square: V) -> Expansion<V> {
        let (one, square) = (normal_square.splat(1.0), normal_square.abs());
        let (p, q) = (self.chance, one - self.chance);
        let variance = self.mean.max(one) * q;
        // The spread is σz.
        let (spread, inverse, pq) =
            ((variance * normal_square).signed_sqrt(), one / variance, p * q);
        let skew = ((p + p + 2.0) + (q - p) * square) * (1.0 / 6.0);
        let kurtosis = ((pq * 14.0 - 2.0) - (pq + pq + 1.0) * square) * (inverse * (1.0 / 72.0));
        let bound = ((square + 2.0) * square + 4.0) * (1.5 / 160.0) * inverse;
        Expansion {
            offset: ((self.mean - self.mean.floor()) + skew + spread) + kurtosis * spread,
            // A bound below the offset's own rounding error is no reason to sum 1e8 probabilities.
            bound: bound - spread.abs() * f64::EPSILON,
            is_far_out: variance.lt(square),
        }
    }

    #[inline(always)]
    fn large_quantile(self, normal_square: V, wanted: V::Mask) -> V {
        let Expansion { offset, bound, is_far_out } = self.expansion(normal_square);
        let whole = offset.floor();
        let count = self.mean.floor() + whole;
        let clearance = (offset - whole).min(whole + 1.0 - offset);
        let doubtful = (clearance.lt(bound) | is_far_out) & wanted;
        if V::any(doubtful) {
            self.resolve(doubtful, count, normal_square.signed_sqrt())
        } else {
            count
        }
    }

    #[inline(always)]
    fn resolve(self, doubtful: V::Mask, guess: V, z: V) -> V {
        let mut counts = [0.0; 8];
        for lane in 0..V::WIDTH {
            counts[lane] = guess.lane(lane);
            if V::holds(doubtful, lane) {
                let (trials, chance) = (self.trials.lane(lane), self.chance.lane(lane));
                let one = Counts { trials, chance, mean: self.mean.lane(lane) };
                counts[lane] = one.exact_quantile(z.lane(lane), counts[lane]);
            }
        }
        guess.build(
            #[inline(always)]
            |lane| counts[lane],
        )
    }
}
