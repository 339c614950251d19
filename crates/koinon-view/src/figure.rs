//! A finished figure, and its file formats.

use std::path::Path;

use krilla::geom::Size;
use krilla::page::PageSettings;
use krilla_svg::{SurfaceExt, SvgSettings};
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg;

use crate::chart::{FONT, Scene, Target};

const DOTS_PER_INCH: f32 = 300.0;
const DOTS_PER_INCH_OF_FRAME: f32 = 108.0;
const POINTS_PER_INCH: f32 = 72.0;

/// A file format for figures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Vectors, with text that can be edited.
    Svg,
    /// Pixels, at 300 dots to the inch.
    Png,
    /// Vectors, with the font embedded.
    Pdf,
    /// An animation of a network's nodes.
    Gif,
}

impl Format {
    /// The format that a file's extension names.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "svg" => Some(Self::Svg),
            "png" => Some(Self::Png),
            "pdf" => Some(Self::Pdf),
            "gif" => Some(Self::Gif),
            _ => None,
        }
    }
}

/// A figure could not be turned into pixels or a PDF.
#[derive(Debug, thiserror::Error)]
#[error("the figure could not be rendered: {0}")]
pub struct RenderError(String);

fn failed(cause: impl std::fmt::Display) -> RenderError {
    RenderError(cause.to_string())
}

/// A drawing, 180 mm wide.
#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    pub(crate) svg: String,
    pub(crate) scene: Scene,
    pub(crate) targets: Vec<Target>,
    /// Of an animation, as SVG.
    pub(crate) frames: Vec<String>,
}

impl Figure {
    /// What it shows, in the units of its data, for another library to draw.
    pub fn scene(&self) -> &impl serde::Serialize {
        &self.scene
    }

    /// The contents of its file.
    pub fn render(&self, format: Format) -> Result<Vec<u8>, RenderError> {
        match format {
            Format::Svg => Ok(self.svg.clone().into_bytes()),
            Format::Png => png(&tree(&self.svg)?),
            Format::Pdf => pdf(&tree(&self.svg)?),
            Format::Gif => {
                let frames = if self.frames.is_empty() {
                    std::slice::from_ref(&self.svg)
                } else {
                    &self.frames
                };
                crate::animation::gif(
                    frames.iter().map(|svg| pixels(&tree(svg)?, DOTS_PER_INCH_OF_FRAME)),
                    failed,
                )
            }
        }
    }
}

/// The drawing in points, with our font alone, so that every machine gives the same picture.
fn tree(svg: &str) -> Result<usvg::Tree, RenderError> {
    let mut options = usvg::Options { dpi: POINTS_PER_INCH, ..usvg::Options::default() };
    options.fontdb_mut().load_font_data(FONT.to_vec());
    usvg::Tree::from_str(svg, &options).map_err(failed)
}

fn pixels(tree: &usvg::Tree, dots_per_inch: f32) -> Result<Pixmap, RenderError> {
    let scale = dots_per_inch / POINTS_PER_INCH;
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|side| (side * scale) as u32);
    let mut pixmap = Pixmap::new(width, height).ok_or_else(|| failed("it has no area"))?;
    resvg::render(tree, Transform::from_scale(scale, scale), &mut pixmap.as_mut());
    Ok(pixmap)
}

fn png(tree: &usvg::Tree) -> Result<Vec<u8>, RenderError> {
    let pixmap = pixels(tree, DOTS_PER_INCH)?;
    let (width, height) = (pixmap.width(), pixmap.height());
    // The page is opaque, and some journals refuse an alpha channel.
    let colours: Vec<u8> = pixmap.data().chunks(4).flat_map(|pixel| &pixel[..3]).copied().collect();

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    let per_metre = (DOTS_PER_INCH / 0.0254).round() as u32;
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: per_metre,
        yppu: per_metre,
        unit: png::Unit::Meter,
    }));
    let mut writer = encoder.write_header().map_err(failed)?;
    writer.write_image_data(&colours).and_then(|()| writer.finish()).map_err(failed)?;
    Ok(bytes)
}

fn pdf(tree: &usvg::Tree) -> Result<Vec<u8>, RenderError> {
    let size = Size::from_wh(tree.size().width(), tree.size().height());
    let size = size.ok_or_else(|| failed("it has no area"))?;
    let mut document = krilla::Document::new();
    let mut page = document.start_page_with(PageSettings::new(size));
    let mut surface = page.surface();
    surface.draw_svg(tree, size, SvgSettings::default());
    surface.finish();
    page.finish();
    document.finish().map_err(|error| failed(format!("{error:?}")))
}
