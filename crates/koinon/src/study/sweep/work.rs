//! Cuts a sweep into batches, and hands them to the threads.
//!
//! The members of all points of one group size stand in a row, which is cut wherever the lanes are
//! full. So a batch may hold many points, and a point may span many batches.

use std::collections::{BTreeMap, HashMap};
use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, mpsc};

use super::plan::Plan;
use super::runs::{self, Fate};
use super::{Outcome, Point, Sweep};
use crate::{Control, Error};

/// Each point of a batch, with the members that the batch holds.
type Slices = Vec<(usize, Range<usize>)>;

pub(super) struct Work<'a> {
    sweep: &'a Sweep,
    control: &'a Control,
    /// Replicates of points that wait for another batch, by point and by replicate.
    waiting: Mutex<HashMap<usize, BTreeMap<usize, Fate>>>,
    abandoned: AtomicBool,
    /// Above one where there are more threads than points.
    threads_per_point: usize,
}

impl<'a> Work<'a> {
    pub(super) fn new(sweep: &'a Sweep, control: &'a Control, points: usize) -> Self {
        let threads_per_point = (sweep.threads / points.max(1)).max(1);
        Self {
            sweep,
            control,
            waiting: Mutex::default(),
            abandoned: AtomicBool::default(),
            threads_per_point,
        }
    }

    /// `points` must be in the order of [`Sweep::in_work_order`].
    pub(super) fn execute(
        &self,
        points: &[usize],
        receive: &mut dyn FnMut(Vec<(usize, Point)>) -> io::Result<()>,
    ) -> Result<(), Error> {
        let Sweep { grid, plan, threads, .. } = self.sweep;
        let total_cost = points.iter().map(|&point| self.cost(point)).sum::<f64>();
        let total_cost = total_cost * plan.members() as f64;
        let groups =
            points.chunk_by(|&a, &b| grid.varied_group_size(a) == grid.varied_group_size(b));
        let batches = Mutex::new(groups.flat_map(|group| self.batches(group)));
        let next_batch = || batches.lock().ok()?.next().filter(|_| self.goes_on());
        let work = |finished: mpsc::SyncSender<_>| {
            while let Some(slices) = next_batch() {
                let members: usize = slices.iter().map(|(_, members)| members.len()).sum();
                let share = members as f64 * self.cost(slices[0].0) / total_cost;
                _ = finished
                    .send(self.compute(&slices, &self.control.part(share).whole_or_nothing()));
            }
        };
        std::thread::scope(|scope| {
            // Bounded, so that results wait for a slow disk rather than fill the memory.
            let (sender, finished) = mpsc::sync_channel(*threads);
            let started = (0..*threads).try_for_each(|_| {
                let sender = sender.clone();
                std::thread::Builder::new().spawn_scoped(scope, || work(sender)).map(drop)
            });
            drop(sender);
            let started =
                started.map_err(|error| Error::System(format!("{threads} threads: {error}")));
            let mut finished = finished.into_iter().filter(|points: &Vec<_>| !points.is_empty());
            let outcome =
                started.and_then(|()| finished.try_for_each(receive).map_err(Error::Output));
            self.abandoned.store(true, Relaxed);
            outcome
        })
    }

    fn goes_on(&self) -> bool {
        !self.control.is_cancelled() && !self.abandoned.load(Relaxed)
    }

    /// Roughly how a generation's time grows with the group; it only shapes the progress.
    fn cost(&self, point: usize) -> f64 {
        let size = self.sweep.grid.varied_group_size(point).min(self.sweep.largest_group());
        (size as f64 + 2.0).powi(2)
    }

    fn batches<'p>(&self, group: &'p [usize]) -> impl Iterator<Item = Slices> + use<'p> {
        let (each, division) =
            (self.sweep.plan.members(), self.sweep.division(group, self.sweep.threads));
        (0..division.batches).map(move |batch| {
            let Range { start, end } = division.members_of(batch);
            let slice = |at: usize| start.saturating_sub(at * each)..each.min(end - at * each);
            (start / each..end.div_ceil(each)).map(|at| (group[at], slice(at))).collect()
        })
    }

    /// The points that this batch finishes.
    fn compute(&self, slices: &Slices, control: &Control) -> Vec<(usize, Point)> {
        let Sweep { ref plan, instruction_set, .. } = *self.sweep;
        let (mut finished, mut valid) = (Vec::new(), Vec::new());
        for (point, members) in slices {
            match self.sweep.model_at(*point) {
                Ok(model) => valid.push((*point, model, members.clone())),
                Err(reason) if members.start == 0 => finished.push((*point, Point::failed(reason))),
                Err(_) => {}
            }
        }
        let models = valid.iter().map(|(_, model, _)| model);
        let outcomes: Vec<_> = match *plan {
            Plan::Run { settings, .. } => {
                let wanted = valid.iter().map(|(_, model, members)| (model, members.clone()));
                let go_on = |share| {
                    control.advance(share);
                    self.goes_on()
                };
                let fates = runs::simulate(
                    &Vec::from_iter(wanted),
                    &settings,
                    (instruction_set, control),
                    go_on,
                );
                let Some(mut fates) = fates.map(Vec::into_iter) else { return finished };
                let outcome = |(point, model, members): &(usize, _, Range<usize>)| {
                    let own = fates.by_ref().take(members.len()).collect();
                    Some(
                        runs::gather(
                            model,
                            settings,
                            self.join(*point, members.start, own)?,
                            instruction_set,
                        )
                        .map(Outcome::Run)
                        .map_err(Error::from),
                    )
                };
                valid.iter().map(outcome).collect()
            }
            _ => {
                control.advance(f64::from(plan.is_instant() || valid.is_empty()));
                let machine = (self.threads_per_point, instruction_set);
                let outcomes = models.map(|model| Some(plan.compute(model, machine, control)));
                let is_whole = |outcome: &Result<Outcome, _>| match outcome {
                    Ok(outcome) => !outcome.is_partial(),
                    Err(error) => !matches!(error, Error::Cancelled),
                };
                outcomes.map(|outcome| outcome.filter(is_whole)).collect()
            }
        };
        for ((point, model, _), outcome) in valid.iter().zip(outcomes) {
            finished.extend(outcome.map(|outcome| (*point, plan.point(model, outcome))));
        }
        finished
    }

    /// All of a point's replicates in order, if these, from number `first` on, are the last.
    fn join(&self, point: usize, first: usize, fates: Vec<Fate>) -> Option<Vec<Fate>> {
        let mut waiting = self.waiting.lock().ok()?;
        let known = waiting.entry(point).or_default();
        known.extend((first..).zip(fates));
        if known.len() < self.sweep.plan.members() {
            return None;
        }
        Some(waiting.remove(&point)?.into_values().collect())
    }
}
