//! A run of the replicator equation, in steps that adapt to it.

use std::ops::Range;

use crate::control::Control;
use crate::numeric::instruction_set::InstructionSet;
use crate::numeric::ode::SwitchingSolver;
use crate::process::step_extremes::StepExtremes;
use crate::process::step_reader::{Step, StepReader};
use crate::process::{Clock, Keep, LogEquation, Member, MemberRecord, ScalarProcess, StepFailure};

struct AdaptiveRun {
    equation: LogEquation,
    solver: SwitchingSolver,
    /// The step that the present time lies in: its start, its length and the unknowns before it.
    start: f64,
    length: f64,
    before: Vec<f64>,
    /// Those of that step, once they are asked for.
    extremes: Option<StepExtremes>,
    /// When the sums began.
    kept_from: Option<f64>,
}

pub(crate) struct AdaptiveRuns {
    runs: Vec<AdaptiveRun>,
    reader: StepReader,
    clock: Clock,
    control: Control,
}

impl AdaptiveRuns {
    /// With each member's record at the start.
    pub(crate) fn new(
        members: &[Member],
        set: InstructionSet,
        clock: Clock,
        control: &Control,
    ) -> (Self, Vec<MemberRecord>) {
        let start = |member: &Member| {
            let (dynamics, (state, _)) = (member.dynamics, member.start());
            let (mut equation, mut values) = (LogEquation::new(dynamics, set), Vec::new());
            let before = equation.start(&state);
            equation.observe(&before, &mut values);
            values[..state.len()].copy_from_slice(&state);
            let solver = SwitchingSolver::new(&mut equation, before.clone(), dynamics.flow_step);
            let (start, length, extremes, kept_from) = Default::default();
            let run = AdaptiveRun { equation, solver, start, length, before, extremes, kept_from };
            (run, MemberRecord::new(&values))
        };
        let (runs, records) = members.iter().map(start).unzip();
        (Self { runs, reader: StepReader::default(), clock, control: control.clone() }, records)
    }
}

impl ScalarProcess for AdaptiveRuns {
    fn advance(
        &mut self,
        member: usize,
        span: Range<u64>,
        keep: Keep,
        record: &mut MemberRecord,
    ) -> Result<(), (u64, StepFailure)> {
        let (own, reader, clock) = (&mut self.runs[member], &mut self.reader, self.clock);
        let (from, to) = (clock.time(span.start), clock.time(span.end));
        if keep.sums {
            own.kept_from.get_or_insert(from);
        }
        if keep.extremes {
            record.widen_to_present();
        }
        if own.length == 0.0 {
            own.take_step().ok_or((span.start, StepFailure::Stalled))?;
        }
        loop {
            let AdaptiveRun { equation, solver, start, length, before, extremes, kept_from } = own;
            let (is_last, weight) = (*start + *length >= to, *length / clock.time(1));
            let place = |time: f64| ((time - *start) / *length).clamp(0.0, 1.0);
            let (end, after) = (if is_last { place(to) } else { 1.0 }, solver.state.clone());
            let step = &mut Step { equation, solver, ends: [before, &after] };
            if let Some(time) = kept_from.filter(|_| !(is_last && keep.sums_can_wait)) {
                let add = if is_last { MemberRecord::add_provisional } else { MemberRecord::add };
                add(record, reader.integrals(step, place(time)..end), weight);
            }
            if keep.extremes {
                let extremes = extremes.get_or_insert_with(|| StepExtremes::new(reader, step));
                extremes.widen(record, place(from)..=end);
            }
            if is_last {
                record.set_present(reader.values_at(step, end));
                return Ok(());
            }
            // Whoever abandons a run looks at none of its failures.
            own.take_step()
                .filter(|()| !self.control.is_abandoned())
                .ok_or((span.start, StepFailure::Stalled))?;
        }
    }
}

impl AdaptiveRun {
    fn take_step(&mut self) -> Option<()> {
        self.before.copy_from_slice(&self.solver.state);
        self.extremes = None;
        self.start += self.length;
        self.length = self.solver.step(&mut self.equation)?;
        Some(())
    }
}
