//! One varied setting and its values.

use koinon_text::{short_count, short_number};
use serde::Serialize;

use self::Field::{Real, Whole};
use super::spec::ModelSpec;
use crate::error::Invalid;

/// The most points of a sweep.
pub(super) const MOST_POINTS: u64 = 1_000_000;

pub(super) const GROUP_SIZE: &str = "group_size";
pub(super) const ERROR: &str = "error";
/// A game that is not repeated may have a parameter of this name, and stores know its axis by that
/// parameter's key. So it is the setting only where there is no such parameter.
pub(super) const CONTINUATION: &str = "continuation";

/// A setting other than a game's parameter that can be varied.
pub(super) struct Setting {
    pub(super) key: &'static str,
    symbol: &'static str,
    field: Field,
}

/// Where a model's description holds a setting.
enum Field {
    Whole(fn(&mut ModelSpec) -> &mut Option<u64>),
    Real(fn(&mut ModelSpec) -> &mut Option<f64>),
}

pub(super) const SETTINGS: [Setting; 7] = [
    Setting { key: GROUP_SIZE, symbol: "n", field: Whole(|spec| &mut spec.group_size) },
    Setting { key: "population", symbol: "N", field: Whole(|spec| &mut spec.population) },
    Setting { key: "mutation_rate", symbol: "μ", field: Real(|spec| &mut spec.mutation_rate) },
    Setting { key: "turnover", symbol: "δ", field: Real(|spec| &mut spec.turnover) },
    Setting { key: "intensity", symbol: "w", field: Real(|spec| &mut spec.intensity) },
    Setting { key: ERROR, symbol: "ε", field: Real(|spec| &mut spec.error) },
    Setting {
        key: "network_seed",
        symbol: "network seed",
        field: Whole(|spec| &mut spec.network_seed),
    },
];

fn setting(name: &str) -> Option<&'static Setting> {
    SETTINGS.iter().find(|setting| setting.key == name.replace('-', "_"))
}

/// A game's parameter or a setting such as `mutation-rate`, and the distinct values that it takes.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    name: String,
    key: String,
    is_whole: bool,
    values: Vec<f64>,
    /// Enough to tell the values apart.
    digits: usize,
}

/// A value of an axis, which is a JSON integer where the axis holds counts.
#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Coordinate {
    Count(u64),
    Number(f64),
}

pub(super) fn invalid(name: &str, problem: impl Into<String>) -> Invalid {
    Invalid::new(format!("vary.{name}"), problem)
}

impl Axis {
    /// The given values, in their order.
    pub fn list(name: &str, values: Vec<f64>) -> Result<Self, Invalid> {
        check_length(name, values.len() as u64)?;
        let setting = setting(name);
        let is_whole = setting.is_some_and(|setting| matches!(setting.field, Whole(_)));
        let refuse = |value: f64, problem: &str| {
            Err(invalid(name, format!("has the value {}{problem}", short_number(value))))
        };
        if let Some(&value) = values.iter().find(|value| !value.is_finite()) {
            return refuse(value, ", but needs finite numbers");
        }
        let is_count = |value: f64| value.fract() == 0.0 && (0.0..=1e18).contains(&value);
        if let Some(&value) = values.iter().find(|&&value| is_whole && !is_count(value)) {
            return refuse(value, ", but needs whole numbers from 0 to 1e18");
        }
        // Adding zero turns -0 into 0.
        let values: Vec<_> = values.into_iter().map(|value| value + 0.0).collect();
        let mut sorted = values.clone();
        sorted.sort_by(f64::total_cmp);
        if let Some(pair) = sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            return refuse(pair[0], " twice; take fewer values, or a wider range");
        }
        let key = setting.map_or(format!("parameters.{name}"), |setting| setting.key.into());
        let gaps = sorted.windows(2).map(|pair| (pair[1] - pair[0]) / pair[1].abs().max(-pair[0]));
        let digits = (2.0 - libm::log10(gaps.fold(1.0, f64::min))).clamp(6.0, 17.0) as usize;
        Ok(Self { name: name.into(), key, is_whole, values, digits })
    }

    /// `count` values in equal steps from `low` to `high`.
    pub fn linear(name: &str, low: f64, high: f64, count: u64) -> Result<Self, Invalid> {
        Self::range(name, low, high, count, |share| {
            let value = low * (1.0 - share) + high * share;
            // The sum's error is relative to its terms, which matters where they cancel.
            let size = low.abs() * (1.0 - share) + high.abs() * share;
            // A third must stay a third, or it would slip off an edge of P.
            let short = rounded(value, size);
            if (short - value).abs() <= 4.0 * f64::EPSILON * size { short } else { value }
        })
    }

    /// `count` values in equal ratios from `low` to `high`.
    pub fn logarithmic(name: &str, low: f64, high: f64, count: u64) -> Result<Self, Invalid> {
        if low <= 0.0 || high <= 0.0 {
            return Err(invalid(name, "a log range needs both ends above 0"));
        }
        Self::range(name, low, high, count, |share| {
            let value = libm::exp10(libm::log10(low) * (1.0 - share) + libm::log10(high) * share);
            rounded(value, value)
        })
    }

    fn range(
        name: &str,
        low: f64,
        high: f64,
        count: u64,
        between: impl Fn(f64) -> f64,
    ) -> Result<Self, Invalid> {
        check_length(name, count)?;
        let is_whole = Self::list(name, vec![low]).and(Self::list(name, vec![high]))?.is_whole;
        if low > high {
            return Err(invalid(name, "is empty: LOW must not exceed HIGH"));
        }
        if count == 1 && low != high {
            return Err(invalid(name, "needs 2 values or more to reach both ends"));
        }
        let value = |step| match between(step as f64 / (count - 1).max(1) as f64) {
            _ if step == 0 => low,
            _ if step == count - 1 => high,
            value if is_whole => value.round(),
            value => value,
        };
        Self::list(name, (0..count).map(value).collect())
    }

    /// The name as it was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The key that it sets, as [`Invalid::key`] spells it.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The same, and any other key that it sets in another model.
    pub(crate) fn keys(&self) -> impl Iterator<Item = &str> {
        [&self.key[..]].into_iter().chain((self.name == CONTINUATION).then_some(CONTINUATION))
    }

    /// Its name in a sweep's table, where the column `error` says why a point failed.
    pub(crate) fn label(&self) -> &str {
        if self.key == ERROR { "error_rate" } else { &self.name }
    }

    /// The letter that stands for it in a model's description.
    pub(crate) fn symbol(&self) -> &str {
        setting(&self.name).map_or(&self.name, |setting| setting.symbol)
    }

    /// One of its values for a person, to six digits or as many as tell it from the others.
    pub(crate) fn text(&self, value: f64) -> String {
        let rounded = format!("{value:.*e}", self.digits - 1).parse().unwrap_or(value);
        if self.is_whole { short_count(value as u64) } else { short_number(rounded) }
    }

    /// Whether its values are counts.
    pub fn is_whole(&self) -> bool {
        self.is_whole
    }

    /// The values.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    pub(super) fn coordinate(&self, value: f64) -> Coordinate {
        if self.is_whole { Coordinate::Count(value as u64) } else { Coordinate::Number(value) }
    }

    pub(super) fn sets_continuation(&self, spec: &ModelSpec) -> bool {
        self.name == CONTINUATION && !spec.parameter_names().contains(&self.name)
    }

    /// Whether it is the error or the continuation.
    pub(crate) fn sets_repetition(&self, spec: &ModelSpec) -> bool {
        self.key == ERROR || self.sets_continuation(spec)
    }

    pub(crate) fn set(&self, spec: &mut ModelSpec, value: f64) {
        match setting(&self.name).map(|setting| &setting.field) {
            Some(Whole(field)) => *field(spec) = Some(value as u64),
            Some(Real(field)) => *field(spec) = Some(value),
            None if self.sets_continuation(spec) => {
                spec.continuation = Some(value);
            }
            None => {
                if spec.sizes_groups_by(&self.name) {
                    spec.group_size = None;
                }
                spec.parameter_formulas.remove(&self.name);
                spec.parameters.insert(self.name.clone(), value);
            }
        }
    }
}

fn check_length(name: &str, count: u64) -> Result<(), Invalid> {
    let problem = || format!("has {count} values, but needs 1 to {}", short_count(MOST_POINTS));
    (1..=MOST_POINTS).contains(&count).then_some(()).ok_or_else(|| invalid(name, problem()))
}

/// `value` to 13 digits of `size`, so that a step lands on 0.3 and not on 0.30000000000000004.
fn rounded(value: f64, size: f64) -> f64 {
    let power = |x: f64| libm::log10(x.abs()).floor();
    match 12.0 - (power(size) - power(value)) {
        decimals @ 0.0.. => format!("{value:.*e}", decimals as usize).parse().unwrap_or(value),
        _ => 0.0,
    }
}
