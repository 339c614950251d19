//! Makes a study, and keeps all that it gives.

use std::io;

use koinon::{Control, Invalid, Model, Row, Run, RunOptions, RunSettings, Task};
use serde::Serialize;

use super::Report;
use crate::output::{outcome, trajectory};
use crate::{Document, Error, Settings, Table};

/// Unless `every` is given, a trajectory is thinned to this many numbers: 400 MB.
const USUAL_MOST_CELLS: f64 = 5e7;

impl Report {
    /// Makes the study `task` of the model in `settings`, with their options.
    pub fn make(task: Task, settings: &Settings, control: &Control) -> Result<Self, Error> {
        match Self::make_keeping_partial(task, settings, control)? {
            (report, None) => Ok(report),
            (_, Some(error)) => Err(error),
        }
    }

    /// The same, but a run that fails on its way gives what it had, beside the error.
    #[doc(hidden)]
    pub fn make_keeping_partial(
        task: Task,
        settings: &Settings,
        control: &Control,
    ) -> Result<(Self, Option<Error>), Error> {
        let (model, explain) = (settings.model()?, |error| settings.explain_error(error));
        if task == Task::Run {
            let (report, cause) =
                Self::of_run(&model, settings.options().clone(), control).map_err(explain)?;
            return Ok((report, cause.map(|cause| settings.explain(&cause))));
        }
        settings.options().thread_count().map_err(|invalid| settings.explain(&invalid))?;
        let found = settings.task_options().study(task, &model, control).map_err(explain)?;
        let mut rows =
            (task == Task::Stationary).then(|| Table::new(outcome::columns(task, &model)));
        rows.iter_mut().try_for_each(|table| outcome::write(table, &model, &found))?;
        Ok((Self::of(task, &model, found, rows), None))
    }

    fn of(task: Task, model: &Model, found: impl Serialize, rows: Option<Table>) -> Self {
        let json = serde_json::to_string(&Document::new(task.name(), model, found));
        Self::from_parts(json.expect("a result has only text for keys"), rows)
    }

    fn of_run(
        model: &Model,
        mut options: RunOptions,
        control: &Control,
    ) -> Result<(Self, Option<Invalid>), koinon::Error> {
        let mut plan = *Run::new(model, &options)?.settings();
        let mut table = Table::new(trajectory::columns(model, plan.clock));
        if options.every.is_none() {
            let columns = table.columns.len() as f64;
            while rows_of(&plan) * columns > USUAL_MOST_CELLS && plan.every < plan.generations / 10
            {
                plan.every *= 10;
                options.every = Some(plan.clock.time(plan.every));
            }
        }
        if !table.reserve(rows_of(&plan) as usize) {
            let problem = format!("gives {:.3e} rows, which do not fit in memory", rows_of(&plan));
            return Err(Invalid::new("every", problem)
                .with_value(plan.clock.time(plan.every))
                .into());
        }
        let mut record =
            |row: Row| trajectory::write(&mut table, plan.clock, row).map_err(io::Error::other);
        let run = Run::new(model, &options)?.keeping_partial().recording(&mut record);
        let found = run.execute(control)?;
        Ok((Self::of(Task::Run, model, &found, Some(table)), found.error))
    }
}

fn rows_of(plan: &RunSettings) -> f64 {
    let each = (plan.generations - plan.burn_in).div_ceil(plan.every) + 1;
    each as f64 * plan.replicate_count as f64
}
