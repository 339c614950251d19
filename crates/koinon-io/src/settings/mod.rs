//! Gathers a model and its options from a file and from flags, and remembers the origin of each.

mod arguments;
mod file;
mod keys;
mod model_keys;
mod model_text;
mod network;
mod overrides;
mod payoffs;
mod populations;
mod process_choice;
mod repeated;
mod spelling;
mod sweep;
mod tables;
mod toml_repair;
mod toml_writer;
mod unused;
mod value;
mod vary;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use keys::{RawSettings, TABLES_BY_NAME};
use koinon::internal::NetworkInternals;
use koinon::{Invalid, RunOptions, SweepOptions};
pub use model_text::ModelText;
pub use spelling::Spelling;
pub(crate) use tables::LoadedModel;
use value::Value;

use crate::error::excerpt;
use crate::input_file::Folder;
use crate::text::read_text;
use crate::version::EarlierVersion;
use crate::{Error, Result};

/// Where a key was given.
#[derive(Clone, Debug)]
struct Origin {
    /// The flag, or the file's line and the key.
    place: String,
    /// With what joins it to the place.
    value: String,
    is_flag: bool,
}

/// A model and the options of a study, as the user gave them. A later setting wins.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    raw: RawSettings,
    origins: BTreeMap<String, Origin>,
    model_file: Option<PathBuf>,
    /// Of the files that flags and arguments name.
    folder: Folder,
    /// The files that were read once and for all.
    settled_inputs: Vec<PathBuf>,
    /// Of the result that they were read from.
    earlier_version: Option<EarlierVersion>,
}

impl Settings {
    /// Reads a TOML model file, or the JSON of a model or of an earlier result.
    pub fn from_file(path: &Path) -> Result<Self> {
        Self::from_text(path, read_text(path)?)
    }

    pub(crate) fn from_text(path: &Path, text: String) -> Result<Self> {
        Self::from_text_in(&folder_of(path), path, text)
    }

    fn from_text_in(folder: &Folder, path: &Path, text: String) -> Result<Self> {
        if let Some(json) = file::as_json(path, &text)? {
            return Self::from_json_in(folder, path, &json);
        }
        let [entries, inner] = file::toml_entries(path, text)?;
        let mut settings = Self::from_entries(folder, path, entries)?;
        settings
            .origins
            .extend(inner.into_iter().map(|own| (own.key.clone(), Origin::in_file(path, &own))));
        Ok(settings)
    }

    pub(crate) fn from_json(path: &Path, json: &serde_json::Value) -> Result<Self> {
        Self::from_json_in(&folder_of(path), path, json)
    }

    fn from_json_in(folder: &Folder, path: &Path, json: &serde_json::Value) -> Result<Self> {
        let settings = Self::from_entries(folder, path, file::json_entries(path, json)?)?;
        Ok(Self { earlier_version: EarlierVersion::of(json), ..settings })
    }

    /// As the settings of a result of that `version`. A job warns if it gave other bits.
    #[must_use]
    pub(crate) fn saved_by(self, version: &str) -> Self {
        Self { earlier_version: EarlierVersion::new(version), ..self }
    }

    pub(crate) fn version_warning(&self) -> Option<String> {
        self.earlier_version.as_ref().map(EarlierVersion::warning_of_result)
    }

    fn from_entries(folder: &Folder, path: &Path, entries: Vec<file::Entry>) -> Result<Self> {
        let mut settings = Self { model_file: Some(path.into()), ..Self::default() };
        for entry in entries {
            let (origin, file::Entry { key, value, .. }) = (Origin::in_file(path, &entry), entry);
            if let Some((table @ ("formulas" | "repeated" | "populations"), _)) =
                key.split_once('.')
            {
                let place = format!("{}: [{table}]", path.display());
                let of_table = Origin { place, value: String::new(), is_flag: false };
                settings.origins.insert(table.into(), of_table);
            }
            settings.set(&key, &value, origin, folder)?;
        }
        Ok(settings)
    }

    /// Applies `--name text`, where `name` is a key with hyphens, or `set`, `define` or
    /// `measure` for `NAME=VALUE`.
    pub fn set_flag(&mut self, name: &str, text: &str) -> Result<()> {
        let value = format!(" {}", excerpt(text));
        let origin = Origin { place: format!("--{name}"), value, is_flag: true };
        let (key, text) = match (name, text.split_once('=')) {
            ("set", _)
                if text.contains(',') && text.split(',').all(|one| assignment(one).is_some()) =>
            {
                return text.split(',').try_for_each(|one| self.set_flag(name, one));
            }
            ("set", Some((parameter, text))) => (format!("parameters.{}", parameter.trim()), text),
            ("set", None) => return Err(origin.error("must be NAME=VALUE, such as T=1.6")),
            ("define" | "measure", _) => {
                let example = || origin.error("must be NAME=FORMULA, such as 'met=C >= 3'");
                let (own, text) = assignment(text).ok_or_else(example)?;
                (
                    format!("{}.{own}", if name == "define" { "definitions" } else { "measures" }),
                    text,
                )
            }
            ("vary", Some((varied, text))) => (format!("vary.{}", varied.trim()), text),
            ("vary", None) => return Err(origin.error(format!("must be {}", vary::FORMS))),
            _ => (name.replace('-', "_"), text),
        };
        self.set_override(key, &Value::Text(text.into()), origin)
    }

    /// Sets a key of a flag or an argument.
    fn set_override(&mut self, key: String, value: &Value, origin: Origin) -> Result<()> {
        if let Some(varied) = key.strip_prefix("vary.") {
            self.clear_file_axis(varied);
        }
        let spec = &self.raw.spec;
        if let Some(name) = key.strip_prefix("parameters.")
            && (spec.formulas.is_some()
                || spec.populations.iter().any(|own| own.formulas.is_some()))
            && !self.is_flag("formulas")
            && !self.is_flag("populations")
            && !self.origins.contains_key(&key)
        {
            self.raw.new_parameters.push(name.into());
        }
        let is_new_game = self.clear_overridden(&key, value.text().unwrap_or(""));
        let earlier = match &key[..] {
            "repeated" => Some(self.parameters_of_strategies()),
            "network" => self
                .raw
                .spec
                .network
                .as_ref()
                .map(|own| own.parameter_names().into_iter().map(String::from).collect()),
            _ => None,
        };
        self.set(&key, value, origin, &self.folder.clone())?;
        earlier.iter().for_each(|names| self.clear_parameters_of(names));
        if is_new_game {
            self.clear_file_parameters();
        }
        Ok(())
    }

    fn set(&mut self, key: &str, value: &Value, origin: Origin, folder: &Folder) -> Result<()> {
        self.raw.set(key, value, folder).map_err(|problem| origin.error(problem))?;
        self.origins.insert(key.into(), origin);
        Ok(())
    }

    /// The options that were given, of which each study takes those that it has.
    pub fn options(&self) -> &RunOptions {
        &self.raw.options.run
    }

    /// The same, with the options of every other task and of a sweep.
    pub fn task_options(&self) -> &SweepOptions {
        &self.raw.options
    }

    /// The files that the settings are read from, which no output should replace.
    pub(crate) fn inputs(&self) -> Vec<&Path> {
        let named = self.raw.files().into_iter().filter_map(|(_, file)| file.disk_path());
        let others = self.model_file.iter().chain(&self.settled_inputs).map(PathBuf::as_path);
        others.chain(named).collect()
    }

    /// Has a run keep the nodes at these `times`, unless it was given others.
    pub(crate) fn keep_snapshots(&mut self, times: &str) {
        self.raw.options.run.snapshots.get_or_insert_with(|| times.into());
    }

    /// Words the engine's error in terms of the flag or the line that caused it.
    pub(crate) fn explain(&self, invalid: &Invalid) -> Error {
        let spelling = self.raw.spelling;
        let origin = self.origin_of(&invalid.key, invalid.value.as_deref());
        let remedies = invalid.remedies.iter().map(|(key, value)| match value.split_once('=') {
            Some((name, range)) if spelling == Spelling::Python => {
                format!("{key}={{{name:?}: {range:?}}}")
            }
            _ => spelling.setting(key, value),
        });
        let comma = if spelling == Spelling::Python { "," } else { "" };
        let also = invalid.companion.as_deref().map(|(key, value)| spelling.setting(key, value));
        let also = also.map_or(String::new(), |setting| format!("{comma} {setting}"));
        match Vec::from_iter(remedies).join(" or ") + &also {
            remedies if remedies.is_empty() => origin.error(&invalid.problem),
            remedies => origin.error(format!("{}. Try {remedies}", invalid.problem)),
        }
    }

    /// Where a `key` was given. One that has its default is spelt as a flag, with that `value`.
    fn origin_of(&self, key: &str, value: Option<&str>) -> Origin {
        let spelling = self.raw.spelling;
        let by_default = || Origin {
            place: spelling.key(key),
            value: spelling.assignment(key, value.unwrap_or("")),
            is_flag: true,
        };
        self.origins
            .get(key)
            .cloned()
            .or_else(|| self.origin_within_populations(key))
            .unwrap_or_else(by_default)
    }

    /// [`Settings::explain`] for any error of the engine.
    pub(crate) fn explain_error(&self, error: koinon::Error) -> Error {
        match error {
            koinon::Error::Invalid(invalid) => self.explain(&invalid),
            other => Error::Engine(other),
        }
    }

    pub(crate) fn spelling(&self) -> Spelling {
        self.raw.spelling
    }

    fn is_flag(&self, key: &str) -> bool {
        self.origins.get(key).is_some_and(|origin| origin.is_flag)
    }
}

fn folder_of(file: &Path) -> Folder {
    Folder::Disk(file.parent().unwrap_or(Path::new("")).into())
}

/// The two sides of `NAME=TEXT`, unless the first `=` is part of a comparison.
fn assignment(text: &str) -> Option<(&str, &str)> {
    let (name, text) = text.split_once('=')?;
    (!name.ends_with(['<', '>', '!']) && !text.starts_with('=')).then_some((name.trim(), text))
}

impl Origin {
    fn in_file(path: &Path, file::Entry { key, value, line }: &file::Entry) -> Self {
        let line = line.map_or(String::new(), |line| format!(", line {line}"));
        let (name, value) = match (key.split_once('.'), value) {
            (Some(("populations", _)), Value::Table(_)) => {
                (format!("[{}]", excerpt(key)), String::new())
            }
            (Some((table, name)), _) if TABLES_BY_NAME.contains(&table) && table != "vary" => {
                (format!("{} =", excerpt(name)), format!(" {value}"))
            }
            _ => (format!("{} =", excerpt(key)), format!(" {value}")),
        };
        Self { place: format!("{}{line}: {name}", path.display()), value, is_flag: false }
    }

    fn error(&self, problem: impl std::fmt::Display) -> Error {
        Error::input(format!("{}{}", self.place, self.value).trim_end(), problem)
    }
}
