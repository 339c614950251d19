//! Settings as a sweep.

use koinon::internal::{AxisInternals, ModelSpecInternals, SweepInternals, TaskInternals};
use koinon::{Axis, Grid, Model, ModelSpec, Sweep, Task};

use super::Settings;
use super::keys::OPTIONS;
use super::tables::LoadedModel;
use crate::{Reading, Result};

impl Settings {
    /// Checks the sweep that the settings describe.
    pub fn sweep(&self) -> Result<Sweep> {
        self.read_sweep().map(|(sweep, _)| sweep)
    }

    /// The same, with an account of how the tables were read.
    pub fn read_sweep(&self) -> Result<(Sweep, Reading)> {
        let task = self.raw.options.task.unwrap_or(Task::DEFAULT);
        let (LoadedModel { mut spec, model, mut reading }, grid) =
            self.load_for_sweep(Some(task))?;
        for key in OPTIONS.iter().map(|option| option.key).filter(|key| self.is_flag(key)) {
            let tasks = Task::taking(key);
            if !tasks.is_empty() && !tasks.contains(&task) {
                let tasks = Vec::from_iter(tasks.iter().map(|task| task.name())).join(" or ");
                let problem = format!("applies only to {} {tasks}", self.spelling().key("task"));
                return Err(self.origins[key].error(problem));
            }
        }
        let options = &self.raw.options;
        let checked = |model: &Model| {
            Sweep::new(model, grid.clone(), options).map_err(|error| self.explain_error(error))
        };
        let sweep = checked(&model)?;
        // One process serves all points, so the default stays wherever it gives any result.
        let failure = spec.process.is_none().then(|| sweep.failure_of_fitness()).flatten();
        let choice = failure.and_then(|failure| {
            task.choose_process_after(&failure, &mut spec, options, grid.axes())
        });
        let Some(choice) = choice else { return Ok((sweep, reading)) };
        reading.warnings.push(self.announce(&choice));
        Ok((checked(&grid.base_model(&spec).map_err(|why| self.explain(&why))?)?, reading))
    }

    /// With the process that suits a `task`.
    pub(super) fn load_for_sweep(&self, task: Option<Task>) -> Result<(LoadedModel, Grid)> {
        let (mut settings, axes) = (self.clone(), Vec::from_iter(self.axes().cloned()));
        for axis in &axes {
            let origin = self.origins[&format!("vary.{}", axis.name())].clone();
            settings.origins.extend(axis.keys().map(|key| (key.into(), origin.clone())));
        }
        let grid = Grid::new(axes).map_err(|mut invalid| {
            let (own, published) =
                (self.raw.spec.example_range(), ModelSpec::default().example_range());
            // The engine's example suits the published case.
            invalid
                .remedies
                .iter_mut()
                .filter(|_| own != published)
                .for_each(|remedy| remedy.1 = format!("{own}:50"));
            self.explain(&invalid)
        })?;
        let choose = |spec: &mut _| task?.choose_process(spec, &self.raw.options, grid.axes());
        Ok((settings.load(choose, |spec| grid.base_model(&spec))?, grid))
    }

    /// A flag that fixes a setting wins over the file's range for it.
    pub(super) fn axes(&self) -> impl Iterator<Item = &Axis> {
        let is_kept = |axis: &&Axis| {
            self.is_flag(&format!("vary.{}", axis.name()))
                || !axis.keys().any(|key| self.is_flag(key))
        };
        self.raw.axes.iter().filter(is_kept)
    }

    /// A flag replaces the file's range for the same setting.
    pub(super) fn clear_file_axis(&mut self, name: &str) {
        let origins = &self.origins;
        self.raw.axes.retain(|axis| {
            axis.name().replace('-', "_") != name.replace('-', "_")
                || origins[&format!("vary.{}", axis.name())].is_flag
        });
    }
}
