//! Where the nodes of a network are drawn, and which of them a brush reaches.

use std::sync::Arc;

use koinon::{Graph, Invalid, Model};
use serde::Serialize;

use crate::FigureChoices;
use crate::chart::{Area, Pen, Point};
use crate::nodes::{self, Picture, node_colours};

/// Of the square in which a graph is drawn.
const SIDE: f64 = 400.0;

/// Its *marks* are the pixels of a lattice, row by row, or else the nodes.
pub struct NetworkPicture(Picture);

#[derive(Serialize)]
struct Geometry {
    /// Its width and its height.
    size: [f64; 2],
    /// Each node's centre and radius; none on a lattice.
    discs: Vec<(Point, f64)>,
    edges: Vec<[u32; 2]>,
    colours: Vec<&'static str>,
    notes: Vec<String>,
}

impl NetworkPicture {
    /// Of the `graph` of a `model`, unless that is too large to draw. An `earlier` picture of the
    /// same graph saves its layout.
    pub fn new(model: &Model, graph: Arc<Graph>, earlier: Option<Self>) -> Result<Self, Invalid> {
        nodes::check(model, &FigureChoices::default())?;
        let same = earlier.filter(|own| own.0.graph == graph);
        Ok(same.unwrap_or_else(|| Self(Picture::new(graph))))
    }

    /// The colour of each strategy of a `model`.
    pub fn colours(model: &Model) -> Vec<&'static str> {
        let count = model.strategies().len();
        let apart = node_colours(count, &Vec::from_iter(0..count.min(Pen::COUNT)));
        (0..count).map(|own| apart[own % Pen::COUNT]).collect()
    }

    /// All that stays the same while the nodes change.
    pub fn geometry(&self, model: &Model) -> impl Serialize {
        let (size, discs, edges) = match self.0.pixels() {
            Some(pixels) => (pixels.map(|count| count as f64), Vec::new(), Vec::new()),
            None => {
                let square = Area { left: 0.0, right: SIDE, top: 0.0, bottom: SIDE };
                ([SIDE; 2], self.0.discs(square).1, self.0.graph.edges().map(|own| own.0).collect())
            }
        };
        let mut notes = self.0.notes();
        if model.strategies().len() > Pen::COUNT {
            notes.push(format!("The colours repeat after {} strategies.", Pen::COUNT));
        }
        Geometry { size, discs, edges, colours: Self::colours(model), notes }
    }

    /// The strategy of each mark.
    pub fn marks(&self, nodes: &[u8]) -> Vec<u8> {
        self.0.shown(nodes)
    }

    /// Gives a `strategy` to the `nodes` under some `marks`.
    pub fn paint(&self, nodes: &mut [u8], marks: &[u32], strategy: u8) {
        marks.iter().for_each(|&mark| self.0.paint(nodes, mark as usize, strategy));
    }
}
