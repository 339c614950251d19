//! Poisson mutation: each strategy loses a Poisson number of its whole individuals.
//!
//! A few mutants are drawn one by one, and many as counts. Both give the same distribution, and
//! neither costs more as the population grows.

use super::{BlockRates, MapInput};
use crate::block::Block;
use crate::numeric::counts::{SMALL_MEAN, Sampler, poisson_events};
use crate::numeric::elementary::exp;
use crate::numeric::lanes::Lanes;
use crate::numeric::stream::Streams;
use crate::process::Destinations;

#[derive(Clone, Copy)]
struct Rates<V> {
    population: V,
    /// The mean number of mutants in a generation.
    mutants: V,
    chance_of_none: V,
}

pub(super) struct PoissonMutation<V> {
    rates: Vec<Rates<V>>,
    destinations: Destinations,
    /// Whole individuals that can still mutate.
    available: Vec<V>,
    /// Individuals gained, less those lost.
    change: Vec<V>,
    scratch: Vec<V>,
}

impl<V: Lanes> PoissonMutation<V> {
    pub(super) fn new(input: &MapInput<V>) -> Self {
        let rates = |&BlockRates { turnover, mutation_rate, population }: &BlockRates<V>| {
            let mutants = population * (mutation_rate * turnover);
            Rates { population, mutants, chance_of_none: exp(mutants.zero() - mutants) }
        };
        Self {
            rates: input.blocks.iter().map(rates).collect(),
            destinations: input.destinations.clone(),
            available: input.column.clone(),
            change: input.column.clone(),
            scratch: input.column.clone(),
        }
    }

    #[inline(always)]
    pub(super) fn mutate_shares(&mut self, index: usize, block: &mut Block<V>) {
        let population = self.rates[index].population;
        // The slack keeps a share of exactly one individual from rounding down to none.
        let generous = population * (1.0 + 2.0 * f64::EPSILON);
        let Block { shares, payoffs: offspring, streams, .. } = block;
        if self.draw(
            index,
            [shares, offspring],
            streams,
            #[inline(always)]
            |share| (share * generous).floor(),
        ) {
            let individual = population.splat(1.0) / population;
            for (share, &change) in shares.iter_mut().zip(&self.change) {
                *share = (*share + change * individual).max(share.zero());
            }
        }
    }

    #[inline(always)]
    pub(super) fn mutate_counts(&mut self, index: usize, counts: &mut [V], block: &mut Block<V>) {
        if self.draw(
            index,
            [counts, &block.payoffs],
            &mut block.streams,
            #[inline(always)]
            |count| count,
        ) {
            for (count, &change) in counts.iter_mut().zip(&self.change) {
                *count += change;
            }
        }
    }

    /// Draws `change`, unless it returns false because no lane has a mutant. `individuals` gives
    /// the whole ones in each of the `amounts`.
    #[inline(always)]
    fn draw(
        &mut self,
        index: usize,
        [amounts, offspring]: [&[V]; 2],
        streams: &mut Streams<V>,
        individuals: impl Fn(V) -> V,
    ) -> bool {
        let Rates { mutants: mean, chance_of_none, .. } = self.rates[index];
        let many = mean.splat(SMALL_MEAN).le(mean);
        let uniform = streams.uniform().only(V::not(many));
        if !V::any(many | chance_of_none.lt(uniform)) {
            return false;
        }
        for ((available, change), &own) in
            self.available.iter_mut().zip(&mut self.change).zip(amounts)
        {
            (*available, *change) = (individuals(own), mean.zero());
        }
        if V::any(many) {
            self.draw_counts(mean, offspring, many, streams);
        }
        if V::any(chance_of_none.lt(uniform)) {
            let mut total = mean.zero();
            for (cumulative, &offspring) in self.scratch.iter_mut().zip(offspring) {
                total += offspring;
                *cumulative = total;
            }
            poisson_events(
                mean,
                chance_of_none,
                uniform,
                #[inline(always)]
                |wanted| self.draw_one(wanted, streams),
            );
        }
        true
    }

    #[inline(always)]
    fn draw_counts(&mut self, mean: V, offspring: &[V], wanted: V::Mask, streams: &mut Streams<V>) {
        let (mut sampler, lost) = (Sampler::new(*streams), &mut self.scratch);
        for i in 0..lost.len() {
            lost[i] = sampler.poisson(mean.only(wanted) * offspring[i]).min(self.available[i]);
            self.change[i] = mean.zero() - lost[i];
        }
        self.destinations.distribute(lost, &mut self.change, &mut sampler);
        let earlier = std::mem::replace(streams, sampler.into_streams());
        streams.rewind_unless(wanted, &earlier);
    }

    /// One mutant, given the cumulative shares of the offspring in `scratch`.
    #[inline(always)]
    fn draw_one(&mut self, wanted: V::Mask, streams: &mut Streams<V>) {
        let (count, change) = (self.change.len(), &mut self.change[..]);
        let (cumulative, available) = (&self.scratch[..count], &mut self.available[..count]);
        let earlier = *streams;
        let (parent, target_draw) = (streams.uniform() * cumulative[count - 1], streams.uniform());
        streams.rewind_unless(wanted, &earlier);

        let (zero, one) = (parent.zero(), parent.splat(1.0));
        let (mut source, mut moving, mut seeking) = (zero, zero, one.only(wanted));
        for i in 0..count {
            let further = cumulative[i].lt(parent);
            let leaving = seeking.only(V::not(further)).min(available[i]);
            available[i] = available[i] - leaving;
            change[i] = change[i] - leaving;
            moving += leaving;
            source += one.only(further);
            seeking = seeking.only(further);
        }
        let (destination, mut strategy) =
            (self.destinations.choose(source, target_draw, count), zero);
        for change in change {
            *change += moving.only(destination.eq(strategy));
            strategy += one;
        }
    }
}
