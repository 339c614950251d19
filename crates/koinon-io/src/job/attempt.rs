//! A job's model under one process, and its simulation.

use std::io;

use koinon::internal::{TableKind, TaskInternals};
use koinon::{
    Clock, Control, Invalid, Model, Outcome, Row, Run, RunOptions, RunSettings, SketchPlan, Task,
};
use koinon_view::{TrajectoryPlot, check_figure};

use super::Outputs;
use crate::output::trajectory;
use crate::{FigureChoices, Result, Settings, Table};

/// Unless `every` is given, a trajectory in memory is thinned to this many numbers: 400 MB.
const USUAL_MOST_CELLS: f64 = 5e7;

/// What depends on the process.
pub(super) struct Attempt {
    pub(super) model: Model,
    /// The extent of a study whose table is a trajectory.
    pub(super) run: Option<RunSettings>,
    pub(super) sketch: Option<SketchPlan>,
}

impl Attempt {
    pub(super) fn new(
        task: Task,
        model: Model,
        settings: &Settings,
        outputs: &Outputs,
    ) -> Result<Self> {
        let is_trajectory = task.declaration().table == TableKind::Trajectory;
        let run =
            is_trajectory.then(|| Run::new(&model, settings.options()).map(|run| *run.settings()));
        let run = run.transpose().map_err(|error| settings.explain_error(error))?;
        let is_summarised = run.is_some_and(|run| outputs.summary && run.replicate_count == 1);
        Ok(Self { model, run, sketch: is_summarised.then_some(SketchPlan::Coarse) })
    }

    /// Checks the choices for its figure, and sketches what that needs.
    pub(super) fn plan_figure(
        &mut self,
        task: Task,
        choices: &FigureChoices,
    ) -> Result<(), Invalid> {
        check_figure(task, &self.model, choices)?;
        if let Some(run) = self.run.filter(|_| !choices.nodes) {
            let (names, replicates) = (self.model.columns(), run.replicate_count);
            self.sketch =
                Some(TrajectoryPlot::new(&names, replicates, Some(&self.model), choices)?.plan());
        }
        Ok(())
    }

    /// Hands the rows to `record` as they come.
    pub(super) fn simulate(
        &self,
        options: &RunOptions,
        record: Option<impl FnMut(Clock, Row) -> Result<()>>,
        control: &Control,
    ) -> Result<Outcome, koinon::Error> {
        let mut run = Run::new(&self.model, options)?.keeping_partial();
        if let Some(plan) = self.sketch {
            run = run.sketching(plan);
        }
        let clock = run.settings().clock;
        let mut recorder =
            record.map(|mut record| move |row: Row| record(clock, row).map_err(io::Error::other));
        if let Some(recorder) = &mut recorder {
            run = run.recording(recorder);
        }
        run.execute(control).map(Outcome::Run)
    }

    pub(super) fn run_in_memory(
        &self,
        mut run: RunSettings,
        mut options: RunOptions,
        table: &mut Table,
        control: &Control,
    ) -> Result<Outcome, koinon::Error> {
        let columns = table.columns.len() as f64;
        let may_thin = options.every.is_none();
        let is_too_large = |run: &RunSettings| row_count(run) * columns > USUAL_MOST_CELLS;
        while may_thin && is_too_large(&run) && run.every < run.generations / 10 {
            run.every *= 10;
            options.every = Some(run.clock.time(run.every));
        }
        if !table.reserve(row_count(&run) as usize) {
            let problem = format!("gives {:.3e} rows, which do not fit in memory", row_count(&run));
            let every = run.clock.time(run.every);
            return Err(Invalid::new("every", problem).with_value(every).into());
        }
        let record = |clock, row: Row| {
            table.push_row(trajectory::cells(clock, row));
            Ok(())
        };
        self.simulate(&options, Some(record), control)
    }
}

fn row_count(run: &RunSettings) -> f64 {
    let each = (run.generations - run.burn_in).div_ceil(run.every) + 1;
    each as f64 * run.replicate_count as f64
}
