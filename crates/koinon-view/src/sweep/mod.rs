//! The figure of a sweep: lines over one setting, or heat maps over two.

mod attractor_map;
mod gradients;
mod heat_map;
mod lines;
mod positions;
mod series;
mod summary;
mod trajectories;

pub use summary::SweepSummary;

use std::collections::BTreeMap;

use koinon::internal::{AxisInternals, SweepInternals, TaskInternals};
use koinon::{Axis, Invalid, Measure, Sweep};
use positions::Positions;
use series::Series;

use crate::chart::{Page, Pen};
use crate::choices::at_most;
use crate::column_names::column_names;
use crate::graphs::{Scale, draw_grid};
use crate::title::title;
use crate::{Figure, FigureChoices, TrajectoryPlot};

/// A figure whose choices have passed their checks, and that gathers its points.
#[derive(Clone, Debug)]
pub struct SweepPlot {
    scales: Vec<Scale>,
    /// The legend, where the second setting is drawn as lines.
    line_names: Option<Vec<String>>,
    quantities: Vec<Series>,
    /// Whether those were not asked for. They then give way to any positions, and pairs are left out
    /// of the figure of a table that lacks them.
    is_usual: bool,
    positions: Option<Positions>,
    /// The sweep, if the figure is of its gradients.
    gradients: Option<Sweep>,
    /// The same, if it is of its trajectories.
    trajectories: Option<(Sweep, TrajectoryPlot)>,
    /// Without the mark of an interrupted sweep.
    title: String,
    replicates: u64,
    has_intervals: bool,
    /// By cell.
    has_result: Vec<bool>,
    /// Whether the quantities are those of a map of the attractors.
    is_attractor_map: bool,
}

impl SweepPlot {
    /// A figure without points.
    pub fn new(sweep: &Sweep, choices: &FigureChoices) -> Result<Self, Invalid> {
        let axes = sweep.grid().axes();
        if axes.len() > 2 {
            let problem = format!("draws one or two varied settings, not {}", axes.len());
            return Err(Invalid::new("plot", problem));
        }
        let scales = Vec::from_iter(axes.iter().map(Scale::of_setting));
        let line_names = match (choices.lines, axes) {
            (true, [_, second]) => Some(lines::names(second, &scales[1])?),
            _ => None,
        };
        if choices.gradients {
            gradients::check(sweep, choices)?;
        }
        let trajectories = trajectories::plot(sweep, choices)?.map(|plot| (sweep.clone(), plot));
        let is_map = axes.len() == 2 && line_names.is_none();
        let counts = attractor_map::QUANTITIES.map(String::from);
        let has = |name: &String| sweep.own_quantities().iter().any(|own| own.name == name);
        let is_attractor_map = is_map && choices.show.is_empty() && counts.iter().all(has);
        let show = if is_attractor_map { &counts[..] } else { &choices.show };

        let has_dots = !is_map && !sweep.task().declaration().point_classes.is_empty();
        let columns = if has_dots { column_names(sweep.model()) } else { Vec::new() };
        let quantities = match show {
            _ if trajectories.is_some() => Vec::new(),
            [] => Series::usual(sweep),
            _ => Series::named(sweep, show, &columns)?,
        };
        let dotted = Vec::from_iter((0..columns.len()).filter(|&i| show.contains(&columns[i])));
        let dotted = at_most(Pen::COUNT, "quantities", dotted)?;
        let wants_dots = choices.gradients || (has_dots && show.is_empty()) || !dotted.is_empty();
        let seed = sweep.seed().filter(|_| sweep.is_random());
        let (description, seed) = match choices.gradients {
            true => (gradients::describe(sweep), None),
            false => (sweep.describe(), seed),
        };
        Ok(Self {
            scales,
            line_names,
            has_result: vec![false; sweep.grid().points()],
            has_intervals: quantities.iter().any(|quantity| sweep.has_interval(&quantity.name)),
            quantities,
            is_usual: show.is_empty(),
            positions: wants_dots.then(|| Positions::new(sweep, dotted)),
            gradients: choices.gradients.then(|| sweep.clone()),
            trajectories,
            title: title(choices.title.as_deref(), Some(description), seed, false),
            replicates: sweep.run_settings().map_or(1, |settings| settings.replicate_count),
            is_attractor_map,
        })
    }

    /// Adds the point with the values `at`, unless the grid has none near them.
    pub fn add(&mut self, at: &[f64], summary: &BTreeMap<String, Measure>) {
        let Some(cell) = self.cell_of(at) else { return };
        self.positions.iter_mut().for_each(|positions| positions.add(cell, summary));
        self.has_result[cell] = !summary.is_empty();
        for quantity in &mut self.quantities {
            if let Some(measure) = summary.get(&quantity.name) {
                let [low, high] = [measure.low, measure.high].map(|end| end.unwrap_or(f64::NAN));
                quantity.cells[cell] = [measure.value, low, high];
            }
        }
    }

    fn cell_of(&self, at: &[f64]) -> Option<usize> {
        self.scales.iter().zip(at).try_fold(0, |cell, (scale, &value)| {
            Some(cell * scale.values.len() + scale.position(value)?)
        })
    }

    /// Draws the points that were added, which are `partial` if the sweep was interrupted.
    pub fn draw(&self, partial: bool) -> Figure {
        let mut page = Page::new(&title(Some(&self.title), None, None, partial));
        if let (Some(sweep), Some(positions)) = (&self.gradients, &self.positions) {
            gradients::draw(&mut page, sweep, positions, |at| self.cell_of(at));
            return page.finish();
        }
        if let Some((sweep, plot)) = &self.trajectories {
            // Running the points again would undo the interruption.
            match partial {
                true => page.note("The trajectories are drawn once the sweep is complete."),
                false => trajectories::draw(&mut page, sweep, plot),
            }
            return page.finish();
        }
        let has_gaps = self.has_result.contains(&false)
            || self.shown().next().is_some_and(|first| first.values().any(f64::is_nan));
        let mean =
            (self.replicates > 1).then(|| format!("Means of {} replicates.", self.replicates));
        let notes = if let ([x, y], None) = (&self.scales[..], &self.line_names) {
            let draw = if self.is_attractor_map { attractor_map::draw } else { heat_map::draw };
            draw(&mut page, [x, y], &self.quantities);
            let has_gaps = self.quantities.iter().flat_map(Series::values).any(f64::is_nan);
            [mean, has_gaps.then(|| "Grey: no result.".into())]
        } else {
            let dots = self.positions.as_ref().filter(|own| !own.is_empty() || !self.is_usual);
            dots.inspect(|dots| dots.draw(&mut page, &self.scales[0], self.line_names.as_deref()));
            let graphs = lines::graphs(
                &Vec::from_iter(self.shown()),
                &self.scales[0],
                self.line_names.as_deref(),
            );
            let is_replaced = dots.is_some() && self.is_usual;
            if !graphs.is_empty() && !is_replaced {
                let height = (300.0 / graphs.len() as f64).clamp(90.0, 220.0);
                draw_grid(&mut page, &self.scales[0], &graphs, 1, height);
            }
            let mean = mean.map_or(String::new(), |mean| mean + " ");
            let bands = self.has_intervals.then(|| mean + "Bands: 95% confidence intervals.");
            [bands, has_gaps.then(|| "Gaps: no result.".into())]
        };
        let note = Vec::from_iter(notes.into_iter().flatten()).join(" ");
        if !note.is_empty() {
            page.note(&note);
        }
        page.finish()
    }

    fn shown(&self) -> impl Iterator<Item = &Series> {
        let is_lacking =
            |own: &Series| self.is_usual && own.neutral.is_some() && own.values().all(f64::is_nan);
        self.quantities.iter().filter(move |own| !is_lacking(own))
    }
}

/// Such as `P = 0.3, N = 100`.
fn name_of_point(sweep: &Sweep, point: usize) -> String {
    let parts =
        sweep.grid().values(point).map(|(axis, x)| format!("{} = {}", axis.symbol(), axis.text(x)));
    Vec::from_iter(parts).join(", ")
}

pub(crate) fn axis_title(axis: &Axis) -> String {
    if axis.key().starts_with("parameters.") {
        return axis.name().into();
    }
    let words = axis.key().replace('_', " ");
    format!("{}{} {}", words[..1].to_uppercase(), &words[1..], axis.symbol())
}
