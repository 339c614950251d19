//! The horizontal scale of a graph, or either scale of a heat map.

use crate::chart::Axis;

/// A setting's values, spread as evenly as a linear or a log scale can.
#[derive(Clone, Debug)]
pub struct Scale {
    title: String,
    /// Rising.
    pub(crate) values: Vec<f64>,
    is_log: bool,
}

impl Scale {
    /// For distinct `values`, of which there is at least one.
    pub fn new(title: &str, values: &[f64]) -> Self {
        let mut values = values.to_vec();
        values.sort_by(f64::total_cmp);
        let (low, high) = (values[0], values[values.len() - 1]);
        let widest_gap = |warp: fn(f64) -> f64| {
            let gaps = values.windows(2).map(|pair| warp(pair[1]) - warp(pair[0]));
            gaps.fold(0.0, f64::max) / (warp(high) - warp(low))
        };
        let is_log = low > 0.0
            && match values.len() {
                2 => high >= 100.0 * low,
                _ => high >= 10.0 * low && widest_gap(f64::ln) < widest_gap(|x| x),
            };
        Self { title: title.into(), values, is_log }
    }

    /// The position of the nearest value, if only a spreadsheet's rounding sets the two apart.
    pub(crate) fn position(&self, value: f64) -> Option<usize> {
        let after = self.values.partition_point(|&other| other < value);
        let distance = |&position: &usize| (self.values[position] - value).abs();
        let neighbours = after.saturating_sub(1)..self.values.len().min(after + 1);
        let nearest = neighbours.min_by(|a, b| distance(a).total_cmp(&distance(b)));
        nearest.filter(|position| distance(position) <= 1e-6 * value.abs())
    }

    /// The value that lies `share` of the way from `from` to `to`, or beyond.
    fn between(&self, from: f64, to: f64, share: f64) -> f64 {
        let value =
            if self.is_log { from * (to / from).powf(share) } else { from + (to - from) * share };
        if value.is_finite() && (value > 0.0 || !self.is_log) { value } else { from }
    }

    /// The edges of a cell around each value.
    pub(crate) fn edges(&self) -> Vec<f64> {
        match self.values[..] {
            [first, second, ..] => {
                let [last, before] = [1, 2].map(|back| self.values[self.values.len() - back]);
                let inner = self.values.windows(2).map(|pair| self.between(pair[0], pair[1], 0.5));
                let (start, end) =
                    (self.between(first, second, -0.5), self.between(last, before, -0.5));
                [start].into_iter().chain(inner).chain([end]).collect()
            }
            _ => {
                let reach = if self.values[0] == 0.0 { 0.5 } else { 0.05 * self.values[0].abs() };
                vec![self.values[0] - reach, self.values[0] + reach]
            }
        }
    }

    /// An axis that ends a little beyond the values.
    pub(crate) fn padded_axis(&self, parts: usize) -> Axis {
        let (low, high) = (self.values[0], self.values[self.values.len() - 1]);
        self.axis(self.between(low, high, -0.015), self.between(high, low, -0.015), parts)
    }

    pub(crate) fn axis(&self, low: f64, high: f64, parts: usize) -> Axis {
        if self.is_log {
            return Axis::exact_logarithmic(&self.title, low, high, parts);
        }
        // No tick falls between two whole values.
        let is_whole =
            self.values.len() > 2 && self.values.iter().all(|value| value.fract() == 0.0);
        let most = if is_whole { (high - low) as usize } else { parts };
        Axis::exact(&self.title, low, high, parts.min(most))
    }
}
