//! Makes one study at every point of a grid.
//!
//! A point gives the bits that its study gives alone with the same seed, so its result cannot
//! depend on the order of the points, on threads or on shards.

mod ensemble;
mod failure;
mod partition;
mod point;
mod quantities;
mod scheduler;

use std::cmp::Reverse;
use std::io;

pub use point::{Point, PointResult};
use scheduler::Scheduler;
use serde::{Serialize, Serializer};

use crate::control::Control;
use crate::error::{Error, Invalid};
use crate::model::{Along, Axis, Grid, Model};
use crate::numeric::instruction_set::InstructionSet;
use crate::study::declaration::{OptionValue, Options, Plan, RunSettings, SweepQuantity};
use crate::study::resources::available_set;
use crate::study::{SweepOptions, Task};

/// A sweep that has passed its checks. It serialises as its task, options and axes.
#[derive(Clone, Debug)]
pub struct Sweep {
    task: Task,
    plan: Plan,
    grid: Grid,
    model: Model,
    quantities: Vec<SweepQuantity>,
    /// Those of the model.
    columns: Vec<String>,
    /// The setting that the task itself varies.
    ranges: Vec<Along>,
    seed_is_given: bool,
    warning_of_options: Option<String>,
    threads: usize,
    instruction_set: InstructionSet,
}

impl Serialize for Sweep {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Entries<'a> {
            task: Task,
            #[serde(flatten)]
            plan: &'a Plan,
            vary: &'a Grid,
        }
        Entries { task: self.task, plan: &self.plan, vary: &self.grid }.serialize(serializer)
    }
}

impl Sweep {
    /// Varies `model` over `grid`. Where a model is valid only with a point's values, as when the
    /// population is varied, take it from [`Grid::base_model`].
    pub fn new(model: &Model, grid: Grid, options: &SweepOptions) -> Result<Self, Error> {
        let task = options.task.unwrap_or(Task::DEFAULT);
        let model = grid.base_model_that(model.spec(), |model| task.check_size(model))?;
        let (task, values) = (task.for_sweep(&model, grid.axes()), options.values());
        let (plan, ranges) = (task.plan(&model, &values)?, task.ranges(options));
        let is_continued =
            |axis: &&Axis| ranges.iter().any(|along| along.axis().key() == axis.key());
        if let Some(axis) = grid.axes().iter().find(is_continued) {
            let key = format!("vary.{}", axis.name());
            return Err(Invalid::new(key, "is also the setting that is continued").into());
        }
        let is_given = |key: &str| options.given().any(|pair| pair.0 == key);
        let of_snapshots = is_given("snapshots")
            .then(|| "a sweep keeps no snapshots; a run of one point gives them".into());
        Ok(Self {
            warning_of_options: task
                .warning_of_idle(&model, options, is_given, str::to_owned)
                .or(of_snapshots),
            quantities: quantities::all(task, &model, &plan)?,
            columns: model.columns(),
            task,
            plan,
            ranges,
            grid,
            model,
            seed_is_given: options.run.seed.is_some(),
            threads: options.run.thread_count()?,
            instruction_set: available_set(options.run.instruction_set)?,
        })
    }

    /// The model of one point, which has the strategies of all.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The points.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The study at each point.
    pub fn task(&self) -> Task {
        self.task
    }

    /// The options of each point, if the task is `run`.
    pub fn run_settings(&self) -> Option<&RunSettings> {
        if let Plan::Ensemble(settings) = &self.plan { Some(settings) } else { None }
    }

    /// The seed, if the task has one.
    pub fn seed(&self) -> Option<u64> {
        match &self.plan {
            Plan::Separate(values) => values.get("seed"),
            Plan::Ensemble(settings) => Some(settings.seed),
        }
    }

    /// The value of a numeric option of a task other than `run`, unless that is left open.
    pub(crate) fn option(&self, key: &str) -> Option<f64> {
        if let Plan::Separate(values) = &self.plan { values.get(key) } else { None }
    }

    /// Takes the seed of an `earlier` sweep, unless this one was given its own.
    pub(crate) fn adopt_seed(&mut self, earlier: &Self) {
        let is_open = self.seed().is_some() && !self.seed_is_given;
        let Some(seed) = earlier.seed().filter(|_| is_open) else { return };
        match &mut self.plan {
            Plan::Separate(values) => values.replace("seed", OptionValue::Count(seed)),
            Plan::Ensemble(settings) => settings.seed = seed,
        }
    }

    /// Whether the seed matters.
    pub fn is_random(&self) -> bool {
        self.seed().is_some()
            && (self.model.is_random() || self.task.declaration().is_always_random)
    }

    /// What is allowed, but probably not meant. Each point has its model's warnings besides.
    pub fn warnings(&self) -> Vec<String> {
        let is_idle = |key| self.task.reason_to_ignore(key).is_some() || self.model.ignores(key);
        let idle = self.grid.axes().iter().filter(|axis| is_idle(axis.key()));
        let idle = idle.map(|axis| format!("{} has no effect on {}", axis.name(), self.task));
        idle.chain(self.warning_of_options.clone()).collect()
    }

    /// What all points have in common, in a few words.
    pub(crate) fn describe(&self) -> String {
        let varied = self.grid.axes().iter().chain(self.ranges.iter().map(Along::axis));
        let start = self.option("mutants").filter(|_| self.task == Task::Fixation);
        let mutants = start.map(|count| format!("; from {count} mutants"));
        self.task.describe(&self.model, &Vec::from_iter(varied)) + &mutants.unwrap_or_default()
    }

    /// The points of shard `index` out of `count`, in order. The shards differ little in cost.
    pub fn shard(&self, index: u64, count: u64) -> Result<Vec<usize>, Invalid> {
        if index >= count {
            let problem = "must be I/K with I from 0 to K - 1, such as 0/4";
            return Err(Invalid::new("shard", problem).with_value(format!("{index}/{count}")));
        }
        let dealt = self.in_work_order((0..self.grid.points()).collect()).into_iter().zip(0..);
        let own = dealt.filter(|(_, turn): &(_, u64)| turn % count == index);
        let mut points = Vec::from_iter(own.map(|(point, _)| point));
        points.sort_unstable();
        Ok(points)
    }

    /// Computes `points`, and hands them to `receive` a batch at a time, in any order. Once
    /// `control` is cancelled, the batches in flight are dropped.
    pub fn execute(
        &self,
        points: &[usize],
        control: &Control,
        receive: &mut dyn FnMut(Vec<(usize, Point)>) -> io::Result<()>,
    ) -> Result<(), Error> {
        if let Some(point) = points.iter().find(|&&point| point >= self.grid.points()) {
            let problem = format!("must be below the grid's {} points", self.grid.points());
            return Err(Invalid::new("points", problem).with_value(point).into());
        }
        Scheduler::new(self, control, points.len())
            .execute(&self.in_work_order(points.to_vec()), receive)
    }

    /// Every point in order, held in memory; `None` for those that cancellation cut off.
    pub fn collect(&self, control: &Control) -> Result<Vec<Option<Point>>, Error> {
        let mut all = vec![None; self.grid.points()];
        self.execute(&Vec::from_iter(0..all.len()), control, &mut |batch| {
            batch.into_iter().for_each(|(index, point)| all[index] = Some(point));
            Ok(())
        })?;
        Ok(all)
    }

    /// The parts of a point that can be computed apart.
    fn members_per_point(&self) -> usize {
        self.run_settings().map_or(1, |settings| settings.replicate_count as usize)
    }

    fn model_at(&self, point: usize) -> Result<Model, Invalid> {
        let model = self.grid.model(self.model.spec(), point)?;
        self.task.check_size(&model).map(|()| model)
    }

    /// Only groups of one size share lanes. The largest go first, so that short batches come last.
    fn in_work_order(&self, mut points: Vec<usize>) -> Vec<usize> {
        points.sort_by_cached_key(|&point| (Reverse(self.grid.varied_group_size(point)), point));
        points.dedup();
        points
    }
}
