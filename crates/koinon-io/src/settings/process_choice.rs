//! Models for a study, with another process where the user named none and the default cannot serve.

use koinon::internal::{AlongInternals, ProcessChoice, TaskInternals};
use koinon::{Invalid, Model, ModelSpec, Task};

use super::tables::LoadedModel;
use super::{Settings, Spelling};
use crate::Result;

impl Settings {
    pub(crate) fn load_for(&self, task: Task) -> Result<LoadedModel> {
        let complete = |spec: &mut ModelSpec| {
            task.ranges(self.task_options()).iter().for_each(|along| along.repeat_game(spec));
            task.choose_process(spec, self.task_options(), &[])
        };
        self.load(complete, Model::new)
    }

    /// What to study in place of the model `given`, if its `failure` is the default's fault, and
    /// the line that says so.
    pub(crate) fn model_after(
        &self,
        task: Task,
        failure: &Invalid,
        given: &ModelSpec,
    ) -> Option<(Model, String)> {
        let mut spec = given.clone();
        let choice = task.choose_process_after(failure, &mut spec, self.task_options(), &[])?;
        Some((Model::new(spec).ok()?, self.announce(&choice)))
    }

    /// The line that tells the user of a `choice`.
    pub(crate) fn announce(&self, choice: &ProcessChoice) -> String {
        let spelling = self.spelling();
        let settings = choice.settings.iter().map(|(key, value)| spelling.setting(key, value));
        let settings =
            Vec::from_iter(settings).join(if spelling == Spelling::Python { ", " } else { " " });
        format!("{}, so this uses {settings}", choice.reason)
    }
}
