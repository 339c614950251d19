//! Any study through the job that its command makes, with its figure and its files.

use std::path::Path;

use koinon::internal::ModelSpecInternals;
use koinon::{ModelSpec, Payoffs};
use koinon_io::internal::{
    Ending, ErrorInternals, Finished, Job, ModelText, Outputs, ReportInternals, SettingsInternals,
    SweepJob,
};
use koinon_io::{Error, Report, Settings};
use koinon_view::{Figure, Format, live};
use serde::Serialize;
use serde_json::{Value as Json, json};

use super::Result;
use super::call::Call;
use super::reply::{Answer, Reply};
use super::request::StudyRequest;
use crate::catalogue::Study;

/// Of a sweep that names no range.
const USUAL_POINTS: usize = 37;

/// Kept, so that its files cost no second study.
pub struct StudyResult {
    asked: (ModelText, StudyRequest),
    /// What the page shows beside the figure.
    shown: Json,
    figure: Result<Figure>,
    report: Report,
}

pub fn answer(
    kept: &mut Option<StudyResult>,
    model: ModelText,
    mut request: StudyRequest,
    reply: &Reply,
) -> Result<Answer> {
    let file = request.file.take().map(|extension| format!("result.{extension}"));
    let asked = (model, request);
    let earlier = kept.take().filter(|own| file.is_some() && own.asked == asked);
    let result = kept.insert(earlier.map_or_else(|| make(asked, reply), Ok)?);
    let figure = |format| match &result.figure {
        Ok(figure) => Ok(figure.render(format)?),
        Err(why) => Err(Error::input("the figure", why)),
    };
    let Some(name) = file.as_ref().map(Path::new) else {
        return Ok(Answer(result.shown.clone(), figure(Format::Svg).unwrap_or_default()));
    };
    Format::of(name).map_or_else(|| result.report.file_content(name), figure).map(Answer::of_file)
}

fn make(asked: (ModelText, StudyRequest), reply: &Reply) -> Result<StudyResult> {
    let (model, request) = &asked;
    let mut settings = model.settings()?;
    let mut call = Call::new(Study::named(&request.name)?, &settings, request.seed);
    request.options.iter().try_for_each(|(key, text)| call.set(key, text))?;
    suggest_ranges(&mut call, &settings)?;
    reply.tell(&json!({"kind": "call", "call": call.to_json(model)}));

    let (mut outputs, mut warnings) = (Outputs::default(), Vec::new());
    outputs.choices = call.apply(&mut settings)?;
    (outputs.summary, outputs.in_memory, outputs.keeps_figure) = (true, true, true);
    let warn = &mut |text: &str| warnings.push(text.to_owned());
    match call.study {
        Study::Single(task) => {
            let job = Job::new(task, settings, outputs, warn)?;
            let finished = job.execute(&reply.control, warn)?;
            reply.check_is_wanted()?;
            StudyResult::new(asked, finished, warnings)
        }
        Study::Sweep => {
            let mut job = SweepJob::prepare(settings, None, None, outputs, warn)?(warn)?;
            job.fill(&reply.control)?;
            reply.check_is_wanted()?;
            StudyResult::new(asked, job.finish()?, warnings)
        }
    }
}

/// Fills in the ranges that a study needs, so that one click gives a figure.
fn suggest_ranges(call: &mut Call, settings: &Settings) -> Result<()> {
    let (spec, given) = (settings.given_spec(), settings.task_options());
    let first = spec.example_range();
    for key in call.study.options().iter().map(|own| own.key) {
        let range = match key {
            "along" if given.along.is_none() => first.clone(),
            "across" if given.across.is_none() => second_range(spec, &first),
            "vary" if settings.varied().is_empty() => format!("{first}:{USUAL_POINTS}"),
            _ => continue,
        };
        if !call.has(key) {
            call.set(key, range)?;
        }
    }
    Ok(())
}

/// Of the mutation rate, unless the model has no mutation but another parameter.
fn second_range(spec: &ModelSpec, first: &str) -> String {
    let mut rest = ModelSpec::default();
    rest.payoffs = Some(Payoffs::new(None, Vec::new()));
    if spec.mutation_rate == Some(0.0) {
        rest.parameters = spec.parameter_values().map(|own| own.1).unwrap_or_default();
        rest.parameters.retain(|name, _| !first.starts_with(&format!("{name}=")));
    }
    rest.example_range()
}

impl StudyResult {
    fn new(
        asked: (ModelText, StudyRequest),
        mut finished: Finished<impl Serialize>,
        mut warnings: Vec<String>,
    ) -> Result<Self> {
        warnings.append(&mut finished.warnings);
        let summary = std::mem::take(&mut finished.summary);
        let figure = finished.figure.take().expect("it was to be kept");
        let (report, ending) = finished.into_report()?;
        let failure = match &ending {
            Ending::Failed(error) => Some(error.to_string()),
            Ending::NoPointSucceeded => Some("every point of the sweep failed".into()),
            _ => figure.as_ref().err().map(Error::to_string),
        };
        let drawn = figure.as_ref().ok();
        let shown = json!({
            "kind": "result", "summary": summary, "warnings": warnings, "failure": failure,
            "is_partial": matches!(ending, Ending::Interrupted),
            "targets": drawn.map_or(&[][..], live::targets), "is_map": drawn.is_some_and(live::is_map),
        });
        Ok(Self { asked, shown, figure, report })
    }
}
