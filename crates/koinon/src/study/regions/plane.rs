//! The plane of two settings, and lines through it. A *place* has a fraction of each range.

use crate::control::Control;
use crate::error::Error;
use crate::model::{Along, Model};
use crate::numeric::instruction_set::InstructionSet;
use crate::process::Dynamics;
use crate::study::branches::{BranchPoint, BranchesOptions, BranchesResult, branches};
use crate::study::equilibria::{Face, Stability};

pub(super) type Place = [f64; 2];

pub(super) struct Plane<'a> {
    pub(super) base: &'a Model,
    pub(super) ranges: [&'a Along; 2],
}

/// A fixed point at a place.
#[derive(Clone)]
pub(super) struct Site {
    pub(super) place: Place,
    pub(super) state: Vec<f64>,
}

/// What `branches` finds where one setting is held.
pub(super) struct Line {
    /// The number of the setting that changes.
    pub(super) axis: usize,
    /// The fraction of the other.
    pub(super) held: f64,
    pub(super) found: BranchesResult,
}

impl Plane<'_> {
    pub(super) fn dynamics(&self, place: Place) -> Option<Dynamics> {
        Along::model_at(self.base, &[0, 1].map(|axis| (self.ranges[axis], place[axis])))
            .ok()
            .map(|own| own.dynamics)
    }

    pub(super) fn values(&self, place: Place) -> [f64; 2] {
        [0, 1].map(|axis| self.ranges[axis].value(place[axis]))
    }

    /// In words.
    pub(super) fn setting(&self, axis: usize, fraction: f64) -> String {
        let range = self.ranges[axis];
        format!("{} = {}", range.axis().name(), range.axis().text(range.value(fraction)))
    }

    pub(super) fn describe(&self, place: Place) -> String {
        format!("{}, {}", self.setting(0, place[0]), self.setting(1, place[1]))
    }

    pub(super) fn line(
        &self,
        axis: usize,
        held: f64,
        set: InstructionSet,
        control: &Control,
    ) -> Result<Line, Error> {
        let options = BranchesOptions {
            along: Some(self.ranges[axis].clone()),
            cycle_samples: Some(0),
            horizon: None,
            threads: Some(1),
            instruction_set: Some(set),
        };
        let found = branches(&self.ranges[1 - axis].model(self.base, held)?, &options, control)?;
        Ok(Line { axis, held, found })
    }

    pub(super) fn site(&self, line: &Line, point: &BranchPoint) -> Site {
        let mut place = [line.held; 2];
        place[line.axis] = self.ranges[line.axis].fraction(point.at);
        Site { place, state: point.state.clone() }
    }

    pub(super) fn face(&self, site: &Site) -> Option<Face> {
        Some(Face::holding(&self.dynamics(site.place)?, &site.state, 0.0))
    }

    /// The parts of a line's branches that are stable, each in the order of the setting.
    pub(super) fn stable_stretches(&self, line: &Line) -> Vec<Vec<Site>> {
        let is_stable =
            |step: &[BranchPoint]| step.iter().any(|point| point.stability == Stability::Stable);
        let mut all = Vec::new();
        for branch in &line.found.branches {
            let steps = Vec::from_iter(branch.points.windows(2));
            let are_joined = |a: &&[BranchPoint], b: &&[BranchPoint]| {
                is_stable(a) == is_stable(b) && b[0].bifurcation.is_none()
            };
            for stretch in steps.chunk_by(are_joined).filter(|stretch| is_stable(stretch[0])) {
                let points =
                    [&stretch[0][0]].into_iter().chain(stretch.iter().map(|step| &step[1]));
                let mut sites = Vec::from_iter(points.map(|point| self.site(line, point)));
                if sites[0].place[line.axis] > sites[sites.len() - 1].place[line.axis] {
                    sites.reverse();
                }
                all.push(sites);
            }
        }
        all
    }
}
