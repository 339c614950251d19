//! Checks that a population suits its process and its game.

use koinon_text::short_count;

use super::ModelSpec;
use crate::error::{Invalid, check_count};
use crate::population::{Groups, Population, WellMixed};
use crate::process::{Process, ProcessKind};

/// Counts up to this are exact in a double, with room to round a share back to its count.
const LARGEST_POPULATION: u64 = 10u64.pow(15);
/// Where each individual is updated in turn, one generation of this many takes up to a second.
const MOST_INDIVIDUALS: u64 = 1_000_000;
/// Past it, the numbers of ways to draw a group could leave the range of a double.
const LARGEST_DRAWN_GROUP: usize = 900;

pub(super) fn most_individuals(process: Process) -> u64 {
    match process.kind() {
        ProcessKind::Updates(_) => MOST_INDIVIDUALS,
        _ => LARGEST_POPULATION,
    }
}

impl Process {
    /// A population that suits it, for a hint.
    pub(crate) fn usual_population(self) -> u64 {
        if matches!(self.kind(), ProcessKind::Updates(_)) { 100 } else { 10_000 }
    }
}

pub(super) fn size(process: Process, population: Option<u64>) -> Result<f64, Invalid> {
    let most = most_individuals(process);
    let least = if process == Process::Introspection { 1 } else { 2 };
    match (process.is_stochastic(), population) {
        (true, Some(size)) => Ok(check_count("population", size, least, most)? as f64),
        (false, None) => Ok(f64::INFINITY),
        (true, None) => Err(Invalid::new("process", "needs a population size")
            .with_value(process)
            .with_remedy("population", short_count(process.usual_population()))),
        (false, Some(size)) => {
            let problem = format!("the process {process} has an infinite population");
            Err(Invalid::new("population", problem)
                .with_value(size)
                .with_remedy("process", Process::Diffusion)
                .with_remedy("process", Process::WrightFisher))
        }
    }
}

pub(super) fn usual_groups(process: Process) -> Groups {
    match process.kind() {
        ProcessKind::Updates(_) => Groups::WithoutReplacement,
        _ => Groups::WithReplacement,
    }
}

/// Fills in how its groups are drawn.
pub(super) fn well_mixed(
    spec: &mut ModelSpec,
    process: Process,
    size: f64,
    group_size: usize,
) -> Result<Population, Invalid> {
    let groups = *spec.groups.get_or_insert(usual_groups(process));
    check_groups(groups, group_size, process, size)?;
    Ok(Population::WellMixed(WellMixed {
        size,
        groups,
        has_whole_counts: process.has_whole_counts(),
    }))
}

pub(super) fn check_groups(
    groups: Groups,
    size: usize,
    process: Process,
    population: f64,
) -> Result<(), Invalid> {
    let invalid = match groups {
        Groups::WithReplacement => return Ok(()),
        _ if !process.has_whole_counts() => {
            let problem = format!("needs whole individuals, which the process {process} lacks");
            let invalid = Invalid::new("groups", problem).with_value(groups);
            let counted = Process::ALL.iter().filter(|process| process.has_whole_counts());
            let suggest = |invalid: Invalid, process| invalid.with_remedy("process", process);
            return Err(counted.fold(invalid, suggest));
        }
        _ if population < size as f64 => {
            let problem = format!("is too small to draw {size} different players from");
            let invalid = Invalid::new("population", problem).with_value(population);
            invalid.with_remedy("population", size)
        }
        _ if size > LARGEST_DRAWN_GROUP => {
            let problem =
                format!("must be at most {LARGEST_DRAWN_GROUP} for groups without replacement");
            Invalid::new("group_size", problem).with_value(size)
        }
        _ => return Ok(()),
    };
    Err(invalid.with_remedy("groups", Groups::WithReplacement))
}
