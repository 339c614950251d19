//! The batches of one run, spread over threads.

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::{Batch, Division, Member};
use crate::{Error, InstructionSet};

/// Enough to even out the threads' work. Each batch has its own workspace, which can be large.
const MOST_BATCHES_PER_THREAD: usize = 4;

pub(crate) struct Ensemble {
    /// Each batch, after the position of its first member.
    batches: Vec<(usize, Box<dyn Batch>)>,
    /// Absent when the calling thread does all the work.
    pool: Option<ThreadPool>,
}

impl Ensemble {
    pub(crate) fn new(
        members: &[Member],
        threads: usize,
        set: InstructionSet,
    ) -> Result<Self, Error> {
        let lanes = members[0].model.game.lanes_for(members.len().div_ceil(threads), set.width());
        let division = Division::new(members.len(), lanes, threads, MOST_BATCHES_PER_THREAD);
        let count = division.batches;
        let build = |batch| {
            let own = division.members_of(batch);
            (own.start, <dyn Batch>::new(&members[own], set))
        };
        if threads.min(count) == 1 {
            return Ok(Self { batches: (0..count).map(build).collect(), pool: None });
        }
        let pool = ThreadPoolBuilder::new().num_threads(threads.min(count)).build();
        let pool = pool.map_err(|error| Error::System(format!("{threads} threads: {error}")))?;
        let batches = pool.install(|| (0..count).into_par_iter().map(build).collect());
        Ok(Self { batches, pool: Some(pool) })
    }

    /// Does `work` on every batch, given its first member's position, and keeps their order.
    pub(crate) fn map<T: Send>(
        &mut self,
        work: impl Fn(usize, &mut dyn Batch) -> T + Sync,
    ) -> Vec<T> {
        let work = |(first, batch): &mut (usize, Box<dyn Batch>)| work(*first, batch.as_mut());
        match &self.pool {
            Some(pool) => pool.install(|| self.batches.par_iter_mut().map(work).collect()),
            None => self.batches.iter_mut().map(work).collect(),
        }
    }

    /// Every member in order, as its batch and its place there.
    pub(crate) fn members(&self) -> impl Iterator<Item = (&dyn Batch, usize)> {
        self.batches
            .iter()
            .flat_map(|(_, batch)| (0..batch.members()).map(|member| (&**batch, member)))
    }
}
