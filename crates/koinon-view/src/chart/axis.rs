//! Linear, logarithmic and categorical axes, and their ticks.
//!
//! Ticks follow the "nice numbers" rule: the step is the least of 1, 2 or 5 times a power of ten
//! that gives no more parts than asked for, so labels are short at any scale.

use koinon::Along;

use super::scene::AxisInfo;
use super::{Label, SettingOnAxis};
use crate::round_values::{round_log_values, round_values};
use crate::sweep::axis_title;

/// A log axis reaches no further below its top than this many decades.
const MOST_DECADES: i32 = 30;

#[derive(Clone, Debug)]
pub(crate) struct Axis {
    /// The ends; for a log axis, their logarithms.
    low: f64,
    high: f64,
    is_log: bool,
    pub(super) ticks: Vec<(f64, Label)>,
    pub(super) title: Label,
    /// The title without a power of ten.
    name: String,
    has_categories: bool,
    pub(crate) setting: Option<SettingOnAxis>,
}

/// The least of 1, 2, 5, 10, … that divides `span` into at most `parts`, and its power of ten.
pub(crate) fn nice_step(span: f64, parts: usize) -> (f64, i32) {
    let least = span / parts as f64 * (1.0 - 1e-9);
    let power = least.log10().floor() as i32;
    let steps = [1.0, 2.0, 5.0].map(|digit| (digit * 10f64.powi(power), power));
    steps.into_iter().find(|(step, _)| *step >= least).unwrap_or((10f64.powi(power + 1), power + 1))
}

/// Widens a range that is too narrow to label.
fn widen(low: f64, high: f64) -> (f64, f64) {
    let size = low.abs().max(high.abs());
    let [low, high] = [low, high].map(|end| end.clamp(-1e300, 1e300));
    match size {
        ..1e-290 => (0.0, 1.0),
        _ if high - low < 1e-9 * size => (low - 0.05 * low.abs(), high + 0.05 * high.abs()),
        _ => (low, high),
    }
}

impl Axis {
    fn new(name: &str, [low, high]: [f64; 2], is_log: bool, ticks: Vec<(f64, Label)>) -> Self {
        let (title, name) = (name.into(), name.into());
        Self { low, high, is_log, ticks, title, name, has_categories: false, setting: None }
    }

    /// From exactly `low` to `high`. Very large and small values share a power of ten in the title.
    pub(crate) fn exact(title: &str, low: f64, high: f64, parts: usize) -> Self {
        let (low, high) = widen(low, high);
        let (step, step_power) = nice_step(high - low, parts);
        let power = match low.abs().max(high.abs()).log10().floor() as i32 {
            -3..=3 => 0,
            power => power.div_euclid(3) * 3,
        };
        let decimals = (power - step_power).max(0) as usize;
        let multiples = (low / step - 1e-6).ceil() as i64..=(high / step + 1e-6).floor() as i64;
        let tick = |multiple| {
            let value = multiple as f64 * step;
            (value, format!("{:.decimals$}", value / 10f64.powi(power)).replace('-', "−").into())
        };
        let mut axis = Self::new(title, [low, high], false, multiples.map(tick).collect());
        if power != 0 {
            axis.title = Label::with_power(&format!("{title} (×"), power, ")");
        }
        axis
    }

    /// Covers `low` to `high`, and ends on ticks.
    pub(crate) fn covering(title: &str, low: f64, high: f64, parts: usize) -> Self {
        let (low, high) = widen(low, high);
        let step = nice_step(high - low, parts).0;
        let (first, last) = ((low / step + 1e-6).floor(), (high / step - 1e-6).ceil());
        Self::exact(title, first * step, last * step, (last - first) as usize)
    }

    /// Covers the positive values `low` to `high` with whole decades.
    pub(crate) fn logarithmic(title: &str, low: f64, high: f64, parts: usize) -> Self {
        let top = (high.max(1e-300).log10() - 1e-9).ceil() as i32;
        let bottom = (low.log10().floor() as i32).clamp(top - MOST_DECADES, top - 1);
        let step = nice_step(f64::from(top - bottom), parts).0.max(1.0) as usize;
        let tick = |power| match power {
            0 => (1.0, "1".into()),
            _ => (10f64.powi(power), Label::with_power("", power, "")),
        };
        let ticks = (bottom..=top).rev().step_by(step).map(tick).collect();
        Self::new(title, [bottom.into(), top.into()], true, ticks)
    }

    /// From exactly `low` to `high`, which are positive.
    pub(crate) fn exact_logarithmic(title: &str, low: f64, high: f64, parts: usize) -> Self {
        let (bottom, top) = (low.log10(), high.log10());
        let is_short = top - bottom < 2.5;
        let digits: &[u8] = if is_short { &[1, 2, 5] } else { &[1] };
        let step = nice_step(top - bottom, parts).0.max(1.0) as i32;
        let powers = (bottom.floor() as i32..=top.ceil() as i32).filter(|power| power % step == 0);
        let tick = |power: i32, digit: u8| {
            let value = format!("{digit}e{power}").parse().unwrap_or(f64::NAN);
            let label = match (power, digit) {
                (-3..=3, _) if is_short || power == 0 => value.to_string().into(),
                (_, 1) => Label::with_power("", power, ""),
                _ => Label::with_power(&format!("{digit}×"), power, ""),
            };
            (value, label)
        };
        let ticks = powers.flat_map(|power| digits.iter().map(move |&digit| tick(power, digit)));
        let ticks = ticks.filter(|(value, _)| (low..=high).contains(value)).collect();
        Self::new(title, [bottom, top], true, ticks)
    }

    /// For the range of a setting that is continued.
    pub(crate) fn along(range: &Along, parts: usize) -> Self {
        /// About one for each point of a panel's width.
        const CHOICES: usize = 500;
        let (title, ends) = (axis_title(range.axis()), range.axis().values());
        let make = if range.is_log() { Self::exact_logarithmic } else { Self::exact };
        let values = if range.is_log() { round_log_values } else { round_values };
        let values = values(ends[0], ends[1], CHOICES).into_iter().map(|own| (own, own));
        let setting = Some(SettingOnAxis::new(range.axis()).at(values));
        Self { setting, ..make(&title, ends[0], ends[1], parts) }
    }

    /// Categories for `names` at 0, 1, 2 and so on, of which as many are labelled as fit `room`.
    pub(crate) fn categories(title: &str, names: &[String], room: f64) -> Self {
        let slot = (room / names.len() as f64 - 6.0).max(64.0);
        let labels = Vec::from_iter(names.iter().map(|name| Label::truncated(name, slot)));
        let widest = labels.iter().map(Label::width).fold(0.0, f64::max);
        let parts = ((room / (widest + 6.0)) as usize).max(1);
        let step = nice_step(names.len() as f64, parts).0.max(1.0);
        let ticks = (0..).map(f64::from).zip(labels).step_by(step as usize);
        let ends = [-0.6, names.len() as f64 - 0.4];
        Self { has_categories: true, ..Self::new(title, ends, false, ticks.collect()) }
    }

    /// The same with all their `labels`, for an upright axis.
    pub(crate) fn every_category(labels: Vec<Label>) -> Self {
        let (ends, ticks) = ([-0.6, labels.len() as f64 - 0.4], (0..).map(f64::from).zip(labels));
        Self { has_categories: true, ..Self::new("", ends, false, ticks.collect()) }
    }

    /// Categories whose slots fill the axis.
    pub(crate) fn without_margins(self) -> Self {
        Self { low: self.low.round() + 0.5, high: self.high.round() - 0.5, ..self }
    }

    /// How far along the axis `value` lies, from 0 to 1. What is outside lies on the nearer end.
    pub(crate) fn fraction_of(&self, value: f64) -> f64 {
        let value = if self.is_log { value.max(0.0).log10() } else { value };
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    /// The inverse of [`Axis::fraction_of`].
    pub(super) fn value_at(&self, fraction: f64) -> f64 {
        let value = self.low + fraction * (self.high - self.low);
        if self.is_log { 10f64.powf(value) } else { value }
    }

    pub(crate) fn info(&self) -> AxisInfo {
        let ticks = self.ticks.iter().map(|(value, label)| (*value, label.plain()));
        AxisInfo {
            title: self.name.clone(),
            ends: [0.0, 1.0].map(|fraction| self.value_at(fraction)),
            is_log: self.is_log,
            ticks: self.has_categories.then(|| ticks.collect()),
        }
    }

    /// Whether `value` is too small for this log axis to show.
    pub(crate) fn is_below_range(&self, value: f64) -> bool {
        self.is_log && value.max(0.0).log10() < self.low - 1e-9
    }

    /// The room that its ticks and their labels take beside a panel.
    pub(crate) fn label_width(&self) -> f64 {
        self.ticks.iter().map(|(_, label)| label.width()).fold(0.0, f64::max) + 5.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &Axis) -> Vec<String> {
        axis.ticks.iter().map(|(_, label)| label.markup()).collect()
    }

    #[test]
    fn ticks_are_round_and_share_a_power_of_ten() {
        assert_eq!(
            labels(&Axis::covering("", -0.13, 0.47, 4)),
            ["−0.2", "0.0", "0.2", "0.4", "0.6"]
        );
        let generations = Axis::exact("Generation", 250_000.0, 3e6, 3);
        assert_eq!(labels(&generations), ["1", "2", "3"]);
        assert_eq!(generations.title, Label::with_power("Generation (×", 6, ")"));
    }

    #[test]
    fn any_range_gets_distinct_ticks_and_holds_its_values() {
        let ends =
            [-1e100, -3.0, -1e-7, 0.0, 1e-280, 0.33, 0.330_000_1, 1.0, 1.0 + 1e-15, 9999.0, 1e15];
        for (i, &low) in ends.iter().enumerate() {
            for &high in &ends[i..] {
                let axis = Axis::covering("", low, high, 4);
                let mut labels = labels(&axis);
                labels.dedup();
                assert!(
                    (2..=7).contains(&labels.len()) && labels.len() == axis.ticks.len(),
                    "{axis:?}"
                );
                let slack = 1e-6 * (axis.high - axis.low);
                assert!(axis.low - slack <= low && high <= axis.high + slack, "{axis:?}");
            }
        }
    }
}
