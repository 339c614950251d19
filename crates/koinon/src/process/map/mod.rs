//! Processes that renew a share of the population in each generation.

mod diffusion;
mod each_population;
mod mutation_noise;
mod poisson_mutation;
mod replicator;
mod selection;
mod wright_fisher;
mod wright_fisher_chain;

use each_population::EachPopulation;
pub(crate) use wright_fisher_chain::WrightFisherChain;

use super::{Destinations, Dynamics};
use crate::block::{BoxedKernel, pack};
use crate::numeric::lanes::Lanes;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum MapRule {
    Replicator,
    MutationNoise,
    WrightFisher,
    Diffusion,
}

/// The numbers of a batch that a map needs, with one entry for each block.
struct MapInput<'a, V> {
    blocks: Vec<BlockRates<V>>,
    destinations: &'a Destinations,
    /// A zero for each strategy.
    column: Vec<V>,
}

struct BlockRates<V> {
    turnover: V,
    mutation_rate: V,
    population: V,
}

impl MapRule {
    pub(super) fn kernel<V: Lanes>(self, lanes: V, members: &[&Dynamics]) -> BoxedKernel<V> {
        let (first, blocks) = (members[0], members.len().div_ceil(V::WIDTH));
        if first.game.asymmetric().is_none() {
            return self.kernel_of(0, &first.destinations, lanes, members);
        }
        let kernels = first.subpopulations.iter().enumerate().map(|(number, own)| {
            let destinations = first.destinations.of_population(own.range());
            (own.range(), self.kernel_of(number, &destinations, lanes, members))
        });
        Box::new(EachPopulation::new(lanes, kernels, blocks))
    }

    /// For the population of that `number`.
    fn kernel_of<V: Lanes>(
        self,
        number: usize,
        destinations: &Destinations,
        lanes: V,
        members: &[&Dynamics],
    ) -> BoxedKernel<V> {
        let rates = |block: &[&Dynamics]| BlockRates {
            turnover: pack(lanes, block, |own| own.turnover * own.subpopulations[number].speed),
            mutation_rate: pack(lanes, block, |own| own.mutation_rate),
            population: pack(lanes, block, |own| own.subpopulations[number].size),
        };
        let input = MapInput {
            blocks: members.chunks(V::WIDTH).map(rates).collect(),
            destinations,
            column: lanes.column(members[0].subpopulations[number].strategies.len()),
        };
        match self {
            Self::Replicator => Box::new(replicator::Replicator::new(&input)),
            Self::MutationNoise => Box::new(mutation_noise::MutationNoise::new(&input)),
            Self::WrightFisher => Box::new(wright_fisher::WrightFisher::new(&input)),
            Self::Diffusion => Box::new(diffusion::Diffusion::new(&input)),
        }
    }
}
