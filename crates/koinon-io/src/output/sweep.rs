//! The table of a sweep: one row for each point.

use std::collections::{BTreeMap, BTreeSet};

use koinon::internal::{AxisInternals, Position, Subject, SweepInternals};
use koinon::{Cell, Column, Measure, Sweep};
use serde::Serialize;

use crate::Document;
use crate::version::EarlierVersion;

pub(crate) type Summary = BTreeMap<String, Measure>;

/// Its columns. Those of the positions of fixed points depend on what the points hold.
pub(crate) struct SweepTable<'a> {
    sweep: &'a Sweep,
    /// Each with what its columns add to its name.
    quantities: Vec<(&'a str, &'static [&'static str])>,
    positions: BTreeSet<(Position, String)>,
}

impl<'a> SweepTable<'a> {
    /// Without positions.
    pub(crate) fn new(sweep: &'a Sweep) -> Self {
        Self::with_pairs(sweep, |_| true)
    }

    /// As a saved table with this `header` has it. That of an earlier version lacks the pairs.
    pub(crate) fn of_header(sweep: &'a Sweep, header: &[String]) -> Self {
        let mut table = Self::with_pairs(sweep, |name| header.iter().any(|own| own == name));
        table.add_positions(header);
        table
    }

    fn with_pairs(sweep: &'a Sweep, has_pair: impl Fn(&str) -> bool) -> Self {
        let all = sweep.all_quantities().iter();
        let kept =
            all.filter(|own| !matches!(own.subject, Subject::Pair { .. }) || has_pair(&own.name));
        let endings = |has_interval| if has_interval { &["", "_low", "_high"][..] } else { &[""] };
        let quantities = kept.map(|own| (&own.name[..], endings(own.has_interval))).collect();
        Self { sweep, quantities, positions: BTreeSet::new() }
    }

    /// Gives a column to each position among these `names`.
    pub(crate) fn add_positions<'n>(&mut self, names: impl IntoIterator<Item = &'n String>) {
        let named = |name: &String| Some((self.sweep.position(name)?, name.clone()));
        self.positions.extend(names.into_iter().filter_map(named));
    }

    /// Each name in a summary, with what its columns add to it.
    pub(crate) fn quantities(&self) -> impl Iterator<Item = (&str, &'static [&'static str])> {
        self.quantities
            .iter()
            .copied()
            .chain(self.positions.iter().map(|own| (&own.1[..], &[""][..])))
    }

    /// The varied settings, and then the quantities.
    pub(crate) fn numeric_columns(&self) -> Vec<Column> {
        let axes = self.sweep.grid().axes().iter().map(|axis| match axis.is_whole() {
            true => Column::Count(axis.label().into()),
            false => Column::Number(axis.label().into()),
        });
        let names = self
            .quantities()
            .flat_map(|(name, endings)| endings.iter().map(move |end| format!("{name}{end}")));
        axes.chain(names.map(Column::Number)).collect()
    }

    pub(crate) fn columns(&self) -> Vec<Column> {
        [self.numeric_columns(), vec![Column::Text("error".into())]].concat()
    }

    /// The row of the point `at` some values.
    pub(crate) fn cells<'c>(
        &self,
        at: &[f64],
        summary: &Summary,
        error: Option<&'c str>,
    ) -> impl Iterator<Item = Cell<'c>> {
        let at =
            self.sweep.grid().axes().iter().zip(at).map(|(axis, &value)| match axis.is_whole() {
                true => Cell::Count(value as u64),
                false => Cell::Number(value),
            });
        let measured = self.quantities().flat_map(|(name, endings)| {
            let numbers = summary.get(name).map_or([None; 3], |m| [Some(m.value), m.low, m.high]);
            numbers.map(Cell::from).into_iter().take(endings.len())
        });
        at.chain(measured).chain([error.map_or(Cell::Missing, Cell::Text)])
    }
}

pub(crate) fn values_at(sweep: &Sweep, point: usize) -> Vec<f64> {
    sweep.grid().values(point).map(|(_, value)| value).collect()
}

/// What is saved with the table, which holds the points.
pub(crate) fn document<'a>(
    sweep: &'a Sweep,
    store_version: Option<&'a EarlierVersion>,
    partial: bool,
) -> impl Serialize {
    #[derive(Serialize)]
    struct WithoutPoints<'a> {
        #[serde(flatten)]
        sweep: &'a Sweep,
        #[serde(skip_serializing_if = "Option::is_none")]
        store_version: Option<&'a EarlierVersion>,
        partial: bool,
    }
    Document::new("sweep", sweep.model(), WithoutPoints { sweep, store_version, partial })
}
