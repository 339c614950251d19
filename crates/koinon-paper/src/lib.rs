//! Reproduces the figures and tests the claims of Anders Eriksson and Kristian Lindgren, *The effect
//! of finite population size on the evolutionary dynamics in multi-person Prisoner's Dilemma* (2006).
//!
//! It uses only the engine's public interface, so any part of it can be done again by hand.

mod claim;
mod paper_figure;
mod report;
mod runner;
mod sections;
mod statistics;
mod trace;

use std::path::{Path, PathBuf};

pub use claim::{Check, Claim, Reading};
use koinon::internal::RunOptionsInternals;
use koinon::{Control, Model, ModelSpec, Run, RunOptions};
use koinon_io::internal::{Document, PendingFile};
use paper_figure::PaperFigure;
use rayon::prelude::*;
use runner::{RunSizes, Runner};
use serde::Serialize;

const REPORT: &str = "report.html";
const CLAIMS: &str = "claims.json";

/// Why there is no reproduction.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The engine refused an option, or failed.
    #[error(transparent)]
    Engine(#[from] koinon::Error),
    /// A file could not be written.
    #[error(transparent)]
    File(#[from] koinon_io::Error),
    /// A figure could not be rendered.
    #[error(transparent)]
    Figure(#[from] koinon_view::RenderError),
    /// It was cancelled before any file was written.
    #[error("interrupted; no file was changed")]
    Cancelled,
}

impl From<koinon::Invalid> for Error {
    fn from(invalid: koinon::Invalid) -> Self {
        Self::Engine(invalid.into())
    }
}

/// Options of [`reproduce`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReproduceOptions {
    /// The folder for all files; by default `reproduction`.
    pub out: Option<PathBuf>,
    /// Shorter runs and coarser grids, judged by the same criteria.
    pub quick: bool,
    /// Only its seed, threads and instruction set count.
    pub run: RunOptions,
}

/// What was found, and where it was written.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Reproduction {
    /// The seed of every random run.
    pub seed: u64,
    /// Whether the runs were the shorter ones.
    pub quick: bool,
    /// The paper's claims, each with its verdict.
    pub claims: Vec<Claim>,
    /// The guesses with which it ends, judged in the same way.
    pub open_questions: Vec<Claim>,
    /// The path of the HTML report.
    #[serde(skip)]
    pub report: PathBuf,
    #[serde(skip)]
    published: Model,
}

impl Reproduction {
    /// The claims together with the published case.
    pub fn document(&self) -> Document<'_, &Self> {
        Document::new("reproduce", &self.published, self)
    }
}

/// Writes each figure, the tables behind it, the claims as JSON, and a report that holds them all.
pub fn reproduce(options: &ReproduceOptions, control: &Control) -> Result<Reproduction, Error> {
    let published = Model::new(ModelSpec::default())?;
    let seed = Run::new(&published, &options.run)?.settings().seed;
    let threads = options.run.thread_count()?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool =
        pool.map_err(|error| koinon::Error::System(format!("{threads} threads: {error}")))?;
    let folder = options.out.as_deref().unwrap_or(Path::new("reproduction"));
    PendingFile::make_folder(folder)?;
    PendingFile::create(&folder.join(REPORT), &[])?;

    let sizes = if options.quick { RunSizes::QUICK } else { RunSizes::FULL };
    let runner = Runner::new(seed, options.run.instruction_set, sizes, control);
    let (stated, open) = pool.install(|| sections::all(&runner));
    let ((claims, of_paper), (open_questions, of_answers)) = (stated?, open?);
    let (report, quick) = (folder.join(REPORT), options.quick);
    let found = Reproduction { seed, quick, claims, open_questions, report, published };

    let save_all = |figures: &[PaperFigure]| {
        let save = |figure: &PaperFigure| Ok(report::figure(figure, &figure.save(folder)?));
        pool.install(|| figures.par_iter().map(save).collect::<Result<String, Error>>())
    };
    let figures = [save_all(&of_paper)?, save_all(&of_answers)?];
    let json = format!("{:#}\n", serde_json::json!(found.document()));
    PendingFile::create(&folder.join(CLAIMS), &[])?.save(json.as_bytes())?;
    let html = report::html(&found, figures);
    PendingFile::create(&found.report, &[])?.save(html.as_bytes())?;
    Ok(found)
}
