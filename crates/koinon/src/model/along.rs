//! The setting that is continued, and its range.

use koinon_text::short_number;
use serde::{Serialize, Serializer};

use super::axis::ERROR;
use super::{Axis, Model, ModelSpec};
use crate::error::Invalid;
use crate::game::{Family, Repeated};
use crate::process::Dynamics;

/// It gives that limit to all the digits of a double.
const RARE_ERROR: f64 = 1e-20;

/// A game's parameter or a setting such as `mutation-rate`, between two values.
#[derive(Clone, Debug, PartialEq)]
pub struct Along {
    axis: Axis,
    is_log: bool,
}

impl Along {
    /// From `low` to `high`, on a log scale if `low` is positive and `high` 100 times as large.
    /// Of a game's parameter that is only so on request.
    pub fn new(name: &str, low: f64, high: f64, wants_log: bool) -> Result<Self, Invalid> {
        let invalid = |problem: &str| Invalid::new("along", problem);
        if low.partial_cmp(&high).is_none_or(|order| order.is_ge()) {
            return Err(invalid("is empty: LOW must be below HIGH"));
        }
        if Axis::list(name, vec![0.0])?.is_whole() {
            return Err(invalid("takes whole numbers only, so it has no branches; sweep over it"));
        }
        let axis = Axis::list(name, vec![low, high]).map_err(|cause| invalid(&cause.problem))?;
        if high - low < 1e-6 * low.abs().max(high.abs()) {
            return Err(invalid("is too narrow: its ends must differ in their first six digits"));
        }
        if low <= 0.0 && (wants_log || axis.key() == "mutation_rate") {
            return Err(invalid("needs both ends above 0"));
        }
        let is_wide = !axis.key().starts_with("parameters.") && low > 0.0 && high >= 100.0 * low;
        Ok(Self { axis, is_log: wants_log || is_wide })
    }

    /// The setting, with the two ends as its values.
    pub fn axis(&self) -> &Axis {
        &self.axis
    }

    /// Whether steps are taken in its logarithm.
    pub fn is_log(&self) -> bool {
        self.is_log
    }

    /// Makes the trigger game of a `spec` a repeated one, if this is its error or its continuation.
    pub(crate) fn repeat_game(&self, spec: &mut ModelSpec) {
        if spec.game_spec().is_trigger() && self.axis.sets_repetition(spec) {
            spec.repeated = Some(Repeated::Family(Family::Triggers));
        }
    }

    /// The value `fraction` of the way from the low end to the high one.
    pub(crate) fn value(&self, fraction: f64) -> f64 {
        let (low, high) = (self.axis.values()[0], self.axis.values()[1]);
        match fraction {
            0.0 => low,
            1.0 => high,
            _ if self.is_log => low * libm::pow(high / low, fraction),
            _ => low + (high - low) * fraction,
        }
    }

    /// The inverse of that.
    pub(crate) fn fraction(&self, value: f64) -> f64 {
        let (low, high) = (self.axis.values()[0], self.axis.values()[1]);
        if self.is_log {
            libm::log(value / low) / libm::log(high / low)
        } else {
            (value - low) / (high - low)
        }
    }

    pub(crate) fn dynamics(&self, base: &Model, fraction: f64) -> Result<Dynamics, Invalid> {
        Ok(self.model(base, fraction)?.dynamics)
    }

    pub(crate) fn model(&self, base: &Model, fraction: f64) -> Result<Model, Invalid> {
        Self::model_at(base, &[(self, fraction)])
    }

    /// With each of some settings at a fraction of its range.
    pub(crate) fn model_at(base: &Model, fractions: &[(&Self, f64)]) -> Result<Model, Invalid> {
        let mut spec = base.spec().clone();
        for &(along, fraction) in fractions {
            let is_limit = along.value(fraction) == 0.0 && along.starts_from_rare_errors(base);
            along.axis.set(&mut spec, if is_limit { RARE_ERROR } else { along.value(fraction) });
        }
        let model = Model::new(spec)?;
        model.check_table()?;
        Ok(model)
    }

    /// Whether its low end stands for the limit of rare errors. In a game without an end, the
    /// payoffs jump between that limit and no errors at all.
    pub(crate) fn starts_from_rare_errors(&self, base: &Model) -> bool {
        let is_endless = base.spec().continuation.is_none_or(|chance| chance == 1.0);
        self.axis.key() == ERROR && self.value(0.0) == 0.0 && is_endless
    }
}

/// As the flag spells it, such as `P=0.1:0.9`.
impl std::fmt::Display for Along {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [low, high] = [0.0, 1.0].map(|fraction| short_number(self.value(fraction)));
        let scale = if self.is_log { ":log" } else { "" };
        write!(formatter, "{}={low}:{high}{scale}", self.axis.name())
    }
}

impl Serialize for Along {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
