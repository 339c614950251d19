//! Follows the curve on which equations with one unknown to spare hold, by pseudo-arclength steps
//! (Keller 1977).

use super::matrix::{add_scaled, distance, dot, scale};
use super::newton::{Equations, Newton};

const LEAST_STEP: f64 = 1e-9;

/// A longer step that reverses the orientation has more likely jumped to another curve than
/// crossed one.
const CROSSING_STEP: f64 = 1e-4;

/// A point of a curve.
#[derive(Clone, Debug)]
pub(crate) struct Station {
    pub(crate) point: Vec<f64>,
    /// Of length one, and pointing onward.
    pub(crate) tangent: Vec<f64>,
    /// It changes only where two curves cross.
    pub(crate) orientation: bool,
}

impl Station {
    pub(crate) fn reversed(&self) -> Self {
        let tangent = self.tangent.iter().map(|entry| -entry).collect();
        Self { point: self.point.clone(), tangent, orientation: !self.orientation }
    }

    /// How far ahead `point` lies, along the tangent.
    pub(crate) fn lead_of(&self, point: &[f64]) -> f64 {
        dot(&self.tangent, point) - dot(&self.tangent, &self.point)
    }
}

/// How closely a curve is followed.
#[derive(Clone, Copy)]
pub(crate) struct Care {
    pub(crate) longest_step: f64,
    /// The least cosine of the turn in one step.
    pub(crate) least_cosine: f64,
    pub(crate) tolerance: f64,
}

impl Care {
    fn first_step(&self) -> f64 {
        self.longest_step / 8.0
    }
}

pub(crate) struct Tracer {
    pub(crate) newton: Newton,
    care: Care,
    step: f64,
}

impl Tracer {
    pub(crate) fn new(unknowns: usize, care: Care) -> Self {
        Self { newton: Newton::new(unknowns), care, step: care.first_step() }
    }

    /// The station at a solution, unless more than one curve passes through it.
    pub(crate) fn start(&mut self, equations: &mut dyn Equations, at: &[f64]) -> Option<Station> {
        let (mut point, no_plane) = (at.to_vec(), vec![0.0; at.len()]);
        self.newton.solve(equations, &mut point, Some(&no_plane), (4, 0.0))?;
        if self.newton.elimination.nullity() != 1 {
            return None;
        }
        let mut tangent = self.newton.elimination.null_vector(0);
        normalise(&mut tangent);
        self.step = self.care.first_step();
        self.ahead(equations, &Station { point, tangent, orientation: false }, 0.0)
    }

    pub(crate) fn limit_step(&mut self, longest: f64) {
        self.step = self.step.min(longest);
    }

    /// The next station, unless no step is short enough.
    pub(crate) fn next(
        &mut self,
        equations: &mut dyn Equations,
        from: &Station,
    ) -> Option<Station> {
        while self.step >= LEAST_STEP {
            let (step, earlier_work) = (self.step, self.newton.work);
            let next = self.ahead(equations, from, step).filter(|next| {
                dot(&next.tangent, &from.tangent) >= self.care.least_cosine
                    && distance(&next.point, &from.point) <= 1.1 * step
                    && (next.orientation == from.orientation || step <= CROSSING_STEP)
            });
            let growth = match (&next, self.newton.work - earlier_work) {
                (None, _) => 0.4,
                (_, ..=4) => 1.6,
                _ => 1.0,
            };
            self.step = (step * growth).min(self.care.longest_step);
            if next.is_some() {
                return next;
            }
        }
        // The curve may still be followed the other way.
        self.step = self.care.first_step();
        None
    }

    /// The station that lies `lead` ahead of `from`, along its tangent.
    pub(crate) fn ahead(
        &mut self,
        equations: &mut dyn Equations,
        from: &Station,
        lead: f64,
    ) -> Option<Station> {
        let mut point = from.point.clone();
        add_scaled(&mut point, lead, &from.tangent);
        self.newton.solve(equations, &mut point, Some(&from.tangent), (6, self.care.tolerance))?;
        let elimination = &self.newton.elimination;
        if elimination.nullity() > 0 {
            return None;
        }
        let mut tangent = vec![0.0; point.len()];
        tangent[point.len() - 1] = 1.0;
        elimination.solve(&mut tangent);
        normalise(&mut tangent);
        Some(Station { point, tangent, orientation: elimination.is_negative() })
    }

    /// The station at `point`, if the curve meets it on its way from `from` to `to`.
    pub(crate) fn passing(
        &mut self,
        equations: &mut dyn Equations,
        (from, to): (&Station, &Station),
        point: &[f64],
    ) -> Option<Station> {
        let (lead, step) = (from.lead_of(point), from.lead_of(&to.point));
        let is_near =
            lead > 1e-7 && lead <= step + 1e-7 && distance(point, &from.point) < 2.0 * step;
        let met = is_near.then(|| self.ahead(equations, from, lead))??;
        (distance(&met.point, point) < 1e-6 + 10.0 * self.care.tolerance).then_some(met)
    }
}

fn normalise(vector: &mut [f64]) {
    let length = dot(vector, vector).sqrt();
    scale(vector, 1.0 / length);
}
