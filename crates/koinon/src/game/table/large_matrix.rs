//! The payoffs of one population in a game for two with many strategies.
//!
//! One population cannot fill a register, but the rows of its matrix can. Each row is summed in the
//! order of [`dot`](super::dot), and so has the same bits.

use super::Table;
use super::kernel::ACCUMULATORS;
use crate::block::{Block, Kernel};
use crate::numeric::lanes::Lanes;

pub(in crate::game) struct LargeMatrix<V: Lanes> {
    /// For each register of rows, its entries in each column.
    entries: Vec<V::Span>,
    payoffs: Vec<V>,
    cooperator: Option<usize>,
}

impl<V: Lanes> LargeMatrix<V> {
    /// For members that all have this table, and draw their partners with replacement.
    pub(in crate::game) fn suits(table: &Table) -> bool {
        table.group_size == 2 && table.strategies.len() >= ACCUMULATORS
    }

    pub(in crate::game) fn new(lanes: V, table: &Table) -> Self {
        let count = table.strategies.len();
        let entry = |first: usize, column: usize| {
            lanes
                .spread()
                .build(|lane| table.payoffs[(first + lane).min(count - 1) * count + column])
        };
        let firsts = (0..count).step_by(V::SPAN);
        Self {
            entries: firsts.flat_map(|first| (0..count).map(move |j| entry(first, j))).collect(),
            payoffs: lanes.column(count.next_multiple_of(V::SPAN)),
            cooperator: table.cooperator,
        }
    }
}

impl<V: Lanes> Kernel<V> for LargeMatrix<V> {
    #[inline(always)]
    fn apply(&mut self, _: usize, block: &mut Block<V>) {
        let (count, zero) = (block.shares.len(), block.mean_payoff.zero());
        let (shares, last_shares) = block.shares.as_chunks::<ACCUMULATORS>();
        for (rows, payoffs) in self.entries.chunks(count).zip(self.payoffs.chunks_mut(V::SPAN)) {
            let (columns, last_columns) = rows.as_chunks::<ACCUMULATORS>();
            let (mut sum, mut sums) = (zero.spread(), [zero.spread(); ACCUMULATORS]);
            for (shares, columns) in shares.iter().zip(columns) {
                for which in 0..ACCUMULATORS {
                    sums[which] += shares[which].spread() * columns[which];
                }
            }
            for which in sums {
                sum += which;
            }
            for (share, &column) in last_shares.iter().zip(last_columns) {
                sum += share.spread() * column;
            }
            V::store(sum, payoffs);
        }
        block.payoffs.copy_from_slice(&self.payoffs[..count]);
        block.mean_payoff = zero;
        for (&share, &payoff) in block.shares.iter().zip(&self.payoffs) {
            block.mean_payoff += share * payoff;
        }
        block.cooperation = self.cooperator.map_or(zero, |strategy| block.shares[strategy]);
    }
}
