//! What a page shows, in the units of its data, so that another library can draw it on its axes.

use serde::Serialize;

use super::{Anchor, Area, Axis, Point};

/// The charts of a figure, in the order of reading.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Scene {
    pub(super) title: String,
    pub(super) notes: Vec<String>,
    pub(super) charts: Vec<Chart>,
}

impl Scene {
    /// Whether it has a colour bar, or pixels.
    pub(crate) fn has_colour_scale(&self) -> bool {
        let is_image = |mark: &Mark| matches!(mark.shape, Shape::Image { .. });
        self.charts.iter().any(|chart| chart.bar.is_some() || chart.marks.iter().any(is_image))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Chart {
    pub(crate) heading: String,
    /// A diagram has none, and equal scales.
    pub(super) axes: Option<[AxisInfo; 2]>,
    /// Whether it can share its axes with the first chart.
    pub(crate) overlays: bool,
    pub(super) marks: Vec<Mark>,
    pub(crate) keys: Vec<LegendEntry>,
    pub(crate) bar: Option<ColourBar>,
}

/// An axis. Only one of categories has `ticks`.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct AxisInfo {
    pub(super) title: String,
    pub(super) ends: [f64; 2],
    pub(super) is_log: bool,
    pub(super) ticks: Option<Vec<(f64, String)>>,
}

/// What colours stand for, from the low end up.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct ColourBar {
    pub(crate) span: AxisInfo,
    pub(crate) colours: Vec<String>,
}

/// An entry of a legend. A width of zero is a marker alone.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct LegendEntry {
    pub(crate) name: String,
    pub(crate) colour: &'static str,
    pub(crate) width: f64,
    pub(crate) is_dashed: bool,
    pub(crate) marker: Option<Marker>,
}

/// A regular polygon whose size is in points. Its first corner stands a `turn` from the top.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Marker {
    pub(crate) corners: usize,
    pub(crate) turn: f64,
    pub(crate) radius: f64,
    pub(crate) fill: &'static str,
    pub(crate) edge: &'static str,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(super) struct Mark {
    #[serde(flatten)]
    pub(super) shape: Shape,
    pub(super) points: Vec<Point>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "shape", rename_all = "lowercase")]
pub(super) enum Shape {
    Line {
        colour: String,
        width: f64,
        is_dashed: bool,
    },
    Polygon {
        fill: String,
        edge: String,
        width: f64,
    },
    /// Each by two opposite corners.
    Tiles {
        fill: String,
    },
    /// By two opposite corners. Its rows go from the top down, with the numbers of colours.
    Image {
        columns: usize,
        pixels: Vec<u8>,
        colours: Vec<&'static str>,
    },
    /// Each by its two ends.
    Segments {
        colour: String,
        width: f64,
    },
    /// By its centre and a point on its edge.
    Disc {
        fill: String,
        edge: String,
    },
    /// By a point behind it and its tip.
    Arrowhead {
        colour: String,
        length: f64,
    },
    Marker {
        marker: Marker,
    },
    Text {
        text: String,
        anchor: Anchor,
    },
}

/// Maps page coordinates back to those of the data.
pub(crate) enum Projection {
    Axes {
        area: Area,
        inset: f64,
        axes: Box<[Axis; 2]>,
    },
    /// With one `unit` for both directions.
    Diagram {
        origin: Point,
        unit: f64,
    },
}

impl Projection {
    pub(super) fn to_data(&self, (across, down): Point) -> Point {
        match self {
            Self::Axes { area, inset, axes } => {
                let x = (across - area.left) / (area.right - area.left);
                let y = (area.bottom - inset - down) / (area.bottom - area.top - 2.0 * inset);
                (axes[0].value_at(x), axes[1].value_at(y))
            }
            Self::Diagram { origin, unit } => {
                ((across - origin.0) / unit, (origin.1 - down) / unit)
            }
        }
    }
}
