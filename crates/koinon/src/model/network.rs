//! Checks that a network suits its game and its process, and fills in what follows from it.

use std::sync::Arc;

use koinon_text::{counted, grouped};

use super::{Initial, Model, ModelSpec};
use crate::error::Invalid;
use crate::game::Table;
use crate::population::network::{
    Component, Graph, GraphSupply, Graphs, Interaction, MIDDLE, MOST_STRATEGIES, NetworkPopulation,
    Placed, Placement, Play, Scoring, seldom_connected,
};
use crate::process::Process;

const EXAMPLE: &str = "lattice:100x100";

impl ModelSpec {
    fn graph_supply(&self) -> Result<Option<GraphSupply>, Invalid> {
        let (component, graphs) =
            (self.component.unwrap_or(Component::All), self.graphs.unwrap_or(Graphs::One));
        let supply = |network| {
            GraphSupply::new(network, &self.parameters, (component, graphs, self.network_seed))
        };
        self.network.as_ref().map(supply).transpose()
    }

    /// Chooses between pairs and groups, and sets any group size that the network implies.
    pub(super) fn fit_groups_to_network(&mut self) -> Result<(), Invalid> {
        let Some(supply) = self.graph_supply()? else { return Ok(()) };
        let own_size = self.game_spec().size().ok().map(|size| size.group_size);
        let usual = if own_size == Some(2) { Interaction::Pairs } else { Interaction::Groups };
        let size = supply.common_degree().map(|degree| degree as u64 + 1);
        let is_open = self.scores.is_none() && !(self.payoffs.is_some() && own_size.is_some());
        let interaction = *self.interaction.get_or_insert(usual);
        match interaction {
            Interaction::Pairs if is_open => _ = self.group_size.get_or_insert(2),
            Interaction::Groups if self.game_spec().takes_any_size() => {
                // Where the sizes differ, the game is checked at a typical one.
                let typical = (2 * supply.edge_count() / supply.nodes() as u64 + 1).min(20);
                let of_formulas = self.formulas.is_some().then_some(typical);
                self.group_size = size
                    .filter(|&size| size <= Table::LARGEST_GROUP)
                    .or(self.group_size)
                    .or(of_formulas);
            }
            Interaction::Groups if is_open && own_size != Some(2) => {
                self.group_size =
                    self.group_size.or(size.filter(|&size| size < MOST_STRATEGIES as u64));
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether a change of the parameter `name` changes the groups, by way of the network.
    pub(crate) fn sizes_groups_by(&self, name: &str) -> bool {
        self.network.as_ref().is_some_and(|network| network.parameter_names().contains(&name))
            && self.interaction == Some(Interaction::Groups)
            && self.payoffs.is_none()
    }

    fn refuse_keys_of_networks(&self) -> Result<(), Invalid> {
        let process = self.process.filter(|own| own.needs_network());
        let given = [
            ("process", process.is_some()),
            ("interaction", self.interaction.is_some()),
            ("scoring", self.scoring.is_some()),
            ("self_play", self.self_play == Some(true)),
            ("component", self.component.is_some()),
            ("graphs", self.graphs.is_some()),
            ("network_seed", self.network_seed.is_some()),
            ("place", self.place.is_some()),
        ];
        let Some((key, _)) = given.into_iter().find(|own| own.1) else { return Ok(()) };
        let invalid = Invalid {
            value: process.map(|own| own.to_string()),
            ..Invalid::new(key, "needs a network")
        };
        Err(invalid.with_remedy("network", EXAMPLE).with_remedy("network", "complete:100"))
    }

    /// After its game is complete. Its group size was `given` so, and may have been set since.
    pub(super) fn complete_network(
        &mut self,
        given_size: Option<u64>,
        strategies: &[String],
        warnings: &mut Vec<String>,
    ) -> Result<Option<NetworkPopulation>, Invalid> {
        let Some(mut supply) = self.graph_supply()? else {
            return self.refuse_keys_of_networks().map(|()| None);
        };
        let process = *self.process.get_or_insert(Process::Fermi);
        if !Process::ON_NETWORKS.contains(&process) {
            let invalid = Invalid::new("process", "needs a well-mixed population, not a network")
                .with_value(process);
            return Err(Process::ON_NETWORKS
                .iter()
                .fold(invalid, |all, own| all.with_remedy("process", own)));
        }
        if let Some(size) = self.population.take().filter(|&size| size != supply.nodes() as u64) {
            let problem = format!(
                "is set by the network, which has {}; leave it out",
                counted(supply.nodes() as u64, "node")
            );
            return Err(Invalid::new("population", problem).with_value(size));
        }
        if let Some(groups) = self.groups {
            let problem =
                "says how groups are drawn, but on a network they are the neighbours; leave it out";
            return Err(Invalid::new("groups", problem).with_value(groups));
        }
        let play = Play {
            interaction: self.interaction.unwrap_or(Interaction::Groups),
            scoring: *self.scoring.get_or_insert(Scoring::Sum),
            self_play: *self.self_play.get_or_insert(false),
        };
        warnings.extend(supply.warning.take());
        if supply.is_random() {
            self.graphs.get_or_insert(Graphs::One);
        } else if self.graphs == Some(Graphs::Each) || self.network_seed.is_some() {
            warnings.push(
                "the network is not random, so every replicate and seed has the same graph".into(),
            );
        }
        if play.interaction == Interaction::Groups && self.game_spec().takes_any_size() {
            let size = supply.common_degree().map(|degree| degree as u64 + 1);
            let unused = given_size.filter(|&given| Some(given) != size);
            warnings.extend(unused.map(|given| {
                format!("the network sets the size of each group, in place of {given}")
            }));
            self.group_size.take_if(|own| Some(*own) != size);
        }
        let placed = self.placed(&supply, strategies)?;
        Ok(Some(NetworkPopulation { supply, play, placed }))
    }

    /// Beside a few placed nodes, all others by default have the first strategy that none of those has.
    fn placed(&mut self, supply: &GraphSupply, strategies: &[String]) -> Result<Placed, Invalid> {
        let Some(placement) =
            self.place.as_ref().filter(|_| (1..=MOST_STRATEGIES).contains(&strategies.len()))
        else {
            return Ok(Placed::Some(Vec::new()));
        };
        let is_middle =
            matches!(placement, Placement::Named(pairs) if pairs.iter().all(|own| own.0 == MIDDLE));
        let graph = match (
            is_middle && supply.is_random(),
            supply.is_redrawn(),
            supply.needs_seed(),
        ) {
            (true, ..) => None,
            (_, true, _) => {
                let invalid = Invalid::new(
                    "place",
                    "names the nodes of one graph, but each replicate has its own",
                );
                return Err(invalid.with_remedy("graphs", Graphs::One));
            }
            (.., true) => {
                let problem = "names the nodes of one graph, so a random network needs a seed of its own. \
                               To go on from a run, take the seed of that run";
                return Err(Invalid::new("place", problem).with_remedy("network_seed", 1));
            }
            _ => Some(supply.graph(0, 0).ok_or_else(seldom_connected)?),
        };
        let placed = placement.checked(graph.as_deref(), strategies)?;
        if let (Placed::Some(some), None) = (&placed, &self.initial)
            && some.len() < graph.map_or(usize::MAX, |graph| graph.nodes())
        {
            let rest = (0..strategies.len())
                .find(|&own| some.iter().all(|node| usize::from(node.1) != own));
            let unsaid = || {
                let invalid = Invalid::new("place", "leaves open what the other nodes play");
                invalid
                    .with_remedy("initial", "uniform")
                    .with_remedy("initial", format!("{}=1", strategies[0]))
            };
            self.initial =
                Some(Initial::Named(vec![(strategies[rest.ok_or_else(unsaid)?].clone(), 1.0)]));
        }
        Ok(placed)
    }
}

/// What is known of a network before any graph is drawn, or any component dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NetworkSize {
    /// Its nodes.
    pub nodes: u64,
    /// Its edges.
    pub edges: u64,
    /// Whether it has rows and columns.
    pub is_lattice: bool,
}

impl Model {
    /// `None` in a well-mixed population.
    pub fn network_size(&self) -> Option<NetworkSize> {
        let supply = &self.network()?.supply;
        Some(NetworkSize {
            nodes: supply.nodes() as u64,
            edges: supply.edge_count(),
            is_lattice: supply.is_lattice(),
        })
    }

    /// The graph of one `replicate` of a study with that `seed`, if it has a network.
    pub fn graph(&self, seed: u64, replicate: u64) -> Result<Option<Arc<Graph>>, Invalid> {
        let graph = |own: &NetworkPopulation| {
            own.supply.graph(seed, replicate).ok_or_else(seldom_connected)
        };
        self.network().map(graph).transpose()
    }

    /// Whether the seed of a study decides its graph.
    pub fn has_random_graph(&self) -> bool {
        self.network().is_some_and(|network| network.supply.needs_seed())
    }

    pub(crate) fn network(&self) -> Option<&NetworkPopulation> {
        self.dynamics.population.network()
    }

    /// Every study that takes the shares to be the whole state must call it first.
    pub(crate) fn check_well_mixed(&self) -> Result<(), Invalid> {
        let problem = "this command needs a well-mixed population. On a network there are run, fixation, \
                       critical, and sweeps of those";
        if self.network().is_some() { Err(self.blame_network(problem)) } else { Ok(()) }
    }

    pub(crate) fn blame_network(&self, problem: impl Into<String>) -> Invalid {
        Invalid {
            value: self.spec.network.as_ref().map(ToString::to_string),
            ..Invalid::new("network", problem)
        }
    }

    /// Refuses a game that cannot be played on its network. The thresholds of a network need no game,
    /// so this is left to the studies that do.
    pub(crate) fn check_game_fits(
        &self,
        NetworkPopulation { supply, play, .. }: &NetworkPopulation,
    ) -> Result<(), Invalid> {
        let game = &self.dynamics.game;
        if !(1..=MOST_STRATEGIES).contains(&self.strategies.len()) {
            let problem = format!(
                "gives {}, but a network takes up to {MOST_STRATEGIES}",
                game.strategies_in_words()
            );
            return Err(self.blame_strategies(problem));
        }
        if let Some(problem) = game.repeated().and_then(|game| game.group_problem()) {
            return Err(self.blame_strategies(problem));
        }
        let (size, of_network) =
            (game.group_size(), supply.common_degree().map(|degree| degree + 1));
        match play.interaction {
            Interaction::Pairs if size == 2 => Ok(()),
            Interaction::Pairs => {
                let invalid = Invalid::new(
                    "interaction",
                    format!("needs a game of two, but this one has groups of {size}"),
                );
                Err(invalid
                    .with_value(play.interaction)
                    .with_remedy("interaction", Interaction::Groups))
            }
            _ if play.self_play => {
                let invalid = Invalid::new(
                    "self_play",
                    "is for games in pairs; a node's groups hold it already",
                );
                Err(invalid.with_remedy("interaction", Interaction::Pairs))
            }
            _ if self.spec.game_spec().takes_any_size() || of_network == Some(size) => Ok(()),
            _ => {
                let found = of_network.map_or("different sizes".into(), |own| grouped(own as u64));
                let problem = format!(
                    "has groups of {found}, but this game needs groups of {size}. Only formulas and built-in \
                     games other than trigger-pd take any size, unless they are repeated"
                );
                let invalid = self.blame_network(problem).with_remedy("game", "public-goods");
                Err(match size {
                    2 => invalid.with_remedy("interaction", Interaction::Pairs),
                    _ => invalid.with_remedy(
                        "network",
                        format!("random-regular:{}:{}", 100.max(4 * size), size - 1),
                    ),
                })
            }
        }
    }

    /// Its network in a few words, such as `lattice:100x100` and `mean scoring`, each with its key.
    pub(super) fn describe_network(&self) -> Vec<(&'static str, Option<String>)> {
        let spec = &self.spec;
        let when = |holds: bool, text: &str| holds.then(|| text.to_owned());
        vec![
            ("network", spec.network.as_ref().map(ToString::to_string)),
            ("component", when(spec.component == Some(Component::Largest), "largest component")),
            (
                "graphs",
                when(
                    self.network().is_some_and(|own| own.supply.is_redrawn()),
                    "a graph for each replicate",
                ),
            ),
            ("network_seed", spec.network_seed.map(|seed| format!("network seed = {seed}"))),
            ("self_play", when(spec.self_play == Some(true), "self-play")),
            ("scoring", when(spec.scoring == Some(Scoring::Mean), "mean scoring")),
        ]
    }
}
