//! Simulates replicates of a model.
//!
//! All replicates advance together, segment by segment. So rows come in one order on any number of
//! threads, and a cancelled run is simply a shorter one.

pub(crate) mod at_rest;
mod declaration;
mod result;
mod segment;
mod snapshots;
mod stepwise;

use std::io;

pub use declaration::RunOptions;
pub use result::{Replicate, Row, RunResult};
use segment::{BatchOutput, RunSegment};
pub use snapshots::Snapshot;
pub use stepwise::StepwiseRun;

use super::declaration::{RunSettings, Study};
use super::resources::available_set;
use super::sketch::{Sketch, SketchPlan};
use crate::control::Control;
use crate::error::{Error, Invalid};
use crate::model::Model;
use crate::numeric::instruction_set::InstructionSet;
use crate::simulation::{Ensemble, Halt, Segmenter, ThreadPool};

type Recorder<'a> = &'a mut dyn FnMut(Row) -> io::Result<()>;

/// A run whose options have passed their checks.
pub struct Run<'a> {
    model: &'a Model,
    settings: RunSettings,
    threads: usize,
    instruction_set: InstructionSet,
    recorder: Option<Recorder<'a>>,
    sketch: Option<Sketch>,
    keeps_partial: bool,
    /// As they were given, and those that are still to come, with the next last.
    snapshot_times: Option<String>,
    snapshots_due: Vec<u64>,
    snapshots: Vec<Snapshot>,
}

impl<'a> Run<'a> {
    /// Checks the options and fills in their defaults.
    pub fn new(model: &'a Model, options: &RunOptions) -> Result<Self, Error> {
        RunResult::check_size(model)?;
        let (settings, times) = (options.checked(model)?, options.snapshots.as_ref());
        let due = times.map(|text| snapshots::times(text, model, &settings)).transpose()?;
        Ok(Self {
            model,
            settings,
            snapshot_times: times.cloned(),
            snapshots_due: due.into_iter().flatten().rev().collect(),
            snapshots: Vec::new(),
            threads: options.thread_count()?,
            instruction_set: available_set(options.instruction_set)?,
            recorder: None,
            sketch: None,
            keeps_partial: false,
        })
    }

    /// The options that decide the result.
    pub fn settings(&self) -> &RunSettings {
        &self.settings
    }

    /// Hands `recorder` a row for each replicate at the end of the burn-in, then at each `every`
    /// generations, and at the last generation.
    #[must_use]
    pub fn recording(self, recorder: &'a mut dyn FnMut(Row) -> io::Result<()>) -> Self {
        Self { recorder: Some(recorder), ..self }
    }

    /// Also gives a [`Sketch`], whose extremes cover every generation after the burn-in.
    #[must_use]
    pub fn sketching(self, plan: SketchPlan) -> Self {
        let (dynamics, settings) = (&self.model.dynamics, &self.settings);
        let sketch = Sketch::new(plan, dynamics.column_count(), settings.burn_in);
        Self { sketch: Some(sketch.of_run(settings.clock, dynamics.step_time())), ..self }
    }

    /// Where selection becomes undefined after the burn-in, as by a negative fitness, gives the run
    /// up to there as a partial result with an [`error`](RunResult::error), and does not fail.
    #[must_use]
    pub fn keeping_partial(self) -> Self {
        Self { keeps_partial: true, ..self }
    }

    /// Simulates until the last generation, or until `control` is cancelled.
    pub fn execute(self, control: &Control) -> Result<RunResult, Error> {
        if !self.settings.lyapunov {
            return self.simulate(control);
        }
        let Self { model, settings, threads, instruction_set, .. } = self;
        let mut result = self.simulate(&control.part(0.1))?;
        let part = control.part(0.9 / settings.replicate_count as f64);
        let add =
            |own: &mut Replicate| own.add_exponents(model, &settings, (instruction_set, &part));
        let pool = ThreadPool::new(threads.min(result.replicates.len()))?;
        match (!result.partial).then(|| pool.try_map(&mut result.replicates, add)) {
            Some(Ok(_)) => {}
            Some(Err(Halt::StepFailure(cause))) => {
                return Err(cause.explain_anywhere(&model.dynamics).into());
            }
            _ => {
                result.partial = true;
                result
                    .caveats
                    .push("the run ended before it had all its Lyapunov exponents".into());
            }
        }
        Ok(result)
    }

    fn simulate(mut self, control: &Control) -> Result<RunResult, Error> {
        let (mut ensemble, mut settings) = (self.ensemble(control)?, self.settings);
        let mut segmenter = Segmenter::new(settings.generations);
        let empty_sketch = self.sketch.clone();
        // Rows before this generation have been passed on, so the run cannot end before it.
        let (mut passed, mut error) = (0, None);
        while let Some(mut wanted) = segmenter.next_segment() {
            if control.is_cancelled() && wanted.start >= passed {
                break;
            }
            if self.snapshots_due.pop_if(|due| *due == wanted.start).is_some() {
                self.take_snapshots(&ensemble, wanted.start);
            }
            wanted.end = wanted.end.min(self.snapshots_due.last().copied().unwrap_or(u64::MAX));
            let columns = self.model.dynamics.column_count();
            let recording = self.recorder.is_some();
            let segment =
                RunSegment::new(&settings, columns, wanted, recording, self.sketch.as_ref());
            let output = ensemble.map(|first, batch| segment.advance(first, batch));
            match self.first_failure(&ensemble) {
                None => {
                    self.hand_over(&segment, &output, passed)?;
                    let share = segmenter.end_segment(segment.end());
                    control.advance(if error.is_none() { share } else { 0.0 });
                    passed = passed.max(segmenter.done);
                }
                Some(_) if control.is_abandoned() => return Err(Error::Cancelled),
                // The replicates have gone past it, and only their seeds can take them back.
                Some((generation, cause))
                    if self.keeps_partial && generation > settings.burn_in =>
                {
                    (ensemble, self.sketch) = (self.ensemble(control)?, empty_sketch.clone());
                    (settings.generations, segmenter) = (generation, Segmenter::new(generation));
                    error = Some(cause);
                }
                Some((_, cause)) => return Err(cause.into()),
            }
            if segmenter.done < passed && control.is_abandoned() {
                return Err(Error::Cancelled);
            }
        }
        self.finish(&ensemble, segmenter.done, error)
    }

    fn ensemble(&self, control: &Control) -> Result<Ensemble, Error> {
        let RunSettings { seed, clock, .. } = self.settings;
        let member = |index| self.model.member(seed, index);
        let members: Vec<_> = self.indices().map(member).collect();
        Ensemble::new(&members, self.threads, self.instruction_set, clock, control)
    }

    fn take_snapshots(&mut self, ensemble: &Ensemble, generation: u64) {
        for ((batch, member), index) in ensemble.members().zip(self.indices()) {
            self.snapshots.extend(
                batch.nodes(member).map(|nodes| Snapshot::new(index, generation, nodes.into())),
            );
        }
    }

    fn indices(&self) -> std::ops::Range<u64> {
        self.settings.first_replicate..self.settings.first_replicate + self.settings.replicate_count
    }

    /// The first generation in which selection was undefined for a replicate, and why.
    fn first_failure(&self, ensemble: &Ensemble) -> Option<(u64, Invalid)> {
        let members = ensemble.members().zip(self.indices());
        let failures = members.filter_map(|((batch, i), index)| Some((batch.failure(i)?, index)));
        let ((generation, cause), index) = failures.min_by_key(|(failure, _)| failure.0)?;
        let time = self.settings.clock.time(generation);
        Some((generation, cause.explain(&self.model.dynamics, index, time)))
    }

    fn hand_over(
        &mut self,
        segment: &RunSegment,
        output: &[BatchOutput],
        first_new: u64,
    ) -> Result<(), Error> {
        if let Some(recorder) = &mut self.recorder {
            let mut rows = segment.rows(output).filter(|row| row.generation >= first_new);
            rows.try_for_each(recorder).map_err(Error::Output)?;
        }
        if let Some(sketch) = &mut self.sketch {
            segment.add_to(sketch, output);
        }
        Ok(())
    }

    fn finish(
        mut self,
        ensemble: &Ensemble,
        done: u64,
        error: Option<Invalid>,
    ) -> Result<RunResult, Error> {
        // One that ends early keeps its last state, from which another can go on.
        if !self.snapshots_due.is_empty()
            && self.snapshots.last().is_none_or(|last| last.generation < done)
        {
            self.take_snapshots(ensemble, done);
        }
        let Self { model, settings, instruction_set, .. } = self;
        let (kept, mut replicates) = (done.saturating_sub(settings.burn_in), Vec::new());
        let members = ensemble.members().zip(self.indices());
        for ((batch, member), index) in members.filter(|_| kept > 0) {
            let mut values = Vec::new();
            batch.observe(member, &mut values);
            if let Some(recorder) = &mut self.recorder {
                recorder(Row { replicate: index, generation: done, values: &values })
                    .map_err(Error::Output)?;
            }
            if let Some(sketch) = &mut self.sketch {
                sketch.add(index, done, &values);
            }
            replicates.push(Replicate::new(model, index, values, batch.sums(member), kept));
        }
        Ok(RunResult {
            settings,
            partial: done < settings.generations,
            generations_done: done,
            caveats: at_rest::caveats(model, &settings, &replicates, instruction_set),
            replicates,
            sketch: self.sketch,
            snapshot_times: self.snapshot_times,
            snapshots: self.snapshots,
            error,
        })
    }
}
