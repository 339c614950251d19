//! The n-person Prisoner's Dilemma with trigger strategies (Eriksson and Lindgren 2006).
//!
//! The three kernels for groups with replacement follow `docs/payoffs.md`. A forward pass finds the
//! chance that the cascade of defections stops with k others cooperating, and a backward pass finds
//! what the focal player expects if it defects there. Strategy l cooperates at the stops k ≥ l and
//! defects at the rest.

mod convolution;
mod filters;
mod gap_powers;
mod jacobian;
mod mixture;
mod renewal;
mod renewal_equations;
mod run_of_levels;
mod scores;
mod stops;
mod unrolled;
mod without_replacement;

pub(crate) use mixture::{Mixture, NoMixture};
pub use scores::Scores;
pub(super) use without_replacement::WithoutReplacement;

use crate::block::{BoxedKernel, pack};
use crate::numeric::lanes::Lanes;

/// Smaller shares count as absent in a group. A product of 15 others is then never subnormal.
const LEAST_SHARE: f64 = 1e-20;

const LARGEST_UNROLLED: usize = 16;

/// Past this size, convolution is faster than the renewal equations. It must stay below 450, where
/// their terms could overflow.
const LARGEST_BY_RENEWAL: usize = 400;

/// The measured cost of a full register of replicates, over that of the same number one at a time.
pub(super) fn vector_cost(group_size: usize) -> f64 {
    match group_size {
        ..=LARGEST_UNROLLED => 0.2,
        size if size <= 64 => 0.35,
        size if size <= LARGEST_BY_RENEWAL => 0.6,
        // Convolution needs the lanes within one replicate.
        _ => f64::INFINITY,
    }
}

/// For groups that are drawn with replacement.
pub(super) fn kernel<V: Lanes>(lanes: V, scores: &[&Scores]) -> BoxedKernel<V> {
    let (size, levels) = (scores[0].group_size(), LevelScores::all(lanes, scores));
    macro_rules! by_size {
        ($($size:literal)*) => {
            match size {
                $($size => Box::new(unrolled::Unrolled::<V, $size>::new(&levels)),)*
                _ if const { V::WIDTH == 1 } && size > LARGEST_BY_RENEWAL => {
                    Box::new(convolution::Convolution::new(lanes, size, levels))
                }
                _ => Box::new(renewal::Renewal::new(lanes, size, levels)),
            }
        };
    }
    by_size!(2 3 4 5 6 7 8 9 10 11 12 13 14 15 16)
}

/// Each lane's scores at one level, which is a number of others who cooperate.
#[derive(Clone, Copy)]
struct LevelScores<V> {
    cooperate: V,
    defect: V,
}

impl<V: Lanes> LevelScores<V> {
    fn least_defect(levels: &[Self]) -> V {
        levels.iter().fold(levels[0].defect, |least, level| least.min(level.defect))
    }

    /// Every level of every block.
    fn all(lanes: V, scores: &[&Scores]) -> Vec<Vec<Self>> {
        let level = |block: &[&Scores], others: usize| Self {
            cooperate: pack(lanes, block, |scores| scores.cooperate[others]),
            defect: pack(lanes, block, |scores| scores.defect[others]),
        };
        let levels = |block| (0..scores[0].group_size()).map(|k| level(block, k)).collect();
        scores.chunks(V::WIDTH).map(levels).collect()
    }
}
