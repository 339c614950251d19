//! Figures of koinon's results, as SVG, PNG and PDF.

mod chart;
mod figure;
mod payoffs;
mod trajectory;

pub use figure::{Figure, Format, RenderError};
pub use payoffs::payoff_figure;
pub use trajectory::{EnsembleView, TimeAxis, TrajectoryPlot, TrajectoryStyle};
