//! What each key sets.

use std::sync::LazyLock;

use koinon::internal::{Setting, SweepOptionsInternals};
use koinon::{Axis, ModelSpec, MutationKernel, PayoffCell, SweepOptions};
use koinon_text::unknown_name;

use super::network::KEYS_OF_NETWORKS;
use super::populations::{KEYS_OF_POPULATIONS, MatrixSource};
use super::value::Value;
use super::{Spelling, vary};
use crate::input_file::{Folder, InputFile};
use crate::network::placement::PlacementSource;
use crate::network::{NetworkHints, NetworkSource};
use crate::table::payoffs::LayoutHints;

/// Settings that have been read but not yet checked together.
#[derive(Clone, Debug, Default)]
pub(super) struct RawSettings {
    pub(super) spec: ModelSpec,
    pub(super) options: SweepOptions,
    pub(super) axes: Vec<Axis>,
    /// Tables are opened last, as a flag may replace them and a kernel needs the strategies.
    pub(super) scores_file: Option<InputFile>,
    pub(super) payoffs_file: Option<InputFile>,
    pub(super) column_payoffs: Option<MatrixSource>,
    /// The names of the players of those tables.
    pub(super) roles: Option<Vec<String>>,
    pub(super) kernel_file: Option<InputFile>,
    pub(super) network_source: Option<NetworkSource>,
    pub(super) network_hints: NetworkHints,
    pub(super) place_source: Option<PlacementSource>,
    /// How to read the `payoffs_file`.
    pub(super) hints: LayoutHints,
    /// Those that a flag gave a game of formulas, and that nothing was known to use by then.
    pub(super) new_parameters: Vec<String>,
    /// Whether another game has taken away the measures of the file.
    pub(super) lost_measures: bool,
    pub(super) spelling: Spelling,
}

/// The keys whose tables hold an entry for each name, as `parameters.T`.
pub(super) const TABLES_BY_NAME: [&str; 7] =
    ["parameters", "formulas", "populations", "repeated", "definitions", "measures", "vary"];

/// Whether a parameter or a strategy of this name must be a misplaced setting. Files of format 1
/// may use the names that were no keys then.
pub(super) fn is_reserved(name: &str) -> bool {
    KEYS.contains(&name)
        && !["definitions", "measures", "mutants"].contains(&name)
        && !is_key_of_repetition(name)
        && !KEYS_OF_NETWORKS.contains(&name)
        && !KEYS_OF_POPULATIONS.contains(&name)
        && !FREE_OPTIONS.contains(&name)
}

/// Options whose names a file may also give to its own parameters, strategies and measures.
pub(super) const FREE_OPTIONS: [&str; 6] =
    ["until", "origin", "precision", "budget", "across", "search_lines"];

/// Files of format 1 may give these names to definitions and measures too.
pub(super) fn is_key_of_repetition(name: &str) -> bool {
    ["repeated", "error", "continuation"].contains(&name)
}

/// The options of all studies.
pub(super) static OPTIONS: LazyLock<Vec<Setting>> = LazyLock::new(SweepOptions::settings);

macro_rules! keys {
    ($($key:ident: $read:ident,)*) => {
        pub(super) static KEYS: LazyLock<Vec<&str>> = LazyLock::new(|| {
            let of_model = [
                "parameters", "scores", "payoffs", "layout", "long_columns", "formulas",
                "definitions", "measures", "mutation_kernel", "vary", "network", "network_layout",
                "direction", "place", "populations", "column_payoffs", "roles",
                $(stringify!($key)),*
            ];
            of_model.into_iter().chain(OPTIONS.iter().map(|option| option.key)).collect()
        });

        impl RawSettings {
            /// `None` for a key that is not among these.
            fn set_spec_field(&mut self, key: &str, value: &Value) -> Option<Result<(), String>> {
                match key {
                    $(stringify!($key) => Some(value.$read().map(|x| self.spec.$key = Some(x))),)*
                    _ => None,
                }
            }
        }
    };
}

keys! {
    game: choice,
    group_size: count,
    repeated: repeated,
    error: number,
    continuation: number,
    process: choice,
    population: count,
    mutation_rate: number,
    turnover: number,
    fitness_map: choice,
    intensity: number,
    groups: choice,
    initial: initial,
    component: choice,
    graphs: choice,
    network_seed: count,
    interaction: choice,
    self_play: switch,
    scoring: choice,
}

impl RawSettings {
    /// Each file that is still to be read, after its key.
    pub(super) fn files(&self) -> Vec<(&'static str, &InputFile)> {
        let tables = [
            ("scores", &self.scores_file),
            ("payoffs", &self.payoffs_file),
            ("mutation_kernel", &self.kernel_file),
        ];
        let mut files =
            Vec::from_iter(tables.into_iter().filter_map(|(key, own)| Some((key, own.as_ref()?))));
        if let Some(MatrixSource::File(file)) = &self.column_payoffs {
            files.push(("column_payoffs", file));
        }
        if let Some(NetworkSource::File(file)) = &self.network_source {
            files.push(("network", file));
        }
        if let Some(PlacementSource::File(file, _)) = &self.place_source {
            files.push(("place", file));
        }
        files
    }

    /// Sets one key. Files that it names are found from `folder`.
    pub(super) fn set(&mut self, key: &str, value: &Value, folder: &Folder) -> Result<(), String> {
        if let Some(outcome) = self.set_spec_field(key, value) {
            return outcome;
        }
        if let Some(option) = OPTIONS.iter().find(|option| option.key == key) {
            return self.options.set(key, value.of_kind(&option.kind)?).map_err(|why| why.problem);
        }
        match key.split_once('.') {
            Some(("vary", name)) => self.axes.push(vary::axis(name, value)?),
            Some(("formulas", name)) => {
                self.spec.formulas.get_or_insert_default().insert(name, value.text()?)
            }
            Some(("populations", name)) => self.set_population(name, value)?,
            Some(("repeated", name)) => value.add_strategy(name, &mut self.spec.repeated)?,
            Some(("definitions", name)) => self.spec.definitions.insert(name, value.text()?),
            Some(("measures", name)) => self.spec.measures.insert(name, value.text()?),
            Some(("parameters", name))
                if is_reserved(&name.replace('-', "_")) || name == "error" =>
            {
                let own = self.spelling.key(&name.replace('-', "_"));
                let remedy = format!("use {own}, or put it above [parameters]");
                return Err(format!("is no parameter of the game; {remedy}"));
            }
            Some(("parameters", name)) => match value.number_or_formula()? {
                PayoffCell::Number(number) => {
                    self.spec.parameter_formulas.remove(name);
                    self.spec.parameters.insert(name.into(), number);
                }
                _ => {
                    self.spec.parameters.remove(name);
                    self.spec.parameter_formulas.insert(name.into(), value.text()?.into());
                }
            },
            _ => self.set_table(key, value, folder)?,
        }
        Ok(())
    }

    /// Sets a table or how to read one, and refuses any other key.
    fn set_table(&mut self, key: &str, value: &Value, folder: &Folder) -> Result<(), String> {
        let not_a_table = |example| Err(format!("must be a table, such as {example}"));
        let spec = &mut self.spec;
        match (key, value) {
            ("parameters", _) => return not_a_table("{ T = 1.6, P = 0.33 }"),
            ("vary", _) => return not_a_table(r#"{ P = "0.1:0.9:50" }"#),
            ("formulas", _) => return not_a_table(r#"{ C = "3 * C / n - 1", D = "3 * C / n" }"#),
            ("definitions" | "measures", _) => return not_a_table(r#"{ met = "C >= 3" }"#),
            ("payoffs", Value::Text(file)) => {
                (spec.payoffs, self.payoffs_file) = (None, Some(folder.file(file)?));
            }
            ("payoffs", _) => (spec.payoffs, self.payoffs_file) = (Some(value.payoffs()?), None),
            ("column_payoffs", Value::Text(file)) => {
                self.column_payoffs = Some(MatrixSource::File(folder.file(file)?))
            }
            ("column_payoffs", _) => {
                self.column_payoffs = Some(MatrixSource::Given(value.payoffs()?))
            }
            ("roles", _) => {
                self.roles = Some(value.names()?.into_iter().map(String::from).collect())
            }
            ("populations", _) => {
                return not_a_table(r#"{ firms = { formulas = { Clean = "-2", Dirty = "0" } } }"#);
            }
            ("scores", Value::Text(file)) => {
                (spec.scores, self.scores_file) = (None, Some(folder.file(file)?));
            }
            ("scores", _) => (spec.scores, self.scores_file) = (Some(value.scores()?), None),
            ("layout", _) => self.hints.layout = Some(value.choice()?),
            ("long_columns", _) => self.hints.long_columns = Some(value.long_columns()?),
            ("network", _) => self.set_network(value, folder)?,
            ("network_layout", _) => self.network_hints.layout = Some(value.choice()?),
            ("direction", _) => self.network_hints.direction = Some(value.choice()?),
            ("place", _) => self.set_place(value, folder)?,
            ("mutation_kernel", _) => self.set_kernel(value, folder)?,
            _ if key.chars().count() == 1 => {
                return Err("a game's parameter belongs under [parameters]".into());
            }
            _ => return Err(unknown_name(key, &KEYS)),
        }
        Ok(())
    }

    fn set_kernel(&mut self, value: &Value, folder: &Folder) -> Result<(), String> {
        (self.spec.mutation_kernel, self.kernel_file) = match value {
            Value::List(rows) => {
                let matrix = rows.iter().map(Value::numbers).collect::<Result<_, _>>()?;
                (Some(MutationKernel::Matrix(matrix)), None)
            }
            _ => match (value.choice(), value.text()?) {
                (Ok(kernel), _) => (Some(kernel), None),
                (_, file) if file.contains(['.', '/']) || folder.has(file) => {
                    (None, Some(folder.file(file)?))
                }
                (Err(unknown), _) => return Err(format!("{unknown}, or a file with a matrix")),
            },
        };
        Ok(())
    }
}
