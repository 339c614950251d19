//! Nested dissection (George 1973): an order of removing the states that makes few new transitions.
//!
//! An update changes any count by one at most. So the states with one value of a count separate
//! those with less from those with more, and the two sides can be removed by themselves.

use std::cmp::Ordering;
use std::ops::Range;

/// Up to this many states are not divided further.
const LARGEST_LEAF: usize = 24;

/// Some states, by their places in the order.
pub(crate) struct Dissection {
    /// None, or two, which come before its own.
    pub(crate) sides: Vec<Dissection>,
    pub(crate) own: Range<usize>,
}

/// Each state's count of each strategy.
pub(crate) struct States {
    pub(crate) counts: Vec<u32>,
    pub(crate) strategies: usize,
}

impl States {
    pub(crate) fn of(&self, state: u32) -> &[u32] {
        &self.counts[state as usize * self.strategies..][..self.strategies]
    }

    /// Appends `states` to the `order`.
    pub(crate) fn dissect(&self, mut states: Vec<u32>, order: &mut Vec<u32>) -> Dissection {
        let mut sides = Vec::new();
        if let Some((strategy, count)) = self.best_cut(&states) {
            for side in [Ordering::Less, Ordering::Greater] {
                let is_on_side = |state: &mut u32| self.of(*state)[strategy].cmp(&count) == side;
                sides.push(self.dissect(states.extract_if(.., is_on_side).collect(), order));
            }
        }
        order.extend(&states);
        Dissection { sides, own: order.len() - states.len()..order.len() }
    }

    /// The cut with the fewest states for those on its smaller side.
    fn best_cut(&self, states: &[u32]) -> Option<(usize, u32)> {
        let mut best = (f64::INFINITY, None);
        for strategy in (0..self.strategies).filter(|_| states.len() > LARGEST_LEAF) {
            let counts = || states.iter().map(|&state| self.of(state)[strategy]);
            let least = counts().min()?;
            let mut layers = vec![0; (counts().max()? - least) as usize + 1];
            counts().for_each(|count| layers[(count - least) as usize] += 1);
            let mut below = 0;
            for (count, layer) in (least..).zip(layers) {
                let cost = layer as f64 / below.min(states.len() - below - layer) as f64;
                if cost < best.0 {
                    best = (cost, Some((strategy, count)));
                }
                below += layer;
            }
        }
        best.1
    }
}
