//! The koinon command line. It holds no mathematics and no defaults of its own.
//!
//! It is a library only so that the Python package can bring the command along.

mod commands;
mod console;
mod failure;
mod flags;
mod monitor;
mod signals;

use std::ffi::OsString;

use clap::{Arg, ArgMatches, Command, value_parser};
use clap_complete::Shell;
use commands::{examples, games, plot, reproduce, serve, study, sweep};
use failure::Failure;
use koinon::Task;
use koinon_serve::WorkerCommand;

const EXAMPLES: &str = "\
Examples:
  koinon run --plot cycle.svg
  koinon serve
  koinon run --process diffusion --population 1e4 --replicates 8 --out runs.parquet
  koinon sweep --vary P=0.05:0.95:64 --burn-in 1e6 --plot payoff.svg
  koinon branches --along P=0.05:0.95 --plot branches.svg
  koinon fixation --payoffs game.csv --process fermi --population 100 --plot invasion.svg
  koinon fitness --group-size 10 --set P=0.4 --initial s4=1,s10=1
  koinon run --game public-goods --set r=4 --network lattice:200x200 --plot lattice.gif
  koinon examples santos-2011";

const ABOUT: &str = "The evolution of cooperation in groups";
const MODELS: &str = "A model comes from a TOML file, from flags, or both; flags win. What is not \
                      given is as in Eriksson and Lindgren's published case.";

fn program() -> Command {
    let shell = Arg::new("shell").value_name("SHELL").required(true).help("The shell");
    let completions = Command::new("completions")
        .about("Print a script that completes commands and flags in a shell")
        .arg(shell.value_parser(value_parser!(Shell)));
    Command::new("koinon")
        .version(koinon::VERSION)
        .about(ABOUT)
        .long_about(format!("{ABOUT}.\n\n{MODELS}"))
        .after_help(EXAMPLES)
        .args_override_self(true)
        .max_term_width(100)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(Task::ALL.iter().copied().map(study::command))
        .subcommands([sweep::command(), serve::command(), reproduce::command(), plot::command()])
        .subcommands([games::command(), examples::command(), completions])
}

fn execute(name: &str, flags: &ArgMatches, workers: Option<WorkerCommand>) -> Result<(), Failure> {
    match (name.parse(), name) {
        (Ok(task), _) => study::execute(task, flags),
        (_, "sweep") => sweep::execute(flags),
        (_, "serve") => serve::execute(flags, workers),
        (_, "reproduce") => reproduce::execute(flags),
        (_, "plot") => plot::execute(flags),
        (_, "examples") => examples::execute(flags),
        (_, "games") => games::execute(flags),
        _ => {
            let mut script = Vec::new();
            if let Some(shell) = flags::value::<Shell>(flags, "shell") {
                clap_complete::generate(shell, &mut program(), "koinon", &mut script);
            }
            console::print(|out| out.write_all(&script))
        }
    }
}

/// Runs a command line that starts with the name of the program, and gives its exit status. After
/// Ctrl-C or a hangup it ends the process by that signal instead.
///
/// A program that is not the `koinon` command says how to start the explorer's `workers`.
pub fn main(arguments: Vec<OsString>, workers: Option<WorkerCommand>) -> u8 {
    let prepared = signals::survive_file_size_limit().map_err(Failure::SignalHandler);
    let outcome = prepared.and_then(|()| {
        let matches = program().get_matches_from(arguments);
        matches.subcommand().map_or(Ok(()), |(name, flags)| execute(name, flags, workers))
    });
    let status = outcome.map_or_else(Failure::report, |()| 0);
    signals::raise_deferred();
    status
}
