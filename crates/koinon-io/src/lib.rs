//! Files for koinon: models and tables as people save them, and results that are written safely.

mod document;
mod error;
mod number;
mod output;
mod saved;
mod settings;
mod table;
mod text;

pub use document::Document;
pub use error::Error;
pub use output::{Cell, Column, PendingFile, TableWriter, TrajectoryWriter};
pub use saved::{Saved, SavedPayoffs, SavedTrajectory};
pub use settings::Settings;
