//! One curve of bifurcations, followed from a known one in both directions.

use super::CurveEnd;
use super::equations::{CurveEquations, RANGE_LENGTH, Role, split};
use super::plane::Site;
use crate::control::Control;
use crate::numeric::continuation::{Continuation, CurvePoint, StepControl};
use crate::numeric::matrix::distance;

const STEP_CONTROL: StepControl =
    StepControl { longest_step: 0.12, least_cosine: 0.995, tolerance: 1e-7 };
const MOST_POINTS: usize = 4000;
/// A curve has stalled once so many steps have not added up to one of the longest.
const CRAWL: usize = 200;
/// Unknowns that differ by less are of one bifurcation.
const SAME_PLACE: f64 = 1e-3;
/// Of the place at which the role changes.
const BISECTIONS: usize = 18;
/// A share that mutation does not feed has left the simplex once it is this small.
const VANISHED: f64 = 1e-7;

#[derive(Clone)]
pub(super) struct Node {
    /// Its orientation is true if it has the stable side on its left.
    pub(super) curve_point: CurvePoint,
    pub(super) site: Site,
    pub(super) role: Role,
}

impl Node {
    fn new(equations: &CurveEquations, curve_point: CurvePoint) -> Option<Self> {
        let (role, state) = equations.role(&curve_point.point)?;
        let on_edge = |own: f64| if own.min(1.0 - own) < 1e-7 { own.round().abs() } else { own };
        Some(Self {
            site: Site { place: split(&curve_point.point).1.map(on_edge), state },
            role,
            curve_point,
        })
    }

    fn reversed(self) -> Self {
        Self { curve_point: self.curve_point.reversed(), ..self }
    }
}

pub(super) struct Curve<'a> {
    pub(super) equations: CurveEquations<'a>,
    pub(super) nodes: Vec<Node>,
    /// At the first node, and at the last.
    pub(super) ends: [CurveEnd; 2],
}

impl<'a> Curve<'a> {
    fn unknowns(equations: &CurveEquations, site: &Site) -> Vec<f64> {
        // Rounding must not take the start beyond an edge.
        let place = site.place.map(|own| own.clamp(1e-9, 1.0 - 1e-9) * RANGE_LENGTH);
        [&equations.face.logs(&site.state)[..], &place].concat()
    }

    /// `None` unless exactly one curve passes through the `site`.
    pub(super) fn through(
        mut equations: CurveEquations<'a>,
        site: &Site,
        control: &Control,
    ) -> Option<Self> {
        let at = Self::unknowns(&equations, site);
        let mut continuation = Continuation::new(at.len(), STEP_CONTROL);
        let start = continuation
            .start(&mut equations, &at)
            .filter(|own| distance(&own.point, &at) < SAME_PLACE)?;
        // From a Bogdanov-Takens point, the Hopf points lie to one side.
        let first = [0.0, 1e-3, -1e-3].into_iter().find_map(|arclength| {
            let point = continuation.ahead(&mut equations, &start, arclength)?;
            Node::new(&equations, point).filter(|own| own.role != Role::NeutralSaddle)
        })?;
        let mut half = |first: Node| trace(&mut equations, first, control);
        let (onward, last_end) = half(first.clone());
        let (back, first_end) = if last_end == CurveEnd::Loop {
            (Vec::new(), last_end)
        } else {
            half(first.reversed())
        };
        let nodes = back.into_iter().skip(1).rev().map(Node::reversed).chain(onward).collect();
        Some(Self { equations, nodes, ends: [first_end, last_end] })
    }

    /// Whether the solution of some `equations` at a `site` is one of its points.
    pub(super) fn passes(&self, mut equations: CurveEquations, site: &Site) -> bool {
        if (equations.kind, equations.face) != (self.equations.kind, self.equations.face) {
            return false;
        }
        let at = Self::unknowns(&equations, site);
        let mut continuation = Continuation::new(at.len(), STEP_CONTROL);
        let is_there = |own: &CurvePoint| distance(&own.point, &at) < SAME_PLACE;
        let near = self
            .nodes
            .iter()
            .map(|own| &own.curve_point)
            .filter(|own| distance(&own.point, &at) < STEP_CONTROL.longest_step);
        near.into_iter().any(|from| {
            is_there(from)
                || continuation
                    .ahead(&mut equations, from, from.arclength_to(&at))
                    .is_some_and(|own| is_there(&own))
        })
    }
}

/// The nodes from the `first` on, and what ends them.
fn trace(equations: &mut CurveEquations, first: Node, control: &Control) -> (Vec<Node>, CurveEnd) {
    let (start, mut nodes) = (first.curve_point.point.clone(), vec![first]);
    let mut continuation = Continuation::new(start.len(), STEP_CONTROL);
    let has_no_mutation =
        equations.plane.dynamics([0.5; 2]).is_some_and(|own| own.mutation_rate == 0.0);
    for count in 0..MOST_POINTS {
        if count % 3 == 2 {
            continuation.double_step();
        }
        let last = nodes[nodes.len() - 1].clone();
        let earlier = nodes.len().checked_sub(CRAWL).map(|own| &nodes[own].curve_point.point);
        if earlier
            .is_some_and(|own| distance(own, &last.curve_point.point) < STEP_CONTROL.longest_step)
        {
            break;
        }
        let (here, place) = (&last.curve_point, split(&last.curve_point.point).1);
        // The model may end where a range does, so no step goes beyond.
        for (fraction, heading) in
            place.into_iter().zip(split(&here.tangent).1).filter(|own| own.1.abs() > 1e-9)
        {
            let room = if heading > 0.0 { 1.0 - fraction } else { fraction };
            if room < 1e-8 {
                return (nodes, CurveEnd::Range);
            }
            continuation.limit_step(0.98 * room / heading.abs());
        }
        let Some(next) = continuation.next(equations, here).filter(|_| !control.is_cancelled())
        else {
            break;
        };
        if !split(&next.point).1.iter().all(|own| (0.0..=1.0).contains(own)) {
            continuation.limit_step(here.arclength_to(&next.point) / 2.0);
            continue;
        }
        let closing = continuation.passing(equations, (here, &next), &start);
        let is_closed = closing.is_some();
        let Some(node) = Node::new(equations, closing.unwrap_or(next)) else { break };
        if node.role != last.role {
            let [before, after] =
                change_of_role(equations, &mut continuation, [last, node.clone()]);
            nodes.push(before);
            if after.role == Role::NeutralSaddle {
                return (nodes, CurveEnd::BogdanovTakens);
            }
            nodes.push(after);
            if node.role == Role::NeutralSaddle {
                continue;
            }
        }
        let has_vanished =
            has_no_mutation && equations.face.members().any(|i| node.site.state[i] < VANISHED);
        nodes.push(node);
        if is_closed || has_vanished {
            return (nodes, if is_closed { CurveEnd::Loop } else { CurveEnd::Boundary });
        }
    }
    (nodes, CurveEnd::Stalled)
}

/// The nodes just before and after it, between two `ends`.
fn change_of_role(
    equations: &mut CurveEquations,
    continuation: &mut Continuation,
    mut ends: [Node; 2],
) -> [Node; 2] {
    for _ in 0..BISECTIONS {
        let (from, to) = (&ends[0].curve_point, &ends[1].curve_point);
        let middle = continuation.ahead(equations, from, from.arclength_to(&to.point) / 2.0);
        let Some(middle) = middle.and_then(|own| Node::new(equations, own)) else { break };
        let side = usize::from(middle.role != ends[0].role);
        ends[side] = middle;
    }
    ends
}
