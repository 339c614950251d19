//! A model file as an editor holds it: its text, and the content of the files that it names.

use std::collections::BTreeSet;
use std::io::Read;
use std::path::Path;

use koinon::internal::SweepOptionsInternals;
use koinon::{Axis, ModelSpec};
use serde_json::Value as Json;

use super::keys::{RawSettings, TABLES_BY_NAME};
use super::toml_writer::TomlWriter;
use super::value::Value;
use super::{Origin, Settings, file};
use crate::error::excerpt;
use crate::input_file::{Attachments, Folder, InputFile};
use crate::text::{LineReader, join_lines, read_text};
use crate::version::EarlierVersion;
use crate::{Error, Result};

/// Nothing that is done with its settings reads a file on the disk.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ModelText {
    /// Stands for it in errors.
    pub name: String,
    /// TOML, or the JSON of a model or of a result.
    pub text: String,
    /// All that it may name.
    pub files: Attachments,
}

impl ModelText {
    /// Reads a model file, with the files that it names. It then names them without their folders,
    /// as a browser saves them.
    pub fn open(path: &Path) -> Result<Self> {
        let text = read_text(path)?;
        let mut settings = Settings::from_text(path, text.clone())?;
        let (name, files) = (file_name(path), settings.raw.files());
        let names = BTreeSet::from_iter(files.iter().map(|own| file_name(own.1.label())));
        // A saved run keeps its graph's seed in a second file, and a pipe can be read only once.
        let is_unfit = |(key, file): &(&str, &InputFile)| *key == "place" || file.size().is_none();
        if names.len() < files.len() || files.iter().any(is_unfit) {
            settings.settle()?;
            return Self::of_settled(&with_toml_extension(&name), &settings);
        }
        let mut model = Self { name, text, files: Attachments::new() }.in_toml()?;
        for (key, file) in files {
            let (mut content, name) = (Vec::new(), file_name(file.label()));
            let read = file.open().map_err(settings.named_by(key))?.read_to_end(&mut content);
            read.map_err(|why| Error::unreadable(file.label(), why))?;
            if name != file.name {
                let mut writer = model.writer()?;
                writer.set(key, &Value::Text(name.clone()));
                model.text = writer.finish();
            }
            model.files.insert(name, content.into());
        }
        Ok(model)
    }

    /// JSON gets a new name with its new text, which must never be saved over a result.
    fn in_toml(self) -> Result<Self> {
        let Some(json) = file::as_json(Path::new(&self.name), &self.text)? else { return Ok(self) };
        let warning = EarlierVersion::of(&json)
            .map(|own| format!("# Warning: {}\n", own.warning_of_result()));
        let text = warning.unwrap_or_default() + &self.writer()?.finish();
        Ok(Self { name: with_toml_extension(&self.name), text, ..self })
    }

    /// With every table written out.
    pub fn of_settled(name: &str, settings: &Settings) -> Result<Self> {
        let entries = file::json_entries(Path::new(name), &settings.arguments().into())?;
        let text = TomlWriter::of_entries(&entries).finish();
        Ok(Self { name: name.into(), text, files: Attachments::new() })
    }

    /// From the `content` of a file, in whatever encoding it was saved.
    pub fn decode(name: &str, content: &[u8]) -> Result<Self> {
        let lines = LineReader::open(&InputFile::holding(name, content.into()))?;
        Self { name: name.into(), text: join_lines(Path::new(name), lines)?, ..Self::default() }
            .in_toml()
    }

    /// What it sets. Flags too can name only its files.
    pub fn settings(&self) -> Result<Settings> {
        let folder = Folder::Attached(self.files.clone());
        let settings = Settings::from_text_in(&folder, Path::new(&self.name), self.text.clone())?;
        Ok(Settings { folder, model_file: None, ..settings })
    }

    /// Sets a `key` such as `parameters.P` in the text, or takes it out. The keys that its flag
    /// would override go too. JSON becomes TOML.
    pub fn change(&mut self, key: &str, value: Option<&str>) -> Result<()> {
        let mut writer = self.writer()?;
        match value {
            None => writer.remove(key),
            Some(text) => {
                let (mut settings, value) = (self.settings()?, Value::trimmed(text));
                let place = excerpt(key.trim_start_matches("parameters."));
                let origin = Origin { place, value: format!(" = {value}"), is_flag: true };
                let before = settings.raw.given_keys();
                settings.set_override(key.into(), &value, origin)?;
                before.difference(&settings.raw.given_keys()).for_each(|own| writer.remove(own));
                writer.set(key, &value);
            }
        }
        self.text = writer.finish();
        Ok(())
    }

    fn writer(&self) -> Result<TomlWriter> {
        let path = Path::new(&self.name);
        let entries = match (file::as_json(path, &self.text)?, TomlWriter::parse(&self.text)) {
            (Some(json), _) => file::json_entries(path, &json)?,
            (_, Some(writer)) => return Ok(writer),
            // The library's whole numbers end at 2⁶³, and a seed's do not.
            _ => file::toml_entries(path, self.text.clone()).map(|[entries, _]| entries)?,
        };
        Ok(TomlWriter::of_entries(&entries))
    }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn with_toml_extension(name: &str) -> String {
    Path::new(name).with_extension("toml").display().to_string()
}

impl Settings {
    /// The model as it was given, without the files that are still to be read.
    pub(crate) fn given_spec(&self) -> &ModelSpec {
        &self.raw.spec
    }

    /// Whether a network was given in any form.
    pub(crate) fn has_network(&self) -> bool {
        self.raw.spec.network.is_some() || self.raw.network_source.is_some()
    }

    /// The settings that a sweep would vary.
    pub(crate) fn varied(&self) -> Vec<&Axis> {
        self.axes().collect()
    }
}

impl RawSettings {
    /// Those that have a value, with one for each name in a table such as `parameters`.
    fn given_keys(&self) -> BTreeSet<String> {
        let mut keys = BTreeSet::new();
        for (key, value) in serde_json::json!(self.spec).as_object().into_iter().flatten() {
            match value {
                Json::Object(named) if TABLES_BY_NAME.contains(&&key[..]) => {
                    keys.extend(named.keys().map(|name| format!("{key}.{name}")))
                }
                _ => _ = keys.insert(key.clone()),
            }
        }
        let unread = [
            ("layout", self.hints.layout.is_some()),
            ("long_columns", self.hints.long_columns.is_some()),
            ("column_payoffs", self.column_payoffs.is_some()),
            ("roles", self.roles.is_some()),
            ("network", self.network_source.is_some()),
            ("network_layout", self.network_hints.layout.is_some()),
            ("direction", self.network_hints.direction.is_some()),
            ("place", self.place_source.is_some()),
        ];
        let unread = unread.into_iter().filter(|own| own.1).map(|own| own.0);
        let files = self.files().into_iter().map(|own| own.0);
        let options = self.options.given().map(|own| own.0);
        keys.extend(unread.chain(files).chain(options).map(String::from));
        keys.extend(self.axes.iter().map(|axis| format!("vary.{}", axis.name())));
        keys
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Example;

    fn model(text: &str) -> ModelText {
        ModelText { name: "m.toml".into(), text: text.into(), ..ModelText::default() }
    }

    fn changed(text: &str, key: &str, value: Option<&str>) -> String {
        let mut model = model(text);
        model.change(key, value).unwrap();
        model.text
    }

    #[test]
    fn a_change_keeps_comments_and_layout() {
        let text = "# Title\nGroup_Size = 4\n\n[parameters]\nP = 0.3  # punishment\n";
        assert_eq!(changed(text, "parameters.P", Some("0.41")), text.replace("0.3", "0.41"));
        assert_eq!(changed(text, "group_size", Some("5")), text.replace("= 4", "= 5"));
        assert_eq!(changed(text, "group_size", None), text.replace("Group_Size = 4\n\n", ""));
        assert_eq!(
            changed("parameters = { T = 1.5 } # both\n", "parameters.P", Some("T / 4")),
            "parameters = { T = 1.5, P = \"T / 4\" } # both\n"
        );
        assert_eq!(changed("seed = 1\n", "seed", None), "# The published case\n");
    }

    #[test]
    fn a_change_takes_out_what_its_flag_overrides() {
        let text = "process = \"diffusion\"\npopulation = 1e4\ngenerations = 10\nseed = 1\n";
        let continuous = changed(text, "process", Some("replicator-ode"));
        assert_eq!(continuous, "process = \"replicator-ode\"\nseed = 1\n");

        let mut own =
            model("group_size = 6\nseed = 2\n[parameters]\nr = 3\n[formulas]\nC = \"r\"\nD = 0\n");
        own.files.insert("t.csv".into(), b"3,0\n5,1\n"[..].into());
        own.change("payoffs", Some("t.csv")).unwrap();
        assert_eq!(own.text, "seed = 2\npayoffs = \"t.csv\"\n");
    }

    #[test]
    fn json_mended_toml_and_huge_seeds_can_be_changed() {
        let texts = [
            r#"{"game": "snowdrift", "parameters": {"c": 0.25}}"#,
            "game = “snowdrift”\n[parameters]\nc = 0,25\n",
            "game = \"snowdrift\"\nseed = 18446744073709551615\nparameters.c = 0.25\n",
        ];
        for text in texts {
            let after = model(&changed(text, "parameters.b", Some("2"))).settings().unwrap();
            assert_eq!(after.options().seed, model(text).settings().unwrap().options().seed);
            let values = Vec::from_iter(after.model().unwrap().parameters().values().copied());
            assert_eq!(values, [1.0, 2.0, 0.25], "{text}");
        }
    }

    #[test]
    fn settled_settings_come_back_from_their_text() {
        let tables = "payoffs = { strategies = [\"007\", \"1e3\", \"a \\\"b\"], table = \
                      [[1e-300, 0.1, 3], [-0.0, 5, 1e22], [0.30000000000000004, 1, 2]] }";
        for text in Example::all().iter().map(|own| own.text).chain([tables]) {
            let mut settings = model(text).settings().unwrap();
            settings.settle().unwrap();
            let written = ModelText::of_settled("m.toml", &settings).unwrap();
            assert_eq!(written.settings().unwrap().arguments(), settings.arguments(), "{text}");
        }
    }

    #[test]
    fn no_key_reaches_a_file_on_the_disk() {
        let folder = tempfile::tempdir().unwrap();
        let [there, missing] = ["there.csv", "missing.csv"].map(|own| folder.path().join(own));
        std::fs::write(&there, "0,1\n1,0\n").unwrap();
        for key in ["payoffs", "column_payoffs", "scores", "mutation_kernel", "network", "place"] {
            for path in [&there, &missing].map(|own| own.display().to_string()) {
                let in_toml = model(&format!("{key} = {path:?}")).settings().err();
                let in_json = model(&format!("{{\"{key}\": {path:?}}}")).settings().err();
                let as_flag = model("#").settings().unwrap().set_flag(key, &path).err();
                for error in [in_toml, in_json, as_flag, model("#").change(key, Some(&path)).err()]
                {
                    assert!(error.unwrap().to_string().contains("reads none from the disk"));
                }
            }
        }
    }

    #[test]
    fn an_attached_file_is_read_in_place_of_its_namesake() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("m.toml");
        std::fs::create_dir(folder.path().join("tables")).unwrap();
        std::fs::write(folder.path().join("tables/t.csv"), ",A,B\nA,3,0\nB,5,1\n").unwrap();
        std::fs::write(&path, "payoffs = \"tables/t.csv\"\n").unwrap();
        let opened = ModelText::open(&path).unwrap();
        std::fs::write(folder.path().join("tables/t.csv"), ",X,Y\nX,3,0\nY,5,1\n").unwrap();
        assert_eq!(opened.settings().unwrap().model().unwrap().strategies(), ["A", "B"]);
        assert_eq!(opened.text, "payoffs = \"t.csv\"\n");
    }
}
