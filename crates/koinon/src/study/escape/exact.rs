//! The mean time from the whole chain, by state reduction.
//!
//! A further state, the source, leads to the start, and every step into the goal leads to the source.
//! In the long run of that chain, a state's weight over that of the source is the mean time that a
//! passage spends in it. Nothing is subtracted, so the time keeps its digits however long it is.

use super::EscapeTime;
use super::feasibility::{may_never_hold, never_holds};
use super::passage::{Answer, Passage};
use crate::error::{Error, Invalid};
use crate::model::Model;
use crate::numeric::state_reduction::{Probability, ReductionError, TransitionMatrix, Unchecked};
use crate::numeric::wide_float::WideFloat;
use crate::process::{MapRule, ProcessKind, UpdateRule, Updates, WrightFisherChain};
use crate::study::method::Method;
use crate::study::stationary::{SparseChain, StateSpace, States, Transition, check_intensity};

/// Under `wright-fisher` every count leads to every other, so the time grows with the cube of this.
const MOST_SAMPLED: f64 = 5000.0;
const ROWS_PER_JOB: usize = 32;
const SOURCE: u32 = u32::MAX;
const UNSEEN: u32 = u32::MAX - 1;

pub(super) enum Chain {
    Updates(UpdateRule, StateSpace),
    WrightFisher,
}

impl Chain {
    /// Unless the model has none that can be solved.
    pub(super) fn of(model: &Model) -> Result<Self, Invalid> {
        let dynamics = &model.dynamics;
        let problem = match dynamics.kind() {
            ProcessKind::Updates(rule) => match StateSpace::new(model) {
                Ok(space) => return check_intensity(model).map(|()| Self::Updates(rule, space)),
                Err(_) => "this population has more states than stationary can solve for".into(),
            },
            ProcessKind::Map(MapRule::WrightFisher) => {
                let is_pair = dynamics.strategy_count() == 2 && dynamics.subpopulations.len() == 1;
                if is_pair && dynamics.population.size() <= MOST_SAMPLED {
                    return Ok(Self::WrightFisher);
                }
                format!(
                    "under wright-fisher it takes two strategies and up to {MOST_SAMPLED} individuals"
                )
            }
            _ => format!("{} has no whole individuals", dynamics.process),
        };
        let invalid =
            Invalid::new("method", format!("needs the chain of all states, but {problem}"));
        Err(invalid.with_value(Method::Exact).with_remedy("method", Method::Splitting))
    }

    /// Whether it finds out for itself if the goal may never be reached.
    pub(super) fn checks_reach(&self) -> bool {
        matches!(self, Self::Updates(..))
    }

    pub(super) fn solve(&self, passage: &Passage) -> Result<Answer, Error> {
        let log = match self {
            Self::Updates(rule, space) => under_updates(passage, *rule, space)?,
            Self::WrightFisher => under_wright_fisher(passage)?,
        };
        Ok(Answer { time: EscapeTime::new(Method::Exact, [log; 3], 0, 0), caveats: Vec::new() })
    }
}

fn log_total(weights: &[WideFloat]) -> f64 {
    weights.iter().fold(WideFloat::ZERO, |sum, &weight| sum + weight).ln()
}

fn under_updates(passage: &Passage, rule: UpdateRule, space: &StateSpace) -> Result<f64, Error> {
    let (states, mut steps) = reachable_states(passage, rule, space)?;
    let (count, mut order) = (states.counts.len() / states.strategies, Vec::new());
    if steps.iter().all(|step| step.ends[1] != SOURCE) {
        return Err(unless_underflow(passage, never_holds(passage.goal)));
    }
    let mut can_leave = vec![false; count];
    steps.iter().for_each(|step| can_leave[step.ends[0] as usize] = true);
    let whole = states.dissect((0..count as u32).collect(), &mut order);
    let mut ranks = vec![count as u32; count + 1];
    order.iter().zip(0..).for_each(|(&state, rank)| ranks[state as usize] = rank);
    steps.push(Transition { ends: [SOURCE, 0], chance: 1.0 });
    for step in &mut steps {
        step.ends = step.ends.map(|state| ranks[count.min(state as usize)]);
    }
    match SparseChain::new(steps, passage.resources).weights(&whole) {
        Ok(weights) => {
            Ok(log_total(&weights[..count]) - libm::log(passage.dynamics.updates_per_generation()))
        }
        Err(ReductionError::Cancelled) => Err(Error::Cancelled),
        Err(_) => {
            let Some(stuck) = can_leave.iter().position(|can| !can) else {
                return Err(closed_class(passage));
            };
            let face =
                Vec::from_iter((0..states.strategies).filter(|&i| states.of(stuck as u32)[i] > 0));
            Err(unless_underflow(passage, may_never_hold(passage.goal, passage.dynamics, &face)))
        }
    }
}

/// Those outside the goal that the start leads to, which is the first, and the steps from them.
fn reachable_states(
    passage: &Passage,
    rule: UpdateRule,
    space: &StateSpace,
) -> Result<(States, Vec<Transition>), Error> {
    let Passage { dynamics, resources, .. } = passage;
    let (mut updates, mut reader) = (Updates::new(rule, dynamics, resources.set), passage.reader());
    let (mut counts, mut numbers) = (updates.counts(&passage.start), vec![UNSEEN; space.count()]);
    let strategies = counts.len();
    let mut states = States { counts: counts.iter().map(|&own| own as u32).collect(), strategies };
    let (mut steps, mut state) = (Vec::new(), 0);
    numbers[space.position(&counts)] = 0;
    while (state as usize) < states.counts.len() / strategies {
        counts.iter_mut().zip(states.of(state)).for_each(|(count, &own)| *count = own as usize);
        updates.visit(&counts).map_err(|cause| cause.explain_anywhere(dynamics))?;
        for change in updates.changes.iter().chain(&updates.faint_changes) {
            counts[change.from] -= 1;
            counts[change.to] += 1;
            let number = &mut numbers[space.position(&counts)];
            if *number == UNSEEN {
                let share = |i: usize| counts[i] as f64 / dynamics.subpopulations.of(i).size;
                *number = match reader.margin(&Vec::from_iter((0..strategies).map(share))) {
                    margin if margin.is_nan() => return Err(passage.goal.undefined().into()),
                    margin if margin > 0.0 => SOURCE,
                    _ => {
                        states.counts.extend(counts.iter().map(|&own| own as u32));
                        (states.counts.len() / strategies - 1) as u32
                    }
                };
            }
            steps.push(Transition { ends: [state, *number], chance: change.chance });
            counts[change.from] += 1;
            counts[change.to] -= 1;
        }
        if resources.control.is_cancelled() {
            return Err(Error::Cancelled);
        }
        state += 1;
    }
    Ok((states, steps))
}

fn closed_class(passage: &Passage) -> Error {
    let problem = "may never hold, so the mean time is infinite: the population can reach states \
                   from which nothing leads there";
    unless_underflow(passage, passage.goal.blame(problem))
}

/// A step whose chance underflows is missing from the chain, and may be the only way on.
fn unless_underflow(passage: &Passage, invalid: Invalid) -> Error {
    match underflow(passage) {
        Some(problem) => Invalid::new("intensity", problem).with_value(passage.dynamics.intensity),
        None => invalid,
    }
    .into()
}

/// Says so if the chance of a step against selection may be too small for a double.
pub(super) fn underflow(Passage { dynamics, .. }: &Passage) -> Option<&'static str> {
    let is_strong =
        dynamics.selection.is_exponential() && dynamics.intensity * dynamics.scale.spread > 650.0;
    (is_strong && dynamics.innovation_rate() == 0.0)
        .then_some("makes selection so strong that a step against it can have a chance below 1e-308, which counts as none")
}

fn under_wright_fisher(passage: &Passage) -> Result<f64, Error> {
    let (size, mut reader) = (passage.dynamics.population.size(), passage.reader());
    let margins = (0..=size as usize)
        .map(|own| reader.margin(&[(size - own as f64) / size, own as f64 / size]));
    let margins = Vec::from_iter(margins);
    if margins.iter().any(|margin| margin.is_nan()) {
        return Err(passage.goal.undefined().into());
    }
    let outside = Vec::from_iter((0..margins.len()).filter(|&count| margins[count] <= 0.0));
    // Chances below a least one are left out. That cannot matter unless some start takes about as
    // long as its reciprocal.
    let mut least_log = -600.0;
    let mut times = sampled_times::<Unchecked>(passage, &outside, least_log)?;
    loop {
        match times {
            Some([own, all]) if all < -least_log - 50.0 => return Ok(own),
            _ if least_log < -1e4 * size => return Err(closed_class(passage)),
            Some([_, all]) => least_log = -1.5 * all.max(-2.0 * least_log),
            None => least_log *= 4.0,
        }
        times = sampled_times::<WideFloat>(passage, &outside, least_log)?;
    }
}

/// The logarithm of the time from the start, and that of the sum of those from all counts `outside`
/// the goal, unless some never leave.
fn sampled_times<C: Probability>(
    passage: &Passage,
    outside: &[usize],
    least_log: f64,
) -> Result<Option<[f64; 2]>, Error> {
    let (dynamics, resources, count) = (passage.dynamics, passage.resources, outside.len());
    let start = (passage.start[1] * dynamics.population.size()).round() as usize;
    let mut matrix = TransitionMatrix::<C>::new(count + 2);
    matrix.add(count, outside.partition_point(|&own| own < start), C::from(1.0));
    (0..count).for_each(|state| matrix.add(count + 1, state, C::from(1.0)));
    let mut rows = Vec::from_iter(matrix.rows_mut().zip(outside));
    resources.pool.try_map(rows.chunks_mut(ROWS_PER_JOB), |rows| {
        let mut chain = WrightFisherChain::new(dynamics, resources.set, least_log);
        for (row, from) in rows {
            if resources.control.is_cancelled() {
                return Err(Error::Cancelled);
            }
            let mut chances =
                chain.row::<C>(**from).map_err(|cause| cause.explain_anywhere(dynamics))?;
            for (entry, &to) in row.iter_mut().zip(outside) {
                *entry = std::mem::replace(&mut chances[to], C::ZERO);
            }
            row[count] = chances.into_iter().fold(C::ZERO, |sum, chance| sum + chance);
        }
        Ok(())
    })?;
    let removed = matrix.remove(count, resources.set, &|blocks, work| match resources
        .control
        .is_cancelled()
    {
        true => Err(ReductionError::Cancelled),
        false => resources.pool.try_map(blocks, work).map(drop),
    });
    match removed {
        Ok(removed) => {
            let sources = [[WideFloat::ONE, WideFloat::ZERO], [WideFloat::ZERO, WideFloat::ONE]];
            Ok(Some(sources.map(|own| log_total(&removed.weights(own.into_iter())[..count]))))
        }
        Err(ReductionError::Cancelled) => Err(Error::Cancelled),
        Err(_) => Ok(None),
    }
}
