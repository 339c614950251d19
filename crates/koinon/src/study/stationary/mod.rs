//! The exact stationary distribution of `moran`, `fermi` or `introspection`, over all states.

mod chain;
mod declaration;
mod dissection;
mod state_space;

pub(super) use chain::{SparseChain, Transition};
pub use declaration::StationaryOptions;
pub(super) use dissection::States;
use koinon_text::short_number;
use serde::{Deserialize, Serialize};
pub(super) use state_space::StateSpace;

use super::fixation::needs_individuals;
use super::resources::Resources;
use crate::control::Control;
use crate::error::{Error, Invalid};
use crate::game::MeasureValues;
use crate::model::{ColumnValues, Model};
use crate::numeric::matrix::add_scaled;
use crate::numeric::state_reduction::{ReductionError, normalised, reached_from_all};
use crate::process::{Process, ProcessKind, UpdateRule, Updates};

/// Up to here, a chance that is taken from its logarithm keeps six digits.
const LARGEST_LOG: f64 = 1e9;

const STATES_PER_JOB: usize = 512;

/// Where a population is in the long run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StationaryResult {
    /// The number of states.
    pub states: u64,
    /// The mean shares.
    pub mean: Vec<f64>,
    /// The mean of the population's mean payoff.
    pub mean_payoff: f64,
    /// The mean share who cooperate, where the game defines it.
    pub cooperation: Option<f64>,
    /// The mean of each of the model's measures.
    #[serde(default)]
    pub measures: MeasureValues,
    /// The chance of each of [`Model::states`], in their order. JSON leaves it out.
    #[serde(skip)]
    pub distribution: Vec<f64>,
}

fn update_rule(model: &Model) -> Result<UpdateRule, Invalid> {
    let problem = "has no chain over whole individuals that stationary could solve";
    match model.dynamics.kind() {
        ProcessKind::Updates(rule) => Ok(rule),
        _ => Err(needs_individuals(model.dynamics.process, problem)),
    }
}

/// The chance of every state in the long run, each to nearly all digits however small it is.
pub fn stationary(
    model: &Model,
    options: &StationaryOptions,
    control: &Control,
) -> Result<StationaryResult, Error> {
    model.check_table()?;
    let strategies = model.strategies().len();
    let (rule, dynamics) = (update_rule(model)?, &model.dynamics);
    let all = StateSpace::new(model)?;
    check_intensity(model)?;
    let resources = Resources::new(options.threads, options.instruction_set, control)?;
    // The populations keep coming back to this state, so it is left until last.
    let mut pure = vec![0; strategies];
    for population in dynamics.subpopulations.iter() {
        let first = population.strategies.start;
        let leads = |from: usize, to: usize| dynamics.leads_to(first + from, first + to);
        let recurrent = reached_from_all(population.strategies.len(), leads);
        pure[first + recurrent.ok_or_else(|| not_unique(model))?] = population.size as usize;
    }
    let counts = Vec::from_iter(model.states().flatten().map(|count| count as u32));
    let (count, states) = (all.count(), States { counts, strategies });
    let (last, mut order) = (all.position(&pure) as u32, Vec::new());
    let others = (0..count as u32).filter(|&state| state != last);
    let whole = states.dissect(others.collect(), &mut order);
    order.push(last);
    let mut ranks = vec![0; count];
    order.iter().zip(0..).for_each(|(&state, rank)| ranks[state as usize] = rank);

    let transitions_from = |first: usize| {
        let mut updates = Updates::new(rule, dynamics, resources.set);
        let (mut steps, mut values) = (Vec::new(), Vec::new());
        for state in first..count.min(first + STATES_PER_JOB) {
            let mut counts =
                Vec::from_iter(states.of(state as u32).iter().map(|&count| count as usize));
            updates.visit(&counts).map_err(|cause| cause.explain_anywhere(dynamics))?;
            values.extend(updates.evaluator.values(&updates.shares));
            for change in updates.changes.iter().chain(&updates.faint_changes) {
                counts[change.from] -= 1;
                counts[change.to] += 1;
                let ends = [ranks[state], ranks[all.position(&counts)]];
                steps.push(Transition { ends, chance: change.chance });
                counts[change.from] += 1;
                counts[change.to] -= 1;
            }
            if control.is_cancelled() {
                return Err(Error::Cancelled);
            }
        }
        Ok((steps, values))
    };
    let jobs = resources.pool.try_map((0..count).step_by(STATES_PER_JOB), transitions_from)?;
    let (steps, values): (Vec<_>, Vec<_>) = jobs.into_iter().unzip();
    let chain = SparseChain::new(steps.into_iter().flatten().collect(), &resources);
    let chances = normalised(&chain.weights(&whole).map_err(|cause| match cause {
        ReductionError::Cancelled => Error::Cancelled,
        _ => not_unique(model).into(),
    })?);

    let distribution = Vec::from_iter(ranks.iter().map(|&rank| chances[rank as usize]));
    let mut means = vec![0.0; dynamics.column_count()];
    let rows = values.iter().flat_map(|values| values.chunks(dynamics.column_count()));
    rows.zip(&distribution).for_each(|(values, &chance)| add_scaled(&mut means, chance, values));
    let ColumnValues { state: mean, mean_payoff, cooperation, measures } = model.split(means);
    Ok(StationaryResult {
        states: count as u64,
        mean,
        mean_payoff,
        cooperation,
        measures,
        distribution,
    })
}

/// Introspection takes its chances in logarithms, whose rounding grows with them.
pub(super) fn check_intensity(model: &Model) -> Result<(), Invalid> {
    let dynamics = &model.dynamics;
    let largest_log = dynamics.intensity * dynamics.scale.size() * dynamics.scale.coarseness;
    if dynamics.process != Process::Introspection || largest_log <= LARGEST_LOG {
        return Ok(());
    }
    let problem = format!(
        "times a payoff is past {LARGEST_LOG:e}, where rounding decides among unlikely switches"
    );
    let invalid = Invalid::new("intensity", problem).with_value(short_number(dynamics.intensity));
    if dynamics.mutation_rate > 0.0 {
        Ok(())
    } else {
        Err(invalid.with_remedy("mutation_rate", "1e-9"))
    }
}

fn not_unique(model: &Model) -> Invalid {
    const PROBLEM: &str = "leaves more than one way for the population to end, so no single \
                           distribution is stationary";
    let rate = model.dynamics.mutation_rate;
    if rate >= 1e-300 {
        return Invalid::new("mutation_kernel", PROBLEM);
    }
    let problem = format!("{PROBLEM}. The command fixation gives the limit of rare mutation");
    Invalid::new("mutation_rate", problem).with_value(short_number(rate))
}
