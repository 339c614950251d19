//! Joins the edges of stability into closed outlines, and those into regions.
//!
//! An edge is part of a curve, or a stable stretch on a side of the plane. It has its region on the
//! left. Edges are joined by their states too, so that overlapping regions stay apart.

use super::curve::{Curve, Node};
use super::equations::Role;
use super::plane::{Line, Place, Plane, Site};
use crate::numeric::matrix::{argmax, distance};
use crate::study::branches::BifurcationKind;
use crate::study::equilibria::{Equilibrium, Face, Root};

/// Ends that lie further apart do not meet.
const WIDEST_GAP: f64 = 3e-3;

pub(super) struct Edge {
    face: Face,
    sites: Vec<Site>,
    /// Whether its ends are known only to within a step.
    is_rough: bool,
}

fn gap(a: &Site, b: &Site) -> f64 {
    distance(&a.place, &b.place) + 0.1 * distance(&a.state, &b.state)
}

impl Edge {
    /// A stable stretch of a line.
    pub(super) fn of_stretch(plane: &Plane, sites: Vec<Site>) -> Option<Self> {
        Some(Self { face: plane.face(&sites[sites.len() / 2])?, sites, is_rough: false })
    }

    /// Those of a `line` that is a side of the plane.
    pub(super) fn on_side(plane: &Plane, line: &Line) -> Vec<Self> {
        let is_backward = (line.axis == 0) == (line.held == 1.0);
        let stretches =
            plane.stable_stretches(line).into_iter().filter_map(|own| Self::of_stretch(plane, own));
        stretches.map(|own| if is_backward { own.reversed() } else { own }).collect()
    }

    pub(super) fn on_curve(curve: &Curve) -> Vec<Self> {
        let mut all = Vec::new();
        let parts = curve.nodes.chunk_by(|a, b| a.role == b.role);
        for nodes in parts.filter(|own| own[0].role == Role::Edge && own.len() > 1) {
            let edge = Self {
                face: curve.equations.face,
                sites: nodes.iter().map(|own| own.site.clone()).collect(),
                is_rough: false,
            };
            let is_leftward = |own: &&Node| own.curve_point.orientation;
            let edge = if 2 * nodes.iter().filter(is_leftward).count() > nodes.len() {
                edge
            } else {
                edge.reversed()
            };
            if curve.equations.kind == BifurcationKind::BranchPoint {
                all.extend(edge.of_invaders(curve.equations.plane));
            }
            all.push(edge);
        }
        all
    }

    fn reversed(mut self) -> Self {
        self.sites.reverse();
        self
    }

    /// Where an invader stays rare and stable, the edge also bounds the region of that mixture.
    fn of_invaders(&self, plane: &Plane) -> Vec<Self> {
        let successor = |step: &[Site]| {
            let [dx, dy] = [0, 1].map(|axis| step[1].place[axis] - step[0].place[axis]);
            let reach = 1e-4 / libm::hypot(dx, dy);
            let dynamics =
                plane.dynamics([step[0].place[0] + reach * dy, step[0].place[1] - reach * dx])?;
            (0..step[0].state.len()).filter(|&i| !self.face.has(i)).find_map(|invader| {
                let mut state = step[0].state.clone();
                state[invader] = 1e-3;
                let face = Face::holding(&dynamics, &state, 0.0);
                let root = Root::near(&dynamics, face, &face.logs(&state))
                    .filter(|own| distance(&own.state, &state) < 0.05)?;
                Equilibrium::new(&dynamics, root).is_stable().then_some(face)
            })
        };
        // Very short steps, as near an end, have no sure direction.
        let steps =
            self.sites.windows(2).filter(|step| distance(&step[0].place, &step[1].place) > 1e-5);
        let steps = Vec::from_iter(steps.map(|step| (successor(step), step)));
        let edge = |part: &[(Option<Face>, &[Site])]| {
            let sites =
                part.iter().map(|own| own.1[0].clone()).chain([part[part.len() - 1].1[1].clone()]);
            Some(Self { face: part[0].0?, sites: sites.collect(), is_rough: true }.reversed())
        };
        steps.chunk_by(|a, b| a.0 == b.0).filter_map(edge).collect()
    }

    fn gap_to(&self, face: Face, site: &Site) -> f64 {
        self.sites
            .iter()
            .filter(|_| self.face == face)
            .map(|own| gap(own, site))
            .fold(f64::INFINITY, f64::min)
    }

    /// From its end to the start of the `next`, as it counts against [`WIDEST_GAP`].
    fn gap_before(&self, next: &Self) -> f64 {
        let (end, start) = (self.ends()[1], next.ends()[0]);
        match (self.is_rough, next.is_rough) {
            // Where two invasions meet, every mixture is fixed, so the states need not agree.
            (true, true) => distance(&end.place, &start.place) / 6.0,
            (false, false) => gap(end, start),
            _ => gap(end, start) / 3.0,
        }
    }

    fn ends(&self) -> [&Site; 2] {
        [&self.sites[0], &self.sites[self.sites.len() - 1]]
    }
}

/// The outlines of one region, and a point in it.
pub(super) struct Outlined {
    pub(super) outlines: Vec<Vec<Place>>,
    pub(super) example: Site,
}

/// With the ends of the edges that meet no other. The stable `stretches` of lines tell to which region a
/// hole belongs.
pub(super) fn join(edges: Vec<Edge>, stretches: &[Edge]) -> (Vec<Outlined>, Vec<Site>) {
    let (loops, loose_ends) = close(edges);
    let outline = |own: &Edge| Vec::from_iter(own.sites.iter().map(|site| site.place));
    let is_hole = Vec::from_iter(loops.iter().map(|own| area(&outline(own)) < 0.0));
    let nearest = |face: Face, site: &Site| {
        let nearest = argmax(0..loops.len(), |own| -loops[own].gap_to(face, site));
        (loops.get(nearest)?.gap_to(face, site) < 0.02).then_some(nearest)
    };
    let (mut owners, mut examples) =
        (Vec::from_iter(0..loops.len()), vec![None::<(f64, &Site)>; loops.len()]);
    for stretch in stretches {
        let [Some(first), Some(last)] = stretch.ends().map(|end| nearest(stretch.face, end)) else {
            continue;
        };
        let [hole, other] = if is_hole[owners[first]] { [first, last] } else { [last, first] }
            .map(|own| owners[own]);
        owners
            .iter_mut()
            .filter(|owner| **owner == hole && is_hole[hole])
            .for_each(|owner| *owner = other);
        let [from, to] = stretch.ends().map(|end| end.place);
        let depth = |site: &Site| {
            let to_sides = site.place.map(|own| own.min(1.0 - own) + 1e-3);
            distance(&site.place, &from)
                .min(distance(&site.place, &to))
                .min(to_sides[0])
                .min(to_sides[1])
        };
        let deepest =
            &stretch.sites[argmax(0..stretch.sites.len(), |own| depth(&stretch.sites[own]))];
        if examples[first].is_none_or(|known| known.0 < depth(deepest)) {
            examples[first] = Some((depth(deepest), deepest));
        }
    }
    let region = |number: usize| {
        let own = loops.iter().zip(&owners).filter(|pair| *pair.1 == number);
        let example = examples[number].map_or(&loops[number].sites[0], |own| own.1).clone();
        Outlined { outlines: own.map(|pair| outline(pair.0)).collect(), example }
    };
    ((0..loops.len()).filter(|&own| !is_hole[own]).map(region).collect(), loose_ends)
}

/// The closed chains of edges, and the ends that meet no other.
fn close(edges: Vec<Edge>) -> (Vec<Edge>, Vec<Site>) {
    let pairs = (0..edges.len()).flat_map(|from| (0..edges.len()).map(move |to| (from, to)));
    let joints = pairs.filter(|&(from, to)| edges[from].face == edges[to].face);
    let mut joints =
        Vec::from_iter(joints.map(|(from, to)| (edges[from].gap_before(&edges[to]), from, to)));
    joints.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut next, mut is_entered) = (vec![None; edges.len()], vec![false; edges.len()]);
    for &(_, from, to) in joints.iter().take_while(|joint| joint.0 < WIDEST_GAP) {
        if next[from].is_none() && !is_entered[to] {
            (next[from], is_entered[to]) = (Some(to), true);
        }
    }
    let loose = |own: usize| {
        let [start, end] = edges[own].ends();
        (!is_entered[own])
            .then(|| start.clone())
            .into_iter()
            .chain(next[own].is_none().then(|| end.clone()))
    };
    let loose_ends = (0..edges.len()).flat_map(loose).collect();
    let mut loops = Vec::new();
    for first in 0..edges.len() {
        let (mut sites, mut own) = (Vec::new(), first);
        while let Some(onward) = next[own].take() {
            sites.extend_from_slice(&edges[own].sites);
            own = onward;
        }
        loops.extend((own == first && !sites.is_empty()).then_some(Edge {
            face: edges[first].face,
            sites,
            is_rough: false,
        }));
    }
    (loops, loose_ends)
}

fn sides(outline: &[Place]) -> impl Iterator<Item = (&Place, &Place)> {
    outline.iter().zip(outline.iter().cycle().skip(1))
}

/// Negative if it runs clockwise.
pub(super) fn area(outline: &[Place]) -> f64 {
    sides(outline).map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>() / 2.0
}

/// How often it runs around a `place`.
pub(super) fn winding(outline: &[Place], [x, y]: Place) -> i64 {
    let crossings = sides(outline).filter(|(a, b)| (a[1] <= y) != (b[1] <= y));
    let on_right = crossings.filter(|(a, b)| a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1]) > x);
    on_right.map(|(a, b)| if b[1] > a[1] { 1 } else { -1 }).sum()
}
