//! Shows `ess`: the stable mixture and how each invader fares, and bars of the payoffs.

use std::time::Duration;

use koinon::internal::ModelInternals;
use koinon::{EssResult, Invader, Invalid, Model};

use super::{StudyView, View};
use crate::Figure;
use crate::formatting::{columns, from_log10, measure_rows, number, row};

const MOST_LISTED: usize = 20;

impl View for EssResult {
    fn summary(&self, view: &StudyView, _: Duration) -> String {
        summary(view.model, self)
    }

    fn figure(&self, view: &StudyView) -> Result<Figure, Invalid> {
        Ok(view.payoff_figure(&self.state, &self.payoffs, &self.measures))
    }
}

fn summary(model: &Model, result: &EssResult) -> String {
    let defector = model.strategies().len() - 1;
    let (head, neutral) = match result.trigger {
        Some(k) => (
            format!("The stable mixture under rare mutation is of s{k} and s{defector}."),
            "neutral while rare, then loses",
        ),
        None => (
            format!(
                "No mixture with s{defector} is stable: only full cooperation is left, here by s{}.",
                defector - 1
            ),
            "neutral",
        ),
    };
    let residents = result.state.iter().zip(model.strategies()).filter(|(share, _)| **share > 0.0);
    let mut rows =
        Vec::from_iter(residents.map(|(&x, name)| row(&format!("share of {name}"), [number(x)])));
    rows.push(row("payoff", [number(result.payoff)]));
    rows.push(row("cooperation", [number(result.cooperation)]));
    rows.extend(measure_rows(model, &result.measures));

    // Neighbours that fare alike take one line.
    let alike = result.invaders.chunk_by(|a, b| a.log10_loss.is_none() && b.log10_loss.is_none());
    let alike = Vec::from_iter(alike);

    let mut invaders = vec![row("invader", ["advantage", "fate"])];
    invaders.extend(alike.iter().take(MOST_LISTED).map(|alike| {
        let name = match alike {
            [first, .., last] => format!("{} to {}", first.strategy, last.strategy),
            one => one[0].strategy.clone(),
        };
        let fate = if alike[0].log10_loss.is_some() { "loses" } else { neutral };
        vec![name, advantage(&alike[0]), fate.into()]
    }));
    let is_cut = alike.len() > MOST_LISTED;
    let note = if is_cut { "The stricter strategies lose too. --json gives all." } else { "" };
    let (game, mixture, invaders) = (model.describe_game(), columns(&rows), columns(&invaders));
    format!("{game}\n{head}\n\n{mixture}\n{invaders}\n{note}")
}

/// From its logarithm, where it is too small for a double.
fn advantage(invader: &Invader) -> String {
    match invader.log10_loss {
        Some(log) if log < -300.0 => format!("-{}", from_log10(log)),
        _ => number(invader.advantage),
    }
}
