//! Reads the tables that the settings name, and makes the model of them.

use koinon::internal::ProcessChoice;
use koinon::{Invalid, Model, ModelSpec, MutationKernel};
use koinon_text::unknown_name;

use super::Settings;
use crate::network::placement;
use crate::table::payoffs::Layout;
use crate::table::{kernel, scores};
use crate::{Error, Reading, Result};

pub(crate) struct LoadedModel {
    /// The model as it was given, with its tables written out.
    pub(crate) spec: ModelSpec,
    pub(crate) model: Model,
    pub(crate) reading: Reading,
}

impl Settings {
    /// Reads the tables that the settings name, and checks the model.
    pub fn model(&self) -> Result<Model> {
        self.read_model().map(|(model, _)| model)
    }

    /// The same, with an account of how the tables were read.
    pub fn read_model(&self) -> Result<(Model, Reading)> {
        self.load(|_| None, Model::new).map(|loaded| (loaded.model, loaded.reading))
    }

    /// `choose` may set a process in what was given, and `check` then makes the model of it.
    pub(super) fn load(
        &self,
        choose: impl FnOnce(&mut ModelSpec) -> Option<ProcessChoice>,
        check: impl Fn(ModelSpec) -> Result<Model, Invalid>,
    ) -> Result<LoadedModel> {
        self.refuse_unused_hints()?;
        self.refuse_misspelt_parameters()?;
        let mut spec = self.raw.spec.clone();
        let mut reading = self.load_payoffs(&mut spec)?;
        if self.raw.lost_measures {
            reading
                .warnings
                .push("the measures belonged to the earlier game, so they are left out".into());
        }
        if let Some(file) = &self.raw.scores_file {
            let (scores, warnings) = scores::read(file).map_err(self.named_by("scores"))?;
            spec.scores = Some(scores);
            reading.warnings.extend(warnings);
        }
        self.load_network(&mut spec, &mut reading)?;
        reading.warnings.extend(choose(&mut spec).map(|choice| self.announce(&choice)));
        let checked =
            |spec: &ModelSpec| check(spec.clone()).map_err(|invalid| self.explain(&invalid));
        let mut model = checked(&spec)?;
        if let Some(source) = &self.raw.place_source {
            let read = placement::read(source, &model, self.options().first_replicate, &mut spec);
            reading.warnings.extend(read.map_err(self.named_by("place"))?);
            model = checked(&spec)?;
        }
        let Some(file) = &self.raw.kernel_file else {
            return Ok(LoadedModel { spec, model, reading });
        };
        let in_kernel = self.named_by("mutation_kernel");
        let kernel = kernel::read(file, model.strategies()).map_err(in_kernel)?;
        spec.mutation_kernel = Some(MutationKernel::Matrix(kernel.matrix));
        reading.warnings.extend(kernel.warnings);
        let model = check(spec.clone()).map_err(|invalid| match invalid.row {
            Some(row) => in_kernel(Error::input(&kernel.row_locations[row], invalid.problem)),
            None => self.explain(&invalid),
        })?;
        Ok(LoadedModel { spec, model, reading })
    }

    /// Adds to an error in a file the `key` that named it.
    pub(super) fn named_by(&self, key: &'static str) -> impl Fn(Error) -> Error + Copy {
        move |error| error.named_by(&self.origins[key].place)
    }

    /// Formulas take any parameter, so only here does a misspelt flag show.
    fn refuse_misspelt_parameters(&self) -> Result<()> {
        if self.raw.new_parameters.is_empty() {
            return Ok(());
        }
        let known = self.raw.spec.parameter_names();
        let Some(name) = self.raw.new_parameters.iter().find(|name| !known.contains(name)) else {
            return Ok(());
        };
        Err(self.origins[&format!("parameters.{name}")].error(unknown_name(name, &known)))
    }

    /// A layout that has no effect would leave the user sure of a reading that was not made.
    fn refuse_unused_hints(&self) -> Result<()> {
        let (layout, columns) = (self.raw.hints.layout, &self.raw.hints.long_columns);
        let key = if columns.is_some() { "long_columns" } else { "layout" };
        let problem = match layout {
            None if columns.is_none() => return Ok(()),
            _ if self.raw.payoffs_file.is_none() => {
                "says how to read a file or a data frame of payoffs, but none is given with it"
            }
            Some(layout) if columns.is_some() && ![Layout::Long, Layout::Log].contains(&layout) => {
                "applies only to the layouts long and log"
            }
            _ => return Ok(()),
        };
        Err(self.origins[key].error(problem))
    }
}
