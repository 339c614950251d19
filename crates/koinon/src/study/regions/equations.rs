//! The equations of a bifurcation on one face, with both settings as further unknowns.
//!
//! They are those of a fixed point, and a test function (Kuznetsov, Elements of Applied Bifurcation
//! Theory). That is a product of factors which are positive at a stable point, one for each rate, or for
//! a Hopf point each pair. Unlike a single rate, the product is smooth where two rates meet.

use super::plane::{Place, Plane};
use crate::numeric::matrix::Matrix;
use crate::numeric::newton::Equations;
use crate::process::{Dynamics, ProcessKind};
use crate::study::branches::BifurcationKind;
use crate::study::equilibria::{Face, FaceEquations, Mode, modes};

/// A whole range counts for this much, beside the logarithms of the shares.
pub(super) const RANGE_LENGTH: f64 = 16.0;
/// For derivatives, which shape the steps but never the points that they reach.
const NUDGE: f64 = 1e-4;

#[derive(Clone, Copy)]
pub(super) struct CurveEquations<'a> {
    pub(super) plane: &'a Plane<'a>,
    pub(super) face: Face,
    pub(super) kind: BifurcationKind,
}

/// What the rates say of a solution.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// All the others are stable.
    Edge,
    Inner,
    /// Two real rates cancel, which solves the equations of a Hopf point but is no bifurcation.
    NeutralSaddle,
}

struct Factor {
    value: [f64; 2],
    error: f64,
    /// The numbers of its modes, which are the same but for a pair.
    modes: [usize; 2],
}

impl Factor {
    fn size(&self) -> f64 {
        libm::hypot(self.value[0], self.value[1])
    }
}

/// The logarithms and the place in some unknowns.
pub(super) fn split(point: &[f64]) -> (&[f64], Place) {
    let (logs, rest) = point.split_at(point.len() - 2);
    (logs, [rest[0], rest[1]].map(|own| own / RANGE_LENGTH))
}

impl CurveEquations<'_> {
    fn factors(&self, dynamics: &Dynamics, modes: &[Mode]) -> Vec<Factor> {
        let is_map = f64::from(matches!(dynamics.kind(), ProcessKind::Map(_)));
        // The step of a flow jumps as the settings change.
        let step = if is_map > 0.0 { dynamics.step_size() } else { 1.0 };
        // Where two payoffs are both zero, their difference has no rounding to go by.
        let least_error = (1e-20 * step * dynamics.selection_strength()).max(1e-200);
        let counts =
            |own: &usize| modes[*own].is_invasion == (self.kind == BifurcationKind::BranchPoint);
        let numbers = || (0..modes.len()).filter(counts);
        let factor = |pair: [usize; 2]| {
            let [[a, b], [c, d]] = pair.map(|own| modes[own].rate.map(|part| part * step));
            let value = match self.kind {
                // For a map, one less the product of the two multipliers.
                BifurcationKind::Hopf => {
                    [-a - c - is_map * (a * c - b * d), -b - d - is_map * (a * d + b * c)]
                }
                BifurcationKind::PeriodDoubling => [2.0 + a, b],
                _ => [-a, -b],
            };
            let error = modes[pair[0]].growth_error.max(modes[pair[1]].growth_error);
            Factor {
                value,
                error: (error * step / dynamics.step_size()).max(least_error),
                modes: pair,
            }
        };
        match self.kind {
            BifurcationKind::Hopf => numbers()
                .flat_map(|i| numbers().filter(move |&j| j > i).map(move |j| [i, j]))
                .map(factor)
                .collect(),
            _ => numbers().map(|own| factor([own; 2])).collect(),
        }
    }

    /// The test function's sign and the logarithm of its size, and that of its rounding error.
    fn test(&self, dynamics: &Dynamics, logs: &[f64]) -> Option<[f64; 3]> {
        let factors =
            self.factors(dynamics, &modes(&mut FaceEquations::new(dynamics, self.face), logs, 0.0));
        let least = factors.iter().min_by(|a, b| a.size().total_cmp(&b.size()))?;
        let (mut angle, mut others) = (0.0, 0.0);
        for own in &factors {
            angle += libm::atan2(own.value[1], own.value[0]);
            others +=
                if std::ptr::eq(own, least) { 0.0 } else { libm::log(own.size().max(own.error)) };
        }
        let [size, error] = [least.size(), least.error].map(|own| libm::log(own) + others);
        error.is_finite().then_some([libm::cos(angle).signum(), size, error])
    }

    /// With the shares.
    pub(super) fn role(&self, point: &[f64]) -> Option<(Role, Vec<f64>)> {
        let (logs, place) = split(point);
        let dynamics = self.plane.dynamics(place)?;
        let mut equations = FaceEquations::new(&dynamics, self.face);
        let modes = modes(&mut equations, logs, 0.0);
        let factors = self.factors(&dynamics, &modes);
        let critical = factors.iter().min_by(|a, b| a.size().total_cmp(&b.size()))?.modes;
        let is_stable =
            |own: usize| critical.contains(&own) || modes[own].growth < -modes[own].growth_error;
        let [first, second] = critical.map(|own| modes[own].rate);
        let role = match self.kind {
            BifurcationKind::Hopf if first[1] == 0.0 || first[1] != -second[1] => {
                Role::NeutralSaddle
            }
            _ if (0..modes.len()).all(is_stable) => Role::Edge,
            _ => Role::Inner,
        };
        Some((role, equations.shares))
    }

    /// The residuals of a fixed point, and what each was multiplied by.
    fn balance(
        &self,
        dynamics: &Dynamics,
        logs: &[f64],
        jacobian: &mut Matrix,
    ) -> Option<[Vec<f64>; 2]> {
        let [mut residuals, mut units] = [(); 2].map(|()| vec![0.0; logs.len()]);
        FaceEquations::new(dynamics, self.face)
            .fill(logs, (&mut residuals, jacobian), &mut units)
            .then_some([residuals, units])
    }

    fn fill(&self, at: &[f64], residuals: &mut [f64], jacobian: &mut Matrix) -> Option<()> {
        let ((logs, place), mut spare) = (split(at), jacobian.clone());
        let (dynamics, count) = (self.plane.dynamics(place)?, logs.len());
        let ([balance, units], [sign, size, error]) =
            (self.balance(&dynamics, logs, jacobian)?, self.test(&dynamics, logs)?);
        residuals[..count].copy_from_slice(&balance);
        residuals[count] = sign * libm::exp(size - error);
        let test = |dynamics: &Dynamics, logs: &[f64]| {
            self.test(dynamics, logs).map(|[sign, size, _]| sign * libm::exp(size - error))
        };
        for column in 0..count {
            let [low, high] = [-NUDGE, NUDGE].map(|nudge| {
                let mut moved = logs.to_vec();
                moved[column] += nudge;
                test(&dynamics, &moved)
            });
            jacobian[count][column] = (high? - low?) / (2.0 * NUDGE);
        }
        for axis in 0..2 {
            // Towards the middle, as the model may end where the range does.
            let nudge =
                NUDGE.max(dynamics.scale.relative_rounding().cbrt()).copysign(0.5 - place[axis]);
            let [near, far] = [nudge, 2.0 * nudge].map(|nudge| {
                let mut moved = place;
                moved[axis] += nudge / RANGE_LENGTH;
                let dynamics = self.plane.dynamics(moved)?;
                let [own, own_units] = self.balance(&dynamics, logs, &mut spare)?;
                let rows = (0..count).map(|row| own[row] / own_units[row] * units[row]);
                Some(Vec::from_iter(rows.chain([test(&dynamics, logs)?])))
            });
            let (near, far) = (near?, far?);
            (0..=count).for_each(|row| {
                jacobian[row][count + axis] =
                    (4.0 * near[row] - far[row] - 3.0 * residuals[row]) / (2.0 * nudge)
            });
        }
        // The unknowns are themselves rounded.
        for row in 0..=count {
            let rounding =
                jacobian[row].iter().zip(at).map(|(slope, own)| (slope * (own.abs() + 1.0)).abs());
            let uncertainty = 1.0 + 8.0 * f64::EPSILON * rounding.sum::<f64>();
            jacobian[row].iter_mut().for_each(|entry| *entry /= uncertainty);
            residuals[row] /= uncertainty;
        }
        Some(())
    }
}

impl Equations for CurveEquations<'_> {
    fn evaluate(&mut self, at: &[f64], residuals: &mut [f64], jacobian: &mut Matrix) -> bool {
        self.fill(at, residuals, jacobian).is_some()
    }
}
