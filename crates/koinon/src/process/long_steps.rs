//! Passes the slow phases of an orbit in implicit steps, each of which stands for many fixed ones.
//!
//! Where mutation sets the pace, their number hardly depends on its rate. Time is counted in fixed
//! steps: generations, or the short steps of the ODE.

use super::step_extremes::StepExtremes;
use super::step_reader::{Step, StepReader};
use super::{Dynamics, EXTINCT, LogEquation, MemberRecord, ProcessKind};
use crate::numeric::instruction_set::InstructionSet;
use crate::numeric::matrix::add_scaled;
use crate::numeric::ode::{DenseOutput, Radau};
use crate::numeric::runge_kutta::TABLEAU;

pub(crate) struct LongSteps {
    equation: LogEquation,
    solver: Option<Radau>,
    /// For the polynomial within a step.
    pub(crate) tolerance: f64,
    reader: StepReader,
    /// The fixed steps of one population that cost as much as a long one.
    pub(crate) break_even: u64,
    /// The steps that were tried so far.
    pub(crate) attempts: u64,
}

impl LongSteps {
    pub(crate) fn new(dynamics: &Dynamics, set: InstructionSet, tolerance: f64) -> Self {
        let equation = LogEquation::new(dynamics, set);
        let (count, is_flow) = (dynamics.strategy_count(), dynamics.kind() == ProcessKind::Flow);
        let stages = if is_flow { TABLEAU.len() } else { 1 };
        let fixed = stages as f64 * (30.0 + 10.0 * count as f64 + dynamics.game.cost_of_payoffs());
        let least = if is_flow { 16.0 } else { 2.0 * Radau::SHORTEST_FOR_MAP };
        let break_even = (Radau::cost(&equation, count) / fixed).max(least) as u64;
        let reader = StepReader::default();
        Self { equation, solver: None, tolerance, reader, break_even, attempts: 0 }
    }

    /// Moves `state` by up to that many `steps`, for as long as long steps pay and `goes_on` holds of
    /// the steps and the attempts so far. Gives the steps that were passed. `length` is the one to
    /// try next, and any `record` gets what a run would keep.
    pub(crate) fn advance(
        &mut self,
        state: &mut [f64],
        (steps, length): (u64, &mut f64),
        mut record: Option<&mut MemberRecord>,
        goes_on: impl Fn(u64, u64) -> bool,
    ) -> u64 {
        let mut logs = self.start(state);
        let Self { equation, solver, reader, break_even, attempts, .. } = self;
        let (solver, unit) =
            (solver.as_mut().expect("it has started"), equation.dynamics.step_time());
        let (mut done, mut before, shortest) = (0, logs.clone(), *break_even / 2);
        while (steps - done).min(*length as u64) >= shortest && goes_on(done, *attempts) {
            // Equal steps leave no short one at the end.
            let left = steps - done;
            let taken = (left / left.div_ceil(*length as u64)).max(shortest);
            before.copy_from_slice(&logs);
            let attempt = solver.attempt(equation, &mut logs, taken as f64 * unit);
            *attempts += 1;
            let wanted = attempt.next_length / unit;
            let was_cut = attempt.is_accepted && wanted >= taken as f64;
            *length = if was_cut { length.max(wanted) } else { wanted };
            if !attempt.is_accepted {
                continue;
            }
            done += taken;
            if let Some(record) = &mut record {
                keep(reader, &mut Step { equation, solver, ends: [&before, &logs] }, taken, record);
            }
        }
        if done > 0 {
            let moved = equation.state(&logs).iter().map(|&x| if x < EXTINCT { 0.0 } else { x });
            state.iter_mut().zip(moved).for_each(|(share, moved)| *share = moved);
        }
        done
    }

    /// That many evenly spread states along the next `steps`, if one long step covers them.
    pub(crate) fn states_along(
        &mut self,
        state: &[f64],
        steps: u64,
        count: usize,
    ) -> Option<Vec<Vec<f64>>> {
        let mut logs = self.start(state);
        let (equation, solver) = (&mut self.equation, self.solver.as_mut()?);
        let length = steps as f64 * equation.dynamics.step_time();
        solver.attempt(equation, &mut logs, length).is_accepted.then(|| {
            let at = |node: usize| {
                solver.interpolate(equation, node as f64 / (count - 1) as f64, &mut logs);
                equation.state(&logs).to_vec()
            };
            (0..count).map(at).collect()
        })
    }

    /// Readies the solver, and gives the unknowns in `state`.
    fn start(&mut self, state: &[f64]) -> Vec<f64> {
        let logs = self.equation.start(state);
        let is_map = self.equation.dynamics.kind() != ProcessKind::Flow;
        self.solver.take_if(|solver| solver.size() != logs.len());
        self.solver.get_or_insert_with(|| Radau::new(logs.len(), self.tolerance, is_map)).forget();
        logs
    }
}

/// The sums over the fixed `steps` within a long one come from its integrals, by Euler and
/// Maclaurin's formula. Its next term is smaller by the relative change in one fixed step.
fn keep(reader: &mut StepReader, step: &mut Step, steps: u64, record: &mut MemberRecord) {
    record.add(reader.integrals(step, 0.0..1.0), steps as f64);
    let mut fall = reader.values_at(step, 0.0).to_vec();
    add_scaled(&mut fall, -1.0, reader.values_at(step, 1.0));
    record.add(&fall, 0.5);
    StepExtremes::new(reader, step).widen(record, 0.0..=1.0);
}
