//! Shows `branches`: a table of the bifurcations, and the bifurcation diagram.

use std::time::Duration;

use koinon::internal::{AxisInternals, ModelInternals};
use koinon::{
    Along, Bifurcation, BifurcationKind, BranchPoint, BranchesResult, CycleRange, Invalid,
    MeasureValues, Model, Stability,
};
use koinon_text::counted;

use super::bar_charts::MARGINS;
use super::{StudyView, View};
use crate::chart::{Axis, Legend, Page, Panel, Pen};
use crate::choices::{at_most, check_names};
use crate::column_names::own_measures;
use crate::extremes::{extent, top};
use crate::formatting::{columns, measures, number, row, three_digits};
use crate::{Figure, FigureChoices};

const MOST_PANELS: usize = 8;
const CYCLE_COLOUR: usize = 1;
/// Past this many, only the bifurcations of stable points are listed.
const MOST_LISTED: usize = 24;

impl View for BranchesResult {
    const CHOICES: &[&str] = &["show", "log_scale"];

    fn check(model: &Model, choices: &FigureChoices) -> Result<(), Invalid> {
        chosen_panels(model, choices).map(drop)
    }

    fn summary(&self, view: &StudyView, elapsed: Duration) -> String {
        let parts = view.range.map(|along| summary(view.model, along, self));
        view.with_heading(parts.unwrap_or_default(), elapsed)
    }

    fn figure(&self, view: &StudyView) -> Result<Figure, Invalid> {
        let mut shown = chosen_panels(view.model, view.choices)?;
        if shown.is_empty() {
            shown = default_panels(self, view.model);
        }
        Ok(view.titled_figure(|page| draw(page, view, &shown, self)))
    }
}

fn summary(model: &Model, along: &Along, found: &BranchesResult) -> [String; 2] {
    let (axis, count) = (along.axis(), found.branches.len());
    let done = format!(
        "{count} {} along {}, with {}",
        if count == 1 { "branch" } else { "branches" },
        found.along,
        counted(found.bifurcations.len() as u64, "bifurcation")
    );
    let is_listed =
        |each: &&Bifurcation| found.bifurcations.len() <= MOST_LISTED || each.bounds_stability;
    let listed = Vec::from_iter(found.bifurcations.iter().filter(is_listed).take(2 * MOST_LISTED));
    let headings = [axis.name(), "branch", "stable side", "mean payoff"].into_iter();
    let headings = headings.chain(own_measures(model)).chain(["commonest"]);
    let mut rows = vec![row("bifurcation", headings)];
    for each in &listed {
        let side = if each.bounds_stability { "yes" } else { "no" };
        let of_cycle = each.period.map(|period| format!("cycle of {}", three_digits(period)));
        let (at, branch) = (axis.text(each.at), of_cycle.unwrap_or(each.branch.to_string()));
        let (payoff, main) = (number(each.mean_payoff), model.describe_state(&each.state));
        let measures =
            measures(model, &each.measures).skip(model.spec().populations.len()).map(|pair| pair.1);
        let cells = [at, branch, side.into(), payoff].into_iter().chain(measures).chain([main]);
        rows.push(row(each.kind.name(), cells));
    }
    let mut text = if listed.is_empty() { String::new() } else { columns(&rows) + "\n" };
    if listed.len() < found.bifurcations.len() {
        text += &format!(
            "Listed: {} at which a stable point is gained or lost. --out and --json give all.\n",
            listed.len()
        );
    }

    let spans =
        stable_spans(found).into_iter().map(|ends| ends.map(|end| axis.text(end)).join(" to "));
    text += &match Vec::from_iter(spans).join(", ") {
        spans if spans.is_empty() => "No point is stable.\n".into(),
        spans => format!("Some point is stable for {} = {spans}.\n", axis.name()),
    };
    let rounded = |at: f64| axis.text(format!("{at:.3e}").parse().unwrap_or(at));
    let cycles = found
        .cycles
        .iter()
        .map(|cycle| format!("{} ({})", rounded(cycle.at), three_digits(cycle.period)));
    text += &match Vec::from_iter(cycles.take(MOST_LISTED)).join(", ") {
        _ if found.cycle_samples == 0 => String::new(),
        _ if !model.can_cycle() => "A flow on a line has no cycles.\n".into(),
        cycles if cycles.is_empty() => "No attracting cycle was found.\n".into(),
        cycles => {
            format!("Attracting cycles, with their periods, at {} = {cycles}.\n", axis.name())
        }
    };
    [done, text]
}

/// Each pair of neighbouring points on a branch.
fn steps(found: &BranchesResult) -> impl Iterator<Item = &[BranchPoint]> {
    found.branches.iter().flat_map(|branch| branch.points.windows(2))
}

fn is_stable(step: &[BranchPoint]) -> bool {
    step.iter().any(|point| point.stability == Stability::Stable)
}

/// The union of the intervals that stable steps cover.
fn stable_spans(found: &BranchesResult) -> Vec<[f64; 2]> {
    let stable = steps(found).filter(|step| is_stable(step));
    let mut spans =
        Vec::from_iter(stable.map(|step| [step[0].at.min(step[1].at), step[0].at.max(step[1].at)]));
    spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
    spans.dedup_by(|next, earlier| {
        let overlaps = next[0] <= earlier[1];
        earlier[1] = if overlaps { earlier[1].max(next[1]) } else { earlier[1] };
        overlaps
    });
    spans
}

/// What a panel shows.
#[derive(Clone, Copy)]
enum Shown<'a> {
    MeanPayoff,
    Share(usize),
    Measure(&'a str),
}

impl Shown<'_> {
    fn of(self, state: &[f64], mean_payoff: f64, measures: &MeasureValues) -> f64 {
        match self {
            Self::MeanPayoff => mean_payoff,
            Self::Share(strategy) => state[strategy],
            Self::Measure(name) => measures.get(name).copied().unwrap_or(f64::NAN),
        }
    }
}

fn chosen_panels<'a>(model: &'a Model, choices: &FigureChoices) -> Result<Vec<Shown<'a>>, Invalid> {
    let shares = model.strategies().iter().zip(0..).map(|(name, i)| (&name[..], Shown::Share(i)));
    let all = [("mean_payoff", Shown::MeanPayoff)].into_iter().chain(shares);
    let (names, all): (Vec<_>, Vec<_>) =
        all.chain(model.measures().map(|name| (name, Shown::Measure(name)))).unzip();
    check_names(&choices.show, &names)?;
    let positions = choices.show.iter().filter_map(|name| names.iter().position(|own| own == name));
    at_most(MOST_PANELS, "panels", positions.map(|position| all[position]).collect())
}

fn symbol(kind: BifurcationKind) -> Pen {
    match kind {
        BifurcationKind::Fold => Pen::symbol(0, 5),
        BifurcationKind::Hopf => Pen::symbol(2, 2),
        BifurcationKind::BranchPoint => Pen::symbol(4, 6),
        _ => Pen::symbol(5, 3),
    }
}

fn line_styles() -> [(&'static str, Pen, f64); 3] {
    [
        ("stable", Pen::BLACK, 1.4),
        ("undecided", Pen::new(3, 1), 1.2),
        ("not stable", Pen::DASHED, 0.5),
    ]
}

/// Its index in [`line_styles`]. A bifurcation at one end of a step says nothing of the step.
fn style_of(step: &[BranchPoint]) -> usize {
    match is_stable(step) {
        true => 0,
        false => 1 + usize::from(step.iter().any(|point| point.unstable_dimensions > 0)),
    }
}

fn value(point: &BranchPoint, quantity: Shown) -> f64 {
    quantity.of(&point.state, point.mean_payoff, &point.measures)
}

/// The lowest value, the mean and the highest.
fn range(cycle: &CycleRange, quantity: Shown) -> [f64; 3] {
    [
        quantity.of(&cycle.lowest, cycle.lowest_payoff, &cycle.lowest_measures),
        quantity.of(&cycle.mean, cycle.mean_payoff, &cycle.measures),
        quantity.of(&cycle.highest, cycle.highest_payoff, &cycle.highest_measures),
    ]
}

fn values(found: &BranchesResult, quantity: Shown) -> impl Iterator<Item = f64> {
    let points = found.branches.iter().flat_map(|branch| &branch.points);
    let cycles = found.cycles.iter().flat_map(move |cycle| range(cycle, quantity));
    points.map(move |point| value(point, quantity)).chain(cycles)
}

/// The mean payoff, the two strategies that vary most or one of each population, and the measures.
fn default_panels<'a>(found: &BranchesResult, model: &'a Model) -> Vec<Shown<'a>> {
    let count = model.strategies().len();
    let variation = |i: usize| steps(found).map(|s| (s[1].state[i] - s[0].state[i]).abs()).sum();
    let strategies = match &model.simplices()[..] {
        [_] if count > 2 => top(0..count, 2, variation),
        all => all
            .iter()
            .flat_map(|own| top(own.start..(own.end - 1).max(own.start + 1), 1, variation))
            .collect(),
    };
    let all = [Shown::MeanPayoff].into_iter().chain(strategies.into_iter().map(Shown::Share));
    all.chain(own_measures(model).map(Shown::Measure)).take(MOST_PANELS).collect()
}

fn draw(page: &mut Page, view: &StudyView, shown: &[Shown], found: &BranchesResult) {
    let Some(along) = view.range else { return };
    let x = Axis::along(along, 10);
    let height = (420.0 / shown.len() as f64).clamp(90.0, 260.0);
    for (row, &quantity) in shown.iter().enumerate() {
        let title = match quantity {
            Shown::MeanPayoff => "Mean payoff".into(),
            Shown::Share(i) => format!("Fraction of {}", view.model.strategies()[i]),
            Shown::Measure(name) => name.into(),
        };
        let is_log = view.choices.log_scale && matches!(quantity, Shown::Share(_));
        let (low, high) = extent(values(found, quantity).filter(|&value| value > 0.0 || !is_log));
        let make = if is_log { Axis::logarithmic } else { Axis::covering };
        let y = make(&title, low, high, 6);
        let margins = [MARGINS[0], legend(found).width().max(MARGINS[1])];
        let panel = Panel::new(page.row(9.0, height, margins), &x, &y);
        panel.draw(page, |page| curves(page, &panel, found, quantity));
        panel.label_y(page, MARGINS[0]);
        if row == 0 {
            legend(found).draw(page, panel.area.inset([0.0, 5.0]));
        }
        if row + 1 == shown.len() {
            panel.label_x(page);
        }
    }
    page.strip(Panel::BOTTOM_MARGIN);
    if !found.cycles.is_empty() {
        page.note("Attracting cycles: a bar spans the range, and its dot is the mean.");
    }
    if found.cycle_samples == 0 {
        page.note("Cycles were not looked for.");
    }
}

fn curves(page: &mut Page, panel: &Panel, found: &BranchesResult, quantity: Shown) {
    let pen = Pen::new(CYCLE_COLOUR, 1);
    for cycle in &found.cycles {
        let [low, _, high] = range(cycle, quantity).map(|value| panel.point(cycle.at, value));
        page.line(&[low, high], &pen.tint(0.45), 2.0);
    }
    for (kind, (_, pen, width)) in line_styles().into_iter().enumerate().rev() {
        for branch in &found.branches {
            let steps = Vec::from_iter(branch.points.windows(2));
            let stretches = steps.chunk_by(|a, b| style_of(a) == style_of(b));
            for stretch in stretches.filter(|stretch| style_of(stretch[0]) == kind) {
                let points =
                    [&stretch[0][0]].into_iter().chain(stretch.iter().map(|step| &step[1]));
                let line = Vec::from_iter(points.map(|p| panel.point(p.at, value(p, quantity))));
                pen.line(page, &line, width);
            }
        }
    }
    for cycle in &found.cycles {
        pen.line(page, &[panel.point(cycle.at, range(cycle, quantity)[1])], 3.0);
    }
    for each in &found.bifurcations {
        let height = quantity.of(&each.state, each.mean_payoff, &each.measures);
        symbol(each.kind).mark(page, panel.point(each.at, height));
    }
}

fn legend(found: &BranchesResult) -> Legend {
    let used = line_styles()
        .into_iter()
        .zip(0..)
        .filter(|pair| steps(found).any(|s| style_of(s) == pair.1));
    let mut entries = Vec::from_iter(used.map(|((name, pen, _), _)| (pen, name)));
    entries.extend(found.cycles.first().map(|_| (Pen::new(CYCLE_COLOUR, 1), "cycle")));
    let occurs = |kind: &&BifurcationKind| found.bifurcations.iter().any(|b| b.kind == **kind);
    let kinds = BifurcationKind::ALL.iter().filter(occurs);
    entries.extend(kinds.map(|&kind| (symbol(kind), kind.name())));
    Legend::new(entries.into_iter())
}
