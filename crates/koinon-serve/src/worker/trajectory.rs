//! The live view of a well-mixed model: its time series, and its phase portrait if it has one.

use std::path::Path;

use koinon::{Control, Model, Outcome, Run, RunOptions, RunResult, SketchPlan, Task};
use koinon_io::internal::{Ending, ErrorInternals, Finished, ModelText, SettingsInternals};
use koinon_io::{Error, FigureChoices, Settings};
use koinon_view::live::{TimeSeries, has_portrait, portrait_figure, state_at};
use koinon_view::{Figure, Format, run_title};
use serde::Serialize;
use serde_json::json;

use super::Result;
use super::live_run::{LiveRun, fallback_process, set_extent};
use super::reply::{Answer, Reply};
use super::request::{Extent, Live, Unit};

/// The start of a run is sketched again in runs that are so many times shorter, since most of the
/// way through the space of states is often covered within the first interval.
const REFINEMENTS: [u64; 3] = [1 << 15, 1 << 10, 1 << 5];

pub fn series_bytes(series: &TimeSeries) -> Vec<u8> {
    Vec::from_iter(series.numbers.iter().map(|own| own.to_le_bytes())).into_flattened()
}

pub fn show(text: &ModelText, of_file: &Settings, live: &Live, reply: &Reply) -> Result<Answer> {
    let (mut fallback, mut choice) = (fallback_process(of_file), None);
    loop {
        let run = LiveRun::new(of_file, choice.as_ref(), live, reply)?;
        if fallback.is_none() || !run.fails_at_once() {
            run.describe(of_file, live, reply);
            let mut warnings = Vec::from_iter(choice.iter().map(|own| of_file.announce(own)));
            let finished = run.job.execute(&reply.control, &mut |text| warnings.push(text.into()));
            reply.check_is_wanted()?;
            let ending = finished.as_ref().map(|own| &own.ending);
            let has_failed = matches!(ending, Ok(Ending::Failed(_)) | Err(Error::Input { .. }));
            if fallback.is_none() || !has_failed {
                return answer(text, &run, finished?, warnings, live);
            }
        }
        choice = fallback.take();
    }
}

fn answer(
    text: &ModelText,
    LiveRun { call, settings, job, .. }: &LiveRun,
    finished: Finished<impl Serialize>,
    mut warnings: Vec<String>,
    live: &Live,
) -> Result<Answer> {
    let (model, mut call) = (job.model(), call.clone());
    let Some(Outcome::Run(run)) = finished.outcome.as_deref() else {
        unreachable!("the job is a run")
    };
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
        set_extent(&mut call, Extent { unit, from, to })?;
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
