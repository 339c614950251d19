//! The live view of a well-mixed model: its time series, and its phase portrait if it has one.

use std::path::Path;
use std::time::Duration;

use koinon::{Control, Model, Outcome, Process, Run, RunOptions, RunResult, SketchPlan, Task};
use koinon_io::internal::{Ending, ErrorInternals, ModelText, SettingsInternals};
use koinon_io::{Error, FigureChoices, Settings};
use koinon_text::{short_count, short_number};
use koinon_view::live::{TimeSeries, has_portrait, portrait_figure, state_at};
use koinon_view::{Figure, Format, run_title};
use serde_json::json;

use super::Result;
use super::call::Call;
use super::description::{checked_run, description};
use super::reply::{Answer, Reply};
use super::request::{Extent, Live, Unit};
use crate::catalogue::Study;

/// The start of a run is sketched again in runs that are so many times shorter, since most of the
/// way through the space of states is often covered within the first interval.
const REFINEMENTS: [u64; 3] = [1 << 15, 1 << 10, 1 << 5];

/// The call that gives the first replicate of a model's run from its start, and nothing else.
pub fn first_replicate(settings: &Settings, seed: u64) -> Result<Call> {
    let (mut call, given) =
        (Call::new(Study::Single(Task::Run), settings, seed), settings.options());
    let overrides = [
        ("replicates", "1", given.replicates.is_some_and(|count| count != 1)),
        ("burn_in", "0", given.burn_in.is_some_and(|time| time != 0.0)),
        ("lyapunov", "false", given.lyapunov == Some(true)),
    ];
    overrides.iter().filter(|own| own.2).try_for_each(|(key, text, _)| call.set(key, text))?;
    Ok(call)
}

pub fn series_bytes(series: &TimeSeries) -> Vec<u8> {
    Vec::from_iter(series.numbers.iter().map(|own| own.to_le_bytes())).into_flattened()
}

pub fn show(text: &ModelText, of_file: Settings, live: &Live, reply: &Reply) -> Result<Answer> {
    let (mut call, mut settings) = (first_replicate(&of_file, live.seed)?, of_file.clone());
    live.extent.iter().try_for_each(|extent| set_extent(&mut call, *extent, &of_file))?;
    call.apply(&mut settings)?;
    let (job, mut warnings) =
        (checked_run(&of_file, &settings, live.wants_sliders, reply)?, Vec::new());
    let first_choice = job.model();
    let finished = job.execute(&reply.control, &mut |text| warnings.push(text.to_owned()))?;
    reply.check_is_wanted()?;
    let (model, Some(Outcome::Run(run))) = (job.model(), finished.outcome.as_deref()) else {
        unreachable!("the job is a run");
    };
    if !std::ptr::eq(model, first_choice) {
        let cost = live.wants_sliders.then_some(Duration::ZERO);
        reply.tell(&description(model, job.reading(), [&of_file, &settings], cost));
    }

    let portrait = has_portrait(model).then(|| portrait(model, settings.options(), run));
    if let Some(extension) = &live.file {
        let drawn = portrait.zip(Format::of(Path::new(&format!("portrait.{extension}"))));
        let (figure, format) = drawn.ok_or(Error::input("the portrait", "has no such file"))?;
        return Ok(Answer::of_file(figure.render(format)?));
    }
    if matches!(finished.ending, Ending::Interrupted) {
        let unit = if model.is_continuous() { Unit::Time } else { Unit::Generations };
        let [from, to] =
            [run.settings.burn_in, run.generations_done].map(|own| run.settings.clock.time(own));
        set_extent(&mut call, Extent { unit, from, to }, &of_file)?;
    }
    // The model's own are in its description, and a single point is what this view is for.
    let known = [model.warnings(), &settings.unused_by(Task::Run)].concat();
    warnings.extend(finished.warnings.iter().cloned());
    warnings.retain(|own| !known.contains(own));
    let series = TimeSeries::new(model, run.sketch.as_ref().expect("a summary needs one"));
    let json = json!({
        "kind": "trajectory", "series": series, "call": call.to_json(text), "warnings": warnings,
        "unit": if model.is_continuous() { "time" } else { "generations" },
        "failure": if let Ending::Failed(why) = &finished.ending { Some(why.to_string()) } else { None },
        "is_partial": matches!(finished.ending, Ending::Interrupted),
        "portrait": portrait.as_ref().map(Figure::scene),
        "takes_start": state_at(model, [0.0; 2]).is_some(),
    });
    Ok(Answer(json, series_bytes(&series)))
}

/// One in a unit that the model does not count in is left from an earlier model, and is passed over.
fn set_extent(
    call: &mut Call,
    Extent { unit, from, to }: Extent,
    settings: &Settings,
) -> Result<()> {
    let (process, given) = (settings.given_spec().process, settings.options());
    let is_continuous = process.map(|own| own == Process::ReplicatorOde);
    let is_continuous =
        is_continuous.or(given.time.map(|_| true)).or(given.generations.map(|_| false));
    if is_continuous.is_some_and(|own| own != (unit == Unit::Time)) {
        return Ok(());
    }
    let (key, [from, to]) = match unit {
        Unit::Time => ("time", [from, to].map(short_number)),
        Unit::Generations => {
            ("generations", [from.floor(), to.ceil()].map(|own| short_count(own as u64)))
        }
    };
    call.set(key, to)?;
    if from == "0" { Ok(()) } else { call.set("burn_in", from) }
}

fn portrait(model: &Model, options: &RunOptions, whole: &RunResult) -> Figure {
    let clock = whole.settings.clock;
    let start = |divisor: u64| {
        let (mut options, end) = (options.clone(), whole.generations_done / divisor);
        match clock.is_continuous() {
            true => options.time = Some(clock.time(end)),
            false => options.generations = Some(end),
        }
        let run = Run::new(model, &options).ok().filter(|_| whole.settings.burn_in == 0)?;
        run.sketching(SketchPlan::Coarse).execute(&Control::default()).ok()?.sketch
    };
    let starts = Vec::from_iter(REFINEMENTS.into_iter().filter_map(start));
    let (mut states, mut reached) = (Vec::new(), f64::NEG_INFINITY);
    for sketch in starts.iter().chain(&whole.sketch) {
        for interval in sketch.tracks().flat_map(|track| track.1) {
            let time = sketch.clock().time(interval.generation);
            if time > reached {
                states.push(&interval.first[..]);
                reached = time;
            }
        }
    }
    let title =
        run_title(&FigureChoices::default(), Some(model), Some(whole.settings.seed), whole.partial);
    portrait_figure(model, &title, &states)
}
