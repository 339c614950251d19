//! Views for a page that draws them itself, and that a person can point at.

mod network;
mod portrait;
mod series;

pub use network::NetworkPicture;
pub use portrait::{has_portrait, portrait_figure, state_at};
pub use series::TimeSeries;

use crate::Figure;
pub use crate::chart::{Target, TargetAxis};
pub use crate::round_values::{round_log_values, round_values};

/// The colours that stand for series, as opposed to greys and tints.
pub const PALETTE: &[&str] = &crate::chart::COLOURS;

/// The panels of a `figure` whose axes are settings of the model.
pub fn targets(figure: &Figure) -> &[Target] {
    &figure.targets
}

/// Whether its colours stand for values, so that a dark page must leave them and the paper alone.
pub fn is_map(figure: &Figure) -> bool {
    let has_two_settings = |own: &Target| own.axes.iter().all(Option::is_some);
    figure.scene.has_colour_scale() || figure.targets.iter().any(has_two_settings)
}
