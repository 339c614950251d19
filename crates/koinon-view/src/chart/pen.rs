//! The style of a series: its colour and, among many series, its marker.

use super::{LegendEntry, Marker, Page, Point};

/// The first seven have the hues of Eriksson and Lindgren's figures, in shades after Okabe and
/// Ito. The rest were searched for the greatest least distance under each kind of colour blindness.
pub(crate) const COLOURS: [&str; Pen::COUNT] = [
    "#0072b2", "#009e73", "#d55e00", "#56b4e9", "#cc79a7", "#e6b800", "#000000", "#730d4c",
    "#33401a", "#591a8c", "#a6d9b2", "#b2264c", "#8080ff", "#b2b273", "#00664c", "#00e6d9",
    "#a65980", "#734073", "#4040cc", "#595900",
];

/// Up to this many series, colour alone tells them apart.
const MOST_UNMARKED: usize = 7;

/// Each marker's corners, and the share of a turn at which the first stands.
const SHAPES: [(usize, f64); 5] = [(16, 0.0), (4, 0.125), (3, 0.0), (4, 0.0), (3, 0.5)];

const MARKERS_PER_LINE: usize = 6;

/// Which of a line's `points` get a marker. Its `rank` among the `lines` staggers them.
pub(crate) fn marker_indices(
    points: usize,
    rank: usize,
    lines: usize,
) -> [usize; MARKERS_PER_LINE] {
    let phase = (rank as f64 + 0.5) / lines as f64;
    let fraction = |marker: usize| (marker as f64 + phase) / MARKERS_PER_LINE as f64;
    std::array::from_fn(|marker| (fraction(marker) * points as f64) as usize)
}

/// The red, green and blue of a `colour` such as `#0072b2`.
pub(super) fn levels(colour: &str) -> [u8; 3] {
    let [_, levels @ ..] = u32::from_str_radix(&colour[1..], 16).unwrap_or(0).to_be_bytes();
    levels
}

/// The colour, marker and dashes of a series.
#[derive(Clone, Copy, Debug)]
pub struct Pen {
    pub(crate) colour: &'static str,
    marker: Option<usize>,
    is_dashed: bool,
    /// Of its sample in a legend; zero for a marker alone.
    pub(super) sample_width: f64,
}

impl Pen {
    /// The most series that one panel tells apart.
    pub(crate) const COUNT: usize = 20;
    /// For a series that is not a strategy.
    pub(crate) const NEUTRAL: Self =
        Self { colour: "#505050", marker: None, is_dashed: false, sample_width: 1.3 };
    pub(crate) const BLACK: Self = Self { colour: "#000000", ..Self::NEUTRAL };
    /// For a line of reference.
    pub(crate) const DASHED: Self = Self { is_dashed: true, ..Self::NEUTRAL };

    /// Pen number `index`, in a panel of `series`.
    pub fn new(index: usize, series: usize) -> Self {
        let marker = (series > MOST_UNMARKED).then_some(index);
        Self { colour: COLOURS[index % Self::COUNT], marker, ..Self::NEUTRAL }
    }

    /// Marker number `shape` alone, in colour number `index`.
    pub(crate) fn symbol(index: usize, shape: usize) -> Self {
        Self { marker: Some(shape), sample_width: 0.0, ..Self::new(index, 1) }
    }

    /// For areas, which a legend shows as a thick line.
    pub(crate) fn swatch(colour: &'static str) -> Self {
        Self { colour, sample_width: 6.0, ..Self::NEUTRAL }
    }

    /// Each of `strategies` with its pen. It keeps its own, as long as there are enough.
    pub(crate) fn assign(strategies: &[usize]) -> Vec<(usize, Self)> {
        let all_fit = strategies.iter().all(|&strategy| strategy < Self::COUNT);
        let pen = |rank, own| Self::new(if all_fit { own } else { rank }, strategies.len());
        strategies.iter().enumerate().map(|(rank, &own)| (own, pen(rank, own))).collect()
    }

    /// Its colour mixed with white. Unlike transparency, that prints the same everywhere.
    pub(crate) fn tint(self, strength: f64) -> String {
        let [red, green, blue] =
            levels(self.colour).map(|level| 255 - (f64::from(255 - level) * strength) as u8);
        format!("#{red:02x}{green:02x}{blue:02x}")
    }

    pub(crate) fn line(self, page: &mut Page, points: &[Point], width: f64) {
        // A path of one point would draw nothing.
        let doubled = [points, &points[..usize::from(points.len() == 1)]].concat();
        page.stroke(&doubled, self.colour, width, self.is_dashed);
    }

    pub(crate) fn mark(self, page: &mut Page, at: Point) {
        self.shape().into_iter().for_each(|marker| page.marker(at, marker));
    }

    fn shape(self) -> Option<Marker> {
        let (index, edge) = (self.marker?, self.colour);
        let (corners, turn) = SHAPES[index % SHAPES.len()];
        let fill = if index / SHAPES.len() % 2 == 1 { "white" } else { edge };
        Some(Marker { corners, turn, radius: 1.6 + 3.6 / corners as f64, fill, edge })
    }

    pub(crate) fn legend_entry(self, name: String) -> LegendEntry {
        let Self { colour, sample_width: width, is_dashed, .. } = self;
        LegendEntry { name, colour, width, is_dashed, marker: self.shape() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Normal vision, and the matrices of Machado, Oliveira and Fernandes (2009) for protanopia,
    /// deuteranopia and tritanopia.
    const VISIONS: [[[f64; 3]; 3]; 4] = [
        [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
        [
            [0.152286, 1.052583, -0.204868],
            [0.114503, 0.786281, 0.099216],
            [-0.003882, -0.048116, 1.051998],
        ],
        [
            [0.367322, 0.860646, -0.227968],
            [0.280085, 0.672501, 0.047413],
            [-0.011820, 0.042940, 0.968881],
        ],
        [
            [1.255528, -0.076749, -0.178779],
            [-0.078411, 0.930809, 0.147602],
            [0.004733, 0.691367, 0.303900],
        ],
    ];
    const TO_XYZ_OVER_WHITE: [[f64; 3]; 3] =
        [[0.4339, 0.3762, 0.1899], [0.2126, 0.7152, 0.0722], [0.0177, 0.1095, 0.8728]];

    fn lab(colour: &str, vision: [[f64; 3]; 3]) -> [f64; 3] {
        let times = |matrix: [[f64; 3]; 3], v: [f64; 3]| {
            matrix.map(|r| r[0] * v[0] + r[1] * v[1] + r[2] * v[2])
        };
        let coded = [1, 3, 5]
            .map(|at| f64::from(u8::from_str_radix(&colour[at..at + 2], 16).unwrap()) / 255.0);
        let linear =
            coded.map(|c| if c <= 0.04045 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4) });
        let seen = times(TO_XYZ_OVER_WHITE, times(vision, linear).map(|c| c.clamp(0.0, 1.0)));
        let [x, y, z] =
            seen.map(|c| if c > 0.008856 { c.cbrt() } else { 7.787 * c + 16.0 / 116.0 });
        [116.0 * y - 16.0, 500.0 * (x - y), 200.0 * (y - z)]
    }

    /// The CIE 1994 difference, on which about 1 can just be seen.
    fn difference([l1, a1, b1]: [f64; 3], [l2, a2, b2]: [f64; 3]) -> f64 {
        let (c1, c2) = (a1.hypot(b1), a2.hypot(b2));
        let hue = ((a1 - a2).powi(2) + (b1 - b2).powi(2) - (c1 - c2).powi(2)).max(0.0).sqrt();
        let chroma = (c1 * c2).sqrt();
        (l1 - l2).hypot((c1 - c2) / (1.0 + 0.045 * chroma)).hypot(hue / (1.0 + 0.015 * chroma))
    }

    #[test]
    fn colours_stay_distinct_under_every_kind_of_colour_blindness() {
        for vision in VISIONS {
            for (i, first) in COLOURS.iter().enumerate() {
                for second in COLOURS[..i].iter().chain(&["#ffffff"]) {
                    let difference = difference(lab(first, vision), lab(second, vision));
                    assert!(difference > 10.0, "{first} and {second} differ by {difference}");
                }
            }
        }
    }
}
