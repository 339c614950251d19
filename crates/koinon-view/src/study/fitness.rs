//! Shows `fitness`: each strategy's payoff in one state, as a table and as bars.

use std::time::Duration;

use koinon::internal::ModelInternals;
use koinon::{FitnessResult, Groups, Invalid, Model};

use super::{StudyView, View};
use crate::Figure;
use crate::formatting::{columns, measure_rows, number, row, shortlist};

impl View for FitnessResult {
    fn summary(&self, view: &StudyView, _: Duration) -> String {
        summary(view.model, self)
    }

    fn figure(&self, view: &StudyView) -> Result<Figure, Invalid> {
        Ok(view.payoff_figure(&self.state, &self.payoffs, &self.measures))
    }
}

fn summary(model: &Model, result: &FitnessResult) -> String {
    let FitnessResult { state, payoffs, mean_payoff, .. } = result;
    let (listed, note) = shortlist(state.len(), |i| state[i], "that come first by share");
    let mut rows = vec![row("strategy", ["share", "payoff", "above mean"])];
    // A difference within rounding of the payoffs that make up the mean is none.
    let terms = state.iter().zip(payoffs).filter(|(share, _)| **share > 0.0);
    let rounding = 1e-14 * terms.map(|(share, payoff)| share * payoff.abs()).sum::<f64>();
    let populations = model.populations();
    rows.extend(listed.into_iter().map(|i| {
        let own = populations.iter().find(|own| own.places.contains(&i));
        let mean = own.map_or(mean_payoff, |own| &result.measures[&own.payoff_measure]);
        let advantage = Some(payoffs[i] - mean).filter(|gap| gap.abs() > rounding);
        let mut numbers = [state[i], payoffs[i], advantage.unwrap_or(0.0)].map(number);
        if payoffs[i].is_nan() {
            numbers[1..].fill("none".into());
        }
        row(&model.strategies()[i], numbers)
    }));
    rows.extend([vec![], row("mean payoff", ["", &number(*mean_payoff)])]);
    rows.extend(result.cooperation.map(|share| row("cooperation", [number(share)])));
    let mut measures = measure_rows(model, &result.measures);
    // The first are the populations' mean payoffs, which belong in that column.
    measures.iter_mut().take(populations.len()).for_each(|own| own.insert(1, String::new()));
    rows.extend(measures);
    let seed = result.seed.map_or(String::new(), |seed| format!("; random state, seed {seed}"));
    let sizes =
        model.simplices().into_iter().map(|own| model.population_size(own.start).to_string());
    let drawn = match model.spec().groups {
        Some(Groups::WithoutReplacement) => {
            format!("; drawn without replacement from N = {}", Vec::from_iter(sizes).join(" + "))
        }
        _ => String::new(),
    };
    format!("{}{drawn}{seed}\n\n{}\n{note}", model.describe_game(), columns(&rows))
}
