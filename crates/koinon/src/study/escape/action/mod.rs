//! The likeliest way to a goal in a large population: the path of least action.
//!
//! A population of N follows a path of action S with a chance near exp(-N S). The action is that of
//! the process's own Hamiltonian. Many guesses descend together, and the worst third drops out in
//! each round.

mod descent;
mod guesses;
mod path;
mod segment;

use descent::{Descent, NO_ACTION};
pub(super) use path::Path;
use segment::Lagrangian;

use super::goal::{Core, Goal, GoalReader};
use super::limit::metric::distance_to_segment;
use super::limit::{Limit, Metastable};
use crate::process::{Dynamics, ProcessKind};
use crate::study::resources::Resources;

const MOST_GUESSES: usize = 32;
const STEPS_PER_ROUND: usize = 12;
const MOST_ROUNDS: usize = 50;
/// After so many rounds, a path that cannot catch up with the best drops out.
const PATIENT_ROUNDS: usize = 8;
/// So many paths are followed to the end, if they differ.
const FINALISTS: usize = 4;
/// A map's path of up to so many generations is found generation by generation.
const MOST_GENERATIONS: usize = 1500;
const MOST_REFINEMENTS: usize = 4;
/// The relative error at which the pieces are fine enough.
const TOLERANCE: f64 = 1e-4;

pub(super) struct Problem<'a> {
    pub(super) dynamics: &'a Dynamics,
    pub(super) limit: &'a Limit,
    pub(super) resources: &'a Resources<'a>,
    pub(super) goal: &'a Goal,
    pub(super) start: &'a [f64],
    /// That of which the start is the first state, if any.
    pub(super) source: Option<&'a Metastable>,
    /// The strategies that can be present.
    pub(super) face: Vec<usize>,
    /// Those from which the drift does not lead to the goal.
    pub(super) other_cores: Vec<&'a [Core]>,
}

/// What was found.
pub(super) struct Way {
    pub(super) action: f64,
    /// What finer pieces or a longer descent might still change.
    pub(super) error: f64,
    pub(super) finest: Path,
    /// Each path that is about as likely at this population size, in few pieces. The best is first.
    pub(super) paths: Vec<Path>,
}

impl Way {
    pub(super) fn of_no_length(start: &[f64]) -> Self {
        Self::without_action(Path::new(start))
    }

    fn without_action(path: Path) -> Self {
        Self { action: 0.0, error: 0.0, finest: path.clone(), paths: vec![path] }
    }
}

#[derive(Clone)]
struct Candidate {
    path: Path,
    action: f64,
    damping: f64,
    /// By how much the last round changed the action.
    change: f64,
    is_at_rest: bool,
}

impl Problem<'_> {
    pub(super) const MOST_STRATEGIES: usize = 16;

    fn reader(&self) -> GoalReader<'_> {
        GoalReader::new(self.goal, &self.limit.dynamics, self.resources.set)
    }

    fn least_duration(&self) -> f64 {
        f64::from(matches!(self.dynamics.kind(), ProcessKind::Map(_)))
    }

    fn descent(&self, has_fixed_durations: bool) -> Descent<'_> {
        let lagrangian = Lagrangian::new(self.dynamics, &self.face);
        Descent {
            lagrangian,
            reader: self.reader(),
            metric: self.limit.metric,
            has_fixed_durations,
        }
    }

    pub(super) fn solve(&self) -> Option<Way> {
        let Resources { pool, control, .. } = self.resources;
        if self.face.len() == self.dynamics.subpopulations.len() {
            return None;
        }
        if let Some(mut path) = self.by_drift() {
            path.even_out(self.limit.metric, self.least_duration());
            return Some(Way::without_action(path));
        }
        let guess = |push| (!control.is_cancelled()).then(|| self.candidate(self.guess(&push)?))?;
        let mut candidates = Vec::from_iter(pool.map(self.pushes(), guess).into_iter().flatten());
        candidates.sort_by(|a, b| a.action.total_cmp(&b.action));
        candidates.truncate(MOST_GUESSES);
        for round in 0..MOST_ROUNDS {
            candidates =
                pool.map(candidates, |own| self.improved(own)).into_iter().flatten().collect();
            candidates.sort_by(|a, b| a.action.total_cmp(&b.action));
            if round > 0 {
                candidates = self.distinct(candidates);
                candidates.truncate((2 * candidates.len() / 3).max(FINALISTS));
            }
            if round >= PATIENT_ROUNDS {
                let (matters, rounds_left) = (
                    self.highest_relevant(&candidates)?,
                    3 * PATIENT_ROUNDS - round.min(2 * PATIENT_ROUNDS),
                );
                candidates.retain(|own| {
                    own.action - (rounds_left as f64 * own.change).min(own.action / 3.0) <= matters
                });
            }
            if control.is_cancelled() {
                return None;
            }
            if candidates.iter().all(|own| own.is_at_rest) {
                break;
            }
        }
        let matters = self.highest_relevant(&candidates)?;
        candidates.retain(|own| own.action <= matters);
        let close = candidates.iter().filter(|own| own.action <= 1.03 * candidates[0].action);
        let refined = pool.map(close, |own| self.refined(own.clone()));
        let (action, error, finest) = refined.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
        let paths = candidates.into_iter().map(|own| own.path).collect();
        (!control.is_cancelled()).then_some(Way { action, error, finest, paths })
    }

    /// The action of a path that is still about as likely as the first, at this population size.
    fn highest_relevant(&self, candidates: &[Candidate]) -> Option<f64> {
        Some(1.02 * candidates.first()?.action + 12.0 / self.dynamics.population.size())
    }

    fn candidate(&self, mut path: Path) -> Option<Candidate> {
        path.even_out(self.limit.metric, self.least_duration());
        self.descent(false).price(&mut path)?;
        Some(Candidate {
            action: path.action(),
            path,
            damping: 1.0,
            change: f64::MAX,
            is_at_rest: false,
        })
    }

    fn improved(&self, mut own: Candidate) -> Option<Candidate> {
        if own.is_at_rest || self.resources.control.is_cancelled() {
            return Some(own);
        }
        let mut descent = self.descent(false);
        end_at_first_arrival(&mut own.path, &mut descent.reader);
        let has_changed = own.path.even_out(self.limit.metric, self.least_duration());
        let (action, is_at_rest) =
            descent.descend(&mut own.path, &mut own.damping, STEPS_PER_ROUND)?;
        let change = (action - own.action).abs();
        let is_at_rest = (is_at_rest && !has_changed)
            || change.max(own.change) < 3.0 * TOLERANCE * action
            || action < NO_ACTION;
        Some(Candidate { action, change, is_at_rest, ..own })
    }

    /// Without those that follow a better one wherever that spends its action.
    fn distinct(&self, candidates: Vec<Candidate>) -> Vec<Candidate> {
        let mut kept: Vec<Candidate> = Vec::new();
        for own in candidates {
            let places = own.path.places(self.limit.metric);
            let is_followed = |better: &Candidate| {
                let gap = |piece: &path::Piece| {
                    let place = self.limit.metric.place(&piece.end);
                    let gaps = places
                        .windows(2)
                        .map(|pair| distance_to_segment(&place, &pair[0], &pair[1]));
                    piece.action * gaps.fold(f64::MAX, f64::min)
                };
                better.path.pieces.iter().map(gap).sum::<f64>() <= 0.01 * better.path.action()
            };
            if !kept.iter().any(is_followed) {
                kept.push(own);
            }
        }
        kept
    }

    /// The action in the limit of fine pieces, its error, and the finest path.
    fn refined(
        &self,
        Candidate { mut path, mut action, is_at_rest, .. }: Candidate,
    ) -> (f64, f64, Path) {
        if let Some((single, exact)) = self.in_generations(&path) {
            return (exact + self.cost_of_normalising(&single), 0.0, single);
        }
        let (mut error, mut limit) = (action, action);
        for _ in 0..MOST_REFINEMENTS {
            let mut finer = path.clone();
            if error <= TOLERANCE * action || 2 * path.pieces.len() > path::MOST_PIECES {
                break;
            }
            finer.halve(|_, piece| piece.duration >= 2.0 * self.least_duration());
            let Some(next) = self.settle(&mut finer, false) else { break };
            // The midpoint rule is of second order.
            (limit, error) = (next + (next - action) / 3.0, (next - action).abs() / 3.0);
            (path, action) = (finer, next);
        }
        // A path that is still sinking does so in every refinement, and the extrapolation does not hold.
        let error = if is_at_rest { error } else { 10.0 * error };
        (limit.max(0.0) + self.cost_of_normalising(&path), error, path)
    }

    fn in_generations(&self, path: &Path) -> Option<(Path, f64)> {
        let relaxation = self.source.filter(|_| self.least_duration() > 0.0)?.relaxation;
        let wait = if self.source?.is_cycle() { 0.0 } else { (4.0 * relaxation).ceil() };
        let mut single = path.in_generations(wait, 8.0 * relaxation + 20.0, MOST_GENERATIONS)?;
        let action = self.settle(&mut single, true)?;
        Some((single, action))
    }

    fn settle(&self, path: &mut Path, has_fixed_durations: bool) -> Option<f64> {
        let (mut descent, mut damping, mut last) =
            (self.descent(has_fixed_durations), 1.0, f64::MAX);
        for _ in 0..10 {
            let (action, is_at_rest) = descent.descend(path, &mut damping, STEPS_PER_ROUND)?;
            let change = (action - std::mem::replace(&mut last, action)).abs();
            if is_at_rest
                || change < TOLERANCE * action / 3.0
                || self.resources.control.is_cancelled()
            {
                break;
            }
        }
        Some(last)
    }

    fn cost_of_normalising(&self, path: &Path) -> f64 {
        let mut lagrangian = Lagrangian::new(self.dynamics, &self.face);
        let cost = |(number, piece): (usize, &path::Piece)| {
            lagrangian.cost(
                [path.state(number), &piece.end],
                piece.duration,
                &mut piece.momenta.clone(),
            )?;
            Some(piece.duration * lagrangian.hamiltonian.cost_of_normalising(&piece.momenta))
        };
        path.pieces.iter().enumerate().filter_map(cost).sum()
    }
}

fn end_at_first_arrival(path: &mut Path, reader: &mut GoalReader) {
    if let Some(first) = path.pieces.iter().position(|piece| reader.margin(&piece.end) > 0.0) {
        path.pieces.truncate(first + 1);
    }
}
