//! The file that says which sweep a store belongs to.

use std::collections::BTreeMap;
use std::path::Path;

use koinon::internal::{AxisInternals, SweepInternals};
use koinon::{Axis, Sweep};
use serde_json::{Value as Json, json};

use crate::error::excerpt;
use crate::text::{parse_json, read_text};
use crate::version::EarlierVersion;
use crate::{Document, Error, PendingFile, Result, Settings};

pub(super) const NAME: &str = "store.json";

/// The last key. Its value is the CRC-32 of the text before it, so it holds across versions.
const FINGERPRINT: &str = ",\"fingerprint\":";

/// Writes the manifest unless there is one, gives `sweep` its seed, and refuses another sweep's.
/// Returns the fingerprint, which starts each line's checksum, and any earlier version that began it.
pub(super) fn create_or_check(
    path: &Path,
    sweep: &mut Sweep,
) -> Result<(u32, Option<EarlierVersion>)> {
    if !path.exists() {
        let mut text = json!(Document::new("sweep", sweep.model(), &*sweep)).to_string();
        text.pop();
        text += &format!("{FINGERPRINT}{}}}\n", crc32fast::hash(text.as_bytes()));
        PendingFile::create(path, &[])?.save_if_absent(text.as_bytes())?;
    }
    let text = read_text(path)?;
    let document = parse_json(path, &text)?;
    crate::document::check_format(path, &document)?;
    let checksum = text.rsplit_once(FINGERPRINT).map(|(body, _)| crc32fast::hash(body.as_bytes()));
    let Some(fingerprint) = checksum.filter(|&sum| document["fingerprint"] == sum) else {
        let problem = "was edited, so its points' model is unknown. Undo the change, or choose \
                       another folder";
        return Err(Error::in_file(path, problem));
    };
    // Completed afresh, so that a key which a later version adds takes its default on both sides.
    let stored = Settings::from_json(path, &document)?.sweep()?;
    sweep.adopt_seed(&stored);

    let (theirs, ours) = (identity(&stored), identity(sweep));
    let mut keys =
        ["task", "vary"].into_iter().chain(theirs.keys().chain(ours.keys()).map(|key| &key[..]));
    let Some(key) = keys.find(|&key| theirs.get(key) != ours.get(key)) else {
        return Ok((fingerprint, EarlierVersion::of(&document)));
    };
    let [theirs, ours] = [&theirs, &ours]
        .map(|side| side.get(key).map_or("none".into(), |value| excerpt(&value.to_string())));
    let difference = format!("{key} is {theirs} there, but {ours} here");
    let problem = format!("was made for another model: {difference}. Choose another folder");
    Err(Error::in_file(path, problem))
}

/// All that decides a point's result, apart from the point's own values.
fn identity(sweep: &Sweep) -> BTreeMap<String, Json> {
    let entries = |json: Json| json.as_object().cloned().into_iter().flatten();
    let mut identity: BTreeMap<_, _> =
        entries(json!(sweep.model().spec())).chain(entries(json!(sweep))).collect();
    let parameters = identity.remove("parameters").map(entries).into_iter().flatten();
    identity.extend(parameters.map(|(name, value)| (format!("parameters.{name}"), value)));
    let axes = sweep.grid().axes();
    let mut varied = Vec::from_iter(axes.iter().map(Axis::key));
    varied.sort_unstable();
    identity.retain(|key, _| axes.iter().flat_map(Axis::keys).all(|varied| varied != key));
    // Objects compare in any order, but the order of the formulas is that of every state.
    let has_own = identity.get("repeated").is_some_and(Json::is_object);
    if has_own || (identity.contains_key("formulas") && !identity.contains_key("repeated")) {
        identity.insert("strategies".into(), json!(sweep.model().strategies()));
    }
    identity.insert("vary".into(), json!(varied));
    identity
}
