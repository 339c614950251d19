//! `koinon plot`

use std::path::PathBuf;

use clap::{Arg, ArgMatches, Command, value_parser};
use koinon_io::Error;
use koinon_io::internal::{ErrorInternals, FigureFile, Spelling, saved_figure};

use crate::failure::Failure;
use crate::{console, flags};

pub fn command() -> Command {
    let saved =
        Arg::new("saved").value_name("FILE").required(true).value_parser(value_parser!(PathBuf));
    let plot =
        "The figure, as .svg, .png, .pdf or .gif [default: FILE's name with .svg, if that is free]";
    Command::new("plot")
        .about("Redraw a saved result")
        .arg(saved.help("A table that was saved with --out, or the JSON of any command but run"))
        .args([flags::path("plot", "FILE", plot).visible_alias("out"), flags::title()])
        .next_help_heading("Figure")
        .args(flags::figure_flags())
}

pub fn execute(flags: &ArgMatches) -> Result<(), Failure> {
    let saved: PathBuf = flags::value(flags, "saved").unwrap_or_default();
    let path = flags::value(flags, "plot").unwrap_or_else(|| saved.with_extension("svg"));
    if !flags.contains_id("plot") && path.exists() {
        let problem = format!("exists; to replace it, add --plot {}", path.display());
        return Err(Error::input(path.display(), problem).into());
    }
    let file = FigureFile::new(&path, &[&saved]).map_err(|error| error.named_by("--plot"))?;
    file.save(&saved_figure(
        &saved,
        &flags::figure_choices(flags)?.for_file(&path),
        Spelling::Flags,
    )?)?;
    console::print(|out| writeln!(out, "Drew {}", path.display()))
}
