//! Convolves a window of a sequence with a short filter.

use std::ops::Range;

use super::lanes::Lanes;

/// Results smaller than this become zero, which keeps their products clear of subnormals.
const NEGLIGIBLE: f64 = 1e-200;

/// Registers that are summed side by side, to hide the latency of an addition.
const REGISTERS: usize = 8;

/// A filter's length is a multiple of this. Taps so far apart meet the same registers of the
/// sequence, one or two places on, which saves half the loads.
pub(crate) const TAP_GROUP: usize = 4;

/// Weights for the shifts `first`, `first + 1` and so on.
#[derive(Clone, Copy)]
pub(crate) struct Filter<'a, V> {
    pub(crate) first: usize,
    pub(crate) taps: &'a [V],
}

/// A sequence that is zero outside its window.
pub(crate) struct WindowedSequence<V> {
    /// Entry i is at `MARGIN + i`. Only the window and a margin on each side of it are kept true.
    values: Vec<V>,
    spare: Vec<V>,
    window: Range<usize>,
}

impl<V: Lanes> WindowedSequence<V> {
    /// The entries of the result that are summed at a time.
    const STRIDE: usize = REGISTERS * V::SPAN;
    const MARGIN: usize = Self::STRIDE + 2 * TAP_GROUP;

    pub(crate) fn new(lanes: V, length: usize) -> Self {
        let values = lanes.column(length + 2 * Self::MARGIN + 1);
        Self { spare: lanes.column(values.len()), values, window: 0..0 }
    }

    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        self.window = 0..0;
    }

    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> V {
        let value = self.values[Self::MARGIN + index];
        if self.window.contains(&index) { value } else { value.zero() }
    }

    /// Sets the entry just past the window, or any entry of an empty sequence.
    #[inline(always)]
    pub(crate) fn push(&mut self, index: usize, value: V) {
        if self.window.is_empty() {
            self.window = index..index;
        }
        debug_assert_eq!(self.window.end, index);
        self.values[Self::MARGIN + index] = value;
        self.window.end += 1;
    }

    #[inline(always)]
    pub(crate) fn window(&self) -> Range<usize> {
        self.window.clone()
    }

    /// Adds `entries` from index `first` on, as far as they lie in the window.
    #[inline(always)]
    pub(crate) fn add(&mut self, first: usize, entries: &[V]) {
        let start = self.window.start.max(first);
        let own = &mut self.values[Self::MARGIN + start..Self::MARGIN + self.window.end.max(start)];
        for (own, &entry) in own.iter_mut().zip(entries.iter().skip(start - first)) {
            *own += entry;
        }
    }

    /// Makes every entry before `index` zero.
    #[inline(always)]
    pub(crate) fn drop_before(&mut self, index: usize) {
        self.window.start = self.window.start.max(index).min(self.window.end);
    }

    /// Replaces entry j by the sum over shifts i of tap(i) entry(j - i), within the new `window`.
    ///
    /// Terms are added in one order, and those left out are zeros, so the result has the same
    /// bits whatever the register's width.
    #[inline(never)]
    pub(crate) fn convolve(&mut self, filter: Filter<V>, window: Range<usize>) {
        self.values[0].compiled(
            #[inline(always)]
            || self.convolve_inline(filter, window),
        );
    }

    #[inline(always)]
    fn convolve_inline(&mut self, filter: Filter<V>, window: Range<usize>) {
        let zero = self.values[0].zero();
        for edge in [self.window.start, Self::MARGIN + self.window.end] {
            for register in self.values[edge..][..Self::MARGIN].chunks_exact_mut(V::SPAN) {
                V::store(zero.spread(), register);
            }
        }
        let mut at = window.start;
        while at < window.end {
            match (window.end - at).div_ceil(V::SPAN) {
                ..=2 => self.sum::<2>(filter, at),
                3 | 4 => self.sum::<4>(filter, at),
                5 | 6 => self.sum::<6>(filter, at),
                _ => self.sum::<REGISTERS>(filter, at),
            }
            at += Self::STRIDE;
        }
        std::mem::swap(&mut self.values, &mut self.spare);
        self.window = window;
    }

    /// Computes `COUNT` registers of the result, from entry `at` on.
    #[inline(always)]
    fn sum<const COUNT: usize>(&mut self, filter: Filter<V>, at: usize) {
        let length = COUNT * V::SPAN;
        // The taps that bring any of the window into these entries, in whole pairs of groups.
        let least = (at + 1).saturating_sub(self.window.end + filter.first);
        let end = (at + length).saturating_sub(self.window.start + filter.first);
        let end = end.next_multiple_of(TAP_GROUP).min(filter.taps.len());
        let least = if least < end { least - least % (2 * TAP_GROUP) } else { end };
        let (pairs, last) = filter.taps[least..end].as_chunks::<{ 2 * TAP_GROUP }>();
        let mut sums = [self.values[0].zero().spread(); COUNT];
        // Just past the entry that the next tap brings to `at`.
        let mut top = (Self::MARGIN + at + 1).wrapping_sub(filter.first + least);
        for taps in pairs {
            top -= 2 * TAP_GROUP;
            let sources = &self.values[top..][..length + 2 * TAP_GROUP - 1];
            for tap in 0..TAP_GROUP {
                let (near, far) = (taps[tap].spread(), taps[TAP_GROUP + tap].spread());
                for register in 0..COUNT {
                    let place = register * V::SPAN + TAP_GROUP - 1 - tap;
                    sums[register] += near * V::load(&sources[place + TAP_GROUP..]);
                    sums[register] += far * V::load(&sources[place..]);
                }
            }
        }
        for tap in last {
            top -= 1;
            let sources = &self.values[top..][..length];
            for register in 0..COUNT {
                sums[register] += tap.spread() * V::load(&sources[register * V::SPAN..]);
            }
        }
        let results = &mut self.spare[Self::MARGIN + at..][..length];
        for (register, sum) in sums.into_iter().enumerate() {
            let kept = sum.only(sum.splat(NEGLIGIBLE).le(sum.abs()));
            V::store(kept, &mut results[register * V::SPAN..]);
        }
    }
}
