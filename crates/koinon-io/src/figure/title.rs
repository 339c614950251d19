//! What a figure is called.

use koinon::{Along, Model, Outcome, Sweep};

/// The user's title, or else the `description` and any seed. An interrupted study always says so.
fn title(
    given: Option<&str>,
    description: Option<String>,
    seed: Option<u64>,
    partial: bool,
) -> String {
    let mut parts = match given {
        Some(title) => Vec::from_iter((!title.is_empty()).then(|| title.to_owned())),
        None => description.into_iter().chain(seed.map(|seed| format!("seed {seed}"))).collect(),
    };
    parts.extend(partial.then(|| "partial run".into()));
    parts.join("; ")
}

/// Of a run, whose model may be unknown.
pub fn run_title(
    given: Option<&str>,
    model: Option<&Model>,
    seed: Option<u64>,
    partial: bool,
) -> String {
    let seed = seed.filter(|_| model.is_some_and(Model::is_random));
    title(given, model.map(Model::to_string), seed, partial)
}

/// Of a sweep.
pub fn sweep_title(given: Option<&str>, sweep: &Sweep, partial: bool) -> String {
    let seed = sweep.seed().filter(|_| sweep.is_random());
    title(given, Some(sweep.describe()), seed, partial)
}

/// Of any other study.
pub fn outcome_title(
    given: Option<&str>,
    model: &Model,
    along: Option<&Along>,
    outcome: &Outcome,
) -> String {
    let description = model.describe_for(outcome.task(), &Vec::from_iter(along.map(Along::axis)));
    title(given, Some(description), outcome.seed(), outcome.is_partial())
}
