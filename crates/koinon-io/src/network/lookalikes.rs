//! Files that have the look of an edge list, but may hold something else.

use super::Collector;
use super::rows::{Row, Rows};
use crate::Result;
use crate::error::excerpt;
use crate::output::has_extension;

const ADD_HEADER: &str = "If it is an edge, put the header source,target above it";

/// Formats whose lines would pass for edges.
pub(super) fn refuse_other_formats(rows: &Rows, graph: &Collector) -> Result<()> {
    let is_list = ["lgl", "adjlist"].iter().any(|own| has_extension(graph.context.path, own));
    // NetworkX dates its adjacency lists, but not its edge lists.
    if is_list || rows.is_declared("gmt ") {
        return Err(graph.error("is an adjacency list. Save it as an edge list or as GraphML"));
    } else if rows.is_declared("bip ") {
        return Err(graph.error(
            "is bipartite, and numbers each side from 1. Give the two sides different names, and \
             remove the comment bip",
        ));
    }
    Ok(())
}

fn whole(row: &Row, column: usize) -> Option<u64> {
    row.cells.get(column)?.parse().ok()
}

/// For rows without a header.
pub(super) fn check_columns(rows: &Rows, graph: &mut Collector) -> Result<()> {
    let (first, rest) = (&rows.sample[0], &rows.sample[1..]);
    let is_counting = (0..first.cells.len()).all(|own| whole(first, own) == Some(own as u64));
    let has_zero = rest.iter().flat_map(|row| row.cells.iter().take(2)).any(|own| own == "0");
    let is_table = rows.separator.map_or(graph.context.is_workbook, |own| own != ' ');
    if is_table && is_counting && !rest.is_empty() && (first.cells.len() > 2 || !has_zero) {
        let text = first.cells.join(",");
        return Err(graph.error_at(
            first.line,
            format!(
                "{text} may number the columns, as pandas does. If so, remove it. {ADD_HEADER}"
            ),
        ));
    }
    let thirds = rows.sample.iter().map(|row| whole(row, 2)).collect::<Option<Vec<_>>>();
    let Some(thirds) = thirds.filter(|own| own.len() > 3) else { return Ok(()) };
    // Seconds or milliseconds from 1980 to 2100.
    let is_time =
        |&own: &u64| [own, own / 1000].iter().any(|own| (315e6..41e8).contains(&(*own as f64)));
    if thirds.iter().all(is_time) {
        return Err(graph.error(
            "its third column may hold times, and not weights. Remove it, or add the header \
             source,target,weight",
        ));
    }
    let counts_from =
        |start: u64| rows.sample.iter().zip(start..).all(|(row, own)| whole(row, 0) == Some(own));
    if counts_from(0) || counts_from(1) {
        graph.warn(
            "its first column is read as nodes, and its third as weights. If the first only numbers \
             the rows, add the header ,source,target",
        );
    }
    Ok(())
}

/// For a `first` row that is no header, once all the `others` are in the `graph` too.
pub(super) fn check_first_row(first: &Row, others: u64, graph: &Collector) -> Result<()> {
    let text = excerpt(&first.cells.join(" "));
    // The row itself may have added two nodes.
    let counts_nodes =
        |count: u64| (count..=count.saturating_add(2)).contains(&(graph.names.len() as u64));
    if first.cells.len() == 2
        && others > 3
        && whole(first, 1) == Some(others)
        && whole(first, 0).is_some_and(counts_nodes)
    {
        return Err(graph.error_at(
            first.line,
            format!("{text} may count the nodes and the edges. If so, remove it. {ADD_HEADER}"),
        ));
    }
    let is_words = first.cells.iter().all(|cell| super::weight_of(cell).is_err());
    if is_words && !graph.context.keeps_largest && graph.starts_with_lone_edge() {
        let remedy = graph.context.spelling.setting("component", "largest");
        return Err(graph.error_at(
            first.line,
            format!(
                "{text} may be a header, or an edge that is disconnected from the rest. Put # before \
                 a header; or add the header source,target, or {remedy}"
            ),
        ));
    }
    Ok(())
}

/// A slip of the hand gives a node two names, and so does a column of floats beside one of whole numbers.
pub(super) fn warn_of_twin_names(graph: &mut Collector) {
    if graph.names.iter().all(|name| name.bytes().all(|own| own.is_ascii_digit())) {
        return;
    }
    let mut seen = rustc_hash::FxHashMap::default();
    let twins = graph.names.iter().find_map(|name| {
        let plain = name.strip_suffix(".0").unwrap_or(name).trim_end_matches('.').to_lowercase();
        Some([excerpt(seen.insert(plain, name.as_str())?), excerpt(name)])
    });
    if let Some([first, second]) = twins {
        graph.warn(format!("names are text, so {first} and {second} are two nodes"));
    }
}
