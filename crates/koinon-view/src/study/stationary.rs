//! Shows `stationary`: the mean shares, and the distribution as a density on the triangle or the
//! square, or as its marginals.

use std::collections::BTreeMap;
use std::ops::Range;

use koinon::{Model, Portrait, StationaryResult, portrait};
use koinon_text::counted;

use super::{PlainView, bar_charts};
use crate::chart::{Area, Axis, Legend, Page, Panel, Pen, Point};
use crate::column_names::populations;
use crate::extremes::extent;
use crate::formatting::{columns, measure_rows, number, row, shortlist};
use crate::graphs::{Curve, Graph, LineStyle};
use crate::payoffs::note_measures;
use crate::phase_portrait::{Shape, StateSpace, gradient};

/// Larger populations are drawn in cells of several states.
const MOST_STEPS: usize = 70;
const FEWEST_FOR_FIELD: usize = 10;

const DECADES: f64 = 4.0;

impl PlainView for StationaryResult {
    const SUMMARY: fn(&Model, &Self) -> [String; 2] = summary;
    const DRAW: fn(&mut Page, &Model, &Self) = |page, model, found| {
        draw(page, model, found);
        note_measures(page, "Means", model, &found.measures);
    };
}

fn summary(model: &Model, found: &StationaryResult) -> [String; 2] {
    let (count, states) = (found.mean.len(), model.states().zip(&found.distribution));
    let (likeliest, chance) =
        states.max_by(|a, b| a.1.total_cmp(b.1)).unwrap_or((vec![0; count], &0.0));
    let (listed, note) = shortlist(count, |i| found.mean[i], "with the highest means");
    let mut rows = vec![row("strategy", ["mean share", "likeliest count"])];
    for i in listed {
        rows.push(row(&model.strategies()[i], [number(found.mean[i]), likeliest[i].to_string()]));
    }
    rows.extend([vec![], row("mean payoff", [number(found.mean_payoff)])]);
    rows.extend(found.cooperation.map(|share| row("cooperation", [number(share)])));
    rows.extend(measure_rows(model, &found.measures));
    let (table, chance) = (columns(&rows), number(*chance));
    let rest =
        format!("The likeliest state has the probability {chance}. --out gives every state's.");
    [format!("Exact, over {}", counted(found.states, "state")), format!("{table}\n{note}{rest}")]
}

fn draw(page: &mut Page, model: &Model, found: &StationaryResult) {
    let (names, size) = (model.strategies(), |strategy| model.population_size(strategy) as usize);
    if found.distribution.is_empty() {
        let x = bar_charts::category_axis("", [""].iter());
        bar_charts::stacked_shares(page, &x, "Mean fraction", model, &[&found.mean]);
        return page.note("Only the saved table holds the whole distribution.");
    }
    let portrait = portrait(model).unwrap_or_default();
    let states = || model.states().zip(found.distribution.iter().copied());
    let shape = Shape::of(model).filter(|&shape| shape != Shape::Cube);
    if let Some(space) = shape.and_then(|_| StateSpace::new(page, model)) {
        let cells = match shape {
            Some(Shape::Triangle) => hexagons(&space, size(0), states()),
            _ => rectangles(&space, [size(0), size(2)], states()),
        };
        density(page, &space, cells);
        if (0..names.len()).any(|own| size(own) > MOST_STEPS) {
            page.note("Each cell shows the likeliest of its states.");
        }
        // Streamlines would say nothing of a few individuals.
        let is_few = shape == Some(Shape::Square) && size(0).min(size(2)) < FEWEST_FOR_FIELD;
        return space.draw(
            page,
            model,
            &if is_few { Portrait::default() } else { portrait },
            |_| {},
        );
    }
    let mut marginals = Vec::from_iter((0..names.len()).map(|own| vec![0.0; size(own) + 1]));
    for (counts, chance) in states() {
        marginals.iter_mut().zip(counts).for_each(|(marginal, count)| marginal[count] += chance);
    }
    for (population, places) in populations(model) {
        draw_marginals(page, names, (&population, places), &marginals, &found.mean);
    }
    if names.len() == 2 {
        gradient::draw(page, model, &portrait.gradient, &[], &[]);
    }
}

/// Those of the strategies of one `population`.
fn draw_marginals(
    page: &mut Page,
    names: &[String],
    (population, places): (&str, Range<usize>),
    marginals: &[Vec<f64>],
    mean: &[f64],
) {
    let (mut pens, is_pair) = (bar_charts::pens(&[mean], places.clone()), places.len() == 2);
    if is_pair {
        pens.truncate(1);
    }
    let (title, size) = (
        format!("Fraction of {}", if is_pair { &names[places.start] } else { "the strategy" }),
        marginals[places.start].len() - 1,
    );
    let (title, height) = if population.is_empty() {
        (title, 170.0)
    } else {
        (format!("{title} among {population}"), 90.0)
    };
    let x = Axis::exact(&title, 0.0, 1.0, 10);
    let y = Axis::covering(
        "Probability",
        0.0,
        extent(marginals[places].iter().flatten().copied()).1,
        6,
    );
    let legend = Legend::new(pens.iter().map(|&(strategy, pen)| (pen, &names[strategy][..])));
    let [left, right] = gradient::MARGINS;
    let area = page.row(9.0, legend.height().max(height), [left, right.max(legend.width())]);
    let panel = Panel::new(area, &x, &y);
    let curves = pens.iter().map(|&(strategy, pen)| {
        let fractions = (0..=size).map(|count| count as f64 / size as f64);
        Curve::new("", LineStyle::Data(pen), fractions.zip(marginals[strategy].iter().copied()))
    });
    Graph::new("", curves.collect()).draw(page, &panel);
    panel.label_axes(page, left);
    if !is_pair {
        legend.draw(page, area);
    }
}

/// Outlines, each with the chance of its likeliest state.
type Cells = Vec<(Vec<Point>, f64)>;

fn rectangles(
    square: &StateSpace,
    sizes: [usize; 2],
    states: impl Iterator<Item = (Vec<usize>, f64)>,
) -> Cells {
    let (bins, mut cells) =
        (sizes.map(|size| (size + 1).min(MOST_STEPS + 1)), BTreeMap::<[usize; 2], f64>::new());
    for (counts, chance) in states {
        let cell = cells
            .entry([0, 1].map(|own| counts[2 * own] * bins[own] / (sizes[own] + 1)))
            .or_default();
        *cell = cell.max(chance);
    }
    let outline = |[across, up]: [usize; 2]| {
        let corner = |(x, y): (usize, usize)| {
            square.point(&[x as f64 / bins[0] as f64, 0.0, y as f64 / bins[1] as f64])
        };
        [(across, up), (across + 1, up), (across + 1, up + 1), (across, up + 1)].map(corner).into()
    };
    cells.into_iter().map(|(cell, chance)| (outline(cell), chance)).collect()
}

fn hexagons(
    triangle: &StateSpace,
    population: usize,
    states: impl Iterator<Item = (Vec<usize>, f64)>,
) -> Cells {
    let (steps, mut cells) = (population.min(MOST_STEPS), BTreeMap::<[usize; 2], f64>::new());
    for (counts, chance) in states {
        let [first, both] = [counts[0], counts[0] + counts[1]]
            .map(|count| (count * steps + population / 2) / population);
        let cell = cells.entry([first, both - first]).or_default();
        *cell = cell.max(chance);
    }
    let outline = |[first, second]: [usize; 2]| {
        let centre = [first, second, steps - first - second].map(|count| count as f64);
        let corner = |(strategy, way): (usize, f64)| {
            let state = [0, 1, 2]
                .map(|i| (centre[i] + way * (f64::from(i == strategy) - 1.0 / 3.0)).max(0.0));
            triangle.point(&state.map(|count| count / state.iter().sum::<f64>()))
        };
        [(0, 1.0), (2, -1.0), (1, 1.0), (0, -1.0), (2, 1.0), (1, -1.0)].map(corner).into()
    };
    cells.into_iter().map(|(cell, chance)| (outline(cell), chance)).collect()
}

fn density(page: &mut Page, space: &StateSpace, cells: Cells) {
    let highest = extent(cells.iter().map(|cell| cell.1)).1;
    let y = Axis::logarithmic("", highest / 10f64.powf(DECADES - 1.0), highest, 5);
    let tint = |chance: f64| Pen::new(0, 1).tint((y.fraction_of(chance) * 48.0).round() / 48.0);
    for (corners, chance) in cells.into_iter().filter(|cell| y.fraction_of(cell.1) > 0.01) {
        page.outline(&corners, &tint(chance), &tint(chance), 0.3);
    }
    let (left, top) = space.margins[0];
    let bar = Area { left, right: left + 8.0, top: top + 14.0, bottom: top + 114.0 };
    let levels = (0..48).map(|level| Pen::new(0, 1).tint((f64::from(level) + 0.5) / 48.0));
    Panel::flush(bar, &y, &y).colour_bar(page, levels.collect());
    Panel::flush(Area { right: left + 110.0, top: bar.top - 4.0, ..bar }, &y, &y)
        .heading(page, "Probability of a state");
}
