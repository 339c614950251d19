//! One state of one graph: a lattice as pixels, and any other as discs and lines.

use std::sync::Arc;

use koinon::{Graph, Lattice, LatticeKind};

use super::layout;
use crate::chart::{Area, Page, Point, Projection};

/// Of a larger lattice, sites are sampled.
const MOST_PIXELS: u32 = 1024;
const EDGE_COLOUR: &str = "#b8b8b8";

pub(crate) struct Picture {
    pub(crate) graph: Arc<Graph>,
    /// In the unit square; none for a lattice.
    positions: Vec<Point>,
}

fn stride(lattice: &Lattice) -> u32 {
    lattice.sides[0].max(lattice.sides[1]).div_ceil(MOST_PIXELS)
}

fn pixel_counts(lattice: &Lattice) -> [usize; 2] {
    [0, 1].map(|side| lattice.sides[side].div_ceil(stride(lattice)) as usize)
}

fn middle_layer(lattice: &Lattice) -> std::ops::Range<usize> {
    let [columns, rows, layers] = lattice.sides.map(|own| own as usize);
    layers / 2 * columns * rows..(layers / 2 + 1) * columns * rows
}

impl Picture {
    pub(crate) fn new(graph: Arc<Graph>) -> Self {
        let positions =
            if graph.lattice().is_some() { Vec::new() } else { layout::positions(&graph) };
        Self { graph, positions }
    }

    /// Its width and its height.
    pub(crate) fn size_within(&self, side: f64) -> (f64, f64) {
        let [width, height, _] =
            self.graph.lattice().map_or([1; 3], |own| own.sides).map(f64::from);
        let scaled = |length: f64| side * (length / width.max(height)).max(0.02);
        (scaled(width), scaled(height))
    }

    /// What it leaves out or bends.
    pub(crate) fn notes(&self) -> Vec<String> {
        let Some(lattice) = self.graph.lattice() else {
            return Vec::from_iter(
                (self.graph.degrees()[0] < self.graph.degrees()[1])
                    .then(|| "A node's area grows with its degree.".into()),
            );
        };
        let of_kind = match lattice.kind {
            LatticeKind::Cubic => Some("The middle layer is shown."),
            LatticeKind::Triangular | LatticeKind::Honeycomb => {
                Some("The sites are drawn in their rows and columns, as squares.")
            }
            _ => None,
        };
        let sampled = (stride(lattice) > 1)
            .then(|| format!("Of each {0} × {0} sites, one is shown.", stride(lattice)));
        of_kind.map(String::from).into_iter().chain(sampled).collect()
    }

    pub(crate) fn draw(&self, page: &mut Page, area: Area, nodes: &[u8], colours: &[&'static str]) {
        let (origin, width) = ((area.left, area.bottom), area.right - area.left);
        let Some(lattice) = self.graph.lattice() else {
            page.begin_chart(Projection::Diagram { origin, unit: width });
            return self.draw_discs(page, area, nodes, colours);
        };
        page.begin_chart(Projection::Diagram { origin, unit: width / f64::from(lattice.sides[0]) });
        page.image(area, pixel_counts(lattice)[0], self.shown(nodes), colours);
    }

    /// The strategy of each of its marks: the pixels of a lattice row by row, or else the nodes.
    pub(crate) fn shown(&self, nodes: &[u8]) -> Vec<u8> {
        let Some(lattice) = self.graph.lattice() else { return nodes.into() };
        let (columns, stride) = (lattice.sides[0] as usize, stride(lattice) as usize);
        let rows = nodes[middle_layer(lattice)].chunks(columns).step_by(stride);
        rows.flat_map(|row| row.iter().step_by(stride)).copied().collect()
    }

    /// Gives a `strategy` to all the nodes for which a `mark` stands, if there is such a mark.
    pub(crate) fn paint(&self, nodes: &mut [u8], mark: usize, strategy: u8) {
        let Some(lattice) = self.graph.lattice() else {
            return nodes.get_mut(mark).into_iter().for_each(|own| *own = strategy);
        };
        let (columns, stride) = (lattice.sides[0] as usize, stride(lattice) as usize);
        let across = pixel_counts(lattice)[0];
        let rows = nodes[middle_layer(lattice)].chunks_mut(columns).skip(mark / across * stride);
        for row in rows.take(stride) {
            row[mark % across * stride..].iter_mut().take(stride).for_each(|own| *own = strategy);
        }
    }

    /// Of a lattice: its pixels across and down.
    pub(crate) fn pixels(&self) -> Option<[usize; 2]> {
        self.graph.lattice().map(pixel_counts)
    }

    /// The radius of a usual node, and each node's centre and radius in a square `area`.
    pub(crate) fn discs(&self, area: Area) -> (f64, Vec<(Point, f64)>) {
        let (graph, side, size) = (&self.graph, area.right - area.left, self.positions.len());
        let mean_degree = 2.0 * graph.edge_count() as f64 / size as f64;
        let usual = (0.17 * side / (size as f64).sqrt()).min(0.035 * side);
        let radius = |node: u32| {
            (usual * (0.4 + 0.6 * graph.degree(node) as f64 / mean_degree).sqrt()).min(0.05 * side)
        };
        let margin = (0..size as u32).map(radius).fold(0.0, f64::max) + 0.5;
        let disc = |(&(x, y), node): (&Point, u32)| {
            let room = side - 2.0 * margin;
            ((area.left + margin + x * room, area.top + margin + y * room), radius(node))
        };
        (usual, self.positions.iter().zip(0..).map(disc).collect())
    }

    fn draw_discs(&self, page: &mut Page, area: Area, nodes: &[u8], colours: &[&'static str]) {
        let (graph, (usual, discs)) = (&self.graph, self.discs(area));
        let at = |node: u32| discs[node as usize].0;
        let segments = Vec::from_iter(graph.edges().map(|(ends, _)| ends.map(at)));
        page.segments(&segments, EDGE_COLOUR, (0.15 * usual).clamp(0.1, 0.6));
        // Hubs go first, so that they hide no other node.
        let mut order = Vec::from_iter(0..nodes.len() as u32);
        order.sort_by_key(|&node| std::cmp::Reverse(graph.degree(node)));
        for node in order {
            page.disc(
                at(node),
                discs[node as usize].1,
                colours[usize::from(nodes[node as usize])],
                "none",
            );
        }
    }
}
