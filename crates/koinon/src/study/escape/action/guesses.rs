//! Paths to a goal from which the descent begins. Each pushes the population some way, and then
//! leaves it to its drift.

use super::Problem;
use super::path::{Path, Piece};
use crate::numeric::matrix::{distance, lerp};
use crate::study::escape::feasibility::WitnessSearch;
use crate::study::escape::goal::{Core, GoalReader};
use crate::study::escape::limit::Orbit;
use crate::study::escape::limit::metric;

/// The states of a cycle that are pushed, at equal distances along it.
const PHASES: usize = 10;
const MOST_WITNESSES: usize = 3;
const MOST_SADDLES: usize = 8;

/// A way of pushing.
pub(super) enum Push {
    /// From the state of that number of the source along the line to a target, or else just far enough.
    Straight { phase: usize, target: Vec<f64>, is_whole: bool },
    /// Away from a point, a little faster than it attracts, and at first towards a target. Around a
    /// focus that makes a spiral.
    Outward { target: Vec<f64> },
}

impl Problem<'_> {
    pub(super) fn pushes(&self) -> Vec<Push> {
        let (limit, start, mut reader) = (&self.limit.dynamics, self.start, self.reader());
        let mut witnesses: Vec<Vec<f64>> = Vec::new();
        for witness in WitnessSearch::new(limit, &mut reader, &self.face).witnesses(start) {
            if witnesses.iter().all(|known| distance(known, &witness) > 0.1) {
                witnesses.push(witness);
            }
        }
        witnesses.sort_by(|a, b| distance(a, start).total_cmp(&distance(b, start)));
        witnesses.truncate(MOST_WITNESSES);
        let is_on_face =
            |state: &&Vec<f64>| (0..state.len()).all(|i| state[i] == 0.0 || self.face.contains(&i));
        let mut saddles = Vec::from_iter(self.limit.saddles.iter().filter(is_on_face));
        saddles.sort_by(|a, b| distance(a, start).total_cmp(&distance(b, start)));

        let mut pushes = Vec::new();
        for phase in self.phases() {
            let from = self.source.map_or(start, |own| &own.states[phase]);
            let corner = |&own: &usize| {
                let mut corner = from.to_vec();
                limit.subpopulations.of(own).range().for_each(|i| corner[i] = f64::from(i == own));
                corner
            };
            let beyond = |saddle: &&Vec<f64>| {
                let shares = lerp(from, saddle, 1.3)
                    .into_iter()
                    .zip(*saddle)
                    .map(|(own, share)| own.max(share / 4.0));
                limit.subpopulations.normalised(shares.collect())
            };
            let targets =
                self.face.iter().map(corner).chain(saddles.iter().take(MOST_SADDLES).map(beyond));
            let targets = targets.chain(witnesses.iter().cloned());
            pushes.extend(targets.map(|target| Push::Straight { phase, target, is_whole: false }));
            pushes.extend(witnesses.iter().map(|own| Push::Straight {
                phase,
                target: own.clone(),
                is_whole: true,
            }));
        }
        if self.source.is_some_and(|own| !own.is_cycle()) {
            let targets =
                witnesses.iter().take(1).flat_map(|own| [own.clone(), lerp(start, own, -1e-3)]);
            pushes.extend(targets.map(|target| Push::Outward { target }));
        }
        pushes
    }

    fn phases(&self) -> Vec<usize> {
        let places =
            self.source.map(|own| self.limit.metric.places(&own.states)).unwrap_or_default();
        let mut lengths = vec![0.0];
        places.windows(2).for_each(|pair| {
            lengths.push(lengths[lengths.len() - 1] + metric::distance(&pair[0], &pair[1]))
        });
        let length = |phase: usize| lengths[lengths.len() - 1] * phase as f64 / PHASES as f64;
        let mut phases = Vec::from_iter(
            (0..PHASES).map(|phase| lengths.partition_point(|&own| own < length(phase))),
        );
        phases.dedup();
        phases
    }

    /// The path of a start that needs no push.
    pub(super) fn by_drift(&self) -> Option<Path> {
        self.source.is_none().then(|| self.fall(Path::new(self.start), &mut self.reader()))?
    }

    /// Unless it leads elsewhere.
    pub(super) fn guess(&self, push: &Push) -> Option<Path> {
        let reader = &mut self.reader();
        match push {
            Push::Straight { phase, target, is_whole } => {
                let history = self.history(*phase);
                let mut pushed = |reach: f64| {
                    self.fall(self.pushed(history.clone(), target, reach, reader), reader)
                };
                if *is_whole {
                    return pushed(1.0);
                }
                let (mut short, mut long) = (0.0, 0.0);
                let mut path =
                    [0.02, 0.1, 0.25, 0.5, 0.75, 0.98].into_iter().find_map(|reach| {
                        (short, long) = (long, reach);
                        pushed(reach)
                    })?;
                for _ in 0..3 {
                    match pushed(short.midpoint(long)) {
                        Some(shorter) => (path, long) = (shorter, short.midpoint(long)),
                        None => short = short.midpoint(long),
                    }
                }
                Some(path)
            }
            Push::Outward { target } => self.pushed_outward(target, reader),
        }
    }

    /// With a trace of each strategy that can be present, since the coordinates are logarithms.
    fn inside(&self, state: &[f64]) -> Vec<f64> {
        let mut weights = state.to_vec();
        self.face.iter().for_each(|&i| weights[i] = weights[i].max(1e-6 * self.limit.metric.floor));
        self.limit.dynamics.subpopulations.normalised(weights)
    }

    /// On a cycle, a whole lap up to a `phase`, which leaves the descent free to begin earlier.
    fn history(&self, phase: usize) -> Path {
        let Some(cycle) = self.source.filter(|own| own.is_cycle()) else {
            return Path::new(&self.inside(self.start));
        };
        let (count, mut path) = (cycle.states.len(), Path::new(&self.inside(&cycle.states[phase])));
        let piece = |own: usize| {
            Piece::new(self.inside(&cycle.states[(own + 1) % count]), cycle.durations[own % count])
        };
        path.pieces.extend((phase..phase + count * 32usize.div_ceil(count)).map(piece));
        path
    }

    /// Extends a path by that `reach` of the way to a target, at the speed of the drift, or up to the goal.
    fn pushed(&self, mut path: Path, target: &[f64], reach: f64, reader: &mut GoalReader) -> Path {
        const PIECES: u32 = 24;
        let (from, metric) = (path.end().to_vec(), self.limit.metric);
        for part in (1..=PIECES).map(|own| f64::from(own) / f64::from(PIECES)) {
            let end = self.inside(&lerp(&from, target, reach * part * part));
            let mut orbit = Orbit::new(&self.limit.dynamics, &lerp(path.end(), &end, 0.5));
            let (middle, time) = (metric.place(&orbit.state), orbit.advance().unwrap_or(1.0));
            let speed = metric::distance(&middle, &metric.place(&orbit.state)) / time;
            let length = metric::distance(&metric.place(path.end()), &metric.place(&end));
            let longest = self.source.map_or(1e6 * time, |own| 2.0 * own.relaxation);
            path.pieces.push(Piece::new(
                end,
                (length / speed).min(longest).max(self.least_duration().max(1e-6)),
            ));
            if reader.holds_in_the_limit(path.end()) {
                break;
            }
        }
        path
    }

    fn pushed_outward(&self, target: &[f64], reader: &mut GoalReader) -> Option<Path> {
        let (source, mut path) = (self.source?, Path::new(&self.inside(self.start)));
        let first = lerp(self.start, target, 0.01 / distance(self.start, target))
            .into_iter()
            .zip(self.start);
        let first = self.inside(&Vec::from_iter(first.map(|(own, share)| own.max(share / 2.0))));
        path.pieces.push(Piece::new(first, source.relaxation));
        let mut orbit = Orbit::new(&self.limit.dynamics, path.end());
        orbit.push = Some((2.0 / source.relaxation, self.start.to_vec()));
        for step in 1..self.limit.most_steps {
            let duration = orbit.advance()?;
            path.pieces.push(Piece::new(self.inside(&orbit.state), duration));
            let is_time_to_try = step >= 32 && step % (1 << (step.ilog2() - 3)) == 0;
            if (is_time_to_try || reader.holds_in_the_limit(&orbit.state))
                && let Some(path) = self.fall(path.clone(), reader)
            {
                return Some(path);
            }
        }
        None
    }

    /// Extends a path by the drift up to the goal, unless that leads into a core first.
    fn fall(&self, mut path: Path, reader: &mut GoalReader) -> Option<Path> {
        let mut orbit = Orbit::new(&self.limit.dynamics, path.end());
        for _ in 0..self.limit.most_steps {
            if reader.holds_in_the_limit(&orbit.state) {
                return Some(path).filter(|path| !path.pieces.is_empty());
            }
            let is_caught = |cores: &&[Core]| Core::best_margin(cores, &orbit.state) > 0.0;
            if self.other_cores.iter().any(is_caught) {
                return None;
            }
            let duration = orbit.advance()?;
            path.pieces.push(Piece::new(self.inside(&orbit.state), duration));
        }
        None
    }
}
