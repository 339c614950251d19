//! A network as users give it, and as a saved model holds it.

use std::fmt::{self, Write};
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use koinon_text::{counted, short_count, short_number};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::Graph;
use super::generator::Recipe;
use crate::error::Invalid;

/// Who is whose neighbour. Parse one such as `lattice:200x200`, or make it [from edges](Self::from_edges).
#[derive(Clone, Debug, PartialEq)]
pub struct Network(pub(super) Source);

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Source {
    Generated(Recipe),
    Given(Arc<GivenGraph>),
}

/// The points of a sweep share it.
#[derive(Debug)]
pub(super) struct GivenGraph {
    pub(super) whole: Arc<Graph>,
    largest_component: OnceLock<Arc<Graph>>,
}

impl PartialEq for GivenGraph {
    fn eq(&self, other: &Self) -> bool {
        self.whole == other.whole
    }
}

impl GivenGraph {
    pub(super) fn largest_component(&self) -> &Arc<Graph> {
        match self.whole.components() {
            1 => &self.whole,
            _ => self.largest_component.get_or_init(|| self.whole.largest_component().into()),
        }
    }
}

impl Network {
    /// The most nodes of any network but a lattice.
    pub const MOST_NODES: u64 = 50_000_000;
    /// Its most edges.
    pub const MOST_EDGES: u64 = 100_000_000;
    /// Within them, no sum of weighted payoffs overflows.
    pub const WEIGHTS: RangeInclusive<f64> = 1e-50..=1e50;

    /// Says which of the two limits is passed.
    pub(crate) fn check_size(nodes: u64, edges: u64) -> Result<(), String> {
        for (count, noun, most) in
            [(nodes, "node", Self::MOST_NODES), (edges, "edge", Self::MOST_EDGES)]
        {
            if count > most {
                return Err(format!(
                    "has {}, past the limit of {}",
                    counted(count, noun),
                    short_count(most)
                ));
            }
        }
        Ok(())
    }

    /// Each of the `edges` comes once, and joins two of that many `nodes` by their numbers. Their
    /// `weights` and the nodes' `names` may be left empty.
    pub fn from_edges(
        nodes: usize,
        edges: &[[u32; 2]],
        weights: &[f64],
        names: Vec<String>,
    ) -> Result<Self, Invalid> {
        let refuse = |problem: String| Err(Invalid::new("network", problem));
        Self::check_size(nodes as u64, edges.len() as u64).or_else(refuse)?;
        if edges.is_empty() {
            return Err(Invalid::new("network", "has no edges"));
        }
        if ![0, edges.len()].contains(&weights.len()) || ![0, nodes].contains(&names.len()) {
            return Err(Invalid::new(
                "network",
                "needs a weight for each edge and a name for each node, or none",
            ));
        }
        if let Some([a, b]) = edges.iter().find(|[a, b]| a == b || *a.max(b) as usize >= nodes) {
            refuse(format!("its edge {a} {b} must join two different nodes below {nodes}"))?;
        }
        if let Some(&weight) = weights.iter().find(|weight| !Self::WEIGHTS.contains(weight)) {
            refuse(format!("has the weight {}, but needs 1e-50 to 1e50", short_number(weight)))?;
        }
        let mut seen = rustc_hash::FxHashSet::default();
        if let Some(name) = names.iter().find(|name| !seen.insert(&name[..])) {
            refuse(format!("has two nodes named {name:?}"))?;
        }
        let names = Some(names).filter(|names| !names.is_empty());
        let graph = Graph::of_edges((nodes, names), edges, weights);
        for node in 0..nodes as u32 {
            if let Some(twice) = graph.neighbours(node).windows(2).find(|own| own[0] == own[1]) {
                refuse(format!("has the edge {node} {} twice", twice[0]))?;
            }
        }
        let given = GivenGraph { whole: graph.into(), largest_component: OnceLock::new() };
        Ok(Self(Source::Given(given.into())))
    }

    /// Reads the `edges` of a saved model: `0 1,0 2`, or with weights `0 1 0.5,0 2 3`.
    pub(crate) fn from_saved(
        nodes: usize,
        edges: &str,
        names: Vec<String>,
    ) -> Result<Self, Invalid> {
        let (mut ends, mut weights) = (Vec::new(), Vec::new());
        for edge in edges.split(',') {
            let mut fields = edge.split_ascii_whitespace();
            let mut read = || {
                ends.push([fields.next()?.parse().ok()?, fields.next()?.parse().ok()?]);
                weights.extend(fields.next().map(str::parse::<f64>).transpose().ok()?);
                fields.next().is_none().then_some(())
            };
            let problem = "its edges must be the numbers of two nodes each, such as \"0 1,0 2\"";
            read().ok_or_else(|| Invalid::new("network", problem))?;
        }
        Self::from_edges(nodes, &ends, &weights, names)
    }

    /// The number of its connected parts. A generated one has one.
    pub fn components(&self) -> usize {
        if let Source::Given(given) = &self.0 { given.whole.components() } else { 1 }
    }

    /// The parameters that stand for its numbers.
    pub(crate) fn parameter_names(&self) -> Vec<&str> {
        if let Source::Generated(recipe) = &self.0 {
            recipe.parameter_names().collect()
        } else {
            Vec::new()
        }
    }
}

impl std::str::FromStr for Network {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Ok(Self(Source::Generated(text.parse()?)))
    }
}

impl fmt::Display for Network {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Source::Generated(recipe) => recipe.fmt(formatter),
            Source::Given(given) => {
                let kind = if given.whole.is_weighted() { "own weighted" } else { "own" };
                write!(
                    formatter,
                    "{kind} network of {}",
                    counted(given.whole.nodes() as u64, "node")
                )
            }
        }
    }
}

/// The edges are one text, as a list of millions would take gigabytes in any reader of JSON.
impl Serialize for Network {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Source::Given(given) = &self.0 else { return serializer.collect_str(self) };
        let (graph, mut edges) = (&given.whole, String::new());
        for ([first, second], weight) in graph.edges() {
            _ = match graph.is_weighted() {
                true => write!(edges, ",{first} {second} {}", short_number(weight)),
                false => write!(edges, ",{first} {second}"),
            };
        }
        let mut object = serializer.serialize_map(None)?;
        match graph.names() {
            Some(names) => object.serialize_entry("nodes", names)?,
            None => object.serialize_entry("nodes", &graph.nodes())?,
        }
        object.serialize_entry("edges", &edges[1..])?;
        object.end()
    }
}
