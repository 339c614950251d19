//! Counts stays on the stream. A stay begins at a regime's core, and ends at another's.

use super::durations::Durations;
use crate::numeric::matrix::add_scaled;
use crate::numeric::sum::Sum;

#[derive(Clone, Default)]
pub(super) struct Account {
    pub(super) durations: Durations,
    /// The samples that lay in the core.
    pub(super) in_core: u64,
    /// Of each column over the stays, if they are kept.
    pub(super) sums: Vec<Sum<f64>>,
    /// The exits to each regime.
    pub(super) transitions: Vec<u64>,
    /// Over the replicates, the sum of the shares of time and of their squares.
    pub(super) shares: [f64; 2],
}

#[derive(Clone)]
struct Visitor {
    regime: Option<usize>,
    /// Of the present stay, or of the wait for the first.
    length: u64,
    /// False for a stay that was under way at the first sample.
    has_begun: bool,
    /// The samples before its first stay.
    waited: u64,
    /// The samples in each regime's earlier stays.
    spent: Vec<u64>,
}

#[derive(Clone)]
pub(super) struct Ledger {
    pub(super) accounts: Vec<Account>,
    /// The samples before a replicate had reached any core.
    pub(super) unassigned: u64,
    pub(super) replicates: u64,
    visitors: Vec<Visitor>,
}

impl Ledger {
    /// It sums that many `columns`.
    pub(super) fn new(regimes: usize, columns: usize) -> Self {
        let (sums, transitions) = (vec![Sum::of(0.0); columns], vec![0; regimes]);
        let accounts = vec![Account { sums, transitions, ..Account::default() }; regimes];
        Self { accounts, unassigned: 0, replicates: 0, visitors: Vec::new() }
    }

    /// Starts on that many replicates.
    pub(super) fn open(&mut self, replicates: usize) {
        let spent = vec![0; self.accounts.len()];
        self.visitors = vec![
            Visitor { regime: None, length: 0, has_begun: false, waited: 0, spent };
            replicates
        ];
    }

    /// Takes the next sample of a replicate, and the `core` that it lies in.
    #[inline]
    pub(super) fn add(&mut self, replicate: usize, core: Option<usize>, values: &[f64]) {
        let visitor = &mut self.visitors[replicate];
        if let Some(core) = core {
            self.accounts[core].in_core += 1;
            match visitor.regime.replace(core) {
                Some(same) if same == core => {}
                Some(left) => {
                    self.accounts[left].durations.add(visitor.length, visitor.has_begun, true);
                    self.accounts[left].transitions[core] += 1;
                    visitor.spent[left] += std::mem::take(&mut visitor.length);
                    visitor.has_begun = true;
                }
                None => {
                    visitor.has_begun = visitor.length > 0;
                    visitor.waited = std::mem::take(&mut visitor.length);
                    self.unassigned += visitor.waited;
                }
            }
        }
        visitor.length += 1;
        if let Some(regime) = visitor.regime {
            let sums = self.accounts[regime].sums.iter_mut();
            sums.zip(values).for_each(|(sum, &value)| sum.add(value));
        }
    }

    /// Ends the replicates, which cuts off their last stays.
    pub(super) fn close(&mut self) {
        for mut visitor in self.visitors.drain(..) {
            self.replicates += 1;
            let Some(regime) = visitor.regime else {
                self.unassigned += visitor.length;
                continue;
            };
            self.accounts[regime].durations.add(visitor.length, visitor.has_begun, false);
            visitor.spent[regime] += visitor.length;
            let total = (visitor.waited + visitor.spent.iter().sum::<u64>()) as f64;
            for (account, &spent) in self.accounts.iter_mut().zip(&visitor.spent) {
                let share = spent as f64 / total;
                add_scaled(&mut account.shares, share, &[1.0, share]);
            }
        }
    }

    /// The samples in all stays.
    pub(super) fn total(&self) -> f64 {
        self.accounts.iter().map(|account| account.durations.total()).sum()
    }
}
