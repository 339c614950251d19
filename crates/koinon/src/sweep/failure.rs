//! Finds out before a sweep, and so before its store is made, that no point has a fitness.

use super::Sweep;
use crate::control::Control;
use crate::error::{Error, Invalid};
use crate::model::Model;
use crate::study::Task;
use crate::study::declaration::{OptionValues, Plan};

/// The operations that a trial run gets: a hundredth of a second.
const MOST_WORK: f64 = 1e7;
const MOST_GENERATIONS: f64 = 1e4;

impl Sweep {
    /// Why the fitness is undefined, if that shows early on at every point.
    ///
    /// It tries the start of a run, or else the search for fixed points with which the other
    /// deterministic studies begin. So it costs one such trial, unless points do fail.
    pub(crate) fn failure_of_fitness(&self) -> Option<Invalid> {
        let models = (0..self.grid.points()).filter_map(|point| self.model_at(point).ok());
        let mut failures = models.map(|model| self.try_briefly(&model));
        failures.next()?.filter(|_| failures.all(|failure| failure.is_some()))
    }

    fn try_briefly(&self, model: &Model) -> Option<Invalid> {
        let game = &model.dynamics.game;
        if !self.task.declaration().has_process
            || game.always_pays()
            || model.check_table().is_err()
        {
            return None;
        }
        let values = OptionValues::default().with("threads", Some(self.threads as u64));
        let (task, values) = match &self.plan {
            Plan::Ensemble(run) => {
                let most = (MOST_WORK / game.cost_of_payoffs()).clamp(1.0, MOST_GENERATIONS);
                let values = values.with("generations", Some(run.generations.min(most as u64)));
                let values = values.with("first_replicate", Some(run.first_replicate));
                (self.task, values.with("seed", Some(run.seed)))
            }
            Plan::Separate(_) => (Task::Equilibria, values),
        };
        match task.run_with(model, &values, &Control::default()) {
            Err(Error::Invalid(failure)) if failure.key == "fitness_map" => Some(failure),
            _ => None,
        }
    }
}
