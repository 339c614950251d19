//! An adjacency matrix, whose rows and columns may have the nodes' names.

use koinon::Network;
use koinon::internal::NetworkInternals;

use super::rows::{Row, Rows};
use super::{Collector, Way, weight_of};
use crate::Result;
use crate::error::excerpt;

/// The names in the first row, if each later row starts with another of them.
fn labels(sample: &[Row]) -> Option<&[std::borrow::Cow<'static, str>]> {
    let (header, body) = (&sample[0].cells, &sample[1..]);
    let (corner, width) = (&header[0], body.iter().map(|row| row.cells.len()).max()?);
    // The corner is empty or a word, or else it is left out.
    let has_corner = (corner.is_empty() || header.len() == width)
        && body.iter().all(|row| row.cells[0] != *corner);
    let names = &header[usize::from(has_corner)..];
    let mut left = rustc_hash::FxHashSet::from_iter(names);
    let is_whole = body.len() == names.len() || (names.len() > 50 && body.len() < names.len());
    let is_corner = if has_corner { weight_of(corner).is_err() } else { width == names.len() + 1 };
    (is_whole
        && is_corner
        && left.len() == names.len()
        && body.iter().all(|row| left.remove(&row.cells[0])))
    .then_some(names)
}

pub(super) fn has_labels(sample: &[Row]) -> bool {
    labels(sample).is_some()
}

pub(super) fn read(mut rows: Rows, graph: &mut Collector) -> Result<()> {
    let (first, labelled) = (&rows.sample[0].cells, labels(&rows.sample));
    let has_header = first.iter().any(|cell| !cell.is_empty() && weight_of(cell).is_err())
        || rows.sample.len() == first.len() + 1;
    let (names, has_labels) =
        (labelled.or(has_header.then_some(&first[..])).map(<[_]>::to_vec), labelled.is_some());
    let size = names
        .as_ref()
        .map_or(rows.sample.iter().map(|row| row.cells.len()).max().unwrap_or(0), Vec::len);
    Network::check_size(size as u64, 0).map_err(|problem| graph.error(problem))?;
    for node in 0..size {
        let name = names.as_ref().map_or_else(|| node.to_string().into(), |own| own[node].clone());
        graph.declare(&name).map_err(|problem| graph.error(problem))?;
    }
    rows.sample.drain(..usize::from(names.is_some()));
    let (mut is_read, mut count) = (vec![false; size], 0);
    rows.each(|line, cells| {
        let mut add = || {
            let node = if has_labels {
                graph.find(&cells[0])
            } else {
                Some(count as u32).filter(|_| count < size)
            };
            let node = node.filter(|&own| !std::mem::replace(&mut is_read[own as usize], true));
            let node = node.ok_or_else(|| {
                format!(
                    "the row that starts with {} is none of the matrix's {size}",
                    excerpt(&cells[0])
                )
            })?;
            // Beside labels, empty cells at the end of a row have been cut off.
            let cells = &cells[usize::from(has_labels)..];
            if cells.len() > size || (cells.len() < size && !has_labels) {
                return Err(format!(
                    "has {} cells, but the matrix has {size} columns",
                    cells.len()
                ));
            }
            let mut filled = (0..).zip(cells).filter(|own| !own.1.is_empty() && own.1 != "0");
            filled.try_for_each(|(other, cell)| {
                let weight = graph.weight(cell)?;
                graph.cell([node, other], weight, Way::One)
            })
        };
        let added = add();
        count += 1;
        added.map_err(|problem| graph.error_at(line, problem))
    })?;
    if count == size {
        Ok(())
    } else {
        Err(graph.error(format!("has {count} rows of {size} cells, but a matrix must be square")))
    }
}
