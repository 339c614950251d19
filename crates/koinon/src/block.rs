//! Populations that are computed side by side, and the kernels that act on them.
//!
//! A *member* is one population. A *block* holds one member in each lane of a register.

use crate::numeric::lanes::Lanes;
use crate::numeric::stream::Streams;

#[repr(align(128))]
pub(crate) struct Block<V: Lanes> {
    pub(crate) shares: Vec<V>,
    /// These lack the model's offset, which their mean includes. A fitness map rewrites both in
    /// place, once they have been observed.
    pub(crate) payoffs: Vec<V>,
    pub(crate) mean_payoff: V,
    pub(crate) cooperation: V,
    pub(crate) streams: Streams<V>,
    /// Only the kernel of the measures sets these, when they are wanted.
    pub(crate) measures: Vec<V>,
}

impl<V: Lanes> Block<V> {
    /// Without shares, and with streams that no seed has chosen.
    pub(crate) fn new(lanes: V, strategies: usize) -> Self {
        Self {
            shares: lanes.column(strategies),
            payoffs: lanes.column(strategies),
            mean_payoff: lanes.zero(),
            cooperation: lanes.zero(),
            streams: Streams::new(lanes, |_| [1; 4]),
            measures: Vec::new(),
        }
    }

    /// Puts each of up to a register of `states` in a lane.
    pub(crate) fn set_shares(&mut self, states: &[impl AsRef<[f64]>]) {
        for (strategy, share) in self.shares.iter_mut().enumerate() {
            *share = pack(*share, states, |state| state.as_ref()[strategy]);
        }
    }

    /// What a trajectory records beside the measures, in the order of `Model::columns`.
    #[inline(always)]
    pub(crate) fn observed(&self) -> impl Iterator<Item = V> {
        self.shares.iter().copied().chain([self.mean_payoff, self.cooperation])
    }
}

/// A number of each of a block's `members`, one to a lane. Spare lanes repeat the last.
pub(crate) fn pack<V: Lanes, T>(lanes: V, members: &[T], value: impl Fn(&T) -> f64) -> V {
    lanes.build(|lane| value(&members[lane.min(members.len() - 1)]))
}

/// The same for each block of a batch.
pub(crate) fn per_block<V: Lanes, T>(lanes: V, members: &[T], value: impl Fn(&T) -> f64) -> Vec<V> {
    members.chunks(V::WIDTH).map(|block| pack(lanes, block, &value)).collect()
}

/// A game or a process, prepared for the blocks of one batch.
pub(crate) trait Kernel<V: Lanes>: Send {
    /// Comes before [`Kernel::apply`], for work that is quicker on several `blocks` at once.
    #[inline(always)]
    fn prepare(&mut self, _first: usize, _blocks: &mut [Block<V>]) {}

    /// Acts on block number `index`. Implementations are `#[inline(always)]`.
    fn apply(&mut self, index: usize, block: &mut Block<V>);
}

/// A [`Kernel`] compiled for its instruction set. With `apply` in this trait, each kernel would be
/// compiled a second time for the vtable of a `dyn CompiledKernel`.
pub(crate) trait CompiledKernel<V: Lanes>: Send {
    /// Acts on the blocks from number `first` on.
    fn apply_to_all(&mut self, first: usize, blocks: &mut [Block<V>]);
}

pub(crate) type BoxedKernel<V> = Box<dyn CompiledKernel<V>>;

impl<V: Lanes, K: Kernel<V>> CompiledKernel<V> for K {
    fn apply_to_all(&mut self, first: usize, blocks: &mut [Block<V>]) {
        blocks[0].mean_payoff.compiled(
            #[inline(always)]
            || {
                self.prepare(first, blocks);
                for (index, block) in (first..).zip(blocks) {
                    self.apply(index, block);
                }
            },
        );
    }
}
