//! The run behind a live view: the first replicate of a model, over the stretch that is shown.

use std::time::{Duration, Instant};

use koinon::internal::{ModelInternals, ProcessChoice, TaskInternals};
use koinon::{Control, Invalid, Process, Run, RunOptions, Task};
use koinon_io::Settings;
use koinon_io::internal::{Job, Outputs, SettingsInternals};
use koinon_text::{short_count, short_number};

use super::Result;
use super::call::Call;
use super::description::description;
use super::reply::Reply;
use super::request::{Extent, Live, Unit};
use crate::catalogue::Study;

/// The ODE's usual time suits payoffs that span about this much, give or take two decades.
const USUAL_SPREAD: f64 = 3.0;

pub struct LiveRun {
    pub call: Call,
    /// With the flags of that call.
    pub settings: Settings,
    pub job: Job,
    /// Of making the model.
    cost: Duration,
}

/// What the commands take for a model that names no process, if the default one fails. Flags for
/// the length would sway that choice, so it is made here, from the file alone.
pub fn fallback_process(of_file: &Settings) -> Option<ProcessChoice> {
    let (failure, options) = (Invalid::new("fitness_map", ""), of_file.task_options());
    let mut spec = of_file.given_spec().clone();
    Task::Run.choose_process(&mut spec, options, &[]);
    Task::Run
        .choose_process_after(&failure, &mut spec, options, &[])
        .filter(|_| !of_file.has_network())
}

impl LiveRun {
    /// It keeps to the file's process, or to the `choice` in its place. If only the run is refused,
    /// the page is still told of the model.
    pub fn new(
        of_file: &Settings,
        choice: Option<&ProcessChoice>,
        live: &Live,
        reply: &Reply,
    ) -> Result<Self> {
        let (mut call, given) = (first_replicate(of_file, live.seed)?, of_file.options());
        choice
            .iter()
            .flat_map(|own| &own.settings)
            .try_for_each(|(key, text)| call.set(key, text))?;
        let process = of_file.given_spec().process;
        let is_continuous = call.has("process")
            || process.map_or(given.time.is_some(), |own| own == Process::ReplicatorOde);
        // One in the other unit is left from an earlier model.
        let suits =
            |own: &Extent| (own.unit == Unit::Time) == is_continuous && !of_file.has_network();
        live.extent.filter(suits).map_or(Ok(()), |extent| set_extent(&mut call, extent))?;

        let run = Self::of_call(call, of_file).inspect_err(|_| {
            let start = Instant::now();
            if let Ok((model, reading)) = of_file.clone().settle() {
                let cost = live.wants_sliders_of(&model).then(|| start.elapsed());
                reply.tell(&description(&model, &reading, [of_file; 2], cost));
            }
        })?;
        let Some(to) = run.time_that_suits_payoffs() else { return Ok(run) };
        let mut call = run.call;
        set_extent(&mut call, Extent { unit: Unit::Time, from: 0.0, to })?;
        Self::of_call(call, of_file)
    }

    fn of_call(call: Call, of_file: &Settings) -> Result<Self> {
        let (mut settings, mut outputs, start) =
            (of_file.clone(), Outputs::default(), Instant::now());
        call.apply(&mut settings)?;
        if fallback_process(&settings).is_some() {
            // The default, but by name, so that the job tries no other.
            settings.set_flag("fitness-map", "payoff")?;
        }
        // With a summary, the job sketches its first replicate.
        outputs.summary = true;
        let job = Job::new(Task::Run, settings.clone(), outputs, &mut |_| {})?;
        Ok(Self { call, settings, job, cost: start.elapsed() })
    }

    /// In place of the usual time, in which far larger payoffs would take hours.
    fn time_that_suits_payoffs(&self) -> Option<f64> {
        let (model, options) = (self.job.model(), self.settings.options());
        let decades = (model.payoff_spread() / USUAL_SPREAD).log10().round();
        let is_open = model.is_continuous() && options.time.is_none();
        let usual = *Run::new(model, options).ok().filter(|_| is_open)?.settings();
        let time = format!("{}e{}", usual.clock.time(usual.generations), -decades);
        time.parse().ok().filter(|_| decades.abs() > 2.0)
    }

    /// Whether selection is undefined in its first generation.
    pub fn fails_at_once(&self) -> bool {
        let (mut options, given) = (RunOptions::default(), self.settings.options());
        (options.generations, options.seed) = (Some(1), given.seed);
        options.first_replicate = given.first_replicate;
        Run::new(self.job.model(), &options)
            .and_then(|run| run.execute(&Control::default()))
            .is_err()
    }

    pub fn describe(&self, of_file: &Settings, live: &Live, reply: &Reply) {
        let model = self.job.model();
        let cost = live.wants_sliders_of(model).then_some(self.cost);
        reply.tell(&description(model, self.job.reading(), [of_file, &self.settings], cost));
    }
}

/// The call that gives the first replicate of a model's run from its start, and nothing else.
fn first_replicate(settings: &Settings, seed: u64) -> Result<Call> {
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

pub fn set_extent(call: &mut Call, Extent { unit, from, to }: Extent) -> Result<()> {
    let (key, [from, to]) = match unit {
        Unit::Time => ("time", [from, to].map(short_number)),
        Unit::Generations => {
            ("generations", [from.floor(), to.ceil()].map(|own| short_count(own as u64)))
        }
    };
    call.set(key, to)?;
    if from == "0" { Ok(()) } else { call.set("burn_in", from) }
}
