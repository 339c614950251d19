//! Every combination of the axes' values.

use koinon_text::{short_count, unknown_name};
use serde::{Serialize, Serializer};

use super::axis::{Axis, CONTINUATION, ERROR, GROUP_SIZE, MOST_POINTS, SETTINGS, invalid};
use super::{Model, ModelSpec};
use crate::error::Invalid;

/// The points of a sweep. They are numbered from 0, and the last axis changes fastest.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    axes: Vec<Axis>,
    points: usize,
}

/// Pairs that are written as one object, in their order.
struct Object<I>(I);

impl<'a, I: Iterator<Item = (&'a str, V)> + Clone, V: Serialize> Serialize for Object<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.clone())
    }
}

impl Serialize for Grid {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let values =
            |axis: &Axis| Vec::from_iter(axis.values().iter().map(|&x| axis.coordinate(x)));
        serializer.collect_map(self.axes.iter().map(|axis| (axis.name(), values(axis))))
    }
}

impl Grid {
    /// Checks that there is an axis, that none comes twice, and that the points are within limit.
    pub fn new(axes: Vec<Axis>) -> Result<Self, Invalid> {
        if axes.is_empty() {
            return Err(Invalid::new("vary", "is needed").with_remedy("vary", "P=0.1:0.9:50"));
        }
        let mut points = 1;
        for (position, axis) in axes.iter().enumerate() {
            if axes[..position].iter().any(|earlier| earlier.key() == axis.key()) {
                return Err(invalid(axis.name(), "is varied twice, but may have only one range"));
            }
            points *= axis.values().len() as u64;
            if points > MOST_POINTS {
                let most = short_count(MOST_POINTS);
                let problem =
                    format!("takes the grid to {points} points, past the limit of {most}");
                return Err(invalid(axis.name(), problem));
            }
        }
        Ok(Self { axes, points: points as usize })
    }

    /// The axes.
    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// The number of points.
    pub fn points(&self) -> usize {
        self.points
    }

    /// Each axis with its value at a point.
    pub fn values(&self, point: usize) -> impl Iterator<Item = (&Axis, f64)> + Clone {
        self.axes.iter().scan(self.points, move |stride, axis| {
            *stride /= axis.values().len();
            Some((axis, axis.values()[point / *stride % axis.values().len()]))
        })
    }

    /// A point's values by name, for JSON.
    pub(crate) fn at(&self, point: usize) -> impl Serialize {
        Object(self.values(point).map(|(axis, value)| (axis.name(), axis.coordinate(value))))
    }

    /// `spec` with the values of a point.
    pub fn spec(&self, spec: &ModelSpec, point: usize) -> ModelSpec {
        let mut spec = spec.clone();
        self.values(point).for_each(|(axis, value)| axis.set(&mut spec, value));
        spec
    }

    /// The model of that.
    pub fn model(&self, spec: &ModelSpec, point: usize) -> Result<Model, Invalid> {
        Model::new(self.spec(spec, point))
    }

    /// The model of a valid point with the largest group, and so with every strategy, and with any
    /// errors or end. If no point is valid, the reason why the first is not.
    pub fn base_model(&self, spec: &ModelSpec) -> Result<Model, Invalid> {
        self.base_model_that(spec, |_| Ok(()))
    }

    /// The same among the points that pass a further `check`.
    pub(crate) fn base_model_that(
        &self,
        spec: &ModelSpec,
        check: impl Fn(&Model) -> Result<(), Invalid>,
    ) -> Result<Model, Invalid> {
        self.check_names(spec)?;
        let untried = |axis: &Axis| {
            let mut values = Vec::from_iter(axis.values().iter().copied().rev());
            if axis.key() == GROUP_SIZE || spec.game_spec().used_elsewhere.contains(&axis.name()) {
                values.sort_by(f64::total_cmp);
            } else if axis.key() == ERROR {
                values.sort_by_key(|&error| error > 0.0);
            } else if axis.sets_continuation(spec) {
                values.sort_by_key(|&chance| chance < 1.0);
            }
            values
        };
        let mut untried: Vec<_> = self.axes.iter().map(untried).collect();
        let (mut spec, mut reasons) = (spec.clone(), vec![None; self.axes.len()]);
        loop {
            for (axis, values) in self.axes.iter().zip(&untried) {
                axis.set(&mut spec, values[values.len() - 1]);
            }
            let reason = match Model::new(spec.clone()).and_then(|own| check(&own).map(|()| own)) {
                Ok(model) => return Ok(model),
                Err(reason) => reason,
            };
            // Only the group size bears on other settings, and only parameters on a formula.
            let position =
                |key: &str| self.axes.iter().position(|axis| axis.keys().any(|own| own == key));
            let parameter = self.axes.iter().position(|axis| axis.key().starts_with("parameters."));
            let indirect = match reason.key.split_once('.').unwrap_or((&reason.key, "")) {
                ("parameters", name) if spec.parameter_formulas.contains_key(name) => {
                    position(GROUP_SIZE).or(parameter)
                }
                ("formulas" | "measures" | "payoffs", _) => parameter.or(position(GROUP_SIZE)),
                ("populations", _) => position("population").or(parameter).or(position(GROUP_SIZE)),
                ("network" | "method", _) => {
                    let names = spec.game_spec().used_elsewhere;
                    self.axes.iter().rposition(|axis| names.contains(&axis.name()))
                }
                ("repeated", name) if !name.is_empty() => position(GROUP_SIZE).or(parameter),
                _ => position(GROUP_SIZE),
            };
            let Some(blamed) = position(&reason.key).or(indirect) else { return Err(reason) };
            let first_reason = reasons[blamed].get_or_insert(reason);
            untried[blamed].pop();
            if untried[blamed].is_empty() {
                return Err(first_reason.clone());
            }
        }
    }

    pub(crate) fn check_names(&self, spec: &ModelSpec) -> Result<(), Invalid> {
        let mut parameters = spec.parameter_names();
        if !parameters.iter().any(|name| name == CONTINUATION) {
            parameters.push(CONTINUATION.into());
        }
        let is_unknown = |axis: &&Axis| {
            let name = axis.key().strip_prefix("parameters.");
            name.is_some_and(|name| !parameters.iter().any(|known| known == name))
        };
        let Some(axis) = self.axes.iter().find(is_unknown) else { return Ok(()) };
        let settings = SETTINGS.iter().map(|setting| setting.key.replace('_', "-"));
        let valid = Vec::from_iter(parameters.iter().cloned().chain(settings));
        Err(invalid(axis.name(), unknown_name(axis.name(), &valid)))
    }

    /// A point's group size where that is varied, and otherwise 0.
    pub(crate) fn varied_group_size(&self, point: usize) -> u64 {
        let varied = self.values(point).find(|(axis, _)| axis.key() == GROUP_SIZE);
        varied.map_or(0, |(_, size)| size as u64)
    }
}
