//! The flags that commands share. Values stay text, to be read as a model file's are.

use std::path::PathBuf;

use clap::Args;
use koinon_io::{Error, Settings};

/// Declares flags that each set the key of the same name.
macro_rules! setting_flags {
    ($name:ident, $heading:literal: $($(#[$help:meta])* $key:ident = $value:literal,)*) => {
        #[derive(clap::Args)]
        #[command(next_help_heading = $heading)]
        pub struct $name {
            $($(#[$help])* #[arg(long, value_name = $value, allow_hyphen_values = true)] $key: Option<String>,)*
        }

        impl $name {
            pub fn apply(&self, settings: &mut koinon_io::Settings) -> Result<(), koinon_io::Error> {
                $(if let Some(text) = &self.$key {
                    settings.set_flag(&stringify!($key).replace('_', "-"), text)?;
                })*
                Ok(())
            }
        }
    };
}
pub(crate) use setting_flags;

setting_flags! { GameFlags, "Game":
    /// A built-in game; koinon games lists them [default: trigger-pd]
    game = "NAME",
    /// Players in a group [default: the game's own]
    group_size = "n",
    /// Score lists for the trigger game: a table with the columns k, cooperate and defect
    scores = "FILE",
    /// Any other game, from a table: text, .xlsx, JSON or Gambit's .nfg
    payoffs = "FILE",
    /// How to read that table: matrix, transposed, bimatrix, wide, compositions, long or log [default: as its shape shows]
    layout = "NAME",
    /// A long table's columns, by name or number; a fourth is the opponent's payoff [default: as its header shows]
    long_columns = "PLAYER,OPPONENT,PAYOFF",
    /// with-replacement or without-replacement [default: without under moran and fermi alone]
    groups = "HOW",
}

setting_flags! { ProcessFlags, "Process":
    /// replicator, mutation-noise, wright-fisher, diffusion, replicator-ode, moran or fermi [default: replicator]
    process = "NAME",
    /// Individuals; needed by every process but the two replicators
    population = "N",
    /// The chance that an offspring mutates; under replicator-ode, a rate [default: 1e-4]
    mutation_rate = "μ",
    /// What mutants become: uniform, other, neighbour, or a file with a matrix [default: uniform]
    mutation_kernel = "K",
    /// The share that is replaced each generation [default: 0.1]
    turnover = "δ",
    /// How payoff becomes fitness: payoff, linear or exponential [default: payoff]
    fitness_map = "MAP",
    /// The intensity of selection in the linear and exponential maps, and under fermi [default: 1]
    intensity = "w",
    /// uniform, random, or weights such as 1,2,1 or s2=1,s6=9 [default: uniform]
    initial = "STATE",
}

setting_flags! { MachineFlags, "Seed and machine":
    /// Fixes every random draw [default: a fresh one, which is reported]
    seed = "S",
    /// Never changes the result [default: one for each core]
    threads = "K",
    /// avx512, avx2 or baseline; never changes the result [default: the fastest present]
    instruction_set = "SET",
}

#[derive(Args)]
pub struct ModelFlags {
    /// A TOML model file, or the JSON of an earlier result
    #[arg(value_name = "MODEL")]
    file: Option<PathBuf>,
    #[command(flatten)]
    game: GameFlags,
    /// A parameter of the game; may repeat [default: the game's own]
    #[arg(long, value_name = "NAME=VALUE", help_heading = "Game")]
    set: Vec<String>,
    #[command(flatten)]
    process: ProcessFlags,
    #[command(flatten)]
    machine: MachineFlags,
}

impl ModelFlags {
    pub fn settings(&self) -> Result<Settings, Error> {
        let mut settings =
            self.file.as_deref().map_or(Ok(Settings::default()), Settings::from_file)?;
        self.game.apply(&mut settings)?;
        self.set.iter().try_for_each(|assignment| settings.set_flag("set", assignment))?;
        self.process.apply(&mut settings)?;
        self.machine.apply(&mut settings)?;
        Ok(settings)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputFlags {
    /// Print one JSON object in place of the summary
    #[arg(long)]
    pub json: bool,
    /// Save the data as .csv or .parquet
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Draw a figure as .svg, .png or .pdf
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    /// The figure's title; "" for none [default: the model]
    #[arg(long, value_name = "TEXT", requires = "plot")]
    pub title: Option<String>,
}
