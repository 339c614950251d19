//! The Matrix Market exchange format. Its nodes are named from 1.

use koinon::Network;
use koinon::internal::NetworkInternals;

use super::{Collector, Way, weight_of};
use crate::Result;

struct Banner {
    is_dense: bool,
    has_values: bool,
    way: Way,
}

fn banner(line: &str) -> Result<Banner, String> {
    match Vec::from_iter(line.to_lowercase().split_whitespace())[1..] {
        [
            "matrix",
            layout @ ("coordinate" | "array"),
            kind @ ("real" | "double" | "integer" | "unsigned-integer" | "pattern"),
            symmetry @ ("general" | "symmetric"),
        ] => Ok(Banner {
            is_dense: layout == "array",
            has_values: kind != "pattern",
            way: Way::of(symmetry == "general"),
        }),
        _ => Err("must be a real, integer or pattern matrix, which is general or symmetric".into()),
    }
}

/// The nodes and the entries.
fn sizes(fields: &[&str], banner: &Banner) -> Result<[u64; 2], String> {
    let numbers = fields
        .iter()
        .map(|field| field.parse().ok())
        .collect::<Option<Vec<u64>>>()
        .unwrap_or_default();
    let (nodes, entries) = match (&numbers[..], banner.is_dense) {
        (&[rows, columns, ..], _) if rows != columns => {
            return Err(format!(
                "has {rows} rows and {columns} columns, but an adjacency matrix must be square"
            ));
        }
        (&[nodes, _], true) => (nodes, None),
        (&[nodes, _, entries], false) => (nodes, Some(entries)),
        _ => {
            return Err(
                "must give the rows, the columns and, unless it is an array, the entries".into()
            );
        }
    };
    Network::check_size(nodes, entries.unwrap_or(0) / (1 + u64::from(banner.way == Way::One)))?;
    Ok([
        nodes,
        entries.unwrap_or(if banner.way == Way::One {
            nodes * nodes
        } else {
            nodes * (nodes + 1) / 2
        }),
    ])
}

pub(super) fn read(
    mut lines: impl Iterator<Item = Result<(usize, String)>>,
    graph: &mut Collector,
) -> Result<()> {
    let is_banner = |line: &Result<(usize, String)>| {
        line.as_ref().map_or(true, |own| own.1.trim_start().starts_with("%%"))
    };
    let (number, first) = lines.find(is_banner).unwrap_or_else(|| Ok(Default::default()))?;
    let banner = banner(&first).map_err(|problem| graph.error_at(number, problem))?;
    // An array goes column by column, from the diagonal down if it is symmetric.
    let (mut declared, mut entries, mut next) = (None::<[u64; 2]>, 0, [0u32; 2]);
    for line in lines {
        let (number, text) = line?;
        let fields = Vec::from_iter(text.split_whitespace());
        if fields.first().is_none_or(|own| own.starts_with('%')) {
            continue;
        }
        let mut add = || {
            let Some([nodes, _]) = declared else {
                let [nodes, _] = *declared.insert(sizes(&fields, &banner)?);
                return (1..=nodes).try_for_each(|node| graph.declare(&node.to_string()).map(drop));
            };
            entries += 1;
            let node = |field: &str| {
                graph.find(field).ok_or(format!("its row and column must be from 1 to {nodes}"))
            };
            let (ends, weight) = match (&fields[..], banner.is_dense, banner.has_values) {
                ([value], true, _) if u64::from(next[1]) < nodes => (next, weight_of(value)?),
                ([row, column], false, false) => ([node(row)?, node(column)?], 1.0),
                ([row, column, value], false, true) => {
                    ([node(row)?, node(column)?], weight_of(value)?)
                }
                _ => return Err("is no entry of the matrix that the first lines declare".into()),
            };
            let top = if banner.way == Way::One { 0 } else { next[1] + 1 };
            next = if u64::from(next[0]) + 1 < nodes {
                [next[0] + 1, next[1]]
            } else {
                [top, next[1] + 1]
            };
            graph.cell(ends, weight, banner.way)
        };
        add().map_err(|problem| graph.error_at(number, problem))?;
    }
    match declared {
        Some([_, wanted]) if wanted != entries => {
            Err(graph.error(format!("has {entries} entries, but declares {wanted}")))
        }
        _ => Ok(()),
    }
}
