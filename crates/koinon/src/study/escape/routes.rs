//! The metastable states that a passage can get caught in, and the likeliest ways between them.

use super::PathPoint;
use super::action::{Problem, Way};
use super::feasibility::face_of;
use super::goal::{Goal, GoalReader};
use super::limit::{Limit, Metastable};
use super::passage::Passage;
use super::renewal::{Destination, Flows};
use crate::numeric::logarithms::log_sum;
use crate::numeric::matrix::distance;

const MOST_SOURCES: usize = 9;
/// By so much a rate's logarithm may differ from what its action says.
const PREFACTOR: f64 = 15.0;
const MOST_PATH_POINTS: usize = 300;

pub(super) struct Route {
    pub(super) from: usize,
    pub(super) to: Destination,
    /// Unless none was found.
    pub(super) way: Option<Way>,
}

pub(super) struct Routes<'a> {
    /// The first is the start, which is `None` unless it is metastable.
    pub(super) sources: Vec<Option<&'a Metastable>>,
    pub(super) all: Vec<Route>,
    /// Whether some metastable states were too many to be sources.
    pub(super) are_incomplete: bool,
}

impl<'a> Routes<'a> {
    /// Where nothing is known of the limit.
    pub(super) fn unknown(origin: Option<&'a Metastable>) -> Self {
        let all = vec![Route { from: 0, to: Destination::Goal, way: None }];
        Self { sources: vec![origin], all, are_incomplete: false }
    }

    /// The start belongs to the `origin`, if there is one.
    pub(super) fn new(passage: &Passage, limit: &'a Limit, origin: Option<&'a Metastable>) -> Self {
        let Passage { dynamics, resources, start, .. } = passage;
        let mut reader = GoalReader::new(passage.goal, &limit.dynamics, resources.set);
        let can_hold = |own: &&Metastable| {
            face_of(dynamics, &own.states[0]).len() > dynamics.subpopulations.len()
                && !own.states.iter().any(|state| reader.holds_in_the_limit(state))
        };
        let outside = Vec::from_iter(limit.metastable.iter().filter(can_hold));
        let origin = origin.filter(|&origin| outside.iter().any(|&own| std::ptr::eq(own, origin)));
        let is_other = |own: &&Metastable| !origin.is_some_and(|origin| std::ptr::eq(*own, origin));
        let face = face_of(dynamics, start);
        let mut others = Vec::from_iter(
            outside.iter().copied().filter(is_other).filter(|own| own.lies_on(dynamics, &face)),
        );
        others.sort_by(|a, b| {
            distance(&a.states[0], start).total_cmp(&distance(&b.states[0], start))
        });
        let are_incomplete = others.len() >= MOST_SOURCES;
        let sources = Vec::from_iter(
            [origin].into_iter().chain(others.into_iter().map(Some)).take(MOST_SOURCES),
        );

        let mut all = Vec::new();
        for (from, &source) in sources.iter().enumerate() {
            let start = source.map_or(start, |own| &own.states[0]);
            let face = face_of(dynamics, start);
            let onward = sources.iter().enumerate().filter_map(|(to, own)| Some((to, (*own)?)));
            let onward = onward.filter(|&(to, own)| to != from && own.lies_on(dynamics, &face));
            let onward =
                onward.map(|(to, own)| (Destination::Source(to), Goal::Cores(own.cores.clone())));
            for (to, mut goal) in
                [(Destination::Goal, passage.goal.clone())].into_iter().chain(onward)
            {
                let way = loop {
                    let way = way_to(passage, limit, source, &goal, &outside);
                    let end = way
                        .as_ref()
                        .filter(|_| to != Destination::Goal)
                        .map(|way| way.finest.end());
                    let Some(narrower) = end.and_then(|end| limit.narrowed(&goal, end)) else {
                        break way;
                    };
                    goal = narrower;
                };
                // A way through the goal ends there.
                let is_open = |way: &Way| {
                    to == Destination::Goal
                        || !way.finest.pieces.iter().any(|own| reader.margin(&own.end) > 0.0)
                };
                all.push(Route { from, to, way: way.filter(is_open) });
            }
        }
        Self { sources, all, are_incomplete }
    }

    /// The logarithm of the time, but for its prefactor, from that of each route's rate.
    fn exponent(&self, sum: fn(f64, f64) -> f64, log: impl Fn(usize, &Route) -> f64) -> f64 {
        let mut flows = Flows::new(self.sources.len(), 0.0);
        for (number, route) in self.all.iter().enumerate() {
            *flows.departures(route.from, route.to) = log(number, route);
        }
        // A start that is not metastable is soon left, however unlikely each route is.
        if self.sources[0].is_none() {
            flows.times[0] = f64::NEG_INFINITY;
        }
        flows.log_mean_time(sum).max(0.0)
    }

    /// With its error, unless it depends on a way that was not found.
    pub(super) fn barrier(&self) -> Option<[f64; 2]> {
        let with = |action: &dyn Fn(&Way) -> f64, unknown: f64| {
            self.exponent(f64::max, |_, route| -route.way.as_ref().map_or(unknown, action))
        };
        let [barrier, other] = [1e100, 0.0].map(|unknown| with(&|way| way.action, unknown));
        let error = (with(&|way| way.action + way.error, 1e100) - barrier).abs();
        let is_known = self.all.iter().any(|route| route.from == 0 && route.way.is_some());
        (is_known && !self.are_incomplete && (other - barrier).abs() <= 1e-9 * barrier)
            .then_some([barrier, error])
    }

    /// Those that can have a part in the time of a population of that `size`.
    pub(super) fn relevant(&self, size: f64) -> Vec<&Route> {
        let logs = self.all.iter().map(|route| Some(-size * route.way.as_ref()?.action));
        let Some(mut logs) = logs.collect::<Option<Vec<f64>>>() else {
            return self.all.iter().collect();
        };
        for own in (0..logs.len()).rev() {
            let with = |log: f64| {
                self.exponent(log_sum, |number, _| if number == own { log } else { logs[number] })
            };
            let is_likeliest = |other: usize| {
                self.all[other].from != self.all[own].from || logs[other] <= logs[own]
            };
            let is_needed = self.all[own].from == 0 && (0..logs.len()).all(is_likeliest);
            if !is_needed && (with(logs[own] + PREFACTOR) - with(f64::NEG_INFINITY)).abs() < 1e-3 {
                logs[own] = f64::NEG_INFINITY;
            }
        }
        self.all.iter().zip(logs).filter(|pair| pair.1.is_finite()).map(|pair| pair.0).collect()
    }

    /// The chain of ways with the least action, from the start to the goal.
    pub(super) fn likeliest_path(&self) -> Vec<PathPoint> {
        let mut chains: Vec<Option<(f64, Vec<&Way>)>> = vec![None; self.sources.len()];
        for route in (0..self.sources.len()).flat_map(|_| &self.all) {
            let onward = match route.to {
                Destination::Goal => Some((0.0, Vec::new())),
                Destination::Source(next) => chains[next].clone(),
            };
            let Some((way, (rest, ways))) = route.way.as_ref().zip(onward) else { continue };
            // A way that passes another source is no better than a stop there.
            let action =
                way.action * (1.0 + 1e-2 * f64::from(route.to == Destination::Goal)) + rest;
            if chains[route.from].as_ref().is_none_or(|known| action < known.0) {
                chains[route.from] = Some((action, [vec![way], ways].concat()));
            }
        }
        let mut points: Vec<PathPoint> = Vec::new();
        for Way { action, finest, .. } in chains.swap_remove(0).map_or(Vec::new(), |chain| chain.1)
        {
            let mut spent = points.last().map_or(0.0, |point| point.action);
            points.push(PathPoint { state: finest.start.clone(), action: spent });
            let (count, factor) =
                (finest.pieces.len(), action / finest.action().max(f64::MIN_POSITIVE));
            for (piece, left) in finest.pieces.iter().zip((0..count).rev()) {
                spent += factor * piece.action;
                if left % count.div_ceil(MOST_PATH_POINTS) == 0 {
                    points.push(PathPoint { state: piece.end.clone(), action: spent });
                }
            }
        }
        points
    }
}

/// From a `source`, or from the start. The drift leads nowhere from the metastable states `outside`
/// the passage's goal.
fn way_to(
    passage: &Passage,
    limit: &Limit,
    source: Option<&Metastable>,
    goal: &Goal,
    outside: &[&Metastable],
) -> Option<Way> {
    let Passage { dynamics, resources, .. } = *passage;
    let start = source.map_or(&passage.start, |own| &own.states[0]);
    let mut arrival = GoalReader::new(goal, &limit.dynamics, resources.set);
    if arrival.holds_in_the_limit(start) {
        return Some(Way::of_no_length(start));
    }
    let others = outside.iter().filter(|own| !arrival.holds_in_the_limit(&own.states[0]));
    let (face, other_cores) =
        (face_of(dynamics, start), others.map(|own| &own.cores[..]).collect());
    let problem = Problem { dynamics, limit, resources, goal, start, source, face, other_cores };
    (start.len() <= Problem::MOST_STRATEGIES).then(|| problem.solve())?
}
