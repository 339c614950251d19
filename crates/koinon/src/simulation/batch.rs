//! The loop over generations, for the blocks that one thread works on.

use std::ops::Range;

use super::block_record::{BlockRecord, GENERATIONS_PER_CARRY};
use super::scalar_batch::ScalarBatch;
use crate::block::{Block, BoxedKernel};
use crate::control::Control;
use crate::game::{measure_kernel, payoff_kernel};
use crate::numeric::instruction_set::{InstructionSet, SimdWork};
use crate::numeric::lanes::Lanes;
use crate::numeric::stream::{StreamState, Streams};
use crate::process::{
    AdaptiveRuns, Clock, Fitness, FixedStep, Keep, Member, NetworkRuns, ProcessKind, StepFailure,
    UpdateRuns,
};

/// Blocks that take each generation together: enough to keep a core busy, and few enough to stay
/// in its first cache.
pub(super) const INTERLEAVED_BLOCKS: usize = 4;

/// Members in step, whatever their lanes. Payoffs always belong to the present shares.
pub(crate) trait Batch: Send {
    fn members(&self) -> usize;

    /// Steps up to generation `end`, keeping each generation that it leaves but not `end` itself.
    fn advance(&mut self, end: u64, keep: Keep);

    /// Appends a member's present values, in the order of `Model::columns`.
    fn observe(&self, member: usize, values: &mut Vec<f64>);

    /// Appends each member's lowest values and then its highest, since the last call.
    fn take_extremes(&mut self, members: usize, values: &mut Vec<f64>);

    /// A member's sums over the generations that were kept.
    fn sums(&self, member: usize) -> Vec<f64>;

    /// The first generation in which selection was undefined for a member; its values from then
    /// on mean nothing.
    fn failure(&self, member: usize) -> Option<(u64, StepFailure)>;

    /// The strategy of each of a member's nodes, if it has any.
    fn nodes(&self, _member: usize) -> Option<Vec<u8>> {
        None
    }
}

/// A batch that takes whole steps of one length: generations, or short steps of the ODE.
pub(crate) trait FixedStepBatch: Batch {
    /// Starts afresh at generation 0, with each member in its own one of `states`.
    fn restart(&mut self, states: &[&[f64]]);

    /// The same for its first members alone, which also get these `streams`. The rest stand still.
    fn resume(&mut self, states: &[&[f64]], streams: &[StreamState]);

    fn stream(&self, member: usize) -> StreamState;

    /// Sets `values` to one of `Model::columns`, for each member that moves.
    fn read_column(&self, column: usize, values: &mut [f64]);
}

impl dyn Batch {
    /// For a run with that `clock`.
    pub(crate) fn new(
        members: &[Member],
        set: InstructionSet,
        clock: Clock,
        control: &Control,
    ) -> Box<Self> {
        match members[0].dynamics.kind() {
            ProcessKind::Map(rule) => <dyn FixedStepBatch>::new(FixedStep::Map(rule), members, set),
            ProcessKind::Flow => {
                Box::new(ScalarBatch::new(AdaptiveRuns::new(members, set, clock, control)))
            }
            ProcessKind::Updates(rule) => {
                Box::new(ScalarBatch::new(UpdateRuns::new(rule, members, set, control)))
            }
            ProcessKind::Network(_) => Box::new(ScalarBatch::new(NetworkRuns::new(members, set))),
        }
    }
}

impl dyn FixedStepBatch {
    pub(crate) fn new(rule: FixedStep, members: &[Member], set: InstructionSet) -> Box<Self> {
        struct Build<'a>(FixedStep, &'a [Member<'a>]);
        impl SimdWork for Build<'_> {
            type Output = Box<dyn FixedStepBatch>;
            fn run<V: Lanes>(self, one: V) -> Box<dyn FixedStepBatch> {
                let Self(rule, members) = self;
                match members[0].dynamics.game.lanes_for(members.len(), V::SPAN) {
                    1 => Box::new(BlockBatch::new(one, rule, members)),
                    _ => Box::new(BlockBatch::new(one.spread(), rule, members)),
                }
            }
        }
        set.dispatch(Build(rule, members))
    }
}

#[repr(align(128))]
struct BlockBatch<V: Lanes> {
    blocks: Vec<Block<V>>,
    /// The first so many move.
    moving: usize,
    records: Vec<BlockRecord<V>>,
    /// Empty in a model without measures.
    measure_records: Vec<BlockRecord<V>>,
    measures: Option<BoxedKernel<V>>,
    game: BoxedKernel<V>,
    fitness: Option<Fitness<V>>,
    process: BoxedKernel<V>,
    failures: Vec<Option<(u64, StepFailure)>>,
    generation: u64,
    /// Beside the measures. A game without cooperation has one fewer than a block.
    columns: usize,
}

impl<V: Lanes> BlockBatch<V> {
    fn new(lanes: V, rule: FixedStep, members: &[Member]) -> Self {
        let all = Vec::from_iter(members.iter().map(|member| member.dynamics));
        let strategies = all[0].strategy_count();
        let mut starts = Member::starts(members);
        let block = |members: &[Member]| {
            let (states, streams): (Vec<_>, Vec<_>) = starts.by_ref().take(members.len()).unzip();
            let mut block = Block::new(lanes, strategies);
            block.set_shares(&states);
            block.streams = Streams::new(lanes, |lane| streams[lane.min(streams.len() - 1)]);
            block
        };
        let inputs = Vec::from_iter(all.iter().map(|own| own.game_input()));
        let records =
            |columns| members.chunks(V::WIDTH).map(move |_| BlockRecord::new(lanes, columns));
        let measures = measure_kernel(lanes, &inputs);
        let mut batch = Self {
            blocks: members.chunks(V::WIDTH).map(block).collect(),
            moving: members.len().div_ceil(V::WIDTH),
            records: records(strategies + 2).collect(),
            measure_records: measures
                .iter()
                .flat_map(|_| records(all[0].measures.count()))
                .collect(),
            measures,
            columns: all[0].game.column_count(),
            game: payoff_kernel(lanes, &inputs),
            fitness: Fitness::new(lanes, &all),
            process: rule.kernel(lanes, &all),
            failures: vec![None; members.len()],
            generation: 0,
        };
        batch.game.apply_to_all(0, &mut batch.blocks);
        batch.measure(0..batch.blocks.len());
        batch
    }

    fn measure(&mut self, group: Range<usize>) {
        if let Some(kernel) = &mut self.measures {
            kernel.apply_to_all(group.start, &mut self.blocks[group]);
        }
    }

    /// Out of line, so that the loop of a model without measures stays as short as it can be.
    #[inline(never)]
    fn record_measures(&mut self, group: Range<usize>, generation: u64, keep: Keep) {
        if keep.sums || keep.extremes {
            self.measure(group.clone());
        }
        let (blocks, records) = (&self.blocks[group.clone()], &mut self.measure_records[group]);
        blocks[0].mean_payoff.compiled(
            #[inline(always)]
            || {
                for (record, block) in records.iter_mut().zip(blocks) {
                    record.keep(&block.measures, keep);
                    if (generation + 1).is_multiple_of(GENERATIONS_PER_CARRY) {
                        record.carry();
                    }
                }
            },
        );
    }

    fn all_records(&mut self) -> impl Iterator<Item = &mut BlockRecord<V>> {
        self.records.iter_mut().chain(&mut self.measure_records)
    }

    /// Takes the blocks of one `group` from `generation` to the next.
    #[inline(always)]
    fn step(&mut self, group: Range<usize>, generation: u64, keep: Keep) {
        if self.measures.is_some() {
            self.record_measures(group.clone(), generation, keep);
        }
        let first = group.start;
        let (blocks, records) = (&mut self.blocks[group.clone()], &mut self.records[group]);
        for (record, block) in records.iter_mut().zip(&*blocks) {
            record.keep(block, keep);
        }
        if let Some(fitness) = &self.fitness {
            fitness.apply(first, blocks, |member, cause| {
                if let Some(failure) = self.failures.get_mut(member) {
                    failure.get_or_insert((generation, cause));
                }
            });
        }
        self.process.apply_to_all(first, blocks);
        self.game.apply_to_all(first, blocks);
        if (generation + 1).is_multiple_of(GENERATIONS_PER_CARRY) {
            for record in records {
                record.carry();
            }
        }
    }
}

impl<V: Lanes> Batch for BlockBatch<V> {
    fn members(&self) -> usize {
        self.failures.len()
    }

    fn advance(&mut self, end: u64, keep: Keep) {
        self.blocks[0].mean_payoff.compiled(
            #[inline(always)]
            || {
                let (blocks, groups) = (self.moving, self.moving.div_ceil(INTERLEAVED_BLOCKS));
                for group in 0..groups {
                    let group = group * blocks / groups..(group + 1) * blocks / groups;
                    for generation in self.generation..end {
                        self.step(group.clone(), generation, keep);
                    }
                }
                self.generation = end;
            },
        );
        self.measure(0..self.moving);
    }

    fn observe(&self, member: usize, values: &mut Vec<f64>) {
        let block = &self.blocks[member / V::WIDTH];
        let observed = block.observed().take(self.columns).chain(block.measures.iter().copied());
        values.extend(observed.map(|value| value.lane(member % V::WIDTH)));
    }

    fn take_extremes(&mut self, members: usize, values: &mut Vec<f64>) {
        for member in 0..members {
            let (block, lane) = (member / V::WIDTH, member % V::WIDTH);
            let mut of_measures =
                self.measure_records.get(block).into_iter().flat_map(|own| own.extremes(lane));
            for of_game in self.records[block].extremes(lane) {
                values.extend(
                    of_game.take(self.columns).chain(of_measures.next().into_iter().flatten()),
                );
            }
        }
        self.all_records().for_each(BlockRecord::forget_extremes);
    }

    fn sums(&self, member: usize) -> Vec<f64> {
        let (block, lane) = (member / V::WIDTH, member % V::WIDTH);
        let of_measures =
            self.measure_records.get(block).into_iter().flat_map(|own| own.sums(lane));
        self.records[block].sums(lane).take(self.columns).chain(of_measures).collect()
    }

    fn failure(&self, member: usize) -> Option<(u64, StepFailure)> {
        self.failures[member]
    }
}

impl<V: Lanes> FixedStepBatch for BlockBatch<V> {
    fn restart(&mut self, states: &[&[f64]]) {
        for (block, states) in self.blocks.iter_mut().zip(states.chunks(V::WIDTH)) {
            block.set_shares(states);
        }
        self.all_records().for_each(BlockRecord::forget);
        self.failures.fill(None);
        self.generation = 0;
        self.game.apply_to_all(0, &mut self.blocks[..self.moving]);
        self.measure(0..self.moving);
    }

    fn resume(&mut self, states: &[&[f64]], streams: &[StreamState]) {
        self.moving = states.len().div_ceil(V::WIDTH);
        for (block, own) in self.blocks.iter_mut().zip(streams.chunks(V::WIDTH)) {
            block.streams = Streams::new(block.mean_payoff, |lane| own[lane.min(own.len() - 1)]);
        }
        self.restart(states);
    }

    fn stream(&self, member: usize) -> StreamState {
        self.blocks[member / V::WIDTH].streams.state(member % V::WIDTH)
    }

    fn read_column(&self, column: usize, values: &mut [f64]) {
        for (block, values) in self.blocks[..self.moving].iter().zip(values.chunks_mut(V::WIDTH)) {
            let own = match column.checked_sub(block.shares.len()) {
                None => block.shares[column],
                Some(_) if column >= self.columns => block.measures[column - self.columns],
                Some(0) => block.mean_payoff,
                Some(_) => block.cooperation,
            };
            values.iter_mut().enumerate().for_each(|(lane, value)| *value = own.lane(lane));
        }
    }
}
