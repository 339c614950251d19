//! Settings as a sweep.

use koinon::{Axis, Grid, Invalid, Sweep, Task};

use super::tables::Loaded;
use super::{Origin, Settings};
use crate::{Error, Reading};

impl Settings {
    /// Checks the sweep that the settings describe.
    pub fn sweep(&self) -> Result<Sweep, Error> {
        self.read_sweep().map(|(sweep, _)| sweep)
    }

    /// The same, with an account of how the tables were read.
    pub fn read_sweep(&self) -> Result<(Sweep, Reading), Error> {
        let (Loaded { model, reading, .. }, grid) = self.load_for_sweep()?;
        let task = self.draft.options.task.unwrap_or(Task::Run);
        let mut keys = Task::ALL.iter().flat_map(|task| task.options());
        if let Some(key) = keys.find(|key| self.is_flag(key) && !task.options().contains(key)) {
            let takers = Task::ALL.iter().filter(|task| task.options().contains(key));
            let takers = Vec::from_iter(takers.map(|task| task.name())).join(" or ");
            let task = self.draft.spelling.key("task");
            return Err(self.origins[*key].fault(format!("applies only to {task} {takers}")));
        }
        let sweep = Sweep::new(&model, grid, &self.draft.options);
        Ok((sweep.map_err(|error| self.explain_error(error))?, reading))
    }

    pub(super) fn load_for_sweep(&self) -> Result<(Loaded, Grid), Error> {
        let (mut settings, axes) = (self.clone(), Vec::from_iter(self.axes().cloned()));
        for axis in &axes {
            let origin = self.origins[&format!("vary.{}", axis.name())].clone();
            settings.origins.insert(axis.key().into(), origin);
        }
        let grid = Grid::new(axes).map_err(|invalid| self.explain(&invalid))?;
        Ok((settings.load(|spec| grid.base_model(&spec))?, grid))
    }

    /// The points of part `shard` of a sweep, or all, in order.
    #[doc(hidden)]
    pub fn points(
        &self,
        sweep: &Sweep,
        shard: Option<&str>,
        has_store: bool,
    ) -> Result<Vec<usize>, Error> {
        let Some(shard) = shard else { return Ok((0..sweep.grid().points()).collect()) };
        let refuse =
            |problem: &str| self.explain(&Invalid::new("shard", problem).with_value(shard));
        let numbers = shard
            .split_once('/')
            .and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        let (index, count) = numbers.ok_or_else(|| refuse("must be I/K, such as 0/4"))?;
        let points = sweep.shard(index, count).map_err(|invalid| self.explain(&invalid))?;
        let store = self.draft.spelling.setting("store", "DIR");
        if has_store {
            Ok(points)
        } else {
            Err(refuse(&format!("needs {store}, which all shards share")))
        }
    }

    /// A flag that fixes a setting wins over the file's range for it.
    pub(super) fn axes(&self) -> impl Iterator<Item = &Axis> {
        let is_kept = |axis: &&Axis| {
            self.is_flag(&format!("vary.{}", axis.name())) || !self.is_flag(axis.key())
        };
        self.draft.axes.iter().filter(is_kept)
    }

    /// Warnings of flags that a sweep passes over, because `--vary` sets the same key.
    #[doc(hidden)]
    pub fn overruled_by_ranges(&self) -> Vec<String> {
        let given = self.axes().filter_map(|axis| self.origins.get(axis.key()));
        let warning = |origin: &Origin| origin.fault("has no effect, as it is varied").to_string();
        given.filter(|origin| origin.is_flag).map(warning).collect()
    }

    /// A warning, for any study but a sweep, if the file has ranges.
    #[doc(hidden)]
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
