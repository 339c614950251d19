//! One study of one model.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use koinon::internal::{TableKind, TaskInternals};
use koinon::{Control, Invalid, Model, ModelSpec, Outcome, Row, RunResult, Task};
use koinon_view::{StudyView, choices_of, usual_snapshots};
use serde::Serialize;

use super::attempt::Attempt;
use super::{Ending, Finished, Outputs, Warn, replicates_warning, with_reading};
use crate::output::{TableWriter, nodes, trajectory};
use crate::pairwise::PairwiseResult;
use crate::settings::LoadedModel;
use crate::{Document, FigureFile, Reading, Result, Settings, Table};

/// A study whose model and outputs have passed their checks.
pub struct Job {
    task: Task,
    settings: Settings,
    outputs: Outputs,
    /// The model without its defaults, and with its tables written out.
    given: ModelSpec,
    reading: Reading,
    figure: Option<FigureFile>,
    first: Attempt,
    /// With another process, once the default has failed.
    second: OnceLock<Attempt>,
}

/// What an attempt gave, with the table that it has begun.
struct Work {
    outcome: Result<Outcome, koinon::Error>,
    elapsed: Duration,
    file: Option<TableWriter>,
    rows: Option<Table>,
}

impl Work {
    fn failure(&self) -> Option<&Invalid> {
        match &self.outcome {
            Err(koinon::Error::Invalid(failure)) => Some(failure),
            Ok(Outcome::Run(run)) => run.error.as_ref(),
            _ => None,
        }
    }
}

impl Job {
    /// Reads the tables that the `settings` name, and refuses what can be refused without work.
    pub fn new(task: Task, mut settings: Settings, outputs: Outputs, warn: Warn) -> Result<Self> {
        let outputs = outputs.completed();
        let LoadedModel { spec: given, model, reading } = settings.load_for(task)?;
        reading.warnings.iter().for_each(|warning| warn(warning));
        let task = task.for_model(&model);
        task.check_size(&model).map_err(|why| settings.explain(&why))?;
        if model.network_size().is_some() {
            let for_figure = outputs.choices.nodes.then(|| usual_snapshots(&outputs.choices));
            for_figure
                .or(outputs.nodes.as_ref().map(|_| "final"))
                .into_iter()
                .for_each(|times| settings.keep_snapshots(times));
        } else if outputs.nodes.is_some() {
            return Err(settings.explain(&Invalid::new(
                "out_nodes",
                "saves the nodes of a network, but this model has none",
            )));
        }
        outputs.nodes_writer(&settings)?;
        let mut first = Attempt::new(task, model, &settings, &outputs)?;
        let figure = outputs.check(&settings, choices_of(task))?;
        if figure.is_some() || outputs.keeps_figure {
            first
                .plan_figure(task, &outputs.choices)
                .map_err(|why| settings.spelling().explain(&why))?;
        }
        Ok(Self { task, settings, outputs, given, reading, figure, first, second: OnceLock::new() })
    }

    /// Makes the study and its outputs. If `control` is cancelled, they hold what was done.
    pub fn execute<'a>(
        &'a self,
        control: &Control,
        warn: Warn,
    ) -> Result<Finished<impl Serialize + use<'a>>> {
        let Self { task, settings, outputs, .. } = self;
        let (mut model, mut said) = (&self.first.model, Vec::new());
        let mut warnings = self.warnings(&self.first);
        // A run to a file can take hours, so its warnings do not wait.
        if self.first.run.is_some() && !outputs.in_memory {
            said.append(&mut warnings);
            said.iter().for_each(|warning| warn(warning));
        }
        let mut work = self.attempt(&self.first, control)?;
        if let Some((other, note)) =
            work.failure().and_then(|why| settings.model_after(*task, why, &self.given))
        {
            drop(work);
            let mut second = Attempt::new(*task, other, settings, outputs)?;
            second.sketch = self.first.sketch;
            let second = self.second.get_or_init(|| second);
            warnings = self.warnings(second);
            warnings.retain(|warning| !said.contains(warning));
            if outputs.in_memory {
                warnings.insert(0, note)
            } else {
                warn(&note)
            }
            (model, work) = (&second.model, self.attempt(second, control)?);
        }
        let Work { outcome, elapsed, file, mut rows } = work;
        let outcome = Arc::new(outcome.map_err(|error| settings.explain_error(error))?);
        if outputs.in_memory && task.declaration().table == TableKind::Supplementary {
            rows = Some(Table::of_outcome(model, &outcome));
        }

        let saved = file.map(|mut file| {
            // What was done before a cancellation is saved too.
            file.write_outcome(model, &outcome, &Control::default())?;
            file.finish(&Document::of_outcome(model, &*outcome))
        });
        let saved_nodes = outputs.nodes_writer(settings).transpose().map(|file| {
            let mut file = file?;
            if let Outcome::Run(run) = &*outcome {
                nodes::write(&mut file, model, run)?;
            }
            file.finish(&Document::of_outcome(model, &*outcome))
        });
        let (range, choices) = (task.range(settings.task_options()), &outputs.choices);
        let view = StudyView { model, range: range.as_ref(), outcome: &outcome, choices };
        let figure = || view.figure().map_err(|why| settings.explain(&why));
        let drawn = self.figure.as_ref().map(|file| file.save(&figure()?));
        let summary = outputs.summary.then(|| with_reading(&self.reading, view.summary(elapsed)));
        Ok(Finished {
            summary: summary.unwrap_or_default(),
            warnings: [&warnings, outcome.caveats()].concat(),
            failures: [saved, saved_nodes, drawn]
                .into_iter()
                .flatten()
                .filter_map(Result::err)
                .collect(),
            ending: match &*outcome {
                Outcome::Run(RunResult { error: Some(cause), .. }) => {
                    Ending::Failed(settings.explain(cause))
                }
                _ if outcome.is_partial() => Ending::Interrupted,
                _ => Ending::Complete,
            },
            pairwise: outputs.in_memory.then(|| PairwiseResult::new(model, &outcome)).flatten(),
            figure: outputs.keeps_figure.then(figure),
            outcome: Some(outcome.clone()),
            document: Document::of_outcome(model, outcome),
            rows,
        })
    }

    /// The one that is studied, which has another process once the default has failed.
    pub fn model(&self) -> &Model {
        &self.second.get().unwrap_or(&self.first).model
    }

    /// How its tables were read.
    pub fn reading(&self) -> &Reading {
        &self.reading
    }

    fn warnings(&self, Attempt { model, run, .. }: &Attempt) -> Vec<String> {
        let Self { task, settings, outputs, .. } = self;
        let mut warnings = Vec::from_iter(settings.version_warning());
        warnings.extend(settings.unused_options(*task, model));
        warnings.extend(model.warnings().iter().cloned().chain(settings.unused_by(*task)));
        let to_file = run.as_ref().filter(|_| !outputs.in_memory);
        warnings
            .extend(to_file.and_then(|run| replicates_warning(model, run, settings.spelling())));
        warnings
    }

    fn attempt(&self, attempt: &Attempt, control: &Control) -> Result<Work> {
        let (Self { task, settings, outputs, .. }, Attempt { model, run, .. }) = (self, attempt);
        let columns =
            run.map_or_else(|| task.columns(model), |run| trajectory::columns(model, run.clock));
        let (mut file, mut rows) = (outputs.table_writer(settings, &columns)?, None);
        let (start, options) = (Instant::now(), settings.options());
        let outcome = match *run {
            Some(run) if outputs.in_memory => attempt.run_in_memory(
                run,
                options.clone(),
                rows.insert(Table::new(columns)),
                control,
            ),
            Some(_) => {
                let record = file
                    .as_mut()
                    .map(|file| |clock, row: Row| file.write_row(trajectory::cells(clock, row)));
                attempt.simulate(options, record, control)
            }
            None => task.run(model, settings.task_options(), control),
        };
        Ok(Work { outcome, elapsed: start.elapsed(), file, rows })
    }
}
