//! The options, the quantities and the table of `branches`.

use koinon_text::short_number;
use serde::{Deserialize, Deserializer};

use super::branches;
use super::result::{BifurcationKind, BranchesResult};
use crate::error::{Error, Invalid, check_count};
use crate::model::{Along, Grid, Model};
use crate::process::FixedStep;
use crate::study::attractors::horizon;
use crate::study::declaration::Cell::{Count, Missing, Number, Text};
use crate::study::declaration::{
    Column, Declaration, EACH_MEASURE, EACH_STRATEGY, Measure, OptionValues, Plan, Quantity,
    Runner, Status, Study, WriteRow, count, exact, measure_cells, options, write_with_state,
};
use crate::study::equilibria::check_solvable;

const MOST_CYCLE_SAMPLES: u64 = 10_000;

options! {
    /// Options of [`branches`].
    pub struct BranchesOptions with resources {
        /// NAME=LOW:HIGH or NAME=LOW:HIGH:log. NAME is a parameter of the game, mutation-rate,
        /// turnover or intensity
        along: Along as "NAME=LOW:HIGH",
        /// The values at which to look for cycles; 0 for none
        cycle_samples: u64 as "K" = 24,
        /// The generations that a start gets there
        horizon: f64 as "G" => "a tenth of those of attractors",
    }
}

impl BranchesOptions {
    /// The range, the number of values at which to look for cycles, and how the model steps.
    pub(super) fn checked(&self, model: &Model) -> Result<(&Along, u64, FixedStep), Invalid> {
        let rule = check_solvable(model, "branches")?;
        let needed = || {
            Invalid::new("along", "is needed").with_remedy("along", model.spec().example_range())
        };
        let along = self.along.as_ref().ok_or_else(needed)?;
        check_range("along", along, model)?;
        horizon(&model.dynamics, self.horizon, 1.0)?;
        let samples = check_count("cycle_samples", self.cycle_samples(), 0, MOST_CYCLE_SAMPLES)?;
        Ok((along, samples, rule))
    }
}

/// Refuses a name that the model lacks, and a range whose ends it does not take.
pub(crate) fn check_range(key: &str, along: &Along, base: &Model) -> Result<(), Invalid> {
    let invalid = |problem: String| Invalid::new(key, problem);
    let grid = Grid::new(vec![along.axis().clone()])?;
    grid.check_names(base.spec()).map_err(|cause| invalid(cause.problem))?;
    if base.ignores(along.axis().key()) {
        let process = base.describe_process(|key| key == "initial");
        return Err(invalid(format!("has no effect in this model: {process}")));
    }
    // A value within shows a setting that takes whole numbers only.
    [0.0, 1.0, std::f64::consts::FRAC_1_PI].into_iter().try_for_each(|fraction| {
        let end = format!("{} = {}", along.axis().name(), short_number(along.value(fraction)));
        let dynamics = along.dynamics(base, fraction);
        dynamics.map(drop).map_err(|cause| match cause.key.starts_with("populations.") {
            true => invalid(format!("reaches {end}, where {} {}", cause.key, cause.problem)),
            false => invalid(format!("reaches {end}: {}", cause.problem)),
        })
    })
}

impl Study for BranchesResult {
    type Options = BranchesOptions;
    const RUN: Runner<Self> = branches;
    const DECLARATION: Declaration = Declaration {
        about: "Follow the fixed points along one setting, and locate their bifurcations",
        options_heading: "Continuation",
        quantities: &[
            Quantity::count("folds", "Folds"),
            Quantity::count("hopf_points", "Hopf points"),
            Quantity::count("branch_points", "Branch points"),
            Quantity::count("branches", "Branches"),
        ],
        sums_up_measures: false,
        columns: &[
            (Column::Text, "kind"),
            (Column::Count, "branch"),
            (Column::Number, "at"),
            (Column::Text, "stability"),
            (Column::Count, "unstable_dimensions"),
            (Column::Text, "bifurcation"),
            (Column::Number, "period mean_payoff"),
            (Column::Number, EACH_MEASURE),
            (Column::Number, EACH_STRATEGY),
        ],
        identifying_column: Some(("stability", "fixed points")),
        ..Declaration::USUAL
    };

    fn plan(model: &Model, options: &BranchesOptions) -> Result<Plan, Error> {
        let (along, samples, _) = options.checked(model)?;
        let values = OptionValues::default().with("along", Some(along.clone()));
        let values = values.with("cycle_samples", Some(samples));
        Ok(Plan::Separate(values.with("horizon", options.horizon)))
    }

    fn status(&self) -> Status<'_> {
        Status { caveats: &self.caveats, partial: self.partial, seed: None }
    }

    fn summary(&self, _: &Model) -> Vec<Option<Measure>> {
        let kinds = [BifurcationKind::Fold, BifurcationKind::Hopf, BifurcationKind::BranchPoint];
        let counts = kinds.map(|kind| count(&self.bifurcations, |each| each.kind == kind));
        exact(counts.into_iter().chain([Some(self.branches.len() as f64)]))
    }

    fn write_rows(&self, model: &Model, write: WriteRow) {
        for (branch, number) in self.branches.iter().zip(0..) {
            for point in &branch.points {
                let bifurcation = point.bifurcation.map_or(Missing, |kind| Text(kind.name()));
                let cells: [&[_]; _] = [
                    &[Text("fixed-point"), Count(number), Number(point.at)],
                    &[Text(point.stability.name()), Count(point.unstable_dimensions as u64)],
                    &[bifurcation, Missing, Number(point.mean_payoff)],
                    &measure_cells(model, &point.measures),
                ];
                write_with_state(write, &cells, &point.state);
            }
        }
        for cycle in &self.cycles {
            for (kind, payoff, measures, shares) in [
                ("cycle-mean", cycle.mean_payoff, &cycle.measures, &cycle.mean),
                ("cycle-lowest", cycle.lowest_payoff, &cycle.lowest_measures, &cycle.lowest),
                ("cycle-highest", cycle.highest_payoff, &cycle.highest_measures, &cycle.highest),
            ] {
                let head =
                    [Text(kind), Missing, Number(cycle.at), Text("stable"), Missing, Missing];
                let (own, measures) =
                    ([cycle.period, payoff].map(Number), measure_cells(model, measures));
                write_with_state(write, &[&head, &own, &measures], shares);
            }
        }
    }

    fn from_document<'de, D: Deserializer<'de>>(document: D) -> Option<Result<Self, D::Error>> {
        Some(Self::deserialize(document))
    }
}
