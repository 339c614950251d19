//! A result with numbers for each pair of strategies, which a report keeps as the engine gave it.
//!
//! Its JSON would take more memory than the result itself, and that JSON parsed five times as much.

use std::path::Path;
use std::sync::Arc;

use koinon::internal::OutcomeInternals;
use koinon::{Control, Invalid, Model, Outcome};
use koinon_view::{Figure, StudyView, check_choices, choices_of};

use crate::output::{TableWriter, has_extension};
use crate::{Document, FigureChoices, PendingFile, Result, Table};

#[derive(Debug)]
pub(crate) struct PairwiseResult {
    model: Model,
    outcome: Arc<Outcome>,
}

impl PairwiseResult {
    /// `None` if the `outcome` is of another kind.
    pub(crate) fn new(model: &Model, outcome: &Arc<Outcome>) -> Option<Self> {
        let has_matrices = !outcome.matrices().is_empty();
        has_matrices.then(|| Self { model: model.clone(), outcome: outcome.clone() })
    }

    fn document<'a>(&'a self, outcome: &'a Outcome) -> Document<'a, &'a Outcome> {
        Document::of_outcome(&self.model, outcome)
    }

    pub(crate) fn json(&self) -> String {
        serde_json::to_string(&self.document(&self.outcome)).expect("its keys are text")
    }

    pub(crate) fn json_without_matrices(&self) -> Option<String> {
        serde_json::to_string(&self.document(&self.outcome.without_matrices()?)).ok()
    }

    pub(crate) fn matrix(&self, key: &str) -> Option<Vec<f64>> {
        let (_, rows) = self.outcome.matrices().into_iter().find(|pair| pair.0 == key)?;
        let mut numbers = Vec::with_capacity(rows.len() * rows.len());
        numbers.extend(rows.iter().flatten().map(|own| own.unwrap_or(f64::NAN)));
        Some(numbers)
    }

    pub(crate) fn table(&self) -> Table {
        Table::of_outcome(&self.model, &self.outcome)
    }

    pub(crate) fn figure(&self, choices: &FigureChoices) -> Result<Figure, Invalid> {
        check_choices(choices, choices_of(self.outcome.task()))?;
        StudyView { model: &self.model, range: None, outcome: &self.outcome, choices }.figure()
    }

    pub(crate) fn save(&self, path: &Path, control: &Control) -> Result<()> {
        let document = self.document(&self.outcome);
        if has_extension(path, "json") {
            let mut file = PendingFile::create(path, &[])?;
            file.write_json(&document)?;
            return PendingFile::commit([file]);
        }
        let mut file = TableWriter::create(path, &self.outcome.task().columns(&self.model), &[])?;
        file.write_outcome(&self.model, &self.outcome, control)?;
        file.finish(&document)
    }
}
