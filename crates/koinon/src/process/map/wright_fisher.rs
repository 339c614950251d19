//! A multinomial draw of the next generation, followed by Poisson mutation.

use super::MapInput;
use super::poisson_mutation::PoissonMutation;
use super::selection::Replacement;
use crate::block::{Block, Kernel};
use crate::numeric::counts::Sampler;
use crate::numeric::lanes::Lanes;

pub(super) struct WrightFisher<V> {
    replacements: Vec<Replacement<V>>,
    populations: Vec<V>,
    mutation: PoissonMutation<V>,
    counts: Vec<V>,
}

impl<V: Lanes> WrightFisher<V> {
    pub(super) fn new(input: &MapInput<V>) -> Self {
        Self {
            replacements: input.blocks.iter().map(Replacement::new).collect(),
            populations: input.blocks.iter().map(|own| own.population).collect(),
            mutation: PoissonMutation::new(input),
            counts: input.column.clone(),
        }
    }
}

impl<V: Lanes> Kernel<V> for WrightFisher<V> {
    #[inline(always)]
    fn apply(&mut self, index: usize, block: &mut Block<V>) {
        let population = self.populations[index];
        self.replacements[index].apply(block);
        let mut sampler = Sampler::new(block.streams);
        sampler.multinomial(population, &block.shares, &mut self.counts);
        block.streams = sampler.into_streams();
        self.mutation.mutate_counts(index, &mut self.counts, block);
        for (share, &count) in block.shares.iter_mut().zip(&self.counts) {
            *share = count / population;
        }
    }
}
