//! Standard normal variates z by Box and Muller's (1958) method.
//!
//! Each is given as z|z|: every user multiplies z by a square root, and so takes one root for both.

use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

use super::elementary::{ln, ln_of_reduced, reduced_for_ln, sin};
use super::lanes::{Lanes, SIGN};
use super::stream::{Streams, unit};

/// One pair. Between dependent draws, its work overlaps with theirs.
#[inline(always)]
pub(super) fn normal_pair<V: Lanes>(streams: &mut Streams<V>) -> [V; 2] {
    let (uniform, bits) = (streams.uniform(), streams.next_bits());
    mirrored(ln(uniform) * -2.0, random_sine(uniform.with_bits(bits)), bits)
}

/// Many pairs at a time, with the bits of [`normal_pair`].
pub(crate) struct NormalPairs<V> {
    /// A uniform variate for the radius, and in the end the first of each pair.
    firsts: Vec<V>,
    /// Random bits for the angle, and in the end the second.
    seconds: Vec<V>,
    scratch: Vec<V>,
}

impl<V: Lanes> NormalPairs<V> {
    pub(crate) fn new(lanes: V, most_pairs: usize) -> Self {
        let column = || lanes.column(most_pairs.next_multiple_of(V::SPAN));
        Self { firsts: column(), seconds: column(), scratch: column() }
    }

    /// Draws the randomness of those `pairs`.
    #[inline(always)]
    pub(crate) fn draw(&mut self, pairs: Range<usize>, streams: &mut Streams<V>) {
        let mut own = *streams;
        for (first, second) in self.firsts[pairs.clone()].iter_mut().zip(&mut self.seconds[pairs]) {
            *first = own.uniform();
            *second = first.with_bits(own.next_bits());
        }
        *streams = own;
    }

    /// Turns the first `pairs` into normal variates. One pair is a long chain of dependent
    /// operations, so it is cut into short loops whose turns the processor can overlap.
    #[inline(never)]
    pub(crate) fn transform(&mut self, pairs: usize) {
        let (lanes, end) = (self.firsts[0], pairs.next_multiple_of(V::SPAN));
        let (firsts, seconds) = (&mut self.firsts[..end], &mut self.seconds[..end]);
        let scratch = &mut self.scratch[..end];

        lanes.compiled(
            #[inline(always)]
            || {
                firsts[pairs..].fill(lanes.splat(1.0));
                for (radius, own) in spans(firsts).zip(spans(scratch)) {
                    let [rough, rest] = reduced_for_ln(V::load(radius));
                    V::store(rough, radius);
                    V::store(rest, own);
                }
                for (radius, own) in spans(firsts).zip(spans(scratch)) {
                    V::store(ln_of_reduced([V::load(radius), V::load(own)]) * -2.0, radius);
                }
                for (bits, sine) in spans(seconds).zip(spans(scratch)) {
                    V::store(random_sine(V::load(bits)), sine);
                }
                for ((first, second), sine) in spans(firsts).zip(spans(seconds)).zip(spans(scratch))
                {
                    let pair = mirrored(V::load(first), V::load(sine), V::load(second).bits());
                    V::store(pair[0], first);
                    V::store(pair[1], second);
                }
            },
        );
    }

    /// The first variate of each pair, and the second.
    #[inline(always)]
    pub(crate) fn squares(&self) -> [&[V]; 2] {
        [&self.firsts, &self.seconds]
    }
}

#[inline(always)]
fn spans<V: Lanes>(values: &mut [V]) -> std::slice::ChunksExactMut<'_, V> {
    values.chunks_exact_mut(V::SPAN)
}

/// Of an angle within ±π/4, which the high `bits` choose.
#[inline(always)]
fn random_sine<V: Lanes>(bits: V) -> V {
    sin((unit(bits, bits.bits()) - 0.5) * FRAC_PI_2)
}

/// The sign of the `sine` and two spare low `bits` mirror an eighth of the circle into the rest.
#[inline(always)]
fn mirrored<V: Lanes>(squared_radius: V, sine: V, bits: V::Bits) -> [V; 2] {
    let lesser = squared_radius * (sine * sine);
    let greater = squared_radius - lesser;
    let swapped = sine.lt(sine.zero());
    let first = V::select(swapped, lesser, greater).bits() | (bits << 63);
    let second = V::select(swapped, greater, lesser).bits() | ((bits << 62) & SIGN);
    [sine.with_bits(first), sine.with_bits(second)]
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{ContinuousCDF, Normal};

    use super::*;
    use crate::numeric::testing::{assert_fits, streams};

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
        let mut normals = NormalPairs::new(streams.clone().uniform(), 5);
        for _ in 0..800_000 {
            let mut again = streams;
            normals.draw(0..5, &mut streams);
            normals.transform(5);
            for pair in 0..5 {
                let squares = normals.squares().map(|own| own[pair]);
                assert_eq!(
                    squares.map(|own| own.lane(0)),
                    normal_pair(&mut again).map(|own| own.lane(0))
                );
                let [first, second] = squares.map(|own| bin(own.signed_sqrt().lane(0)));
                seen[first * single.len() + second] += 1;
            }
        }
        assert_fits(&seen, &joint, "normal pair");
    }
}
