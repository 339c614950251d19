//! What every method is asked: the mean time from one start to one goal.

use super::EscapeTime;
use super::goal::{Goal, GoalReader};
use crate::process::{Dynamics, Hamiltonian};
use crate::study::resources::Resources;

pub(super) struct Passage<'a> {
    pub(super) dynamics: &'a Dynamics,
    pub(super) resources: &'a Resources<'a>,
    pub(super) goal: &'a Goal,
    /// Of whole individuals, where the process has them.
    pub(super) start: Vec<f64>,
    pub(super) seed: u64,
}

/// A method's answer, with its reasons for doubt.
pub(super) struct Answer {
    pub(super) time: EscapeTime,
    pub(super) caveats: Vec<String>,
}

impl<'a> Passage<'a> {
    pub(super) fn reader(&self) -> GoalReader<'a> {
        GoalReader::new(self.goal, self.dynamics, self.resources.set)
    }

    /// The steps that a walker takes in a generation, in this state.
    pub(super) fn steps_per_generation(&self, shares: &[f64]) -> f64 {
        let mut hamiltonian = Hamiltonian::new(self.dynamics);
        hamiltonian.visit(shares).map_or(1.0, |()| hamiltonian.steps_per_generation())
    }
}
