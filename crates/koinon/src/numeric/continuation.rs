//! Pseudo-arclength continuation (Keller 1977): follows the curve on which equations with one
//! unknown to spare hold.
//!
//! Each step goes along the tangent, and Newton's method returns to the curve within the plane
//! across that tangent. The curve always crosses that plane, so the step passes folds too.

use super::matrix::{add_scaled, distance, dot, scale};
use super::newton::{Equations, Newton};

const LEAST_STEP: f64 = 1e-9;

/// A longer step that reverses the orientation has more likely jumped to another curve than
/// crossed one.
const CROSSING_STEP: f64 = 1e-4;

/// A point of a curve.
#[derive(Clone, Debug)]
pub(crate) struct CurvePoint {
    pub(crate) point: Vec<f64>,
    /// Of length one, and pointing onward.
    pub(crate) tangent: Vec<f64>,
    /// It changes only where two curves cross.
    pub(crate) orientation: bool,
}

impl CurvePoint {
    pub(crate) fn reversed(&self) -> Self {
        let tangent = self.tangent.iter().map(|entry| -entry).collect();
        Self { point: self.point.clone(), tangent, orientation: !self.orientation }
    }

    /// How far ahead `point` lies, along the tangent.
    pub(crate) fn arclength_to(&self, point: &[f64]) -> f64 {
        dot(&self.tangent, point) - dot(&self.tangent, &self.point)
    }
}

/// How closely a curve is followed.
#[derive(Clone, Copy)]
pub(crate) struct StepControl {
    pub(crate) longest_step: f64,
    /// The least cosine of the turn in one step.
    pub(crate) least_cosine: f64,
    pub(crate) tolerance: f64,
}

impl StepControl {
    fn first_step(&self) -> f64 {
        self.longest_step / 8.0
    }
}

pub(crate) struct Continuation {
    pub(crate) newton: Newton,
    step_control: StepControl,
    step: f64,
}

impl Continuation {
    pub(crate) fn new(unknowns: usize, step_control: StepControl) -> Self {
        Self { newton: Newton::new(unknowns), step_control, step: step_control.first_step() }
    }

    /// The point at a solution, unless more than one curve passes through it.
    pub(crate) fn start(
        &mut self,
        equations: &mut dyn Equations,
        at: &[f64],
    ) -> Option<CurvePoint> {
        let (mut point, no_plane) = (at.to_vec(), vec![0.0; at.len()]);
        self.newton.solve(equations, &mut point, Some(&no_plane), (4, 0.0))?;
        if self.newton.elimination.nullity() != 1 {
            return None;
        }
        let mut tangent = self.newton.elimination.null_vector(0);
        normalise(&mut tangent);
        self.step = self.step_control.first_step();
        self.ahead(equations, &CurvePoint { point, tangent, orientation: false }, 0.0)
    }

    pub(crate) fn limit_step(&mut self, longest: f64) {
        self.step = self.step.min(longest);
    }

    /// With rough derivatives Newton's method is never quick, and the step would not grow by itself.
    pub(crate) fn double_step(&mut self) {
        self.step = (2.0 * self.step).min(self.step_control.longest_step);
    }

    /// The next point, unless no step is short enough.
    pub(crate) fn next(
        &mut self,
        equations: &mut dyn Equations,
        from: &CurvePoint,
    ) -> Option<CurvePoint> {
        while self.step >= LEAST_STEP {
            let (step, earlier_work) = (self.step, self.newton.work);
            let next = self.ahead(equations, from, step).filter(|next| {
                dot(&next.tangent, &from.tangent) >= self.step_control.least_cosine
                    && distance(&next.point, &from.point) <= 1.1 * step
                    && (next.orientation == from.orientation || step <= CROSSING_STEP)
            });
            let growth = match (&next, self.newton.work - earlier_work) {
                (None, _) => 0.4,
                (_, ..=4) => 1.6,
                _ => 1.0,
            };
            self.step = (step * growth).min(self.step_control.longest_step);
            if next.is_some() {
                return next;
            }
        }
        // The curve may still be followed the other way.
        self.step = self.step_control.first_step();
        None
    }

    /// The point that lies `arclength` ahead of `from`, along its tangent.
    pub(crate) fn ahead(
        &mut self,
        equations: &mut dyn Equations,
        from: &CurvePoint,
        arclength: f64,
    ) -> Option<CurvePoint> {
        let mut point = from.point.clone();
        add_scaled(&mut point, arclength, &from.tangent);
        let limits = (6, self.step_control.tolerance);
        self.newton.solve(equations, &mut point, Some(&from.tangent), limits)?;
        let elimination = &self.newton.elimination;
        if elimination.nullity() > 0 {
            return None;
        }
        let mut tangent = vec![0.0; point.len()];
        tangent[point.len() - 1] = 1.0;
        elimination.solve(&mut tangent);
        normalise(&mut tangent);
        Some(CurvePoint { point, tangent, orientation: elimination.is_negative() })
    }

    /// The point at `point`, if the curve meets it on its way from `from` to `to`.
    pub(crate) fn passing(
        &mut self,
        equations: &mut dyn Equations,
        (from, to): (&CurvePoint, &CurvePoint),
        point: &[f64],
    ) -> Option<CurvePoint> {
        let (arclength, step) = (from.arclength_to(point), from.arclength_to(&to.point));
        let is_near = arclength > 1e-7
            && arclength <= step + 1e-7
            && distance(point, &from.point) < 2.0 * step;
        let met = is_near.then(|| self.ahead(equations, from, arclength))??;
        (distance(&met.point, point) < 1e-6 + 10.0 * self.step_control.tolerance).then_some(met)
    }
}

fn normalise(vector: &mut [f64]) {
    let length = dot(vector, vector).sqrt();
    scale(vector, 1.0 / length);
}
