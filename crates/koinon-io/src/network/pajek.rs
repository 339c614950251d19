//! The `.net` files of Pajek.

use koinon::Network;
use koinon::internal::NetworkInternals;

use super::rows::{Cells, split};
use super::{Collector, Way, weight_of};
use crate::Result;
use crate::error::excerpt;

#[derive(Clone, Copy)]
enum Section {
    Title,
    Vertices,
    Pairs(Way),
    /// A node, and all its neighbours.
    Lists(Way),
    /// With the number of its next row.
    Matrix(u32),
}

struct Reader<'a, 'b> {
    graph: &'a mut Collector<'b>,
    section: Section,
    labels: Vec<Option<String>>,
}

impl Reader<'_, '_> {
    fn begin(&mut self, cells: &Cells) -> Result<Section, String> {
        Ok(match &cells[0].to_lowercase()[..] {
            "*network" | "*vertices" if !self.labels.is_empty() => {
                return Err("starts a second network; keep one in a file".into());
            }
            "*network" => Section::Title,
            "*vertices" => {
                let count = cells
                    .get(1)
                    .and_then(|own| own.parse().ok())
                    .ok_or("must give the number of the vertices")?;
                Network::check_size(count, 0)?;
                (1..=count).try_for_each(|node| self.graph.declare(&node.to_string()).map(drop))?;
                self.labels = vec![None; count as usize];
                Section::Vertices
            }
            name @ ("*edges" | "*arcs") => Section::Pairs(Way::of(name == "*arcs")),
            name @ ("*edgeslist" | "*arcslist") => Section::Lists(Way::of(name == "*arcslist")),
            "*matrix" => Section::Matrix(0),
            _ => {
                return Err(format!(
                    "{} is no section of a network's vertices or edges",
                    excerpt(&cells[0])
                ));
            }
        })
    }

    fn node(&self, cell: &str) -> Result<u32, String> {
        self.graph.find(cell).ok_or_else(|| {
            format!("{} is no vertex from 1 to {}", excerpt(cell), self.labels.len())
        })
    }

    fn read(&mut self, cells: &Cells) -> Result<(), String> {
        match (self.section, cells) {
            _ if cells[0].starts_with('*') => self.section = self.begin(cells)?,
            (Section::Vertices, [number, rest @ ..]) => {
                let node = self.node(number)? as usize;
                self.labels[node] = rest.first().map(|label| label.to_string());
            }
            (Section::Pairs(way), [from, to, rest @ ..]) => {
                // A word starts the edge's colour and the like.
                let weight = rest
                    .first()
                    .filter(|own| !own.starts_with(char::is_alphabetic))
                    .map_or(Ok(1.0), |own| weight_of(own))?;
                self.graph.edge([self.node(from)?, self.node(to)?], weight, way)?;
            }
            (Section::Lists(way), [from, rest @ ..]) => {
                rest.iter().try_for_each(|to| {
                    self.graph.edge([self.node(from)?, self.node(to)?], 1.0, way)
                })?;
            }
            (Section::Matrix(row), _)
                if cells.len() == self.labels.len() && (row as usize) < cells.len() =>
            {
                (0..).zip(cells).try_for_each(|(column, cell)| {
                    self.graph.cell([row, column], weight_of(cell)?, Way::One)
                })?;
                self.section = Section::Matrix(row + 1);
            }
            _ => return Err("does not fit its section".into()),
        }
        Ok(())
    }
}

pub(super) fn read(
    lines: impl Iterator<Item = Result<(usize, String)>>,
    graph: &mut Collector,
) -> Result<()> {
    let mut reader = Reader { graph, section: Section::Title, labels: Vec::new() };
    for line in lines {
        let ((number, text), mut cells) = (line?, Vec::new());
        if !super::rows::is_comment(&text) {
            split(&text, ' ', &mut cells);
            reader.read(&cells).map_err(|problem| reader.graph.error_at(number, problem))?;
        }
    }
    reader.graph.relabel(reader.labels);
    Ok(())
}
