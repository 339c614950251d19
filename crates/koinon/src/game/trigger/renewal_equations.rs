//! Solves the renewal equations of `docs/payoffs.md`, for some levels and any right-hand sides.
//!
//! d counts the levels from the top. Each sum runs from its farthest term to its nearest, so its
//! bits do not depend on how many neighbouring sums share a register.

use super::gap_powers::GapPowers;
use crate::numeric::lanes::Lanes;

/// Smaller values of h become zero, which keeps its products clear of subnormals.
const NEGLIGIBLE: f64 = 1e-200;

pub(super) struct RenewalEquations<V> {
    size: usize,
    pub(super) powers: GapPowers<V>,
    /// a_d is at `SPAN + d`, after zeros.
    pub(super) a: Vec<V>,
    /// h_d is at d, before zeros.
    pub(super) h: Vec<V>,
    pub(super) w: Vec<V>,
    /// The far terms of the sums in one register.
    far: Vec<V>,
}

impl<V: Lanes> RenewalEquations<V> {
    pub(super) fn new(lanes: V, size: usize) -> Self {
        let [a, h, w] = [(); 3].map(|()| lanes.column(size + 2 * V::SPAN));
        Self { size, powers: GapPowers::new(lanes, size + 1), a, h, w, far: lanes.column(V::SPAN) }
    }

    /// Sets `a`.
    #[inline(always)]
    pub(super) fn forward(&mut self, right_side: impl Fn(&GapPowers<V>, usize) -> V) {
        let Self { size, powers, a, far, .. } = self;
        let (size, within, stride, zero) = (*size, &powers.within, powers.stride, a[0].zero());
        for first in (0..size).step_by(V::SPAN) {
            let end = size.min(first + V::SPAN);
            let mut sum = zero.spread();
            for t in (V::SPAN..end).rev() {
                sum += V::load(&a[V::SPAN + first - t..])
                    * V::load(&within[t * stride + first + 1 - t..]);
            }
            V::store(sum, far);
            for e in first..end {
                let mut sum = far[e - first];
                for t in (1..V::SPAN).rev() {
                    sum += a[V::SPAN + e - t] * within[t * stride + e + 1 - t];
                }
                a[V::SPAN + e] = (right_side(powers, e) - sum).max(zero);
            }
        }
    }

    /// Sets `h` and `w`.
    #[inline(always)]
    pub(super) fn backward(&mut self, right_side: impl Fn(&GapPowers<V>, usize) -> V) {
        let Self { size, powers, h, w, far, .. } = self;
        let GapPowers { within, across, stride, .. } = &*powers;
        let (size, stride, zero) = (*size, *stride, h[0].zero());
        for first in (0..size).step_by(V::SPAN).rev() {
            let (mut h_sum, mut w_sum) = (zero.spread(), zero.spread());
            let [within_rows, across_rows] =
                [within, across].map(|rows| rows[..(size - first) * stride].rchunks_exact(stride));
            let later = h[first + V::SPAN..size + V::SPAN - 1].windows(V::SPAN).rev();
            for (later, (within, across)) in later.zip(within_rows.zip(across_rows)) {
                h_sum += V::load(later) * V::load(&within[first + 2..]);
                w_sum += V::load(later) * V::load(&across[first + 1..]);
            }
            V::store(h_sum, far);
            for d in (first..size.min(first + V::SPAN)).rev() {
                let mut sum = far[d - first];
                for t in (1..V::SPAN).rev() {
                    sum += h[d + t] * within[t * stride + d + 2];
                }
                let rest = right_side(powers, d) - sum;
                h[d] = rest.only(zero.splat(NEGLIGIBLE).le(rest.abs()));
            }
            for t in (0..V::SPAN).rev() {
                w_sum += V::load(&h[first + t..]) * V::load(&across[t * stride + first + 1..]);
            }
            V::store(w_sum, &mut w[first..]);
        }
    }
}
