//! The first trajectory of a sketch, with the names and the colours that its figure gives it.

use koinon::internal::{ModelInternals, SketchInternals};
use koinon::{Interval, Model, Sketch};
use serde::Serialize;

use super::NetworkPicture;
use crate::chart::Pen;
use crate::column_names::{named, title_of};
use crate::extremes::top;
use crate::trajectory::MOST_DERIVED;

/// Serialises without its `numbers`.
#[derive(Serialize)]
pub struct TimeSeries {
    time_title: &'static str,
    /// Of intervals.
    length: usize,
    lines: Vec<Line>,
    note: Option<String>,
    /// The times at which the intervals start. Then for each line its values at those times, its
    /// lowest in each interval, and its highest.
    #[serde(skip)]
    pub numbers: Vec<f64>,
}

#[derive(Serialize)]
struct Line {
    /// As `show` takes it.
    key: String,
    name: String,
    colour: &'static str,
    is_share: bool,
    /// A value below this can be rounding around zero.
    resolution: f64,
    #[serde(skip)]
    column: usize,
}

impl TimeSeries {
    /// Of a run of that `model`.
    pub fn new(model: &Model, sketch: &Sketch) -> Self {
        let end = sketch.end();
        let intervals = Vec::from_iter(sketch.tracks().take(1).flat_map(|own| own.1).chain(&end));
        let (names, count) = (named(&model.columns(), Some(model)), model.strategies().len());
        let peak = |column: usize| intervals.iter().map(|own| own.high[column]).fold(0.0, f64::max);
        let on_network = model.network_size().map(|_| NetworkPicture::colours(model));
        let shares =
            Pen::assign(&top(0..count, Pen::COUNT, peak)).into_iter().map(|(column, pen)| {
                let colour = on_network.as_ref().map_or(pen.colour, |all| all[column]);
                let name = names[column].0.clone();
                Line { key: name.clone(), name, colour, is_share: true, resolution: 0.0, column }
            });
        let derived = (count..names.len()).take(MOST_DERIVED).map(|column| {
            let is_payoff = names[column].0.ends_with("mean_payoff");
            let resolution = if is_payoff { model.payoff_resolution() } else { 0.0 };
            let name = title_of(&names[column].0).into();
            Line {
                key: names[column].0.clone(),
                name,
                colour: Pen::NEUTRAL.colour,
                is_share: false,
                resolution,
                column,
            }
        });
        let (lines, clock) = (Vec::from_iter(shares.chain(derived)), sketch.clock());
        let mut numbers = Vec::from_iter(intervals.iter().map(|own| clock.time(own.generation)));
        let parts: [fn(&Interval) -> &[f64]; 3] =
            [|own| &own.first, |own| &own.low, |own| &own.high];
        for line in &lines {
            for part in parts {
                numbers.extend(intervals.iter().map(|own| part(own)[line.column]));
            }
        }
        Self {
            time_title: if clock.is_continuous() { "Time" } else { "Generation" },
            length: intervals.len(),
            note: (count > Pen::COUNT)
                .then(|| format!("The {} of {count} strategies that rise highest.", Pen::COUNT)),
            lines,
            numbers,
        }
    }
}
