//! A model: its description, checked once and completed with the defaults.

mod along;
mod axis;
mod columns;
mod describe;
mod grid;
mod initial;
mod network;
mod population;
mod several;
mod spec;

pub use along::Along;
pub use axis::Axis;
pub(crate) use columns::ColumnValues;
pub use grid::Grid;
pub use initial::Initial;
pub(crate) use initial::{check_each_population, check_weights};
pub use network::NetworkSize;
pub use several::PopulationInfo;
pub use spec::ModelSpec;

use std::collections::BTreeMap;

use crate::error::{Invalid, check};
use crate::game::{Family, Game, GroupGame, Measures, PayoffScale};
use crate::numeric::stream::stream_state;
use crate::population::network::Placed;
use crate::population::{Population, Subpopulations};
use crate::process::{
    Destinations, Dynamics, FitnessMap, Member, MutationKernel, Process, ProcessKind,
    SelectionRule, step_length,
};

const USUAL_TURNOVER: f64 = 0.1;

/// A model that has passed its checks.
#[derive(Clone, Debug)]
pub struct Model {
    spec: ModelSpec,
    parameters: BTreeMap<String, f64>,
    strategies: Vec<String>,
    warnings: Vec<String>,
    pub(crate) dynamics: Dynamics,
    /// The initial weights, unless they are random.
    pub(crate) weights: Option<Vec<f64>>,
}

impl Model {
    /// The default, which is that of the published case.
    pub const USUAL_MUTATION_RATE: f64 = 1e-4;

    /// Checks a description and fills in what it leaves out.
    pub fn new(mut spec: ModelSpec) -> Result<Self, Invalid> {
        let given_size = spec.group_size;
        let scope = spec.complete_game()?;
        spec.game_spec().refuse_unused_parameters()?;
        let mut game =
            Game::new(&spec.game_spec(), &scope).map_err(|why| with_tied_value(why, &spec))?;
        let (measures, parameters) =
            (Measures::new(&spec.game_spec(), &scope, &game)?, scope.parameter_values());
        let mut warnings = game.warnings(&spec.game_spec(), &scope);
        let several = game.asymmetric().map(|own| spec.subpopulations(own, &scope)).transpose()?;
        let for_groups = |_| GroupGame::new(&spec.game_spec(), &scope, &game, &measures).into();
        let (group_game, strategies) =
            (spec.network.as_ref().map(for_groups), scope.into_strategies());
        let network = spec.complete_network(given_size, &strategies, &mut warnings)?;
        let process = *spec.process.get_or_insert(Process::Replicator);
        let is_one = network.is_none() && several.is_none();
        let size = is_one.then(|| population::size(process, spec.population)).transpose()?;

        let rate = *spec.mutation_rate.get_or_insert(Self::USUAL_MUTATION_RATE);
        // In continuous time it is no chance, but a rate in the units of the payoffs.
        let (most, must_be) = match process.kind() {
            ProcessKind::Flow => (1e100, "from 0 to 1e100"),
            _ => (1.0, "from 0 to 1"),
        };
        // A rate of -0 would turn the sign of an endless wait for a mutant.
        let mutation_rate =
            check("mutation_rate", rate, (0.0..=most).contains(&rate), must_be)?.abs();
        let kernel = spec.mutation_kernel.get_or_insert(MutationKernel::Uniform);
        let destinations = match game.asymmetric() {
            Some(own) => {
                Destinations::within_each(kernel, &strategies, &Vec::from_iter(own.ranges()))
            }
            None => Destinations::new(kernel, &strategies),
        }?;
        // Below the limit a generation's change is lost in the rounding of the shares.
        let turnover = *spec.turnover.get_or_insert(USUAL_TURNOVER);
        check("turnover", turnover, (1e-9..=1.0).contains(&turnover), "from 1e-9 to 1")?;
        let selection =
            process.kind().selection(*spec.fitness_map.get_or_insert(FitnessMap::Payoff));
        let intensity = *spec.intensity.get_or_insert(1.0);
        check("intensity", intensity, (0.0..=1e100).contains(&intensity), "from 0 to 1e100")?;
        let population = match (network, &several) {
            (Some(network), _) => Population::Network(network.into()),
            (_, Some(all)) => spec.everyone(all)?,
            _ => population::well_mixed(
                &mut spec,
                process,
                size.unwrap_or_default(),
                game.group_size(),
            )?,
        };
        let subpopulations =
            several.unwrap_or_else(|| Subpopulations::one(strategies.len(), population.size()));
        let weights = spec.initial.get_or_insert(Initial::Uniform).weights(&strategies)?;

        let scale = match selection {
            // Only in these two does a constant in all payoffs matter.
            _ if spec.network.is_some() => PayoffScale::of(&game),
            SelectionRule::Fitness(FitnessMap::Payoff | FitnessMap::Linear) => {
                PayoffScale::of(&game)
            }
            _ => PayoffScale::after_removing_offset(&mut game, spec.has_typed_payoffs()),
        };
        warnings.extend(scale.warning());
        let speeds = subpopulations.iter().map(|own| own.speed);
        let spreads = game.asymmetric().map(|own| own.spreads().zip(speeds).map(|(a, b)| a * b));
        let fastest = spreads.map_or(scale.spread, |all| all.fold(0.0, f64::max));
        let dynamics = Dynamics {
            flow_step: step_length(
                fastest,
                game.group_size(),
                mutation_rate * subpopulations.speeds()[1],
            ),
            game,
            scale,
            measures,
            population,
            subpopulations,
            group_game,
            process,
            selection,
            intensity,
            mutation_rate,
            destinations,
            turnover,
        };
        let mut model = Self { spec, parameters, strategies, warnings, dynamics, weights };
        if let Some(weights) = &model.weights {
            check_each_population(weights, &model.populations())?;
        }
        model.warn_of_unused_settings();
        Ok(model)
    }

    fn warn_of_unused_settings(&mut self) {
        let (spec, mut warnings) = (&self.spec, Vec::new());
        let changed = [
            ("intensity", self.dynamics.intensity != 1.0),
            ("turnover", spec.turnover != Some(USUAL_TURNOVER)),
            ("fitness_map", spec.fitness_map != Some(FitnessMap::Payoff)),
        ];
        for (key, _) in changed.into_iter().filter(|&(key, is_set)| is_set && self.ignores(key)) {
            let cause = match key == "intensity" && !self.ignores("fitness_map") {
                true => "the fitness map `payoff`".into(),
                false => format!("the process `{}`", self.dynamics.process),
            };
            warnings.push(format!("the {} has no effect under {cause}", key.replace('_', " ")));
        }
        let game = spec.game_spec();
        let unused = game.unused_parameters().into_iter();
        warnings.extend(unused.map(|name| format!("no formula uses the parameter {name}")));
        let unused = game.unused_definitions().into_iter();
        warnings.extend(unused.map(|name| format!("no formula uses the definition {name}")));
        if spec.network.is_none()
            && self.dynamics.population.size() < self.dynamics.game.group_size() as f64
        {
            warnings.push("the population is smaller than one group".into());
        }
        if spec.population.is_some()
            && !spec.populations.is_empty()
            && spec.populations.iter().all(|own| own.size.is_some())
        {
            warnings.push(
                "every population has a size of its own, so the common one has no effect".into(),
            );
        }
        if self.network().is_some_and(|own| matches!(own.placed, Placed::Each(_)))
            && spec.initial != Some(Initial::Uniform)
        {
            warnings.push("every node is placed, so the initial weights have no effect".into());
        }
        self.warnings.extend(warnings);
    }

    /// The complete description, which gives this model again.
    pub fn spec(&self) -> &ModelSpec {
        &self.spec
    }

    /// The value of each parameter, also of one that is given as a formula.
    pub fn parameters(&self) -> &BTreeMap<String, f64> {
        &self.parameters
    }

    /// The names of the strategies, in the order of every state. A family of a repeated game that
    /// is too large to list has none.
    pub fn strategies(&self) -> &[String] {
        &self.strategies
    }

    /// What is allowed, but probably not meant.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether the seed matters.
    pub fn is_random(&self) -> bool {
        let Dynamics { process, mutation_rate, .. } = self.dynamics;
        match self.network().filter(|_| process == Process::BestNeighbour && mutation_rate == 0.0) {
            Some(network) => {
                let is_mixed =
                    |weights: &Vec<f64>| weights.iter().filter(|&&own| own > 0.0).count() > 1;
                let is_placed = matches!(network.placed, Placed::Each(_));
                network.supply.needs_seed()
                    || network.supply.is_redrawn()
                    || (!is_placed && self.weights.as_ref().is_none_or(is_mixed))
            }
            None => process.is_stochastic() || self.weights.is_none(),
        }
    }

    /// Whether its time is continuous, rather than counted in generations.
    pub fn is_continuous(&self) -> bool {
        self.dynamics.kind() == ProcessKind::Flow
    }

    /// False for a flow on a line, which cannot turn back.
    pub(crate) fn can_cycle(&self) -> bool {
        !self.is_continuous() || self.dynamics.subpopulations.dimensions() > 1
    }

    /// Its game in an infinite population without mutation, where only differences of payoffs count.
    pub(crate) fn selection_alone(&self) -> Result<Self, Invalid> {
        Self::new(ModelSpec {
            process: Some(Process::ReplicatorOde),
            mutation_rate: Some(0.0),
            population: None,
            groups: None,
            ..self.spec.clone()
        })
    }

    /// The key that chose its game.
    pub(crate) fn game_key(&self) -> &'static str {
        match (&self.spec.payoffs, &self.spec.formulas) {
            _ if self.dynamics.game.repeated().is_some() => "repeated",
            _ if self.dynamics.game.asymmetric().is_some() => "populations",
            (Some(_), _) => "payoffs",
            (_, Some(_)) => "formulas",
            _ => "game",
        }
    }

    /// A `problem` with the setting that decides the number of strategies.
    pub(crate) fn blame_strategies(&self, problem: String) -> Invalid {
        if self.spec.game_spec().is_trigger() {
            return Invalid::new("group_size", problem).with_value(self.dynamics.game.group_size());
        }
        let value = self.family().map(|family| family.to_string());
        Invalid { value, ..Invalid::new(self.game_key(), problem) }
    }

    /// That of its strategies, if it is a repeated game with built-in ones.
    pub fn family(&self) -> Option<Family> {
        self.spec.repeated.as_ref()?.family()
    }

    /// Refuses a network, and a game that gives payoffs only in groups of two strategies. Every study
    /// that mixes more must call it first.
    pub(crate) fn check_table(&self) -> Result<(), Invalid> {
        self.check_well_mixed()?;
        let Some(problem) = self.dynamics.game.table_problem() else { return Ok(()) };
        let others = match self.strategies.len() {
            0 => "The command invasions draws them one by one",
            _ => "The commands fixation and invasions need no table",
        };
        let problem = format!("{problem}. {others}");
        Err(match self.dynamics.game.repeated() {
            Some(_) => self.blame_strategies(problem),
            None => Invalid::new("group_size", problem).with_value(self.dynamics.game.group_size()),
        })
    }

    /// Whether the setting `key` changes nothing.
    pub(crate) fn ignores(&self, key: &str) -> bool {
        match key {
            "intensity" => !self.dynamics.selection.has_intensity(),
            "turnover" => !matches!(self.dynamics.kind(), ProcessKind::Map(_)),
            "fitness_map" => !matches!(self.dynamics.selection, SelectionRule::Fitness(_)),
            _ => false,
        }
    }

    /// From the least payoff of its game to the greatest.
    pub(crate) fn payoff_spread(&self) -> f64 {
        self.dynamics.scale.spread
    }

    /// Changes in the mean payoff below this can be rounding, or the error of the ODE's solver.
    pub(crate) fn payoff_resolution(&self) -> f64 {
        let scale = &self.dynamics.scale;
        let offsets = self
            .dynamics
            .game
            .asymmetric()
            .into_iter()
            .flat_map(|game| game.ranges().map(|own| game.offset_of(own.start).abs()));
        1e-9 * scale.spread + 1e-14 * (scale.size() + offsets.fold(scale.offset.abs(), f64::max))
    }

    /// Its replicate of that `index`.
    pub(crate) fn member(&self, seed: u64, index: u64) -> Member<'_> {
        let (weights, stream) = (self.weights.as_deref(), stream_state(seed, index));
        Member { dynamics: &self.dynamics, weights, stream, seed_and_index: [seed, index] }
    }
}

/// Whoever gave a parameter as a formula has not seen the value that is refused.
fn with_tied_value(mut invalid: Invalid, spec: &ModelSpec) -> Invalid {
    let name = invalid.key.strip_prefix("parameters.");
    if let (Some(name), Some(value)) = (name, &invalid.value)
        && spec.parameter_formulas.contains_key(name)
    {
        invalid.problem += &format!(", but its formula gives {value}");
    }
    invalid
}
