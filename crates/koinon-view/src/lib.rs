//! Summaries and figures of koinon's results.
//!
//! This crate serves koinon's other crates. `koinon-plot` and `koinon-io` export its supported part.

mod animation;
mod chart;
mod choices;
mod column_names;
mod extremes;
mod figure;
mod formatting;
pub mod graphs;
pub mod live;
mod nodes;
mod payoffs;
mod phase_portrait;
mod round_values;
mod study;
mod sweep;
mod title;
mod trajectory;

pub use choices::{
    FigureChoices, SWEEP_CHOICES, check_choices, choice_settings, choices_made, set_choice,
};
pub use figure::{Figure, Format, RenderError};
pub use nodes::{nodes_figure, usual_snapshots};
pub use payoffs::payoff_figure;
pub use study::{StudyView, check_figure, choices_of};
pub use sweep::{SweepPlot, SweepSummary};
pub use title::run_title;
pub use trajectory::{EnsembleView, TimeAxis, TrajectoryPlot};
