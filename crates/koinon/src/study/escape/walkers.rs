//! Copies of the population that move for a while, unless they reach the goal first.

use super::goal::{Core, Goal};
use super::passage::Passage;
use crate::control::Control;
use crate::error::Error;
use crate::game::ConditionStacks;
use crate::numeric::stream::{StreamState, stream_state};
use crate::process::{
    FixedStep, JumpChain, Keep, MapRule, Member, ProcessKind, StepFailure, Updates,
};
use crate::simulation::FixedStepBatch;

/// The walkers that a map moves at a time.
pub(super) const LANES: usize = 32;
/// Between two looks at whether the study is cancelled.
const STEPS_PER_CHECK: u64 = 4096;

#[derive(Clone)]
pub(super) struct Walker {
    pub(super) shares: Vec<f64>,
    pub(super) stream: StreamState,
    pub(super) generations: f64,
    /// If so, it has stopped in the goal.
    pub(super) has_arrived: bool,
}

/// The random streams of one seed, in order.
pub(super) struct StreamSupply {
    seed: u64,
    used: u64,
}

impl StreamSupply {
    /// For the part of that `number` of the work with this `seed`.
    pub(super) fn new(seed: u64, number: u64) -> Self {
        Self { seed: stream_state(seed, number)[0], used: 0 }
    }

    pub(super) fn stream(&mut self) -> StreamState {
        self.used += 1;
        stream_state(self.seed, self.used)
    }

    pub(super) fn walker(&mut self, shares: &[f64]) -> Walker {
        Walker {
            shares: shares.to_vec(),
            stream: self.stream(),
            generations: 0.0,
            has_arrived: false,
        }
    }

    pub(super) fn happens(&mut self, chance: f64) -> bool {
        (self.stream()[0] as f64) < chance * u64::MAX as f64
    }
}

/// It is counted, not timed, so that a result is the same on every machine.
#[derive(Clone, Copy, Default)]
pub(super) struct Work {
    /// Of a typical core.
    pub(super) seconds: f64,
    pub(super) steps: u64,
}

impl Work {
    pub(super) fn add(&mut self, other: Self) {
        (self.seconds, self.steps) = (self.seconds + other.seconds, self.steps + other.steps);
    }
}

/// Why walkers did not get as far as they were asked to.
#[derive(Clone, Copy)]
pub(super) enum Stop {
    Cancelled,
    OverBudget,
    UndefinedGoal,
    Failed(StepFailure),
}

impl Stop {
    /// An error, unless what was done before still gives a result.
    pub(super) fn check(self, passage: &Passage) -> Result<(), Error> {
        match self {
            Self::Cancelled | Self::OverBudget => Ok(()),
            Self::UndefinedGoal => Err(passage.goal.undefined().into()),
            Self::Failed(cause) => Err(cause.explain_anywhere(passage.dynamics).into()),
        }
    }
}

enum Engine {
    Map(Box<dyn FixedStepBatch>),
    Updates(Box<JumpChain>),
}

pub(super) struct Mover<'a> {
    goal: &'a Goal,
    control: &'a Control,
    engine: Engine,
    stacks: ConditionStacks<LANES>,
    /// In seconds: of a step, and under updates of one from a state that is not cached.
    costs: [f64; 2],
    /// What it has done, and the seconds at which it stops.
    pub(super) work: Work,
    pub(super) budget: f64,
}

impl<'a> Mover<'a> {
    pub(super) fn new(passage: &Passage<'a>) -> Self {
        let Passage { dynamics, resources, goal, .. } = *passage;
        let (count, payoffs) = (dynamics.strategy_count() as f64, dynamics.game.cost_of_payoffs());
        let (engine, nanoseconds) = match dynamics.kind() {
            ProcessKind::Updates(rule) => {
                let chain = JumpChain::new(Updates::new(rule, dynamics, resources.set));
                (Engine::Updates(chain.into()), [15.0 + count, 150.0 + 10.0 * count + payoffs])
            }
            ProcessKind::Map(rule) => {
                let members = [Member::new(dynamics, &passage.start, stream_state(0, 0)); LANES];
                let batch =
                    <dyn FixedStepBatch>::new(FixedStep::Map(rule), &members, resources.set);
                let each = if rule == MapRule::WrightFisher { 12.0 } else { 5.0 };
                (Engine::Map(batch), [5.0 + each * count + payoffs / 16.0; 2])
            }
            ProcessKind::Flow | ProcessKind::Network(_) => unreachable!("its options refuse these"),
        };
        let (costs, stacks) = (nanoseconds.map(|cost| cost * 1e-9), ConditionStacks::default());
        let (work, budget) = (Work::default(), f64::INFINITY);
        Self { goal, control: resources.control, engine, stacks, costs, work, budget }
    }

    /// In seconds, from these `shares`.
    pub(super) fn cost_of_step(&self, shares: &[f64]) -> f64 {
        let is_dear = matches!(&self.engine, Engine::Updates(chain) if !chain.is_cached(shares));
        self.costs[usize::from(is_dear)]
    }

    /// A step is a generation of a map, or an update that changes something.
    pub(super) fn advance<'w>(
        &mut self,
        walkers: impl IntoIterator<Item = &'w mut Walker>,
        steps: u64,
    ) -> Result<(), Stop> {
        let mut moving = Vec::from_iter(walkers);
        for done in (0..steps).step_by(STEPS_PER_CHECK as usize) {
            moving.retain(|walker| !walker.has_arrived);
            if moving.is_empty() {
                break;
            }
            for group in moving.chunks_mut(LANES) {
                if self.control.is_cancelled() {
                    return Err(Stop::Cancelled);
                }
                if self.work.seconds > self.budget {
                    return Err(Stop::OverBudget);
                }
                let steps = STEPS_PER_CHECK.min(steps - done);
                match self.engine {
                    Engine::Map(_) => self.advance_in_lanes(group, steps)?,
                    Engine::Updates(_) => {
                        group.iter_mut().try_for_each(|own| self.advance_alone(own, steps))?
                    }
                }
            }
        }
        Ok(())
    }

    fn advance_alone(&mut self, walker: &mut Walker, steps: u64) -> Result<(), Stop> {
        let cost = self.cost_of_step(&walker.shares);
        let Self { goal, engine: Engine::Updates(chain), stacks, .. } = self else { return Ok(()) };
        let mut is_undefined = false;
        let stretch = chain.advance(&mut walker.shares, &mut walker.stream, steps, |columns| {
            let margin = goal.margin(columns, stacks);
            is_undefined |= margin.is_nan();
            margin > 0.0
        });
        let stretch = stretch.map_err(Stop::Failed)?;
        walker.generations += stretch.generations;
        walker.has_arrived = stretch.has_arrived;
        self.work.add(Work { seconds: cost * (stretch.steps + 10) as f64, steps: stretch.steps });
        if is_undefined { Err(Stop::UndefinedGoal) } else { Ok(()) }
    }

    fn advance_in_lanes(&mut self, walkers: &mut [&mut Walker], steps: u64) -> Result<(), Stop> {
        let Self { goal, engine: Engine::Map(batch), stacks, .. } = self else { return Ok(()) };
        let states = Vec::from_iter(walkers.iter().map(|walker| &walker.shares[..]));
        batch.resume(&states, &Vec::from_iter(walkers.iter().map(|walker| walker.stream)));
        let (count, mut taken) = (states[0].len(), 0);
        let (mut watch, mut moving) = (CoreWatch::new(count), walkers.len());
        while taken < steps && moving > 0 {
            taken += 1;
            batch.advance(taken, Keep::default());
            let margins = match goal {
                Goal::Condition(condition, _) => {
                    condition.margins(|column, values| batch.read_column(column, values), stacks)
                }
                Goal::Cores(cores) => watch.margins(cores, &**batch, walkers.len()),
            };
            if taken < steps && margins[..walkers.len()].iter().all(|&margin| margin <= 0.0) {
                continue;
            }
            for (lane, walker) in walkers.iter_mut().enumerate() {
                if walker.has_arrived || (taken < steps && margins[lane] <= 0.0) {
                    continue;
                }
                if let Some((_, cause)) = batch.failure(lane) {
                    return Err(Stop::Failed(cause));
                }
                if margins[lane].is_nan() {
                    return Err(Stop::UndefinedGoal);
                }
                walker.shares.clear();
                batch.observe(lane, &mut walker.shares);
                walker.shares.truncate(count);
                (walker.stream, walker.has_arrived) = (batch.stream(lane), margins[lane] > 0.0);
                walker.generations += taken as f64;
                (moving, self.work.steps) = (moving - 1, self.work.steps + taken);
            }
        }
        self.work.seconds +=
            self.costs[0] * (walkers.len().next_multiple_of(8) as u64 * (taken + 3)) as f64;
        Ok(())
    }
}

/// Looks at the cores again only once a lane has moved as far as it was from them.
struct CoreWatch {
    /// For each strategy, its shares now and at each lane's last look.
    columns: Vec<[[f64; LANES]; 2]>,
    margins: [f64; LANES],
    state: Vec<f64>,
}

impl CoreWatch {
    fn new(strategies: usize) -> Self {
        Self {
            columns: vec![[[0.0; LANES]; 2]; strategies],
            margins: [0.0; LANES],
            state: Vec::new(),
        }
    }

    /// Each has the right sign.
    fn margins(
        &mut self,
        cores: &[Core],
        batch: &dyn FixedStepBatch,
        lanes: usize,
    ) -> [f64; LANES] {
        let mut squares = [0.0; LANES];
        for (strategy, [now, then]) in self.columns.iter_mut().enumerate() {
            batch.read_column(strategy, now);
            (0..LANES).for_each(|i| squares[i] += (now[i] - then[i]) * (now[i] - then[i]));
        }
        for (lane, margin) in self.margins.iter_mut().enumerate().take(lanes) {
            if squares[lane] >= 0.99 * *margin * *margin {
                self.state.clear();
                for [now, then] in &mut self.columns {
                    then[lane] = now[lane];
                    self.state.push(now[lane]);
                }
                *margin = Core::best_margin(cores, &self.state);
            }
        }
        self.margins
    }
}
