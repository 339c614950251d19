//! The options, the quantities and the table of `switching`.

use serde::{Deserialize, Deserializer};

use super::result::{Regime, SwitchingResult};
use super::switching;
use crate::error::{Error, Invalid, check};
use crate::model::Model;
use crate::process::Process;
use crate::study::attractors::Kind;
use crate::study::declaration::Cell::{Count, Number, Text};
use crate::study::declaration::{
    Column, Declaration, EACH_MEASURE, EACH_STRATEGY, Measure, OptionValues, Options, Plan,
    Quantity, RunSettings, Runner, Setting, Status, Study, WriteRow, exact, measure_cells,
    noisy_population, options, write_with_state,
};
use crate::study::equilibria::Stability;
use crate::study::run::RunOptions;

options! {
    /// Options of [`switching`].
    pub struct SwitchingOptions {
        /// The size of a regime's core, as the largest difference in any share
        core_radius: f64 as "r" = 0.1,
    }
    including
    /// The options of the run. The state is looked at once in `every` generations.
    run: RunOptions
}

impl SwitchingOptions {
    pub(super) fn checked(&self, model: &Model) -> Result<(RunSettings, f64), Error> {
        if !model.dynamics.process.is_stochastic() {
            let problem = "is deterministic, but switching needs the noise of a finite population";
            let invalid = Invalid::new("process", problem).with_value(model.dynamics.process);
            let invalid = invalid.with_remedy("process", Process::Diffusion);
            return Err(invalid.and_also("population", "1e4").into());
        }
        let mut settings = RunOptions { lyapunov: None, ..self.run.clone() }.checked(model)?;
        let kept = settings.generations - settings.burn_in;
        // Selection needs about 20 turnovers to move a state far; a short run needs 1,000 samples.
        let usual = ((20.0 * model.dynamics.steps_per_turnover()).round() as u64).min(kept / 1000);
        // A prime does not fall in with a short cycle, and so see only one of its phases.
        let is_prime = |number: &u64| !(2..=number.isqrt()).any(|i| number.is_multiple_of(i));
        let usual = (3..=usual).rev().find(is_prime).unwrap_or(1);
        if self.run.every.is_none() {
            settings.every = usual;
        }
        if settings.every > 1 && settings.every > kept / 10 {
            let problem =
                format!("must be at most a tenth of the {kept} generations that are counted");
            return Err(Invalid::new("every", problem).with_value(settings.every).into());
        }
        let radius = self.core_radius();
        check("core_radius", radius, (1e-3..=0.3).contains(&radius), "from 0.001 to 0.3")?;
        Ok((settings, radius))
    }
}

impl Study for SwitchingResult {
    type Options = SwitchingOptions;
    const RUN: Runner<Self> = switching;
    const DECLARATION: Declaration = Declaration {
        about: "Find the regimes of a finite population, and how long it stays in each",
        options_heading: "Run",
        ignored: &[],
        finite_population: Some(noisy_population),
        quantities: &[
            Quantity::share("stable_share", "Share of the time at stable points").with_interval(),
            Quantity::time("mean_dwell", "Mean stay at the main stable point").with_interval(),
            Quantity::share("exponential_p", "p-value of exponential stays there"),
            Quantity::MEAN_PAYOFF,
            Quantity::count("regimes", "Regimes"),
            Quantity::count("switches", "Switches"),
        ],
        columns: &[
            (Column::Count, "regime"),
            (Column::Text, "kind description"),
            (Column::Number, "share"),
            (Column::Count, "visits censored"),
            (Column::Number, "mean_dwell mean_dwell_low mean_dwell_high dwell_scatter"),
            (Column::Number, "exponential_p mean_payoff cooperation"),
            (Column::Number, EACH_MEASURE),
            (Column::Number, EACH_STRATEGY),
        ],
        identifying_column: Some(("description", "regimes")),
        ..Declaration::USUAL
    };

    fn settings() -> Vec<Setting> {
        let mut of_run = RunOptions::settings();
        of_run.retain(|option| !["time", "snapshots", "lyapunov"].contains(&option.key));
        for option in &mut of_run {
            option.help = match option.key {
                "burn_in" => "Generations before the counting begins",
                "first_replicate" => "The number of the first, which picks its random stream",
                "every" => {
                    option.default = Some("about 20/δ, or less in a short run".into());
                    "Generations between two looks at the state"
                }
                _ => continue,
            }
            .into();
        }
        [of_run, SwitchingOptions::settings()].concat()
    }

    fn plan(model: &Model, options: &SwitchingOptions) -> Result<Plan, Error> {
        let (run, core_radius) = options.checked(model)?;
        let values = OptionValues::default()
            .with("seed", Some(run.seed))
            .with("generations", Some(run.generations))
            .with("burn_in", Some(run.burn_in))
            .with("every", options.run.every)
            .with("first_replicate", Some(run.first_replicate))
            .with("replicates", Some(run.replicate_count));
        Ok(Plan::Separate(values.with("core_radius", Some(core_radius))))
    }

    fn status(&self) -> Status<'_> {
        Status { caveats: &self.caveats, partial: self.partial, seed: Some(self.settings.seed) }
    }

    fn summary(&self, model: &Model) -> Vec<Option<Measure>> {
        let is_stable = |regime: &&Regime| {
            let stability = regime.nearest_fixed_point.as_ref().map(|point| point.stability);
            regime.kind == Kind::FixedPoint && stability == Some(Stability::Stable)
        };
        let stable = Vec::from_iter(self.regimes.iter().filter(is_stable).map(|each| &each.stays));
        let interval =
            if let [only] = stable[..] { only.share_interval.map(Into::into) } else { None };
        let share = Measure::new(stable.iter().fold(0.0, |sum, stays| sum + stays.share), interval);
        let dwell = stable.first().and_then(|main| {
            Some(Measure::new(main.mean_dwell?, Some((main.mean_dwell_low, main.mean_dwell_high?))))
        });
        let over_time = |value: &dyn Fn(&Regime) -> f64| {
            let terms = self.regimes.iter().map(|regime| regime.stays.share * value(regime));
            terms.reduce(|a, b| a + b).map(|sum| sum / (1.0 - self.unassigned))
        };
        let measures =
            exact(model.measures().map(|name| over_time(&|regime| regime.measures[name])));
        let others = exact([
            stable.first().and_then(|main| main.exponential_p),
            over_time(&|regime| regime.mean_payoff),
            Some(self.regimes.len() as f64),
            Some(self.regimes.iter().flat_map(|regime| &regime.transitions).sum::<u64>() as f64),
        ]);
        [vec![Some(share), dwell], others, measures].concat()
    }

    fn write_rows(&self, model: &Model, write: WriteRow) {
        for (regime @ Regime { stays, .. }, number) in self.regimes.iter().zip(0..) {
            let cells: [&[_]; _] = [
                &[Count(number), Text(regime.kind.name()), Text(&regime.description)],
                &[Number(stays.share), Count(stays.visits), Count(stays.censored)],
                &[stays.mean_dwell.into(), Number(stays.mean_dwell_low)],
                &[stays.mean_dwell_high, stays.dwell_scatter, stays.exponential_p].map(Into::into),
                &[Number(regime.mean_payoff), regime.cooperation.into()],
                &measure_cells(model, &regime.measures),
            ];
            write_with_state(write, &cells, &regime.mean);
        }
    }

    fn from_document<'de, D: Deserializer<'de>>(document: D) -> Option<Result<Self, D::Error>> {
        Some(Self::deserialize(document))
    }
}
