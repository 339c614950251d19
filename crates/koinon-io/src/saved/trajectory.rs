//! The table of a run, which is thinned as it is read and never held whole.

use std::collections::BTreeSet;

use koinon::{Model, Sketch, SketchPlan};

use super::source::Source;
use crate::Error;

/// The table of a run. Its rows may come in any order.
#[derive(Debug)]
#[non_exhaustive]
pub struct SavedTrajectory {
    /// The model, unless the table was parted from its document.
    pub model: Option<Model>,
    /// The names of the values: the strategies, and what is derived from them.
    pub columns: Vec<String>,
    /// How many replicates it holds.
    pub replicates: u64,
    /// The run's seed, if it is known.
    pub seed: Option<u64>,
    /// Whether the run was interrupted.
    pub partial: bool,
    source: Source,
    /// The columns of the generation, and of the replicate if there is one.
    keys: Vec<usize>,
    values: Vec<usize>,
    indices: Vec<u64>,
    first_generation: u64,
}

impl SavedTrajectory {
    pub(super) fn new(source: Source, model: Option<Model>) -> Result<Self, Error> {
        let keys = Vec::from_iter(
            ["generation", "replicate"].iter().filter_map(|key| source.position(key)),
        );
        // pandas saves its index as a column without a name, or with one of its own.
        let is_index = |name: &str| name.is_empty() || name.starts_with("__index_level");
        let is_value =
            |column: &usize| !keys.contains(column) && !is_index(&source.columns[*column]);
        let known = |model: &Model| {
            let names = model.columns().into_iter();
            names.filter_map(|name| Some((source.position(&name)?, name))).unzip()
        };
        let all = || {
            (0..source.columns.len())
                .filter(is_value)
                .map(|i| (i, source.columns[i].clone()))
                .unzip()
        };
        let (values, columns): (Vec<_>, Vec<_>) = model.as_ref().map_or_else(all, known);

        let (mut indices, mut first_generation) = (BTreeSet::new(), u64::MAX);
        source.each_row(None, &keys, &mut |_, row| {
            let (generation, replicate) = whole_keys(row)?;
            first_generation = first_generation.min(generation);
            indices.insert(replicate);
            Ok(())
        })?;
        if indices.is_empty() || values.is_empty() {
            return Err(Error::in_file(&source.path, "has no values to draw"));
        }
        let saved = |key| source.document.as_ref().and_then(|document| document.get(key));
        Ok(Self {
            model,
            columns,
            replicates: indices.len() as u64,
            seed: saved("seed").and_then(|seed| seed.as_u64()),
            partial: saved("partial").is_some_and(|partial| partial == true),
            source,
            keys,
            values,
            indices: indices.into_iter().collect(),
            first_generation,
        })
    }

    /// Reads the rows into a sketch, which keeps their extremes.
    pub fn sketch(&self, plan: SketchPlan) -> Result<Sketch, Error> {
        let mut sketch = Sketch::new(plan, self.values.len(), self.first_generation);
        let last_wanted = match plan {
            SketchPlan::Separate(tracks) => self.indices.get(tracks.saturating_sub(1)),
            _ => None,
        };
        self.source.each_row(None, &[&self.keys[..], &self.values].concat(), &mut |_, row| {
            let (keys, values) = row.split_at(self.keys.len());
            let (generation, replicate) = whole_keys(keys)?;
            if last_wanted.is_none_or(|&last| replicate <= last) {
                sketch.add(replicate, generation, values);
            }
            Ok(())
        })?;
        Ok(sketch)
    }
}

fn whole_keys(keys: &[f64]) -> Result<(u64, u64), String> {
    match keys
        .iter()
        .zip(["generation", "replicate"])
        .find(|(key, _)| key.fract() != 0.0 || !(0.0..=1e16).contains(*key))
    {
        Some((key, name)) => Err(format!("{name} {key:?} must be a whole number from 0 to 1e16")),
        None => Ok((keys[0] as u64, keys.get(1).map_or(0, |&replicate| replicate as u64))),
    }
}
