//! Tells whether the version that saved a result gave the bits that this one does.

use serde_json::Value as Json;

/// The last version that changed the bits of any run.
const SAME_BITS_SINCE: [u64; 3] = [0, 2, 0];

/// What was saved by a version with other bits.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct EarlierVersion(String);

impl EarlierVersion {
    pub(crate) fn new(version: &str) -> Option<Self> {
        let numbers: Vec<u64> = version.split('.').map_while(|part| part.parse().ok()).collect();
        (numbers.len() == 3 && numbers[..] < SAME_BITS_SINCE[..]).then(|| Self(version.into()))
    }

    /// That of a result, or of the store that a sweep took its points from.
    pub(crate) fn of(document: &Json) -> Option<Self> {
        ["store_version", "version"].into_iter().find_map(|key| Self::new(document[key].as_str()?))
    }

    pub(crate) fn warning_of_result(&self) -> String {
        format!(
            "this model is that of a result of koinon {}. {} Its numbers may not come back exactly; \
             to repeat them, use that version",
            self.0,
            difference()
        )
    }

    pub(crate) fn warning_of_store(&self) -> String {
        format!(
            "the store was begun by koinon {}. {} Its points stay as they are; for points of one \
             version, choose another folder",
            self.0,
            difference()
        )
    }
}

fn difference() -> String {
    let version = koinon::VERSION;
    format!("In some models, {version} rounds differently or draws another history from a seed.")
}
