//! Where a figure goes, and the flags that shape a figure of trajectories.

use std::path::{Path, PathBuf};

use clap::Args;
use koinon::Model;
use koinon_io::{Error, PendingFile, Settings};
use koinon_plot::{EnsembleView, Figure, Format, TimeAxis, TrajectoryPlot, TrajectoryStyle};

use crate::failure::Failure;

/// A place that has been shown to take a figure.
pub struct FigureFile {
    path: PathBuf,
    format: Format,
}

impl FigureFile {
    pub fn new(path: &Path, inputs: &[&Path]) -> Result<Self, Error> {
        let format = Format::of(path)
            .ok_or_else(|| Error::input(path.display(), "must end in .svg, .png or .pdf"));
        let checked = format.and_then(|format| PendingFile::create(path, inputs).map(|_| format));
        Ok(Self { path: path.into(), format: checked.map_err(|error| error.named_by("--plot"))? })
    }

    pub fn save(&self, figure: &Figure) -> Result<(), Failure> {
        let bytes = figure.render(self.format)?;
        Ok(PendingFile::create(&self.path, &[])?.save(&bytes)?)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Figure")]
pub struct TrajectoryFlags {
    /// generations or mu-t [default: generations]
    #[arg(long, value_name = "UNIT")]
    time_axis: Option<TimeAxis>,
    /// panels for single replicates, or bands over all [default: panels for up to 8 replicates]
    #[arg(long, value_name = "VIEW")]
    ensemble: Option<EnsembleView>,
    /// Put the fractions on a log scale
    #[arg(long)]
    log_scale: bool,
    /// The strategies to draw, such as s2,s6 [default: up to 20, which rise highest]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    show: Vec<String>,
}

impl TrajectoryFlags {
    pub fn plot(
        &self,
        columns: &[String],
        replicates: u64,
        model: Option<&Model>,
    ) -> Result<TrajectoryPlot, Error> {
        let mut style = TrajectoryStyle::default();
        (style.time_axis, style.ensemble, style.log_scale) =
            (self.time_axis, self.ensemble, self.log_scale);
        style.show = self.show.iter().map(|name| name.trim().to_owned()).collect();
        TrajectoryPlot::new(columns, replicates, model, &style)
            .map_err(|invalid| Settings::default().explain(&invalid))
    }

    /// Refuses flags that would be passed over in silence.
    pub fn refuse_any(&self, because: &str) -> Result<(), Error> {
        let given = [
            (self.time_axis.is_some(), "--time-axis"),
            (self.ensemble.is_some(), "--ensemble"),
            (self.log_scale, "--log-scale"),
            (!self.show.is_empty(), "--show"),
        ];
        given
            .iter()
            .find(|(is_given, _)| *is_given)
            .map_or(Ok(()), |(_, flag)| Err(Error::input(flag, because)))
    }
}

/// The user's title, or else the model and its seed. An interrupted run always says so.
pub fn title(
    given: Option<&str>,
    model: Option<&Model>,
    seed: Option<u64>,
    partial: bool,
) -> String {
    let seed =
        seed.filter(|_| model.is_some_and(Model::is_random)).map(|seed| format!("seed {seed}"));
    let mut parts = match given {
        Some(title) => Vec::from_iter((!title.is_empty()).then(|| title.to_owned())),
        None => model.map(Model::to_string).into_iter().chain(seed).collect(),
    };
    parts.extend(partial.then(|| "partial run".into()));
    parts.join("; ")
}
