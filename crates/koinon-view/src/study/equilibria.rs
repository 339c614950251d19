//! Shows `equilibria`: each fixed point's state and stability, and the rates of its eigenvalues.

use koinon::{EquilibriaResult, FixedPoint, Model, RunCheck, Stability, portrait};
use koinon_text::counted;

use super::bar_charts::{self, MARGINS};
use super::{PlainView, stability_table};
use crate::chart::{Axis, Legend, Page, Panel, Pen};
use crate::extremes::extent;
use crate::formatting::{ColumnTable, number};
use crate::phase_portrait::{StateSpace, gradient};

const MOST_POINTS: usize = 40;

impl PlainView for EquilibriaResult {
    const SUMMARY: fn(&Model, &Self) -> [String; 2] = summary;
    const DRAW: fn(&mut Page, &Model, &Self) = draw;
}

fn summary(model: &Model, found: &EquilibriaResult) -> [String; 2] {
    let count =
        |holds: fn(&FixedPoint) -> bool| found.points.iter().filter(|p| holds(p)).count() as u64;
    let mut done = format!(
        "{}, {} stable",
        counted(count(|point| point.continuum_dimensions == 0), "fixed point"),
        count(|point| point.stability == Stability::Stable)
    );
    match count(|point| point.continuum_dimensions > 0) {
        0 => {}
        1 => done += ", and 1 continuum",
        continua => done += &format!(", and {continua} continua"),
    }
    done += &format!("; {}", counted(found.starts_tried, "start"));

    let table = match model.simplices().len() {
        1 => table(model, found),
        _ => stability_table::table(model, &found.points),
    };
    let check = match found.index_sum {
        Some(1) => {
            "The indices sum to 1, which is necessary for a complete list, but not sufficient."
        }
        Some(sum) => &format!("The indices sum to {sum}, not 1, so the list is incomplete."),
        None => {
            "A degenerate point or a continuum has no index, so their sum cannot check the list."
        }
    };
    let continua = continuum_notes(model, found);
    [done, format!("{table}{continua}{check}\n{}", run_check_note(found.run_check))]
}

/// With a column for each point, and notes below it.
fn table(model: &Model, found: &EquilibriaResult) -> String {
    let mut table = ColumnTable::new("point", &found.points, "most stable");
    table.row("", kind);
    table.row("unstable dimensions", |point| point.unstable_dimensions);
    if table.items.iter().any(|point| point.neutral_dimensions > 0) {
        table.row("neutral dimensions", |point| point.neutral_dimensions);
    }
    match model.is_continuous() {
        true => table.row("largest rate", rate),
        false => table.row("largest multiplier", multiplier),
    }
    table.row("mean payoff", |point| number(point.mean_payoff));
    table.measure_rows(model, |point| &point.measures);
    table.blank_row();
    let [table, notes] = table.finish(model, |point| &point.state);
    format!("{table}\n{notes}")
}

fn run_check_note(RunCheck { runs, at_rest, unlisted, .. }: RunCheck) -> String {
    match (at_rest, unlisted) {
        _ if runs == 0 => String::new(),
        (0, _) => format!("None of {runs} short runs came to rest, so they add no check."),
        (_, 0) => format!("Of {runs} short runs, {at_rest} came to rest, each at a listed point."),
        _ => {
            format!("Of {runs} short runs, {unlisted} came to rest at a point that is not listed.")
        }
    }
}

pub(super) fn kind(point: &FixedPoint) -> &'static str {
    if point.continuum_dimensions > 0 { "continuum" } else { point.stability.name() }
}

fn rate(point: &FixedPoint) -> String {
    let is_neutral = point.unstable_dimensions == 0 && point.neutral_dimensions > 0;
    number(if is_neutral { 0.0 } else { point.leading_growth })
}

fn multiplier(point: &FixedPoint) -> String {
    match point.leading_growth {
        _ if point.unstable_dimensions == 0 && point.neutral_dimensions > 0 => "1".into(),
        growth if growth.abs() >= 0.01 => format!("{:.4}", 1.0 + growth),
        growth => format!("1 {} {:.2e}", if growth < 0.0 { '-' } else { '+' }, growth.abs()),
    }
}

/// The points that stand for a continuum, with their numbers.
fn continua(points: &[FixedPoint]) -> impl Iterator<Item = (usize, &FixedPoint)> {
    points.iter().enumerate().filter(|(_, point)| point.continuum_dimensions > 0)
}

fn continuum_notes(model: &Model, found: &EquilibriaResult) -> String {
    let line = |(number, point): (usize, &FixedPoint)| {
        let present = model.strategies().iter().zip(&point.state).filter(|pair| *pair.1 > 0.0);
        let names = Vec::from_iter(present.map(|pair| &pair.0[..])).join(", ");
        let dimensions = counted(point.continuum_dimensions as u64, "dimension");
        format!("Point {number} is one of a continuum among {names}, with {dimensions}.\n")
    };
    continua(&found.points).take(5).map(line).collect()
}

fn draw(page: &mut Page, model: &Model, found: &EquilibriaResult) {
    let field = || portrait(model).unwrap_or_default();
    if model.strategies().len() == 2 {
        gradient::draw(page, model, &field().gradient, &found.points, &[]);
    } else if let Some(space) = StateSpace::new(page, model) {
        let mut field = field();
        field.points.clone_from(&found.points);
        space.draw(page, model, &field, |_| {});
    }
    let points = &found.points[..found.points.len().min(MOST_POINTS)];
    if points.is_empty() {
        return page.note("No fixed point was found.");
    }
    let x = bar_charts::category_axis("Fixed point", points.iter().map(kind));
    let states = Vec::from_iter(points.iter().map(|point| &point.state[..]));
    bar_charts::stacked_shares(page, &x, "Fraction", model, &states);
    bar_charts::measure_bars(page, &x, model, points.iter().map(|point| &point.measures));

    // The multipliers fall in size: first those that repel, and then the neutral ones.
    let mut rates = Vec::new();
    for (slot, point) in points.iter().enumerate() {
        for (rank, [real, imaginary]) in point.eigenvalues.iter().enumerate() {
            let beyond = rank.checked_sub(point.unstable_dimensions);
            let kind = beyond.map_or(0, |rank| if rank < point.neutral_dimensions { 2 } else { 1 });
            let growth = if model.is_continuous() { *real } else { real.hypot(*imaginary) - 1.0 };
            let rate = if kind == 2 { 0.0 } else { growth.abs() };
            let offset = 0.6 * ((rank as f64 + 0.5) / point.eigenvalues.len() as f64 - 0.5);
            rates.push((slot as f64 + offset, rate, kind));
        }
    }
    let (low, high) = extent(rates.iter().map(|each| each.1).filter(|&rate| rate > 0.0));
    let (low, high) = if high > 0.0 { (low, high) } else { (0.1, 1.0) };
    let title = if model.is_continuous() { "Rate" } else { "Rate per generation" };
    let y = Axis::logarithmic(title, low, high, 6);
    let kinds = [
        (Pen::symbol(2, 2), "repels"),
        (Pen::symbol(0, 5), "attracts"),
        (Pen::symbol(6, 8), "neutral"),
    ];
    let panel = Panel::new(page.row(10.0, 120.0, MARGINS), &x, &y);
    panel.draw(page, |_| {});
    rates.iter().for_each(|&(x, rate, kind)| kinds[kind].0.mark(page, panel.point(x, rate)));
    panel.label_axes(page, MARGINS[0]);
    let used = (0..kinds.len()).filter(|&kind| rates.iter().any(|each| each.2 == kind));
    Legend::new(used.map(|kind| kinds[kind])).draw(page, panel.area);
    page.note(match model.is_continuous() {
        true => "A rate is the size of an eigenvalue's real part.",
        false => "A rate is how far the size of a multiplier lies from 1.",
    });
    let continua = Vec::from_iter(continua(points).map(|(number, _)| number.to_string()));
    if !continua.is_empty() {
        page.note(&format!("One sample of a continuum of fixed points: {}.", continua.join(", ")));
    }
    if found.points.len() > points.len() {
        page.note(&format!("The {MOST_POINTS} most stable of {} points.", found.points.len()));
    }
}
