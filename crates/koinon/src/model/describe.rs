//! A model in a few words, for summaries and the titles of figures.

use std::fmt;

use koinon_text::short_number;

use super::population::usual_groups;
use super::{Initial, Model};
use crate::game::Family;
use crate::process::{FitnessMap, MutationKernel};

impl Model {
    /// The game in a few words, such as `trigger-pd, n = 6, P = 0.33, T = 1.6`.
    pub(crate) fn describe_game(&self) -> String {
        let spec = &self.spec;
        let mut parts = Vec::from_iter(spec.game.map(|game| game.to_string()));
        parts.extend(spec.payoffs.as_ref().map(|_| "own payoffs".into()));
        parts.extend(spec.formulas.as_ref().map(|_| "own formulas".into()));
        parts.extend(self.describe_populations());
        parts.push(spec.group_size.map_or("in groups".into(), |size| format!("n = {size}")));
        parts.extend(self.parameters.iter().map(|(name, &value)| {
            // Commas part the settings.
            let one_line = |text: &String| {
                Vec::from_iter(text.split_whitespace()).join(" ").replace(", ", ",")
            };
            match spec.parameter_formulas.get(name).map(one_line) {
                Some(formula) if spec.group_size.is_none() => format!("{name} = {formula}"),
                Some(formula) => format!("{name} = {formula} = {}", short_number(value)),
                None => format!("{name} = {}", short_number(value)),
            }
        }));
        parts.extend(spec.scores.as_ref().map(|_| "own scores".into()));
        if let Some(repeated) = &spec.repeated {
            let family = repeated.family().map_or("own strategies", Family::name);
            parts.push(format!("repeated with {family}"));
        }
        let first_move = self.dynamics.game.repeated().map(|game| &game.first_move);
        parts.extend(first_move.filter(|&name| name != "C").map(|name| format!("{name} as C")));
        parts.extend(spec.error.map(|error| format!("ε = {}", short_number(error))));
        parts.extend(spec.continuation.map(|own| format!("continuation = {}", short_number(own))));
        parts.join(", ")
    }

    /// The commonest strategies of a `state` with their shares, such as `s4 0.51, s2 0.24, s6 0.24`.
    pub(crate) fn describe_state(&self, state: &[f64]) -> String {
        let mut ranked =
            Vec::from_iter(self.strategies.iter().zip(state).filter(|pair| *pair.1 >= 0.005));
        ranked.sort_by(|a, b| b.1.total_cmp(a.1));
        Vec::from_iter(ranked.iter().take(3).map(|(name, share)| format!("{name} {share:.2}")))
            .join(", ")
    }

    /// The parameters of its network alone.
    pub(crate) fn describe_without_game(&self) -> String {
        let names = self.spec.game_spec().used_elsewhere.into_iter();
        Vec::from_iter(
            names.map(|name| format!("{name} = {}", short_number(self.parameters[name]))),
        )
        .join(", ")
    }

    /// The process in a few words, such as `diffusion, N = 1e4, μ = 1e-4, δ = 0.1`, without the
    /// settings that are `left_out`.
    pub(crate) fn describe_process(&self, left_out: impl Fn(&str) -> bool) -> String {
        let Self { spec, dynamics, .. } = self;
        let kernel =
            spec.mutation_kernel.as_ref().filter(|&kernel| *kernel != MutationKernel::Uniform);
        let other_groups = spec.groups.filter(|&groups| groups != usual_groups(dynamics.process));
        let groups = other_groups.map(|groups| groups.name().replace('-', " "));
        let other_map = spec.fitness_map.filter(|&map| map != FitnessMap::Payoff);
        let start = match spec.initial {
            _ if spec.place.is_some() => Some("placed start".into()),
            Some(Initial::Uniform) | None => None,
            Some(Initial::Random) => Some("random start".into()),
            Some(_) => Some("given start".into()),
        };
        let parts = [
            ("process", Some(dynamics.process.to_string())),
            ("population", self.describe_sizes()),
            ("mutation_rate", Some(format!("μ = {}", short_number(dynamics.mutation_rate)))),
            ("mutation_kernel", kernel.map(|kernel| format!("kernel {}", kernel.name()))),
            ("groups", groups.map(|groups| format!("groups {groups}"))),
            ("turnover", Some(format!("δ = {}", short_number(dynamics.turnover)))),
            ("fitness_map", other_map.map(|map| format!("{map} fitness"))),
            ("intensity", Some(format!("w = {}", short_number(dynamics.intensity)))),
            ("initial", start),
        ];
        let used = self
            .describe_network()
            .into_iter()
            .chain(parts)
            .filter(|(key, _)| !self.ignores(key) && !left_out(key));
        Vec::from_iter(used.filter_map(|(_, part)| part)).join(", ")
    }
}

impl fmt::Display for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}; {}", self.describe_game(), self.describe_process(|_| false))
    }
}
