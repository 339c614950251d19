//! Warns of settings that the user gave, and that a study does not use.

use koinon::{Initial, Model, Task};

use super::Settings;

#[doc(hidden)]
impl Settings {
    /// For one `task` outside a sweep.
    pub fn idle_in_study(&self, task: Task) -> Vec<String> {
        self.unused_ranges().into_iter().chain(self.ignored_by(task)).collect()
    }

    /// For a sweep, which has its own warning of a range that its task ignores.
    pub fn idle_in_sweep(&self) -> Vec<String> {
        let task = self.draft.options.task.unwrap_or(Task::Run);
        [self.overruled_by_ranges(), self.ignored_by(task)].concat()
    }

    fn ignored_by(&self, task: Task) -> Vec<String> {
        let ignored = self.origins.iter().filter(|(key, origin)| {
            task.ignores(key) && (origin.is_flag || self.could_mislead(task, key))
        });
        let problem = |key| format!("has no effect on {task}, {}", reason(task, key));
        ignored.map(|(key, origin)| origin.fault(problem(key)).to_string()).collect()
    }

    /// A file serves several studies, and a saved result spells out every default. So of its keys,
    /// only those count that a reader could take to be part of this study.
    fn could_mislead(&self, task: Task, key: &str) -> bool {
        let spec = &self.draft.spec;
        match key {
            "initial" => spec.initial != Some(Initial::Uniform),
            "population" => spec.population.is_some(),
            "mutation_rate" if task == Task::Fixation => {
                spec.mutation_rate != Some(Model::USUAL_MUTATION_RATE)
            }
            _ => false,
        }
    }
}

fn reason(task: Task, key: &str) -> &'static str {
    match (task, key) {
        (Task::Fixation, "initial") => "which starts from one mutant among residents",
        (Task::Fixation, _) => "which is the limit of rare mutation",
        (Task::Ess, _) => "which is for an infinite population under rare mutation",
        (Task::Fitness, _) => "which gives the payoffs in one state",
        _ => "which does not follow one start",
    }
}
