//! Checks that several populations suit their process, and describes them to users.

use std::ops::Range;

use koinon_text::{counted, short_count, short_number};
use serde::Serialize;

use super::population::{check_groups, most_individuals, size, usual_groups};
use super::{Model, ModelSpec};
use crate::error::Invalid;
use crate::game::{Amount, AsymmetricGame, PopulationSpec, PopulationSpecs, Scope, names};
use crate::numeric::compositions::Compositions;
use crate::population::{Groups, Population, Subpopulation, Subpopulations, WellMixed};
use crate::process::{Process, ProcessKind};

/// Under updates, a generation takes this many times as long.
const FASTEST_UPDATES: f64 = 1000.0;

/// One of the populations of a checked model.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PopulationInfo {
    /// Its name.
    pub name: String,
    /// The names of its strategies.
    pub strategies: Vec<String>,
    /// Their places in a state.
    #[serde(skip)]
    pub places: Range<usize>,
    /// Its members in each group, unless groups are drawn from everyone.
    pub seats: Option<u64>,
    /// Its individuals, under a stochastic process.
    pub size: Option<u64>,
    /// The factor on its rate of change.
    pub speed: f64,
    /// Its mean payoff, in the result of a study that has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_payoff: Option<f64>,
    /// The name of the measure that holds its mean payoff.
    #[serde(skip)]
    pub payoff_measure: String,
}

fn check_seats(own: &PopulationSpec, size: f64) -> Result<(), Invalid> {
    let Some(seats) = own.seats.filter(|&seats| seats as f64 > size) else { return Ok(()) };
    let problem = format!("is more than the {} of {}", counted(size as u64, "member"), own.name);
    Err(Invalid::new(own.key("seats"), problem).with_value(seats))
}

/// A size or a speed that depends on parameters, whose values a sweep changes under one title.
fn as_formula(amount: &Option<Amount>) -> Option<String> {
    let Some(Amount::Formula(text)) = amount else { return None };
    let text = String::from_iter(text.split_whitespace());
    let is_name = text.chars().all(|own| own.is_alphanumeric() || own == '_');
    Some(if is_name { text } else { format!("({text})") })
}

impl ModelSpec {
    /// Fills in the seats, so that a group size beside them cannot be taken for that of mixed groups.
    pub(super) fn complete_populations(&mut self) -> Result<(), Invalid> {
        if self.populations.is_empty() {
            return Ok(());
        }
        let of_one = [
            ("network", self.network.is_some(), "a network"),
            ("repeated", self.repeated.is_some(), "repeated play"),
            ("error", self.error.is_some(), "repeated play"),
            ("continuation", self.continuation.is_some(), "repeated play"),
        ];
        if let Some((key, _, what)) = of_one.into_iter().find(|own| own.1) {
            let problem = format!("{what} takes one population, but this model has several");
            return Err(Invalid::new(key, problem));
        }
        if !PopulationSpecs(&self.populations).are_mixed(self.group_size) {
            self.populations.iter_mut().for_each(|own| _ = own.seats.get_or_insert(1));
        }
        Ok(())
    }

    /// Whether a stochastic process would need its `population`.
    pub(crate) fn lacks_size(&self) -> bool {
        self.population.is_none()
            && (self.populations.is_empty()
                || self.populations.iter().any(|own| own.size.is_none()))
    }

    /// With the size and the speed of each of its populations.
    pub(super) fn subpopulations(
        &self,
        game: &AsymmetricGame,
        scope: &Scope,
    ) -> Result<Subpopulations, Invalid> {
        let process = self.process.unwrap_or(Process::Replicator);
        if self.population.is_some() || self.lacks_size() {
            size(process, self.population)?;
        }
        let checked = |(own, strategies): (&PopulationSpec, Range<usize>)| {
            let (size, speed) =
                (own.checked_size(self.population, scope)?, own.checked_speed(scope)?);
            if let Some(size) = size.filter(|_| own.size.is_some() || process.is_stochastic()) {
                check_seats(own, size)?;
            }
            let size = size.filter(|_| process.is_stochastic()).unwrap_or(f64::INFINITY);
            self.check_suits(own, process, [size, speed])?;
            Ok(Subpopulation { strategies, size, speed })
        };
        self.populations.iter().zip(game.ranges()).map(checked).collect()
    }

    fn check_suits(
        &self,
        own: &PopulationSpec,
        process: Process,
        [size, speed]: [f64; 2],
    ) -> Result<(), Invalid> {
        let most = most_individuals(process);
        let blame_size = |problem: String| {
            let key = if own.size.is_some() { own.key("size") } else { "population".into() };
            Invalid::new(key, problem).with_value(size)
        };
        let blame_speed = |problem: String| {
            Invalid::new(own.key("speed"), problem).with_value(short_number(speed))
        };
        let turnover = self.turnover.unwrap_or(super::USUAL_TURNOVER) * speed;
        Err(match process.kind() {
            _ if size < 2.0 && process != Process::Introspection => {
                blame_size(format!("must be 2 or more under {process}, which copies others"))
                    .with_remedy("process", Process::Introspection)
            }
            _ if size > most as f64 && process.is_stochastic() => {
                blame_size(format!("must be at most {} under {process}", short_count(most)))
            }
            ProcessKind::Map(_) if speed != 1.0 && !(1e-9..=1.0).contains(&turnover) => {
                let turnover = short_number(turnover);
                let problem =
                    format!("makes its turnover {turnover}, which must be from 1e-9 to 1");
                blame_speed(problem).with_remedy("process", Process::ReplicatorOde)
            }
            ProcessKind::Updates(_) if speed > FASTEST_UPDATES => blame_speed(format!(
                "must be at most {FASTEST_UPDATES} under {process}; slow the others down instead"
            )),
            _ => return Ok(()),
        })
    }

    /// All of them together. It fills in how their groups are drawn.
    pub(super) fn everyone(&mut self, all: &Subpopulations) -> Result<Population, Invalid> {
        let process = self.process.unwrap_or(Process::Replicator);
        let groups = *self.groups.get_or_insert(usual_groups(process));
        let size = all.iter().map(|own| own.size).sum();
        let seats = self.populations.iter().filter_map(|own| own.seats).max();
        let most_drawn = seats.or(self.group_size).unwrap_or(1) as usize;
        check_groups(groups, most_drawn, process, size).map_err(|mut invalid| {
            if invalid.key == "population" && self.population.is_none() {
                invalid =
                    Invalid::new("group_size", format!("is more than all {size} individuals"))
                        .with_value(most_drawn)
                        .with_remedy("groups", Groups::WithReplacement);
            }
            invalid
        })?;
        let has_whole_counts = process.has_whole_counts();
        Ok(Population::WellMixed(WellMixed { size, groups, has_whole_counts }))
    }
}

impl Model {
    /// Its populations, if it was given several.
    pub fn populations(&self) -> Vec<PopulationInfo> {
        let info = |(spec, own): (&PopulationSpec, &Subpopulation)| PopulationInfo {
            name: spec.name.clone(),
            strategies: self.strategies[own.range()].into(),
            places: own.range(),
            seats: spec.seats,
            size: own.size.is_finite().then_some(own.size as u64),
            speed: own.speed,
            mean_payoff: None,
            payoff_measure: names::mean_payoff_of(&spec.name),
        };
        self.spec.populations.iter().zip(self.dynamics.subpopulations.iter()).map(info).collect()
    }

    /// The places in a state of each population's strategies, also where it has one population.
    pub fn simplices(&self) -> Vec<Range<usize>> {
        self.dynamics.subpopulations.iter().map(Subpopulation::range).collect()
    }

    /// The size of the population that has a `strategy`; infinite under a deterministic process.
    pub fn population_size(&self, strategy: usize) -> f64 {
        self.dynamics.subpopulations.of(strategy).size
    }

    /// The states in which each population is of one strategy, as those strategies. The last
    /// population's changes fastest.
    pub fn profiles(&self) -> impl ExactSizeIterator<Item = Vec<usize>> {
        let all = &self.dynamics.subpopulations;
        (0..all.profile_count() as usize).map(|number| all.profile(number))
    }

    /// The strategy whose mutant leads from the profile of one number to that of another, if any.
    pub(crate) fn invader(&self, profiles: [usize; 2]) -> Option<usize> {
        self.dynamics.subpopulations.invader(profiles)
    }

    /// The names of the profiles, such as `Clean+Trust`. With one population, those of the strategies.
    pub fn profile_names(&self) -> Vec<String> {
        let name = |own: Vec<usize>| {
            Vec::from_iter(own.iter().map(|&i| &self.strategies[i][..])).join("+")
        };
        self.profiles().map(name).collect()
    }

    /// Each state of a finite population, as a count for each strategy. They are the
    /// [`Compositions`] of each population, of which the last one's change fastest.
    pub fn states(&self) -> impl Iterator<Item = Vec<usize>> {
        let start: Box<dyn Iterator<Item = Vec<usize>>> = Box::new([Vec::new()].into_iter());
        self.dynamics.subpopulations.iter().fold(start, |earlier, own| {
            let all = Compositions::new(own.strategies.len(), own.size as usize);
            let joined =
                move |first: Vec<usize>| all.iter().map(move |own| [&first[..], &own].concat());
            Box::new(earlier.flat_map(joined))
        })
    }

    /// Every study that knows only one population must call it first. It is told what serves `instead`.
    pub(crate) fn check_one_population(&self, study: &str, instead: &str) -> Result<(), Invalid> {
        if self.spec.populations.is_empty() {
            return Ok(());
        }
        let problem =
            format!("{study} takes one population, but this model has several. {instead}");
        Err(Invalid::new("populations", problem))
    }

    /// Such as `firms (2 seats) × regulators`.
    pub(super) fn describe_populations(&self) -> Option<String> {
        let describe = |(own, spec): (&PopulationInfo, &PopulationSpec)| {
            let seats = own.seats.filter(|&seats| seats > 1).map(|seats| format!("{seats} seats"));
            let speed =
                as_formula(&spec.speed).or((own.speed != 1.0).then(|| short_number(own.speed)));
            let speed = speed.map(|speed| format!("speed {speed}"));
            match Vec::from_iter(seats.into_iter().chain(speed)) {
                notes if notes.is_empty() => own.name.clone(),
                notes => format!("{} ({})", own.name, notes.join(" and ")),
            }
        };
        let all = self.populations();
        let mixing = if all.first()?.seats.is_none() { " in mixed groups" } else { "" };
        Some(
            Vec::from_iter(all.iter().zip(&self.spec.populations).map(describe)).join(" × ")
                + mixing,
        )
    }

    /// Such as `N = 40 + 160`.
    pub(super) fn describe_sizes(&self) -> Option<String> {
        let size = |(own, spec): (PopulationInfo, &PopulationSpec)| {
            own.size.map(|size| as_formula(&spec.size).unwrap_or_else(|| short_count(size)))
        };
        let sizes = self.populations().into_iter().zip(&self.spec.populations).map(size);
        let sizes = sizes.collect::<Option<Vec<_>>>().filter(|all| !all.is_empty());
        let sizes = sizes.or(self.spec.population.map(|size| vec![short_count(size)]))?;
        Some(format!("N = {}", sizes.join(" + ")))
    }
}
