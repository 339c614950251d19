//! The n-person Prisoner's Dilemma with trigger strategies (Eriksson and Lindgren).
//!
//! Both kernels follow `docs/model.md`. A forward pass finds the chance that the cascade of
//! defections stops with k others cooperating, and a backward pass finds what the focal player
//! expects if it defects there. Strategy l cooperates at the stops k ≥ l and defects at the rest.

mod convolved;
mod plan;
mod scores;
mod unrolled;

pub use scores::Scores;

use super::Game;
use crate::numeric::lanes::Lanes;
use crate::simulation::{Lineup, Stage};

/// Larger groups follow only the likely counts, and those differ between replicates.
const LARGEST_WITHOUT_WINDOWS: usize = 64;

pub(super) fn suits_vectors(group_size: usize) -> bool {
    group_size <= LARGEST_WITHOUT_WINDOWS
}

pub(super) fn prepare<V: Lanes>(group_size: usize, lineups: &[Lineup<V>]) -> Box<dyn Stage<V>> {
    macro_rules! by_size {
        ($($size:literal)*) => {
            match group_size {
                $($size => Box::new(unrolled::Unrolled::<V, $size>::new(lineups)),)*
                _ => Box::new(convolved::Convolved::new(group_size, lineups)),
            }
        };
    }
    by_size!(2 3 4 5 6 7 8 9 10 11 12 13 14 15 16)
}

/// Each lane's scores with `others` cooperating.
#[derive(Clone, Copy)]
struct Level<V> {
    cooperate: V,
    defect: V,
}

impl<V: Lanes> Level<V> {
    fn new(lineup: &Lineup<V>, others: usize) -> Self {
        let score = |list: fn(&Scores) -> &[f64]| {
            lineup.each(|model| match &model.game {
                Game::Trigger(scores) => list(scores)[others],
            })
        };
        Self {
            cooperate: score(|scores| &scores.cooperate),
            defect: score(|scores| &scores.defect),
        }
    }
}
