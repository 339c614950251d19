//! A saved result that its JSON holds whole, or all but the rows of its table.

use std::path::Path;

use koinon::internal::{Declaration, OutcomeInternals, TableKind, TaskInternals};
use koinon::{Along, Model, Outcome, Task};
use serde_json::Value as Json;

use super::source::TableSource;
use super::{MEANS_ALONE, task_of};
use crate::{Error, Result, Settings};

/// A whole result, as it is printed with `--json` and stored with its table.
#[derive(Debug)]
pub(crate) struct SavedOutcome {
    pub(crate) model: Model,
    pub(crate) outcome: Outcome,
    /// Over which the study changed a setting.
    pub(crate) range: Option<Along>,
}

impl SavedOutcome {
    /// `None` if the document is of another command.
    pub(super) fn new(path: &Path, document: &Json) -> Result<Option<Self>> {
        let is_whole = |task: &Task| task.declaration().table != TableKind::Trajectory;
        let Some(task) = task_of(document).filter(is_whole) else { return Ok(None) };
        let settings = Settings::from_json(path, document)?;
        let model = settings.model()?;
        let Some(outcome) = task.for_model(&model).read(document) else { return Ok(None) };
        let damaged = |why: &str| Error::in_file(path, format!("its result is damaged: {why}"));
        let outcome = outcome.map_err(|error| damaged(&error.to_string()))?;
        if outcome.matrices().iter().any(|(_, rows)| rows.is_empty()) {
            return Err(Error::in_file(path, MEANS_ALONE));
        }
        let study = outcome.task().declaration();
        let count =
            if study.lists_profiles { model.profiles().len() } else { model.strategies().len() };
        if !has_complete_states(study, document, count) {
            return Err(damaged("a state lacks one share for each strategy"));
        }
        Ok(Some(Self { range: outcome.task().range(settings.task_options()), model, outcome }))
    }

    /// Adds what only its table holds.
    pub(super) fn read_rows(&mut self, source: &TableSource) -> Result<()> {
        let (columns, mut visited) = (self.outcome.task().columns(&self.model), Ok(()));
        let read = self.outcome.read_rows(&self.model, &mut |visit| {
            let columns = source.require_columns(&columns);
            visited = columns.and_then(|own| source.each_row(None, &own, &mut |_, row| visit(row)));
        });
        visited.and(read.map_err(|problem| Error::in_file(&source.path, problem)))
    }
}

fn has_complete_states(study: &Declaration, json: &Json, strategies: usize) -> bool {
    let is_complete = |list: &Json| list.as_array().is_none_or(|own| own.len() == strategies);
    let check = |(key, value): (&String, &Json)| match &key[..] {
        key if study.strategy_lists.contains(&key) => is_complete(value),
        key if study.pair_lists.contains(&key) => {
            is_complete(value) && value.as_array().into_iter().flatten().all(is_complete)
        }
        _ => key == "model" || has_complete_states(study, value, strategies),
    };
    match json {
        Json::Array(items) => items.iter().all(|item| has_complete_states(study, item, strategies)),
        Json::Object(entries) => entries.iter().all(check),
        _ => true,
    }
}
