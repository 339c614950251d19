//! Thins trajectories for a figure, in bounded memory, by min–max decimation. Each interval keeps
//! its extremes, so no spike is lost however long the run.

use crate::process::Clock;

/// So many steps of a process take only a moment.
const EARLY_STEPS: u64 = 1 << 16;

/// Which trajectories a figure needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SketchPlan {
    /// Up to this many replicates, each by itself.
    Separate(usize),
    /// All replicates together.
    Pooled,
    /// As `Separate`, in far shorter intervals: without a time axis, a quick change is a long line.
    Detailed(usize),
    /// The first replicate, in the fewer intervals that a summary needs where columns are many.
    Coarse,
}

impl SketchPlan {
    /// The replicates that it keeps apart, unless it pools all.
    pub(crate) fn tracks(self) -> Option<usize> {
        match self {
            Self::Separate(tracks) | Self::Detailed(tracks) => Some(tracks),
            Self::Coarse => Some(1),
            Self::Pooled => None,
        }
    }
}

/// A stretch of generations, with one value for each column in each list.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// The earliest generation seen in it.
    pub generation: u64,
    /// The values in that generation, averaged over the replicates.
    pub first: Vec<f64>,
    /// The lowest values of any generation and replicate.
    pub low: Vec<f64>,
    /// The highest.
    pub high: Vec<f64>,
    /// The replicates seen in that generation, and the sums of their squared deviations.
    replicates: usize,
    squares: Vec<f64>,
}

/// The first, the lowest and the highest values of a stretch of generations.
type StretchValues<'a> = [&'a [f64]; 3];

impl Interval {
    fn new(generation: u64, values: StretchValues) -> Self {
        let [first, low, high] = values.map(Vec::from);
        Self { generation, squares: vec![0.0; first.len()], first, low, high, replicates: 1 }
    }

    /// The standard deviation over the replicates of a column's first value; zero for just one.
    pub fn deviation(&self, column: usize) -> f64 {
        (self.squares[column] / (self.replicates - 1).max(1) as f64).sqrt()
    }

    fn absorb(&mut self, generation: u64, [first, low, high]: StretchValues) {
        if generation < self.generation {
            *self = Self::new(generation, [first, &self.low, &self.high]);
        } else if generation == self.generation {
            // Welford's update.
            self.replicates += 1;
            for ((mean, squares), value) in self.first.iter_mut().zip(&mut self.squares).zip(first)
            {
                let step = value - *mean;
                *mean += step / self.replicates as f64;
                *squares += step * (value - *mean);
            }
        }
        self.widen(low, high);
    }

    fn widen(&mut self, low: &[f64], high: &[f64]) {
        self.low.iter_mut().zip(low).for_each(|(least, &value)| *least = least.min(value));
        self.high.iter_mut().zip(high).for_each(|(most, &value)| *most = most.max(value));
    }
}

/// Trajectories on a grid of intervals that doubles its width whenever it is full.
#[derive(Clone, Debug, PartialEq)]
pub struct Sketch {
    plan: SketchPlan,
    origin: u64,
    width: u64,
    capacity: u64,
    /// Each track's replicate, and its intervals.
    tracks: Vec<(u64, Vec<Option<Interval>>)>,
    last_generation: u64,
    /// Of the first track: the last generation that was added by itself, and its values.
    end: (u64, Vec<f64>),
    clock: Clock,
    /// Few runs are interrupted within this many of their first generations.
    early: u64,
}

impl Sketch {
    /// An empty sketch of trajectories that have `columns` values and start at generation `origin`.
    pub(crate) fn new(plan: SketchPlan, columns: usize, origin: u64) -> Self {
        let most = match plan {
            SketchPlan::Detailed(_) => 1 << 17,
            SketchPlan::Coarse => (32_768 / columns.max(1)).clamp(256, 2048),
            SketchPlan::Separate(_) | SketchPlan::Pooled => 2048,
        };
        let values = columns * plan.tracks().unwrap_or(1).max(1);
        let capacity = (1_000_000 / values.max(1)).clamp(64, most) as u64;
        let clock = Clock::default();
        Self {
            plan,
            origin,
            width: 1,
            capacity,
            tracks: Vec::new(),
            last_generation: origin,
            end: (origin, Vec::new()),
            clock,
            early: EARLY_STEPS,
        }
    }

    /// The same, with the steps of `clock` in place of generations.
    #[must_use]
    pub(crate) fn on(self, clock: Clock) -> Self {
        Self { clock, ..self }
    }

    /// The same for a run, whose process takes steps of about `step_time`. Those of the ODE's clock
    /// are far shorter.
    pub(crate) fn of_run(self, clock: Clock, step_time: f64) -> Self {
        let early = clock.steps(EARLY_STEPS as f64 * step_time).max(EARLY_STEPS);
        Self { early, ..self.on(clock) }
    }

    /// What turns its generations into time.
    pub fn clock(&self) -> Clock {
        self.clock
    }

    /// Adds the values of one generation, in any order.
    pub(crate) fn add(&mut self, replicate: u64, generation: u64, values: &[f64]) {
        self.add_stretch(replicate, generation, [values; 3]);
        if generation >= self.end.0 && self.tracks.first().is_some_and(|own| own.0 == replicate) {
            self.end.0 = generation;
            values.clone_into(&mut self.end.1);
        }
    }

    /// The last generation of the first trajectory with its values, if that lies within an interval.
    pub(crate) fn end(&self) -> Option<Interval> {
        let (last, (generation, values)) = (self.tracks.first()?.1.last()?.as_ref()?, &self.end);
        (*generation > last.generation).then(|| Interval::new(*generation, [values; 3]))
    }

    /// Adds the generations from `generation` to at most [`Sketch::stretch_end`].
    pub(crate) fn add_stretch(&mut self, replicate: u64, generation: u64, values: StretchValues) {
        let Some(track) = self.track(replicate) else { return };
        let elapsed = generation.saturating_sub(self.origin);
        while elapsed / self.width >= self.capacity {
            self.halve();
        }
        self.last_generation = self.last_generation.max(generation);
        let (intervals, index) = (&mut self.tracks[track].1, (elapsed / self.width) as usize);
        if intervals.len() <= index {
            intervals.resize(index + 1, None);
        }
        match &mut intervals[index] {
            Some(interval) => interval.absorb(generation, values),
            empty => *empty = Some(Interval::new(generation, values)),
        }
    }

    /// The end of the interval that will hold `generation`, in a trajectory that reaches `last`.
    ///
    /// Stretches lengthen as the run goes on, so an interrupted run is still drawn in detail.
    pub(crate) fn stretch_end(&self, generation: u64, last: u64) -> u64 {
        let width_at =
            |generation: u64| ((generation - self.origin) / self.capacity + 1).next_power_of_two();
        let width = width_at(generation.max(last.min(self.origin.saturating_add(self.early))));
        self.origin + (generation - self.origin + 1).next_multiple_of(width)
    }

    /// How many of the first replicates are wanted.
    pub(crate) fn replicates_wanted(&self) -> usize {
        self.plan.tracks().unwrap_or(usize::MAX)
    }

    fn track(&mut self, replicate: u64) -> Option<usize> {
        let pooled = self.plan == SketchPlan::Pooled;
        self.tracks.iter().position(|track| pooled || track.0 == replicate).or_else(|| {
            (self.tracks.len() < self.replicates_wanted()).then(|| {
                let place = self.tracks.partition_point(|track| track.0 < replicate);
                self.tracks.insert(place, (replicate, Vec::new()));
                place
            })
        })
    }

    fn halve(&mut self) {
        self.width *= 2;
        for (_, intervals) in &mut self.tracks {
            let merge = |pair: &mut [Option<Interval>]| {
                pair.iter_mut().filter_map(Option::take).reduce(|mut earlier, later| {
                    earlier.widen(&later.low, &later.high);
                    earlier
                })
            };
            *intervals = intervals.chunks_mut(2).map(merge).collect();
        }
    }

    /// What it was made for.
    pub fn plan(&self) -> SketchPlan {
        self.plan
    }

    /// The first and last generation.
    pub fn span(&self) -> (u64, u64) {
        (self.origin, self.last_generation)
    }

    /// Each trajectory's replicate and intervals. A pooled one goes under its first replicate.
    pub fn tracks(&self) -> impl Iterator<Item = (u64, Vec<&Interval>)> {
        self.tracks.iter().map(|(replicate, all)| (*replicate, all.iter().flatten().collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each stretch costs a reading of the solver, and the clock of the ODE has 1e15 steps.
    #[test]
    fn a_short_run_of_the_ode_has_no_more_stretches_than_intervals() {
        let clock = Clock::until(1000.0);
        let sketch = Sketch::new(SketchPlan::Separate(1), 5, 0).of_run(clock, 0.1);
        let last = clock.steps(1000.0);
        let next = |&start: &u64| Some(sketch.stretch_end(start, last)).filter(|&end| end < last);
        assert!((1024..=2048).contains(&std::iter::successors(Some(0), next).count()));
    }
}
