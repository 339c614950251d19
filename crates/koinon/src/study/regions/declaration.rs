//! The options, the quantities and the table of `regions`.

use serde::{Deserialize, Deserializer};

use super::plane::Plane;
use super::{RegionsResult, regions};
use crate::error::{Error, Invalid, check_count};
use crate::model::{Along, Model};
use crate::study::branches::{BifurcationKind, check_range};
use crate::study::declaration::Cell::{Count, Number, Text};
use crate::study::declaration::{
    Column, Declaration, EACH_STRATEGY, Measure, OptionValues, Plan, Quantity, Runner, Status,
    Study, WriteRow, count, exact, options, write_with_state,
};
use crate::study::equilibria::check_solvable;

const MOST_LINES: u64 = 1000;

options! {
    /// Options of [`regions`].
    pub struct RegionsOptions with resources {
        /// NAME=LOW:HIGH or NAME=LOW:HIGH:log. NAME is a parameter of the game, mutation-rate,
        /// turnover or intensity
        along: Along as "NAME=LOW:HIGH",
        /// A second such range, which the figure has upright
        across: Along as "NAME=LOW:HIGH",
        /// The lines each way on which to look for curves, beside the edges
        search_lines: u64 as "K" = 4,
    }
}

impl RegionsOptions {
    /// With the number of lines.
    pub(super) fn checked<'a>(&'a self, model: &'a Model) -> Result<(Plane<'a>, u64), Invalid> {
        model.check_table()?;
        check_solvable(model, "regions")?;
        let needed =
            |key, example: String| Invalid::new(key, "is needed").with_remedy(key, example);
        let along =
            self.along.as_ref().ok_or_else(|| needed("along", model.spec().example_range()))?;
        let across = self
            .across
            .as_ref()
            .ok_or_else(|| needed("across", "mutation-rate=1e-6:0.1".into()))?;
        if along.axis().key() == across.axis().key() {
            return Err(Invalid::new("across", "needs another setting than the first range")
                .with_value(across));
        }
        check_range("along", along, model)?;
        check_range("across", across, model)?;
        for end in [0.0, 1.0] {
            check_range("along", along, &across.model(model, end)?)?;
        }
        Ok((
            Plane { base: model, ranges: [along, across] },
            check_count("search_lines", self.search_lines(), 1, MOST_LINES)?,
        ))
    }
}

impl Study for RegionsResult {
    type Options = RegionsOptions;
    const RUN: Runner<Self> = regions;
    const DECLARATION: Declaration = Declaration {
        about: "Follow folds and Hopf points in two settings, and draw where each point is stable",
        options_heading: "Continuation",
        quantities: &[
            Quantity::count("regions", "Regions of stability"),
            Quantity::count("fold_curves", "Curves of folds"),
            Quantity::count("hopf_curves", "Curves of Hopf points"),
        ],
        sums_up_measures: false,
        columns: &[
            (Column::Count, "curve"),
            (Column::Text, "bifurcation"),
            (Column::Number, "along across"),
            (Column::Count, "bounds_stability"),
            (Column::Number, EACH_STRATEGY),
        ],
        identifying_column: Some(("bounds_stability", "curves of bifurcations")),
        ..Declaration::USUAL
    };

    fn plan(model: &Model, options: &RegionsOptions) -> Result<Plan, Error> {
        let values = OptionValues::default()
            .with("along", options.along.clone())
            .with("across", options.across.clone());
        Ok(Plan::Separate(values.with("search_lines", Some(options.checked(model)?.1))))
    }

    fn status(&self) -> Status<'_> {
        Status { caveats: &self.caveats, partial: self.partial, seed: None }
    }

    fn summary(&self, _: &Model) -> Vec<Option<Measure>> {
        let curves = [BifurcationKind::Fold, BifurcationKind::Hopf]
            .map(|kind| count(&self.curves, |own| own.kind == kind));
        exact([Some(self.regions.len() as f64)].into_iter().chain(curves))
    }

    fn write_rows(&self, _: &Model, write: WriteRow) {
        for (curve, number) in self.curves.iter().zip(0..) {
            for point in &curve.points {
                let cells: [&[_]; _] = [
                    &[Count(number), Text(curve.kind.name())],
                    &point.at.map(Number),
                    &[Count(point.bounds_stability.into())],
                ];
                write_with_state(write, &cells, &point.state);
            }
        }
    }

    fn from_document<'de, D: Deserializer<'de>>(document: D) -> Option<Result<Self, D::Error>> {
        Some(Self::deserialize(document))
    }
}
