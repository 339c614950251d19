//! The options of `run` with their defaults and limits, and its quantities.

use koinon_text::short_number;

use super::Run;
use super::result::{Replicate, RunResult};
use crate::error::{Error, Invalid, check, check_count};
use crate::model::Model;
use crate::numeric::instruction_set::InstructionSet;
use crate::population::network::NetworkPopulation;
use crate::process::{Clock, Process, ProcessKind};
use crate::study::declaration::{
    Declaration, Measure, Plan, Quantity, RunSettings, Runner, Status, Study, TableKind, WriteRow,
    options,
};
use crate::study::estimate::{Estimate, t_quantile};
use crate::study::lyapunov;
use crate::study::resources::{seed_or_fresh, thread_count};

/// Three cycles of the published case, after its transient.
const DEFAULT_GENERATIONS: u64 = 3_000_000;
/// Where a generation is N updates.
const DEFAULT_GENERATIONS_OF_UPDATES: u64 = 100_000;
const DEFAULT_GENERATIONS_ON_NETWORKS: u64 = 10_000;
/// Under the ODE, for the trigger game and for the others, which have no slow cycle.
pub(super) const DEFAULT_TIMES: [f64; 2] = [3e5, 1e3];
/// Without `every`, a replicate gets at most this many rows after its first.
const DEFAULT_ROWS: u64 = 10_000;
/// Generations and replicate numbers up to this are exact in any JSON reader.
const LARGEST_COUNT: u64 = 10u64.pow(15);
/// The most replicates times strategies; each takes about 100 bytes.
const LARGEST_ENSEMBLE: u64 = 10_000_000;
/// All replicates of a run are in memory at once: their nodes, and any edges of their own.
const MOST_IN_MEMORY: u64 = 1_000_000_000;
/// A replicate's tables and draws take as much memory as this many nodes.
const LEAST_IN_MEMORY: u64 = 10_000;

options! {
    /// Options of a [`Run`]. What is `None` takes its default.
    pub struct RunOptions {
        /// Generations to simulate, the burn-in included
        generations: u64 as "G" => "3e6; 1e5 under moran, fermi and introspection; 1e4 on a network",
        /// In their place under replicator-ode, whose --burn-in and --every are times too
        time: f64 as "T" => "3e5 for trigger-pd, else 1000",
        /// Generations to leave out of the means, the table and the figure
        burn_in: f64 as "B" = 0.0,
        /// Generations between the rows of --out
        every: f64 as "K" => "a round number, for up to 10,001 rows",
        /// Independent populations
        replicates: u64 as "R" = 1,
        /// The number of the first, to run some replicates again or add more
        first_replicate: u64 as "I" = 0,
        /// On a network: the generations whose nodes are kept, as 0,10,final or LOW:HIGH:COUNT
        snapshots: String as "TIMES" => "those that --nodes or --out-nodes needs",
        /// Also give the Lyapunov exponents of each replicate, under a deterministic process
        lyapunov: bool as "BOOL",
        /// Fixes every random draw
        seed: u64 as "S" => "a fresh one, which is reported",
        /// Never changes the result
        threads: u64 as "K" => "one for each core",
        /// avx512, avx2 or baseline; never changes the result
        instruction_set: InstructionSet as "SET" => "the fastest present",
    }
}

impl Study for RunResult {
    type Options = RunOptions;
    const RUN: Runner<Self> = |model, options, control| Run::new(model, options)?.execute(control);
    const DECLARATION: Declaration = Declaration {
        about: "Simulate the model",
        options_heading: "Run",
        ignored: &[],
        strategy_quantity: Some(Quantity::share("", "Mean fraction")),
        table: TableKind::Trajectory,
        ..Declaration::USUAL
    };

    fn check_size(model: &Model) -> Result<(), Invalid> {
        model
            .network()
            .map_or_else(|| model.check_table(), |network| model.check_game_fits(network))
    }

    fn plan(model: &Model, options: &RunOptions) -> Result<Plan, Error> {
        options.checked(model).map(Plan::Ensemble)
    }

    fn status(&self) -> Status<'_> {
        Status { caveats: &self.caveats, partial: self.partial, seed: Some(self.settings.seed) }
    }

    fn summary(&self, model: &Model) -> Vec<Option<Measure>> {
        self.summary_with(model, t_quantile(self.settings.replicate_count))
    }

    fn details(&self, _: &Model) -> Vec<(String, Measure)> {
        let largest = |own: &Replicate| own.lyapunov_exponents.first().copied().unwrap_or(f64::NAN);
        let measure = |own: Estimate| {
            let of_one = self.replicates[0].lyapunov_errors.first().map(|error| [-error, *error]);
            let ends = own.interval(t_quantile(self.settings.replicate_count));
            Measure::new(
                own.mean,
                ends.or(of_one.map(|ends| ends.map(|end| own.mean + end))).map(Into::into),
            )
        };
        let estimate = self.estimate(largest).filter(|own| own.mean.is_finite());
        Vec::from_iter(estimate.map(|own| (Quantity::LYAPUNOV.name.into(), measure(own))))
    }

    /// They were handed over as it ran.
    fn write_rows(&self, _: &Model, _: WriteRow) {}
}

impl RunResult {
    /// With the [`t_quantile`] of their intervals, which a sweep works out once.
    pub(crate) fn summary_with(&self, model: &Model, t: Option<f64>) -> Vec<Option<Measure>> {
        let first = &self.replicates[0];
        let payoff = self.estimate(|replicate| replicate.mean_payoff);
        let cooperation = self.estimate(|replicate| replicate.cooperation.unwrap_or(0.0));
        let shares = (0..first.mean.len()).map(|i| self.estimate(|each| each.mean[i]));
        let measures = model.measures().map(|name| self.estimate(|each| each.measures[name]));
        let all =
            [payoff, first.cooperation.and(cooperation)].into_iter().chain(shares).chain(measures);
        let with_interval = |own: Estimate| Measure::new(own.mean, own.interval(t).map(Into::into));
        all.map(|estimate| estimate.map(with_interval)).collect()
    }
}

impl RunOptions {
    pub(crate) fn checked(&self, model: &Model) -> Result<RunSettings, Error> {
        let (clock, generations) = self.extent(model)?;
        let steps = |key: &str, time: f64, least: u64| {
            let (kind, most) = match clock.is_continuous() {
                true => ("a time", *Clock::ENDS.end()),
                false => ("a whole number", LARGEST_COUNT as f64),
            };
            let is_valid = (clock.time(least)..=most).contains(&time)
                && (clock.is_continuous() || time.fract() == 0.0);
            let must_be = format!("{kind} from {} to {most:e}", short_number(clock.time(least)));
            check(key, time, is_valid, &must_be).map(|time| clock.steps(time).min(LARGEST_COUNT))
        };
        let burn_in = steps("burn_in", self.burn_in(), 0)?;
        if burn_in >= generations {
            let problem = match clock.is_continuous() {
                true => {
                    let time = short_number(clock.time(generations));
                    format!("must be less than the time of the run, {time}")
                }
                false => format!("must be less than the {generations} generations of the run"),
            };
            return Err(Invalid::new("burn_in", problem).with_value(clock.time(burn_in)).into());
        }
        let every = self.every.map(|every| steps("every", every, 1)).transpose()?;
        let every = every.unwrap_or(round_spacing(generations - burn_in));
        let first_replicate =
            check_count("first_replicate", self.first_replicate(), 0, LARGEST_COUNT)?;
        let in_memory = model.network().map_or(1, |NetworkPopulation { supply, .. }| {
            let own_edges = if supply.is_redrawn() { supply.edge_count() } else { 0 };
            (supply.nodes() as u64 + own_edges).max(LEAST_IN_MEMORY)
        });
        let most =
            (LARGEST_ENSEMBLE / model.strategies().len() as u64).min(MOST_IN_MEMORY / in_memory);
        let replicate_count = check_count("replicates", self.replicates(), 1, most)?;
        let seed = seed_or_fresh(self.seed)?;
        let settings = RunSettings {
            lyapunov: self.lyapunov == Some(true),
            seed,
            generations,
            burn_in,
            every,
            first_replicate,
            replicate_count,
            clock,
        };
        settings.lyapunov.then(|| lyapunov::check(model, &settings)).transpose()?;
        Ok(settings)
    }

    /// The clock of the run, and its steps.
    fn extent(&self, model: &Model) -> Result<(Clock, u64), Invalid> {
        let process = model.dynamics.process;
        match (model.is_continuous(), self.generations, self.time) {
            (true, Some(generations), _) => {
                let problem = format!("the process {process} has no generations");
                let invalid = Invalid::new("generations", problem).with_value(generations);
                Err(invalid.with_remedy("time", 100))
            }
            (false, _, Some(time)) => {
                Err(Invalid::new("time", format!("the process {process} counts generations"))
                    .with_value(short_number(time))
                    .with_remedy("generations", "1e4")
                    .with_remedy("process", Process::ReplicatorOde))
            }
            (true, _, time) => {
                let is_other = !model.spec().game_spec().is_trigger();
                let time = time.unwrap_or(DEFAULT_TIMES[usize::from(is_other)]);
                check("time", time, Clock::ENDS.contains(&time), "from 1e-100 to 1e100")?;
                let clock = Clock::until(time);
                Ok((clock, clock.steps(time)))
            }
            (false, generations, _) => {
                let usual = match model.dynamics.kind() {
                    ProcessKind::Updates(_) => DEFAULT_GENERATIONS_OF_UPDATES,
                    ProcessKind::Network(_) => DEFAULT_GENERATIONS_ON_NETWORKS,
                    _ => DEFAULT_GENERATIONS,
                };
                let generations = generations.unwrap_or(usual);
                Ok((Clock::default(), check_count("generations", generations, 1, LARGEST_COUNT)?))
            }
        }
    }

    /// The threads that a study may use.
    pub(crate) fn thread_count(&self) -> Result<usize, Invalid> {
        thread_count(self.threads)
    }
}

/// The least of 1, 2, 5, 10, … that spans `generations` in [`DEFAULT_ROWS`] steps.
fn round_spacing(generations: u64) -> u64 {
    let least = generations.div_ceil(DEFAULT_ROWS);
    let decade = 10u64.pow(least.ilog10());
    let digit = [1, 2, 5].into_iter().find(|digit| digit * decade >= least);
    digit.unwrap_or(10) * decade
}
