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

mod document;
mod error;
mod figure;
mod gallery;
mod input_file;
#[doc(hidden)]
pub mod internal;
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

pub use error::Error;
use error::Result;
pub use gallery::Example;
use internal::{Document, Ending, FigureFile, Job, Outputs, PendingFile, Spelling};
pub use koinon_view::FigureChoices;
pub use output::{Table, Values};
pub use report::Report;
pub use settings::Settings;
pub use table::Reading;
