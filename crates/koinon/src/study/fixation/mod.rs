//! Whether some mutants take over a population of residents, for every pair of strategies.
//!
//! Among several populations, profiles take the place of strategies: states in which each population
//! is of one strategy. A mutant arises in one population, and leads to a neighbouring profile.

mod declaration;
pub(super) mod exact;
mod fates;
mod in_lanes;
mod network;
mod pairs;
mod rare_mutation;
mod result;
mod simulated;

use declaration::Approach;
pub use declaration::FixationOptions;
use exact::Logs;
use fates::{Fates, SimulatedFates};
use in_lanes::LaterPairs;
pub use network::NetworkFixation;
pub use result::{FixationResult, Trials};

use super::declaration::Study;
use super::resources::Resources;
use crate::control::Control;
use crate::error::{Error, Invalid};
use crate::model::Model;
use crate::population::PartnerChances;
use crate::process::{Dynamics, MapRule, Process, UpdateRule};

/// Up to here, work on one pair at a time is bearable.
const FEW_STRATEGIES: usize = 256;
/// The pairs whose fates wait to be stored.
const PAIRS_PER_ROUND: usize = 1 << 20;

/// The chance that mutants of each strategy take over each other, without further mutation.
///
/// It is exact under `moran` and `fermi`, and simulated under the other stochastic processes.
/// On a network it is exact up to 16 nodes, and simulated beyond. Of several populations, residents
/// and invaders are the [profiles](Model::profiles).
pub fn fixation(
    model: &Model,
    options: &FixationOptions,
    control: &Control,
) -> Result<FixationResult, Error> {
    FixationResult::check_size(model)?;
    if let Some(own) = model.network() {
        return network::fixation(model, own, options, control);
    }
    let (method, dynamics) = (options.approach(model)?, &model.dynamics);
    let mutants = options.checked_mutants(least_size(dynamics))?;
    // The limit of rare mutation takes a time in the cube of the strategies, not their square.
    let of_limit = profile_count(dynamics) as f64 / (profile_count(dynamics) as f64 + 8000.0);
    let of_pairs = control.part(1.0 - of_limit);
    let mut resources = Resources::new(options.threads, options.instruction_set, &of_pairs)?;
    let fates = match method {
        Approach::Exact(rule) => exact_fates(rule, dynamics, mutants, &resources)?,
        Approach::Simulated(rule, trials) => {
            simulated_fates((rule, trials), dynamics, mutants, &resources)?
        }
    };
    let of_limit = control.part(of_limit);
    resources.control = &of_limit;
    FixationResult::new(model, (method.trials(), None), mutants, fates, &resources)
}

fn profile_count(dynamics: &Dynamics) -> usize {
    dynamics.subpopulations.profile_count() as usize
}

/// Of the populations that a mutant can arise in.
fn least_size(dynamics: &Dynamics) -> u64 {
    let open = dynamics.subpopulations.iter().filter(|own| own.strategies.len() != 1);
    open.map(|own| own.size as u64).min().unwrap_or(0)
}

/// Lanes would save such a game a second at most, and change the last digits of released results.
fn is_solved_singly(dynamics: &Dynamics) -> bool {
    dynamics.game.asymmetric().is_some()
        || (dynamics.strategy_count() <= FEW_STRATEGIES && dynamics.game.repeated().is_none())
}

fn exact_fates(
    rule: UpdateRule,
    dynamics: &Dynamics,
    mutants: u64,
    resources: &Resources,
) -> Result<Fates, Error> {
    let (count, game) = (profile_count(dynamics), &dynamics.game);
    let (mut all, share) = (vec![Logs::NO_PAIR; count * count], 2.0 / pair_count(dynamics) as f64);
    let mut store = |first: usize, second: usize, [own, reverse]: [Logs; 2]| {
        (all[first * count + second], all[second * count + first]) = (own, reverse);
    };
    if is_solved_singly(dynamics) {
        let both_ways = |pair: [usize; 2]| {
            let (invaded, speed) = invaded(dynamics, pair)?;
            let fates = exact::fates(rule, &invaded, mutants, resources)?;
            resources.control.advance(share);
            Ok::<_, Error>((
                pair,
                fates.map(|own| Logs { time: own.time - libm::log(speed), ..own }),
            ))
        };
        let found = resources.pool.try_map(pairs_of(dynamics), both_ways)?;
        found.into_iter().for_each(|([first, second], fates)| store(first, second, fates));
        return Ok(Fates::Exact { count, all });
    }
    let partners = &PartnerChances::new(dynamics.population.well_mixed(), game.group_size());
    let against_later = |&first: &usize| {
        let pairs = LaterPairs { rule, dynamics, partners, first, mutants, resources };
        let found = resources.set.dispatch(pairs)?;
        resources.control.advance(share * found.len() as f64);
        Ok::<_, Error>(found)
    };
    for firsts in Vec::from_iter(0..count - 1).chunks(PAIRS_PER_ROUND / count) {
        for (&first, row) in firsts.iter().zip(resources.pool.try_map(firsts, against_later)?) {
            (first + 1..).zip(row).for_each(|(second, fates)| store(first, second, fates));
        }
    }
    Ok(Fates::Exact { count, all })
}

/// The trials of one pair fill the threads, and take much memory.
fn simulated_fates(
    (rule, trials): (MapRule, Trials),
    dynamics: &Dynamics,
    mutants: u64,
    resources: &Resources,
) -> Result<Fates, Error> {
    let count = profile_count(dynamics);
    let mut all = vec![vec![None; count]; count];
    for [resident, invader] in pairs_of(dynamics).flat_map(|[a, b]| [[a, b], [b, a]]) {
        let pair =
            (&invaded(dynamics, [resident, invader])?.0, (resident * count + invader) as u64);
        let single = simulated::fate(rule, pair, 1, trials, resources)?;
        let asked = match mutants {
            1 => single,
            _ => simulated::fate(rule, pair, mutants, trials, resources)?,
        };
        all[resident][invader] = Some(SimulatedFates { asked, single });
        resources.control.advance(1.0 / pair_count(dynamics) as f64);
    }
    Ok(Fates::Simulated(all))
}

/// The neighbouring profiles, each pair once.
fn pairs_of(dynamics: &Dynamics) -> impl Iterator<Item = [usize; 2]> {
    let count = profile_count(dynamics);
    let all =
        (0..count).flat_map(move |first| (first + 1..count).map(move |second| [first, second]));
    all.filter(|&pair| dynamics.subpopulations.invader(pair).is_some())
}

/// Their number, taken both ways.
fn pair_count(dynamics: &Dynamics) -> usize {
    profile_count(dynamics) * dynamics.subpopulations.dimensions()
}

/// The population in which the two profiles of a `pair` differ, and its speed.
fn invaded(dynamics: &Dynamics, pair: [usize; 2]) -> Result<(Dynamics, f64), Invalid> {
    let all = &dynamics.subpopulations;
    let invader = all.invader(pair).expect("they are neighbours");
    Ok((dynamics.invaded(&all.profile(pair[0]), invader)?, all.of(invader).speed))
}

/// A `problem` with the `process`, which one that updates individuals would mend.
pub(super) fn needs_individuals(process: Process, problem: &str) -> Invalid {
    let invalid = Invalid::new("process", problem).with_value(process);
    let invalid =
        invalid.with_remedy("process", Process::Moran).with_remedy("process", Process::Fermi);
    if process.is_stochastic() { invalid } else { invalid.and_also("population", 100) }
}
