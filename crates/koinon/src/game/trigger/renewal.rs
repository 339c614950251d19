//! Payoffs in middling groups, by the renewal equations over all levels at once.
//!
//! In the letters of `docs/payoffs.md`, height d + 1 is m u_d, and height 0 is m.

use super::renewal_equations::RenewalEquations;
use super::stops::{Stop, set_payoffs};
use super::{LARGEST_BY_RENEWAL, LEAST_SHARE, LevelScores};
use crate::block::{Block, Kernel};
use crate::numeric::lanes::Lanes;

pub(super) struct Renewal<V> {
    levels: Vec<Vec<LevelScores<V>>>,
    least_defect_scores: Vec<V>,
    equations: RenewalEquations<V>,
}

impl<V: Lanes> Renewal<V> {
    pub(super) fn new(lanes: V, size: usize, levels: Vec<Vec<LevelScores<V>>>) -> Self {
        assert!(size <= LARGEST_BY_RENEWAL, "larger groups never go into vectors");
        let least_defect_scores = levels.iter().map(|own| LevelScores::least_defect(own)).collect();
        Self { least_defect_scores, levels, equations: RenewalEquations::new(lanes, size) }
    }
}

impl<V: Lanes> Kernel<V> for Renewal<V> {
    #[inline(always)]
    fn apply(&mut self, index: usize, block: &mut Block<V>) {
        let (equations, levels) = (&mut self.equations, &self.levels[index]);
        let others = levels.len() - 1;
        let mut willing = block.mean_payoff.zero();
        for (height, share) in
            equations.powers.heights[..=others + 1].iter_mut().rev().zip(&block.shares)
        {
            willing += share.zero_below(LEAST_SHARE);
            *height = willing * others as f64;
        }
        equations.powers.update();
        // Without unconditional defectors no cascade starts, and the others are exactly neutral.
        let can_start = equations.powers.heights[1].lt(equations.powers.heights[0]);
        equations.forward(
            #[inline(always)]
            |powers, e| {
                if e == 0 {
                    willing.splat(1.0)
                } else {
                    powers.across[e * powers.stride].only(can_start)
                }
            },
        );
        equations.backward(
            #[inline(always)]
            |powers, d| {
                levels[others - d].defect * powers.within[(others - d) * powers.stride + d + 2]
            },
        );

        let RenewalEquations { powers, a, w, .. } = equations;
        let (least_score, per_player) = (self.least_defect_scores[index], 1.0 / others as f64);
        set_payoffs(
            levels,
            block,
            #[inline(always)]
            |k| {
                let d = others - k;
                let (a, all_willing) = (a[V::SPAN + d], powers.across[k * powers.stride + d + 1]);
                // Rounding must not take a payoff below every score, which could make it negative.
                let if_defecting = a * w[d].max(all_willing * least_score);
                Stop {
                    weight: a * all_willing,
                    if_defecting,
                    willing: powers.heights[d + 1] * per_player,
                }
            },
        );
    }
}
