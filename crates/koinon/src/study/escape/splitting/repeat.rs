//! One estimate of the flows between the sources.
//!
//! Plain runs at a metastable state give a time, and the walkers that left its home in that time. An
//! ensemble takes those on, level by level, until each is home again or has arrived elsewhere. The
//! weight that arrives, over the time, is the rate (Hill's relation). Walkers are copied and dropped in
//! ways that keep the expected weight, so that no choice of levels biases it.

use super::layout::{BURN_IN, Layout, Observer};
use crate::numeric::logarithms::log_sum;
use crate::study::escape::renewal::{Destination, Flows};
use crate::study::escape::walkers::{LANES, Mover, Stop, StreamSupply, Walker};

/// The part of the weight that should reach the next level.
const SURVIVAL: f64 = 0.45;
/// A walker that falls further than this below the level is likely to be dropped, in units of N times
/// the action.
const SLACK: f64 = 2.0;
/// The logarithm of the most that its weight grows by if it is kept. Where the coordinate is wrong, a
/// larger gain would leave the result to walkers that no repeat has seen.
const MOST_GAIN: f64 = 1.5;

#[derive(Clone)]
struct Weighted {
    walker: Walker,
    log_weight: f64,
    progress: f64,
}

pub(super) struct Repeat<'a, 'm> {
    pub(super) layout: &'a Layout<'a>,
    pub(super) observer: Observer<'a>,
    pub(super) mover: &'m mut Mover<'a>,
    pub(super) streams: StreamSupply,
    /// The walkers at each level.
    pub(super) size: usize,
}

impl Repeat<'_, '_> {
    pub(super) fn flows(&mut self) -> Result<Flows, Stop> {
        let sources = &self.layout.sources;
        let mut flows = Flows::new(sources.len(), 0.0);
        for (number, source) in sources.iter().enumerate().filter(|own| !own.1.routes.is_empty()) {
            let (time, leavers) = match source.metastable {
                Some(_) => self.leavers(number)?,
                None => self.first_leg(number)?,
            };
            flows.times[number] = libm::log(time);
            for (route, &(to, _)) in source.routes.iter().enumerate() {
                *flows.departures(number, to) = self.arrivals(number, route, leavers.clone())?;
            }
        }
        Ok(flows)
    }

    fn advance<'w>(
        &mut self,
        walkers: impl IntoIterator<Item = &'w mut Walker>,
        steps: u64,
    ) -> Result<(), Stop> {
        self.mover.work.seconds += 1e-9 * std::mem::take(&mut self.observer.cost);
        self.mover.advance(walkers, steps)
    }

    /// Where a walker's excursion has ended, if it has.
    fn end(&mut self, walker: &Walker) -> Option<Destination> {
        self.observer.visit(&walker.shares);
        if walker.has_arrived {
            Some(Destination::Goal)
        } else {
            self.observer.home().map(Destination::Source)
        }
    }

    /// From a start that is not metastable: the time that some runs take to any end, and as many new ones.
    fn first_leg(&mut self, number: usize) -> Result<(f64, Vec<Weighted>), Stop> {
        let (source, mut time) = (&self.layout.sources[number], 0.0);
        let [mut moving, fresh] = [(); 2].map(|()| {
            Vec::from_iter((0..self.size).map(|_| self.streams.walker(&source.starts[0])))
        });
        while !moving.is_empty() {
            self.advance(&mut moving, source.interval)?;
            time += moving
                .extract_if(.., |own| self.end(own).is_some())
                .map(|own| own.generations)
                .sum::<f64>();
        }
        Ok((
            time,
            fresh
                .into_iter()
                .map(|walker| Weighted { walker, log_weight: 0.0, progress: 0.0 })
                .collect(),
        ))
    }

    /// The time of some plain runs at a metastable state, and a sample of those that left its home.
    fn leavers(&mut self, number: usize) -> Result<(f64, Vec<Weighted>), Stop> {
        let (source, own_home) = (&self.layout.sources[number], Some(Destination::Source(number)));
        let (burn_in, looks) =
            (BURN_IN * source.relaxation, source.relaxation * self.size.div_ceil(LANES) as u64);
        let kept =
            (2.0 * self.size as f64 / (source.leaving() * (looks * LANES as u64) as f64)).min(1.0);
        let mut walkers =
            Vec::from_iter(source.starts.iter().map(|start| self.streams.walker(start)));
        let (mut were_home, mut time, mut leavers) = ([true; LANES], 0.0, Vec::new());
        for look in 0..burn_in + looks {
            self.advance(&mut walkers, source.interval)?;
            for ((walker, was_home), start) in
                walkers.iter_mut().zip(&mut were_home).zip(&source.starts)
            {
                let (end, passed) = (self.end(walker), std::mem::take(&mut walker.generations));
                if look >= burn_in {
                    time += passed;
                    if *was_home && end != own_home && self.streams.happens(kept) {
                        let walker = Walker { stream: self.streams.stream(), ..walker.clone() };
                        leavers.push(Weighted {
                            walker,
                            log_weight: -libm::log(kept),
                            progress: 0.0,
                        });
                    }
                }
                // A new start counts as one from home.
                *was_home = end.is_some();
                if end.is_some() && end != own_home {
                    *walker = self.streams.walker(start);
                }
            }
        }
        Ok((time, leavers))
    }

    /// The logarithm of the weight that gets to the end of a route.
    fn arrivals(
        &mut self,
        number: usize,
        route: usize,
        mut waiting: Vec<Weighted>,
    ) -> Result<f64, Stop> {
        let source = &self.layout.sources[number];
        let (to, is_action) = (source.routes[route].0, source.routes[route].1.is_some());
        let mut arrived = f64::NEG_INFINITY;
        let look = |repeat: &mut Self, own: &mut Weighted, arrived: &mut f64| match repeat
            .end(&own.walker)
        {
            Some(end) => {
                *arrived = if end == to { log_sum(*arrived, own.log_weight) } else { *arrived };
                false
            }
            None => {
                own.progress = repeat.observer.progress(number, route);
                true
            }
        };
        waiting.retain_mut(|own| look(self, own, &mut arrived));
        let lowest =
            |walkers: &[Weighted]| walkers.iter().map(|own| own.progress).fold(f64::MAX, f64::min);
        let mut level = lowest(&waiting);
        let mut step = if is_action { 0.5 } else { 1e-3 * level.abs() + f64::MIN_POSITIVE };
        while !waiting.is_empty() {
            let last = level.max(lowest(&waiting));
            // No walker can pass the top, where no action is left.
            level = (last + step).max(last.next_up());
            let total = log_total(&waiting, arrived);
            let unit = total - libm::log(self.size as f64);
            let below = Vec::from_iter(waiting.extract_if(.., |own| own.progress < level));
            let mut moving = self.resampled(below, unit);
            while !moving.is_empty() {
                self.advance(moving.iter_mut().map(|own| &mut own.walker), source.interval)?;
                let wanted = |own: &Weighted| {
                    unit + ((last - own.progress - SLACK) / 2.0).clamp(0.0, MOST_GAIN)
                };
                moving.retain_mut(|own| {
                    look(self, own, &mut arrived) && (!is_action || self.survives(own, wanted(own)))
                });
                waiting.extend(moving.extract_if(.., |own| own.progress >= level));
            }
            step *= (libm::log(SURVIVAL) / (log_total(&waiting, arrived) - total).min(-1e-9))
                .clamp(0.5, 2.0);
            step = if is_action { step.clamp(0.25, 1.5) } else { step };
        }
        Ok(arrived)
    }

    /// Brings each weight near a `unit`, which is a logarithm.
    fn resampled(&mut self, walkers: Vec<Weighted>, unit: f64) -> Vec<Weighted> {
        let mut all = Vec::with_capacity(self.size);
        for mut own in walkers {
            let copies = libm::exp(own.log_weight - unit).round().max(1.0);
            own.log_weight -= libm::log(copies);
            if self.survives(&mut own, unit) {
                for _ in 1..copies as usize {
                    all.push(own.clone());
                    own.walker.stream = self.streams.stream();
                }
                all.push(own);
            }
        }
        all
    }

    /// Russian roulette: a walker with under a third of a `wanted` weight gets that, or is dropped.
    fn survives(&mut self, own: &mut Weighted, wanted: f64) -> bool {
        let lack = wanted - own.log_weight;
        if lack < libm::log(3.0) {
            return true;
        }
        own.log_weight = wanted;
        self.streams.happens(libm::exp(-lack))
    }
}

fn log_total(walkers: &[Weighted], more: f64) -> f64 {
    let largest = walkers.iter().map(|own| own.log_weight).fold(f64::NEG_INFINITY, f64::max);
    let sum: f64 = walkers.iter().map(|own| libm::exp(own.log_weight - largest)).sum();
    log_sum(largest + libm::log(sum), more)
}
