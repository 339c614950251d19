//! The gradients of selection at all points of a sweep, in one panel.

use koinon::internal::TaskInternals;
use koinon::{Invalid, Sweep, Task, portrait};

use super::positions::Positions;
use crate::FigureChoices;
use crate::chart::{Page, Panel, Pen};
use crate::choices::check_is_alone;
use crate::phase_portrait::gradient;

const KEY: &str = "gradients";

pub(super) fn check(sweep: &Sweep, choices: &FigureChoices) -> Result<(), Invalid> {
    check_is_alone(choices, KEY)?;
    let (strategies, points, most) =
        (sweep.model().strategies().len(), sweep.grid().points(), Pen::COUNT);
    let problem = match strategies {
        _ if sweep.model().network_size().is_some() => "needs a well-mixed population".into(),
        2 if points <= most => return Ok(()),
        2 => format!(
            "draws a curve for each point, but there are {points}, past the limit of {most}"
        ),
        _ => format!("needs two strategies, not {strategies}"),
    };
    Err(Invalid::new(KEY, problem))
}

/// A gradient depends on all that a fixed point does, also where the sweep's own task does not.
pub(super) fn describe(sweep: &Sweep) -> String {
    Task::Equilibria.describe(sweep.model(), &Vec::from_iter(sweep.grid().axes()))
}

/// `cell_of` gives the cell under which the `positions` hold a point with these values.
pub(super) fn draw(
    page: &mut Page,
    sweep: &Sweep,
    positions: &Positions,
    cell_of: impl Fn(&[f64]) -> Option<usize>,
) {
    let (grid, mut names, mut curves) = (sweep.grid(), Vec::new(), Vec::new());
    for point in 0..grid.points() {
        let model = grid.model(sweep.model().spec(), point).ok();
        let curve = model.and_then(|model| portrait(&model).ok()).unwrap_or_default().gradient;
        names.push(
            super::name_of_point(sweep, point) + if curve.is_empty() { ": none" } else { "" },
        );
        curves.push((curve, cell_of(&Vec::from_iter(grid.values(point).map(|pair| pair.1)))));
    }
    let [x, y] = gradient::axes(sweep.model(), curves.iter().flat_map(|curve| &curve.0));
    let (legend, left) = (positions.legend(Some(&names)), Panel::left_margin([&y]));
    let panel =
        Panel::new(page.row(9.0, legend.height().max(220.0), [left, legend.width()]), &x, &y);
    panel.draw(page, |page| {
        Pen::NEUTRAL.line(page, &[panel.point(0.0, 0.0), panel.point(1.0, 0.0)], 0.6);
        for (line, (curve, _)) in curves.iter().enumerate().filter(|own| !own.1.0.is_empty()) {
            Pen::new(line, 1).line(
                page,
                &Vec::from_iter(curve.iter().map(|at| panel.point(at[0], at[1]))),
                1.2,
            );
        }
    });
    let mut taken = Vec::new();
    for (line, (_, cell)) in curves.iter().enumerate() {
        for (_, class, share) in positions.of(0).filter(|dot| Some(dot.0) == *cell) {
            // Points that several curves share, such as the ends, stand above each other.
            let (x, y) = panel.point(share, 0.0);
            let below = taken.iter().filter(|&&other: &&f64| (other - x).abs() < 1.0).count();
            positions.pen(class, Some(line)).mark(page, (x, y - 4.5 * below as f64));
            taken.push(x);
        }
    }
    panel.label_axes(page, left);
    legend.draw(page, panel.area);
    if !taken.is_empty() {
        page.note("Fixed points that several curves share stand above each other.");
    }
}
