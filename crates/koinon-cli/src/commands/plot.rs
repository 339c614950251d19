//! `koinon plot`

use std::path::PathBuf;

use clap::Args;
use koinon::Model;
use koinon_io::{Error, Saved};
use koinon_plot::payoff_figure;

use crate::console;
use crate::failure::Failure;
use crate::figure_file::{FigureFile, run_title, sweep_title};
use crate::figure_flags::{ShowFlag, SweepFigureFlags, TrajectoryFlags};

#[derive(Args)]
pub struct Flags {
    /// A table that was saved with --out, or the JSON of fitness, ess or sweep
    #[arg(value_name = "FILE")]
    saved: PathBuf,
    /// The figure, as .svg, .png or .pdf [default: FILE's name with .svg, if that is free]
    #[arg(long, visible_alias = "out", value_name = "FILE")]
    plot: Option<PathBuf>,
    /// The figure's title; "" for none [default: the model]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    #[command(flatten)]
    figure: TrajectoryFlags,
    #[command(flatten)]
    sweep: SweepFigureFlags,
    #[command(flatten)]
    show: ShowFlag,
}

pub fn execute(flags: &Flags) -> Result<(), Failure> {
    let path = flags.plot.clone().unwrap_or_else(|| flags.saved.with_extension("svg"));
    if flags.plot.is_none() && path.exists() {
        let problem = format!("exists; to replace it, add --plot {}", path.display());
        return Err(Error::input(path.display(), problem).into());
    }
    let file = FigureFile::new(&path, &[&flags.saved])?;
    let given = flags.title.as_deref();
    let saved = Saved::open(&flags.saved)?;
    if !matches!(saved, Saved::Trajectory(_)) {
        flags.figure.refuse_any("applies only to the table of a run")?;
    }
    if !matches!(saved, Saved::Sweep(_)) {
        flags.sweep.refuse_any("applies only to a sweep")?;
    }
    let figure = match saved {
        Saved::Sweep(saved) => {
            let mut plot = flags.sweep.plot(&flags.show, &saved.sweep)?;
            saved.each_point(&mut |at, summary| plot.add(at, summary))?;
            plot.draw(&sweep_title(given, &saved.sweep, saved.partial))
        }
        Saved::Trajectory(saved) => {
            let plot = flags.figure.plot(
                &flags.show,
                &saved.columns,
                saved.replicates,
                saved.model.as_ref(),
            )?;
            let title = run_title(given, saved.model.as_ref(), saved.seed, saved.partial);
            plot.draw(&title, &saved.sketch(plot.plan())?)
        }
        Saved::Payoffs(saved) => {
            flags.show.refuse_any("applies only to a run or a sweep")?;
            let game = saved.model.as_ref().map(Model::describe_game);
            let title = given.or(game.as_deref()).unwrap_or("");
            payoff_figure(title, &saved.strategies, &saved.state, &saved.payoffs)
        }
        _ => return Err(Error::input(flags.saved.display(), "has no figure").into()),
    };
    file.save(&figure)?;
    console::print(|out| writeln!(out, "Drew {}", path.display()))
}
