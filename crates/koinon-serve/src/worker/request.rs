//! What the page can ask. `page/types.js` has the same from its side.

use std::collections::BTreeMap;

use koinon::{Model, Process};
use koinon_io::Error;
use koinon_io::internal::{ErrorInternals, ModelText};
use serde::Deserialize;

use super::Result;
use super::changes::Change;
use crate::message::Message;

#[derive(Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub enum Request {
    /// Change the model, describe it, and show its first replicate.
    Live(Live),
    /// Take the network of the last live request on to a generation.
    Advance {
        generation: u64,
        wants_series: bool,
    },
    Study(StudyRequest),
    /// Give the name and the text, for the editor, of the file that has the model's name.
    Decode {},
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Live {
    pub changes: Vec<Change>,
    /// For a model that has none.
    pub seed: u64,
    /// In place of the model's own.
    pub extent: Option<Extent>,
    /// Of a network.
    pub generation: u64,
    /// They keep their ranges while one is dragged.
    pub wants_sliders: bool,
    /// That of the last description, which the text need not name.
    pub process: Option<Process>,
    /// The extension of a file for the phase portrait, which is then the answer.
    pub file: Option<String>,
}

impl Live {
    /// Another process has other sliders.
    pub fn wants_sliders_of(&self, model: &Model) -> bool {
        self.wants_sliders || self.process.is_some_and(|own| Some(own) != model.spec().process)
    }
}

/// The stretch of a run that is shown.
#[derive(Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Extent {
    pub unit: Unit,
    pub from: f64,
    pub to: f64,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Unit {
    Generations,
    Time,
}

#[derive(Clone, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct StudyRequest {
    pub name: String,
    /// As they were typed into its form.
    pub options: BTreeMap<String, String>,
    /// For a model that has none.
    pub seed: u64,
    /// The extension of a file for its figure or its data, which is then the answer.
    pub file: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Envelope {
    #[serde(default)]
    model: PostedModel,
    ask: Request,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct PostedModel {
    name: String,
    text: String,
    /// Each with its length. Their contents follow the JSON, in this order.
    files: Vec<(String, usize)>,
}

impl Request {
    pub fn read(message: &Message) -> Result<(Self, ModelText)> {
        let (json, mut bytes) = message.parts();
        let Envelope { model: PostedModel { name, text, files }, ask } =
            serde_json::from_slice(json).map_err(|why| Error::input("the request", why))?;
        let mut model = ModelText { name, text, ..ModelText::default() };
        for (name, length) in files {
            let content = bytes.split_off(..length);
            let content =
                content.ok_or_else(|| Error::input("the request", "lacks part of a file"))?;
            model.files.insert(name, content.into());
        }
        Ok((ask, model))
    }
}
