//! The payoffs of one population in a game for two with many strategies.
//!
//! One population cannot fill a register, but the rows of its matrix can. Each row is summed in the
//! order of [`dot`](super::dot), and so has the same bits.

use super::Table;
use super::kernel::ACCUMULATORS;
use crate::block::{Block, Kernel};
use crate::numeric::lanes::Lanes;

/// Narrow registers go in pairs, which share the loads of the shares. Wide ones gain nothing by it.
const MOST_REGISTERS: usize = 2;

pub(in crate::game) struct LargeMatrix<V: Lanes> {
    /// For each band of rows and each column, the registers of its entries.
    entries: Vec<V::Span>,
    payoffs: Vec<V>,
    cooperator: Option<usize>,
}

impl<V: Lanes> LargeMatrix<V> {
    const REGISTERS: usize = if V::SPAN < 8 { MOST_REGISTERS } else { 1 };
    /// The rows that are summed together.
    const BAND: usize = Self::REGISTERS * V::SPAN;

    /// For members that all have this table, and draw their partners with replacement.
    pub(in crate::game) fn suits(table: &Table) -> bool {
        table.group_size == 2 && table.strategies.len() >= ACCUMULATORS
    }

    pub(in crate::game) fn new(lanes: V, table: &Table) -> Self {
        let count = table.strategies.len();
        let rows = count.next_multiple_of(Self::BAND);
        let mut entries = Vec::with_capacity(rows / V::SPAN * count);
        for band in (0..rows).step_by(Self::BAND) {
            for column in 0..count {
                let entry = |row: usize| table.payoffs[row.min(count - 1) * count + column];
                for first in (band..band + Self::BAND).step_by(V::SPAN) {
                    entries.push(lanes.spread().build(|lane| entry(first + lane)));
                }
            }
        }
        Self { entries, payoffs: lanes.column(rows), cooperator: table.cooperator }
    }
}

impl<V: Lanes> Kernel<V> for LargeMatrix<V> {
    #[inline(always)]
    fn apply(&mut self, _: usize, block: &mut Block<V>) {
        let (count, zero) = (block.shares.len(), block.mean_payoff.zero());
        let (shares, last_shares) = block.shares.as_chunks::<ACCUMULATORS>();
        let bands = self.entries.chunks(count * Self::REGISTERS);
        for (band, payoffs) in bands.zip(self.payoffs.chunks_mut(Self::BAND)) {
            let columns = band.chunks_exact(ACCUMULATORS * Self::REGISTERS);
            let last_columns = columns.remainder();
            let mut sums = [[zero.spread(); ACCUMULATORS]; MOST_REGISTERS];
            for (shares, columns) in shares.iter().zip(columns) {
                for which in 0..ACCUMULATORS {
                    for register in 0..Self::REGISTERS {
                        let entries = columns[which * Self::REGISTERS + register];
                        sums[register][which] += shares[which].spread() * entries;
                    }
                }
            }
            for register in 0..Self::REGISTERS {
                let mut sum = zero.spread();
                for which in sums[register] {
                    sum += which;
                }
                for (which, share) in last_shares.iter().enumerate() {
                    sum += share.spread() * last_columns[which * Self::REGISTERS + register];
                }
                V::store(sum, &mut payoffs[register * V::SPAN..]);
            }
        }
        block.payoffs.copy_from_slice(&self.payoffs[..count]);
        let mut mean = zero;
        for (&share, &payoff) in block.shares.iter().zip(&self.payoffs) {
            mean += share * payoff;
        }
        block.mean_payoff = mean;
        block.cooperation = self.cooperator.map_or(zero, |strategy| block.shares[strategy]);
    }
}
