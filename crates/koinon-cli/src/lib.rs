//! The koinon command line. It holds no mathematics and no defaults of its own.
//!
//! It is a library only so that the Python package can bring the command along.

mod commands;
mod console;
mod failure;
mod figure_flags;
mod flags;
mod listing;
mod signals;
mod state_files;
mod study;
mod watch;

use std::ffi::OsString;

use clap::{CommandFactory, Parser, Subcommand};
use commands::{
    attractors, branches, equilibria, ess, fitness, fixation, games, plot, reproduce, run,
    stationary, sweep, switching,
};
use failure::Failure;

const EXAMPLES: &str = "\
Examples:
  koinon run --plot cycle.svg
  koinon run --process diffusion --population 1e4 --replicates 8 --out runs.parquet
  koinon sweep --vary P=0.05:0.95:64 --burn-in 1e6 --plot payoff.svg
  koinon branches --along P=0.05:0.95 --plot branches.svg
  koinon fixation --payoffs game.csv --process fermi --population 100 --plot invasion.svg
  koinon fitness --group-size 10 --set P=0.4 --initial s4=1,s10=1";

/// The evolution of cooperation in groups.
///
/// A model comes from a TOML file, from flags, or both; flags win. What is not given is as in
/// Eriksson and Lindgren's published case.
#[derive(Parser)]
#[command(name = "koinon", version, after_help = EXAMPLES, args_override_self = true, max_term_width = 100)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Simulate the model
    Run(run::Flags),
    /// Give each strategy's expected payoff in the initial state
    Fitness(fitness::Flags),
    /// Give the trigger game's mixture that is evolutionarily stable when mutation is rare
    Ess(ess::Flags),
    /// Find the fixed points, and their stability
    Equilibria(equilibria::Flags),
    /// Find the stable points and cycles, and the sizes of their basins
    Attractors(attractors::Flags),
    /// Follow the fixed points along one setting, and locate their bifurcations
    Branches(branches::Flags),
    /// Find the regimes of a finite population, and how long it stays in each
    Switching(switching::Flags),
    /// Give the chance that one mutant takes over, for every pair of strategies
    Fixation(fixation::Flags),
    /// Give the exact long-run distribution of a small population
    Stationary(stationary::Flags),
    /// Make any of the studies above at every point of a grid
    Sweep(Box<sweep::Flags>),
    /// Draw the figures of the paper and test its claims, in about a minute
    Reproduce(reproduce::Flags),
    /// Redraw a saved result
    Plot(plot::Flags),
    /// List the built-in games
    Games(games::Flags),
    /// Print a script that completes commands and flags in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs a command line that starts with the name of the program, and gives its exit status. After
/// Ctrl-C or a hangup it ends the process by that signal instead.
#[doc(hidden)]
pub fn main(line: Vec<OsString>) -> u8 {
    let prepared = signals::survive_file_size_limit().map_err(Failure::Signals);
    let outcome = prepared.and_then(|()| match Arguments::parse_from(line).command {
        Command::Run(flags) => run::execute(&flags),
        Command::Fitness(flags) => fitness::execute(&flags),
        Command::Ess(flags) => ess::execute(&flags),
        Command::Equilibria(flags) => equilibria::execute(&flags),
        Command::Attractors(flags) => attractors::execute(&flags),
        Command::Branches(flags) => branches::execute(&flags),
        Command::Switching(flags) => switching::execute(&flags),
        Command::Fixation(flags) => fixation::execute(&flags),
        Command::Stationary(flags) => stationary::execute(&flags),
        Command::Games(flags) => games::execute(&flags),
        Command::Sweep(flags) => sweep::execute(&flags),
        Command::Reproduce(flags) => reproduce::execute(&flags),
        Command::Plot(flags) => plot::execute(&flags),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "koinon", &mut script);
            console::print(|out| out.write_all(&script))
        }
    });
    let status = outcome.map_or_else(Failure::report, |()| 0);
    signals::raise_deferred();
    status
}
