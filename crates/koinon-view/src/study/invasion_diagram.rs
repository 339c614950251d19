//! The invasion diagram: strategies on a ring, with an arrow to each invader that is favoured.
//!
//! Arrow labels are placed greedily, each at the first of a few positions that overlaps no node or
//! earlier label. If one finds none, all are left out, and the widths show the ratios.

use std::f64::consts::TAU;

use koinon::internal::ModelInternals;
use koinon::{FixationResult, Model};

use super::fixation::{individuals, named_nodes, noun};
use crate::chart::{Anchor, Area, Label, Page, Pen, Point, Projection};
use crate::extremes::top;
use crate::payoffs::note_measures;

pub(super) const MOST_STRATEGIES: usize = 12;
/// More arrows than this leave no room for their numbers.
const MOST_NUMBERED: usize = 21;
const NODE_RADIUS: f64 = 19.0;
/// Of the box behind an arrow's label.
const HALF_HEIGHT: f64 = 4.5;
const ARROW_NOTE: &str =
    "An arrow leads from a resident to an invader that takes over more often than a neutral one";

/// Two digits, or all that a whole number has.
fn two_digits(number: f64) -> String {
    match number {
        0.0 => "0".into(),
        ..0.01 => format!("{number:.1e}").replace('-', "−"),
        ..9.95 => format!("{number:.*}", if number < 1.0 { 2 } else { 1 }),
        _ => format!("{number:.0}"),
    }
}

fn interpolate(from: Point, to: Point, fraction: f64) -> Point {
    (from.0 + (to.0 - from.0) * fraction, from.1 + (to.1 - from.1) * fraction)
}

fn half_width(number: &Label) -> f64 {
    number.width() / 2.0 + 1.5
}

/// A free place for each arrow's label, unless one has none.
fn place_labels<'a>(
    arrows: &'a [([Point; 2], Label)],
    nodes: &[Point],
) -> Option<Vec<(Point, &'a Label)>> {
    let mut placed: Vec<(Point, &Label)> = Vec::new();
    for ([start, tip], number) in Some(arrows).filter(|all| all.len() <= MOST_NUMBERED)? {
        let is_free = |&(x, y): &Point| {
            let gap =
                |to: Point| ((to.0 - x).abs() - half_width(number), (to.1 - y).abs() - HALF_HEIGHT);
            let clears_node = |(dx, dy): Point| dx.max(0.0).hypot(dy.max(0.0)) >= NODE_RADIUS;
            let clears_label =
                |(dx, dy): Point, other| dx >= half_width(other) || dy >= HALF_HEIGHT;
            nodes.iter().all(|&centre| clears_node(gap(centre)))
                && placed.iter().all(|&(at, other)| clears_label(gap(at), other))
        };
        let tried = [0.42, 0.5, 0.3, 0.6, 0.2, 0.7, 0.12].map(|at| interpolate(*start, *tip, at));
        placed.push((tried.into_iter().find(is_free)?, number));
    }
    Some(placed)
}

pub(super) fn draw(page: &mut Page, model: &Model, found: &FixationResult) {
    let names = model.profile_names();
    let over_neutral = |pair| individuals(model, found, pair) / found.mutants as f64;
    let share = |strategy: usize| found.rare_mutation.as_ref().map(|shares| shares[strategy]);
    let mut shown = top(0..names.len(), MOST_STRATEGIES, |i| share(i).unwrap_or(0.0));
    // The four states of two populations then have their neighbours beside them.
    if names.len() == 4 && model.invader([1, 2]).is_none() {
        shown.swap(2, 3);
    }

    let radius = if shown.len() <= 4 { 95.0 } else { 140.0 };
    // An odd number of strategies has none at the bottom of the ring.
    let depth = radius * (TAU / 2.0 * (shown.len() % 2) as f64 / shown.len() as f64).cos();
    let strip =
        page.strip(if shown.len() == 2 { 70.0 } else { radius + depth + 2.0 * NODE_RADIUS + 34.0 });
    let direction = |slot: usize| {
        let angle =
            TAU * (slot as f64 / shown.len() as f64 - if shown.len() == 2 { 0.25 } else { 0.0 });
        (angle.sin(), -angle.cos())
    };
    let middle = (
        strip.left.midpoint(strip.right),
        strip.top.midpoint(strip.bottom) + (radius - depth) / 2.0,
    );
    page.begin_chart(Projection::Diagram { origin: middle, unit: radius });
    let place = |slot: usize, distance: f64| {
        (middle.0 + distance * direction(slot).0, middle.1 + distance * direction(slot).1)
    };

    // Relative to a neutral mutant. Of trials, only the whole interval can show it to be more.
    let ratio = |resident: usize, invader: usize| {
        found.probability[resident][invader].unwrap_or(0.0) * over_neutral([resident, invader])
    };
    let least = |resident: usize, invader: usize| match &found.probability_interval {
        Some(intervals) => intervals[resident][invader]
            .map_or(0.0, |ends| ends[0] * over_neutral([resident, invader])),
        None => ratio(resident, invader),
    };
    let slots = (0..shown.len()).flat_map(|from| (0..shown.len()).map(move |to| (from, to)));
    let is_favoured = |&(from, to): &(usize, usize)| least(shown[from], shown[to]) > 1.0 + 1e-9;
    let is_even = |from: usize, to: usize| (ratio(shown[from], shown[to]) - 1.0).abs() <= 1e-9;
    let is_neutral =
        |&(a, b): &(usize, usize)| found.trials.is_none() && is_even(a, b) && is_even(b, a);
    let neutral = Vec::from_iter(slots.clone().filter(|pair| pair.0 < pair.1).filter(is_neutral));
    for &(from, to) in &neutral {
        Pen::DASHED.line(page, &[place(from, radius), place(to, radius)], 0.6);
    }
    let (arrows, mut labels) = (Vec::from_iter(slots.filter(is_favoured)), Vec::new());
    for &(from, to) in &arrows {
        let (start, end, times) =
            (place(from, radius), place(to, radius), ratio(shown[from], shown[to]));
        let length = (end.0 - start.0).hypot(end.1 - start.1);
        // Two that point at each other lie side by side.
        let offset = if is_favoured(&(to, from)) { 7.0 / length } else { 0.0 };
        let [start, end] = [start, end]
            .map(|at| (at.0 + offset * (end.1 - start.1), at.1 - offset * (end.0 - start.0)));
        let [start, neck, tip] =
            [NODE_RADIUS, length - NODE_RADIUS - 7.0, length - NODE_RADIUS - 1.5]
                .map(|distance| interpolate(start, end, distance / length));
        page.line(&[start, neck], "#303030", (0.6 + 0.6 * times.log10()).min(2.0));
        page.arrowhead(start, tip, 8.0, "#303030");
        labels.push(([start, tip], Label::from(two_digits(times))));
    }
    let nodes = Vec::from_iter((0..shown.len()).map(|slot| place(slot, radius)));
    let labels = place_labels(&labels, &nodes);
    for &((x, y), label) in labels.iter().flatten() {
        let half = half_width(label);
        let (top, bottom) = (y - HALF_HEIGHT, y + HALF_HEIGHT);
        page.fill(&Area { left: x - half, right: x + half, top, bottom }.corners(), "white");
        page.text((x, y), Anchor::Middle, label);
    }
    for (slot, (strategy, pen)) in Pen::assign(&shown).into_iter().enumerate() {
        page.disc(place(slot, radius), NODE_RADIUS, &pen.tint(0.3), pen.colour);
        let percent = share(strategy).map(|share| {
            if share < 1e-4 { "< 0.01%".into() } else { two_digits(100.0 * share) + "%" }
        });
        page.text(place(slot, radius), Anchor::Middle, &percent.unwrap_or_default().into());
        let anchor = match direction(slot).0 {
            ..=-0.2 => Anchor::End,
            0.2.. => Anchor::Start,
            _ => Anchor::Middle,
        };
        let room = if matches!(anchor, Anchor::Middle) { 120.0f64 } else { 0.0 };
        let name = Label::truncated(&names[strategy], room.max(220.0 - radius));
        page.text(place(slot, radius + NODE_RADIUS + 7.0), anchor, &name);
    }
    let of_arrows = match (arrows.is_empty(), labels) {
        (true, _) => "No invader here was found to take over more often than a neutral one.".into(),
        (false, Some(_)) => format!("{ARROW_NOTE}; its number is that ratio."),
        (false, None) => format!("{ARROW_NOTE}; it is thicker where that ratio is larger."),
    };
    let of_dashes = if neutral.is_empty() { "" } else { " Dashed: neutral." };
    let of_circles =
        share(0).map_or("", |_| " In the circles: the share of the time under rare mutation.");
    page.note(&format!("{of_arrows}{of_dashes}{of_circles}"));
    if found.mutants > 1 {
        page.note(&format!("Each invasion starts from {} mutants.", found.mutants));
    }
    if let Some(names) = named_nodes(found) {
        page.note(&format!("The mutants start on node {names}, but the neutral ones that they are compared with on any."));
    }
    note_measures(page, "Means under rare mutation", model, &found.measures);
    if found.trials.is_some() {
        page.note(&format!(
            "Simulated: an arrow needs the whole 95% interval above {}/N.",
            found.mutants
        ));
    }
    if shown.len() < names.len() {
        let chosen = match found.rare_mutation {
            Some(_) => format!("{MOST_STRATEGIES} commonest"),
            None => format!("first {MOST_STRATEGIES}"),
        };
        page.note(&format!("The {chosen} of {} {}.", names.len(), noun(found)));
    }
}
