//! Random streams, one to a lane, with uniform and normal variates.
//!
//! A lane's stream is xoshiro256++ (Blackman and Vigna 2021). What a lane draws never depends on
//! its neighbours: a draw that only some lanes need leaves the others' streams where they were.

use std::f64::consts::FRAC_PI_2;

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::elementary::{ln, sin};
use super::lane_pair::LanePair;
use super::lanes::{Lanes, SIGN};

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
    fn next_bits(&mut self) -> V::Bits {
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

    /// z|z| for each of two independent standard normal variates z.
    ///
    /// Every user multiplies z by a square root, and so takes one root for both.
    #[inline(always)]
    pub(crate) fn normal_squares(&mut self) -> (V, V) {
        box_muller(self.uniform(), self.next_bits())
    }

    /// Fills a slice with [`Streams::normal_squares`].
    #[inline(always)]
    pub(crate) fn fill_normal_squares(&mut self, squares: &mut [V]) {
        let mut streams = *self;
        for chunk in squares.chunks_mut(4) {
            let (uniform, bits, last) = (streams.uniform(), streams.next_bits(), chunk.len() - 1);
            if last < 2 {
                (chunk[last], chunk[0]) = box_muller(uniform, bits);
            } else {
                let (first, second) = box_muller(
                    LanePair(uniform, streams.uniform()),
                    LanePair(bits, streams.next_bits()),
                );
                (chunk[1], chunk[0], chunk[last], chunk[2]) =
                    (first.0, second.0, first.1, second.1);
            }
        }
        *self = streams;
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
fn unit<V: Lanes>(lanes: V, bits: V::Bits) -> V {
    lanes.with_bits((bits >> 12) | 1f64.to_bits()) - (1.0 - f64::EPSILON / 2.0)
}

/// Box and Muller's (1958) pair from a radius and an angle, each as z|z|.
#[inline(always)]
fn box_muller<V: Lanes>(uniform: V, bits: V::Bits) -> (V, V) {
    let squared_radius = ln(uniform) * -2.0;
    let angle = (unit(uniform, bits) - 0.5) * FRAC_PI_2;
    let sine = sin(angle);
    let lesser = squared_radius * (sine * sine);
    let greater = squared_radius - lesser;
    // The angle's sign and two spare low bits mirror an eighth of the circle into the rest.
    let swapped = angle.lt(angle.zero());
    let first = V::select(swapped, lesser, greater).bits() | (bits << 63);
    let second = V::select(swapped, greater, lesser).bits() | ((bits << 62) & SIGN);
    (angle.with_bits(first), angle.with_bits(second))
}

#[cfg(test)]
mod tests {
    use rand_xoshiro::Xoshiro256PlusPlus;
    use statrs::distribution::{ContinuousCDF, Normal};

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

    #[test]
    fn normal_pairs_are_normal_and_independent() {
        let edges = [-3.5, -2.5, -1.7, -1.0, -0.6, -0.3, 0.0, 0.3, 0.6, 1.0, 1.7, 2.5, 3.5];
        let below: Vec<f64> = edges.iter().map(|&edge| Normal::standard().cdf(edge)).collect();
        let bounds = [&[0.0], &below[..], &[1.0]].concat();
        let single: Vec<f64> = bounds.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let joint: Vec<f64> =
            single.iter().flat_map(|a| single.iter().map(move |b| a * b)).collect();
        let (mut streams, mut seen) = (streams(2), vec![0; joint.len()]);
        let bin = |z: f64| edges.partition_point(|&edge| edge < z);
        for _ in 0..4_000_000 {
            let (first, second) = streams.normal_squares();
            let [first, second] = [first, second].map(|square| bin(square.signed_sqrt().lane(0)));
            seen[first * single.len() + second] += 1;
        }
        assert_fits(&seen, &joint, "normal pair");
    }
}
