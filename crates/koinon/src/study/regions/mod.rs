//! Follows bifurcations in the plane of two settings, and outlines where each point is stable.

mod curve;
mod declaration;
mod equations;
mod outlines;
mod plane;
mod result;

use curve::Curve;
pub use declaration::RegionsOptions;
use equations::{CurveEquations, Role};
use outlines::{Edge, Outlined, area, winding};
use plane::{Line, Place, Plane, Site};
pub use result::{BifurcationCurve, BifurcationPoint, CurveEnd, Region, RegionAxis, RegionsResult};

use super::branches::BifurcationKind;
use super::resources::Resources;
use crate::control::Control;
use crate::error::Error;
use crate::model::Model;
use crate::numeric::matrix::distance;

/// On each line: the places at which the regions are checked, and the misses that the straight pieces
/// of an outline can explain.
const CHECKS: usize = 200;
const MOST_MISSES: usize = 2;
const MOST_CURVES: usize = 1000;
/// The places that a caveat lists.
const MOST_NAMED: usize = 3;

/// Draws up the map of the stable points over two settings, from the bifurcations that `branches`
/// finds on its edges and on some lines through it.
pub fn regions(
    model: &Model,
    options: &RegionsOptions,
    control: &Control,
) -> Result<RegionsResult, Error> {
    let (plane, count) = options.checked(model)?;
    let resources = Resources::new(options.threads, options.instruction_set, control)?;
    // Off the round values, at which a model is most often degenerate.
    let held =
        (0..count).map(|line| (line as f64 + 0.618) / (count as f64 + 0.2)).chain([0.0, 1.0]);
    let jobs = Vec::from_iter(held.flat_map(|held| [(0, held), (1, held)]));
    let part = control.part(0.8 / jobs.len() as f64);
    let lines = resources
        .pool
        .try_map(jobs, |(axis, held)| plane.line(axis, held, resources.set, &part))?;
    let bifurcations = lines.iter().flat_map(|line| {
        let points = line.found.branches.iter().flat_map(|branch| &branch.points);
        points.filter_map(|point| Some((point.bifurcation?, plane.site(line, point))))
    });
    let mut curves = Vec::new();
    let lost = follow(&plane, &Vec::from_iter(bifurcations), &mut curves, &resources);
    let stretches = lines.iter().flat_map(|line| plane.stable_stretches(line));
    let stretches = Vec::from_iter(stretches.filter_map(|own| Edge::of_stretch(&plane, own)));
    let (outlined, loose_ends) = loop {
        let sides =
            lines.iter().filter(|line| is_side(line)).flat_map(|line| Edge::on_side(&plane, line));
        let (outlined, loose_ends) = outlines::join(
            sides.chain(curves.iter().flat_map(Edge::on_curve)).collect(),
            &stretches,
        );
        // Where an edge ends, one of another kind goes on, which may cross none of the lines.
        let seeds = loose_ends
            .iter()
            .flat_map(|site| BifurcationKind::ALL.iter().map(|&kind| (kind, site.clone())));
        let known = curves.len();
        follow(&plane, &Vec::from_iter(seeds), &mut curves, &resources);
        if curves.len() == known || curves.len() > MOST_CURVES {
            break (outlined, Vec::from_iter(loose_ends.iter().map(|site| site.place)));
        }
    };

    let stalls = curves.iter().flat_map(|curve| {
        let ends = [curve.nodes.first(), curve.nodes.last()].into_iter().flatten().zip(curve.ends);
        ends.filter(|end| end.1 == CurveEnd::Stalled).map(|end| end.0.site.place)
    });
    let misses = lines.iter().filter(|line| !is_side(line) && loose_ends.is_empty());
    let doubts = [
        ("no single curve passes through a bifurcation at", lost),
        ("a curve could not be followed past", stalls.collect()),
        (
            "the regions disagree with branches at",
            misses.filter_map(|line| miss(&plane, line, &outlined)).collect(),
        ),
        ("a region is left out, as its edge could not be closed at", loose_ends),
    ];
    let listed = |(what, places): (&str, Vec<Place>)| {
        let named =
            Vec::from_iter(places.iter().take(MOST_NAMED).map(|&place| plane.describe(place)));
        let more = if places.len() > MOST_NAMED { "; …" } else { "" };
        (!named.is_empty() && !control.is_cancelled())
            .then(|| format!("{what} {}{more}", named.join("; ")))
    };
    let of_lines = lines.iter().flat_map(|line| {
        let setting = plane.setting(1 - line.axis, line.held);
        line.found.caveats.first().map(|caveat| format!("at {setting}, {caveat}"))
    });
    let caveats = doubts.into_iter().filter_map(listed).chain(of_lines.take(MOST_NAMED)).collect();

    let region = |Outlined { outlines, example }: Outlined| Region {
        at: plane.values(example.place),
        state: example.state,
        area: outlines.iter().map(|outline| area(outline)).sum(),
        outlines: outlines
            .iter()
            .map(|own| own.iter().map(|&place| plane.values(place)).collect())
            .collect(),
    };
    let mut regions = Vec::from_iter(outlined.into_iter().map(region).filter(|own| own.area > 0.0));
    regions.sort_by(|a, b| b.area.total_cmp(&a.area));
    Ok(RegionsResult {
        along: plane.ranges[0].to_string(),
        across: plane.ranges[1].to_string(),
        axes: plane.ranges.map(RegionAxis::of),
        search_lines: count,
        partial: control.is_cancelled(),
        curves: curves.iter().map(|curve| describe(&plane, curve)).collect(),
        regions,
        caveats,
    })
}

fn is_side(line: &Line) -> bool {
    line.held == 0.0 || line.held == 1.0
}

/// Adds the `curves` through some bifurcations, and gives the places of those that have none.
fn follow<'a>(
    plane: &'a Plane,
    seeds: &[(BifurcationKind, Site)],
    curves: &mut Vec<Curve<'a>>,
    resources: &Resources,
) -> Vec<Place> {
    let of_kind = |&kind: &BifurcationKind| {
        let (mut found, mut lost): (Vec<Curve>, Vec<Place>) = Default::default();
        for (_, site) in
            seeds.iter().filter(|seed| seed.0 == kind && !resources.control.is_cancelled())
        {
            let Some(face) = plane.face(site) else { continue };
            // A branch that leaves the simplex meets one on a smaller face, which has the curve.
            let is_leaving = kind == BifurcationKind::BranchPoint
                && face.members().any(|i| site.state[i] < 1e-8);
            let equations = CurveEquations { plane, face, kind };
            if is_leaving || curves.iter().chain(&found).any(|curve| curve.passes(equations, site))
            {
                continue;
            }
            match Curve::through(equations, site, resources.control) {
                Some(curve) => found.extend((curve.nodes.len() > 1).then_some(curve)),
                None => lost.push(site.place),
            }
        }
        (found, lost)
    };
    let (found, lost): (Vec<_>, Vec<_>) =
        resources.pool.map(BifurcationKind::ALL, of_kind).into_iter().unzip();
    curves.extend(found.into_iter().flatten());
    lost.concat()
}

/// A place on a `line` at which it has another number of stable points than of regions.
fn miss(plane: &Plane, line: &Line, regions: &[Outlined]) -> Option<Place> {
    let ends = plane
        .stable_stretches(line)
        .into_iter()
        .map(|own| [own[0].place, own[own.len() - 1].place]);
    let ends = Vec::from_iter(ends);
    let places = (0..CHECKS).map(|check| {
        let mut place = [line.held; 2];
        place[line.axis] = (check as f64 + 0.414) / CHECKS as f64;
        place
    });
    let is_missed = |place: &Place| {
        let covering = ends
            .iter()
            .filter(|own| (own[0][line.axis]..own[1][line.axis]).contains(&place[line.axis]));
        let around =
            regions.iter().flat_map(|own| &own.outlines).map(|outline| winding(outline, *place));
        around.sum::<i64>() != covering.count() as i64
            && ends.iter().flatten().all(|end| distance(end, place) > 1e-3)
    };
    places.filter(is_missed).nth(MOST_MISSES)
}

fn describe(plane: &Plane, curve: &Curve) -> BifurcationCurve {
    let point = |node: &curve::Node| BifurcationPoint {
        at: plane.values(node.site.place),
        state: node.site.state.clone(),
        bounds_stability: node.role == Role::Edge,
    };
    BifurcationCurve {
        kind: curve.equations.kind,
        points: curve.nodes.iter().map(point).collect(),
        ends: curve.ends,
    }
}
