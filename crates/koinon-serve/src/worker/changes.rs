//! What sliders, clicks and the brush do to the text of the model.
//!
//! The text is all that decides a result, so the file that is taken away gives the same numbers.

use koinon::internal::ProcessInternals;
use koinon::{NodeStrategies, Placement, Process};
use koinon_io::internal::{ErrorInternals, ModelText, SettingsInternals};
use koinon_io::{Error, Settings};
use koinon_text::{short_count, short_number};
use koinon_view::live::state_at;
use serde::Deserialize;

use super::Result;
use super::network::LiveNetwork;
use super::reply::Reply;
use super::request::Live;

/// As a population, it asks for the deterministic limit.
pub const INFINITE: &str = "∞";

#[derive(Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub enum Change {
    /// A key and its value, or none to take it out.
    Set(String, Option<String>),
    /// Start from this point of the phase portrait.
    Start([f64; 2]),
    /// Start from the network of a generation, with a strategy on some of its marks.
    Paint { generation: u64, strategy: u8, marks: Vec<u32> },
}

impl Change {
    pub fn apply(
        &self,
        model: &mut ModelText,
        live: &Live,
        network: &mut Option<LiveNetwork>,
        reply: &Reply,
    ) -> Result<()> {
        match self {
            Self::Set(key, None) if key == "network" => {
                let keys = Settings::network_keys().into_iter().map(|own| own.key);
                keys.chain(["process"]).try_for_each(|own| model.change(own, None))
            }
            Self::Set(key, None) if key == "population" => {
                set_population(model, INFINITE, live.process)
            }
            Self::Set(key, Some(text)) if key == "population" => {
                set_population(model, text.trim(), live.process)
            }
            Self::Set(key, None) => model.change(key, None),
            Self::Set(key, Some(text)) => set(model, key, text.trim()),
            Self::Start(point) => {
                let state = state_at(&model.settings()?.model()?, *point);
                let state = state.ok_or(Error::input("the point", "stands for no single state"))?;
                let shares = Vec::from_iter(state.into_iter().map(short_number));
                model.change("initial", Some(&shares.join(", ")))
            }
            Self::Paint { generation, strategy, marks } => {
                let network = LiveNetwork::resume(network, model, live.seed, *generation, reply)?;
                let nodes =
                    NodeStrategies::from(network.painted(*generation, marks, *strategy, reply)?);
                model.change("initial", None)?;
                model.change("place", Some(&format!("{}{nodes}", Placement::PREFIX)))
            }
        }
    }
}

fn set(model: &mut ModelText, key: &str, text: &str) -> Result<()> {
    let before = model.settings()?;
    let spec = before.given_spec();
    let fits_any_network = matches!(&spec.place, Some(Placement::Named(nodes)) if nodes.iter().all(|own| own.0 == "middle"));
    // These are of the earlier strategies, nodes, groups or clock, and would only be refused.
    let outdated = match key {
        "game" | "payoffs" => vec!["initial", "place", "vary", "repeated", "error", "continuation"],
        "network" => {
            let has_groups = spec.game.is_some() && spec.group_size > Some(2);
            let keys = [("time", true), ("place", !fits_any_network), ("group_size", has_groups)];
            keys.into_iter().filter(|own| own.1).map(|own| own.0).collect()
        }
        _ => Vec::new(),
    };
    outdated.iter().try_for_each(|own| model.change(own, None))?;
    let is_setting = key == "parameters.continuation"
        && !spec.parameter_names().contains(&"continuation".into());
    model.change(if is_setting { "continuation" } else { key }, Some(text))?;
    if ["game", "payoffs", "process"].contains(&key) { add_population(model) } else { Ok(()) }
}

/// Gives a stochastic process the population that it lacks.
fn add_population(model: &mut ModelText) -> Result<()> {
    let settings = model.settings()?;
    let spec = settings.given_spec();
    let has_size = spec.population.is_some()
        || settings.has_network()
        || (!spec.populations.is_empty() && spec.populations.iter().all(|own| own.size.is_some()));
    let process = spec.process.filter(|own| own.is_stochastic() && !has_size);
    process.map_or(Ok(()), |own| {
        model.change("population", Some(&short_count(own.usual_population())))
    })
}

/// Also changes the process, between a stochastic one and its limit. The one that is `shown` counts
/// where the text names none.
fn set_population(model: &mut ModelText, text: &str, shown: Option<Process>) -> Result<()> {
    let process = model.settings()?.given_spec().process.or(shown);
    match (
        text == INFINITE || text.eq_ignore_ascii_case("inf"),
        process.filter(|own| own.is_stochastic()),
    ) {
        (true, Some(finite)) => model.change("process", Some(limit_of(finite).name())),
        (true, None) => model.change("population", None),
        (false, _) => {
            model.change("population", Some(text))?;
            model.change("process", Some(finite_process(process).name()))
        }
    }
}

/// A stochastic process itself, and for a deterministic one the nearest that is.
pub fn finite_process(process: Option<Process>) -> Process {
    match process {
        None | Some(Process::Replicator) => Process::Diffusion,
        Some(Process::ReplicatorOde) => Process::Fermi,
        Some(process) => process,
    }
}

/// The deterministic process of the same kind: a map for a map, and a flow for updates.
fn limit_of(process: Process) -> Process {
    match process {
        Process::MutationNoise | Process::WrightFisher | Process::Diffusion => Process::Replicator,
        _ => Process::ReplicatorOde,
    }
}
