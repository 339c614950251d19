//! The keys that describe a model, as flags and forms show them.

use koinon::internal::ValueKind::{Choice, Count, Number, Switch, Text};
use koinon::internal::{Setting, ValueKind};
use koinon::{
    Component, Family, FitnessMap, GameName, Graphs, Groups, Interaction, Model, ModelSpec,
    Process, Repeated, Scoring,
};
use koinon_text::{listed, short_number};

use super::Settings;
use crate::network::{Direction, NetworkLayout};
use crate::table::payoffs::Layout;

// The help texts that are too long for their place in the lists below.
const SCORES: &str =
    "Score lists for the trigger game: a table with the columns k, cooperate and defect";
const PAYOFFS: &str = "Any other game, from a table: text, .xlsx, JSON or Gambit's .nfg";
const COLUMN_PAYOFFS: &str =
    "For a game of two roles: the column player's matrix, with the same rows and columns";
const ROLES: &str = "Names for the players of such a table, each of which is then a population";
const LONG_COLUMNS: &str =
    "A long table's columns, by name or number; a fourth is the opponent's payoff";
const REPEATED: &str = "Play a game of two strategies round after round, with {}";
const POPULATION: &str = "Individuals, of each population that has no size; needed by every process but the two replicators, unless a network sets them";
const MUTATION_RATE: &str = "The chance that an offspring mutates; under replicator-ode, a rate";
const KERNEL: &str = "What mutants become: uniform, other, neighbour, or a file with a matrix";
const INTENSITY: &str = "The intensity of selection in the linear and exponential maps, and under fermi and introspection";
const NETWORK: &str = "lattice:WxH, moore:WxH, triangular:WxH, honeycomb:WxH, cubic:WxHxD, ring:N:k, star:N, \
    complete:N, random-regular:N:k, erdos-renyi:N:k, barabasi-albert:N:m, watts-strogatz:N:k:p, or a file: an \
    edge list, a matrix, GraphML, GML, Pajek or Matrix Market";
const PLACE: &str = "Strategies at the start: middle=D, NODE=STRATEGY,…, a table or a grid, or a saved run as FILE[@GENERATION]";

impl Settings {
    /// The keys of a network.
    pub(crate) fn network_keys() -> Vec<Setting> {
        let key = |key, kind, placeholder, help: &str, default: &str| {
            let mut setting = with_choices(key, kind, placeholder, help);
            setting.default = (!default.is_empty()).then(|| default.into());
            setting
        };
        let (interactions, scorings) =
            (choice(Interaction::ALL, Interaction::name), choice(Scoring::ALL, Scoring::name));
        let (components, graphs) =
            (choice(Component::ALL, Component::name), choice(Graphs::ALL, Graphs::name));
        let (layouts, directions) = (
            choice(NetworkLayout::ALL, NetworkLayout::name),
            choice(Direction::ALL, Direction::name),
        );
        vec![
            key("network", Text, "NETWORK", NETWORK, "well mixed"),
            key("interaction", interactions, "HOW", "A node plays in {}", "pairs in a game of two"),
            key("self_play", Switch, "BOOL", "In pairs, a node also plays itself", ""),
            key(
                "scoring",
                scorings,
                "HOW",
                "A node's payoff is the {} over its games",
                Scoring::Sum.name(),
            ),
            key("place", Text, "NODES", PLACE, "at random"),
            key(
                "graphs",
                graphs,
                "HOW",
                "Of a random network: one graph, or a new one for each replicate",
                Graphs::One.name(),
            ),
            key(
                "network_seed",
                Count,
                "S",
                "Fixes a random network apart from the other draws",
                "the seed",
            ),
            key(
                "component",
                components,
                "PART",
                "The part of the network to keep: {}",
                Component::All.name(),
            ),
            key(
                "network_layout",
                layouts,
                "NAME",
                "What a network's table holds: {}",
                "as its shape shows",
            ),
            key(
                "direction",
                directions,
                "HOW",
                "What to do with a directed graph's direction: {}",
                Direction::Refuse.name(),
            ),
        ]
    }

    /// The keys of a game, and then those of a process. Their defaults are the engine's.
    pub(crate) fn model_keys() -> [Vec<Setting>; 2] {
        let mut spec = ModelSpec::default();
        spec.repeated = Some(Repeated::Family(Family::Triggers));
        let usual = Model::new(spec).map(|model| serde_json::json!(model.spec()));
        let usual = usual.unwrap_or_default();
        let key = |key, kind, placeholder, help: &str| {
            let mut setting = with_choices(key, kind, placeholder, help);
            let text = default_rule(key).or(usual[key].as_str()).map(String::from);
            setting.default = text.or(usual[key].as_f64().map(short_number));
            setting
        };
        let games = choice(GameName::ALL, GameName::name);
        let layouts = choice(Layout::ALL, Layout::name);
        let fitness_maps = choice(FitnessMap::ALL, FitnessMap::name);
        let of_networks = Process::ON_NETWORKS.iter().filter(|own| own.needs_network());
        let processes = Vec::from_iter(Process::WELL_MIXED.iter().chain(of_networks).copied());
        let game = vec![
            key("game", games, "NAME", "A built-in game; koinon games lists them"),
            key("group_size", Count, "n", "Players in a group"),
            key("scores", Text, "FILE", SCORES),
            key("payoffs", Text, "FILE", PAYOFFS),
            key("column_payoffs", Text, "FILE", COLUMN_PAYOFFS),
            key("roles", Text, "NAME,NAME", ROLES),
            key("layout", layouts, "NAME", "How to read that table: {}"),
            key("long_columns", Text, "PLAYER,OPPONENT,PAYOFF", LONG_COLUMNS),
            key("repeated", choice(Family::ALL, Family::name), "FAMILY", REPEATED),
            key("error", Number, "ε", "The chance that a move comes out as the other, up to 0.5"),
            key("continuation", Number, "w", "The chance of another round"),
            key("groups", choice(Groups::ALL, Groups::name), "HOW", "{}"),
        ];
        let process = vec![
            key("process", choice(&processes, Process::name), "NAME", "{}"),
            key("population", Count, "N", POPULATION),
            key("mutation_rate", Number, "μ", MUTATION_RATE),
            key("mutation_kernel", Text, "K", KERNEL),
            key("turnover", Number, "δ", "The share that is replaced each generation"),
            key("fitness_map", fitness_maps, "MAP", "How payoff becomes fitness: {}"),
            key("intensity", Number, "w", INTENSITY),
            key("initial", Text, "STATE", "uniform, random, or weights such as 1,2,1 or s2=1,s6=9"),
        ];
        [game, process]
    }
}

/// `{}` in the `help` stands for the choices.
fn with_choices(
    key: &'static str,
    kind: ValueKind,
    placeholder: &'static str,
    help: &str,
) -> Setting {
    let choices = if let Choice(names) = &kind { listed(names, "or") } else { String::new() };
    Setting::new(key, kind, placeholder, &help.replace("{}", &choices))
}

/// For a key whose default depends on other settings.
fn default_rule(key: &str) -> Option<&'static str> {
    match key {
        "group_size" => Some("the game's own"),
        "repeated" => Some("triggers for trigger-pd"),
        "process" => Some("replicator; fermi on a network"),
        "layout" => Some("as its shape shows"),
        "long_columns" => Some("as its header shows"),
        "groups" => Some("without under moran, fermi and introspection alone"),
        _ => None,
    }
}

fn choice<T: Copy>(all: &[T], name: fn(T) -> &'static str) -> ValueKind {
    Choice(all.iter().copied().map(name).collect())
}
