//! `koinon branches`

use clap::Args;
use koinon::{Along, Bifurcation, BranchesResult, Model, Outcome, Stability, Task, branches};

use crate::failure::Failure;
use crate::figure_flags::{LogScaleFlag, ShowFlag, choices};
use crate::flags::{ModelFlags, OutputFlags, setting_flags};
use crate::listing::{columns, counted, number, roughly};
use crate::study::Study;

/// Past this many, only the bifurcations of stable points are listed.
const MOST_LISTED: usize = 24;

setting_flags! { ContinuationFlags, "Continuation":
    /// NAME=LOW:HIGH or NAME=LOW:HIGH:log. NAME is a parameter of the game, mutation-rate, turnover
    /// or intensity
    along = "NAME=LOW:HIGH",
    /// The values at which to look for cycles; 0 for none [default: 24]
    cycle_samples = "K",
    /// The generations that a start gets there [default: a tenth of those of attractors]
    horizon = "G",
}

#[derive(Args)]
pub struct Flags {
    #[command(flatten)]
    continuation: ContinuationFlags,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    show: ShowFlag,
    #[command(flatten)]
    scale: LogScaleFlag,
}

pub fn execute(flags: &Flags) -> Result<(), Failure> {
    let mut settings = flags.model.settings()?;
    flags.continuation.apply(&mut settings)?;
    let options = settings.task_options().branches();
    let mut study = Study::new(Task::Branches, &settings, &flags.output);
    study.style = choices(&[&flags.show, &flags.scale], flags.output.plot.is_some())?.of_outcome();
    study.execute(
        |model, control| branches(model, &options, control),
        Outcome::Branches,
        |model, found| {
            options
                .along
                .as_ref()
                .map_or_else(Default::default, |along| summary(model, along, found))
        },
    )
}

fn summary(model: &Model, along: &Along, found: &BranchesResult) -> [String; 2] {
    let (strategies, axis, count) = (model.strategies(), along.axis(), found.branches.len());
    let done = format!(
        "{count} {} along {}, with {}",
        if count == 1 { "branch" } else { "branches" },
        found.along,
        counted(found.bifurcations.len() as u64, "bifurcation")
    );
    let is_listed =
        |each: &&Bifurcation| found.bifurcations.len() <= MOST_LISTED || each.bounds_stability;
    let listed = Vec::from_iter(found.bifurcations.iter().filter(is_listed).take(2 * MOST_LISTED));
    let heading = ["bifurcation", axis.name(), "branch", "stable side", "mean payoff", "commonest"];
    let mut rows = vec![heading.map(String::from).to_vec()];
    rows.extend(listed.iter().map(|each| {
        let side = if each.bounds_stability { "yes" } else { "no" };
        let (at, main) = (axis.text(each.at), commonest(strategies, &each.state));
        vec![
            each.kind.to_string(),
            at,
            each.branch.to_string(),
            side.into(),
            number(each.mean_payoff),
            main,
        ]
    }));
    let mut text = if listed.is_empty() { String::new() } else { columns(&rows) + "\n" };
    if listed.len() < found.bifurcations.len() {
        text += &format!(
            "Listed: {} at which a stable point is gained or lost. --out and --json give all.\n",
            listed.len()
        );
    }

    let spans =
        stable_spans(found).into_iter().map(|ends| ends.map(|end| axis.text(end)).join(" to "));
    text += &match Vec::from_iter(spans).join(", ") {
        spans if spans.is_empty() => "No point is stable.\n".into(),
        spans => format!("Some point is stable for {} = {spans}.\n", axis.name()),
    };
    let rounded = |at: f64| axis.text(format!("{at:.3e}").parse().unwrap_or(at));
    let cycles = found
        .cycles
        .iter()
        .map(|cycle| format!("{} ({})", rounded(cycle.at), roughly(cycle.period)));
    text += &match Vec::from_iter(cycles.take(MOST_LISTED)).join(", ") {
        _ if found.cycle_samples == 0 => String::new(),
        _ if !model.can_cycle() => "A flow on a line has no cycles.\n".into(),
        cycles if cycles.is_empty() => "No attracting cycle was found.\n".into(),
        cycles => {
            format!("Attracting cycles, with their periods, at {} = {cycles}.\n", axis.name())
        }
    };
    [done, text]
}

fn commonest(strategies: &[String], state: &[f64]) -> String {
    let mut ranked = Vec::from_iter(strategies.iter().zip(state).filter(|pair| *pair.1 >= 0.005));
    ranked.sort_by(|a, b| b.1.total_cmp(a.1));
    Vec::from_iter(ranked.iter().take(3).map(|(name, share)| format!("{name} {share:.2}")))
        .join(", ")
}

/// The stretches of the range that stable points cover.
fn stable_spans(found: &BranchesResult) -> Vec<[f64; 2]> {
    let steps = found.branches.iter().flat_map(|branch| branch.points.windows(2));
    let stable = steps.filter(|step| step.iter().any(|point| point.stability == Stability::Stable));
    let mut spans =
        Vec::from_iter(stable.map(|step| [step[0].at.min(step[1].at), step[0].at.max(step[1].at)]));
    spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
    spans.dedup_by(|next, earlier| {
        let overlaps = next[0] <= earlier[1];
        earlier[1] = if overlaps { earlier[1].max(next[1]) } else { earlier[1] };
        overlaps
    });
    spans
}
