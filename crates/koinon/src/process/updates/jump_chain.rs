//! Updates from one change to the next, up to the first state that passes a test.
//!
//! Where a state's chances are known, the wait in it counts with its mean. That leaves the mean of
//! every first-passage time as it is.

use super::Updates;
use super::counted::{MOST_IDLE_UPDATES, next_change};
use super::state_cache::StateCache;
use crate::numeric::lanes::{Lanes, scalar};
use crate::numeric::stream::{StreamState, Streams};
use crate::process::StepFailure;

pub(crate) struct JumpChain {
    cache: StateCache,
    values: Vec<f64>,
}

/// What a population has gone through.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stretch {
    pub(crate) steps: u64,
    pub(crate) generations: f64,
    /// Whether it ended early, in a state that passes the test.
    pub(crate) has_arrived: bool,
}

impl JumpChain {
    pub(crate) fn new(updates: Updates) -> Self {
        Self { cache: StateCache::new(updates), values: Vec::new() }
    }

    /// Whether most steps from these `shares` only follow a link.
    pub(crate) fn is_cached(&self, shares: &[f64]) -> bool {
        self.cache.serves(&self.cache.updates.counts(shares))
    }

    /// Makes up to that many `changes`. The `test` takes `Model::columns`, and must always be the same.
    pub(crate) fn advance(
        &mut self,
        shares: &mut [f64],
        stream_state: &mut StreamState,
        changes: u64,
        mut test: impl FnMut(&[f64]) -> bool,
    ) -> Result<Stretch, StepFailure> {
        let Self { cache, values } = self;
        let (mut counts, mut stream) =
            (cache.updates.counts(shares), Streams::new(scalar(0.0), |_| *stream_state));
        let (mut steps, mut updates, mut has_arrived) = (0, 0.0, false);
        if !cache.serves(&counts) {
            let own = &mut cache.updates;
            let populations = &own.dynamics.subpopulations.clone();
            own.evaluate(&counts);
            while steps < changes && !has_arrived {
                let passed = next_change(&mut counts, own, &mut stream, populations)?;
                updates += passed.unwrap_or(MOST_IDLE_UPDATES) as f64;
                if passed.is_none() {
                    break;
                }
                values.clear();
                values.extend(own.evaluator.values(&own.shares));
                (steps, has_arrived) = (steps + 1, test(values));
            }
            shares.copy_from_slice(&own.shares);
        }
        if steps < changes && !has_arrived {
            let mut state = cache.number_of(&counts)?;
            while steps < changes && !has_arrived {
                updates += cache.state(state).mean_wait;
                if updates.is_infinite() {
                    return Err(StepFailure::Frozen);
                }
                state = cache.after_change(state, stream.uniform().lane(0))?;
                (steps, has_arrived) = (steps + 1, cache.passes(state, &mut test));
            }
            shares.copy_from_slice(&cache.values(state)[..counts.len()]);
        }
        *stream_state = stream.state(0);
        let generations = updates / cache.updates.dynamics.updates_per_generation();
        Ok(Stretch { steps, generations, has_arrived })
    }
}
