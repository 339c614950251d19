//! Line graphs in a grid, with a shared x axis.

mod curve;
mod scale;

pub use curve::{Curve, LineStyle};
pub use scale::Scale;

use koinon::internal::QuantityKind;

use crate::Figure;
pub use crate::chart::Pen;
use crate::chart::{Axis, Legend, Page, Panel};
use crate::extremes::extent;

/// Curves in one panel.
#[derive(Clone, Debug)]
pub struct Graph {
    /// Above the panel; empty for none.
    pub heading: String,
    /// The title of the vertical axis.
    pub quantity: String,
    /// What kind of number that is.
    pub kind: QuantityKind,
    /// Later ones lie on top.
    pub curves: Vec<Curve>,
}

impl Graph {
    /// A graph without a heading, of any numbers.
    pub fn new(quantity: &str, curves: Vec<Curve>) -> Self {
        let (heading, quantity) = (String::new(), quantity.into());
        Self { heading, quantity, kind: QuantityKind::Any, curves }
    }

    fn named(&self) -> impl Iterator<Item = (Pen, &str)> {
        self.curves.iter().filter(|own| !own.name.is_empty()).map(|own| (own.pen(), &own.name[..]))
    }

    pub(crate) fn draw(&self, page: &mut Page, panel: &Panel) {
        panel.draw(page, |page| {
            // The second pass shows the edges of bands that others have covered.
            for is_filled in [true, false] {
                self.curves.iter().for_each(|curve| curve.band(page, panel, is_filled));
            }
            for (rank, curve) in self.curves.iter().enumerate() {
                curve.line(page, panel, rank, self.curves.len());
            }
        });
        if !self.heading.is_empty() {
            panel.heading(page, &self.heading);
        }
    }
}

/// A figure without a title, of `graphs` in rows of `columns` that are `height` points high.
pub fn grid_figure(x: &Scale, graphs: &[Graph], columns: usize, height: f64) -> Figure {
    let mut page = Page::new("");
    draw_grid(&mut page, x, graphs, columns, height);
    page.finish()
}

/// A row shares its y axis. The first graph with named curves gives the legend, and in one column
/// so does each whose curves have other names.
pub(crate) fn draw_grid(page: &mut Page, x: &Scale, graphs: &[Graph], columns: usize, height: f64) {
    let x = x.padded_axis(if columns == 1 { 10 } else { 6 });
    let axes = Vec::from_iter(graphs.chunks(columns).map(|row| y_axis(row, height)));
    let left = Panel::left_margin(&axes);
    let mut last_names = Vec::new();
    let legends = Vec::from_iter(graphs.chunks(columns).map(|row| {
        let first = row.iter().find(|graph| graph.named().next().is_some())?;
        let names = Vec::from_iter(first.named().map(|pair| pair.1));
        let is_new = last_names.is_empty() || (columns == 1 && names != last_names);
        last_names = names;
        is_new.then(|| Legend::new(first.named()))
    }));
    let right = legends
        .iter()
        .flatten()
        .map(Legend::width)
        .fold(Legend::new([].into_iter()).width(), f64::max);

    for (row, (in_row, y)) in graphs.chunks(columns).zip(&axes).enumerate() {
        let gap = if in_row[0].heading.is_empty() { 9.0 } else { Panel::TITLE_ROOM + 4.0 };
        let height = height.max(legends[row].as_ref().map_or(0.0, Legend::height));
        let strip = page.row(gap, height, [left, right]);
        for (column, graph) in in_row.iter().enumerate() {
            let panel = Panel::new(strip.column(column, columns, 14.0), &x, y);
            graph.draw(page, &panel);
            if column == 0 {
                panel.label_y(page, left);
            }
            if (row + 1) * columns + column >= graphs.len() {
                panel.label_x(page);
            }
        }
        if let Some(legend) = &legends[row] {
            legend.draw(page, strip);
        }
    }
    page.strip(Panel::BOTTOM_MARGIN);
}

fn y_axis(row: &[Graph], height: f64) -> Axis {
    let points = row.iter().flat_map(|graph| &graph.curves).flat_map(|curve| &curve.points);
    let (low, high) = extent(points.flat_map(|point| &point[1..]).copied());
    let (title, parts) = (&row[0].quantity, (height / 20.0).clamp(4.0, 6.0) as usize);
    match row[0].kind {
        QuantityKind::Share => Axis::covering(title, low.max(0.0), high.min(1.0), parts),
        QuantityKind::Count => {
            let high = high.max(low + 1.0);
            Axis::covering(title, low, high, parts.min((high - low) as usize))
        }
        QuantityKind::Time if low > 0.0 && high > 10.0 * low => {
            Axis::logarithmic(title, low, high, parts)
        }
        _ => Axis::covering(title, low, high, parts),
    }
}
