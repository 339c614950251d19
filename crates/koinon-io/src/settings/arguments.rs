//! Settings from arguments that come as JSON, as Python's do.

use std::collections::BTreeMap;
use std::path::Path;

use koinon::internal::SweepOptionsInternals;
use koinon::{Formulas, Grid, Model};
use serde_json::{Map, Value as Json, json};

use super::file::from_json;
use super::tables::LoadedModel;
use super::{Origin, Settings, Spelling};
use crate::{Reading, Result};

impl Settings {
    /// From here on, errors name the settings in this way.
    #[must_use]
    pub(crate) fn spelled(mut self, spelling: Spelling) -> Self {
        self.raw.spelling = spelling;
        self
    }

    /// Applies each like its flag. An object holds `parameters`, `formulas`, `repeated`,
    /// `populations`, `definitions`, `measures` or `vary` by name. An empty one takes away all definitions or measures.
    pub(crate) fn set_arguments(&mut self, arguments: &Map<String, Json>) -> Result<()> {
        for (key, value) in arguments {
            match (&key[..], value) {
                ("definitions", Json::Object(named)) if named.is_empty() => {
                    self.raw.spec.definitions = Formulas::default()
                }
                ("measures", Json::Object(named)) if named.is_empty() => {
                    self.raw.spec.measures = Formulas::default()
                }
                ("parameters" | "definitions" | "measures" | "vary", Json::Object(named)) => {
                    self.set_each(key, named)?
                }
                ("formulas", Json::Object(named)) if !named.is_empty() => {
                    let is_new_game = self.clear_overridden(key, "");
                    self.raw.spec.formulas = None;
                    let origin = Origin { place: key.clone(), value: String::new(), is_flag: true };
                    self.origins.insert(key.clone(), origin);
                    self.set_each(key, named)?;
                    if is_new_game {
                        self.clear_file_parameters();
                    }
                }
                ("populations", Json::Object(named)) if !named.is_empty() => {
                    // Unless each has payoffs, they only change those that are there.
                    let has_game = |own: &Json| {
                        ["formulas", "payoffs_by_profile"].iter().any(|key| own.get(key).is_some())
                    };
                    let is_game = named.values().all(has_game);
                    let is_new_game = is_game && self.clear_overridden(key, "");
                    if is_game || !self.origins.contains_key(key) {
                        let origin =
                            Origin { place: key.clone(), value: String::new(), is_flag: true };
                        self.origins.insert(key.clone(), origin);
                    }
                    for name in named.keys() {
                        self.origins
                            .retain(|key, _| !key.starts_with(&format!("populations.{name}.")));
                    }
                    self.set_each(key, named)?;
                    if is_new_game {
                        self.clear_file_parameters();
                    }
                }
                ("repeated", Json::Object(named)) if !named.is_empty() => {
                    let earlier = self.parameters_of_strategies();
                    self.raw.spec.repeated = None;
                    let origin = Origin { place: key.clone(), value: String::new(), is_flag: true };
                    self.origins.insert(key.clone(), origin);
                    self.set_each(key, named)?;
                    self.clear_parameters_of(&earlier);
                }
                _ => self.set_argument(key.clone(), value)?,
            }
        }
        Ok(())
    }

    fn set_each(&mut self, table: &str, named: &Map<String, Json>) -> Result<()> {
        named.iter().try_for_each(|(name, own)| self.set_argument(format!("{table}.{name}"), own))
    }

    fn set_argument(&mut self, key: String, value: &Json) -> Result<()> {
        let (value, spelling) = (from_json(value), self.raw.spelling);
        let (place, shown) = (spelling.key(&key), spelling.assignment(&key, &value.to_string()));
        self.set_override(key, &value, Origin { place, value: shown, is_flag: true })
    }

    /// Reads the tables that they name, once and for all. Later arguments then win over them as
    /// flags win over a file. Gives their model, or that of one point if only their sweep is valid.
    pub(crate) fn settle(&mut self) -> Result<(Model, Reading)> {
        // A later change of the working folder must not hide them.
        self.settled_inputs =
            self.inputs().iter().filter_map(|path| path.canonicalize().ok()).collect();
        self.model_file = None;
        self.raw.axes = self.axes().cloned().collect();
        let LoadedModel { spec, model, reading } = match self.load(|_| None, Model::new) {
            Err(_) if !self.raw.axes.is_empty() => self.load_for_sweep(None)?.0,
            outcome => outcome?,
        };
        let raw = &mut self.raw;
        (raw.scores_file, raw.payoffs_file, raw.kernel_file) = (None, None, None);
        (raw.spec, raw.hints, raw.new_parameters) = (spec, Default::default(), Vec::new());
        (raw.network_source, raw.network_hints, raw.place_source) = Default::default();
        (raw.column_payoffs, raw.roles, raw.lost_measures) = (None, None, false);
        self.origins.values_mut().for_each(|origin| origin.is_flag = false);
        Ok((model, reading))
    }

    /// The group size and the parameters of their model, and of each point of any sweep, as far as
    /// those are valid. A function for the payoffs is tabulated at these.
    pub(crate) fn parameter_values(&self) -> Result<Vec<(u64, BTreeMap<String, f64>)>> {
        let (spec, axes) = (&self.raw.spec, Vec::from_iter(self.axes().cloned()));
        let grid = (!axes.is_empty())
            .then(|| Grid::new(axes))
            .transpose()
            .map_err(|why| self.explain(&why))?;
        let points =
            grid.iter().flat_map(|grid| (0..grid.points()).map(|point| grid.spec(spec, point)));
        let (alone, points) =
            (spec.parameter_values(), points.filter_map(|own| own.parameter_values().ok()));
        let all = Vec::from_iter(alone.iter().cloned().chain(points));
        match alone {
            Err(why) if all.is_empty() => Err(self.explain(&why)),
            _ => Ok(all),
        }
    }

    /// Arguments that give settled settings again, on any machine.
    pub(crate) fn arguments(&self) -> Map<String, Json> {
        let mut all = json!(self.raw.spec).as_object().cloned().unwrap_or_default();
        all.extend(self.raw.options.given().map(|(key, value)| (key.into(), json!(value))));
        // JSON has no infinity, and such an option is refused wherever it is used.
        all.retain(|_, value| !value.is_null());
        let axes = self.raw.axes.iter().map(|axis| (axis.name(), axis.values()));
        all.insert("vary".into(), Json::from_iter(axes));
        all
    }

    /// Of the JSON of a result, which `name` stands for in errors.
    pub(crate) fn from_document(name: &str, document: &Json) -> Result<Self> {
        Self::from_json(Path::new(name), document)
    }
}
