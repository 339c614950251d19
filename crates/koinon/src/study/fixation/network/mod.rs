//! Fixation on a network: exact on a small one, and otherwise by trials.

mod exact;
mod trials;

use koinon_text::{counted, short_number};
use serde::{Deserialize, Serialize};

use super::fates::{Fates, SimulatedFates};
use super::{FixationOptions, FixationResult, Logs, Trials, pairs_of};
use crate::control::Control;
use crate::error::{Error, Invalid};
use crate::model::Model;
use crate::population::network::{Graph, NetworkPopulation, node_finder};
use crate::process::{NetworkSetup, Process};
use crate::study::method::Method;
use crate::study::resources::{Resources, seed_or_fresh};

/// Up to here the result is exact by default.
const USUAL_MOST_NODES: usize = 16;
/// Their states take 0.7 GB.
const MOST_NODES: usize = 20;

/// What else decides a result on a network.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NetworkFixation {
    /// How it was found.
    pub method: Method,
    /// Where the mutants started, unless on uniform nodes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub node: Option<String>,
    /// One over the chance of one neutral mutant: the nodes, or their harmonic mean over the graphs.
    pub nodes: f64,
    /// That of a random graph, unless the trials have it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
}

/// Where the mutants start.
#[derive(Clone, PartialEq)]
enum Start {
    /// On that many different nodes.
    Uniform(usize),
    Named(Vec<u32>),
    /// One, where the process puts its mutants.
    Arrival,
}

pub(super) fn method(
    options: &FixationOptions,
    network: &NetworkPopulation,
) -> Result<Method, Invalid> {
    let (nodes, is_redrawn) = (network.supply.nodes(), network.supply.is_redrawn());
    Method::check(options.method, &[Method::Exact, Method::Simulated], "fixation")?;
    let problem = match options.method {
        None if nodes <= USUAL_MOST_NODES && !is_redrawn => return Ok(Method::Exact),
        Some(Method::Exact) if nodes > MOST_NODES => {
            format!("takes up to {MOST_NODES} nodes, not {nodes}")
        }
        Some(Method::Exact) if is_redrawn => {
            "takes one graph, and not one for each replicate".into()
        }
        given => return Ok(given.unwrap_or(Method::Simulated)),
    };
    Err(Invalid::new("method", problem)
        .with_value(Method::Exact)
        .with_remedy("method", Method::Simulated))
}

/// Some twelve times the mean time of a neutral mutant on a ring, within bounds on the work.
pub(super) fn usual_generations(model: &Model) -> u64 {
    let size = model.dynamics.population.size();
    let most = if model.dynamics.process == Process::BestNeighbour { 1e4 } else { 1e7 };
    (4.0 * size * size + 1000.0).min(most).min(1e11 / size).max(1000.0) as u64
}

fn start(
    options: &FixationOptions,
    network: &NetworkPopulation,
    graph: &Graph,
) -> Result<Start, Invalid> {
    let Some(text) = &options.node else {
        return Ok(Start::Uniform(options.checked_mutants(graph.nodes() as u64)? as usize));
    };
    let invalid = |problem: String| Invalid::new("node", problem).with_value(text);
    if network.supply.is_redrawn() {
        return Err(invalid("names a node of one graph, but each replicate has its own".into())
            .with_remedy("graphs", "one"));
    }
    let find = node_finder(graph);
    let listed = |_| text.split(',').map(|name| find(name.trim())).collect();
    let mut nodes: Vec<u32> = find(text).map(|only| vec![only]).or_else(listed).map_err(invalid)?;
    let given = nodes.len();
    nodes.sort_unstable();
    nodes.dedup();
    if nodes.len() < given || given == graph.nodes() {
        return Err(invalid("must name different nodes, and not all".into()));
    }
    match options.mutants.filter(|&mutants| mutants != given as u64) {
        Some(mutants) => Err(invalid(format!(
            "names {}, but there are {}",
            counted(given as u64, "node"),
            counted(mutants, "mutant")
        ))),
        None => Ok(Start::Named(nodes)),
    }
}

pub(super) fn fixation(
    model: &Model,
    network: &NetworkPopulation,
    options: &FixationOptions,
    control: &Control,
) -> Result<FixationResult, Error> {
    let (method, dynamics, count) =
        (method(options, network)?, &model.dynamics, model.strategies().len());
    let trials = (method == Method::Simulated).then(|| options.trials(model)).transpose()?;
    let own_seed = (trials.is_none() && network.supply.needs_seed())
        .then(|| seed_or_fresh(options.seed))
        .transpose()?;
    let seed = trials.map(|trials| trials.seed).or(own_seed).unwrap_or(0);
    let of_pair = control.part(1.0 / (count * (count - 1)) as f64);
    let resources = Resources::new(options.threads, options.instruction_set, &of_pair)?;
    let setup = NetworkSetup::new(dynamics, [seed, 0], resources.set)
        .map_err(|cause| cause.explain_anywhere(dynamics))?;
    let start = start(options, network, &setup.graph)?;
    let mut work = Work { model, network, setup, start, resources, has_cycles: false };
    let (fates, nodes) = match trials {
        None => (work.exact_fates()?, work.setup.graph.nodes() as f64),
        Some(trials) => work.simulated_fates(trials)?,
    };
    let mutants = match &work.start {
        Start::Named(nodes) => nodes.len(),
        Start::Uniform(count) => *count,
        Start::Arrival => 1,
    };
    let details = NetworkFixation { method, node: options.node.clone(), nodes, seed: own_seed };
    let mut result = FixationResult::new(
        model,
        (trials, Some(details)),
        mutants as u64,
        fates,
        &work.resources,
    )?;
    result.caveats.extend(work.has_cycles.then(|| {
        "some mutants neither take over nor die out, but stay for ever. They count as not taking over, \
         so the limit of rare mutation does not describe the long run".into()
    }));
    result.caveats.extend(
        (network.supply.drops_nodes() && nodes < network.supply.nodes() as f64).then(|| {
            format!(
                "the largest component has {} nodes",
                short_number((nodes * 100.0).round() / 100.0)
            )
        }),
    );
    Ok(result)
}

struct Work<'a> {
    model: &'a Model,
    network: &'a NetworkPopulation,
    /// On the first graph.
    setup: NetworkSetup,
    start: Start,
    resources: Resources<'a>,
    /// Whether some mutants have stayed for ever.
    has_cycles: bool,
}

impl Work<'_> {
    fn exact_fates(&mut self) -> Result<Fates, Error> {
        let count = self.model.strategies().len();
        let mut all = vec![Logs::NONE; count * count];
        for [first, second] in pairs_of(&self.model.dynamics) {
            [all[first * count + second], all[second * count + first]] =
                match self.model.dynamics.process {
                    Process::BestNeighbour => [
                        self.of_every_start([first, second])?,
                        self.of_every_start([second, first])?,
                    ],
                    _ => self.of_all_states([first, second])?,
                };
            self.resources.control.advance(2.0);
        }
        Ok(Fates::Exact { count, all })
    }

    /// With the harmonic mean of the graphs' nodes.
    fn simulated_fates(&mut self, trials: Trials) -> Result<(Fates, f64), Error> {
        let count = self.model.strategies().len();
        let (mut all, mut nodes) = (vec![vec![None; count]; count], 0.0);
        let needs_single = self.start != Start::Uniform(1) || self.setup.has_uneven_arrivals();
        let share = if needs_single { 0.5 } else { 1.0 };
        for pair in pairs_of(&self.model.dynamics).flat_map(|[a, b]| [[a, b], [b, a]]) {
            let asked = self.of_trials(pair, &self.start.clone(), trials, share)?;
            let single = if needs_single {
                self.of_trials(pair, &Start::Arrival, trials, share)?
            } else {
                asked
            };
            (all[pair[0]][pair[1]], nodes) =
                (Some(SimulatedFates { asked: asked.0, single: single.0 }), asked.1);
        }
        Ok((Fates::Simulated(all), nodes))
    }
}
