//! Bar charts of each strategy's expected payoff, and of its share of the population.

use koinon::internal::ModelInternals;
use koinon::{MeasureValues, Model};

use crate::chart::{Anchor, Axis, Label, Page, Panel, Pen};
use crate::extremes::extent;
use crate::formatting::measures;
use crate::title::title;
use crate::{Figure, FigureChoices};

const MEAN_LABEL: &str = "mean";

/// Bars of the `payoffs` and of the `state`, which have one entry for each of the `strategies`.
pub fn payoff_figure(
    choices: &FigureChoices,
    model: Option<&Model>,
    strategies: &[String],
    [state, payoffs]: [&[f64]; 2],
    measures: &MeasureValues,
) -> Figure {
    let axis = |name, values: &[f64], parts| {
        let (low, high) = extent(values.iter().copied().chain([0.0]));
        Axis::covering(name, low, high, parts)
    };
    let rows = [
        (axis("Expected payoff", payoffs, 6), payoffs, 160.0),
        (axis("Fraction", state, 3), state, 70.0),
    ];
    let left = Panel::left_margin(rows.iter().map(|row| &row.0));
    let right = Label::from(MEAN_LABEL).width() + 4.0;

    let title = title(choices.title.as_deref(), model.map(Model::describe_game), None, false);
    let mut page = Page::new(&title);
    for (row, (y, values, height)) in rows.iter().enumerate() {
        let area = page.row(if row == 0 { 6.0 } else { 12.0 }, *height, [left, right]);
        let x = Axis::categories("Strategy", strategies, area.right - area.left);
        let panel = Panel::new(area, &x, y);
        panel.label_y(&mut page, left);
        let few = strategies.len() <= Pen::COUNT;
        panel.draw(&mut page, |page| {
            for (i, &value) in values.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
                let pen = Pen::new(if few { i } else { 0 }, 1);
                panel.bar(page, i as f64, value, if few { 0.7 } else { 1.0 }, pen.colour);
            }
        });
        if row == 0 {
            let all = model.map_or(std::iter::once(0..state.len()).collect(), Model::simplices);
            for places in all {
                let earned = places.clone().filter(|&own| !payoffs[own].is_nan());
                let mean: f64 = earned.map(|own| state[own] * payoffs[own]).sum();
                let level = panel.point(0.0, if mean.is_nan() { 0.0 } else { mean }).1;
                let between = |strategy: usize| panel.point(strategy as f64 - 0.5, 0.0).0;
                let from = if places.start == 0 { area.left } else { between(places.start) };
                let to = if places.end == state.len() { area.right } else { between(places.end) };
                Pen::NEUTRAL.line(&mut page, &[(from, level), (to, level)], 0.9);
                if places.end == state.len() {
                    page.label((area.right + 4.0, level), Anchor::Start, &MEAN_LABEL.into());
                }
            }
            page.describe_chart(|chart| {
                chart.keys.push(Pen::NEUTRAL.legend_entry(MEAN_LABEL.into()))
            });
        } else {
            panel.label_x(&mut page);
        }
    }
    page.strip(Panel::BOTTOM_MARGIN);
    model.inspect(|model| note_measures(&mut page, "In this state", model, measures));
    page.finish()
}

/// For a result that has one value of each measure.
pub(crate) fn note_measures(page: &mut Page, lead: &str, model: &Model, values: &MeasureValues) {
    let all =
        Vec::from_iter(measures(model, values).map(|(name, value)| format!("{name} = {value}")));
    if !all.is_empty() {
        page.note(&format!("{lead}: {}.", all.join(", ")));
    }
}
