//! The options, the quantities and the table of `escape`.

use serde::{Deserialize, Deserializer};

use super::goal::Goal;
use super::{EscapeResult, EscapeTime, Origin, escape};
use crate::error::{Error, Invalid, check, check_count};
use crate::model::{Initial, Model};
use crate::process::Process;
use crate::study::declaration::Cell::{Count, Text};
use crate::study::declaration::{
    Column, Declaration, EACH_STRATEGY, Measure, OptionValues, Plan, Quantity, Runner, Status,
    Study, WriteRow, noisy_population, options, write_with_state,
};
use crate::study::method::Method;
use crate::study::resources::seed_or_fresh;

const MOST_REPLICATES: u64 = 1_000_000;

options! {
    /// Options of [`escape`].
    pub struct EscapeOptions with resources {
        /// The condition that ends a run, such as "s0 < 0.1". A strategy's name is its share
        until: String as "FORMULA" => "the arrival at another attractor",
        /// Where the population starts
        origin: Origin as "NAME" => "initial, given a condition or a start; else points",
        /// How the time is found: exact, splitting or direct
        method: Method as "NAME" => "exact where it can be, else the cheaper",
        /// The relative half-width of the 95% interval to aim for
        precision: f64 as "E" = 0.1,
        /// The bound on the simulation from each start, counted in seconds of a typical core
        budget: f64 as "SECONDS" = 500.0,
        /// The greatest size of an attractor's core, as the largest difference in any share
        core_radius: f64 as "r" = 0.1,
        /// Plain runs, or independent repeats of the splitting
        replicates: u64 as "K" => "as the precision needs, or 32 repeats",
        /// The seed of all random streams
        seed: u64 as "N" => "a fresh one",
    }
}

/// Checked options.
pub(super) struct Settings {
    pub(super) condition: Option<Goal>,
    pub(super) origin: Origin,
    pub(super) method: Option<Method>,
    pub(super) precision: f64,
    pub(super) budget: f64,
    pub(super) core_radius: f64,
    pub(super) replicates: Option<u64>,
    pub(super) seed: u64,
}

impl EscapeOptions {
    pub(super) fn checked(&self, model: &Model) -> Result<Settings, Error> {
        model.check_table()?;
        check_noise(model)?;
        Method::check(self.method, &[Method::Exact, Method::Splitting, Method::Direct], "escape")?;
        let has_start = !matches!(model.spec().initial, Some(Initial::Uniform | Initial::Random));
        let usual =
            if has_start || self.until.is_some() { Origin::Initial } else { Origin::Points };
        let origin = self.origin.unwrap_or(usual);
        if origin == Origin::Initial && model.weights.is_none() {
            let invalid = Invalid::new("initial", "is no single state, which escape needs");
            return Err(invalid.with_value("random").with_remedy("origin", Origin::Points).into());
        }
        let within = |key, value: f64, least: f64, most: f64| {
            let range = format!("from {least} to {}", koinon_text::short_number(most));
            check(key, value, (least..=most).contains(&value), &range)
        };
        let replicates = |count| check_count("replicates", count, 2, MOST_REPLICATES);
        Ok(Settings {
            condition: self.until.as_deref().map(|text| Goal::until(model, text)).transpose()?,
            origin,
            method: self.method,
            precision: within("precision", self.precision(), 0.002, 1.0)?,
            budget: within("budget", self.budget(), 0.001, 1e9)?,
            core_radius: within("core_radius", self.core_radius(), 0.001, 0.3)?,
            replicates: self.replicates.map(replicates).transpose()?,
            seed: seed_or_fresh(self.seed)?,
        })
    }
}

fn check_noise(model: &Model) -> Result<(), Invalid> {
    const NEED: &str = "but escape needs the noise of a finite population";
    let process = model.dynamics.process;
    let invalid = |what| Invalid::new("process", format!("{what}, {NEED}")).with_value(process);
    match process {
        _ if !process.is_stochastic() => Err(invalid("is deterministic")
            .with_remedy("process", Process::WrightFisher)
            .with_remedy("process", Process::Fermi)
            .and_also("population", 1000)),
        Process::MutationNoise if model.dynamics.mutation_rate == 0.0 => {
            Err(invalid("is deterministic without mutation")
                .with_remedy("process", Process::Diffusion))
        }
        _ => Ok(()),
    }
}

impl Study for EscapeResult {
    type Options = EscapeOptions;
    const RUN: Runner<Self> = escape;
    const DECLARATION: Declaration = Declaration {
        about: "Give the mean time until noise brings a population somewhere, however long it is",
        ignored: &[],
        finite_population: Some(noisy_population),
        quantities: &[
            Quantity::any("log10_generations", "log₁₀ of the mean generations").with_interval(),
            Quantity::time("generations", "Mean generations").with_interval(),
            Quantity::any("barrier", "Barrier"),
        ],
        sums_up_measures: false,
        columns: &[
            (Column::Count, "escape"),
            (Column::Text, "start destination method"),
            (Column::Number, "generations low high log10_generations log10_low log10_high barrier"),
            (Column::Number, EACH_STRATEGY),
        ],
        identifying_column: Some(("log10_low", "escape times")),
        ..Declaration::USUAL
    };

    fn plan(model: &Model, options: &EscapeOptions) -> Result<Plan, Error> {
        let settings = options.checked(model)?;
        let values = OptionValues::default()
            .with("seed", Some(settings.seed))
            .with("until", options.until.clone())
            .with("origin", Some(settings.origin))
            .with("method", options.method)
            .with("precision", Some(settings.precision))
            .with("budget", Some(settings.budget))
            .with("core_radius", Some(settings.core_radius))
            .with("replicates", options.replicates);
        Ok(Plan::Separate(values))
    }

    fn status(&self) -> Status<'_> {
        Status { caveats: &self.caveats, partial: self.partial, seed: self.seed }
    }

    fn summary(&self, _: &Model) -> Vec<Option<Measure>> {
        let EscapeTime { generations, low, high, log10_low, log10_high, .. } = self.time;
        vec![
            self.time.log10_generations.map(|log| Measure::new(log, log10_low.zip(log10_high))),
            generations.map(|time| Measure::new(time, low.zip(high))),
            self.barrier.map(|barrier| Measure::new(barrier, None)),
        ]
    }

    fn write_rows(&self, _: &Model, write: WriteRow) {
        for (escape, number) in self.escapes.iter().zip(0..) {
            let (time, to) = (&escape.time, escape.destination.as_deref().unwrap_or_default());
            let cells: [&[_]; _] = [
                &[Count(number), Text(&escape.start), Text(to), Text(time.method.name())],
                &[time.generations, time.low, time.high].map(Into::into),
                &[time.log10_generations, time.log10_low, time.log10_high].map(Into::into),
                &[escape.barrier.into()],
            ];
            write_with_state(write, &cells, &escape.state);
        }
    }

    fn from_document<'de, D: Deserializer<'de>>(document: D) -> Option<Result<Self, D::Error>> {
        Some(Self::deserialize(document))
    }
}
