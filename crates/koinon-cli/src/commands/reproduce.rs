//! `koinon reproduce`

use std::time::{Duration, Instant};

use clap::{ArgMatches, Command};
use koinon_io::internal::{ErrorInternals, SettingsInternals};
use koinon_paper::{Claim, Error, ReproduceOptions, Reproduction, reproduce};

use crate::failure::Failure;
use crate::{console, flags, monitor};

pub fn command() -> Command {
    let out = "The folder for the report, the figures and their data [default: reproduction]";
    let command = Command::new("reproduce")
        .about("Draw the figures of the paper and test its claims, in about a minute")
        .arg(flags::path("out", "DIR", out))
        .arg(flags::switch("quick", "Make shorter runs, and judge them by the same criteria"));
    flags::with_common_options(command.arg(flags::json()))
}

pub fn execute(flags: &ArgMatches) -> Result<(), Failure> {
    let settings = flags::settings(flags, Vec::new())?;
    let mut options = ReproduceOptions::default();
    (options.out, options.quick) = (flags::value(flags, "out"), flags.get_flag("quick"));
    options.run = settings.options().clone();

    let start = Instant::now();
    let found = monitor::run(|control| reproduce(&options, control))?;
    let found = found.map_err(|error| match error {
        Error::Engine(error) => settings.explain_error(error).into(),
        Error::File(error) => error.named_by("--out").into(),
        other => Failure::Paper(other),
    })?;
    console::print_result(flags, &found.document(), || summary(&found, start.elapsed()))
}

fn summary(found: &Reproduction, elapsed: Duration) -> String {
    let holding = found.claims.iter().filter(|claim| claim.holds).count();
    format!(
        "{holding} of the {} claims of Eriksson and Lindgren (2006) hold; {}seed {}, in {:.1} s\n\n\
         {}\nThe questions that it leaves open:\n\n{}\nThe figures and every criterion: {}",
        found.claims.len(),
        if found.quick { "quick runs, " } else { "" },
        found.seed,
        elapsed.as_secs_f64(),
        String::from_iter(found.claims.iter().map(claim_lines)),
        String::from_iter(found.open_questions.iter().map(claim_lines)),
        found.report.display(),
    )
}

fn claim_lines(claim: &Claim) -> String {
    format!("{:14} {}\n{:14}   {}\n", claim.verdict(), claim.claim, "", claim.telling_check())
}
