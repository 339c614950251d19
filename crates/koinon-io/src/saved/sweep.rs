//! The table or the JSON of a sweep.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use koinon::internal::{AxisInternals, MeasureInternals, SweepInternals, TaskInternals};
use koinon::{Measure, Sweep};
use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::source::TableSource;
use crate::output::sweep::SweepTable;
use crate::{Error, Result, Settings, Table};

/// A point's values in the order of the axes, its summary, and its error.
type Visit<'a> = &'a mut dyn FnMut(&[f64], &BTreeMap<String, Measure>, Option<&str>);

/// A saved sweep. Its rows may come in any order, and some may be missing.
#[derive(Debug)]
pub(crate) struct SavedSweep {
    pub(crate) sweep: Sweep,
    /// Whether it was interrupted.
    pub(crate) partial: bool,
    points: Points,
}

#[derive(Debug)]
enum Points {
    Table(TableSource),
    Json(Vec<JsonPoint>),
}

#[derive(Debug, Deserialize)]
struct JsonPoint {
    at: BTreeMap<String, f64>,
    summary: BTreeMap<String, Measure>,
    error: Option<String>,
}

impl SavedSweep {
    pub(super) fn from_table(mut source: TableSource) -> Result<Self> {
        source.allows_empty = true;
        let (path, document) = (source.path.clone(), source.document.take().unwrap_or_default());
        Self::new(&path, &document, Points::Table(source))
    }

    pub(super) fn from_json(path: &Path, document: &Json) -> Result<Self> {
        let points = Vec::deserialize(&document["points"]);
        let points =
            points.map_err(|_| Error::in_file(path, "describes a sweep, but holds no points"))?;
        let (mut saved, mut points): (_, Vec<JsonPoint>) =
            (Self::new(path, document, Points::Json(Vec::new()))?, points);
        for (index, JsonPoint { at, summary, .. }) in points.iter_mut().enumerate() {
            let result = &document["points"][index]["result"];
            if !result.is_null() {
                saved.sweep.complete_summary(|| saved.values(at), result, summary);
            }
        }
        saved.points = Points::Json(points);
        Ok(saved)
    }

    fn new(path: &Path, document: &Json, points: Points) -> Result<Self> {
        let sweep = Settings::from_json(path, document)?.sweep()?;
        Ok(Self { sweep, partial: document["partial"] == true, points })
    }

    fn values(&self, at: &BTreeMap<String, f64>) -> Vec<f64> {
        self.sweep
            .grid()
            .axes()
            .iter()
            .map(|axis| at.get(axis.name()).copied().unwrap_or(f64::NAN))
            .collect()
    }

    pub(crate) fn each_point(&self, visit: Visit) -> Result<()> {
        match &self.points {
            Points::Table(source) => self.each_row(source, visit)?,
            Points::Json(points) => {
                for JsonPoint { at, summary, error } in points {
                    visit(&self.values(at), summary, error.as_deref());
                }
            }
        }
        Ok(())
    }

    pub(super) fn table(&self) -> Result<Table> {
        let mut layout = SweepTable::new(&self.sweep);
        if !self.sweep.task().declaration().point_classes.is_empty() {
            self.each_point(&mut |_, summary, _| layout.add_positions(summary.keys()))?;
        }
        let mut table = Table::new(layout.columns());
        self.each_point(&mut |at, summary, error| {
            table.push_row(layout.cells(at, summary, error));
        })?;
        Ok(table)
    }

    /// The points as a sweep's JSON lists them, without their results.
    pub(crate) fn points_as_json(&self) -> Result<Vec<Json>> {
        let mut points = Vec::new();
        self.each_point(&mut |values, summary, error| {
            let at = self.sweep.grid().axes().iter().zip(values).map(|(axis, &value)| {
                (axis.name(), if axis.is_whole() { json!(value as u64) } else { json!(value) })
            });
            let at = Json::from_iter(at);
            points.push(json!({
                "at": at, "result": null, "error": error, "warnings": [], "summary": summary
            }));
        })?;
        Ok(points)
    }

    fn each_row(&self, source: &TableSource, visit: Visit) -> Result<()> {
        let (axes, layout) =
            (self.sweep.grid().axes(), SweepTable::of_header(&self.sweep, &source.columns));
        let numeric = source.require_columns(&layout.numeric_columns())?;
        let exact_values = Vec::from_iter(axes.iter().map(|axis| exact_values(axis.values())));
        source.each_row(source.find_column("error"), &numeric, &mut |error, row| {
            let (at, mut cells) = row.split_at(axes.len());
            let at = at.iter().zip(&exact_values).zip(axes).map(|((&value, by_bits), axis)| {
                let exact = by_bits.get(&value.to_bits()).copied().unwrap_or(Some(value));
                let problem = "has too few digits to tell the points apart";
                exact.ok_or_else(|| format!("column {} {problem}", axis.label()))
            });
            let at = at.collect::<Result<Vec<_>, _>>()?;
            let summary = layout.quantities().filter_map(|(name, endings)| {
                let own = cells.split_off(..endings.len())?;
                let interval = own.get(1).copied().zip(own.get(2).copied());
                (!own[0].is_nan()).then(|| (name.into(), Measure::new(own[0], interval)))
            });
            visit(&at, &summary.collect(), Some(error).filter(|error| !error.is_empty()));
            Ok(())
        })
    }
}

/// For the bits of each of an axis's `values`, also after rounding to 32 bits: that value, or
/// `None` if several round alike.
fn exact_values(values: &[f64]) -> HashMap<u64, Option<f64>> {
    let mut exact_values = HashMap::new();
    for &value in values {
        let rounded = f64::from(value as f32).to_bits();
        exact_values.entry(rounded).and_modify(|known| *known = None).or_insert(Some(value));
    }
    exact_values.extend(values.iter().map(|&value| (value.to_bits(), Some(value))));
    exact_values
}
