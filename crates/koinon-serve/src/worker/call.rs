//! A study with its flags: the settings that they give, and the same as a command and in Python.

use koinon::SweepOptions;
use koinon::internal::SweepOptionsInternals;
use koinon_io::internal::{ErrorInternals, ModelText, Spelling};
use koinon_io::{Error, FigureChoices, Settings};
use koinon_view::set_choice;
use serde_json::{Value as Json, json};

use super::Result;
use crate::catalogue::Study;

#[derive(Clone)]
pub struct Call {
    pub study: Study,
    /// Options and choices for the figure, by their keys. Only `vary` may come twice.
    flags: Vec<(&'static str, String)>,
}

impl Call {
    /// It has the `seed` unless the model's `settings` have one.
    pub fn new(study: Study, settings: &Settings, seed: u64) -> Self {
        let seed = settings.options().seed.is_none().then(|| ("seed", seed.to_string()));
        Self { study, flags: Vec::from_iter(seed) }
    }

    pub fn has(&self, key: &str) -> bool {
        self.flags.iter().any(|own| own.0 == key)
    }

    /// Takes the study's options, and the keys by which a process is chosen. So the command takes all
    /// that is used here.
    pub fn set(&mut self, key: &str, text: impl ToString) -> Result<()> {
        let of_tasks =
            if self.study == Study::Sweep { SweepOptions::settings() } else { Vec::new() };
        let known = [self.study.options(), self.study.choices(), of_tasks].concat();
        let mut known = known.iter().map(|own| own.key).chain(["process", "fitness_map"]);
        let unknown = || Error::input(key, format!("is no option of {}", self.study.name()));
        let (key, text) = (known.find(|own| *own == key).ok_or_else(unknown)?, text.to_string());
        let texts = if key == "vary" { text.split(';').collect() } else { vec![&text[..]] };
        self.flags.retain(|own| own.0 != key);
        // The seed reads best at the end.
        let end = self.flags.len() - usize::from(self.has("seed"));
        let flags = texts.into_iter().map(str::trim).filter(|own| !own.is_empty());
        self.flags.splice(end..end, flags.map(|own| (key, own.into())));
        Ok(())
    }

    fn is_choice(&self, key: &str) -> bool {
        self.study.choices().iter().any(|own| own.key == key)
    }

    /// Applies its flags to the model's `settings`, and gives its choices for the figure.
    pub fn apply(&self, settings: &mut Settings) -> Result<FigureChoices> {
        let mut choices = FigureChoices::default();
        for (key, text) in &self.flags {
            match self.is_choice(key) {
                true => set_choice(&mut choices, key, text)
                    .map_err(|why| Spelling::Flags.explain(&why))?,
                false => settings.set_flag(&key.replace('_', "-"), text)?,
            }
        }
        Ok(choices)
    }

    /// What the page needs to ask for it again, and to show it.
    pub fn to_json(&self, model: &ModelText) -> Json {
        let joined = |key: &str| {
            let texts = self.flags.iter().filter(|own| own.0 == key).map(|own| &own.1[..]);
            Vec::from_iter(texts).join("; ")
        };
        let keys = self.flags.iter().map(|own| own.0).filter(|&key| key != "seed");
        json!({
            "name": self.study.name(), "options": Json::from_iter(keys.map(|key| (key, joined(key)))),
            "command": self.command(&model.name), "python": self.python(&model.name),
        })
    }

    /// A choice that is switched off has no flag.
    fn shown_flags(&self) -> impl Iterator<Item = &(&'static str, String)> {
        self.flags.iter().filter(|(key, text)| !self.is_choice(key) || text != "false")
    }

    fn command(&self, file: &str) -> String {
        let file = if file.starts_with('-') { format!("./{file}") } else { file.into() };
        let flag = |(key, text): &(&str, String)| match (key.replace('_', "-"), &text[..]) {
            (key, "true") => format!(" --{key}"),
            (key, "false") => format!(" --{key}=false"),
            (key, text) => format!(" --{key} {}", for_shell(text)),
        };
        let flags = String::from_iter(self.shown_flags().map(flag));
        format!("koinon {} {}{flags} --plot figure.svg", self.study.name(), for_shell(&file))
    }

    fn python(&self, file: &str) -> String {
        let (mut options, mut choices, mut varied) = (Vec::new(), Vec::new(), Vec::new());
        for (key, text) in self.shown_flags() {
            match (*key, text.split_once('=')) {
                ("vary", Some((name, values))) => {
                    varied.push(format!("{}: {}", json!(name.trim()), json!(values)))
                }
                ("show", _) => {
                    let names =
                        Vec::from_iter(text.split(',').map(|own| json!(own.trim()).to_string()));
                    choices.push(format!("show=[{}]", names.join(", ")));
                }
                _ if self.is_choice(key) => choices.push(format!("{key}={}", for_python(text))),
                _ => options.push(format!("{key}={}", for_python(text))),
            }
        }
        if !varied.is_empty() {
            options.insert(0, format!("vary={{{}}}", varied.join(", ")));
        }
        // Figures of nodes keep them only if they are asked for with the run.
        options.extend((!choices.is_empty()).then(|| "plot=\"figure.svg\"".into()));
        let arguments = [options, choices].concat().join(", ");
        let (file, study) = (json!(file), self.study.name());
        format!("import koinon\n\nresult = koinon.Model({file}).{study}({arguments})")
    }
}

fn for_shell(text: &str) -> String {
    let is_plain = |own: char| own.is_ascii_alphanumeric() || "=:,._/+-".contains(own);
    match !text.is_empty() && text.chars().all(is_plain) {
        true => text.into(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

/// Python reads a number or a string of JSON as JSON does.
fn for_python(text: &str) -> String {
    match text {
        "true" => "True".into(),
        "false" => "False".into(),
        _ if text.parse::<serde_json::Number>().is_ok() => text.into(),
        _ => json!(text).to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_shell_or_python_would_run_stays_text() {
        let mut call = Call::new(Study::Sweep, &Settings::default(), 7);
        call.set("vary", "P=0:1:3; T=1.2,1.4").unwrap();
        call.set("show", "a'b, $(c)").unwrap();
        call.set("lines", "false").unwrap();
        call.set("replicates", "1e2").unwrap();
        assert_eq!(
            call.command("-my \"game\".toml"),
            r#"koinon sweep './-my "game".toml' --vary P=0:1:3 --vary T=1.2,1.4 --show 'a'\''b, $(c)' --replicates 1e2 --seed 7 --plot figure.svg"#
        );
        assert!(call.python("a\"b").ends_with(
            r#"Model("a\"b").sweep(vary={"P": "0:1:3", "T": "1.2,1.4"}, replicates=1e2, seed=7, plot="figure.svg", show=["a'b", "$(c)"])"#
        ));
        assert!(call.set("out", "x.csv").is_err() && call.set("payoffs", "x.csv").is_err());
    }
}
