//! The numbers that sum up a result, which a sweep keeps for each point.

use serde::{Deserialize, Serialize};

/// What one such number is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Quantity {
    /// Its name in tables.
    pub name: &'static str,
    /// Its title in figures.
    pub title: &'static str,
    /// The values that it takes.
    pub kind: QuantityKind,
    pub(crate) has_interval: bool,
}

/// The values that a [`Quantity`] takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum QuantityKind {
    /// Any number.
    Any,
    /// From 0 to 1.
    Share,
    /// Whole numbers.
    Count,
    /// Positive numbers, which may span many orders of size.
    Time,
}

impl Quantity {
    pub(crate) const MEAN_PAYOFF: Self = Self::any("mean_payoff", "Mean payoff");
    pub(crate) const COOPERATION: Self = Self::share("cooperation", "Cooperation");
    pub(crate) const LYAPUNOV: Self =
        Self::any("lyapunov_exponent", "Largest Lyapunov exponent").with_interval();
    pub(crate) const STABLE_POINTS: Self = Self::count("stable_points", "Stable points");

    pub(crate) const fn any(name: &'static str, title: &'static str) -> Self {
        Self { name, title, kind: QuantityKind::Any, has_interval: false }
    }

    pub(crate) const fn share(name: &'static str, title: &'static str) -> Self {
        Self { kind: QuantityKind::Share, ..Self::any(name, title) }
    }

    pub(crate) const fn count(name: &'static str, title: &'static str) -> Self {
        Self { kind: QuantityKind::Count, ..Self::any(name, title) }
    }

    pub(crate) const fn time(name: &'static str, title: &'static str) -> Self {
        Self { kind: QuantityKind::Time, ..Self::any(name, title) }
    }

    pub(crate) fn of(self, subject: Subject, name: String) -> SweepQuantity {
        let Self { title, kind, has_interval, .. } = self;
        SweepQuantity { name, title: title.into(), kind, has_interval, subject }
    }

    pub(crate) const fn with_interval(self) -> Self {
        Self { has_interval: true, ..self }
    }
}

/// A number that a sweep keeps for each point, as its model names it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SweepQuantity {
    /// Its name in tables.
    pub name: String,
    /// What it is. Quantities of several strategies or pairs share one.
    pub title: String,
    /// The values that it takes.
    pub kind: QuantityKind,
    /// Whether it has a confidence interval.
    pub has_interval: bool,
    /// What it is of.
    pub subject: Subject,
}

/// What a [`SweepQuantity`] is of.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Subject {
    /// The whole population, as the study declares.
    Population,
    /// The same, as one of the model's measures, whose name is the title.
    Measure,
    /// The strategy of that number.
    Strategy(usize),
    /// An invader among residents.
    Pair {
        /// The name for this quantity of all pairs.
        family: &'static str,
        /// The number of the residents' strategy, or of their [profile](crate::Model::profiles).
        resident: usize,
        /// That of the invader's.
        invader: usize,
    },
}

/// A number that sums up a point.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Measure {
    /// The number; for a run, the mean over its replicates.
    pub value: f64,
    /// The lower end of its 95% confidence interval, given two replicates or more.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub low: Option<f64>,
    /// The upper end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub high: Option<f64>,
}

impl Measure {
    /// A value, and the ends of its interval if it has one.
    pub(crate) fn new(value: f64, interval: Option<(f64, f64)>) -> Self {
        let (low, high) = interval.unzip();
        Self { value, low, high }
    }
}

/// Values without intervals.
pub(crate) fn exact(values: impl IntoIterator<Item = Option<f64>>) -> Vec<Option<Measure>> {
    values.into_iter().map(|value| Some(Measure::new(value?, None))).collect()
}

pub(crate) fn count<T>(items: &[T], holds: impl Fn(&T) -> bool) -> Option<f64> {
    Some(items.iter().filter(|item| holds(item)).count() as f64)
}
