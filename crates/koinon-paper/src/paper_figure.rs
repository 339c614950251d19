//! A figure with its caption and the tables behind it, and how they are saved.

use std::path::Path;

use koinon::{Along, Model, Outcome, Row};
use koinon_io::internal::PendingFile;
use koinon_io::{FigureChoices, Report};
use koinon_view::{Figure, Format, StudyView};

use crate::Error;
use crate::runner::Scan;
use crate::trace::Trace;

pub(crate) enum TableData {
    Sweep(Box<Scan>),
    /// Only its first replicate is drawn and saved.
    Trajectory(Box<Trace>),
    Outcome(Box<(Model, Outcome)>),
}

pub(crate) struct PaperFigure {
    /// As in the paper, such as `2a`; a letter for a figure that the paper lacks.
    pub(crate) number: &'static str,
    pub(crate) caption: String,
    pub(crate) figure: Figure,
    /// Each table under the name of its file.
    pub(crate) tables: Vec<(String, TableData)>,
}

impl PaperFigure {
    /// The figure and the table that the outcome's own command gives.
    pub(crate) fn of_outcome(
        number: &'static str,
        caption: &str,
        model: Model,
        range: Option<&Along>,
        outcome: Outcome,
    ) -> Result<Self, Error> {
        let mut choices = FigureChoices::default();
        choices.title = Some(String::new());
        let figure =
            StudyView { model: &model, range, outcome: &outcome, choices: &choices }.figure()?;
        let tables =
            vec![(format!("fig{number}.csv"), TableData::Outcome((model, outcome).into()))];
        Ok(Self { number, caption: caption.into(), figure, tables })
    }

    /// Saves the tables, and the figure in every format. Returns the PNG.
    pub(crate) fn save(&self, folder: &Path) -> Result<Vec<u8>, Error> {
        self.tables.iter().try_for_each(|(name, data)| data.save(&folder.join(name)))?;
        let save = |extension: &str, format| -> Result<_, Error> {
            let (name, bytes) =
                (format!("fig{}.{extension}", self.number), self.figure.render(format)?);
            PendingFile::create(&folder.join(name), &[])?.save(&bytes)?;
            Ok(bytes)
        };
        let vectors = || save("svg", Format::Svg).and_then(|_| save("pdf", Format::Pdf));
        let (vectors, png) = rayon::join(vectors, || save("png", Format::Png));
        vectors.and(png)
    }
}

impl TableData {
    /// As its command would, so that the JSON beside the table makes it again.
    fn save(&self, path: &Path) -> Result<(), koinon_io::Error> {
        let report = match self {
            Self::Sweep(scan) => Report::of_sweep(&scan.sweep, &scan.points),
            Self::Outcome(study) => Report::of_outcome(&study.0, &study.1),
            Self::Trajectory(trace) => {
                let mut first = trace.result.clone();
                first.settings.replicate_count = 1;
                first.replicates.truncate(1);
                let (replicate, rows) = (first.settings.first_replicate, trace.tracks[0].iter());
                let rows = rows.map(|(at, values)| Row::new(replicate, *at, values));
                Report::of_run(&trace.model, &first, rows)
            }
        };
        report?.save(path)
    }
}
