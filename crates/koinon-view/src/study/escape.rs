//! Shows `escape`: the mean times, and the likeliest way out with its action.

use koinon::{Escape, EscapeResult, EscapeTime, Method, Model, PathPoint, portrait};
use koinon_text::counted;

use super::PlainView;
use super::bar_charts::MARGINS;
use crate::chart::{Anchor, Axis, Legend, Page, Panel, Pen, marker_indices};
use crate::extremes::top;
use crate::formatting::{columns, number, row, three_digits};
use crate::phase_portrait::StateSpace;

const MOST_DRAWN: usize = 3;
const MOST_STRATEGIES: usize = 8;
/// The way goes with the drift where it gains less than this part of its mean action per length.
const DOWNHILL: f64 = 0.01;

impl PlainView for EscapeResult {
    const SUMMARY: fn(&Model, &Self) -> [String; 2] = summary;
    const DRAW: fn(&mut Page, &Model, &Self) = draw;
}

fn summary(_: &Model, found: &EscapeResult) -> [String; 2] {
    let seed = found.seed.map(|seed| format!(", seed {seed}")).unwrap_or_default();
    let done = format!("{} {}{seed}", counted(found.escapes.len() as u64, "escape"), goal(found));
    let table = |escape: &Escape| {
        let (time, mut rows) = (&escape.time, Vec::new());
        rows.push(row("mean generations", [mean(time)]));
        rows.extend(interval(time).map(|ends| row("  95% interval", [ends])));
        rows.push(row("method", [method(time)]));
        rows.extend(escape.barrier.map(|barrier| row("barrier", [barrier_text(barrier)])));
        let to = escape
            .destination
            .as_ref()
            .map(|to| format!(", most likely to {to}"))
            .unwrap_or_default();
        format!("From {}{to}\n{}", escape.start, columns(&rows))
    };
    let mut text = Vec::from_iter(found.escapes.iter().map(table)).join("\n");
    if let Some(barrier) = found.barrier.filter(|&barrier| barrier > 0.0) {
        let first = if found.escapes.len() > 1 { "first " } else { "" };
        let size = three_digits(std::f64::consts::LN_10 / barrier);
        text += &format!(
            "\nIn a large population the {first}time grows tenfold with every {size} individuals.\n"
        );
    }
    [done, text]
}

fn goal(found: &EscapeResult) -> String {
    found.until.as_ref().map_or("to another attractor".into(), |until| format!("until {until}"))
}

/// From its logarithm, with that many `decimals` in the mantissa.
fn scientific(log: f64, decimals: usize) -> String {
    let rounded = format!("{:.decimals$e}", 10f64.powf(log - log.floor()));
    let (mantissa, carry) = rounded.split_once('e').unwrap_or((&rounded, "0"));
    format!("{mantissa}e{}", log.floor() + carry.parse().unwrap_or(0.0))
}

fn estimated(log: f64) -> String {
    if log < 300.0 { three_digits(10f64.powf(log)) } else { scientific(log, 2) }
}

fn mean(time: &EscapeTime) -> String {
    match (time.log10_generations, time.log10_low) {
        (Some(log @ 0.0..6.0), _) if time.method == Method::Exact => {
            format!("{:.*}", 6 - log as usize, 10f64.powf(log))
        }
        (Some(log), _) if time.method == Method::Exact => scientific(log, 6),
        (Some(log), _) => estimated(log),
        (None, Some(low)) => format!("above {}", estimated(low)),
        (None, None) => "unknown".into(),
    }
}

fn interval(time: &EscapeTime) -> Option<String> {
    let ends = time.log10_low.zip(time.log10_high).filter(|_| time.method != Method::Exact);
    ends.map(|(low, high)| format!("{} to {}", estimated(low), estimated(high)))
}

fn method(time: &EscapeTime) -> String {
    match time.method {
        Method::Exact => time.method.to_string(),
        Method::Direct => format!("direct, {}", counted(time.repeats, "run")),
        _ => format!("{}, {}", time.method, counted(time.repeats, "repeat")),
    }
}

fn barrier_text(barrier: f64) -> String {
    if barrier == 0.0 { number(0.0) } else { format!("{barrier:.3e}") }
}

fn draw(page: &mut Page, model: &Model, found: &EscapeResult) {
    let shown = &found.escapes[..found.escapes.len().min(MOST_DRAWN)];
    let ways = Vec::from_iter(shown.iter().map(|escape| Way::of(&escape.path)));
    let has_way = ways.iter().any(Option::is_some);
    if let Some(space) = has_way.then(|| StateSpace::new(page, model)).flatten() {
        space.draw(page, model, &portrait(model).unwrap_or_default(), |page| {
            for (way, number) in
                ways.iter().zip(1..).filter_map(|(way, number)| Some((way.as_ref()?, number)))
            {
                let line = Vec::from_iter(way.path.iter().map(|own| space.point(&own.state)));
                let pen = Pen::new(2 + number, 1);
                pen.line(page, &line, 1.0);
                way.climbs
                    .iter()
                    .for_each(|&[first, last]| pen.line(page, &line[first..=last], 2.4));
                page.label(
                    (line[0].0 + 6.0, line[0].1 - 6.0),
                    Anchor::Start,
                    &number.to_string().as_str().into(),
                );
            }
        });
    }
    for ((escape, way), number) in shown.iter().zip(&ways).zip(1..) {
        let interval =
            interval(&escape.time).map(|ends| format!("95%: {ends}; ")).unwrap_or_default();
        let goal = escape.destination.as_ref().map_or_else(|| goal(found), |to| format!("to {to}"));
        let barrier = escape
            .barrier
            .map(|own| format!(" Barrier: {}.", barrier_text(own)))
            .unwrap_or_default();
        let (from, mean, method) = (&escape.start, mean(&escape.time), escape.time.method);
        page.note(&format!(
            "{number}. From {from} {goal}: {mean} generations ({interval}{method}).{barrier}"
        ));
        way.iter()
            .for_each(|way| draw_way(page, model, way, if shown.len() > 1 { 80.0 } else { 160.0 }));
    }
    page.note(match has_way {
        true => "The likeliest way out of a large population. Where it is shaded or thick, noise works against the drift.",
        false => "No likeliest way was found, so none is drawn.",
    });
    if found.escapes.len() > MOST_DRAWN {
        page.note(&format!(
            "The {MOST_DRAWN} longest of {} escapes are drawn.",
            found.escapes.len()
        ));
    }
}

struct Way<'a> {
    path: &'a [PathPoint],
    /// For each point, its part of the whole length, which is measured in the roots of the shares.
    parts: Vec<f64>,
    action: f64,
    /// The first and the last point of each stretch against the drift.
    climbs: Vec<[usize; 2]>,
}

impl<'a> Way<'a> {
    fn of(path: &'a [PathPoint]) -> Option<Self> {
        let mut lengths = vec![0.0];
        for step in path.windows(2) {
            let squares = step[0]
                .state
                .iter()
                .zip(&step[1].state)
                .map(|(a, b)| (a.sqrt() - b.sqrt()).powi(2));
            lengths.push(lengths[lengths.len() - 1] + squares.sum::<f64>().sqrt());
        }
        let (length, action) = (lengths.last().filter(|&&own| own > 0.0)?, path.last()?.action);
        let parts = Vec::from_iter(lengths.iter().map(|own| own / length));
        let is_uphill = |&own: &usize| {
            path[own + 1].action - path[own].action
                > DOWNHILL * action * (parts[own + 1] - parts[own])
        };
        let steps = Vec::from_iter((0..path.len() - 1).filter(is_uphill));
        let climbs = steps
            .chunk_by(|a, b| a + 1 == *b)
            .map(|own| [own[0], own[own.len() - 1] + 1])
            .collect();
        Some(Self { path, parts, action, climbs })
    }
}

/// The shares in a panel of that `height`, and the action below.
fn draw_way(
    page: &mut Page,
    model: &Model,
    &Way { path, ref parts, action, ref climbs }: &Way,
    height: f64,
) {
    let highest = |i: usize| path.iter().map(|own| own.state[i]).fold(0.0, f64::max);
    let pens = Pen::assign(&top(0..model.strategies().len(), MOST_STRATEGIES, highest));
    let legend = Legend::new(pens.iter().map(|&(i, pen)| (pen, &model.strategies()[i][..])));
    let (x, margins) =
        (Axis::exact("Part of the way", 0.0, 1.0, 5), [MARGINS[0], legend.width().max(MARGINS[1])]);
    let shade = |page: &mut Page, panel: &Panel| {
        let band =
            |ends: &[usize; 2]| panel.rectangle(ends.map(|own| parts[own]), [f64::MIN, f64::MAX]);
        page.unrecorded(|page| page.tiles(&Vec::from_iter(climbs.iter().map(band)), "#f3ecdc"));
    };
    let curve = |panel: &Panel, value: &dyn Fn(usize) -> f64| {
        Vec::from_iter((0..path.len()).map(|own| panel.point(parts[own], value(own))))
    };

    let y = Axis::covering(
        "Fraction",
        0.0,
        pens.iter().map(|own| highest(own.0)).fold(0.0, f64::max),
        5,
    );
    let panel = Panel::new(page.row(9.0, height.max(legend.height()), margins), &x, &y);
    panel.draw(page, |page| {
        shade(page, &panel);
        for (&(i, pen), rank) in pens.iter().zip(0..) {
            let line = curve(&panel, &|own| path[own].state[i]);
            pen.line(page, &line, 1.2);
            marker_indices(line.len(), rank, pens.len())
                .into_iter()
                .for_each(|own| pen.mark(page, line[own]));
        }
    });
    panel.label_y(page, MARGINS[0]);
    legend.draw(page, panel.area.inset([0.0, 5.0]));

    let y = Axis::covering("Action", 0.0, if action > 0.0 { action } else { 1.0 }, 3);
    let panel = Panel::new(page.row(9.0, height / 2.0, margins), &x, &y);
    panel.draw(page, |page| {
        shade(page, &panel);
        Pen::BLACK.line(page, &curve(&panel, &|own| path[own].action), 1.2);
    });
    panel.label_axes(page, MARGINS[0]);
}
