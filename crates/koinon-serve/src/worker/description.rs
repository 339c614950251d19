//! Tells the page what a model is, and which of its settings can be moved.

use std::time::Duration;

use koinon::internal::{ModelInternals, SweepOptionsInternals, TaskInternals};
use koinon::{FitnessMap, GameName, Initial, Model, Network, Process, Run, Task};
use koinon_io::internal::SettingsInternals;
use koinon_io::{Reading, Settings};
use koinon_text::rounded_number;
use serde_json::{Value as Json, json};

use super::sliders;

/// It has sliders if it is told the `cost` of making the model.
pub fn description(
    model: &Model,
    reading: &Reading,
    [of_file, with_flags]: [&Settings; 2],
    cost: Option<Duration>,
) -> Json {
    let spec = model.spec();
    let length = Run::new(model, with_flags.options()).ok().filter(|_| spec.network.is_none());
    let length = length.map(|run| run.settings().clock.time(run.settings().generations));
    let all = sliders::of_model(model, of_file, length);
    let mut values = Json::from_iter(all.iter().map(|own| (own.key.clone(), own.text.clone())));
    values["network"] = json!(spec.network.as_ref().map(Network::to_string));
    let processes = if spec.network.is_some() { Process::ON_NETWORKS } else { Process::WELL_MIXED };
    let mut menus = json!({"game": GameName::ALL, "process": processes});
    values["game"] = json!(spec.game.filter(|_| spec.scores.is_none()));
    values["process"] = json!(spec.process);
    if !model.ignores("fitness_map") {
        (menus["fitness_map"], values["fitness_map"]) =
            (json!(FitnessMap::ALL), json!(spec.fitness_map));
    }
    let tied = spec.parameter_formulas.keys().filter_map(|name| {
        Some((format!("parameters.{name}"), rounded_number(*model.parameters().get(name)?)))
    });
    let ranges = Vec::from_iter(of_file.varied().iter().map(|own| own.name())).join(" and ");
    let mut options =
        Json::from_iter(of_file.task_options().given().map(|(key, own)| (key, json!(own))));
    options["vary"] = (!ranges.is_empty()).then(|| format!("the file's {ranges}")).into();
    let start = match (&spec.place, &spec.initial) {
        (Some(_), _) => Some("place"),
        (_, Some(Initial::Uniform) | None) => None,
        _ => Some("initial"),
    };
    json!({
        "kind": "model", "summary": model.to_string(), "reading": reading.description(),
        "warnings": reading.warnings.iter().chain(model.warnings()).collect::<Vec<_>>(),
        "values": values, "tied": Json::from_iter(tied), "options": options, "start_key": start,
        "sliders": cost.map(|cost| sliders::with_stops(all, model, cost)),
        "menus": menus, "is_random": model.is_random(),
        "can_run": Task::Run.check_size(model).is_ok(),
    })
}
