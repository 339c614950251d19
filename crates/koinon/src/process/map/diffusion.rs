//! Selection with independent normal noise on each share, followed by Poisson mutation.

use super::MapInput;
use super::poisson_mutation::PoissonMutation;
use super::selection::Replacement;
use crate::block::{Block, Kernel};
use crate::numeric::lanes::Lanes;
use crate::numeric::normals::NormalPairs;

pub(super) struct Diffusion<V> {
    replacements: Vec<Replacement<V>>,
    /// A share p gets noise of variance p (1 - p) times this.
    variances: Vec<V>,
    mutation: PoissonMutation<V>,
    normals: NormalPairs<V>,
    /// For one block. An odd strategy leaves half a pair unused.
    pairs: usize,
    /// Two for each of the `normals`.
    noisy: Vec<V>,
}

impl<V: Lanes> Diffusion<V> {
    pub(super) fn new(input: &MapInput<V>) -> Self {
        let pairs = input.column.len().div_ceil(2);
        Self {
            replacements: input.blocks.iter().map(Replacement::new).collect(),
            variances: input.blocks.iter().map(|own| own.turnover / own.population).collect(),
            mutation: PoissonMutation::new(input),
            normals: NormalPairs::new(input.column[0], input.blocks.len() * pairs),
            pairs,
            noisy: input.column[0].column(2 * input.blocks.len() * pairs),
        }
    }
}

impl<V: Lanes> Kernel<V> for Diffusion<V> {
    #[inline(always)]
    fn prepare(&mut self, first: usize, blocks: &mut [Block<V>]) {
        let pairs = self.pairs;
        for (place, block) in blocks.iter_mut().enumerate() {
            self.normals.draw(place * pairs..(place + 1) * pairs, &mut block.streams);
            self.replacements[first + place].apply(block);
        }
        self.normals.transform(blocks.len() * pairs);
        let [firsts, seconds] = self.normals.squares();
        for (place, block) in blocks.iter().enumerate() {
            let (variance, own) =
                (self.variances[first + place], place * pairs..(place + 1) * pairs);
            let noisy = &mut self.noisy.as_chunks_mut::<2>().0[own.clone()];
            let squares = seconds[own.clone()].iter().zip(&firsts[own]);
            for ((noisy, shares), (&second, &first)) in
                noisy.iter_mut().zip(block.shares.chunks(2)).zip(squares)
            {
                noisy[0] = perturbed(shares[0], variance, second);
                if let [_, share] = *shares {
                    noisy[1] = perturbed(share, variance, first);
                }
            }
        }
        for (place, block) in blocks.iter_mut().enumerate() {
            normalise(
                &mut self.noisy[2 * place * pairs..][..block.shares.len()],
                &mut block.shares,
            );
        }
    }

    #[inline(always)]
    fn apply(&mut self, index: usize, block: &mut Block<V>) {
        self.mutation.mutate_shares(index, block);
    }
}

#[inline(always)]
fn perturbed<V: Lanes>(share: V, variance: V, normal_square: V) -> V {
    let variance = share * variance * (share.splat(1.0) - share).max(share.zero());
    (share + (variance * normal_square).signed_sqrt()).max(share.zero())
}

/// Sets the `shares` in proportion to the `noisy` ones.
#[inline(always)]
fn normalise<V: Lanes>(noisy: &mut [V], shares: &mut [V]) {
    let (zero, one) = (noisy[0].zero(), noisy[0].splat(1.0));
    let mut total = zero;
    for &noisy in &*noisy {
        total += noisy;
    }
    // In a tiny population the noise can clip every share; that generation then has none.
    let (nobody_left, mut scale) = (V::not(zero.lt(total)), one / total);
    if V::any(nobody_left) {
        scale = V::select(nobody_left, one, scale);
        for (noisy, &share) in noisy.iter_mut().zip(&*shares) {
            *noisy = V::select(nobody_left, share, *noisy);
        }
    }
    for (share, &noisy) in shares.iter_mut().zip(&*noisy) {
        *share = noisy * scale;
    }
}
