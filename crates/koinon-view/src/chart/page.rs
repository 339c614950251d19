//! An SVG page that is filled from the top down, and that records its data in a [`Scene`].

use std::f64::consts::TAU;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::label::{Anchor, FONT_FAMILY, FONT_SIZE, Label, wrap};
use super::scene::{Chart, Mark, Marker, Projection, Scene, Shape};
use super::{Axis, Target};
use crate::Figure;

/// Two columns of a journal: 180 mm.
pub(super) const WIDTH: f64 = 510.0;
const MARGIN: f64 = 4.0;
pub(super) const LINE_HEIGHT: f64 = 11.0;
const MOST_NOTE_LINES: usize = 8;

pub(crate) type Point = (f64, f64);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Area {
    pub(crate) left: f64,
    pub(crate) right: f64,
    pub(crate) top: f64,
    pub(crate) bottom: f64,
}

impl Area {
    /// Narrower by a margin on the left and on the right.
    pub(crate) fn inset(self, [left, right]: [f64; 2]) -> Self {
        Self { left: self.left + left, right: self.right - right, ..self }
    }

    /// Column `index` of `count`, with gaps between them.
    pub(crate) fn column(self, index: usize, count: usize, gap: f64) -> Self {
        let pitch = (self.right - self.left + gap) / count as f64;
        let left = self.left + pitch * index as f64;
        Self { left, right: left + pitch - gap, ..self }
    }

    pub(crate) fn corners(self) -> [Point; 4] {
        let Self { left, right, top, bottom } = self;
        [(left, top), (right, top), (right, bottom), (left, bottom)]
    }
}

pub(crate) struct Page {
    body: String,
    height: f64,
    scene: Scene,
    targets: Vec<Target>,
    /// Of the last chart, while what is drawn belongs to its data.
    projection: Option<Projection>,
}

impl Page {
    pub(crate) fn new(title: &str) -> Self {
        let scene = Scene { title: title.into(), ..Scene::default() };
        let (body, targets) = Default::default();
        let mut page = Self { body, height: MARGIN, scene, targets, projection: None };
        page.paragraph(title);
        page
    }

    /// What is drawn from here on belongs to a new chart.
    pub(crate) fn begin_chart(&mut self, projection: Projection) {
        let axes = match &projection {
            Projection::Axes { axes, .. } => Some(axes.each_ref().map(Axis::info)),
            Projection::Diagram { .. } => None,
        };
        self.scene.charts.push(Chart { axes, ..Chart::default() });
        self.targets.extend(Target::of(&projection));
        self.projection = Some(projection);
    }

    /// Adds to what is known of the last chart.
    pub(crate) fn describe_chart(&mut self, edit: impl FnOnce(&mut Chart)) {
        self.scene.charts.last_mut().map(edit);
    }

    /// Keeps out of the scene what is not data, such as frames, labels and legends.
    pub(crate) fn unrecorded(&mut self, draw: impl FnOnce(&mut Self)) {
        let projection = self.projection.take();
        draw(self);
        self.projection = projection;
    }

    fn record(&mut self, points: &[Point], shape: Shape) {
        if let (Some(projection), Some(chart)) = (&self.projection, self.scene.charts.last_mut()) {
            let points = points.iter().map(|&point| projection.to_data(point)).collect();
            chart.marks.push(Mark { shape, points });
        }
    }

    /// Takes the next strip of the page.
    pub(crate) fn strip(&mut self, height: f64) -> Area {
        self.height += height;
        Area { left: MARGIN, right: WIDTH - MARGIN, top: self.height - height, bottom: self.height }
    }

    /// Leaves a `gap`, and takes the strip below it, between `margins` on the left and right.
    pub(crate) fn row(&mut self, gap: f64, height: f64, margins: [f64; 2]) -> Area {
        self.strip(gap);
        self.strip(height).inset(margins)
    }

    /// Adds a paragraph across the page.
    pub(crate) fn note(&mut self, text: &str) {
        if !self.body.is_empty() {
            self.strip(MARGIN);
        }
        self.scene.notes.push(text.into());
        self.paragraph(text);
    }

    fn paragraph(&mut self, text: &str) {
        let room = WIDTH - 2.0 * MARGIN;
        for line in text.lines().flat_map(|line| wrap(line, room)).take(MOST_NOTE_LINES) {
            let strip = self.strip(LINE_HEIGHT);
            let at = (strip.left, strip.top + LINE_HEIGHT / 2.0);
            self.label(at, Anchor::Start, &Label::truncated(line.trim_end(), room));
        }
    }

    /// Text that is not recorded as data.
    pub(crate) fn label(&mut self, at: Point, anchor: Anchor, label: &Label) {
        self.unrecorded(|page| page.text(at, anchor, label));
    }

    /// Draws a label with the middle of its line at `y`.
    pub(crate) fn text(&mut self, (x, y): Point, anchor: Anchor, label: &Label) {
        self.record(&[(x, y)], Shape::Text { text: label.plain(), anchor });
        let to_baseline = 0.35 * FONT_SIZE;
        let beside =
            |anchor| format!(r#"x="{x:.2}" y="{:.2}" text-anchor="{anchor}""#, y + to_baseline);
        let place = match anchor {
            Anchor::Start => beside("start"),
            Anchor::Middle => beside("middle"),
            Anchor::End => beside("end"),
            Anchor::Upright => format!(
                r#"transform="translate({:.2} {y:.2}) rotate(-90)" text-anchor="middle""#,
                x + to_baseline
            ),
        };
        self.body += &format!("<text {place}>{}</text>\n", label.markup());
    }

    pub(crate) fn line(&mut self, points: &[Point], colour: &str, width: f64) {
        self.stroke(points, colour, width, false);
    }

    pub(super) fn stroke(&mut self, points: &[Point], colour: &str, width: f64, is_dashed: bool) {
        self.record(points, Shape::Line { colour: colour.into(), width, is_dashed });
        let dashes = if is_dashed { r#" stroke-dasharray="3 2.5""# } else { "" };
        let style = format!(r#"fill="none" stroke="{colour}" stroke-width="{width}"{dashes}"#);
        self.path(points, "", &style);
    }

    /// Rectangles of one colour, without the smoothing that would show seams between them.
    pub(crate) fn tiles(&mut self, tiles: &[Area], colour: &str) {
        let corners =
            tiles.iter().flat_map(|tile| [(tile.left, tile.bottom), (tile.right, tile.top)]);
        self.record(&Vec::from_iter(corners), Shape::Tiles { fill: colour.into() });
        let tile = |&Area { left, right, top, bottom }| {
            format!("M{left:.2},{top:.2}H{right:.2}V{bottom:.2}H{left:.2}Z")
        };
        let outline = String::from_iter(tiles.iter().map(tile));
        self.body +=
            &format!("<path fill=\"{colour}\" shape-rendering=\"crispEdges\" d=\"{outline}\"/>\n");
    }

    /// Rows of `pixels` from the top down, each the number of one of the `colours`.
    pub(crate) fn image(
        &mut self,
        area: Area,
        columns: usize,
        pixels: Vec<u8>,
        colours: &[&'static str],
    ) {
        let Area { left, right, top, bottom } = area;
        let (data, width, height) = (
            BASE64_STANDARD.encode(indexed_png(columns, &pixels, colours)),
            right - left,
            bottom - top,
        );
        self.record(
            &[(left, bottom), (right, top)],
            Shape::Image { columns, pixels, colours: colours.into() },
        );
        let place = format!(
            r#"x="{left:.2}" y="{top:.2}" width="{width:.2}" height="{height:.2}" preserveAspectRatio="none""#
        );
        // Programs differ in which of the two keeps the pixels sharp.
        let style = r#"image-rendering="optimizeSpeed" style="image-rendering:pixelated""#;
        let link = format!(
            r#"xmlns:xlink="http://www.w3.org/1999/xlink" xlink:href="data:image/png;base64,{data}""#
        );
        self.body += &format!("<image {place} {style} {link}/>\n");
    }

    /// Many straight lines of one style.
    pub(crate) fn segments(&mut self, segments: &[[Point; 2]], colour: &str, width: f64) {
        self.record(segments.as_flattened(), Shape::Segments { colour: colour.into(), width });
        let path = String::from_iter(
            segments.iter().map(|[(x, y), (u, v)]| format!("M{x:.1},{y:.1} {u:.1},{v:.1}")),
        );
        self.body += &format!(
            "<path fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width:.2}\" d=\"{path}\"/>\n"
        );
    }

    /// An arrowhead with its tip at `tip`, pointing away from `from`.
    pub(crate) fn arrowhead(&mut self, from: Point, tip: Point, length: f64, colour: &str) {
        let angle = (from.1 - tip.1).atan2(from.0 - tip.0);
        let barb = |turn: f64| {
            (tip.0 + length * (angle + turn).cos(), tip.1 + length * (angle + turn).sin())
        };
        self.record(&[from, tip], Shape::Arrowhead { colour: colour.into(), length });
        self.unrecorded(|page| page.fill(&[tip, barb(0.38), barb(-0.38)], colour));
    }

    /// Without corners, it is a circle.
    pub(crate) fn marker(&mut self, (x, y): Point, marker: Marker) {
        let Marker { corners, turn, radius, fill, edge } = marker;
        self.record(&[(x, y)], Shape::Marker { marker });
        let angles = (0..corners).map(|corner| TAU * (turn + corner as f64 / corners as f64));
        let outline = Vec::from_iter(
            angles.map(|angle| (x + radius * angle.sin(), y - radius * angle.cos())),
        );
        self.unrecorded(|page| match corners {
            0 => page.disc((x, y), radius, fill, edge),
            _ => page.outline(&outline, fill, edge, 0.7),
        });
    }

    pub(crate) fn disc(&mut self, (x, y): Point, radius: f64, fill: &str, edge: &str) {
        let shape = Shape::Disc { fill: fill.into(), edge: edge.into() };
        self.record(&[(x, y), (x + radius, y)], shape);
        let style = format!(r#"fill="{fill}" stroke="{edge}" stroke-width="0.8""#);
        self.body += &format!("<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"{radius:.2}\" {style}/>\n");
    }

    pub(crate) fn fill(&mut self, outline: &[Point], colour: &str) {
        let shape = Shape::Polygon { fill: colour.into(), edge: "none".into(), width: 0.0 };
        self.record(outline, shape);
        self.path(outline, "Z", &format!(r#"fill="{colour}""#));
    }

    pub(crate) fn outline(&mut self, outline: &[Point], fill: &str, colour: &str, width: f64) {
        self.record(outline, Shape::Polygon { fill: fill.into(), edge: colour.into(), width });
        let style = format!(r#"fill="{fill}" stroke="{colour}" stroke-width="{width}""#);
        self.path(outline, "Z", &style);
    }

    fn path(&mut self, points: &[Point], end: &str, style: &str) {
        let points: Vec<_> = points.iter().map(|(x, y)| format!("{x:.2},{y:.2}")).collect();
        self.body += &format!("<path {style} d=\"M{}{end}\"/>\n", points.join(" "));
    }

    pub(crate) fn finish(self) -> Figure {
        let (body, height) = (self.body, (self.height + MARGIN).ceil());
        let size =
            format!(r#"width="{WIDTH}pt" height="{height}pt" viewBox="0 0 {WIDTH} {height}""#);
        let font = format!(r#"font-family="{FONT_FAMILY}" font-size="{FONT_SIZE}""#);
        let svg = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" {size} {font} stroke-linejoin="round" stroke-linecap="round">
<rect width="{WIDTH}" height="{height}" fill="white"/>
{body}</svg>
"#
        );
        let targets = self.targets.into_iter().map(|own| own.scaled([WIDTH, height])).collect();
        Figure { svg, scene: self.scene, targets, frames: Vec::new() }
    }
}

fn indexed_png(columns: usize, pixels: &[u8], colours: &[&str]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder =
        png::Encoder::new(&mut bytes, columns as u32, (pixels.len() / columns) as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_filter(png::Filter::NoFilter);
    encoder
        .set_palette(Vec::from_iter(colours.iter().flat_map(|colour| super::pen::levels(colour))));
    let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(pixels));
    written.expect("memory takes any write, and the rows are whole");
    bytes
}
