//! Follows every fixed point as one setting changes, and locates its bifurcations.
//!
//! A *fraction* is a position in the range of that setting, from 0 to 1.

mod bifurcations;
mod cycles;
mod declaration;
mod diagram;
mod doublings;
mod equations;
mod payoff_jumps;
mod result;
mod traced_branch;

use cycles::CycleSearch;
pub use declaration::BranchesOptions;
pub(super) use declaration::check_range;
use diagram::Diagram;
use doublings::{CyclePoint, DoublingSearch};
use koinon_text::rounded_number;
pub use result::{
    Bifurcation, BifurcationKind, Branch, BranchEnd, BranchPoint, BranchesResult, CycleRange,
};
use traced_branch::TracedBranch;

use super::equilibria::{Stability, weak_mutation_caveat};
use super::resources::Resources;
use crate::control::Control;
use crate::error::Error;
use crate::model::{Along, ColumnValues, Model};
use crate::numeric::matrix::{argmax, distance};
use crate::process::{FixedStep, StepFailure};
use crate::simulation::{Halt, Stepper};

/// The values at which fixed points are searched for, beside the ends of the range.
const SEARCHES: usize = 14;
/// The unsettled values that a caveat lists.
const MOST_NAMED: usize = 8;

/// Draws up the bifurcation diagram of a model along one setting.
pub fn branches(
    model: &Model,
    options: &BranchesOptions,
    control: &Control,
) -> Result<BranchesResult, Error> {
    model.check_table()?;
    let (along, cycle_samples, rule) = options.checked(model)?;
    let seeks_cycles = cycle_samples > 0 && model.can_cycle();
    let tracing = control.part(if seeks_cycles { 0.4 } else { 1.0 });
    let resources = Resources::new(options.threads, options.instruction_set, &tracing)?;
    let mut diagram = Diagram::new(model, along, &resources);
    // Off the round values, at which a model is most often degenerate.
    let inner = (0..SEARCHES).map(|search| (search as f64 + 0.618) / SEARCHES as f64);
    let searched = diagram.search(&Vec::from_iter(inner.chain([0.0, 1.0])), 0.5);
    let explain = |cause: StepFailure| cause.explain_anywhere(&model.dynamics);
    let wrong_sums = searched.and_then(|()| diagram.repair()).map_err(explain)?;
    tracing.advance(0.5);

    let search = CycleSearch { rule, diagram: &diagram, horizon: options.horizon };
    let samples = match seeks_cycles.then(|| search.samples(cycle_samples, &control.part(0.6))) {
        Some(Err(Halt::StepFailure(cause))) => return Err(explain(cause).into()),
        samples => samples.and_then(Result::ok).unwrap_or_default(),
    };
    let unsettled = samples.iter().filter(|sample| !sample.is_settled);
    let unsettled = Vec::from_iter(unsettled.map(|sample| along.value(sample.fraction)));
    let doublings =
        DoublingSearch { rule, diagram: &diagram, control: &control.part(0.0) }.find(&samples);
    let cycles = samples.into_iter().flat_map(|sample| sample.cycles).map(|pair| pair.1).collect();

    let jumps = payoff_jumps::find(model, along);
    let branches = resources.pool.map(&diagram.branches, |traced| branch(&diagram, traced, &jumps));
    let mut bifurcations = bifurcations(&branches, along);
    bifurcations.extend(doublings.iter().filter_map(|own| doubling(&diagram, rule, own)));
    bifurcations.sort_by(|a, b| a.at.total_cmp(&b.at));
    let may_be_chaos = unsettled.iter().any(|at| {
        let nearest =
            bifurcations.iter().min_by(|a, b| (a.at - at).abs().total_cmp(&(b.at - at).abs()));
        nearest.is_some_and(|own| own.kind == BifurcationKind::PeriodDoubling)
    });
    Ok(BranchesResult {
        along: along.to_string(),
        cycle_samples,
        horizon: options.horizon,
        partial: control.is_cancelled(),
        bifurcations,
        caveats: caveats(&diagram, &wrong_sums, &unsettled, &jumps, may_be_chaos),
        branches,
        cycles,
        unsettled,
    })
}

fn branch(diagram: &Diagram, traced: &TracedBranch, jumps: &[f64]) -> Branch {
    let Diagram { base, along, resources, .. } = diagram;
    let points = traced.nodes.iter().filter_map(|node| {
        let dynamics = along.dynamics(base, node.fraction).ok()?;
        let values = base.split(dynamics.evaluator(resources.set).values_in(&node.state));
        let is_smooth = jumps.iter().all(|at| (at - node.fraction).abs() > 1e-4);
        Some(BranchPoint {
            at: along.value(node.fraction),
            state: node.state.clone(),
            mean_payoff: values.mean_payoff,
            measures: values.measures,
            stability: node.spectrum.stability(),
            unstable_dimensions: node.spectrum.unstable_dimensions(),
            bifurcation: node.bifurcation.filter(|_| is_smooth),
        })
    });
    Branch { points: points.collect(), ends: traced.ends }
}

fn doubling(diagram: &Diagram, rule: FixedStep, point: &CyclePoint) -> Option<Bifurcation> {
    let (Diagram { base, along, resources, .. }, CyclePoint { fraction, orbit }) = (diagram, point);
    let (dynamics, control) = (along.dynamics(base, *fraction).ok()?, Control::default());
    let mut stepper = Stepper::new(&dynamics, rule, 1, resources.set, &control);
    let ColumnValues { state, mean_payoff, measures, .. } =
        base.split(orbit.mean(&dynamics, &mut stepper).ok()?);
    let nearness = |branch: usize| {
        let steps = diagram.branches[branch].crossings(*fraction);
        steps.map(|(nodes, _)| -distance(&nodes[0].state, &state)).fold(f64::MIN, f64::max)
    };
    Some(Bifurcation {
        kind: BifurcationKind::PeriodDoubling,
        at: along.value(*fraction),
        branch: argmax(0..diagram.branches.len(), nearness),
        state,
        mean_payoff,
        measures,
        period: Some(orbit.period),
        bounds_stability: true,
    })
}

/// A branch point lies on two branches, but is listed once.
fn bifurcations(branches: &[Branch], along: &Along) -> Vec<Bifurcation> {
    let mut all: Vec<Bifurcation> = Vec::new();
    for (branch, Branch { points, .. }) in branches.iter().enumerate() {
        for (index, point) in points.iter().enumerate() {
            let Some(kind) = point.bifurcation else { continue };
            let mut neighbours = points[index.saturating_sub(1)..].iter().take(2 + index.min(1));
            let bounds_stability = neighbours.any(|point| point.stability == Stability::Stable);
            let span = if along.is_log() { point.at } else { along.value(1.0) - along.value(0.0) };
            let duplicate = all.iter_mut().find(|other| {
                (other.kind, kind) == (BifurcationKind::BranchPoint, BifurcationKind::BranchPoint)
                    && (other.at - point.at).abs() < 1e-5 * span
                    && distance(&other.state, &point.state) < 1e-3
            });
            if let Some(duplicate) = duplicate {
                duplicate.bounds_stability |= bounds_stability;
                continue;
            }
            let (at, state, mean_payoff) = (point.at, point.state.clone(), point.mean_payoff);
            let measures = point.measures.clone();
            all.push(Bifurcation {
                kind,
                at,
                state,
                mean_payoff,
                measures,
                period: None,
                branch,
                bounds_stability,
            });
        }
    }
    all
}

fn caveats(
    diagram: &Diagram,
    wrong_sums: &[f64],
    unsettled: &[f64],
    jumps: &[f64],
    may_be_chaos: bool,
) -> Vec<String> {
    let (Diagram { base, along, .. }, axis) = (diagram, diagram.along.axis());
    let setting_at = |fraction| format!("{} = {}", axis.name(), axis.text(along.value(fraction)));
    let ends = Vec::from_iter([0.0, 1.0].iter().filter_map(|&end| along.dynamics(base, end).ok()));
    let mut caveats = Vec::from_iter(ends.iter().find_map(weak_mutation_caveat));
    let listed = |all: &[f64]| {
        let mut values = Vec::from_iter(all.iter().take(MOST_NAMED).copied().map(rounded_number));
        values.extend((all.len() > MOST_NAMED).then(|| "…".into()));
        format!("{} = {}", axis.name(), values.join(", "))
    };
    if along.starts_from_rare_errors(base) {
        let limit = "error = 0 stands for the limit of rare errors here, which in a game without an \
                     end differs from no errors at all";
        caveats.push(limit.into());
    }
    if !jumps.is_empty() {
        caveats.push(format!(
            "the payoffs jump at {}, where branches break without a bifurcation. A sweep of \
             equilibria suits such a parameter better",
            listed(&Vec::from_iter(jumps.iter().map(|&fraction| along.value(fraction))))
        ));
    }
    if !unsettled.is_empty() {
        caveats.push(format!(
            "cycles may be missing at {}, where some starts had not settled by the horizon{}",
            listed(unsettled),
            if may_be_chaos { ". Ask `attractors` whether there is chaos" } else { "" }
        ));
    }
    if diagram.has_degenerate_points {
        let gap = "a continuum of fixed points is not followed, and leaves the index sum undefined";
        caveats.push(gap.into());
    }
    let mut stalls = Vec::from_iter(diagram.stalls());
    stalls.sort_by(f64::total_cmp);
    let mut stalls = Vec::from_iter(stalls.into_iter().map(setting_at));
    stalls.dedup();
    if !stalls.is_empty() {
        caveats.push(format!("a branch could not be followed past {}", stalls.join(", ")));
    }
    if let (Some(&first), Some(&last)) = (wrong_sums.first(), wrong_sums.last()) {
        caveats.push(format!(
            "branches are missing: the indices do not sum to 1 at some values from {} to {}",
            setting_at(first),
            setting_at(last)
        ));
    }
    caveats
}
