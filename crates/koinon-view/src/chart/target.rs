//! The panels of a figure whose axes are settings of the model, so that a click can choose them.

use koinon::internal::AxisInternals;
use koinon_text::short_number;
use serde::Serialize;

use super::{Area, Axis, Projection};

/// A setting, and the values that can be chosen for it, each after its place on the axis.
#[derive(Clone, Debug)]
pub(crate) struct SettingOnAxis {
    key: String,
    symbol: String,
    values: Vec<(f64, f64)>,
}

impl SettingOnAxis {
    pub(crate) fn new(setting: &koinon::Axis) -> Self {
        Self { key: setting.key().into(), symbol: setting.symbol().into(), values: Vec::new() }
    }

    pub(crate) fn at(&self, values: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { values: values.into_iter().collect(), ..self.clone() }
    }
}

/// Places are fractions of the figure's width and height, from its top left.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Target {
    /// Its left and right, and its top and bottom.
    pub area: [[f64; 2]; 2],
    /// Across and upright.
    pub axes: [Option<TargetAxis>; 2],
}

/// A setting along one side of a [`Target`].
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct TargetAxis {
    /// As [`koinon::Axis::key`] gives it.
    pub key: String,
    /// For a person.
    pub symbol: String,
    /// Rising values, as a model file has them, each after its place.
    pub values: Vec<(f64, String)>,
}

impl Target {
    /// In points, until it is [scaled](Self::scaled).
    pub(super) fn of(projection: &Projection) -> Option<Self> {
        let Projection::Axes { area, inset, axes } = projection else { return None };
        let Area { left, right, top, bottom } = *area;
        let side = |axis: &Axis, from: f64, to: f64| {
            let SettingOnAxis { key, symbol, values } = axis.setting.clone()?;
            let placed =
                |(at, value)| (from + (to - from) * axis.fraction_of(at), short_number(value));
            Some(TargetAxis { key, symbol, values: values.into_iter().map(placed).collect() })
        };
        let axes = [side(&axes[0], left, right), side(&axes[1], bottom - inset, top + inset)];
        axes.iter()
            .any(Option::is_some)
            .then_some(Self { area: [[left, right], [top, bottom]], axes })
    }

    pub(super) fn scaled(mut self, page_size: [f64; 2]) -> Self {
        for ((ends, axis), size) in self.area.iter_mut().zip(&mut self.axes).zip(page_size) {
            let places = axis.iter_mut().flat_map(|own| &mut own.values).map(|own| &mut own.0);
            ends.iter_mut().chain(places).for_each(|place| *place /= size);
        }
        self
    }
}
