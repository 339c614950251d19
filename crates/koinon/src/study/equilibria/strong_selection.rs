//! Reaches the fixed points under strong exponential selection from those under weaker selection
//! (natural continuation).
//!
//! There the field is almost a step, so Newton's method converges only from very near. But a point
//! hardly moves as the intensity rises.

use super::{FaceEquations, Root};
use crate::numeric::newton::Newton;
use crate::process::Dynamics;

/// Intensities times the spread of the payoffs, at which a search still works. Points that
/// mutation suppresses at the first appear at the others.
const WEAKER: [f64; 3] = [4.0, 32.0, 256.0];
/// The bounds of the factor by which one step raises the intensity.
const LARGEST_RISE: f64 = 16.0;
const LEAST_RISE: f64 = 1.05;

/// The same model at those of the usual lower intensities that are well below its own.
pub(super) fn weaker_dynamics(dynamics: &Dynamics) -> impl Iterator<Item = Dynamics> {
    let is_steep = dynamics.selection.is_exponential();
    let intensities = WEAKER.into_iter().map(|product| product / dynamics.scale.spread);
    let lower =
        intensities.filter(move |intensity| is_steep && 4.0 * intensity < dynamics.intensity);
    lower.map(|intensity| Dynamics { intensity, ..dynamics.clone() })
}

/// What a `root` of the `weaker` model turns into in `dynamics`, unless it vanishes on the way.
pub(super) fn continued(dynamics: &Dynamics, weaker: &Dynamics, mut root: Root) -> Option<Root> {
    let (mut intensity, mut rise) = (weaker.intensity, 2.0);
    let mut newton = Newton::new(root.face.size());
    while intensity < dynamics.intensity && rise > LEAST_RISE {
        let stronger =
            Dynamics { intensity: (intensity * rise).min(dynamics.intensity), ..dynamics.clone() };
        match Root::solve(&mut FaceEquations::new(&stronger, root.face), &mut newton, &root.logs) {
            Some(next) => {
                (root, intensity) = (next, stronger.intensity);
                rise = (rise * rise).min(LARGEST_RISE);
            }
            None => rise = rise.sqrt(),
        }
    }
    (intensity == dynamics.intensity).then_some(root)
}
