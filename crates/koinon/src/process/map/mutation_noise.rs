//! Deterministic selection, followed by a Poisson number of mutants.

use super::MapInput;
use super::poisson_mutation::PoissonMutation;
use super::selection::Replacement;
use crate::block::{Block, Kernel};
use crate::numeric::lanes::Lanes;
use crate::process::EXTINCT;

pub(super) struct MutationNoise<V> {
    replacements: Vec<Replacement<V>>,
    mutation: PoissonMutation<V>,
}

impl<V: Lanes> MutationNoise<V> {
    pub(super) fn new(input: &MapInput<V>) -> Self {
        let replacements = input.blocks.iter().map(Replacement::new).collect();
        Self { replacements, mutation: PoissonMutation::new(input) }
    }
}

impl<V: Lanes> Kernel<V> for MutationNoise<V> {
    #[inline(always)]
    fn apply(&mut self, index: usize, block: &mut Block<V>) {
        self.replacements[index].apply(block);
        for share in &mut block.shares {
            *share = share.zero_below(EXTINCT);
        }
        self.mutation.mutate_shares(index, block);
    }
}
