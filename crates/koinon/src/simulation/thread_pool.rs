//! The threads of one study.

use std::sync::Arc;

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
        match self.0.as_ref().filter(|_| items.len() > 1) {
            Some(pool) => {
                pool.install(|| items.into_par_iter().with_max_len(1).map(work).collect())
            }
            None => items.into_iter().map(work).collect(),
        }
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
