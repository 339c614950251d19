//! `koinon attractors`

use clap::Args;
use koinon::{Attractor, AttractorsResult, Kind, Model, Outcome, Stability, Task, attractors};

use crate::failure::Failure;
use crate::flags::{ModelFlags, OutputFlags, setting_flags};
use crate::listing::{columns, counted, from_log10, number, shortlist};
use crate::study::{Study, first_few, numbered, row, share_rows};

setting_flags! { BasinFlags, "Basins":
    /// Random starts, uniform on the simplex [default: 256]
    starts = "K",
    /// The generations, or the time of the ODE, that a start gets to settle [default: 500/(δμ), within 1e6/δ and 2e9; under the ODE about 500/μ]
    horizon = "G",
}

#[derive(Args)]
pub struct Flags {
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    basins: BasinFlags,
    #[command(flatten)]
    output: OutputFlags,
}

pub fn execute(flags: &Flags) -> Result<(), Failure> {
    let mut settings = flags.model.settings()?;
    flags.basins.apply(&mut settings)?;
    let options = settings.task_options().attractors();
    Study::new(Task::Attractors, &settings, &flags.output).execute(
        |model, control| attractors(model, &options, control),
        Outcome::Attractors,
        summary,
    )
}

fn summary(model: &Model, found: &AttractorsResult) -> [String; 2] {
    let families = found.attractors.iter().filter(|each| each.kind == Kind::Other).count();
    let others = counted((found.attractors.len() - families) as u64, "attractor");
    let kinds = match families {
        0 => others,
        1 => format!("{others} and 1 family"),
        _ => format!("{others} and {families} families"),
    };
    let done = format!(
        "{kinds} from {}, {} unresolved, seed {}",
        counted(found.settings.starts, "start"),
        found.unresolved,
        found.settings.seed
    );
    let (listed, more) = first_few(&found.attractors, "largest basins");
    let mut rows = vec![
        numbered("attractor", listed.len()),
        row("", listed, |each| {
            if each.kind == Kind::Other { "family".into() } else { each.kind.to_string() }
        }),
        row("basin share", listed, |each| format!("{:.3}", each.basin.share)),
        row("  95% interval", listed, |each| {
            format!("{:.3} to {:.3}", each.basin.low, each.basin.high)
        }),
    ];
    if listed.iter().any(|each| each.period.is_some()) {
        rows.push(row("period", listed, |each| each.period.map_or(String::new(), period)));
        let multiplier =
            |each: &Attractor| each.log10_floquet_multiplier.map_or(String::new(), from_log10);
        rows.push(row("Floquet multiplier", listed, multiplier));
    }
    rows.extend([row("mean payoff", listed, |each| number(each.mean_payoff)), Vec::new()]);
    let (shares, note) =
        share_rows(model, &Vec::from_iter(listed.iter().map(|each| &each.mean[..])));
    rows.extend(shares);
    let unusual = listed.iter().enumerate().map(|(number, each)| match each.kind {
        Kind::Other => family(model, number, each),
        _ if each.stability == Some(Stability::NonHyperbolic) => {
            format!("Attractor {number}: {}.\n", each.description)
        }
        _ => String::new(),
    });
    let table = if listed.is_empty() { String::new() } else { columns(&rows) + "\n" };
    [done, format!("{table}{more}{note}{}", String::from_iter(unusual))]
}

/// Its members differ, so its mean is only that over these starts.
fn family(model: &Model, place: usize, family: &Attractor) -> String {
    let Attractor { description, lowest, highest, .. } = family;
    let (listed, note) = shortlist(lowest.len(), |i| highest[i] - lowest[i], "that vary most");
    let range = |i: usize| {
        vec![model.strategies()[i].clone(), number(lowest[i]), "to".into(), number(highest[i])]
    };
    format!(
        "Number {place} is a family: {description}.\nEach start ends on its own member, and the means \
         above are over these starts.\nAmong their members, the mean shares range from\n{}{note}",
        columns(&Vec::from_iter(listed.into_iter().map(range)))
    )
}

/// To the seven digits that are sure.
fn period(period: f64) -> String {
    match period {
        1e-3..1e7 => format!("{period:.*}", (6.0 - period.log10().floor()) as usize),
        _ => format!("{period:.6e}"),
    }
}
