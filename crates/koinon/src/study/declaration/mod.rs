//! What a study tells sweeps, flags, model files, tables and saved results about itself.

mod options;
mod position;
mod quantity;
mod run_settings;
mod table;

pub(crate) use options::{OptionType, OptionValues, Options, option_type, options};
pub use options::{OptionValue, Setting, ValueKind};
pub use position::Position;
pub(crate) use position::positions;
pub use quantity::{Measure, Quantity, QuantityKind, Subject, SweepQuantity};
pub(crate) use quantity::{count, exact};
pub use run_settings::RunSettings;
use serde::{Deserializer, Serialize, Serializer};
pub use table::{Cell, Column, TableKind, VisitRows, WriteRow};
pub(crate) use table::{
    Columns, EACH_MEASURE, EACH_STRATEGY, STATE_COLUMNS, measure_cells, write_state,
    write_with_state,
};

use crate::control::Control;
use crate::error::{Error, Invalid};
use crate::game::GameSize;
use crate::model::Model;
use crate::process::Process;

/// A value for each resident and then each invader; `None` on the diagonal.
pub type Pairwise<T> = Vec<Vec<Option<T>>>;

/// The function that makes a study.
pub(crate) type Runner<S> = fn(&Model, &<S as Study>::Options, &Control) -> Result<S, Error>;

/// Implemented for the result of each study.
pub(crate) trait Study: Sized {
    type Options: Options;
    const RUN: Runner<Self>;
    const DECLARATION: Declaration;

    /// Its options, as users are shown them.
    fn settings() -> Vec<Setting> {
        Self::Options::settings()
    }

    /// Refuses a model whose strategies are too many, or whose population does not suit it. Its function does so too.
    fn check_size(model: &Model) -> Result<(), Invalid> {
        model.check_table()
    }

    /// Checks the options once for a whole sweep, of which `model` is one point.
    /// An option that the plan leaves out does not reach the points.
    fn plan(model: &Model, options: &Self::Options) -> Result<Plan, Error>;

    /// Why some of its own options change nothing for this model, if that is so, and their keys.
    fn idle_options(
        _: &Model,
        _: &Self::Options,
    ) -> Option<(&'static str, &'static [&'static str])> {
        None
    }

    fn status(&self) -> Status<'_> {
        Status::default()
    }

    /// The declared quantities in order, then that of each strategy, and then the model's measures.
    fn summary(&self, model: &Model) -> Vec<Option<Measure>>;

    /// What a sweep keeps of each pair of strategies.
    fn pair_quantities(_: &Model) -> Vec<SweepQuantity> {
        Vec::new()
    }

    /// The values of those by name, or the [positions](Declaration::point_classes) of its points.
    fn details(&self, _: &Model) -> Vec<(String, Measure)> {
        Vec::new()
    }

    fn write_rows(&self, model: &Model, write: WriteRow);

    /// Reads a saved result, unless its table is all that is ever read.
    fn from_document<'de, D: Deserializer<'de>>(_: D) -> Option<Result<Self, D::Error>> {
        None
    }

    /// Takes back what only a [`TableKind::Supplementary`] holds.
    fn read_rows(&mut self, _: &Model, _: VisitRows) -> Result<(), String> {
        Ok(())
    }

    /// Forgets it again, as a sweep keeps the JSON alone.
    fn drop_rows(&mut self) {}

    /// Its numbers for each pair of strategies, by their keys. They can take gigabytes as text.
    fn matrices(&self) -> Vec<(&'static str, &Pairwise<f64>)> {
        Vec::new()
    }

    /// A copy in which those are empty, if it has any.
    fn without_matrices(&self) -> Option<Self> {
        None
    }
}

/// What is known of a study before it runs.
#[derive(Debug)]
#[non_exhaustive]
pub struct Declaration {
    /// What it does, as a command.
    pub about: &'static str,
    /// The heading of its options.
    pub options_heading: &'static str,
    /// Whether the model's game has a part in it.
    pub has_game: bool,
    /// Whether the population moves in it.
    pub has_process: bool,
    /// Keys of the model that it ignores, with spaces between, and the clause that says why.
    pub(crate) ignored: &'static [(&'static str, &'static str)],
    /// Whether the seed matters even where the model is deterministic.
    pub(crate) is_always_random: bool,
    /// Whether it takes too little time to be worth a batch of a sweep.
    pub(crate) is_instant: bool,
    /// Of the whole population, the main one first.
    pub(crate) quantities: &'static [Quantity],
    /// The quantity that each strategy has, if there is one. It goes by the strategy's name.
    pub strategy_quantity: Option<Quantity>,
    /// Whether it gives one value of each measure, which a sweep then keeps.
    pub(crate) sums_up_measures: bool,
    /// The classes of the points that it lists. A sweep keeps each one's [`Position`].
    pub point_classes: &'static [&'static str],
    /// The process and the population for a model that names none, unless the default serves.
    pub(crate) finite_population: Option<fn(GameSize) -> (Process, u64)>,
    /// How its table relates to its JSON.
    pub table: TableKind,
    pub(crate) columns: &'static [Columns],
    /// A column by which its table is known without its JSON, and what that table holds.
    pub identifying_column: Option<(&'static str, &'static str)>,
    /// The keys of its JSON, at any depth, that list a value for each strategy.
    pub strategy_lists: &'static [&'static str],
    /// Those that list such a list for each strategy.
    pub pair_lists: &'static [&'static str],
    /// Whether both kinds of list are of the [profiles](Model::profiles), in place of the strategies.
    pub lists_profiles: bool,
}

impl Declaration {
    /// For a study of the long run, whatever the start.
    pub(crate) const USUAL: Self = Self {
        about: "",
        options_heading: "Study",
        has_game: true,
        has_process: true,
        ignored: &[("initial", "which does not follow one start")],
        is_always_random: false,
        is_instant: false,
        quantities: &[Quantity::MEAN_PAYOFF, Quantity::COOPERATION],
        strategy_quantity: None,
        sums_up_measures: true,
        point_classes: &[],
        finite_population: None,
        table: TableKind::Derived,
        columns: &[],
        identifying_column: None,
        strategy_lists: &["state", "mean", "lowest", "highest"],
        pair_lists: &[],
        lists_profiles: false,
    };
}

/// What any result can say of itself.
#[derive(Default)]
pub(crate) struct Status<'a> {
    pub(crate) caveats: &'a [String],
    pub(crate) partial: bool,
    pub(crate) seed: Option<u64>,
}

/// The options that decide every point of a sweep. Its JSON and its store record them.
#[derive(Clone, Debug)]
pub(crate) enum Plan {
    /// Each point is a study of its own. A default that depends on the point is left open.
    Separate(OptionValues),
    /// The replicates of all points share the vector lanes.
    Ensemble(RunSettings),
}

impl Serialize for Plan {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Ensemble(settings) => settings.serialize(serializer),
            Self::Separate(OptionValues(all)) => serializer
                .collect_map(all.iter().map(|(key, value)| (Setting::saved_name(key), value))),
        }
    }
}

/// A process that takes payoffs of any sign, and the size that most papers on it have.
pub(crate) fn small_population(game: GameSize) -> (Process, u64) {
    (Process::Fermi, (2 * game.group_size).max(100))
}

/// The same, but the trigger game has the process of its paper.
pub(crate) fn noisy_population(game: GameSize) -> (Process, u64) {
    if game.is_trigger { (Process::Diffusion, 10_000) } else { small_population(game) }
}
