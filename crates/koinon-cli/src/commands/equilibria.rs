//! `koinon equilibria`

use clap::Args;
use koinon::{EquilibriaResult, FixedPoint, Model, Outcome, RunCheck, Stability, Task, equilibria};

use crate::failure::Failure;
use crate::flags::{ModelFlags, OutputFlags, setting_flags};
use crate::listing::{columns, counted, number};
use crate::study::{Study, first_few, numbered, row, share_rows};

setting_flags! { SearchFlags, "Search":
    /// Starts in the first round; each further round has twice as many [default: 64 a strategy]
    starts = "K",
}

#[derive(Args)]
pub struct Flags {
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    output: OutputFlags,
}

pub fn execute(flags: &Flags) -> Result<(), Failure> {
    let mut settings = flags.model.settings()?;
    flags.search.apply(&mut settings)?;
    let options = settings.task_options().equilibria();
    Study::new(Task::Equilibria, &settings, &flags.output).execute(
        |model, control| equilibria(model, &options, control),
        Outcome::Equilibria,
        summary,
    )
}

fn summary(model: &Model, found: &EquilibriaResult) -> [String; 2] {
    let count =
        |holds: fn(&FixedPoint) -> bool| found.points.iter().filter(|p| holds(p)).count() as u64;
    let mut done = format!(
        "{}, {} stable",
        counted(count(|point| point.continuum_dimensions == 0), "fixed point"),
        count(|point| point.stability == Stability::Stable)
    );
    match count(|point| point.continuum_dimensions > 0) {
        0 => {}
        1 => done += ", and 1 continuum",
        continua => done += &format!(", and {continua} continua"),
    }
    done += &format!("; {}", counted(found.starts_tried, "start"));

    let (points, more) = first_few(&found.points, "most stable");
    let mut rows = vec![numbered("point", points.len()), row("", points, kind)];
    rows.push(row("unstable dimensions", points, |point| point.unstable_dimensions.to_string()));
    if points.iter().any(|point| point.neutral_dimensions > 0) {
        rows.push(row("neutral dimensions", points, |point| point.neutral_dimensions.to_string()));
    }
    rows.push(match model.is_continuous() {
        true => row("largest rate", points, rate),
        false => row("largest multiplier", points, multiplier),
    });
    rows.extend([row("mean payoff", points, |point| number(point.mean_payoff)), Vec::new()]);
    let (shares, note) =
        share_rows(model, &Vec::from_iter(points.iter().map(|point| &point.state[..])));
    rows.extend(shares);
    let check = match found.index_sum {
        Some(1) => {
            "The indices sum to 1, which is necessary for a complete list, but not sufficient."
                .into()
        }
        Some(sum) => format!("The indices sum to {sum}, not 1, so the list is incomplete."),
        None => {
            "A degenerate point or a continuum has no index, so their sum cannot check the list."
                .to_owned()
        }
    };
    let (table, continua) = (columns(&rows), continua(model, found));
    [done, format!("{table}\n{more}{note}{continua}{check}\n{}", plain_runs(found.run_check))]
}

fn plain_runs(RunCheck { runs, at_rest, unlisted, .. }: RunCheck) -> String {
    match (at_rest, unlisted) {
        _ if runs == 0 => String::new(),
        (0, _) => format!("None of {runs} short runs came to rest, so they add no check."),
        (_, 0) => format!("Of {runs} short runs, {at_rest} came to rest, each at a listed point."),
        _ => {
            format!("Of {runs} short runs, {unlisted} came to rest at a point that is not listed.")
        }
    }
}

fn kind(point: &FixedPoint) -> String {
    if point.continuum_dimensions > 0 { "continuum".into() } else { point.stability.to_string() }
}

fn rate(point: &FixedPoint) -> String {
    let is_neutral = point.unstable_dimensions == 0 && point.neutral_dimensions > 0;
    number(if is_neutral { 0.0 } else { point.leading_growth })
}

fn multiplier(point: &FixedPoint) -> String {
    match point.leading_growth {
        _ if point.unstable_dimensions == 0 && point.neutral_dimensions > 0 => "1".into(),
        growth if growth.abs() >= 0.01 => format!("{:.4}", 1.0 + growth),
        growth => format!("1 {} {:.2e}", if growth < 0.0 { '-' } else { '+' }, growth.abs()),
    }
}

fn continua(model: &Model, found: &EquilibriaResult) -> String {
    let line = |(number, point): (usize, &FixedPoint)| {
        let present = model.strategies().iter().zip(&point.state).filter(|pair| *pair.1 > 0.0);
        let names = Vec::from_iter(present.map(|pair| &pair.0[..])).join(", ");
        let dimensions = counted(point.continuum_dimensions as u64, "dimension");
        format!("Point {number} is one of a continuum among {names}, with {dimensions}.\n")
    };
    let continua =
        found.points.iter().enumerate().filter(|(_, point)| point.continuum_dimensions > 0);
    continua.take(5).map(line).collect()
}
