//! What the page needs before its first request: the studies' forms, the gallery and a model.

use koinon::internal::{Setting, SweepOptionsInternals, TaskInternals, ValueKind};
use koinon::{SweepOptions, Task};
use koinon_io::internal::{ErrorInternals, ModelText, SettingsInternals};
use koinon_io::{Error, Example, Settings};
use koinon_text::unknown_name;
use koinon_view::{SWEEP_CHOICES, choice_settings, choices_of, live};
use serde_json::{Value as Json, json};

use crate::limits::{MEBIBYTE, REQUEST_BYTES};
use crate::message::{Flag, Message};

/// Its comments belong to its parameters, so that they go when another game is chosen.
const PUBLISHED: &str = "\
game = \"trigger-pd\"
group_size = 6
mutation_rate = 1e-4

# Strategy sk cooperates while
# at least k others do.
[parameters]
T = 1.6   # the temptation to defect
P = 0.33  # the payoff if all defect
";

/// A command that gives a result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Study {
    Single(Task),
    Sweep,
}

impl Study {
    fn all() -> impl Iterator<Item = Self> {
        Task::ALL.iter().copied().map(Self::Single).chain([Self::Sweep])
    }

    pub fn named(name: &str) -> Result<Self, Error> {
        let unknown = || unknown_name(name, &Vec::from_iter(Self::all().map(Self::name)));
        Self::all()
            .find(|own| own.name() == name)
            .ok_or_else(|| Error::input("the study", unknown()))
    }

    pub fn name(self) -> &'static str {
        if let Self::Single(task) = self { task.name() } else { "sweep" }
    }

    /// A sweep also takes those of its task.
    pub fn options(self) -> Vec<Setting> {
        let Self::Single(task) = self else {
            let help = "NAME=LOW:HIGH:COUNT, NAME=LOW:HIGH:COUNT:log or NAME=a,b,c, with a \
                        semicolon before a second";
            let task = SweepOptions::settings().into_iter().filter(|own| own.key == "task");
            return [Setting::new("vary", ValueKind::Text, "NAME=VALUES", help)]
                .into_iter()
                .chain(task)
                .collect();
        };
        task.options()
    }

    /// Of its figure.
    pub fn choices(self) -> Vec<Setting> {
        let offered = if let Self::Single(task) = self { choices_of(task) } else { SWEEP_CHOICES };
        choice_settings().into_iter().filter(|own| offered.contains(&own.key)).collect()
    }

    fn form(self) -> Json {
        let about = match self {
            Self::Single(task) => task.declaration().about,
            Self::Sweep => "Make any other study at every point of a grid",
        };
        let [options, choices] =
            [self.options(), self.choices()].map(|all| Json::from_iter(all.iter().map(field)));
        json!({"name": self.name(), "about": about, "options": options, "choices": choices})
    }
}

fn field(Setting { key, kind, placeholder, help, default, .. }: &Setting) -> Json {
    let names = if let ValueKind::Choice(names) = kind { Some(names) } else { None };
    json!({
        "key": key, "placeholder": placeholder, "help": help, "default": default, "names": names,
        "is_switch": *kind == ValueKind::Switch,
    })
}

/// With the study and the options of the first of its commands.
fn entry(example: &Example) -> Json {
    let command = example.commands.first().unwrap_or(&"");
    let mut flags = command.split(" --");
    let study = flags.next().and_then(|start| start.split(' ').nth(1));
    let options = flags.map(|flag| flag.split_once(' ').unwrap_or((flag, "true")));
    let options =
        options.filter(|own| own.0 != "plot").map(|(key, text)| (key.replace('-', "_"), text));
    json!({
        "title": example.title, "name": format!("{}.toml", example.name), "text": example.text,
        "study": study, "options": Json::from_iter(options),
    })
}

/// The files of the `opening` model are its bytes.
pub fn start_message(opening: Option<&ModelText>) -> Result<Message, Error> {
    // One cycle, which the engine computes faster than a hand moves.
    let published = json!({
        "title": "Eriksson and Lindgren 2006: the published case", "name": "model.toml",
        "text": PUBLISHED, "study": Task::Equilibria.name(), "options": {},
        "extent": {"unit": "generations", "from": 0, "to": 1_000_000},
    });
    let gallery = Vec::from_iter([published].into_iter().chain(Example::all().iter().map(entry)));
    let files = Vec::from_iter(opening.iter().flat_map(|own| &own.files));
    let model = opening.map(|ModelText { name, text, .. }| {
        let files = Vec::from_iter(files.iter().map(|(name, content)| (name, content.len())));
        json!({"name": name, "text": text, "files": files})
    });
    let content = Vec::from_iter(files.iter().map(|own| &own.1[..])).concat();
    if let Some(model) = opening.filter(|own| own.text.len() + content.len() > REQUEST_BYTES) {
        let problem = format!("is past the explorer's limit of {} MiB", REQUEST_BYTES / MEBIBYTE);
        return Err(Error::input(&model.name, problem));
    }
    let json = json!({
        "version": koinon::VERSION, "studies": Json::from_iter(Study::all().map(Study::form)),
        "gallery": gallery, "palette": live::PALETTE, "request_bytes": REQUEST_BYTES, "model": model,
        "network": Settings::network_keys().first().map(field),
    });
    Ok(Message::new(0, Flag::Last, &json, &content))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_command_of_each_example_fits_its_form() {
        for example in Example::all() {
            let entry = entry(&example);
            let study = Study::named(entry["study"].as_str().unwrap()).unwrap();
            let known = [study.options(), study.choices()].concat();
            for key in entry["options"].as_object().unwrap().keys() {
                assert!(known.iter().any(|own| own.key == key), "{}: {key}", example.name);
            }
        }
    }
}
