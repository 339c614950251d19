//! What sliders, clicks and the brush do to the text of the model.
//!
//! The text is all that decides a result, so the file that is taken away gives the same numbers.

use koinon::internal::{ProcessInternals, TaskInternals};
use koinon::{NodeStrategies, Placement, Process, SweepOptions, Task};
use koinon_io::internal::{ErrorInternals, ModelText, SettingsInternals};
use koinon_io::{Error, Settings};
use koinon_text::{short_count, short_number};
use koinon_view::live::state_at;
use serde::Deserialize;

use super::Result;
use super::network::LiveNetwork;
use super::reply::Reply;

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
        seed: u64,
        network: &mut Option<LiveNetwork>,
        reply: &Reply,
    ) -> Result<()> {
        match self {
            Self::Set(key, None) if key == "network" => {
                let keys = Settings::network_keys().into_iter().map(|own| own.key);
                keys.chain(["process"]).try_for_each(|own| model.change(own, None))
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
                let network = LiveNetwork::resume(network, model, seed, *generation, reply)?;
                let nodes =
                    NodeStrategies::from(network.painted(*generation, marks, *strategy, reply)?);
                model.change("initial", None)?;
                model.change("place", Some(&format!("{}{nodes}", Placement::PREFIX)))
            }
        }
    }
}

fn set(model: &mut ModelText, key: &str, text: &str) -> Result<()> {
    // These are of the earlier strategies, nodes or clock, and would only be refused.
    let outdated: &[&str] = match key {
        "game" | "payoffs" => &["initial", "place", "vary", "repeated", "error", "continuation"],
        "network" => &["place", "time"],
        _ => &[],
    };
    outdated.iter().try_for_each(|own| model.change(own, None))?;
    let settings = model.settings()?;
    let spec = settings.given_spec();
    let is_finite = spec.process.is_some_and(Process::is_stochastic);
    match key {
        "population" if text == INFINITE || text.eq_ignore_ascii_case("inf") => {
            match spec.process {
                Some(process) if is_finite => {
                    model.change("process", Some(limit_of(process).name()))
                }
                _ => model.change(key, None),
            }
        }
        "population" if !is_finite => {
            model.change(key, Some(text))?;
            model.change("process", Some(finite_process(spec).name()))
        }
        "process" => {
            model.change(key, Some(text))?;
            let lacks_size = spec.population.is_none()
                && !settings.has_network()
                && (spec.populations.is_empty()
                    || spec.populations.iter().any(|own| own.size.is_none()));
            let sized = text.parse().ok().filter(|own: &Process| lacks_size && own.is_stochastic());
            let size = sized.map(|own| short_count(own.usual_population()));
            size.map_or(Ok(()), |size| model.change("population", Some(&size)))
        }
        _ if key == "parameters.continuation"
            && !spec.parameter_names().contains(&"continuation".into()) =>
        {
            model.change("continuation", Some(text))
        }
        _ => model.change(key, Some(text)),
    }
}

/// The process of a model, or the one that it gets with a finite population.
pub fn finite_process(spec: &koinon::ModelSpec) -> Process {
    match spec.process {
        Some(Process::Replicator) => Process::Diffusion,
        Some(Process::ReplicatorOde) => Process::Fermi,
        Some(process) => process,
        None => {
            let mut chosen = spec.clone();
            Task::Switching.choose_process(&mut chosen, &SweepOptions::default(), &[]);
            chosen.process.unwrap_or(Process::Diffusion)
        }
    }
}

/// The deterministic process of the same kind: a map for a map, and a flow for updates.
fn limit_of(process: Process) -> Process {
    match process {
        Process::MutationNoise | Process::WrightFisher | Process::Diffusion => Process::Replicator,
        _ => Process::ReplicatorOde,
    }
}
