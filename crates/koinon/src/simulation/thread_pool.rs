//! The threads of one study.

use std::sync::{Arc, Mutex};

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

use crate::error::Error;

/// Without a pool, the calling thread does all the work.
#[derive(Clone, Default)]
pub(crate) struct ThreadPool(Option<Arc<rayon::ThreadPool>>);

impl ThreadPool {
    pub(crate) fn new(threads: usize) -> Result<Self, Error> {
        let pool = (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build());
        let refused = |error| Error::System(format!("{threads} threads: {error}"));
        Ok(Self(pool.transpose().map_err(refused)?.map(Arc::new)))
    }

    pub(crate) fn threads(&self) -> usize {
        self.0.as_ref().map_or(1, |pool| pool.current_num_threads())
    }

    /// Does `work` on every item, and keeps their order.
    pub(crate) fn map<T: Send, R: Send>(
        &self,
        items: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> R + Send + Sync,
    ) -> Vec<R> {
        let items = Vec::from_iter(items);
        let Some(pool) = self.0.as_ref().filter(|_| items.len() > 1) else {
            return items.into_iter().map(work).collect();
        };
        const DONE_ONCE: &str = "each item is worked on once";
        let slots = Vec::from_iter(items.into_iter().map(|item| Mutex::new((Some(item), None))));
        for_each_index(pool, slots.len(), &|index| {
            let mut slot = slots[index].lock().expect(DONE_ONCE);
            slot.1 = slot.0.take().map(&work);
        });
        slots
            .into_iter()
            .map(|slot| slot.into_inner().ok().and_then(|own| own.1).expect(DONE_ONCE))
            .collect()
    }

    /// The same for work that can fail, with the first failure.
    pub(crate) fn try_map<T: Send, R: Send, E: Send>(
        &self,
        items: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> Result<R, E> + Send + Sync,
    ) -> Result<Vec<R>, E> {
        self.map(items, work).into_iter().collect()
    }
}

/// Not generic, as a copy of rayon's scheduler for each caller would be an eighth of the engine's code.
fn for_each_index(pool: &rayon::ThreadPool, count: usize, work: &(dyn Fn(usize) + Sync)) {
    pool.install(|| (0..count).into_par_iter().with_max_len(1).for_each(work));
}
