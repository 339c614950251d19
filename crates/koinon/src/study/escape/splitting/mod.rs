//! The mean time by multilevel splitting, with an interval from independent repeats.
//!
//! Stages of repeats with ever more walkers show how many the precision needs. The last stage alone
//! gives the result.

mod coordinate;
mod layout;
mod repeat;
mod scatter;

use layout::{Layout, Observer};
use repeat::Repeat;

use super::EscapeTime;
use super::declaration::Settings;
use super::passage::{Answer, Passage};
use super::renewal::Flows;
use super::routes::Routes;
use super::walkers::{Mover, Stop, StreamSupply, Work};
use crate::error::Error;
use crate::numeric::logarithms::log_sum;
use crate::study::estimate::{Estimate, t_quantile};
use crate::study::method::Method;

const PILOT_REPEATS: usize = 12;
const USUAL_REPEATS: usize = 32;
const LEAST_WALKERS: f64 = 64.0;
/// They take about 100 MB on each thread.
const MOST_WALKERS: f64 = 200_000.0;
/// A pilot is trusted to plan so many times its own work.
const GROWTH: f64 = 16.0;
/// With fewer repeats, a stage that was cut short gives nothing.
const FEWEST_REPEATS: usize = 3;
/// Repeats that scatter more are skewed, and their interval is too narrow. These are standard errors of
/// the logarithm: the largest to aim for, and the largest to trust.
const ROUGHEST_AIM: f64 = 0.16;
const ROUGHEST_TRUSTED: f64 = 0.27;

/// Repeats with one number of walkers.
struct Stage {
    walkers: f64,
    repeats: usize,
    seconds: f64,
    log_time: f64,
    /// The standard error of that.
    error: f64,
}

impl Stage {
    /// The time is a ratio of means, so its error is the jackknife's.
    fn new(walkers: f64, all: &[Flows], seconds: f64) -> Self {
        let running = |flows: &mut dyn Iterator<Item = &Flows>| {
            let mut sums = vec![Flows::new(all[0].times.len(), f64::NEG_INFINITY)];
            flows.for_each(|own| sums.push(sums[sums.len() - 1].clone().joined(own, log_sum)));
            sums
        };
        let (first, last, repeats) =
            (running(&mut all.iter()), running(&mut all.iter().rev()), all.len());
        let without = |own: usize| {
            first[own].clone().joined(&last[repeats - 1 - own], log_sum).log_mean_time(log_sum)
        };
        let (log_time, others) = (
            first[repeats].clone().log_mean_time(log_sum),
            Vec::from_iter((0..repeats).map(without)),
        );
        let spread = Estimate::of(others.iter().copied()).and_then(|own| own.standard_error);
        let error = spread
            .filter(|own| own.is_finite())
            .map_or(f64::INFINITY, |own| own * (repeats - 1) as f64);
        Self { walkers, repeats, seconds, log_time, error }
    }

    fn effort(&self) -> f64 {
        self.walkers * self.repeats as f64
    }

    /// The half-width of the interval of the logarithm.
    fn reach(&self) -> f64 {
        self.error * t_quantile(self.repeats as u64).unwrap_or(f64::INFINITY)
    }
}

pub(super) fn estimate(
    passage: &Passage,
    routes: &Routes,
    settings: &Settings,
) -> Result<Answer, Error> {
    let mut mover = Mover::new(passage);
    mover.budget = settings.budget;
    let layout = Layout::new(passage, routes, &mut mover);
    let mut splitting = Splitting { settings, work: mover.work, stages: Vec::new() };
    let stop = layout.and_then(|layout| splitting.run(&layout)).err();
    stop.map_or(Ok(()), |stop| stop.check(passage))?;
    let last = splitting.stages.last();
    let logs = last.map_or([f64::NAN; 3], |own| {
        [0.0, -own.reach(), own.reach()].map(|shift| own.log_time + shift)
    });
    let time = EscapeTime::new(
        Method::Splitting,
        logs,
        last.map_or(0, |own| own.repeats),
        splitting.work.steps,
    );
    let mut caveats = splitting.doubts(matches!(stop, Some(Stop::Cancelled)));
    let relaxation = routes.sources[0].map_or(0.0, |own| own.relaxation);
    if time.generations.is_some_and(|time| time < 20.0 * relaxation) {
        caveats.push(
            "the escape is hardly rare, so the splitting may be off by the time that the population \
             takes to settle; the method direct suits it"
                .into(),
        );
    }
    Ok(Answer { time, caveats })
}

struct Splitting<'a> {
    settings: &'a Settings,
    work: Work,
    stages: Vec<Stage>,
}

impl Splitting<'_> {
    fn run(&mut self, layout: &Layout) -> Result<(), Stop> {
        let Settings { precision, budget, replicates, .. } = *self.settings;
        let precision = precision.min(2.0 * ROUGHEST_AIM);
        let repeats = replicates.map_or(USUAL_REPEATS, |count| count as usize);
        self.add_stage(layout, LEAST_WALKERS, PILOT_REPEATS, 0.0)?;
        let mut is_final = false;
        while let Some(last) =
            self.stages.last().filter(|last| !is_final || last.reach() > 1.4 * precision)
        {
            let needed = last.effort() * 1.2 * (2.0 * last.error / precision).powi(2);
            let affordable = 0.8 * last.effort() * (budget - self.work.seconds) / last.seconds;
            let effort = needed
                .max(LEAST_WALKERS * repeats as f64)
                .min(affordable)
                .min(MOST_WALKERS * repeats as f64);
            if effort < 1.5 * last.effort()
                && (is_final || effort < needed.max(LEAST_WALKERS * repeats as f64))
            {
                break;
            }
            is_final = effort <= GROWTH * last.effort() || last.error < precision;
            let (effort, count) = match is_final {
                true => (
                    effort.max(last.effort()),
                    repeats.min((effort / LEAST_WALKERS) as usize).max(2),
                ),
                false => (
                    (effort / 8.0).clamp(2.0 * last.effort(), GROWTH * last.effort()),
                    PILOT_REPEATS,
                ),
            };
            let walkers = (effort / count as f64).min(MOST_WALKERS).ceil();
            let share = if is_final { 0.8 } else { 0.1 };
            self.add_stage(
                layout,
                walkers,
                count,
                share * (1.0 - self.stages.len() as f64 / 8.0).max(0.0),
            )?;
        }
        Ok(())
    }

    /// One that is cut short counts if it holds more work than the one before.
    fn add_stage(
        &mut self,
        layout: &Layout,
        walkers: f64,
        repeats: usize,
        progress: f64,
    ) -> Result<(), Stop> {
        let Passage { resources, seed, .. } = layout.passage;
        let allowance = 2.0 * (self.settings.budget - self.work.seconds) / repeats as f64;
        let first_stream = (1 + self.stages.len() as u64) << 32;
        let results = resources.pool.map(0..repeats as u64, |number| {
            let mut mover = Mover::new(layout.passage);
            mover.budget = allowance;
            let (observer, streams) =
                (Observer::new(layout), StreamSupply::new(*seed, first_stream + number));
            let flows =
                Repeat { layout, observer, mover: &mut mover, streams, size: walkers as usize }
                    .flows();
            resources.control.advance(progress / repeats as f64);
            (flows, mover.work)
        });
        let (earlier, mut done, mut stop) = (self.work.seconds, Vec::new(), None);
        for (flows, work) in results {
            self.work.add(work);
            match flows {
                Ok(flows) => done.push(flows),
                Err(Stop::Cancelled) => stop = stop.or(Some(Stop::Cancelled)),
                // The repeats that take longest are those that get furthest, so the rest would mislead.
                Err(Stop::OverBudget) => stop = Some(Stop::OverBudget),
                Err(failure) => return Err(failure),
            }
        }
        let is_of_use = done.len() >= FEWEST_REPEATS
            && self.stages.last().is_none_or(|last| last.effort() < walkers * done.len() as f64);
        if stop.is_none() || (is_of_use && matches!(stop, Some(Stop::Cancelled))) {
            self.stages.push(Stage::new(walkers, &done, self.work.seconds - earlier));
        }
        stop.map_or(Ok(()), Err)
    }

    fn doubts(&self, is_cancelled: bool) -> Vec<String> {
        const REMEDY: &str = "; a larger budget may help";
        let mut doubts = Vec::new();
        let (earlier, last) = match &self.stages[..] {
            [] if is_cancelled => return doubts,
            [] => {
                return vec![format!(
                    "the budget ran out before the splitting had a first estimate{REMEDY}"
                )];
            }
            [.., last] if !last.log_time.is_finite() => {
                return vec![format!("no walker of the splitting got to the end{REMEDY}")];
            }
            [earlier @ .., last] => (earlier.last(), last),
        };
        if last.error > ROUGHEST_TRUSTED {
            doubts.push(format!(
                "the splitting cannot be trusted: a few of its {} repeats outweigh the rest, so \
                 the interval is likely too narrow, and the time too long{REMEDY}",
                last.repeats
            ));
        } else if earlier.is_some_and(|own| {
            own.error < ROUGHEST_TRUSTED
                && (own.log_time - last.log_time).abs()
                    > 2.5 * libm::hypot(own.reach(), last.reach())
        }) {
            doubts.push(format!(
                "the splitting cannot be trusted: its time moved far beyond its interval when it took more walkers{REMEDY}"
            ));
        } else if last.reach() > 1.4 * self.settings.precision && !is_cancelled {
            doubts.push(format!("the splitting stopped short of the precision{REMEDY}"));
        }
        doubts
    }
}
