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
//! What is hidden here serves koinon's other crates, and is no part of the supported interface.

mod document;
mod error;
mod figure;
mod number;
mod output;
mod report;
mod saved;
mod settings;
mod store;
mod table;
mod text;

pub use error::Error;
pub use figure::FigureChoices;
pub use report::Report;
pub use settings::Settings;
pub use table::Reading;
#[doc(hidden)]
pub use {
    document::Document,
    figure::{FigureFile, outcome_title, run_title, sweep_title},
    output::{
        Cell, Column, OutcomeWriter, PendingFile, StateWriter, SweepWriter, Table, TableWriter,
        TrajectoryWriter, Values,
    },
    saved::Saved,
    store::{Store, StoredPoint, Troubles},
};
