//! Reads networks as people and other tools save them, and placements of strategies on their nodes.
//!
//! The reader of each format hands nodes and edges to a [`Collector`]. That decides in one way for
//! all what becomes of loops, repeats and directions.

mod collector;
mod edge_list;
mod gml;
mod graphml;
mod lookalikes;
mod markup;
mod matrix;
mod matrix_market;
mod pajek;
pub(crate) mod placement;
mod rows;
mod shape;

use std::path::Path;

use collector::{Collector, Way};
use koinon::Network;
use koinon_text::choices;
use rows::Rows;

use crate::error::excerpt;
use crate::input_file::InputFile;
use crate::text::LineReader;
use crate::{Error, Result, Spelling};

/// GraphML and GML are held in memory whole.
const MOST_BYTES: u64 = 2 << 30;

choices! {
    /// What a table of a network holds.
    pub enum NetworkLayout {
        /// A row for each edge.
        Edges = "edges",
        /// A row and a column for each node.
        Matrix = "matrix",
    }
}

choices! {
    /// What becomes of edges that go one way.
    pub enum Direction {
        /// They are an error.
        Refuse = "refuse",
        /// They count for both ways, and the weights of two opposite ones are added.
        Ignore = "ignore",
    }
}

/// A network that is yet to be read.
#[derive(Clone, Debug)]
pub(crate) enum NetworkSource {
    File(InputFile),
    /// An edge list or a matrix, from a model file or from Python.
    Rows(Vec<Vec<String>>),
    /// A graph of another library: its nodes, and `0 1 2.5,0 2 1` by their numbers.
    Arcs {
        nodes: Vec<String>,
        arcs: String,
        is_directed: bool,
    },
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct NetworkHints {
    pub(crate) layout: Option<NetworkLayout>,
    pub(crate) direction: Option<Direction>,
}

/// What the reader of a format needs to know, and to say.
struct Context<'a> {
    path: &'a Path,
    is_workbook: bool,
    hints: NetworkHints,
    /// Whether all but the largest component will be dropped.
    keeps_largest: bool,
    spelling: Spelling,
}

pub(crate) struct ReadNetwork {
    pub(crate) network: Network,
    /// How it was read, in a line.
    pub(crate) description: String,
    pub(crate) warnings: Vec<String>,
}

pub(crate) fn read(
    source: &NetworkSource,
    hints: NetworkHints,
    keeps_largest: bool,
    spelling: Spelling,
) -> Result<ReadNetwork> {
    let (path, is_workbook) = match source {
        NetworkSource::File(file) => (file.label(), crate::table::is_workbook(file)),
        _ => (Path::new("as given"), false),
    };
    let context = Context { path, is_workbook, hints, keeps_largest, spelling };
    let mut graph = Collector::new(&context);
    let format = match source {
        NetworkSource::File(file) => read_file(file, &mut graph)?,
        NetworkSource::Rows(rows) => {
            shape::read(Rows::of_cells((1..).zip(rows.iter().cloned())), &mut graph)?
        }
        NetworkSource::Arcs { nodes, arcs, is_directed } => {
            read_arcs(nodes, arcs, *is_directed, &mut graph)
                .map_err(|problem| Error::in_file(path, problem))?;
            "a graph"
        }
    };
    graph.finish(format)
}

/// Tells the format by the first line that is no comment, and gives its name.
fn read_file(file: &InputFile, graph: &mut Collector) -> Result<&'static str> {
    let path = graph.context.path;
    if graph.context.is_workbook {
        return shape::read(Rows::of_cells(crate::table::all_rows(file)?), graph);
    }
    // It may be a pipe, so it is opened only once.
    let (mut rest, mut top) = (LineReader::open(file)?, Vec::new());
    let is_banner = |text: &str| text.trim_start().to_lowercase().starts_with("%%matrixmarket");
    while top
        .last()
        .is_none_or(|(_, text): &(_, String)| rows::is_comment(text) && !is_banner(text))
        && let Some(line) = rest.next().transpose()?
    {
        top.push(line);
    }
    let first = top.last().map_or(String::new(), |line| line.1.trim().to_lowercase());
    let lines = top.into_iter().map(Ok).chain(rest);
    let word = first.split([' ', '\t', '[']).next().unwrap_or("");
    let is_gml = crate::output::has_extension(path, "gml")
        || (word == "graph" && first[5..].trim_start().chars().next().is_none_or(|own| own == '['))
        || (word == "creator" && first.contains('"'));
    match word {
        _ if is_banner(&first) => matrix_market::read(lines, graph).map(|()| "Matrix Market"),
        "*vertices" | "*network" => pajek::read(lines, graph).map(|()| "Pajek"),
        _ if first.starts_with('<') => {
            graphml::read(&whole_text(path, lines)?, graph).map(|()| "GraphML")
        }
        _ if is_gml => gml::read(&whole_text(path, lines)?, graph).map(|()| "GML"),
        _ if first.starts_with('[') || first.starts_with("array(") => {
            shape::read(Rows::of_cells(crate::table::all_rows(file)?), graph)
        }
        _ if first.starts_with('{') => Err(Error::in_file(
            path,
            "is a JSON object, which is no format of networks here. Save it as GraphML or an edge list",
        )),
        _ => shape::read(Rows::of_lines(lines)?, graph),
    }
}

fn whole_text(path: &Path, lines: impl Iterator<Item = Result<(usize, String)>>) -> Result<String> {
    if path.metadata().is_ok_and(|about| about.len() > MOST_BYTES) {
        return Err(Error::in_file(
            path,
            "is past the limit of 2 GiB for its format; an edge list has none",
        ));
    }
    lines.map(|line| Ok(line?.1 + "\n")).collect()
}

fn read_arcs(
    nodes: &[String],
    arcs: &str,
    is_directed: bool,
    graph: &mut Collector,
) -> Result<(), String> {
    nodes.iter().try_for_each(|name| graph.declare(name).map(drop))?;
    for arc in arcs.split(',').filter(|arc| !arc.is_empty()) {
        let mut fields = arc.split(' ');
        let mut end =
            || fields.next()?.parse().ok().filter(|&node: &u32| (node as usize) < nodes.len());
        let ends = end()
            .zip(end())
            .ok_or_else(|| format!("its edge {} must join two of its nodes", excerpt(arc)))?;
        let weight = fields.next().map_or(Ok(1.0), weight_of)?;
        graph.edge(ends.into(), weight, Way::of(is_directed))?;
    }
    Ok(())
}

/// With a decimal point or a decimal comma.
fn weight_of(text: &str) -> Result<f64, String> {
    let with_comma = || {
        let (whole, fraction) = text.split_once(',')?;
        // 1,000 could be a thousand.
        let may_be_grouped = fraction.len() == 3 && (1..=3).contains(&whole.len()) && whole != "0";
        format!("{whole}.{fraction}").parse().ok().filter(|_| !may_be_grouped)
    };
    let weight = crate::number::parse_number(text).or_else(with_comma);
    weight.ok_or_else(|| format!("the weight {} must be a number, such as 2 or 0.5", excerpt(text)))
}
