//! The values of a swept setting, as the x axis of a graph or either axis of a heat map.

use koinon::internal::AxisInternals;

use crate::chart::{Axis, SettingOnAxis};
use crate::extremes::extent;

/// Up to this many values of a heat map each get a label.
const MOST_NAMED: usize = 4;

/// A setting's values, spread as evenly as a linear or a log scale can.
#[derive(Clone, Debug)]
pub struct Scale {
    title: String,
    /// Rising.
    pub(crate) values: Vec<f64>,
    /// The values as text, in their order.
    pub(crate) names: Vec<String>,
    is_log: bool,
    setting: Option<SettingOnAxis>,
}

impl Scale {
    /// For distinct `values`, of which there is at least one.
    pub fn new(title: &str, values: &[f64], name: impl Fn(f64) -> String) -> Self {
        let mut values = values.to_vec();
        values.sort_by(f64::total_cmp);
        let (low, high) = (values[0], values[values.len() - 1]);
        let widest_gap = |transform: fn(f64) -> f64| {
            let gaps = values.windows(2).map(|pair| transform(pair[1]) - transform(pair[0]));
            gaps.fold(0.0, f64::max) / (transform(high) - transform(low))
        };
        let is_log = low > 0.0
            && match values.len() {
                2 => high >= 100.0 * low,
                _ => high >= 10.0 * low && widest_gap(f64::ln) < widest_gap(|x| x),
            };
        let names = values.iter().copied().map(name).collect();
        Self { title: title.into(), values, names, is_log, setting: None }
    }

    pub(crate) fn of_setting(axis: &koinon::Axis) -> Self {
        let scale = Self::new(&crate::sweep::axis_title(axis), axis.values(), |x| axis.text(x));
        Self { setting: Some(SettingOnAxis::new(axis)), ..scale }
    }

    /// Tells an `axis` which setting it shows, and the `places` of the values on it.
    fn marked(&self, mut axis: Axis, places: impl Iterator<Item = f64>) -> Axis {
        axis.setting =
            self.setting.as_ref().map(|own| own.at(places.zip(self.values.iter().copied())));
        axis
    }

    /// The position of the nearest value, if only a spreadsheet's rounding sets the two apart.
    pub(crate) fn position(&self, value: f64) -> Option<usize> {
        let after = self.values.partition_point(|&other| other < value);
        let distance = |&position: &usize| (self.values[position] - value).abs();
        let neighbours = after.saturating_sub(1)..self.values.len().min(after + 1);
        let nearest = neighbours.min_by(|a, b| distance(a).total_cmp(&distance(b)));
        nearest.filter(|position| distance(position) <= 1e-6 * value.abs())
    }

    /// The value that lies `fraction` of the way from `from` to `to`, or beyond.
    fn interpolate(&self, from: f64, to: f64, fraction: f64) -> f64 {
        let value = if self.is_log {
            from * (to / from).powf(fraction)
        } else {
            from + (to - from) * fraction
        };
        if value.is_finite() && (value > 0.0 || !self.is_log) { value } else { from }
    }

    /// The axis of a heat map with `room` for labels, and the edges of each value's cell on it.
    pub(crate) fn cells(&self, room: f64) -> (Axis, Vec<f64>) {
        let transform = |value: f64| if self.is_log { value.ln() } else { value };
        let gaps = self.values.windows(2).map(|pair| transform(pair[1]) - transform(pair[0]));
        let (narrowest, widest) = extent(gaps);
        if self.values.len() > MOST_NAMED && widest <= 1.25 * narrowest {
            let edges = self.edges();
            return (self.axis(edges[0], edges[edges.len() - 1], 6), edges);
        }
        // Few or uneven values get equal cells, or the map would paint what was never computed.
        let edges = (0..=self.values.len()).map(|cell| cell as f64 - 0.5).collect();
        let axis = Axis::categories(&self.title, &self.names, room).without_margins();
        (self.marked(axis, (0..).map(f64::from)), edges)
    }

    /// Of evenly spread values, two or more.
    fn edges(&self) -> Vec<f64> {
        let (values, last) = (&self.values, self.values.len() - 1);
        let inner = values.windows(2).map(|pair| self.interpolate(pair[0], pair[1], 0.5));
        let start = self.interpolate(values[0], values[1], -0.5);
        let end = self.interpolate(values[last], values[last - 1], -0.5);
        [start].into_iter().chain(inner).chain([end]).collect()
    }

    /// An axis that ends a little beyond the values.
    pub(crate) fn padded_axis(&self, parts: usize) -> Axis {
        let (low, high) = (self.values[0], self.values[self.values.len() - 1]);
        self.axis(self.interpolate(low, high, -0.015), self.interpolate(high, low, -0.015), parts)
    }

    fn axis(&self, low: f64, high: f64, parts: usize) -> Axis {
        // No tick falls between two whole values.
        let is_whole =
            self.values.len() > 2 && self.values.iter().all(|value| value.fract() == 0.0);
        let most = if is_whole { (high - low).ceil() as usize } else { parts };
        let axis = match self.is_log {
            true => Axis::exact_logarithmic(&self.title, low, high, parts),
            false => Axis::exact(&self.title, low, high, parts.min(most)),
        };
        self.marked(axis, self.values.iter().copied())
    }
}
