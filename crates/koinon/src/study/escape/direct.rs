//! The mean time from plain runs.
//!
//! All runs move on together, so that a stop at any time cuts them off alike.

use std::sync::Mutex;

use super::EscapeTime;
use super::declaration::Settings;
use super::passage::{Answer, Passage};
use super::walkers::{LANES, Mover, StreamSupply, Walker, Work};
use crate::error::Error;
use crate::study::estimate::{Estimate, gamma_quantile, t_quantile};
use crate::study::method::Method;

/// The interval needs so many, as the times are skewed.
const LEAST_RUNS: f64 = 64.0;
const MOST_RUNS: usize = 2_000_000;

pub(super) struct Runs<'a> {
    passage: &'a Passage<'a>,
    settings: &'a Settings,
    streams: StreamSupply,
    /// They keep what they know of the states from one wave to the next.
    movers: Mutex<Vec<Mover<'a>>>,
    cost_of_step: f64,
    moving: Vec<Walker>,
    /// The steps that each of those has taken.
    age: u64,
    times: Vec<f64>,
    pub(super) work: Work,
}

impl<'a> Runs<'a> {
    pub(super) fn new(passage: &'a Passage<'a>, settings: &'a Settings) -> Self {
        let mover = Mover::new(passage);
        let mut runs = Self {
            passage,
            settings,
            streams: StreamSupply::new(passage.seed, 0),
            cost_of_step: mover.cost_of_step(&passage.start),
            movers: Mutex::new(vec![mover]),
            moving: Vec::new(),
            age: 0,
            times: Vec::new(),
            work: Work::default(),
        };
        // An exponential time scatters by its mean.
        runs.add(settings.replicates.map_or(runs.needed(1.0), |count| count as usize));
        runs
    }

    /// For times whose standard deviation is that `scatter` of their mean.
    fn needed(&self, scatter: f64) -> usize {
        let count = 1.1 * (1.96 * scatter / self.settings.precision).powi(2);
        (count.max(LEAST_RUNS) as usize).next_multiple_of(LANES).min(MOST_RUNS)
    }

    fn add(&mut self, count: usize) {
        self.moving = (0..count).map(|_| self.streams.walker(&self.passage.start)).collect();
        self.age = 0;
    }

    /// Moves them on until each has arrived or taken that many `steps`, or the work has to stop.
    pub(super) fn advance_to(&mut self, steps: u64) -> Result<(), Error> {
        let Passage { resources, .. } = self.passage;
        while !self.moving.is_empty() && self.age < steps {
            let left = self.settings.budget - self.work.seconds;
            let cost = self.cost_of_step * self.moving.len().next_multiple_of(8) as f64;
            if left < cost || resources.control.is_cancelled() {
                break;
            }
            // A lane that has arrived is idle for the rest of a wave.
            let wave = (64 + self.age / 16).min(1 + (left.min(1.0) / cost) as u64);
            let per_job = LANES * self.moving.len().div_ceil(256 * LANES);
            let movers = || self.movers.lock().expect("no job panics");
            let mut next = self.moving.clone();
            let jobs = resources.pool.try_map(next.chunks_mut(per_job), |walkers| {
                let mut mover = movers().pop().unwrap_or_else(|| Mover::new(self.passage));
                let moved = mover.advance(walkers, wave);
                let work = std::mem::take(&mut mover.work);
                movers().push(mover);
                moved.map(|()| work)
            });
            match jobs {
                Ok(works) => works.into_iter().for_each(|work| self.work.add(work)),
                Err(stop) => return stop.check(self.passage),
            }
            let earlier = self.times.len();
            self.times
                .extend(next.extract_if(.., |own| own.has_arrived).map(|own| own.generations));
            (self.moving, self.age) = (next, self.age + wave);
            let all = self.times.len() + self.moving.len();
            resources.control.advance(0.9 * (self.times.len() - earlier) as f64 / all as f64);
        }
        Ok(())
    }

    /// The steps of a passage, and the seconds for all runs, to judge by those that have arrived.
    pub(super) fn forecast(&self) -> [f64; 2] {
        let (arrived, all) =
            (self.times.len() as f64, (self.times.len() + self.moving.len()) as f64);
        [self.work.steps as f64 / arrived, self.work.seconds * all / arrived]
    }

    pub(super) fn finish(mut self) -> Result<Answer, Error> {
        self.advance_to(u64::MAX)?;
        while self.moving.is_empty() && self.settings.replicates.is_none() {
            let count = self.times.len();
            let needed = self.needed(self.log_mean()[1] * (count as f64).sqrt());
            let affordable = 0.7 * count as f64 * self.settings.budget / self.work.seconds;
            let wanted = needed.min(affordable as usize);
            if 2 * wanted < 3 * count || self.passage.resources.control.is_cancelled() {
                break;
            }
            self.add(wanted - count);
            self.advance_to(u64::MAX)?;
        }
        Ok(self.answer())
    }

    /// With its standard error.
    fn log_mean(&self) -> [f64; 2] {
        let longest = self.times.iter().copied().fold(0.0, f64::max);
        let estimate = Estimate::of(self.times.iter().map(|time| time / longest));
        let log =
            |own: Estimate| Some([libm::log(own.mean * longest), own.standard_error? / own.mean]);
        estimate.and_then(log).unwrap_or([f64::NAN; 2])
    }

    fn answer(&self) -> Answer {
        let (arrived, all) = (self.times.len(), self.times.len() + self.moving.len());
        let time = |logs| EscapeTime::new(Method::Direct, logs, all, self.work.steps);
        if arrived == all {
            let [log, error] = self.log_mean();
            let reach = error * t_quantile(all as u64).unwrap_or(f64::NAN);
            return Answer { time: time([log, log - reach, log + reach]), caveats: Vec::new() };
        }
        // All the time over all the arrivals, with Garwood's interval for a Poisson count.
        let total: f64 =
            self.times.iter().chain(self.moving.iter().map(|own| &own.generations)).sum();
        let count = arrived as f64;
        let fewest = if arrived > 0 { gamma_quantile(count, 0.025) } else { 0.0 };
        let counts = [count, gamma_quantile(count + 1.0, 0.975), fewest];
        let what = if arrived > 0 { "the mean" } else { "the lower bound" };
        let caveat = format!(
            "only {arrived} of {all} plain runs had arrived when the work stopped, so {what} takes \
             the chance of arriving to be the same at all times"
        );
        Answer { time: time(counts.map(|count| libm::log(total / count))), caveats: vec![caveat] }
    }
}
