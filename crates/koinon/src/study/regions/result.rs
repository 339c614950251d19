//! What `regions` finds.

use koinon_text::choices;
use serde::{Deserialize, Serialize};

use crate::model::Along;
use crate::study::branches::BifurcationKind;

choices! {
    /// Why a curve goes no further.
    pub enum CurveEnd {
        /// It reaches an end of a range.
        Range = "range",
        /// It closes on itself.
        Loop = "loop",
        /// Its point leaves the simplex.
        Boundary = "boundary",
        /// The frequency of a Hopf point falls to zero, where it meets a fold. In a map, it may also
        /// rise to half a turn.
        BogdanovTakens = "bogdanov-takens",
        /// The solver could not go on.
        Stalled = "stalled",
    }
}

/// One of the two settings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RegionAxis {
    /// As a flag spells it.
    pub name: String,
    /// Its low end and its high end.
    pub ends: [f64; 2],
    /// Whether it is on a log scale.
    pub is_log: bool,
}

impl RegionAxis {
    pub(super) fn of(along: &Along) -> Self {
        let ends = [0.0, 1.0].map(|end| along.value(end));
        Self { name: along.axis().name().into(), ends, is_log: along.is_log() }
    }

    /// Unless a saved result was damaged.
    pub fn range(&self) -> Option<Along> {
        Along::new(&self.name, self.ends[0], self.ends[1], self.is_log).ok()
    }
}

/// A bifurcation at one value of each setting.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BifurcationPoint {
    /// The values: along, and across.
    pub at: [f64; 2],
    /// Each strategy's share.
    pub state: Vec<f64>,
    /// Whether the point is stable on one side of the curve.
    pub bounds_stability: bool,
}

/// A curve of bifurcations of one kind.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BifurcationCurve {
    /// At a branch point, an absent strategy begins to invade.
    pub kind: BifurcationKind,
    /// In their order along it.
    pub points: Vec<BifurcationPoint>,
    /// What ends it at its first point, and at its last.
    pub ends: [CurveEnd; 2],
}

/// The values at which one point is stable, as it moves with them. Regions can overlap. Past a cusp,
/// one overlaps itself.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Region {
    /// Some values in it.
    pub at: [f64; 2],
    /// The point there.
    pub state: Vec<f64>,
    /// Its part of the plane, on the scales of the axes. An overlap with itself counts twice.
    pub area: f64,
    /// Closed lines of values, with the region on their left.
    pub outlines: Vec<Vec<[f64; 2]>>,
}

/// Where each point is stable, in the plane of two settings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RegionsResult {
    /// The first range, as its flag spells it.
    pub along: String,
    /// The second.
    pub across: String,
    /// The same two.
    pub axes: [RegionAxis; 2],
    /// The lines each way that were searched, beside the edges.
    pub search_lines: u64,
    /// Whether it was cancelled.
    pub partial: bool,
    /// Those that cross one of these lines or an edge.
    pub curves: Vec<BifurcationCurve>,
    /// The largest first.
    pub regions: Vec<Region>,
    /// Each reason to think that something is missing.
    pub caveats: Vec<String>,
}
