//! Fractions against time, for one population or an ensemble.

mod layout;
mod series;

use koinon::{Invalid, Model, Sketch, SketchPlan, choices, unknown_name};
use layout::Layout;
use series::{Series, Track};

use crate::Figure;
use crate::chart::{Page, Pen};

/// The most replicates that get a panel each.
const MOST_PANELS: usize = 8;

/// The columns that are no strategy, and their titles.
const DERIVED: [(&str, &str); 2] = [("mean_payoff", "Mean payoff"), ("cooperation", "Cooperation")];

choices! {
    /// The unit of time.
    pub enum TimeAxis {
        /// Generations.
        Generations = "generations",
        /// Generations times the mutation rate.
        MuT = "mu-t",
    }
}

choices! {
    /// How several replicates are shown.
    pub enum EnsembleView {
        /// A panel for each of the first eight.
        Panels = "panels",
        /// A panel for each strategy, with the mean, deviation and range of all replicates.
        Bands = "bands",
    }
}

/// Choices for a figure of trajectories. What is `None` or empty takes its default.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TrajectoryStyle {
    /// By default generations.
    pub time_axis: Option<TimeAxis>,
    /// By default panels for up to eight replicates, and bands for more.
    pub ensemble: Option<EnsembleView>,
    /// Whether fractions go on a log scale.
    pub log_scale: bool,
    /// The strategies to draw; by default all, or the 20 that rise highest.
    pub show: Vec<String>,
}

/// A figure whose choices have passed their checks, and that waits for its data.
#[derive(Clone, Debug)]
pub struct TrajectoryPlot {
    columns: Vec<String>,
    /// The columns of the strategies that may be drawn.
    candidates: Vec<usize>,
    replicates: u64,
    plan: SketchPlan,
    time_title: &'static str,
    time_per_generation: f64,
    log_scale: bool,
    /// By column, in place of the usual ones.
    colours: &'static [&'static str],
}

impl TrajectoryPlot {
    /// For `replicates` trajectories with the values `columns`. Only μt needs the model.
    pub fn new(
        columns: &[String],
        replicates: u64,
        model: Option<&Model>,
        style: &TrajectoryStyle,
    ) -> Result<Self, Invalid> {
        let rate = model.and_then(|model| model.spec().mutation_rate);
        let refuse = |problem| Err(Invalid::new("time_axis", problem).with_value(TimeAxis::MuT));
        let (time_title, time_per_generation) = match (style.time_axis, rate) {
            (Some(TimeAxis::MuT), Some(rate)) if rate >= 1e-280 => ("μt", rate),
            (Some(TimeAxis::MuT), Some(_)) => {
                return refuse("needs a mutation rate of 1e-280 or more");
            }
            (Some(TimeAxis::MuT), None) => {
                return refuse("needs the model, which is not saved with this table");
            }
            _ => ("Generation", 1.0),
        };
        let by_default = if replicates > MOST_PANELS as u64 {
            EnsembleView::Bands
        } else {
            EnsembleView::Panels
        };
        let plan = match style.ensemble.unwrap_or(by_default) {
            _ if replicates <= 1 => SketchPlan::Separate(1),
            EnsembleView::Panels => SketchPlan::Separate(MOST_PANELS.min(replicates as usize)),
            EnsembleView::Bands => SketchPlan::Pooled,
        };
        Ok(Self {
            columns: columns.to_vec(),
            candidates: candidates(columns, &style.show)?,
            replicates,
            plan,
            time_title,
            time_per_generation,
            log_scale: style.log_scale,
            colours: &[],
        })
    }

    /// Gives the first strategies these colours, as `#rrggbb`.
    #[doc(hidden)]
    #[must_use]
    pub fn in_colours(self, colours: &'static [&'static str]) -> Self {
        Self { colours, ..self }
    }

    /// The sketch that it needs.
    pub fn plan(&self) -> SketchPlan {
        self.plan
    }

    /// Draws a sketch that was made to its plan. What the figure leaves out is noted below it.
    pub fn draw(&self, title: &str, sketch: &Sketch) -> Figure {
        let tracks: Vec<_> = sketch.tracks().collect();
        let layout = self.layout(sketch.span(), &tracks);
        let mut page = Page::new();
        page.note(title);
        let count = self.replicates;
        match (self.plan, tracks.len()) {
            (_, 0) => page.note("No generation was recorded."),
            (SketchPlan::Pooled, _) => {
                layout.bands(&mut page);
                page.note(&format!("Line: mean of {count} replicates. Dark band: ± one standard deviation. Light band: range."));
            }
            (_, 1) => layout.single(&mut page),
            (_, shown) => {
                let headings = tracks.iter().map(|(replicate, _)| format!("Replicate {replicate}"));
                layout.panels(&mut page, &Vec::from_iter(headings));
                if (shown as u64) < count {
                    page.note(&format!("The first {shown} of {count} replicates."));
                }
            }
        }
        if !tracks.is_empty() && layout.has_floor() {
            page.note("Fractions below the axis, and zeros, are drawn on the frame.");
        }
        if self.candidates.len() > Pen::COUNT {
            page.note(&format!(
                "The {} of {} strategies that rise highest.",
                Pen::COUNT,
                self.candidates.len()
            ));
        }
        page.finish()
    }

    /// Draws the first trajectory of each sketch under its heading. They must have one span.
    #[doc(hidden)]
    pub fn draw_side_by_side(&self, title: &str, panels: &[(String, &Sketch)]) -> Figure {
        let (headings, tracks): (Vec<_>, Vec<_>) = panels
            .iter()
            .filter_map(|(heading, sketch)| Some((heading.clone(), sketch.tracks().next()?)))
            .unzip();
        let mut page = Page::new();
        page.note(title);
        if !tracks.is_empty() {
            self.layout(panels[0].1.span(), &tracks).panels(&mut page, &headings);
        }
        page.finish()
    }

    fn layout<'a>(&'a self, span: (u64, u64), tracks: &'a [Track]) -> Layout<'a> {
        let strategies = self.strategies(|column| Series::range(tracks, &[column]).high);
        let derived = DERIVED.iter().filter_map(|(name, title)| {
            let column =
                self.columns.iter().position(|column| column.eq_ignore_ascii_case(name))?;
            Some(Series { column, name: title, pen: Pen::NEUTRAL })
        });
        Layout { plot: self, span, tracks, strategies, derived: derived.collect() }
    }

    fn strategies(&self, peak: impl Fn(usize) -> f64) -> Vec<Series<'_>> {
        let mut ranked: Vec<_> =
            self.candidates.iter().map(|&column| (peak(column), column)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut shown: Vec<_> = ranked.iter().take(Pen::COUNT).map(|&(_, column)| column).collect();
        shown.sort_unstable();
        let series = shown.iter().zip(Pen::numbers(shown.clone())).map(|(&column, number)| {
            let mut pen = Pen::new(number, shown.len());
            pen.colour = self.colours.get(column).unwrap_or(&pen.colour);
            Series { column, name: &self.columns[column], pen }
        });
        series.collect()
    }
}

fn candidates(columns: &[String], show: &[String]) -> Result<Vec<usize>, Invalid> {
    let is_strategy = |column: &usize| {
        !DERIVED.iter().any(|(name, _)| columns[*column].eq_ignore_ascii_case(name))
    };
    let mut strategies: Vec<usize> = (0..columns.len()).filter(is_strategy).collect();
    let names: Vec<&String> = strategies.iter().map(|&column| &columns[column]).collect();
    if let Some(unknown) = show.iter().find(|name| !names.contains(name)) {
        return Err(Invalid::new("show", unknown_name(unknown, &names)).with_value(unknown));
    }
    strategies.retain(|&column| show.is_empty() || show.contains(&columns[column]));
    if !show.is_empty() && strategies.len() > Pen::COUNT {
        let problem =
            format!("names {} strategies, but a figure holds {}", strategies.len(), Pen::COUNT);
        return Err(Invalid::new("show", problem));
    }
    Ok(strategies)
}
