//! Tells the page what a model is, and which of its settings can be moved.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use koinon::internal::{SweepOptionsInternals, TaskInternals};
use koinon::{GameName, Initial, Model, Network, Process, Run, Task};
use koinon_io::internal::{Job, Outputs, SettingsInternals};
use koinon_io::{Reading, Settings};
use koinon_text::short_number;
use serde_json::{Value as Json, json};

use super::reply::Reply;
use super::{Result, sliders};

/// Checks a run as its command would, and tells the page of the model even if only the run is refused.
pub fn checked_run(
    of_file: &Settings,
    with_flags: &Settings,
    wants_sliders: bool,
    reply: &Reply,
) -> Result<Job> {
    // With a summary, the job sketches its first replicate.
    let (mut outputs, start) = (Outputs::default(), Instant::now());
    outputs.summary = true;
    let job = Job::new(Task::Run, with_flags.clone(), outputs, &mut |_| {});
    let cost = wants_sliders.then(|| start.elapsed());
    match &job {
        Ok(job) => {
            reply.tell(&description(job.model(), job.reading(), [of_file, with_flags], cost))
        }
        Err(_) => {
            if let Ok((model, reading)) = of_file.clone().settle() {
                reply.tell(&description(&model, &reading, [of_file, with_flags], cost));
            }
        }
    }
    job
}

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
    let values = BTreeMap::from_iter(all.iter().map(|own| (own.key.clone(), own.text())));
    let processes = if spec.network.is_some() { Process::ON_NETWORKS } else { Process::WELL_MIXED };
    let tied = spec.parameter_formulas.iter().filter_map(|(name, formula)| {
        Some(format!("{name} = {formula} = {}", short_number(*model.parameters().get(name)?)))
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
        "values": values, "tied": Vec::from_iter(tied), "options": options, "start_key": start,
        "sliders": cost.map(|cost| sliders::with_stops(all, model, cost)),
        "process": spec.process, "processes": processes, "is_random": model.is_random(),
        "game": spec.game.filter(|_| spec.scores.is_none()), "games": GameName::ALL,
        "network": spec.network.as_ref().map(Network::to_string),
        "can_run": Task::Run.check_size(model).is_ok(),
    })
}
