//! The strategies of a network's nodes, at the generations that a run is asked to keep.

use koinon_text::{grouped, short_count};
use serde::Serialize;

use crate::error::Invalid;
use crate::model::Model;
use crate::population::network::NodeStrategies;
use crate::study::declaration::RunSettings;

const MOST_TIMES: u64 = 10_000;
/// Of nodes times snapshots times replicates. Each takes a byte, and another in the JSON.
const MOST_KEPT: f64 = 2e9;

/// One replicate in one generation.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Snapshot {
    /// The replicate's number.
    pub replicate: u64,
    /// The generation.
    pub generation: u64,
    /// Each node's strategy.
    pub nodes: NodeStrategies,
}

impl Snapshot {
    /// A snapshot from its parts.
    pub(crate) fn new(replicate: u64, generation: u64, nodes: NodeStrategies) -> Self {
        Self { replicate, generation, nodes }
    }
}

/// The generations that a `text` such as `0,10,final` or `0:200:5` names, in order.
pub(super) fn times(text: &str, model: &Model, run: &RunSettings) -> Result<Vec<u64>, Invalid> {
    let invalid = |problem: String| Invalid::new("snapshots", problem).with_value(text);
    if model.network().is_none() {
        return Err(invalid("keeps the nodes of a network, but this model has none".into()));
    }
    let malformed = || invalid("must be generations such as 0,10,final, or LOW:HIGH:COUNT".into());
    let whole = |text: &str| {
        let number = text.trim().replace('_', "").parse::<f64>().ok();
        number
            .filter(|own| own.fract() == 0.0 && *own >= 0.0)
            .map(|own| own as u64)
            .ok_or_else(malformed)
    };
    let time =
        |text: &str| match if text.trim() == "final" { run.generations } else { whole(text)? } {
            time if time <= run.generations => Ok(time),
            time => Err(invalid(format!(
                "has {time}, but the run ends at generation {}",
                run.generations
            ))),
        };
    let mut all = Vec::new();
    for item in text.split(',') {
        let (low, high, count) = match Vec::from_iter(item.split(':'))[..] {
            [only] => (time(only)?, time(only)?, 1),
            [low, high, count] => (time(low)?, time(high)?, whole(count)?),
            _ => return Err(malformed()),
        };
        if high < low || count < 1 + u64::from(high > low) {
            return Err(malformed());
        }
        let count = count.min(high - low + 1);
        if all.len() as u64 + count > MOST_TIMES {
            return Err(invalid(format!("has more than {} generations", grouped(MOST_TIMES))));
        }
        let steps = (count - 1).max(1);
        all.extend((0..count).map(|step| low + ((high - low) * step + steps / 2) / steps));
    }
    all.sort_unstable();
    all.dedup();
    match all.len() as f64 * run.replicate_count as f64 * model.dynamics.population.size() {
        kept if kept <= MOST_KEPT => Ok(all),
        kept => Err(invalid(format!(
            "would keep {kept:.2e} nodes, past the limit of {}",
            short_count(MOST_KEPT as u64)
        ))),
    }
}
