//! Gathers nodes and edges, and makes an undirected network without loops or repeats of them.

use koinon::Network;
use koinon::internal::NetworkInternals;
use koinon_text::{counted, grouped, short_number};
use rustc_hash::FxHashMap;

use super::{Context, Direction, ReadNetwork};
use crate::error::excerpt;
use crate::{Error, Result};

/// Nodes that are named by a number below this are found in a list, which is quicker than by hash.
const MOST_LISTED: usize = 1 << 25;
const NONE: u32 = u32::MAX;

/// What a file says of an edge's direction.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    /// It has none, or the file does not tell.
    Both,
    One,
}

impl Way {
    pub(super) fn of(is_directed: bool) -> Self {
        if is_directed { Self::One } else { Self::Both }
    }
}

#[derive(Clone, Copy)]
struct Entry {
    /// The lesser first.
    ends: [u32; 2],
    is_reversed: bool,
    way: Way,
    weight: f64,
}

pub(super) struct Collector<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) names: Vec<String>,
    by_number: Vec<u32>,
    by_name: FxHashMap<String, u32>,
    entries: Vec<Entry>,
    loops: u64,
    /// Whether a weight has had a decimal comma, and whether one has had a point.
    marks: [bool; 2],
    /// Whether the nodes have no order of their own, as in an edge list.
    pub(super) sorts_nodes: bool,
    warnings: Vec<String>,
}

/// How the edges were given.
#[derive(Default)]
struct Redundancy {
    /// Without a word on their direction.
    both_ways: u64,
    one_way: u64,
    repeats: u64,
}

fn plain_number(name: &str) -> Option<usize> {
    let is_plain = name.len() == 1 || !name.starts_with(['0', '+']);
    name.parse().ok().filter(|&number| is_plain && number < MOST_LISTED)
}

impl<'a> Collector<'a> {
    pub(super) fn new(context: &'a Context<'a>) -> Self {
        let (names, by_number, by_name, entries, warnings, marks) = Default::default();
        let (loops, sorts_nodes) = (0, false);
        Self { context, names, by_number, by_name, entries, loops, marks, sorts_nodes, warnings }
    }

    /// That in a cell of a table. Beside decimal commas, a point may group the thousands.
    pub(super) fn weight(&mut self, cell: &str) -> Result<f64, String> {
        self.marks = [self.marks[0] | cell.contains(','), self.marks[1] | cell.contains('.')];
        match (super::weight_of(cell)?, self.marks) {
            (_, [true, true]) => Err("its weights have both decimal commas and points".into()),
            (weight, _) => Ok(weight),
        }
    }

    pub(super) fn error_at(&self, line: usize, problem: impl std::fmt::Display) -> Error {
        Error::at_line(self.context.path, line, problem)
    }

    pub(super) fn error(&self, problem: impl std::fmt::Display) -> Error {
        Error::in_file(self.context.path, problem)
    }

    pub(super) fn warn(&mut self, text: impl std::fmt::Display) {
        self.warnings.push(format!("network {}: {text}", self.context.path.display()));
    }

    pub(super) fn find(&self, name: &str) -> Option<u32> {
        match plain_number(name) {
            Some(number) => self.by_number.get(number).copied().filter(|&node| node != NONE),
            None => self.by_name.get(name).copied(),
        }
    }

    /// The number of the node of that `name`, which may be new.
    pub(super) fn node(&mut self, name: &str) -> Result<u32, String> {
        self.find(name).map_or_else(|| self.declare(name), Ok)
    }

    /// The same for one that must be new.
    pub(super) fn declare(&mut self, name: &str) -> Result<u32, String> {
        if name.is_empty() {
            return Err("a node's name is empty".into());
        } else if self.find(name).is_some() {
            return Err(format!("has two nodes named {}", excerpt(name)));
        }
        let node = self.names.len() as u32;
        Network::check_size(u64::from(node) + 1, 0)?;
        if let Some(number) = plain_number(name) {
            self.by_number.resize(self.by_number.len().max(number + 1), NONE);
            self.by_number[number] = node;
        } else {
            self.by_name.insert(name.into(), node);
        }
        self.names.push(name.into());
        Ok(node)
    }

    /// Names the nodes by their `labels`, if each has one of its own. No node is found after that.
    pub(super) fn relabel(&mut self, labels: Vec<Option<String>>) {
        let mut seen = rustc_hash::FxHashSet::default();
        let is_new = |label| {
            Option::as_deref(label).is_some_and(|own: &str| !own.is_empty() && seen.insert(own))
        };
        if labels.len() == self.names.len() && labels.iter().all(is_new) {
            self.names = labels.into_iter().flatten().collect();
        } else if labels.iter().any(Option::is_some) {
            self.warn("its labels do not tell all nodes apart, so the nodes go by their ids");
        }
    }

    pub(super) fn edge(
        &mut self,
        [from, to]: [u32; 2],
        weight: f64,
        way: Way,
    ) -> Result<(), String> {
        if from == to && weight >= 0.0 {
            self.loops += 1;
            return Ok(());
        }
        if !Network::WEIGHTS.contains(&weight) {
            let (edge, shown) = (self.edge_text([from, to]), short_number(weight));
            return Err(match weight {
                ..0.0 => format!(
                    "{edge} has the negative weight {shown}, but weights must be positive. Remove such edges, or take their size"
                ),
                0.0 => format!(
                    "{edge} has the weight 0, but weights must be positive. Remove such edges"
                ),
                _ => format!("{edge} has the weight {shown}, but needs one from 1e-50 to 1e50"),
            });
        }
        Network::check_size(0, self.entries.len().div_ceil(2) as u64)?;
        self.entries.push(Entry {
            ends: [from.min(to), from.max(to)],
            is_reversed: to < from,
            way,
            weight,
        });
        Ok(())
    }

    /// A cell of a matrix, where 0 is no edge.
    pub(super) fn cell(&mut self, ends: [u32; 2], weight: f64, way: Way) -> Result<(), String> {
        if weight == 0.0 { Ok(()) } else { self.edge(ends, weight, way) }
    }

    /// Whether the first edge is joined to none of some others.
    pub(super) fn starts_with_lone_edge(&self) -> bool {
        matches!(&self.entries[..], [first, rest @ ..] if !rest.is_empty() && rest.iter().all(|own| own.ends[0] > first.ends[1]))
    }

    /// Those among some `nodes` that have an edge.
    pub(super) fn linked_among(&self, nodes: &[u32]) -> Vec<bool> {
        let mut is_linked = vec![false; if nodes.is_empty() { 0 } else { self.names.len() }];
        let ends = self.entries.iter().filter(|_| !nodes.is_empty()).flat_map(|own| own.ends);
        ends.for_each(|node| is_linked[node as usize] = true);
        nodes.iter().map(|&node| is_linked[node as usize]).collect()
    }

    fn edge_text(&self, ends: [u32; 2]) -> String {
        let [from, to] = ends.map(|node| excerpt(&self.names[node as usize]));
        format!("the edge from {from} to {to}")
    }

    /// By name, with 2 before 10. So the order of the lines changes no result.
    fn sort_nodes(&mut self) {
        let mut order = Vec::from_iter((0u32..).zip(std::mem::take(&mut self.names)));
        fn key(name: &str) -> (&str, usize, &str) {
            (name.trim_end_matches(|each: char| each.is_ascii_digit()), name.len(), name)
        }
        if self.by_name.is_empty() {
            order.sort_by_cached_key(|own| plain_number(&own.1));
        } else {
            order.sort_unstable_by(|a, b| key(&a.1).cmp(&key(&b.1)));
        }
        let mut numbers = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(own, number)| numbers[own.0 as usize] = number);
        self.names = order.into_iter().map(|own| own.1).collect();
        for entry in &mut self.entries {
            let [first, second] = entry.ends.map(|node| numbers[node as usize]);
            (entry.ends, entry.is_reversed) =
                ([first.min(second), first.max(second)], entry.is_reversed ^ (second < first));
        }
    }

    /// The weight of an edge, from all its `entries`, which have those of one direction first.
    fn merge(
        &self,
        entries: &[Entry],
        is_weighted: bool,
        seen: &mut Redundancy,
    ) -> Result<f64, String> {
        let (first, last) = (entries[0], entries[entries.len() - 1]);
        let text = |own: Entry| {
            self.edge_text(if own.is_reversed { [own.ends[1], own.ends[0]] } else { own.ends })
        };
        let differ = |a: Entry, b: Entry| (a.weight - b.weight).abs() > 1e-12 * a.weight;
        if let Some(&[a, b]) = entries
            .windows(2)
            .find(|own| own[0].is_reversed == own[1].is_reversed && differ(own[0], own[1]))
        {
            let [one, other] = [a, b].map(|own| short_number(own.weight));
            return Err(format!(
                "{} comes with the weights {one} and {other}. Keep one, or their sum",
                text(a)
            ));
        }
        let has_both = first.is_reversed != last.is_reversed;
        let is_directed = entries.iter().all(|own| own.way == Way::One);
        seen.repeats += entries.len() as u64 - 1 - u64::from(has_both);
        seen.both_ways += u64::from(has_both && !is_directed);
        let is_lopsided = if has_both { differ(first, last) } else { is_directed };
        seen.one_way += u64::from(is_lopsided);
        if self.context.hints.direction == Some(Direction::Ignore) {
            let adds_up = has_both && is_weighted && (is_directed || is_lopsided);
            return Ok(first.weight + if adds_up { last.weight } else { 0.0 });
        } else if !is_lopsided {
            return Ok(first.weight);
        }
        let cause = match [first, last].map(|own| short_number(own.weight)) {
            [there, back] if has_both => {
                format!("has the weight {there}, and {back} on the way back")
            }
            _ => "has no edge back".into(),
        };
        let remedy = self.context.spelling.setting("direction", Direction::Ignore);
        Err(format!(
            "is directed: {} {cause}. Edges here have no direction; to make them undirected, add {remedy}",
            text(first)
        ))
    }

    pub(super) fn finish(mut self, format: &str) -> Result<ReadNetwork> {
        if self.sorts_nodes {
            self.sort_nodes();
        }
        self.entries.sort_unstable_by_key(|own| {
            (u64::from(own.ends[0]) << 33)
                | (u64::from(own.ends[1]) << 1)
                | u64::from(own.is_reversed)
        });
        let is_weighted = self.entries.iter().any(|own| own.weight != 1.0);
        let (mut edges, mut weights, mut seen) = (Vec::new(), Vec::new(), Redundancy::default());
        for entries in self.entries.chunk_by(|a, b| a.ends == b.ends) {
            let weight = self
                .merge(entries, is_weighted, &mut seen)
                .map_err(|problem| self.error(problem))?;
            edges.push(entries[0].ends);
            weights.extend(is_weighted.then_some(weight));
        }
        self.entries = Vec::new();
        let (all, nodes) = (edges.len() as u64, self.names.len());
        if self.loops > 0 {
            let remedy = self.context.spelling.key("self_play");
            self.warn(format!(
                "dropped {}; {remedy} gives every node a game with itself",
                counted(self.loops, "self-loop")
            ));
        }
        if seen.repeats > 0 {
            self.warn(format!(
                "dropped {}, so each edge counts once",
                counted(seen.repeats, "repeated edge")
            ));
        }
        if seen.one_way > 0 {
            let sum =
                if is_weighted { ", and the weights of opposite edges are added" } else { "" };
            self.warn(format!(
                "the direction of {} is ignored{sum}",
                counted(seen.one_way, "edge")
            ));
        } else if (1..all).contains(&seen.both_ways) {
            let (some, all) = (grouped(seen.both_ways), counted(all, "edge"));
            self.warn(format!("of its {all}, {some} came both ways, and those repeats count once. If the graph is directed, its direction is lost"));
        }
        let network = Network::from_edges(nodes, &edges, &weights, std::mem::take(&mut self.names));
        let network = network.map_err(|invalid| self.error(invalid.problem))?;
        if let (false, parts @ 2..) = (self.context.keeps_largest, network.components()) {
            self.warn(format!("is disconnected, in {} components", grouped(parts as u64)));
        }
        let (nodes, edges) = (
            counted(nodes as u64, "node"),
            counted(all, if is_weighted { "weighted edge" } else { "edge" }),
        );
        let ways = if seen.both_ways == all { ", each given both ways" } else { "" };
        Ok(ReadNetwork {
            network,
            description: format!("Read the network as {format}: {nodes} and {edges}{ways}."),
            warnings: self.warnings,
        })
    }
}
