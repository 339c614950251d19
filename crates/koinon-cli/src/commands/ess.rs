//! `koinon ess`

use clap::Args;
use koinon::{EssResult, Invader, Model, Task, ess};
use koinon_io::Document;

use crate::console;
use crate::failure::Failure;
use crate::flags::{ModelFlags, OutputFlags};
use crate::listing::{columns, from_log10, number};
use crate::state_files::StateFiles;

const MOST_LISTED: usize = 20;

#[derive(Args)]
pub struct Flags {
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    output: OutputFlags,
}

pub fn execute(Flags { model, output }: &Flags) -> Result<(), Failure> {
    let settings = model.settings()?;
    let (model, reading) = console::warn_of_tables(settings.read_model()?);
    let files = StateFiles::new(output, &settings)?;
    let result = ess(&model).map_err(|invalid| settings.explain(&invalid))?;
    console::warn_of(Task::Ess, &model, &settings);
    let document = Document::new("ess", &model, &result);
    files.save(&model, &result.state, &result.payoffs, &document)?;
    console::print_result(output.json, &document, || {
        console::with_reading(&reading, summary(&model, &result))
    })
}

fn summary(model: &Model, result: &EssResult) -> String {
    let defector = model.strategies().len() - 1;
    let (head, neutral) = match result.trigger {
        Some(k) => (
            format!("The stable mixture under rare mutation is of s{k} and s{defector}."),
            "neutral while rare, then loses",
        ),
        None => (
            format!(
                "No mixture with s{defector} is stable: only full cooperation is left, here by s{}.",
                defector - 1
            ),
            "neutral",
        ),
    };
    let residents = result.state.iter().zip(model.strategies()).filter(|(share, _)| **share > 0.0);
    let mut rows: Vec<_> =
        residents.map(|(&share, name)| vec![format!("share of {name}"), number(share)]).collect();
    rows.extend(
        [("payoff", result.payoff), ("cooperation", result.cooperation)]
            .map(|(name, x)| vec![name.into(), number(x)]),
    );

    // Neighbours that fare alike take one line.
    let alike = result.invaders.chunk_by(|a, b| a.log10_loss.is_none() && b.log10_loss.is_none());
    let alike = Vec::from_iter(alike);

    let mut invaders = vec![vec!["invader".into(), "advantage".into(), "fate".into()]];
    invaders.extend(alike.iter().take(MOST_LISTED).map(|alike| {
        let name = match alike {
            [first, .., last] => format!("{} to {}", first.strategy, last.strategy),
            one => one[0].strategy.clone(),
        };
        let fate = if alike[0].log10_loss.is_some() { "loses" } else { neutral };
        vec![name, advantage(&alike[0]), fate.into()]
    }));
    let note = if alike.len() <= MOST_LISTED {
        ""
    } else {
        "The stricter strategies lose too. --json gives all."
    };
    format!(
        "{}\n{head}\n\n{}\n{}\n{note}",
        model.describe_game(),
        columns(&rows),
        columns(&invaders)
    )
}

/// From its logarithm, where it is too small for a double.
fn advantage(invader: &Invader) -> String {
    match invader.log10_loss {
        Some(log) if log < -300.0 => format!("-{}", from_log10(log)),
        _ => number(invader.advantage),
    }
}
