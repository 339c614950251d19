//! The core of an attractor: boxes around it that lie well within its basin.

use super::{Limit, Metastable};
use crate::numeric::matrix::{distance, norm, scale};
use crate::study::escape::goal::{Core, Goal};
use crate::study::resources::Resources;

const MOST_BOXES: usize = 24;
const RANDOM_PROBES: u64 = 6;
const LEAST_RADIUS: f64 = 2e-4;

impl Limit {
    /// For the metastable state of that `number`. Each box is halved until all probes at twice its
    /// radius return.
    pub(super) fn cores(&self, number: usize, radius: f64, resources: &Resources) -> Vec<Core> {
        let own = &self.metastable[number];
        resources.pool.map(centres(own, radius), |centre| {
            let can_differ = |i: usize| own.is_stable || centre[i] > 0.0;
            let returns = |radius: &f64| {
                let mut probes = self.probes(centre, 2.0 * radius, &can_differ);
                resources.control.is_cancelled()
                    || probes.all(|probe| self.fate(&probe) == Some(number))
            };
            let radii = std::iter::successors(Some(radius), |radius| Some(radius / 2.0));
            let radius =
                radii.take_while(|&own| own > LEAST_RADIUS).find(returns).unwrap_or(LEAST_RADIUS);
            let radii = (0..centre.len()).map(|i| if can_differ(i) { radius } else { 0.0 });
            Core { centre: centre.clone(), radii: radii.collect() }
        })
    }

    /// No probe need hit the corner by which a core juts into another basin, but the likeliest way ends
    /// just there. If the drift from its `end` leaves the cores of the `goal`, this halves those nearby.
    pub(crate) fn narrowed(&self, goal: &Goal, end: &[f64]) -> Option<Goal> {
        let Goal::Cores(cores) = goal else { return None };
        let fate = &self.metastable[self.fate(end)?];
        let (mut cores, mut has_changed) = (cores.clone(), false);
        if Core::best_margin(&cores, &fate.states[0]) > 0.0 {
            return None;
        }
        for core in &mut cores {
            let radius = norm(&core.radii);
            if radius > LEAST_RADIUS && core.margin(end) > -radius {
                scale(&mut core.radii, 0.5);
                has_changed = true;
            }
        }
        has_changed.then_some(Goal::Cores(cores))
    }

    /// States that far from the `centre`: with more or less of one strategy, and in random directions.
    fn probes(
        &self,
        centre: &[f64],
        reach: f64,
        can_differ: &dyn Fn(usize) -> bool,
    ) -> impl Iterator<Item = Vec<f64>> {
        let (count, populations) = (centre.len(), &self.dynamics.subpopulations);
        let of_one = (0..2 * count).map(move |probe| {
            let (own, sign) = (probe / 2, if probe % 2 == 0 { 1.0 } else { -1.0 });
            let is_fellow = |i: usize| f64::from(populations.of(own).strategies.contains(&i));
            Vec::from_iter(
                (0..count).map(|i| sign * is_fellow(i) * (f64::from(i == own) - centre[i])),
            )
        });
        let random = (0..RANDOM_PROBES).map(move |index| {
            populations
                .random_state(1, index)
                .iter()
                .zip(centre)
                .map(|(to, from)| to - from)
                .collect()
        });
        of_one.chain(random).filter_map(move |direction: Vec<f64>| {
            let factor = reach / norm(&direction);
            let share = |i: usize| {
                (centre[i] + factor * direction[i]).max(centre[i] / 10.0) * f64::from(can_differ(i))
            };
            factor.is_finite().then(|| populations.normalised((0..count).map(share).collect()))
        })
    }
}

/// States of it that lie at least a `radius` apart.
fn centres(own: &Metastable, radius: f64) -> Vec<&Vec<f64>> {
    let mut centres = vec![&own.states[0]];
    for state in &own.states {
        if centres.iter().all(|centre| distance(centre, state) >= radius) {
            centres.push(state);
        }
    }
    if centres.len() > MOST_BOXES { self::centres(own, 1.25 * radius) } else { centres }
}
