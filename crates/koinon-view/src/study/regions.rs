//! Shows `regions`: the curves of bifurcations, and the region of each stable point, hatched.

use koinon::internal::ModelInternals;
use koinon::{
    BifurcationCurve, BifurcationKind, CurveEnd, Model, Region, RegionAxis, RegionsResult,
};
use koinon_text::counted;

use super::PlainView;
use super::bar_charts::MARGINS;
use crate::chart::{Axis, Legend, Page, Panel, Pen, Point};
use crate::formatting::{columns, row};

const MOST_LISTED: usize = 24;
/// In degrees, one for each region that is drawn.
const HATCH_ANGLES: [f64; 6] = [45.0, 135.0, 90.0, 0.0, 20.0, 110.0];
const HATCH_SPACING: f64 = 3.5;

impl PlainView for RegionsResult {
    const SUMMARY: fn(&Model, &Self) -> [String; 2] = summary;
    const DRAW: fn(&mut Page, &Model, &Self) = draw;
}

fn values(at: [f64; 2]) -> String {
    let rounded =
        at.map(|own| koinon_text::short_number(format!("{own:.4e}").parse().unwrap_or(own)));
    format!("({})", rounded.join(", "))
}

fn summary(model: &Model, found: &RegionsResult) -> [String; 2] {
    let [regions, curves] = [(found.regions.len(), "region"), (found.curves.len(), "curve")]
        .map(|(count, noun)| counted(count as u64, noun));
    let done = format!("{regions} and {curves} over {} and {}", found.along, found.across);
    let pair = format!("({}, {})", found.axes[0].name, found.axes[1].name);
    let mut rows =
        vec![row("region", ["part of the plane", &format!("at {pair}"), "the stable point"])];
    for (number, region) in found.regions.iter().enumerate().take(MOST_LISTED) {
        let cells =
            [format!("{:.3}", region.area), values(region.at), model.describe_state(&region.state)];
        rows.push(row(&number.to_string(), cells));
    }
    let mut text = if found.regions.is_empty() {
        "No region of stability was found.\n".into()
    } else {
        columns(&rows)
    };

    let mut rows = vec![row("edge of stability", ["curve", &format!("from {pair}"), "to"])];
    for (number, curve) in found.curves.iter().enumerate() {
        for part in curve
            .points
            .chunk_by(|a, b| a.bounds_stability == b.bounds_stability)
            .filter(|part| part[0].bounds_stability)
        {
            rows.push(row(
                curve.kind.name(),
                [number.to_string(), values(part[0].at), values(part[part.len() - 1].at)],
            ));
        }
    }
    if rows.len() > 1 {
        text += &format!("\n{}", columns(&rows[..rows.len().min(MOST_LISTED + 1)]));
    }
    if found.regions.len().max(rows.len() - 1) > MOST_LISTED {
        text += &format!("Listed: the first {MOST_LISTED}. --json gives all.\n");
    }
    [done, text]
}

fn pen(kind: BifurcationKind) -> Pen {
    match kind {
        BifurcationKind::Fold => Pen::BLACK,
        BifurcationKind::Hopf => Pen::DASHED,
        BifurcationKind::BranchPoint => Pen::new(7, 1),
        _ => Pen::new(6, 1),
    }
}

fn draw(page: &mut Page, model: &Model, found: &RegionsResult) {
    let [Some(along), Some(across)] = found.axes.each_ref().map(RegionAxis::range) else {
        return page.note("The ranges of this result are damaged.");
    };
    let [x, y] = [along, across].map(|own| Axis::along(&own, 8));
    let shown = &found.regions[..found.regions.len().min(HATCH_ANGLES.len())];
    let names = Vec::from_iter(shown.iter().map(|own| model.describe_state(&own.state)));
    let regions = names
        .iter()
        .enumerate()
        .map(|(number, name)| (Pen::swatch(Pen::new(number, 1).colour), &name[..]));
    let bounds = |curve: &BifurcationCurve| curve.points.iter().any(|point| point.bounds_stability);
    let kinds = BifurcationKind::ALL
        .iter()
        .filter(|&&kind| found.curves.iter().any(|own| own.kind == kind && bounds(own)));
    let meets_fold = |end: &CurveEnd| *end == CurveEnd::BogdanovTakens;
    let meeting = found
        .curves
        .iter()
        .any(|own| own.ends.iter().any(meets_fold))
        .then_some((Pen::symbol(5, 2), "Bogdanov–Takens"));
    let legend =
        Legend::new(regions.chain(kinds.map(|&kind| (pen(kind), kind.name()))).chain(meeting));
    let panel =
        Panel::flush(page.row(9.0, 280.0, [MARGINS[0], legend.width().max(MARGINS[1])]), &x, &y);
    panel.draw(page, |page| {
        for ((number, region), angle) in shown.iter().enumerate().zip(HATCH_ANGLES) {
            page.unrecorded(|page| {
                page.segments(&hatching(&panel, region, angle), Pen::new(number, 1).colour, 0.6)
            });
        }
        for (is_edge, curve) in [false, true]
            .into_iter()
            .flat_map(|is_edge| found.curves.iter().map(move |own| (is_edge, own)))
        {
            let parts = curve.points.chunk_by(|a, b| a.bounds_stability == b.bounds_stability);
            for part in parts.filter(|part| part[0].bounds_stability == is_edge) {
                let line = Vec::from_iter(part.iter().map(|own| panel.point(own.at[0], own.at[1])));
                match is_edge {
                    true => pen(curve.kind).line(page, &line, 1.4),
                    false => page.line(&line, "#999999", 0.4),
                }
            }
        }
        for curve in &found.curves {
            let ends =
                [curve.points.first(), curve.points.last()].into_iter().flatten().zip(&curve.ends);
            ends.filter(|end| meets_fold(end.1)).for_each(|end| {
                Pen::symbol(5, 2).mark(page, panel.point(end.0.at[0], end.0.at[1]))
            });
        }
    });
    legend.draw(page, panel.area.inset([0.0, 5.0]));
    panel.label_axes(page, MARGINS[0]);
    page.note(
        "Hatched: where each point is stable. The legend has its shares at one place; they change across \
         the region. Thin grey: bifurcations of points that are not stable.",
    );
    if shown.len() < found.regions.len() {
        page.note(&format!(
            "The {} largest of {} regions are hatched.",
            shown.len(),
            found.regions.len()
        ));
    }
}

/// The parts of parallel lines that lie in a `region`.
fn hatching(panel: &Panel, region: &Region, angle: f64) -> Vec<[Point; 2]> {
    let (sin, cos) = angle.to_radians().sin_cos();
    // Turned so that the lines are level, and scaled so that they lie at whole heights.
    let turned = |at: &[f64; 2]| {
        let (x, y) = panel.point(at[0], at[1]);
        (cos * x - sin * y, (sin * x + cos * y) / HATCH_SPACING)
    };
    let mut crossings = Vec::new();
    for outline in &region.outlines {
        for (from, to) in outline.iter().map(turned).zip(outline.iter().cycle().skip(1).map(turned))
        {
            for line in from.1.min(to.1).ceil() as i64..from.1.max(to.1).ceil() as i64 {
                let along = from.0 + (to.0 - from.0) * (line as f64 - from.1) / (to.1 - from.1);
                crossings.push((line, along, if to.1 > from.1 { 1 } else { -1 }));
            }
        }
    }
    crossings.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let on_page = |&(line, along, _): &(i64, f64, i32)| {
        let height = line as f64 * HATCH_SPACING;
        (cos * along + sin * height, cos * height - sin * along)
    };
    let mut winding = 0;
    let inside = crossings.windows(2).filter(|pair| {
        winding += pair[0].2;
        winding != 0
    });
    inside.map(|pair| [on_page(&pair[0]), on_page(&pair[1])]).collect()
}
