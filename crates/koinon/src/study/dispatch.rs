//! What can be asked of any study, any result and all options, without naming a study.

use koinon_text::listed;
use serde::Deserializer;

use super::declaration::{
    Column, Columns, Declaration, EACH_MEASURE, EACH_STRATEGY, Measure, OptionType, OptionValue,
    OptionValues, Options, Pairwise, Plan, Setting, Status, Study, SweepQuantity, ValueKind,
    VisitRows, WriteRow,
};
use super::run::RunOptions;
use super::{Outcome, SweepOptions, Task};
use crate::control::Control;
use crate::error::{Error, Invalid};
use crate::game::Game;
use crate::model::{Along, Axis, Model, PopulationInfo};

/// The options that every study takes.
const COMMON: [&str; 3] = ["seed", "threads", "instruction_set"];

impl Task {
    /// That of a sweep which names none.
    pub const DEFAULT: Self = Self::Run;

    /// The study that its command makes of this model. `ess` has its own for the trigger game.
    pub(crate) fn for_model(self, model: &Model) -> Self {
        match (self, &model.dynamics.game) {
            (Self::Ess, Game::Trigger(_)) => self,
            (Self::Ess, _) => Self::Nash,
            _ => self,
        }
    }

    /// The same for all points of a sweep, among which some of the `varied` may give the trigger game.
    pub(crate) fn for_sweep(self, model: &Model, varied: &[Axis]) -> Self {
        match self {
            Self::Ess if varied.iter().any(|axis| axis.sets_repetition(model.spec())) => Self::Nash,
            _ => self.for_model(model),
        }
    }

    /// Refuses a model whose strategies are too many for it, or whose population does not suit it.
    pub(crate) fn check_size(self, model: &Model) -> Result<(), Invalid> {
        with_study!(self, S => S::check_size(model))
    }

    /// What is known of it before it runs.
    pub(crate) fn declaration(self) -> &'static Declaration {
        with_study!(self, S => &S::DECLARATION)
    }

    /// Its own options.
    pub(crate) fn options(self) -> Vec<Setting> {
        let mut options = with_study!(self, S => S::settings());
        options.retain(|option| !COMMON.contains(&option.key));
        options
    }

    /// The options that every study takes beside its own: the seed, and those of the machine.
    pub(crate) fn common_options() -> Vec<Setting> {
        RunOptions::settings().into_iter().filter(|option| COMMON.contains(&option.key)).collect()
    }

    /// The studies that have an option `key` of their own.
    pub(crate) fn taking(key: &str) -> Vec<Self> {
        let takes = |task: &Self| task.options().iter().any(|option| option.key == key);
        Self::ALL.iter().copied().filter(takes).collect()
    }

    /// Makes the study, with those of the `options` that it takes.
    pub fn run(
        self,
        model: &Model,
        options: &SweepOptions,
        control: &Control,
    ) -> Result<Outcome, Error> {
        options.run.thread_count()?;
        self.for_model(model).run_with(model, &options.values(), control)
    }

    pub(crate) fn run_with(
        self,
        model: &Model,
        values: &OptionValues,
        control: &Control,
    ) -> Result<Outcome, Error> {
        Ok(with_study!(self, S => S::RUN(model, &Options::from_values(values), control)?.into()))
    }

    pub(crate) fn plan(self, model: &Model, values: &OptionValues) -> Result<Plan, Error> {
        with_study!(self, S => S::plan(model, &Options::from_values(values)))
    }

    pub(crate) fn pair_quantities(self, model: &Model) -> Vec<SweepQuantity> {
        with_study!(self, S => S::pair_quantities(model))
    }

    /// Why the model's setting `key` has no bearing on its result, if it has none.
    pub(crate) fn reason_to_ignore(self, key: &str) -> Option<&'static str> {
        let mut all = self.declaration().ignored.iter();
        all.find(|(keys, _)| keys.split(' ').any(|ignored| ignored == key)).map(|pair| pair.1)
    }

    /// A warning, if one of its options `is_given` although this model and the other `options` leave
    /// it no use. `spell` writes a key as the user did.
    pub(crate) fn warning_of_idle(
        self,
        model: &Model,
        options: &SweepOptions,
        is_given: impl Fn(&str) -> bool,
        spell: impl Fn(&str) -> String,
    ) -> Option<String> {
        let values = options.values();
        let (reason, idle) =
            with_study!(self, S => S::idle_options(model, &Options::from_values(&values)))?;
        let keys = listed(&Vec::from_iter(idle.iter().map(|key| spell(key))), "and");
        idle.iter().any(|key| is_given(key)).then(|| format!("{reason}, so {keys} have no effect"))
    }

    /// The range, among `options`, over which it changes a setting of the model.
    pub(crate) fn range(self, options: &SweepOptions) -> Option<Along> {
        self.ranges(options).into_iter().next()
    }

    /// All such ranges, of which `regions` has two.
    pub(crate) fn ranges(self, options: &SweepOptions) -> Vec<Along> {
        let own = self.options().into_iter().filter(|option| option.kind == ValueKind::Range);
        own.filter_map(|option| options.values().get(option.key)).collect()
    }

    /// The game and the process as it sees them, without the settings that are `varied`.
    pub(crate) fn describe(self, model: &Model, varied: &[&Axis]) -> String {
        let is_fixed = |part: &&str| {
            !varied.iter().any(|axis| {
                part.starts_with(&format!("{} = ", axis.symbol()))
                    || (part.starts_with("n = ") && model.spec().sizes_groups_by(axis.name()))
            })
        };
        let process = || model.describe_process(|key| self.reason_to_ignore(key).is_some());
        let game = if self.declaration().has_game {
            model.describe_game()
        } else {
            model.describe_without_game()
        };
        let halves = [Some(game), self.declaration().has_process.then(process)];
        // The value of a parameter's formula can change with what is varied.
        let unevaluated = |part: &str| match part.rsplit_once(" = ") {
            Some((formula, _)) if formula.contains(" = ") && !varied.is_empty() => {
                formula.to_owned()
            }
            _ => part.to_owned(),
        };
        let fixed = |half: String| {
            Vec::from_iter(half.split(", ").filter(is_fixed).map(unevaluated)).join(", ")
        };
        Vec::from_iter(halves.into_iter().flatten().map(fixed).filter(|half| !half.is_empty()))
            .join("; ")
    }

    /// The columns of its table, unless that is a [trajectory](crate::TableKind::Trajectory).
    pub fn columns(self, model: &Model) -> Vec<Column> {
        let declared = self.for_model(model).declaration().columns;
        // A name such as `low` is a column of few tables, and stays plain in the others.
        let distinct = |label: String| {
            let mut own = declared.iter().flat_map(|(_, names)| names.split(' '));
            if own.any(|name| name.eq_ignore_ascii_case(&label)) {
                format!("[{label}]")
            } else {
                label
            }
        };
        let columns = |&(kind, names): &Columns| match names {
            EACH_MEASURE => Vec::from_iter(model.measure_labels().into_iter().map(kind)),
            EACH_STRATEGY => Vec::from_iter(model.labels().into_iter().map(distinct).map(kind)),
            _ => names.split(' ').map(|name| kind(name.into())).collect(),
        };
        declared.iter().flat_map(columns).collect()
    }

    /// Its result in a saved `document`; `None` for a trajectory or a state, which tables give.
    pub(crate) fn read<'de, D: Deserializer<'de>>(
        self,
        document: D,
    ) -> Option<Result<Outcome, D::Error>> {
        with_study!(self, S => S::from_document(document).map(|read| read.map(Outcome::from)))
    }
}

impl Outcome {
    fn status(&self) -> Status<'_> {
        with_result!(self, found => found.status())
    }

    /// Each reason to doubt it.
    pub fn caveats(&self) -> &[String] {
        self.status().caveats
    }

    /// Whether it was cancelled.
    pub fn is_partial(&self) -> bool {
        self.status().partial
    }

    /// The seed, if it has one.
    pub fn seed(&self) -> Option<u64> {
        self.status().seed
    }

    /// Writes the rows of its table, under the [columns](Task::columns) of its task.
    pub fn write_rows(&self, model: &Model, write: WriteRow) {
        with_result!(self, found => found.write_rows(model, write));
    }

    /// Takes back what only a [supplementary](crate::TableKind::Supplementary) table holds.
    pub(crate) fn read_rows(&mut self, model: &Model, visit_rows: VisitRows) -> Result<(), String> {
        with_result!(self, found => found.read_rows(model, visit_rows))
    }

    /// Its numbers for each pair of strategies, by their keys. A sweep of many strategies leaves
    /// them empty.
    pub(crate) fn matrices(&self) -> Vec<(&'static str, &Pairwise<f64>)> {
        with_result!(self, found => found.matrices())
    }

    /// A copy in which those are empty, if it has any.
    pub(crate) fn without_matrices(&self) -> Option<Self> {
        with_result!(self, found => found.without_matrices().map(Self::from))
    }

    /// Those of the `model`, each with its mean payoff if the study has one.
    pub(crate) fn populations(&self, model: &Model) -> Vec<PopulationInfo> {
        let mut all = model.populations();
        let has_none = matches!(self, Self::Run(run) if run.replicates.is_empty());
        if !all.is_empty() && !has_none && self.task().declaration().sums_up_measures {
            let summary = self.summary(model);
            let measures = &summary[summary.len() - model.measures().len()..];
            for (own, measure) in all.iter_mut().zip(measures) {
                own.mean_payoff = measure.map(|mean| mean.value);
            }
        }
        all
    }

    pub(crate) fn details(&self, model: &Model) -> Vec<(String, Measure)> {
        with_result!(self, found => found.details(model))
    }

    pub(crate) fn drop_rows(&mut self) {
        with_result!(self, found => found.drop_rows());
    }

    pub(crate) fn summary(&self, model: &Model) -> Vec<Option<Measure>> {
        with_result!(self, found => found.summary(model))
    }
}

impl SweepOptions {
    /// Each of its keys, as the first study that takes it declares it.
    pub(crate) fn settings() -> Vec<Setting> {
        let names = Vec::from_iter(Task::ALL.iter().map(|task| task.name()));
        let help = format!("The command to make at each point: {}", listed(&names, "or"));
        let mut task = Setting::new("task", Task::kind(), "COMMAND", &help);
        task.default = Some(Task::DEFAULT.name().into());
        let mut all = [RunOptions::settings(), vec![task]].concat();
        for option in Task::ALL.iter().flat_map(|task| task.options()) {
            if all.iter().all(|known| known.key != option.key) {
                all.push(option);
            }
        }
        all
    }

    /// Sets one of its [`settings`](Self::settings), unless the `value` is of another kind.
    pub(crate) fn set(&mut self, key: &str, value: OptionValue) -> Result<(), Invalid> {
        let mut values = self.values();
        values.replace(key, value);
        let changed = Self::from_values(&values);
        if changed.given().all(|(given, _)| given != key) {
            return Err(Invalid::new(key, "is no option of that kind"));
        }
        *self = changed;
        Ok(())
    }

    /// Those that are set.
    pub(crate) fn given(&self) -> impl Iterator<Item = (&'static str, OptionValue)> + use<> {
        self.values().0.into_iter().filter_map(|(key, value)| Some((key, value?)))
    }
}
