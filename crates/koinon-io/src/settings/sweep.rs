//! Settings as a sweep.

use koinon::{Grid, Sweep, SweepOptions, Task};

use super::Settings;
use crate::Error;

const KEYS_OF_RUN: [&str; 5] = ["generations", "burn_in", "every", "replicates", "first_replicate"];

impl Settings {
    /// Checks the sweep that the settings describe. A varied setting's own value plays no part.
    pub fn sweep(&self) -> Result<Sweep, Error> {
        let mut settings = self.clone();
        for axis in &self.draft.axes {
            let origin = self.origins[&format!("vary.{}", axis.name())].clone();
            settings.origins.insert(axis.key().into(), origin);
        }
        let grid = Grid::new(self.draft.axes.clone()).map_err(|invalid| self.explain(&invalid))?;
        let model = settings.model_by(|spec| grid.base_model(&spec))?;
        let mut options = SweepOptions::default();
        (options.task, options.run) = (self.draft.task, self.draft.options.clone());
        let sweep =
            Sweep::new(&model, grid, &options).map_err(|error| self.explain_error(error))?;
        match KEYS_OF_RUN.into_iter().find(|key| self.is_flag(key) && sweep.task() != Task::Run) {
            Some(key) => Err(self.origins[key].fault("applies only to --task run")),
            None => Ok(sweep),
        }
    }

    /// A flag replaces the file's range for the same setting.
    pub(super) fn forget_axis_of_file(&mut self, name: &str) {
        let origins = &self.origins;
        self.draft.axes.retain(|axis| {
            axis.name().replace('-', "_") != name.replace('-', "_")
                || origins[&format!("vary.{}", axis.name())].is_flag
        });
    }
}
