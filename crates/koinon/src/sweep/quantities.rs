//! The numbers that a sweep keeps for each point, and their names.

use std::collections::BTreeMap;

use serde::Deserializer;

use super::Sweep;
use crate::error::Invalid;
use crate::model::Model;
use crate::study::Task;
use crate::study::declaration::{Measure, Plan, Position, Quantity, Subject, SweepQuantity};

fn own(task: Task, model: &Model) -> impl Iterator<Item = Quantity> {
    let has_cooperation = model.dynamics.game.has_cooperation();
    let all = task.declaration().quantities.iter().copied();
    all.filter(move |&quantity| has_cooperation || quantity.name != Quantity::COOPERATION.name)
}

pub(super) fn all(task: Task, model: &Model, plan: &Plan) -> Result<Vec<SweepQuantity>, Invalid> {
    let (study, mut details) = (task.declaration(), task.pair_quantities(model));
    if matches!(plan, Plan::Ensemble(run) if run.lyapunov) {
        details.push(Quantity::LYAPUNOV.of(Subject::Population, Quantity::LYAPUNOV.name.into()));
    }
    let mut all =
        Vec::from_iter(own(task, model).map(|own| own.of(Subject::Population, own.name.into())));
    if let Some(own) = study.strategy_quantity {
        all.extend(
            model.labels().into_iter().zip(0..).map(|(x, i)| own.of(Subject::Strategy(i), x)),
        );
    }
    for (title, name) in model.measures().zip(model.measure_labels()) {
        if details.iter().any(|own| own.name == name) {
            let problem = "is also the name of a column of the results; choose another";
            return Err(Invalid::new(format!("measures.{title}"), problem));
        }
        let quantity = Quantity::any("", "").of(Subject::Measure, name);
        all.extend(
            study.sums_up_measures.then(|| SweepQuantity { title: title.into(), ..quantity }),
        );
    }
    all.extend(details);
    let has_replicates = matches!(plan, Plan::Ensemble(run) if run.replicate_count > 1);
    all.iter_mut().for_each(|quantity| quantity.has_interval |= has_replicates);
    Ok(all)
}

impl Sweep {
    /// The numbers that its task gives of a whole population, the main one first.
    pub(crate) fn own_quantities(&self) -> Vec<Quantity> {
        own(self.task, &self.model).collect()
    }

    /// Those, and then any of the strategies, of the model's measures, and of pairs of strategies.
    /// Beside them, a point may have [positions](Sweep::position).
    pub(crate) fn all_quantities(&self) -> &[SweepQuantity] {
        &self.quantities
    }

    /// Their names.
    pub fn quantities(&self) -> Vec<&str> {
        self.quantities.iter().map(|quantity| &quantity.name[..]).collect()
    }

    /// Whether one of them has a confidence interval.
    pub(crate) fn has_interval(&self, quantity: &str) -> bool {
        self.quantities.iter().any(|own| own.has_interval && own.name == quantity)
    }

    /// What a name such as `stable_1_C` stands for, if the task lists points.
    pub(crate) fn position(&self, name: &str) -> Option<Position> {
        Position::named(name, self.task.declaration(), &self.columns)
    }

    /// Adds to the `summary` of a stored point any pairs or positions that only its `result` holds,
    /// as in the stores of earlier versions. `at` gives the values of the axes.
    pub(crate) fn complete_summary<'de>(
        &self,
        at: impl FnOnce() -> Vec<f64>,
        result: impl Deserializer<'de>,
        summary: &mut BTreeMap<String, Measure>,
    ) {
        // Every result has the first pair's probability.
        let first_pair =
            self.quantities.iter().find(|own| matches!(own.subject, Subject::Pair { .. }));
        let lacks_pairs = first_pair.is_some_and(|own| !summary.contains_key(&own.name));
        let lacks_positions = !self.task.declaration().point_classes.is_empty()
            && summary.keys().all(|name| self.position(name).is_none());
        if !lacks_pairs && !lacks_positions {
            return;
        }
        let mut spec = self.model.spec().clone();
        self.grid.axes().iter().zip(at()).for_each(|(axis, value)| axis.set(&mut spec, value));
        if let (Ok(model), Some(Ok(outcome))) = (Model::new(spec), self.task.read(result)) {
            summary.extend(outcome.details(&model));
        }
    }
}
