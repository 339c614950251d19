//! Generated graphs and the starts on them.

use std::collections::BTreeMap;
use std::sync::Arc;

use koinon::internal::TaskInternals;
use koinon::{
    Component, GameName, Graph, Graphs, Initial, Model, ModelSpec, Network, Placement, Process,
};

use super::{named, on};
use crate::{options, run};

fn graph(network: &str, seed: u64) -> Arc<Graph> {
    on(&named(network), Process::Fermi, |_| {}).graph(seed, 0).unwrap().unwrap()
}

fn refusal(network: &str) -> String {
    let mut spec = ModelSpec::default();
    network.parse::<Network>().err().unwrap_or_else(|| {
        spec.network = network.parse().ok();
        Model::new(spec).unwrap_err().to_string()
    })
}

#[test]
fn each_family_has_its_nodes_edges_and_degrees_without_loops_or_repeats() {
    let mut digest = 0u64;
    for (network, nodes, edges, degrees) in [
        ("lattice:5x3", 15, 30, Some([4, 4])),
        ("moore:3", 9, 36, Some([8, 8])),
        ("triangular:4x3", 12, 36, Some([6, 6])),
        ("honeycomb:4x6", 24, 36, Some([3, 3])),
        ("cubic:3x4x5", 60, 180, Some([6, 6])),
        ("ring:7", 7, 7, Some([2, 2])),
        ("ring:7:6", 7, 21, Some([6, 6])),
        ("star:6", 6, 5, Some([1, 5])),
        ("complete:6", 6, 15, Some([5, 5])),
        ("random-regular:50:3", 50, 75, Some([3, 3])),
        ("random-regular:30:2", 30, 30, Some([2, 2])),
        ("random-regular:20:17", 20, 170, Some([17, 17])),
        ("erdos-renyi:100:4.5", 100, 225, None),
        ("erdos-renyi:20:18", 20, 180, None),
        ("barabasi-albert:100:3", 100, 294, None),
        ("watts-strogatz:50:4:0.3", 50, 100, None),
        ("watts-strogatz:6:4:1", 6, 12, None),
    ] {
        let found = graph(network, 1);
        let (ends, _): (Vec<_>, Vec<_>) = found.edges().unzip();
        assert_eq!(
            (found.nodes(), found.edge_count(), ends.len()),
            (nodes, edges, edges),
            "{network}"
        );
        assert!(degrees.is_none_or(|own| own == found.degrees()), "{network}");
        // Both refuse what is wrong: a loop, a repeat, or several components.
        let given = on(
            &Network::from_edges(nodes, &ends, &[], Vec::new()).unwrap(),
            Process::Fermi,
            |_| {},
        );
        koinon::Task::Critical.check_size(&given).unwrap();
        digest = ends
            .as_flattened()
            .iter()
            .fold(digest, |all, &node| all.wrapping_mul(1_000_003) ^ u64::from(node));
    }
    // A seed gives the same graph in every version.
    assert_eq!(digest, 10_756_823_540_304_538_243);
}

#[test]
fn lattices_have_the_rings_that_their_names_imply() {
    let within = |network: &str, steps: usize| {
        let (graph, mut reached) = (graph(network, 0), std::collections::BTreeSet::from([0]));
        for _ in 0..steps {
            let next = Vec::from_iter(
                graph
                    .edges()
                    .map(|own| own.0)
                    .filter(|own| own.iter().any(|node| reached.contains(node))),
            );
            reached.extend(next.as_flattened());
        }
        reached.len()
    };
    let found = ["lattice:10", "moore:10", "triangular:10", "honeycomb:10", "cubic:10"]
        .map(|network| within(network, 3));
    assert_eq!(found, [25, 49, 37, 19, 63]);
}

#[test]
fn random_graphs_have_their_distributions() {
    let large = graph("barabasi-albert:100000:2", 1);
    for degree in [2, 3, 10] {
        let share = (0..100_000).filter(|&node| large.degree(node) == degree).count() as f64 / 1e5;
        let expected = 12.0 / (degree * (degree + 1) * (degree + 2)) as f64;
        assert!((share - expected).abs() < 4.0 * (expected / 1e5).sqrt(), "{share} for {expected}");
    }
    // There are 16 trees on four nodes.
    let mut seen = BTreeMap::new();
    (0..3200).for_each(|seed| {
        *seen
            .entry(Vec::from_iter(graph("erdos-renyi:4:1.5", seed).edges().map(|own| own.0)))
            .or_insert(0.0) += 1.0
    });
    assert!(
        seen.len() == 16
            && seen.values().map(|count: &f64| (count - 200.0).powi(2) / 200.0).sum::<f64>() < 40.0
    );
    let moved = graph("watts-strogatz:10000:4:0.25", 1)
        .edges()
        .filter(|([a, b], _)| (3..9998).contains(&(b - a)))
        .count();
    assert!(moved.abs_diff(5000) < 250, "{moved}");
}

#[test]
fn replicates_share_a_graph_unless_each_is_to_have_its_own() {
    let model = |edit: fn(&mut ModelSpec)| on(&named("erdos-renyi:60:5"), Process::Fermi, edit);
    let (one, each, fixed) = (
        model(|_| {}),
        model(|spec| spec.graphs = Some(Graphs::Each)),
        model(|spec| spec.network_seed = Some(1)),
    );
    let of = |model: &Model, seed, replicate| model.graph(seed, replicate).unwrap().unwrap();
    assert!(of(&one, 1, 5) == of(&each, 1, 0) && of(&fixed, 9, 2) == of(&one, 1, 0));
    assert!(of(&one, 1, 0) != of(&one, 2, 0) && of(&each, 1, 0) != of(&each, 1, 1));
    let sparse = on(&named("erdos-renyi:10000:2"), Process::Fermi, |spec| {
        spec.component = Some(Component::Largest)
    });
    // The giant component holds the share s = 1 − exp(−2 s).
    assert!(of(&sparse, 1, 0).nodes().abs_diff(7968) < 200);
}

#[test]
fn a_start_has_whole_counts_on_uniform_nodes_beside_those_that_are_placed() {
    let model = on(&named("ring:11"), Process::Fermi, |spec| {
        (spec.game, spec.initial) =
            (Some(GameName::RockPaperScissors), Some(Initial::Weights(vec![0.34, 0.66, 0.0])));
        spec.place = Some(Placement::Named(vec![("4".into(), "S".into())]));
    });
    let (mut options, mut first) = (options(1, 2000), [0.0f64; 11]);
    options.snapshots = Some("0".into());
    for snapshot in run(&model, &options).snapshots {
        assert_eq!(
            (snapshot.nodes[4], snapshot.nodes.iter().filter(|&&own| own == 0).count()),
            (2, 3)
        );
        first
            .iter_mut()
            .zip(&snapshot.nodes[..])
            .for_each(|(count, &own)| *count += f64::from(own == 0));
    }
    assert!(first.iter().all(|&count| count == 0.0 || (count - 600.0).abs() < 80.0), "{first:?}");
}

#[test]
fn impossible_networks_are_refused_before_any_is_made() {
    for (network, words) in [
        ("latice:5x5", "did you mean lattice?"),
        ("lattice:5:5", "must be lattice:WIDTHxHEIGHT"),
        ("lattice:2x9", "from 3 to"),
        ("lattice:1e5x1e5", "past the limit of 1e9"),
        ("honeycomb:5x4", "even sides"),
        ("complete:1e6", "past the limit of 1e8"),
        ("ring:10:3", "k must be even"),
        ("ring:10:10", "from 2 to 9"),
        ("ring:1e9", "from 3 to 5e7"),
        ("ring:10:k", "names the parameter k"),
        ("random-regular:9:3", "N or k must be even"),
        ("erdos-renyi:1000:4", "largest component"),
        ("watts-strogatz:10:2:1.5", "p must be from 0 to 1"),
    ] {
        assert!(refusal(network).contains(words), "{}", refusal(network));
    }
}
