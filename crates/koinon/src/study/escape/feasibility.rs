//! Whether a goal is sure to be reached, by a search for states in which it holds.

use std::collections::BTreeSet;

use koinon_text::listed;

use super::goal::{Goal, GoalReader};
use crate::error::Invalid;
use crate::process::Dynamics;

const RANDOM_STARTS: u64 = 24;
/// Of one climb.
const MOST_TRIALS: usize = 20_000;
const MOST_CORNERS: f64 = 4096.0;

/// Refuses a goal that holds nowhere within reach of the `start`, or not on some face that the
/// population can never leave. The mean time is then infinite.
pub(super) fn check(
    dynamics: &Dynamics,
    reader: &mut GoalReader,
    start: &[f64],
) -> Result<(), Invalid> {
    let (goal, populations) = (reader.goal, &dynamics.subpopulations);
    let mut holds_on = |face: &[usize]| {
        let mut search = WitnessSearch::new(dynamics, reader, face);
        let is_found = search.witnesses(start).next().is_some();
        if search.has_met_nan { Err(goal.undefined()) } else { Ok(is_found) }
    };
    let whole = face_of(dynamics, start);
    if !holds_on(&whole)? {
        return Err(never_holds(goal));
    }
    let corners = (0..populations.profile_count().min(MOST_CORNERS) as usize)
        .map(|own| populations.corner(own));
    let faces = BTreeSet::from_iter(corners.map(|corner| face_of(dynamics, &corner)));
    for face in
        faces.iter().filter(|face| **face != whole && face.iter().all(|own| whole.contains(own)))
    {
        if !holds_on(face)? {
            return Err(may_never_hold(goal, dynamics, face));
        }
    }
    Ok(())
}

/// The strategies that can ever be present after a state, in order.
pub(super) fn face_of(dynamics: &Dynamics, state: &[f64]) -> Vec<usize> {
    let mut face = dynamics.reachable_from(state);
    face.sort_unstable();
    face
}

pub(super) fn never_holds(goal: &Goal) -> Invalid {
    goal.blame("can never hold: no state was found within reach of the start in which it does")
}

pub(super) fn may_never_hold(goal: &Goal, dynamics: &Dynamics, face: &[usize]) -> Invalid {
    let names = Vec::from_iter(face.iter().map(|&own| dynamics.game.strategy_name(own)));
    goal.blame(format!(
        "may never hold, so the mean time is infinite: the population can be left with {} alone \
         for good. Let the condition hold there too, or allow mutation",
        listed(&names, "and")
    ))
}

/// Looks for states on a face in which the goal holds, by moving ever smaller amounts from one
/// strategy to another while the margin grows.
pub(super) struct WitnessSearch<'a, 'g> {
    dynamics: &'a Dynamics,
    reader: &'a mut GoalReader<'g>,
    face: &'a [usize],
    has_met_nan: bool,
}

impl<'a, 'g> WitnessSearch<'a, 'g> {
    pub(super) fn new(
        dynamics: &'a Dynamics,
        reader: &'a mut GoalReader<'g>,
        face: &'a [usize],
    ) -> Self {
        Self { dynamics, reader, face, has_met_nan: false }
    }

    /// What each climb finds: from a state `near` which to look, from the corners, and from random states.
    pub(super) fn witnesses(&mut self, near: &[f64]) -> impl Iterator<Item = Vec<f64>> {
        let (face, dynamics, count) = (self.face, self.dynamics, near.len());
        let corner = move |&own: &usize| Vec::from_iter((0..count).map(|i| f64::from(i == own)));
        let random = |index| dynamics.subpopulations.random_state(0, index);
        let starts = [near.to_vec()].into_iter().chain(face.iter().map(corner));
        starts.chain((0..RANDOM_STARTS).map(random)).filter_map(move |weights| {
            let weight = |i| if face.contains(&i) { weights[i] + 1e-300 } else { 0.0 };
            self.climb(dynamics.shares_of(&Vec::from_iter((0..count).map(weight))))
        })
    }

    fn climb(&mut self, mut state: Vec<f64>) -> Option<Vec<f64>> {
        let (populations, mut best) = (&self.dynamics.subpopulations, self.margin(&state));
        let is_whole =
            self.dynamics.process.has_whole_counts() && self.dynamics.population.size().is_finite();
        let (face, mut amount, mut trials) = (self.face, 1.0, 0);
        while best <= 0.0 && amount > 1e-13 && trials < MOST_TRIALS {
            let earlier = best;
            for (&from, &to) in face.iter().flat_map(|from| face.iter().map(move |to| (from, to))) {
                let own = populations.of(from);
                if from == to || state[from] == 0.0 || !own.strategies.contains(&to) || best > 0.0 {
                    continue;
                }
                let (mut next, moved) = (state.clone(), state[from].min(amount));
                for (strategy, change) in [(from, -moved), (to, moved)] {
                    next[strategy] = match is_whole {
                        true => {
                            ((state[strategy] * own.size).round() + (change * own.size).round())
                                / own.size
                        }
                        false => state[strategy] + change,
                    };
                }
                let margin = self.margin(&next);
                if margin > best {
                    (state, best) = (next, margin);
                }
                trials += 1;
            }
            amount *= if best > earlier { 1.0 } else { 0.5 };
        }
        (best > 0.0).then_some(state)
    }

    fn margin(&mut self, state: &[f64]) -> f64 {
        let margin = self.reader.margin(state);
        self.has_met_nan |= margin.is_nan();
        margin.max(f64::MIN)
    }
}
