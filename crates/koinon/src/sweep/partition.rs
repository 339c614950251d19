//! Divides a sweep's points so that they fill the vector lanes, for threads or for other machines.

use super::Sweep;
use crate::simulation::Partition;
use crate::study::declaration::Plan;

/// Points that one thread takes at a time, four times over, where lanes do not set the number.
const POINTS_PER_BLOCK: usize = 16;

impl Sweep {
    /// Divides `points` into the smallest parts that fill the lanes of a thread, unless that would
    /// leave some of the `workers` idle. A point is never split.
    pub(crate) fn partition(&self, points: &[usize], workers: usize) -> Vec<Vec<usize>> {
        let points = self.in_work_order(points.to_vec());
        let (workers, each) = (workers.max(1), self.members_per_point());
        let size = |&point: &usize| self.grid.varied_group_size(point);
        let mut parts = Vec::new();
        for group in points.chunk_by(|a, b| size(a) == size(b)) {
            let batching = self.batches_of(group, workers);
            if each == 1 {
                parts.extend((0..batching.batches).map(|i| group[batching.members_of(i)].to_vec()));
                continue;
            }
            let is_full = |&count: &usize| {
                let members = count * each;
                members >= batching.members_of(0).len()
                    && 20 * members >= 19 * members.next_multiple_of(batching.lanes)
            };
            let most = group.len().div_ceil(workers);
            parts.extend(group.chunks((1..most).find(is_full).unwrap_or(most)).map(Vec::from));
        }
        parts
    }

    /// Divides the members of some points with one group size into batches.
    pub(super) fn batches_of(&self, group: &[usize], threads: usize) -> Partition {
        let members = group.len() * self.members_per_point();
        let per_thread = members.div_ceil(threads);
        let model = group.iter().find_map(|&point| self.model_at(point).ok());
        let lanes = match (&self.plan, model) {
            (Plan::Ensemble(_), Some(model)) => {
                model.dynamics.lanes_for(per_thread, self.instruction_set.width())
            }
            _ => POINTS_PER_BLOCK.min(per_thread),
        };
        match self.run_settings().is_some() || self.task.declaration().is_instant {
            true => Partition::new(members, lanes, threads, usize::MAX),
            false => Partition::one_each(members),
        }
    }
}
