//! The table of a run, which is thinned as it is read for a figure.

use std::collections::BTreeSet;

use koinon::internal::{SketchInternals, SketchPlanInternals};
use koinon::{Cell, Clock, Model, Sketch, SketchPlan};

use super::source::TableSource;
use crate::output::{Table, trajectory};
use crate::{Error, Result};

/// The table of a run. Its rows may come in any order.
#[derive(Debug)]
pub(crate) struct SavedTrajectory {
    /// The model, unless the table was parted from its document.
    pub(crate) model: Option<Model>,
    /// The names of the values: the strategies, and what is derived from them.
    pub(crate) columns: Vec<String>,
    /// The numbers of those that it holds, in ascending order.
    pub(crate) replicates: Vec<u64>,
    pub(crate) seed: Option<u64>,
    /// Whether the run was interrupted.
    pub(crate) partial: bool,
    source: TableSource,
    /// The columns of the generation, and of the replicate if there is one.
    keys: Vec<usize>,
    values: Vec<usize>,
    first_generation: u64,
    clock: Clock,
}

impl SavedTrajectory {
    pub(super) fn new(source: TableSource, model: Option<Model>) -> Result<Self> {
        let is_continuous = source.find_column("generation").is_none();
        let keys = [if is_continuous { "time" } else { "generation" }, "replicate"];
        let keys = Vec::from_iter(keys.iter().filter_map(|key| source.find_column(key)));
        // pandas saves its index as a column without a name, or with one of its own.
        let is_index = |name: &str| name.is_empty() || name.starts_with("__index_level");
        let (values, columns): (Vec<_>, Vec<_>) = if let Some(model) = &model {
            let names = model.columns().into_iter();
            names.filter_map(|name| Some((source.find_column(&name)?, name))).unzip()
        } else {
            let all = source.columns.iter().cloned().enumerate();
            all.filter(|(column, name)| !keys.contains(column) && !is_index(name)).unzip()
        };

        let (mut indices, mut first, mut last) = (BTreeSet::new(), f64::MAX, 0f64);
        source.each_row(None, &keys, &mut |_, row| {
            let (time, replicate) = checked_keys(row, is_continuous)?;
            (first, last) = (first.min(time), last.max(time));
            indices.insert(replicate);
            Ok(())
        })?;
        if indices.is_empty() || values.is_empty() {
            return Err(Error::in_file(&source.path, "has no values to draw"));
        }
        let clock = if is_continuous { Clock::until(last) } else { Clock::default() };
        let saved = |key| source.document.as_ref().and_then(|document| document.get(key));
        Ok(Self {
            model,
            columns,
            replicates: indices.into_iter().collect(),
            seed: saved("seed").and_then(|seed| seed.as_u64()),
            partial: saved("partial").is_some_and(|partial| partial == true),
            source,
            keys,
            values,
            first_generation: clock.steps(first),
            clock,
        })
    }

    /// Reads every row, in the columns that a run of `model` has.
    pub(super) fn table(&self, model: &Model) -> Result<Table> {
        let schema = trajectory::columns(model, self.clock);
        let (columns, mut table) = (self.source.require_columns(&schema)?, Table::new(schema));
        self.source.each_row(None, &columns, &mut |_, row| {
            table.push_row(row.iter().copied().map(Cell::Number));
            Ok(())
        })?;
        Ok(table)
    }

    /// Reads the rows into a sketch, which keeps their extremes.
    pub(crate) fn sketch(&self, plan: SketchPlan) -> Result<Sketch> {
        let mut sketch = Sketch::new(plan, self.values.len(), self.first_generation).on(self.clock);
        let last_wanted =
            plan.tracks().and_then(|tracks| self.replicates.get(tracks.saturating_sub(1)));
        self.source.each_row(None, &[&self.keys[..], &self.values].concat(), &mut |_, row| {
            let (keys, values) = row.split_at(self.keys.len());
            let (time, replicate) = checked_keys(keys, self.clock.is_continuous())?;
            if last_wanted.is_none_or(|&last| replicate <= last) {
                sketch.add(replicate, self.clock.steps(time), values);
            }
            Ok(())
        })?;
        Ok(sketch)
    }
}

fn checked_keys(keys: &[f64], is_continuous: bool) -> Result<(f64, u64), String> {
    let names = [if is_continuous { "time" } else { "generation" }, "replicate"];
    for (key, name) in keys.iter().zip(names) {
        if !(0.0..=1e16).contains(key) || (key.fract() != 0.0 && name != "time") {
            let kind = if name == "time" { "a" } else { "a whole" };
            return Err(format!("{name} {key:?} must be {kind} number from 0 to 1e16"));
        }
    }
    Ok((keys[0], keys.get(1).map_or(0, |&replicate| replicate as u64)))
}
