//! Selection in proportion to fitness, which every process in generations starts from.

use super::BlockRates;
use crate::block::Block;
use crate::numeric::lanes::Lanes;

#[derive(Clone, Copy)]
pub(super) struct Replacement<V> {
    pub(super) survival: V,
    pub(super) turnover: V,
}

impl<V: Lanes> Replacement<V> {
    pub(super) fn new(rates: &BlockRates<V>) -> Self {
        let survival = rates.turnover.splat(1.0) - rates.turnover;
        // Taken back from the rounded survival, so that the two sum to exactly one.
        Self { survival, turnover: survival.splat(1.0) - survival }
    }

    /// Replaces the shares by their expectation after selection, and each fitness by that
    /// strategy's share of the offspring.
    #[inline(always)]
    pub(super) fn apply(self, block: &mut Block<V>) {
        let scale = self.turnover.splat(1.0) / block.mean_payoff;
        for (share, fitness) in block.shares.iter_mut().zip(&mut block.payoffs) {
            let offspring = *share * *fitness * scale;
            (*share, *fitness) = (*share * self.survival + offspring * self.turnover, offspring);
        }
    }
}
