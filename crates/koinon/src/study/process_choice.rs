//! Chooses a process for a model that names none, where the default cannot serve the study.

use koinon_text::short_count;

use super::{SweepOptions, Task};
use crate::error::Invalid;
use crate::model::{Axis, ModelSpec};
use crate::process::{FitnessMap, Process};

/// The options that count the generations of the default process.
const IN_GENERATIONS: [&str; 4] = ["generations", "burn_in", "every", "horizon"];

/// What was set in place of the default process, of which the user must be told.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProcessChoice {
    /// Why the default cannot serve.
    pub reason: String,
    /// Each key with its value.
    pub settings: Vec<(&'static str, String)>,
}

fn is_varied(key: &str, varied: &[Axis]) -> bool {
    varied.iter().any(|axis| axis.key() == key)
}

impl Task {
    /// Sets a process in a `spec` that has none, if this study or its `options` need another than
    /// the default. The `varied` settings are those of a sweep.
    pub(crate) fn choose_process(
        self,
        spec: &mut ModelSpec,
        options: &SweepOptions,
        varied: &[Axis],
    ) -> Option<ProcessChoice> {
        if spec.process.is_some() || spec.network.is_some() {
            return None;
        }
        let Some(finite_population) = self.declaration().finite_population else {
            let run = &options.run;
            let has_time = run.time.is_some() && Self::taking("time").contains(&self);
            return (has_time && run.generations.is_none() && spec.population.is_none())
                .then(|| continuous_time(spec, "a time needs a continuous process"));
        };
        let (process, size) = match finite_population(spec.game_spec().size().ok()?) {
            (Process::Fermi, size) if spec.fitness_map.is_some() => (Process::Moran, size),
            usual => usual,
        };
        let mut settings = vec![("process", spec.process.insert(process).to_string())];
        if spec.lacks_size() && !is_varied("population", varied) {
            settings.push(("population", short_count(*spec.population.insert(size))));
        }
        Some(ProcessChoice { reason: format!("{self} needs a finite population"), settings })
    }

    /// The same after this study has met a `failure`, if the default process is to blame for it.
    ///
    /// The ODE takes payoffs of any sign. Where the user has counted in generations, those stay.
    pub(crate) fn choose_process_after(
        self,
        failure: &Invalid,
        spec: &mut ModelSpec,
        options: &SweepOptions,
        varied: &[Axis],
    ) -> Option<ProcessChoice> {
        const REASON: &str = "the default process cannot take these payoffs as fitness";
        if spec.process.is_some() || spec.fitness_map.is_some() || failure.key != "fitness_map" {
            return None;
        }
        let own = self.options();
        let counts = |key| IN_GENERATIONS.contains(&key) && own.iter().any(|own| own.key == key);
        let continued = self.ranges(options).into_iter().map(|along| along.axis().clone());
        let varied = Vec::from_iter(varied.iter().cloned().chain(continued));
        let of_maps = [("turnover", spec.turnover), ("intensity", spec.intensity)];
        let needs_map = options.given().any(|(key, _)| counts(key))
            || of_maps.iter().any(|(key, value)| value.is_some() || is_varied(key, &varied));
        if !needs_map {
            return Some(continuous_time(spec, REASON));
        }
        let map = spec.fitness_map.insert(FitnessMap::Exponential).to_string();
        Some(ProcessChoice { reason: REASON.into(), settings: vec![("fitness_map", map)] })
    }
}

fn continuous_time(spec: &mut ModelSpec, reason: &str) -> ProcessChoice {
    let process = spec.process.insert(Process::ReplicatorOde).to_string();
    ProcessChoice { reason: reason.into(), settings: vec![("process", process)] }
}
