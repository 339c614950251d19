//! The description of a model, as users give it.

use std::collections::BTreeMap;

use koinon_text::short_number;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::initial::Initial;
use crate::error::Invalid;
use crate::game::trigger::Scores;
use crate::game::{
    Family, Formulas, GameName, GameSpec, Payoffs, PopulationSpec, Repeated, Repetition, Scope,
};
use crate::population::Groups;
use crate::population::network::{Component, Graphs, Interaction, Network, Placement, Scoring};
use crate::process::{FitnessMap, MutationKernel, Process};

/// A model before its checks. What is `None` is as in the published case.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ModelSpec {
    /// A built-in game.
    pub game: Option<GameName>,
    /// Players in a group.
    pub group_size: Option<u64>,
    /// The game's parameters, by name.
    pub parameters: BTreeMap<String, f64>,
    /// Further parameters, as formulas of `n` and of others. A number of the same name wins.
    pub parameter_formulas: BTreeMap<String, String>,
    /// Score lists for the trigger game, in place of its parameters.
    pub scores: Option<Scores>,
    /// A game from a table, in place of a built-in one.
    pub payoffs: Option<Payoffs>,
    /// A game from formulas, in place of a built-in one.
    pub formulas: Option<Formulas>,
    /// Several populations with the game between them, in place of any other.
    pub populations: Vec<PopulationSpec>,
    /// The strategies with which that game is played round after round.
    pub repeated: Option<Repeated>,
    /// In a repeated game, the chance that a move comes out as the other.
    pub error: Option<f64>,
    /// In a repeated game, the chance of another round.
    pub continuation: Option<f64>,
    /// Named parts of formulas.
    pub definitions: Formulas,
    /// Formulas over a group's counts, whose means over random groups every study reports.
    pub measures: Formulas,
    /// How one generation leads to the next.
    pub process: Option<Process>,
    /// Individuals in the population, or in each of several that has no size of its own. For
    /// stochastic processes only.
    pub population: Option<u64>,
    /// The chance that an offspring mutates; under the ODE, the rate.
    pub mutation_rate: Option<f64>,
    /// What mutants become.
    pub mutation_kernel: Option<MutationKernel>,
    /// The share of the population that is replaced each generation.
    pub turnover: Option<f64>,
    /// How payoff becomes fitness.
    pub fitness_map: Option<FitnessMap>,
    /// The intensity of selection in the fitness map.
    pub intensity: Option<f64>,
    /// How groups are drawn; by default without replacement under `moran`, `fermi` and
    /// `introspection` alone.
    pub groups: Option<Groups>,
    /// The state at generation 0.
    pub initial: Option<Initial>,
    /// Who is whose neighbour, in place of a well-mixed population.
    pub network: Option<Network>,
    /// The part of it that is studied; by default all.
    pub component: Option<Component>,
    /// How many graphs of a random one are drawn; by default one.
    pub graphs: Option<Graphs>,
    /// Decides those graphs, in place of the seed of a study.
    pub network_seed: Option<u64>,
    /// Whom a node plays with; by default pairs in a game of two, and otherwise groups.
    pub interaction: Option<Interaction>,
    /// In pairs, whether a node also plays itself.
    pub self_play: Option<bool>,
    /// How a node's games make its payoff; by default their sum.
    pub scoring: Option<Scoring>,
    /// The strategies of some or all nodes at generation 0.
    pub place: Option<Placement>,
}

impl ModelSpec {
    /// The names that its game's parameters can have.
    pub fn parameter_names(&self) -> Vec<String> {
        self.game_spec().parameter_names()
    }

    /// The group size and the value of every parameter, without the work of making the game.
    pub fn parameter_values(&self) -> Result<(u64, BTreeMap<String, f64>), Invalid> {
        let scope = self.clone().complete_game()?;
        Ok((scope.group_size as u64, scope.parameter_values()))
    }

    /// Whether its payoffs were given as numbers, and not computed from formulas.
    pub(crate) fn has_typed_payoffs(&self) -> bool {
        self.scores.is_some() || self.payoffs.as_ref().is_some_and(|table| !table.has_formulas())
    }

    /// A setting with two ends that suit its game, such as `P=0.05:0.95`, for a hint.
    pub(crate) fn example_range(&self) -> String {
        match (self.game_spec().built_in(), self.parameters.iter().next()) {
            (Some(game), _) => game.range.into(),
            (_, Some((name, &value))) => {
                let ends = if value == 0.0 { [0.0, 1.0] } else { [value / 2.0, value * 2.0] };
                let [low, high] = [ends[0].min(ends[1]), ends[0].max(ends[1])].map(short_number);
                format!("{name}={low}:{high}")
            }
            _ => "mutation-rate=1e-4:0.1".into(),
        }
    }

    /// Fills in the game's defaults, and works out its named formulas.
    pub(super) fn complete_game(&mut self) -> Result<Scope, Invalid> {
        self.game_spec().check_one_game()?;
        self.complete_populations()?;
        if self.payoffs.is_none() && self.formulas.is_none() && self.populations.is_empty() {
            self.game.get_or_insert(GameName::DEFAULT);
        }
        self.complete_repetition()?;
        self.parameter_formulas.retain(|name, _| !self.parameters.contains_key(name));
        for &(name, default) in self.game_spec().own_parameters() {
            if !self.parameter_formulas.contains_key(name) {
                self.parameters.entry(name.into()).or_insert(default);
            }
        }
        self.fit_groups_to_network()?;
        let scope = self.game_spec().scope()?;
        self.group_size = Some(scope.group_size as u64);
        Ok(scope)
    }

    pub(crate) fn game_spec(&self) -> GameSpec<'_> {
        GameSpec {
            game: self.game,
            group_size: self.group_size,
            parameters: &self.parameters,
            parameter_formulas: &self.parameter_formulas,
            scores: self.scores.as_ref(),
            payoffs: self.payoffs.as_ref(),
            formulas: self.formulas.as_ref(),
            populations: &self.populations,
            population: self.population,
            definitions: &self.definitions,
            measures: &self.measures,
            repetition: self.repetition(),
            used_elsewhere: self.network.as_ref().map(Network::parameter_names).unwrap_or_default(),
        }
    }

    /// With its defaults, if any of its keys is given.
    fn repetition(&self) -> Option<Repetition<'_>> {
        const TRIGGERS: &Repeated = &Repeated::Family(Family::Triggers);
        let usual = self.error.or(self.continuation).map(|_| TRIGGERS);
        Some(Repetition {
            strategies: self.repeated.as_ref().or(usual)?,
            error: self.error.unwrap_or(0.0),
            continuation: self.continuation.unwrap_or(1.0),
        })
    }

    /// Only the trigger game has strategies for repeated play by default.
    fn complete_repetition(&mut self) -> Result<(), Invalid> {
        let Some(Repetition { strategies, error, continuation }) = self.repetition() else {
            return Ok(());
        };
        if self.repeated.is_none() && !self.game_spec().has_scores() {
            let (key, value) = if self.error.is_some() {
                ("error", error)
            } else {
                ("continuation", continuation)
            };
            let invalid = Invalid::new(key, "needs the strategies of a repeated game");
            let invalid = invalid.with_value(short_number(value));
            let families = [Family::Triggers, Family::Thresholds, Family::MemoryOne];
            return Err(families.iter().fold(invalid, |all, own| all.with_remedy("repeated", own)));
        }
        self.repeated = Some(strategies.clone());
        (self.error, self.continuation) = (Some(error), Some(continuation));
        Ok(())
    }
}

/// As a model file has it: without what is not given, and with all parameters in one table.
impl Serialize for ModelSpec {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        #[serde(untagged)]
        enum Parameter<'a> {
            Number(f64),
            Formula(&'a str),
        }
        struct ByName<'a>(&'a [PopulationSpec]);
        impl Serialize for ByName<'_> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_map(self.0.iter().map(|own| (&own.name, own)))
            }
        }
        let tied = self.parameter_formulas.iter().map(|(name, x)| (name, Parameter::Formula(x)));
        let mut parameters = BTreeMap::from_iter(tied);
        parameters.extend(self.parameters.iter().map(|(name, &x)| (name, Parameter::Number(x))));

        let mut object = serializer.serialize_map(None)?;
        macro_rules! entries {
            ($($key:ident)*) => {$(
                if let Some(value) = &self.$key {
                    object.serialize_entry(stringify!($key), value)?;
                }
            )*};
        }
        entries!(game group_size);
        object.serialize_entry("parameters", &parameters)?;
        entries!(scores payoffs formulas repeated error continuation);
        if !self.populations.is_empty() {
            object.serialize_entry("populations", &ByName(&self.populations))?;
        }
        for (key, named) in [("definitions", &self.definitions), ("measures", &self.measures)] {
            if !named.is_empty() {
                object.serialize_entry(key, named)?;
            }
        }
        entries!(process population mutation_rate mutation_kernel turnover);
        entries!(fitness_map intensity groups initial);
        entries!(network component graphs network_seed interaction self_play scoring place);
        object.end()
    }
}
