//! The states in which a large population stays long: the attractors of its limit without noise.

mod cores;
mod cycles;
pub(super) mod metric;
mod orbit;

use cycles::LapWatch;
use metric::{Metric, distance, distance_to_loop};
pub(super) use orbit::Orbit;

use super::goal::Core;
use crate::numeric::matrix::lerp;
use crate::process::{Dynamics, StepFailure};
use crate::study::equilibria::{Equilibrium, Face, Root, Search};
use crate::study::resources::Resources;

const RANDOM_STARTS: u64 = 32;
/// With more strategies, the search for fixed points is cut short.
const FEW_STRATEGIES: usize = 16;
/// An orbit this near a metastable state has reached it.
const NEAR: f64 = 0.01;
/// After so many starts that settle nowhere, no more are tried.
const MOST_UNSETTLED: usize = 3;

/// A point or a cycle that attracts its neighbours, at least those without further strategies.
#[derive(Clone)]
pub(super) struct Metastable {
    /// One, or those along the cycle.
    pub(super) states: Vec<Vec<f64>>,
    /// On a cycle, the generations from each state to the next.
    pub(super) durations: Vec<f64>,
    /// Of some of the states, which trace it well enough.
    outline: Vec<Vec<f64>>,
    /// The generations in which a disturbance fades.
    pub(super) relaxation: f64,
    /// Whether it also resists the strategies that it lacks.
    pub(super) is_stable: bool,
    pub(super) cores: Vec<Core>,
}

impl Metastable {
    pub(super) fn new(
        metric: Metric,
        states: Vec<Vec<f64>>,
        durations: Vec<f64>,
        relaxation: f64,
    ) -> Self {
        let mut outline = metric.places(&states);
        outline.dedup_by(|next, kept| distance(next, kept) < 0.04);
        Self { states, durations, outline, relaxation, is_stable: true, cores: Vec::new() }
    }

    pub(super) fn is_cycle(&self) -> bool {
        !self.durations.is_empty()
    }

    /// Whether a population with the strategies of a `face` can get there.
    pub(super) fn lies_on(&self, dynamics: &Dynamics, face: &[usize]) -> bool {
        dynamics.reachable_from(&self.states[0]).iter().all(|i| face.contains(i))
    }

    /// That many of its states, at equal times from each other.
    pub(super) fn phases(&self, count: usize) -> Vec<&Vec<f64>> {
        let ends = self.durations.iter().scan(0.0, |time, duration| {
            *time += duration;
            Some(*time)
        });
        let ends = Vec::from_iter(ends);
        let time = |phase: usize| ends.last().unwrap_or(&0.0) * phase as f64 / count as f64;
        (0..count)
            .map(|phase| &self.states[ends.partition_point(|&end| end <= time(phase))])
            .collect()
    }
}

pub(super) struct Limit {
    pub(super) dynamics: Dynamics,
    pub(super) metric: Metric,
    pub(super) metastable: Vec<Metastable>,
    /// The other fixed points.
    pub(super) saddles: Vec<Vec<f64>>,
    /// Whether some orbit reached neither a point nor a cycle.
    pub(super) has_unsettled: bool,
    /// Of one orbit.
    pub(super) most_steps: usize,
}

impl Limit {
    pub(super) const MOST_STRATEGIES: usize = Face::MOST_STRATEGIES;

    /// The orbit of the `start` is among those that are followed.
    pub(super) fn new(
        dynamics: &Dynamics,
        start: Option<&[f64]>,
        core_radius: f64,
        resources: &Resources,
    ) -> Result<Self, StepFailure> {
        let dynamics = dynamics.without_noise();
        let quiet = Resources { control: &resources.control.part(0.0), ..resources.clone() };
        let mut search = Search::new(&dynamics, &quiet);
        match dynamics.strategy_count() {
            ..=FEW_STRATEGIES => search.complete(Search::usual_starts(&dynamics))?,
            _ => search.quick_round(1e10)?,
        }
        let (found, metric) = (search.found, Metric::of(&dynamics));
        let most_steps = (2e9 / dynamics.game.cost_of_jacobian()).clamp(2000.0, 30_000.0) as usize;
        let (metastable, saddles) = Default::default();
        let mut limit =
            Self { dynamics, metric, metastable, saddles, has_unsettled: false, most_steps };
        found.into_iter().for_each(|point| limit.add_point(point));

        let populations = limit.dynamics.subpopulations.clone();
        let random = |index| populations.random_state(0, index);
        let off_saddles = limit
            .saddles
            .iter()
            .zip(0..RANDOM_STARTS)
            .map(|(own, index)| lerp(own, &random(index), 0.01));
        let starts = start.map(Vec::from).into_iter().chain((0..RANDOM_STARTS).map(random));
        let mut unsettled = 0;
        for start in Vec::from_iter(starts.chain(off_saddles)) {
            if unsettled < MOST_UNSETTLED && !resources.control.is_cancelled() {
                unsettled += usize::from(!limit.explore(&start));
            }
        }
        limit.has_unsettled = unsettled > 0;
        for number in 0..limit.metastable.len() {
            limit.metastable[number].cores = limit.cores(number, core_radius, resources);
        }
        Ok(limit)
    }

    fn add_point(&mut self, point: Equilibrium) {
        let within = || point.spectrum.modes.iter().filter(|mode| !mode.is_invasion);
        let place = self.metric.place(&point.root.state);
        let is_known =
            |own: &Metastable| !own.is_cycle() && distance(&own.outline[0], &place) < 1e-6;
        if within().any(|mode| mode.grows() || mode.is_neutral()) {
            self.saddles.push(point.root.state);
        } else if !self.metastable.iter().any(is_known) {
            let relaxation = within().map(|mode| -1.0 / mode.growth).fold(1.0, f64::max);
            let own = Metastable::new(
                self.metric,
                vec![point.root.state.clone()],
                Vec::new(),
                relaxation,
            );
            self.metastable.push(Metastable { is_stable: point.is_stable(), ..own });
        }
    }

    /// Adds what a `start` leads to, if that is new. False if it settles nowhere.
    fn explore(&mut self, start: &[f64]) -> bool {
        let (mut orbit, mut laps) =
            (Orbit::new(&self.dynamics, start), LapWatch::new(self.metric, start, 64));
        for step in 0..self.most_steps {
            if step % 16 == 0 && self.reached(&orbit.state).is_some() {
                return true;
            }
            let Some(duration) = orbit.advance() else {
                let face = Face::holding(&self.dynamics, &orbit.state, 1e-9);
                let root = Root::near(&self.dynamics, face, &face.logs(&orbit.state));
                root.map(|root| Equilibrium::new(&self.dynamics, root))
                    .into_iter()
                    .for_each(|own| self.add_point(own));
                return true;
            };
            if let Some(cycle) = laps.note(&self.dynamics, &orbit.state, duration) {
                self.metastable.push(cycle);
                return true;
            }
        }
        false
    }

    /// The number of the metastable state that this one is next to.
    pub(super) fn reached(&self, state: &[f64]) -> Option<usize> {
        let place = self.metric.place(state);
        let gap = |own: &Metastable| {
            let can_invade = |i: usize| !own.is_stable && own.states[0][i] == 0.0 && state[i] > 0.0;
            if (0..state.len()).any(can_invade) {
                f64::MAX
            } else {
                distance_to_loop(&place, &own.outline)
            }
        };
        let gaps = self.metastable.iter().map(gap).enumerate().filter(|own| own.1 < NEAR);
        gaps.min_by(|a, b| a.1.total_cmp(&b.1)).map(|own| own.0)
    }

    /// That of the one that a `start` leads to.
    pub(super) fn fate(&self, start: &[f64]) -> Option<usize> {
        let mut orbit = Orbit::new(&self.dynamics, start);
        for _ in 0..self.most_steps / 8 {
            let is_moving = (0..8).all(|_| orbit.advance().is_some());
            let reached = self.reached(&orbit.state);
            if reached.is_some() || !is_moving {
                return reached;
            }
        }
        None
    }
}
