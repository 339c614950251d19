//! The gradient of selection between two strategies.

use koinon::{FixedPoint, Model};

use crate::chart::{Axis, Page, Panel, Pen};
use crate::extremes::extent;

/// The room for the labels of the vertical axis, and for the legend.
pub(crate) const MARGINS: [f64; 2] = [48.0, 84.0];

pub(crate) fn axes<'a>(model: &Model, points: impl Iterator<Item = &'a [f64; 2]>) -> [Axis; 2] {
    let (low, high) = extent(points.map(|at| at[1]).chain([0.0]));
    let title = if model.is_continuous() { "Rate of change" } else { "Change in a generation" };
    [
        Axis::exact(&format!("Fraction of {}", model.strategies()[0]), 0.0, 1.0, 10),
        Axis::covering(title, low, high, 6),
    ]
}

/// The curve, with an arrow along each stretch of one sign, and the `points` on the axis.
/// A `trajectory` of the first share lies on the axis too.
pub(crate) fn draw(
    page: &mut Page,
    model: &Model,
    gradient: &[[f64; 2]],
    points: &[FixedPoint],
    trajectory: &[f64],
) {
    let [x, y] = axes(model, gradient.iter());
    let panel = Panel::new(page.row(9.0, 170.0, MARGINS), &x, &y);
    panel.draw(page, |page| {
        Pen::NEUTRAL.line(page, &[panel.point(0.0, 0.0), panel.point(1.0, 0.0)], 0.6);
        let line = Vec::from_iter(gradient.iter().map(|at| panel.point(at[0], at[1])));
        if !line.is_empty() {
            Pen::new(0, 1).line(page, &line, 1.3);
        }
        if let Some(&start) = trajectory.first() {
            let (low, high) = extent(trajectory.iter().copied());
            Pen::new(2, 1).line(page, &[panel.point(low, 0.0), panel.point(high, 0.0)], 2.0);
            Pen::symbol(2, 6).mark(page, panel.point(start, 0.0));
        }
        for stretch in gradient.chunk_by(|a, b| a[1].partial_cmp(&0.0) == b[1].partial_cmp(&0.0)) {
            let ([from, rate], to) = (stretch[0], stretch[stretch.len() - 1][0]);
            if to - from > 0.04 && rate != 0.0 {
                let (x, y) = panel.point(from.midpoint(to), 0.0);
                page.arrowhead((x, y), (x + 3.5 * rate.signum(), y), 7.0, "black");
            }
        }
    });
    let corner = (panel.area.right + 8.0, panel.area.top);
    super::mark_points(page, points, |state| panel.point(state[0], 0.0), corner);
    panel.label_axes(page, MARGINS[0]);
}
