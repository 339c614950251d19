//! Settings as a sweep.

use koinon::{Axis, Grid, Sweep, SweepOptions, Task};

use super::{Origin, Settings};
use crate::Error;

const KEYS_OF_RUN: [&str; 5] = ["generations", "burn_in", "every", "replicates", "first_replicate"];

impl Settings {
    /// Checks the sweep that the settings describe.
    pub fn sweep(&self) -> Result<Sweep, Error> {
        let (mut settings, axes) = (self.clone(), Vec::from_iter(self.axes().cloned()));
        for axis in &axes {
            let origin = self.origins[&format!("vary.{}", axis.name())].clone();
            settings.origins.insert(axis.key().into(), origin);
        }
        let grid = Grid::new(axes).map_err(|invalid| self.explain(&invalid))?;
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

    /// A flag that fixes a setting wins over the file's range for it.
    fn axes(&self) -> impl Iterator<Item = &Axis> {
        let is_kept = |axis: &&Axis| {
            self.is_flag(&format!("vary.{}", axis.name())) || !self.is_flag(axis.key())
        };
        self.draft.axes.iter().filter(is_kept)
    }

    /// Warnings of flags that a sweep passes over, because `--vary` sets the same key.
    pub fn overruled_by_ranges(&self) -> Vec<String> {
        let given = self.axes().filter_map(|axis| self.origins.get(axis.key()));
        let warning = |origin: &Origin| origin.fault("has no effect, as it is varied").to_string();
        given.filter(|origin| origin.is_flag).map(warning).collect()
    }

    /// A warning, for any study but a sweep, if the file has ranges.
    pub fn unused_ranges(&self) -> Option<String> {
        let names = Vec::from_iter(self.axes().map(Axis::name)).join(" and ");
        (!names.is_empty()).then(|| format!("only sweep varies {names}; this is a single point"))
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
