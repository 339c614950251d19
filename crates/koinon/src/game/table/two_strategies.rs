//! Payoffs of two strategies in a large group, as polynomials in Bernstein's form.
//!
//! Each weight of the general kernel waits for the one before. Here eight terms at a time share
//! their powers, and Horner's rule joins those blocks, so few operations wait for each other.

use std::sync::Arc;

use super::Table;
use super::kernel::LEAST_SHARE;
use crate::block::{Block, Kernel, pack};
use crate::numeric::lanes::Lanes;

/// In smaller groups it gains little. In larger ones, a binomial coefficient times a payoff could
/// overflow.
const GROUP_SIZES: std::ops::RangeInclusive<usize> = 8..=512;

const TERMS: usize = 8;

/// For each term, its coefficient in both payoffs, and in the sum of the weights.
type Terms<V> = [[V; 3]; TERMS];

pub(in crate::game) struct TwoStrategies<V> {
    /// For each block, by falling count of the first strategy. Zeros fill up the first terms.
    coefficients: Vec<Vec<Terms<V>>>,
    /// The first terms that are in use.
    leading: usize,
    cooperator: Option<usize>,
}

impl<V: Lanes> TwoStrategies<V> {
    /// For groups that are drawn with replacement.
    pub(in crate::game) fn suits(table: &Table) -> bool {
        table.strategies.len() == 2 && GROUP_SIZES.contains(&table.group_size)
    }

    pub(in crate::game) fn new(lanes: V, tables: &[&Arc<Table>]) -> Self {
        let size = tables[0].group_size;
        let leading = (size - 1) % TERMS + 1;
        let of_block = |block: &[&Arc<Table>]| {
            let mut all = vec![[[lanes.zero(); 3]; TERMS]; size.div_ceil(TERMS)];
            let mut ways = 1.0;
            for (seconds, term) in all.as_flattened_mut()[TERMS - leading..].iter_mut().enumerate()
            {
                let payoff = |focal| pack(lanes, block, |own| own.payoffs[focal * size + seconds]);
                *term = [payoff(0) * ways, payoff(1) * ways, lanes.splat(ways)];
                ways = ways * (size - 1 - seconds) as f64 / (seconds + 1) as f64;
            }
            all
        };
        let coefficients = tables.chunks(V::WIDTH).map(of_block).collect();
        Self { coefficients, leading, cooperator: tables[0].cooperator }
    }
}

impl<V: Lanes> Kernel<V> for TwoStrategies<V> {
    #[inline(always)]
    fn apply(&mut self, index: usize, block: &mut Block<V>) {
        let (first, second) = (block.shares[0], block.shares[1]);
        let (x, y) =
            (powers(first.zero_below(LEAST_SHARE)), powers(second.zero_below(LEAST_SHARE)));
        let (leading, all) = (self.leading.min(TERMS), &self.coefficients[index]);
        let mut sums = [first.zero(); 3];
        for (seconds, term) in all[0][TERMS - leading..].iter().enumerate() {
            let weight = x[leading - 1 - seconds] * y[seconds];
            for row in 0..3 {
                sums[row] += weight * term[row];
            }
        }
        let (mut weights, mut later) = ([first; TERMS], y[leading]);
        for seconds in 0..TERMS {
            weights[seconds] = x[TERMS - 1 - seconds] * y[seconds];
        }
        for terms in &all[1..] {
            for row in 0..3 {
                let mut pairs = [first; TERMS / 2];
                for (i, pair) in pairs.iter_mut().enumerate() {
                    *pair = weights[i] * terms[i][row] + weights[i + 4] * terms[i + 4][row];
                }
                let own = (pairs[0] + pairs[2]) + (pairs[1] + pairs[3]);
                sums[row] = sums[row] * x[TERMS] + own * later;
            }
            later = (later * y[TERMS]).zero_below(1e-290);
        }
        let payoffs = [sums[0] / sums[2], sums[1] / sums[2]];
        block.payoffs[..2].copy_from_slice(&payoffs);
        block.mean_payoff = first * payoffs[0] + second * payoffs[1];
        block.cooperation = self.cooperator.map_or(first.zero(), |own| block.shares[own]);
    }
}

/// From the power 0 to 8, each after three multiplications at most.
#[inline(always)]
fn powers<V: Lanes>(x: V) -> [V; TERMS + 1] {
    let square = x * x;
    let (cube, fourth) = (square * x, square * square);
    [
        x.splat(1.0),
        x,
        square,
        cube,
        fourth,
        fourth * x,
        fourth * square,
        fourth * cube,
        fourth * fourth,
    ]
}
