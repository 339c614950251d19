//! Warns of settings that the user gave, and that a study does not use.

use koinon::internal::{AxisInternals, TaskInternals};
use koinon::{Axis, Initial, Model, Task};

use super::{Origin, Settings};

impl Settings {
    /// Warnings of the settings that `task` does not use, outside a sweep.
    pub(crate) fn unused_by(&self, task: Task) -> Vec<String> {
        let names = Vec::from_iter(self.axes().map(Axis::name)).join(" and ");
        let ranges = (!names.is_empty())
            .then(|| format!("only sweep varies {names}; this is a single point"));
        ranges.into_iter().chain(self.ignored_by(task)).collect()
    }

    /// A warning of flags for options that the `task` has no use for in this `model`.
    pub(crate) fn unused_options(&self, task: Task, model: &Model) -> Option<String> {
        task.warning_of_idle(
            model,
            self.task_options(),
            |key| self.is_flag(key),
            |key| self.spelling().key(key),
        )
    }

    /// For a sweep, which has its own warning of a range that its task ignores.
    pub(crate) fn unused_in_sweep(&self, task: Task) -> Vec<String> {
        let varied = self.axes().flat_map(Axis::keys).filter_map(|key| self.origins.get(key));
        let warning = |origin: &Origin| origin.error("has no effect, as it is varied").to_string();
        varied.filter(|origin| origin.is_flag).map(warning).chain(self.ignored_by(task)).collect()
    }

    fn ignored_by(&self, task: Task) -> Vec<String> {
        let warning = |(key, origin): (&String, &Origin)| {
            let reason = task.reason_to_ignore(key)?;
            (origin.is_flag || self.could_mislead(task, key))
                .then(|| origin.error(format!("has no effect on {task}, {reason}")).to_string())
        };
        self.origins.iter().filter_map(warning).collect()
    }

    /// A file serves several studies, and a saved result spells out every default. So of its keys,
    /// only those count that a reader could take to be part of this study.
    fn could_mislead(&self, task: Task, key: &str) -> bool {
        let spec = &self.raw.spec;
        match key {
            "initial" => spec.initial != Some(Initial::Uniform),
            "population" => spec.population.is_some(),
            "mutation_rate" if task.declaration().has_process => {
                spec.mutation_rate != Some(Model::USUAL_MUTATION_RATE)
            }
            _ => false,
        }
    }
}
