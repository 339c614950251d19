//! Plotting primitives: page, axes, panels, pens and legend. Lengths are in points.

mod axis;
mod label;
mod legend;
mod page;
mod panel;
mod pen;
mod scene;
mod target;

pub(crate) use axis::{Axis, nice_step};
pub(crate) use label::{Anchor, FONT, Label};
pub(crate) use legend::Legend;
pub(crate) use page::{Area, Page, Point};
pub(crate) use panel::Panel;
pub use pen::Pen;
pub(crate) use pen::{COLOURS, marker_indices};
pub use scene::Scene;
pub(crate) use scene::{ColourBar, LegendEntry, Marker, Projection};
pub(crate) use target::SettingOnAxis;
pub use target::{Target, TargetAxis};
