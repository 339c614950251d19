//! Random streams, one to a lane, with uniform variates.
//!
//! A lane's stream is xoshiro256++ (Blackman and Vigna 2021). What a lane draws never depends on
//! its neighbours: a draw that only some lanes need leaves the others' streams where they were.

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::lanes::Lanes;

/// The state of one stream.
pub(crate) type StreamState = [u64; 4];

/// Stream number `index` of a seed: outputs 4 index to 4 index + 3 of SplitMix64, started from
/// the scrambled seed. Any stream is reached in constant time.
pub(crate) fn stream_state(seed: u64, index: u64) -> StreamState {
    const SPLITMIX_STEP: u64 = 0x9e37_79b9_7f4a_7c15;
    let origin = SplitMix64::seed_from_u64(seed).next_u64();
    let start = origin.wrapping_add(index.wrapping_mul(4).wrapping_mul(SPLITMIX_STEP));
    let mut source = SplitMix64::seed_from_u64(start);
    std::array::from_fn(|_| source.next_u64())
}

#[derive(Clone, Copy)]
pub(crate) struct Streams<V: Lanes> {
    state: [V::Bits; 4],
    one: V,
}

impl<V: Lanes> Streams<V> {
    pub(crate) fn new(lanes: V, state: impl Fn(usize) -> StreamState) -> Self {
        let word = |word: usize| lanes.build(|lane| f64::from_bits(state(lane)[word])).bits();
        Self { state: std::array::from_fn(word), one: lanes.splat(1.0) }
    }

    pub(crate) fn state(&self, lane: usize) -> StreamState {
        self.state.map(|word| self.one.with_bits(word).lane(lane).to_bits())
    }

    #[inline(always)]
    pub(super) fn next_bits(&mut self) -> V::Bits {
        let [a, b, c, d] = self.state;
        let sum = V::wrapping_add(a, d);
        let output = V::wrapping_add((sum << 23) | (sum >> 41), a);
        let (c, d) = (c ^ a, d ^ b);
        self.state = [a ^ d, b ^ c, c ^ (b << 17), (d << 45) | (d >> 19)];
        output
    }

    /// A uniform variate strictly between 0 and 1.
    #[inline(always)]
    pub(crate) fn uniform(&mut self) -> V {
        unit(self.one, self.next_bits())
    }

    /// For a single lane, a whole number below `bound`. Its bias is less than `bound` / 2^64.
    #[inline(always)]
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        let bits = self.one.with_bits(self.next_bits()).lane(0).to_bits();
        ((u128::from(bits) * bound as u128) >> 64) as usize
    }

    /// Takes back the draws since `earlier` in every lane but those that `needed` them.
    #[inline(always)]
    pub(crate) fn rewind_unless(&mut self, needed: V::Mask, earlier: &Self) {
        for word in 0..4 {
            self.state[word] = V::select_bits(needed, self.state[word], earlier.state[word]);
        }
    }
}

/// The midpoint of one of 2^52 equal parts of (0, 1), chosen by the high bits.
#[inline(always)]
pub(super) fn unit<V: Lanes>(lanes: V, bits: V::Bits) -> V {
    lanes.with_bits((bits >> 12) | 1f64.to_bits()) - (1.0 - f64::EPSILON / 2.0)
}

#[cfg(test)]
mod tests {
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::numeric::lanes::scalar;
    use crate::numeric::testing::{assert_fits, streams};

    #[test]
    fn each_lane_is_xoshiro256_plus_plus() {
        let lanes = scalar(0.0).spread();
        let mut ours = Streams::new(lanes, |lane| stream_state(7, lane as u64));
        let mut theirs = [0, 1].map(|index| {
            let bytes = stream_state(7, index).map(u64::to_le_bytes).concat();
            Xoshiro256PlusPlus::from_seed(bytes.try_into().unwrap())
        });
        for _ in 0..1000 {
            let bits = lanes.with_bits(ours.next_bits());
            for (lane, reference) in theirs.iter_mut().enumerate() {
                assert_eq!(bits.lane(lane).to_bits(), reference.next_u64());
            }
        }
    }

    #[test]
    fn streams_are_consecutive_outputs_of_splitmix() {
        let mut source = SplitMix64::seed_from_u64(SplitMix64::seed_from_u64(3).next_u64());
        for index in 0..100 {
            assert_eq!(stream_state(3, index), std::array::from_fn(|_| source.next_u64()));
        }
    }

    #[test]
    fn uniform_variates_are_uniform() {
        let (mut streams, mut seen) = (streams(1), vec![0; 1000]);
        for _ in 0..1_000_000 {
            seen[(streams.uniform().lane(0) * 1000.0) as usize] += 1;
        }
        assert_fits(&seen, &[1e-3; 1000], "uniform");
    }
}
