//! Runs the engine with the common seed. Each run takes one thread; the sections run in parallel.

use koinon::{
    Axis, Control, Grid, InstructionSet, Model, ModelSpec, Point, Process, Row, Run, RunOptions,
    RunResult, SketchPlan, Sweep, SweepOptions, Task,
};

use crate::Error;
use crate::trace::Trace;

/// The sizes that `quick` changes.
#[derive(Clone, Copy)]
pub(crate) struct RunSizes {
    /// Of a run that must see several cycles.
    pub(crate) generations: u64,
    /// Of the variances and the stays.
    pub(crate) replicates: u64,
    /// In each row of Fig. 3. A row gets more where its criterion is harder to judge.
    pub(crate) replicates_by_row: [u64; 4],
    /// Values of P in Fig. 2a.
    pub(crate) punishments: u64,
    /// Of the basins. With 64, the interval of a sixth would often reach a third.
    pub(crate) starts: u64,
    /// That must all reach one fixed point.
    pub(crate) converging_starts: u64,
    /// In which the stays are measured. Only the first decides a verdict.
    pub(crate) populations: usize,
    /// In each replicate that measures stays.
    pub(crate) generations_for_stays: u64,
    /// In each replicate that measures a variance.
    pub(crate) generations_for_variance: u64,
    /// Of the multinomial, which is the dearest process and decides no verdict.
    pub(crate) multinomial_replicates: u64,
    /// Values of P for each shape of the scores.
    pub(crate) nonlinear_punishments: u32,
    /// By how much δ is lowered, to compare time scales.
    pub(crate) slowdown: u64,
}

impl RunSizes {
    pub(crate) const FULL: Self = Self {
        generations: 8_000_000,
        replicates: 16,
        replicates_by_row: [32, 16, 16, 16],
        punishments: 128,
        starts: 256,
        converging_starts: 32,
        populations: 2,
        generations_for_stays: 20_000_000,
        generations_for_variance: 2_000_000,
        multinomial_replicates: 16,
        nonlinear_punishments: 8,
        slowdown: 10,
    };
    pub(crate) const QUICK: Self = Self {
        generations: 2_000_000,
        replicates: 8,
        replicates_by_row: [32, 4, 4, 16],
        punishments: 32,
        starts: 128,
        converging_starts: 8,
        populations: 1,
        generations_for_stays: 15_000_000,
        generations_for_variance: 450_000,
        multinomial_replicates: 1,
        nonlinear_punishments: 4,
        slowdown: 2,
    };
}

#[derive(Clone)]
pub(crate) struct Runner {
    pub(crate) sizes: RunSizes,
    /// What all runs have in common.
    common: RunOptions,
    control: Control,
}

/// A sweep with all its points.
pub(crate) struct Scan {
    pub(crate) sweep: Sweep,
    pub(crate) points: Vec<Point>,
}

/// The published case, with changes.
pub(crate) fn paper_model(edit: impl FnOnce(&mut ModelSpec)) -> Result<Model, Error> {
    let mut spec = ModelSpec::default();
    edit(&mut spec);
    Ok(Model::new(spec)?)
}

pub(crate) fn set_noise(spec: &mut ModelSpec, process: Process, population: u64) {
    (spec.process, spec.population) = (Some(process), Some(population));
}

/// The middles of `count` equal parts of the range of P.
pub(crate) fn punishments(count: u64) -> Result<Axis, Error> {
    let margin = 0.5 / count as f64;
    Ok(Axis::linear("P", margin, 1.0 - margin, count)?)
}

impl Runner {
    pub(crate) fn new(
        seed: u64,
        instruction_set: Option<InstructionSet>,
        sizes: RunSizes,
        control: &Control,
    ) -> Self {
        let mut common = RunOptions::default();
        (common.seed, common.threads, common.instruction_set) =
            (Some(seed), Some(1), instruction_set);
        Self { sizes, common, control: control.clone() }
    }

    /// For work that makes up `share` of this one's progress.
    pub(crate) fn part(&self, share: f64) -> Self {
        Self { control: self.control.part(share), ..self.clone() }
    }

    pub(crate) fn options(&self, generations: u64, replicates: u64) -> RunOptions {
        let mut options = self.common.clone();
        (options.generations, options.replicates) = (Some(generations), Some(replicates));
        options
    }

    pub(crate) fn run(&self, model: &Model, options: &RunOptions) -> Result<RunResult, Error> {
        self.finish(Run::new(model, options)?)
    }

    /// A run with a row at each `every` generations.
    pub(crate) fn trace(
        &self,
        model: Model,
        mut options: RunOptions,
        every: u64,
    ) -> Result<Trace, Error> {
        options.every = Some(every as f64);
        let run = Run::new(&model, &options)?.sketching(SketchPlan::Separate(1));
        let settings = *run.settings();
        let mut tracks = vec![Vec::new(); settings.replicate_count as usize];
        let mut record = |row: Row| {
            let track = &mut tracks[(row.replicate - settings.first_replicate) as usize];
            track.push((row.generation, row.values.to_vec()));
            Ok(())
        };
        let result = self.finish(run.recording(&mut record))?;
        Ok(Trace { model, result, tracks })
    }

    fn finish(&self, run: Run) -> Result<RunResult, Error> {
        Some(run.execute(&self.control)?).filter(|result| !result.partial).ok_or(Error::Cancelled)
    }

    /// `make` takes the seed, the threads and the instruction set from the options that it is given.
    pub(crate) fn study<R>(
        &self,
        make: impl FnOnce(SweepOptions, &Control) -> Result<R, koinon::Error>,
    ) -> Result<R, Error> {
        let mut options = SweepOptions::default();
        options.run = self.common.clone();
        let result = make(options, &self.control)?;
        if self.control.is_cancelled() { Err(Error::Cancelled) } else { Ok(result) }
    }

    pub(crate) fn scan(
        &self,
        model: &Model,
        axes: Vec<Axis>,
        task: Task,
        run: RunOptions,
    ) -> Result<Scan, Error> {
        let mut options = SweepOptions::default();
        (options.task, options.run) = (Some(task), run);
        let sweep = Sweep::new(model, Grid::new(axes)?, &options)?;
        let points = sweep.collect(&self.control)?.into_iter().collect::<Option<_>>();
        Ok(Scan { sweep, points: points.ok_or(Error::Cancelled)? })
    }

    /// The stable mixture at each point. It takes no time worth showing.
    pub(crate) fn stable_mixtures(&self, model: &Model, axes: Vec<Axis>) -> Result<Scan, Error> {
        self.part(0.0).scan(model, axes, Task::Ess, self.common.clone())
    }
}

impl Scan {
    /// Each point's value on the last axis, and its `quantity`; NaN where it has none.
    pub(crate) fn series(&self, quantity: &str) -> Vec<(f64, f64)> {
        let pair = |(index, point): (usize, &Point)| {
            let at = self.sweep.grid().values(index).last().map_or(f64::NAN, |pair| pair.1);
            (at, point.summary.get(quantity).map_or(f64::NAN, |measure| measure.value))
        };
        self.points.iter().enumerate().map(pair).collect()
    }
}
