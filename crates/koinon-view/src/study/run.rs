//! Shows `run`: a table of time averages with sparklines, and the trajectories.

use std::time::Duration;

use koinon::internal::ModelInternals;
use koinon::{Interval, Invalid, Model, Replicate, RunResult};

use super::{StudyView, View};
use crate::formatting::{
    columns, exponent, further_options, number, row, run_length, shortlist, time_text,
};
use crate::{Figure, FigureChoices, TrajectoryPlot, nodes, nodes_figure, run_title};

const MOST_EXPONENTS: usize = 4;
const MOST_REPLICATES: usize = 20;

const SPARKLINE_WIDTH: u64 = 32;
const BARS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

impl View for RunResult {
    const CHOICES: &[&str] =
        &["time_axis", "ensemble", "simplex", "phase_plane", "nodes", "show", "log_scale"];

    fn check(model: &Model, choices: &FigureChoices) -> Result<(), Invalid> {
        if choices.nodes { nodes::check(model, choices) } else { Ok(()) }
    }

    fn summary(&self, view: &StudyView, elapsed: Duration) -> String {
        view.with_heading([work_done(view.model, self), findings(view.model, self)], elapsed)
    }

    fn figure(&self, view: &StudyView) -> Result<Figure, Invalid> {
        let (model, settings, choices) = (view.model, &self.settings, view.choices);
        let title = run_title(choices, Some(model), Some(settings.seed), self.partial);
        if choices.nodes {
            return nodes_figure(model, (settings.seed, &self.snapshots), &title, choices);
        }
        let plot =
            TrajectoryPlot::new(&model.columns(), settings.replicate_count, Some(model), choices)?;
        let sketch =
            self.sketch.as_ref().ok_or(Invalid::new("plot", "needs a sketch of the run"))?;
        Ok(plot.draw(&title, sketch))
    }
}

fn findings(model: &Model, result: &RunResult) -> String {
    let Some(first) = result.replicates.first() else {
        return "It stopped before the end of its burn-in, so there are no means.".into();
    };
    let count = model.strategies().len();
    let (names, measures) = (model.columns(), Vec::from_iter(model.measures()));
    let measure_at =
        |column: usize| Some(measures[column.checked_sub(names.len() - measures.len())?]);
    // A replicate's mean in the order of `Model::columns`.
    let mean_of = |replicate: &Replicate, column: usize| match column.checked_sub(count) {
        None => replicate.mean[column],
        Some(0) => replicate.mean_payoff,
        Some(_) => measure_at(column)
            .map_or(replicate.cooperation.unwrap_or(0.0), |name| replicate.measures[name]),
    };
    let estimate = |column| result.estimate(|replicate| mean_of(replicate, column));
    let (listed, note) =
        shortlist(count, |i| estimate(i).map_or(0.0, |e| e.mean), "with the highest means");
    let intervals = first_track(result).filter(|_| result.replicates.len() == 1);

    // Padded, so that it starts above the first bar.
    let over_time = format!("{:1$}", "over time, lowest to highest", SPARKLINE_WIDTH as usize);
    let headings: &[&str] = match intervals {
        Some(_) => &["", "mean", "final", "lowest", "highest", &over_time],
        None => &["", "mean", "std. error", "lowest mean", "highest mean"],
    };
    let mut rows = vec![headings.iter().map(|&heading| heading.into()).collect()];

    for column in listed.into_iter().chain(count..names.len()) {
        rows.extend((column == count).then(Vec::new));
        let name = model.strategies().get(column).cloned().or(measure_at(column).map(String::from));
        let mut row = vec![name.unwrap_or_else(|| names[column].replace('_', " "))];
        match &intervals {
            Some(intervals) => {
                row.push(number(mean_of(first, column)));
                let rounding = (column == count).then(|| model.payoff_resolution());
                let final_share = first.final_state.get(column).copied();
                row.extend(range_and_sparkline(intervals, column, final_share, rounding));
            }
            None => {
                let means = result.replicates.iter().map(|replicate| mean_of(replicate, column));
                let (mean, error) = estimate(column).map(|e| (e.mean, e.standard_error)).unzip();
                let cells =
                    [mean, error.flatten(), means.clone().reduce(f64::min), means.reduce(f64::max)];
                row.extend(cells.map(|cell| cell.map_or(String::new(), number)));
            }
        }
        rows.push(row);
    }
    format!("{}\n{}{note}{}", columns(&rows), exponents(result), note_if_constant(model, result))
}

/// A row for each of the first replicates, if they have Lyapunov exponents.
fn exponents(result: &RunResult) -> String {
    let line = |own: &Replicate| {
        let pairs = own.lyapunov_exponents.iter().zip(&own.lyapunov_errors).take(MOST_EXPONENTS);
        row(
            &format!("replicate {}", own.index),
            pairs.map(|(&value, &error)| exponent(value, error)),
        )
    };
    let known = result.replicates.iter().filter(|own| !own.lyapunov_exponents.is_empty());
    let Some(count) = known.clone().next().map(|own| own.lyapunov_exponents.len()) else {
        return String::new();
    };
    let is_cut = count > MOST_EXPONENTS || result.replicates.len() > MOST_REPLICATES;
    format!(
        "Lyapunov exponents, with their uncertainty{}\n{}\n",
        if is_cut { "; --json gives all" } else { "" },
        columns(&Vec::from_iter(known.take(MOST_REPLICATES).map(line)))
    )
}

fn first_track(result: &RunResult) -> Option<Vec<&Interval>> {
    Some(result.sketch.as_ref()?.tracks().next()?.1)
}

/// For a state that never changes, where no caveat has said why.
fn note_if_constant(model: &Model, result: &RunResult) -> &'static str {
    let Some(intervals) = first_track(result) else { return "" };
    let is_flat = |strategy| {
        let [low, high] = extremes(&intervals, strategy);
        high - low <= 1e-12 * high
    };
    let is_unexplained = result.caveats.is_empty() && result.settings.burn_in == 0;
    match is_unexplained && !model.is_random() && (0..model.strategies().len()).all(is_flat) {
        true => "No share has changed since the start. Another --initial may show more.",
        false => "",
    }
}

fn extremes(intervals: &[&Interval], column: usize) -> [f64; 2] {
    let low = intervals.iter().map(|interval| interval.low[column]).fold(f64::MAX, f64::min);
    [low, intervals.iter().map(|interval| interval.high[column]).fold(f64::MIN, f64::max)]
}

fn work_done(model: &Model, result: &RunResult) -> String {
    let settings = &result.settings;
    let mut parts = vec![run_length(settings)];
    if result.partial {
        parts[0] = format!("{} of {}", time_text(settings, result.generations_done), parts[0]);
    }
    parts.extend(further_options(settings));
    if model.is_random() {
        parts.push(format!("seed {}", settings.seed));
    }
    parts.join(", ")
}

/// A column's final value, its extremes, and its sparkline. Only shares have a final value, and
/// only the payoff has a `rounding` that its own size does not show.
fn range_and_sparkline(
    intervals: &[&Interval],
    column: usize,
    final_share: Option<f64>,
    rounding: Option<f64>,
) -> [String; 4] {
    let [low, high] = extremes(intervals, column);
    // A range within rounding of a constant is drawn flat.
    let is_flat = high - low <= rounding.unwrap_or(1e-9 * high);

    let (origin, last) = (intervals[0].generation, intervals[intervals.len() - 1].generation);
    let slot = |interval: &Interval| {
        (interval.generation - origin) * SPARKLINE_WIDTH / (last - origin + 1)
    };
    let bars = intervals.chunk_by(|a, b| slot(a) == slot(b)).map(|stretch| {
        let mean = stretch.iter().map(|interval| interval.first[column]).sum::<f64>()
            / stretch.len() as f64;
        let level = if is_flat { 0.0 } else { (mean - low) / (high - low) };
        BARS[((level * BARS.len() as f64) as usize).min(BARS.len() - 1)]
    });
    let bars = format!("{:1$}", String::from_iter(bars), SPARKLINE_WIDTH as usize);
    [final_share.map_or(String::new(), number), number(low), number(high), bars]
}
