//! Files for koinon: models and tables as people save them, and results that are written safely.
//!
//! ```no_run
//! use koinon::{Control, Task};
//! use koinon_io::{FigureChoices, Report, Settings};
//!
//! let settings = Settings::from_file("model.toml".as_ref())?;
//! let report = Report::make(Task::Equilibria, &settings, &Control::default())?;
//! report.save("points.parquet".as_ref())?;
//! report.draw("points.svg".as_ref(), &FigureChoices::default())?;
//! # Ok::<(), koinon_io::Error>(())
//! ```
//!
//! A front end goes through a [`Job`] or a [`SweepJob`], which also give warnings and a summary,
//! and stream a table that would not fit in memory.

mod document;
mod error;
mod figure;
mod gallery;
mod input_file;
mod job;
mod network;
mod number;
mod output;
mod pairwise;
mod report;
mod saved;
mod settings;
mod store;
mod table;
mod text;
mod version;

pub use document::Document;
pub use error::Error;
use error::Result;
pub use figure::{FigureFile, saved_figure};
pub use gallery::Example;
#[doc(hidden)]
pub use input_file::Attachments;
pub use job::{Ending, Finished, Job, Outputs, SweepJob, Warn};
pub use koinon_view::FigureChoices;
pub use output::{PendingFile, Table, Values};
pub use report::Report;
#[doc(hidden)]
pub use settings::ModelText;
pub use settings::{Settings, Spelling};
pub use table::Reading;
