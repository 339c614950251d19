//! The populations in one set of lanes, and the stages that act on them.

use crate::Model;
use crate::numeric::lanes::Lanes;
use crate::numeric::stream::{StreamState, Streams};

/// One population to simulate.
///
/// Members of a batch may differ in any number, but not in their game, strategies, process,
/// mutation kernel or fitness map.
#[derive(Clone, Copy)]
pub(crate) struct Member<'a> {
    pub(crate) model: &'a Model,
    pub(crate) stream: StreamState,
}

/// The members of one block. Spare lanes repeat the last one.
pub(crate) struct Lineup<'a, V> {
    lanes: V,
    members: &'a [Member<'a>],
}

impl<'a, V: Lanes> Lineup<'a, V> {
    pub(crate) fn new(lanes: V, members: &'a [Member<'a>]) -> Self {
        Self { lanes, members }
    }

    pub(crate) fn lanes(&self) -> V {
        self.lanes
    }

    /// A model, for what all members have in common.
    pub(crate) fn first(&self) -> &'a Model {
        self.members[0].model
    }

    /// A number from each lane's model.
    pub(crate) fn each(&self, value: impl Fn(&Model) -> f64) -> V {
        self.lanes.build(|lane| value(self.members[self.member(lane)].model))
    }

    pub(crate) fn all(&self, holds: impl Fn(&Model) -> bool) -> bool {
        self.members.iter().all(|member| holds(member.model))
    }

    /// A zero for each strategy.
    pub(crate) fn column(&self) -> Vec<V> {
        self.lanes.column(self.first().strategies().len())
    }

    fn member(&self, lane: usize) -> usize {
        lane.min(self.members.len() - 1)
    }
}

#[repr(align(128))]
pub(crate) struct Block<V: Lanes> {
    pub(crate) shares: Vec<V>,
    /// These lack the model's offset, which their mean includes. A fitness map rewrites both in
    /// place, once they have been observed.
    pub(crate) payoffs: Vec<V>,
    pub(crate) mean_payoff: V,
    pub(crate) cooperation: V,
    pub(crate) streams: Streams<V>,
}

impl<V: Lanes> Block<V> {
    pub(crate) fn new(lineup: &Lineup<V>) -> Self {
        let start = |&Member { model, mut stream }| (model.initial_shares(&mut stream), stream);
        let starts: Vec<_> = lineup.members.iter().map(start).collect();
        let mut shares = lineup.column();
        for (strategy, share) in shares.iter_mut().enumerate() {
            *share = share.build(|lane| starts[lineup.member(lane)].0[strategy]);
        }
        Self {
            shares,
            payoffs: lineup.column(),
            mean_payoff: lineup.lanes.zero(),
            cooperation: lineup.lanes.zero(),
            streams: Streams::new(lineup.lanes, |lane| starts[lineup.member(lane)].1),
        }
    }

    /// What a trajectory records, in the order of [`Model::columns`].
    #[inline(always)]
    pub(super) fn observed(&self) -> impl Iterator<Item = V> {
        self.shares.iter().copied().chain([self.mean_payoff, self.cooperation])
    }
}

/// A game or a process, prepared for the lineups of one batch.
pub(crate) trait Action<V: Lanes>: Send {
    /// Acts on the block of lineup number `index`. Implementations are `#[inline(always)]`.
    fn apply(&mut self, index: usize, block: &mut Block<V>);
}

/// An [`Action`] compiled for its instruction set. With `apply` in this trait, each kernel would be
/// compiled a second time for the table of a `dyn Stage`.
pub(crate) trait Stage<V: Lanes>: Send {
    /// Acts on the blocks of the lineups from number `first` on.
    fn apply_to_all(&mut self, first: usize, blocks: &mut [Block<V>]);
}

impl<V: Lanes, A: Action<V>> Stage<V> for A {
    fn apply_to_all(&mut self, first: usize, blocks: &mut [Block<V>]) {
        blocks[0].mean_payoff.compiled(
            #[inline(always)]
            || {
                for (index, block) in (first..).zip(blocks) {
                    self.apply(index, block);
                }
            },
        );
    }
}
