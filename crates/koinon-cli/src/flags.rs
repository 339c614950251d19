//! Flags, made from the declarations of the engine. Values stay text, to be read as a model file's are.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use koinon::Task;
use koinon::internal::{Setting, TaskInternals, ValueKind};
use koinon_io::internal::{Outputs, SettingsInternals, Spelling};
use koinon_io::{Error, FigureChoices, Settings};
use koinon_view::{choice_settings, set_choice};

fn long_flag(key: &'static str, help: impl Into<String>) -> Arg {
    Arg::new(key).long(key.replace('_', "-")).help(help.into())
}

pub fn switch(key: &'static str, help: &str) -> Arg {
    long_flag(key, help).action(ArgAction::SetTrue)
}

pub fn text(key: &'static str, placeholder: &'static str, help: &str) -> Arg {
    long_flag(key, help).value_name(placeholder)
}

pub fn path(key: &'static str, placeholder: &'static str, help: &str) -> Arg {
    text(key, placeholder, help).value_parser(value_parser!(PathBuf))
}

pub fn json() -> Arg {
    switch("json", "Print one JSON object in place of the summary")
}

pub fn title() -> Arg {
    text("title", "TEXT", "The figure's title; \"\" for none [default: the model]")
}

pub fn from_setting(setting: &Setting) -> Arg {
    let default = setting.default.as_ref().map(|value| format!(" [default: {value}]"));
    let help = format!("{}{}", setting.help, default.unwrap_or_default());
    let flag = text(setting.key, setting.placeholder, &help);
    match setting.kind {
        ValueKind::Switch => {
            flag.num_args(0..=1).require_equals(true).default_missing_value("true")
        }
        _ => flag.allow_hyphen_values(true),
    }
}

/// Adds a flag for each of `settings`.
pub fn with_settings(command: Command, heading: &'static str, settings: &[Setting]) -> Command {
    command.next_help_heading(heading).args(settings.iter().map(from_setting))
}

pub fn with_common_options(command: Command) -> Command {
    with_settings(command, "Seed and machine", &Task::common_options())
}

pub fn with_model(command: Command) -> Command {
    let [game, process] = &Settings::model_keys();
    let file = Arg::new("file").value_name("MODEL").value_parser(value_parser!(PathBuf));
    let command = command.arg(file.help("A TOML model file, or the JSON of an earlier result"));
    let set =
        "A parameter, as a number or a formula such as n/2; may repeat [default: the game's own]";
    let measure = "A quantity to report: the mean of a formula over random groups; may repeat";
    let define = "A name for a part of formulas; may repeat";
    let named = [
        ("set", "NAME=VALUE", set),
        ("measure", "NAME=FORMULA", measure),
        ("define", "NAME=FORMULA", define),
    ];
    let named = named.map(|(key, value, help)| text(key, value, help).action(ArgAction::Append));
    let command = with_settings(command, "Game", game).args(named);
    let command = with_settings(command, "Process", process);
    with_common_options(with_settings(command, "Network", &Settings::network_keys()))
}

/// Adds the flags for files, and those of the `offered` choices for a figure.
pub fn with_outputs(command: Command, offered: &[&str]) -> Command {
    let command = command.next_help_heading("Output").args([
        json(),
        path("out", "FILE", "Save the data as .csv or .parquet"),
        path("plot", "FILE", "Draw a figure as .svg, .png or .pdf"),
        title().requires("plot"),
    ]);
    let out_nodes = path(
        "out_nodes",
        "FILE",
        "Save each node's strategy in each snapshot, as .csv or .parquet",
    );
    let command = command.args(offered.contains(&"nodes").then_some(out_nodes));
    let is_offered = |flag: &Arg| offered.contains(&flag.get_id().as_str());
    command.next_help_heading("Figure").args(figure_flags().into_iter().filter(is_offered))
}

pub fn figure_flags() -> Vec<Arg> {
    let flag = |setting: &Setting| match (&setting.kind, setting.key) {
        (ValueKind::Switch, key) => switch(key, &setting.help),
        (_, "show") => from_setting(setting).allow_hyphen_values(false).action(ArgAction::Append),
        _ => from_setting(setting).allow_hyphen_values(false),
    };
    choice_settings().iter().map(flag).collect()
}

/// The value of a flag, which the command need not have.
pub fn value<T: Clone + Send + Sync + 'static>(flags: &ArgMatches, key: &str) -> Option<T> {
    flags.try_get_one(key).ok().flatten().cloned()
}

fn values<'a>(flags: &'a ArgMatches, key: &str) -> impl Iterator<Item = &'a String> {
    flags.try_get_many(key).into_iter().flatten().flatten()
}

/// The model file, with the flags of the model and of the command's `options` applied over it.
pub fn settings(flags: &ArgMatches, options: Vec<Setting>) -> Result<Settings, Error> {
    let file = value::<PathBuf>(flags, "file");
    let mut settings = file.as_deref().map_or(Ok(Settings::default()), Settings::from_file)?;
    let keys = |settings: Vec<Setting>| settings.into_iter().map(|setting| setting.key);
    let [game, process] = Settings::model_keys().map(keys);
    // A new game keeps the file's parameters that measures use, and takes those of flags after it.
    let model_keys =
        ["define", "measure"].into_iter().chain(game).chain(keys(Settings::network_keys()));
    let model_keys = model_keys.chain(["set"]).chain(process);
    let option_keys = keys(Task::common_options()).chain(keys(options));
    for key in model_keys.chain(option_keys).chain(["vary"]) {
        for text in values(flags, key) {
            settings.set_flag(&key.replace('_', "-"), text)?;
        }
    }
    Ok(settings)
}

pub fn figure_choices(flags: &ArgMatches) -> Result<FigureChoices, Error> {
    let mut choices = FigureChoices::default();
    choices.title = value(flags, "title");
    for Setting { key, .. } in choice_settings() {
        let switched = (value(flags, key) == Some(true)).then_some("true");
        for text in values(flags, key).map(String::as_str).chain(switched) {
            set_choice(&mut choices, key, text).map_err(|why| Spelling::Flags.explain(&why))?;
        }
    }
    Ok(choices)
}

pub fn outputs(flags: &ArgMatches) -> Result<Outputs, Error> {
    let mut outputs = Outputs::default();
    (outputs.table, outputs.figure) = (value(flags, "out"), value(flags, "plot"));
    outputs.nodes = value(flags, "out_nodes");
    (outputs.choices, outputs.summary) = (figure_choices(flags)?, !flags.get_flag("json"));
    Ok(outputs)
}
