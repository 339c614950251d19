//! What all repeats of a splitting share: for each source, its routes, its coordinates and its home.
//!
//! The *home* of a metastable state is where a population there is most of the time. Short runs find it.

use super::coordinate::ActionCoordinate;
use super::scatter::Scatter;
use crate::numeric::matrix::lerp;
use crate::study::escape::action::{Path, Way};
use crate::study::escape::goal::{Core, GoalReader};
use crate::study::escape::limit::Metastable;
use crate::study::escape::limit::metric::{Metric, distance, distance_to_loop};
use crate::study::escape::passage::Passage;
use crate::study::escape::renewal::Destination;
use crate::study::escape::routes::{Route, Routes};
use crate::study::escape::walkers::{LANES, Mover, Stop, StreamSupply};

/// In relaxation times: what runs get to forget their start, and the length of the pilot.
pub(super) const BURN_IN: u64 = 4;
/// The part of the time that lies beyond a home's radius, and beyond its bounds on progress.
const OUTSIDE: f64 = 0.2;
/// In one relaxation time.
const LEAST_LOOKS: f64 = 16.0;
const MOST_SAMPLES: u64 = 100;

pub(super) struct Layout<'a> {
    pub(super) passage: &'a Passage<'a>,
    pub(super) sources: Vec<Source<'a>>,
    metric: Metric,
}

pub(super) struct Source<'a> {
    pub(super) metastable: Option<&'a Metastable>,
    /// One for each lane.
    pub(super) starts: Vec<Vec<f64>>,
    /// Without a path, the coordinate is the goal's margin or the distance to a source.
    pub(super) routes: Vec<(Destination, Option<ActionCoordinate>)>,
    /// The steps between two looks at a walker.
    pub(super) interval: u64,
    /// In intervals.
    pub(super) relaxation: u64,
    outline: Vec<Vec<f64>>,
    home: Option<Home>,
}

struct Home {
    radius: f64,
    /// For each route.
    most_progress: Vec<f64>,
    leaving: f64,
}

impl<'a> Layout<'a> {
    pub(super) fn new(
        passage: &'a Passage<'a>,
        routes: &Routes<'a>,
        mover: &mut Mover,
    ) -> Result<Self, Stop> {
        let (dynamics, size) = (passage.dynamics, passage.dynamics.population.size());
        // A few individuals more or less are no distance.
        let metric = Metric { floor: Metric::of(dynamics).floor.max(20.0 / size) };
        let (relevant, mut sources, mut pilots) = (routes.relevant(size), Vec::new(), Vec::new());
        for number in 0..routes.sources.len() {
            let own = Vec::from_iter(relevant.iter().copied().filter(|route| route.from == number));
            let mut source = Source::new(passage, routes, number, &own, metric);
            let others = routes
                .sources
                .iter()
                .enumerate()
                .filter(|own| own.0 != number)
                .filter_map(|own| *own.1);
            let other_cores = Vec::from_iter(others.flat_map(|own| own.cores.clone()));
            let pairs = source.pilot(
                mover,
                &mut StreamSupply::new(passage.seed, 1 + number as u64),
                &other_cores,
            )?;
            let scatter = Scatter::new(
                dynamics,
                metric,
                &Vec::from_iter(pairs.iter().map(|pair| metric.place(&pair[0]))),
            );
            let coordinate = |way: &Way| ActionCoordinate::new(&way.paths, size, scatter.clone());
            source.routes =
                own.iter().map(|route| (route.to, route.way.as_ref().map(coordinate))).collect();
            sources.push(source);
            pilots.push(pairs);
        }
        let mut layout = Self { passage, sources, metric };
        for (number, pairs) in pilots.iter().enumerate().filter(|own| !own.1.is_empty()) {
            layout.sources[number].home = Some(layout.home(number, pairs));
        }
        Ok(layout)
    }

    /// From the pairs of states of a source's pilot.
    fn home(&self, number: usize, pairs: &[[Vec<f64>; 2]]) -> Home {
        let (mut observer, routes) = (Observer::new(self), self.sources[number].routes.len());
        let pairs =
            pairs.iter().map(|pair| pair.each_ref().map(|own| observer.readings(number, own)));
        let pairs = Vec::from_iter(pairs);
        let bound = |reading: usize| {
            let mut values = Vec::from_iter(pairs.iter().map(|pair| pair[0][reading]));
            let outside = if reading == 0 { OUTSIDE } else { OUTSIDE / routes as f64 };
            *values
                .select_nth_unstable_by(
                    (pairs.len() as f64 * (1.0 - outside)) as usize,
                    f64::total_cmp,
                )
                .1
        };
        let bounds = Vec::from_iter((0..=routes).map(bound));
        let is_home =
            |readings: &[f64]| readings.iter().zip(&bounds).all(|(own, bound)| own <= bound);
        let leavers = pairs.iter().filter(|[before, after]| is_home(before) && !is_home(after));
        let leaving = (leavers.count() + 1) as f64 / pairs.len() as f64;
        Home { radius: bounds[0], most_progress: bounds[1..].to_vec(), leaving }
    }
}

impl<'a> Source<'a> {
    /// That of a `number`, as yet without its `own` routes and its home.
    fn new(
        passage: &Passage,
        routes: &Routes<'a>,
        number: usize,
        own: &[&Route],
        metric: Metric,
    ) -> Self {
        let metastable = routes.sources[number];
        let starts = match metastable {
            Some(own) => own
                .phases(LANES)
                .into_iter()
                .map(|state| passage.dynamics.shares_of(state))
                .collect(),
            None => vec![passage.start.clone(); LANES],
        };
        let slowest =
            routes.sources.iter().flatten().map(|own| own.relaxation).fold(10.0, f64::max);
        let pace = starts.iter().map(|start| passage.steps_per_generation(start)).sum::<f64>()
            / LANES as f64;
        let steps = (metastable.map_or(slowest, |own| own.relaxation) * pace).clamp(8.0, 1e15);
        let levels = own
            .iter()
            .filter_map(|route| Some(steps_per_level(passage, &route.way.as_ref()?.paths[0])));
        // An even number of updates could never bring an odd count home.
        let interval = levels.fold(steps / LEAST_LOOKS, f64::min) as u64 | 1;
        let mut outline = metastable.map(|own| metric.places(&own.states)).unwrap_or_default();
        outline.dedup_by(|next, kept| distance(next, kept) < 0.05);
        let relaxation = (steps as u64).div_ceil(interval);
        Self { metastable, starts, routes: Vec::new(), interval, relaxation, outline, home: None }
    }

    /// Pairs of states one interval apart, from short runs at a metastable state. Those that reach the
    /// goal or one of the `other_cores` begin again.
    fn pilot(
        &self,
        mover: &mut Mover,
        streams: &mut StreamSupply,
        other_cores: &[Core],
    ) -> Result<Vec<[Vec<f64>; 2]>, Stop> {
        let looks = if self.metastable.is_some() { BURN_IN * self.relaxation } else { 0 };
        let mut walkers = Vec::from_iter(self.starts.iter().map(|start| streams.walker(start)));
        let mut advance = |intervals: u64| {
            mover.advance(&mut walkers, intervals * self.interval)?;
            for (walker, start) in walkers.iter_mut().zip(&self.starts) {
                if walker.has_arrived || Core::best_margin(other_cores, &walker.shares) > 0.0 {
                    *walker = streams.walker(start);
                }
            }
            Ok(Vec::from_iter(walkers.iter().map(|walker| walker.shares.clone())))
        };
        let (mut pairs, gap) = (Vec::new(), looks / MOST_SAMPLES);
        (0..looks.min(MOST_SAMPLES)).try_for_each(|_| advance(gap + 1).map(drop))?;
        for _ in 0..looks.min(MOST_SAMPLES) {
            pairs.extend(advance(gap)?.into_iter().zip(advance(1)?).map(<[_; 2]>::from));
        }
        Ok(pairs)
    }

    /// The part of all looks at which a walker has just left home.
    pub(super) fn leaving(&self) -> f64 {
        self.home.as_ref().map_or(1.0, |home| home.leaving)
    }
}

/// The steps in which a path gains a unit of N times the action, where it gains most of it.
fn steps_per_level(passage: &Passage, path: &Path) -> f64 {
    let rates = path.pieces.iter().enumerate().map(|(number, piece)| {
        let steps = piece.duration
            * passage.steps_per_generation(&lerp(path.state(number), &piece.end, 0.5));
        piece.action * piece.action / steps.max(f64::MIN_POSITIVE)
    });
    (path.action() + f64::MIN_POSITIVE) / (passage.dynamics.population.size() * rates.sum::<f64>())
}

/// Tells where a walker is.
pub(super) struct Observer<'a> {
    layout: &'a Layout<'a>,
    reader: GoalReader<'a>,
    shares: Vec<f64>,
    place: Vec<f64>,
    scratch: [Vec<f64>; 2],
    /// The operations so far.
    pub(super) cost: f64,
}

impl<'a> Observer<'a> {
    pub(super) fn new(layout: &'a Layout<'a>) -> Self {
        let (shares, place, scratch) = Default::default();
        Self { layout, reader: layout.passage.reader(), shares, place, scratch, cost: 0.0 }
    }

    pub(super) fn visit(&mut self, shares: &[f64]) {
        shares.clone_into(&mut self.shares);
        self.place.clear();
        self.place.extend(shares.iter().map(|&share| self.layout.metric.coordinate(share)));
        self.cost += 60.0 + 15.0 * shares.len() as f64;
    }

    fn readings(&mut self, source: usize, shares: &[f64]) -> Vec<f64> {
        self.visit(shares);
        let (distance, routes) = (self.distance(source), self.layout.sources[source].routes.len());
        [distance]
            .into_iter()
            .chain((0..routes).map(|route| self.progress(source, route)))
            .collect()
    }

    fn distance(&mut self, source: usize) -> f64 {
        let outline = &self.layout.sources[source].outline;
        self.cost += (outline.len() * (6 + 2 * self.place.len())) as f64;
        distance_to_loop(&self.place, outline)
    }

    /// Of the state that was visited last.
    pub(super) fn progress(&mut self, source: usize, route: usize) -> f64 {
        match &self.layout.sources[source].routes[route] {
            (_, Some(coordinate)) => {
                self.cost += coordinate.cost();
                coordinate.progress(&self.shares, &self.place, &mut self.scratch)
            }
            (Destination::Goal, None) => self.reader.margin(&self.shares).max(-1e100),
            (Destination::Source(other), None) => -self.distance(*other),
        }
    }

    /// The source in whose home that state lies.
    pub(super) fn home(&mut self) -> Option<usize> {
        let sources = &self.layout.sources;
        (0..sources.len()).find(|&number| {
            let Source { home: Some(home), metastable: Some(own), .. } = &sources[number] else {
                return false;
            };
            let has_invader = |(share, own): (&f64, &f64)| *own == 0.0 && *share > 0.0;
            (own.is_stable || !self.shares.iter().zip(&own.states[0]).any(has_invader))
                && self.distance(number) <= home.radius
                && home
                    .most_progress
                    .iter()
                    .enumerate()
                    .all(|(route, &most)| self.progress(number, route) <= most)
        })
    }
}
