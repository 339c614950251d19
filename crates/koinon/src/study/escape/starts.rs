//! The starts of a study, each with its goal.

use super::Origin;
use super::declaration::Settings;
use super::feasibility::face_of;
use super::goal::{Core, Goal, GoalReader};
use super::limit::{Limit, Metastable};
use crate::error::Invalid;
use crate::model::Model;
use crate::numeric::matrix::distance;
use crate::study::resources::Resources;

pub(super) struct Start<'a> {
    pub(super) description: String,
    pub(super) state: Vec<f64>,
    /// That which it belongs to.
    pub(super) metastable: Option<&'a Metastable>,
    pub(super) goal: Goal,
    /// Those whose cores make up the goal.
    destinations: Vec<&'a Metastable>,
}

impl Start<'_> {
    /// In words, the attractor whose core is next to the `end` of a path.
    pub(super) fn destination(&self, model: &Model, end: &[f64]) -> Option<String> {
        let margin = |own: &Metastable| Core::best_margin(&own.cores, end);
        let nearest = self.destinations.iter().max_by(|a, b| margin(a).total_cmp(&margin(b)));
        nearest.map(|own| describe(model, own))
    }
}

fn describe(model: &Model, own: &Metastable) -> String {
    match own.is_cycle() {
        true => format!("the cycle of period {:.1e}", own.durations.iter().sum::<f64>()),
        false => format!("the point {}", model.describe_state(&own.states[0])),
    }
}

/// The model without noise, or else a caveat, if the study can do without it.
pub(super) fn limit(
    model: &Model,
    settings: &Settings,
    resources: &Resources,
) -> Result<(Option<Limit>, Vec<String>), Invalid> {
    let (dynamics, count, most) =
        (&model.dynamics, model.strategies().len(), Limit::MOST_STRATEGIES);
    let initial = model
        .weights
        .as_ref()
        .filter(|_| settings.origin == Origin::Initial)
        .map(|own| dynamics.shares_of(own));
    let found = match count <= most {
        true => Limit::new(dynamics, initial.as_deref(), settings.core_radius, resources)
            .map_err(|cause| cause.explain_anywhere(dynamics)),
        false => Err(model.blame_strategies(format!(
            "gives {count} strategies, but escape finds the attractors of up to {most}"
        ))),
    };
    match found {
        Ok(limit) => Ok((Some(limit), Vec::new())),
        Err(why) if settings.condition.is_some() && initial.is_some() => {
            Ok((None, vec![format!("there is no barrier, as the attractors are unknown: {why}")]))
        }
        Err(why) => Err(why),
    }
}

/// Those that cannot be used become `caveats`, unless no other is left.
pub(super) fn all<'a>(
    model: &Model,
    settings: &Settings,
    limit: Option<&'a Limit>,
    resources: &Resources,
    caveats: &mut Vec<String>,
) -> Result<Vec<Start<'a>>, Invalid> {
    let (dynamics, origin) = (&model.dynamics, settings.origin);
    let known = limit.map_or(&[][..], |limit| &limit.metastable);
    if limit.is_some_and(|limit| limit.has_unsettled) && settings.condition.is_none() {
        caveats.push(
            "without noise, some starts settle on no point and no cycle; such a part of the space counts as no attractor".into(),
        );
    }
    let start = |description: String,
                 state: Vec<f64>,
                 metastable: Option<&'a Metastable>,
                 left: Option<&Metastable>| {
        let face = face_of(dynamics, &state);
        let is_elsewhere = |own: &&Metastable| {
            !left.is_some_and(|left| std::ptr::eq(*own, left)) && own.lies_on(dynamics, &face)
        };
        let destinations = Vec::from_iter(
            known.iter().filter(is_elsewhere).filter(|_| settings.condition.is_none()),
        );
        let goal = match &settings.condition {
            Some(condition) => condition.clone(),
            None if destinations.is_empty() => {
                return Err(nowhere_to_go(model, &description, &face));
            }
            None => Goal::Cores(destinations.iter().flat_map(|own| own.cores.clone()).collect()),
        };
        if GoalReader::new(&goal, dynamics, resources.set).margin(&state) > 0.0 {
            let place = model.describe_state(&state);
            return Err(goal.blame(format!(
                "holds at the start already ({place}), so there is nothing to wait for"
            )));
        }
        Ok(Start { description, state, metastable, goal, destinations })
    };
    if let Some(weights) = model.weights.as_ref().filter(|_| origin == Origin::Initial) {
        let state = dynamics.shares_of(weights);
        let left = limit.and_then(|limit| Some(&known[limit.fate(&state)?]));
        let is_there = |own: &&Metastable| {
            !own.is_cycle() && distance(&dynamics.shares_of(&own.states[0]), &state) < 1e-12
        };
        let description = format!("the state {}", model.describe_state(&state));
        return Ok(vec![start(description, state.clone(), left.filter(is_there), left)?]);
    }
    let chosen =
        known.iter().filter(|own| own.is_stable && own.is_cycle() == (origin == Origin::Cycles));
    let (mut starts, mut refused) = (Vec::new(), Vec::new());
    for own in chosen {
        match start(describe(model, own), dynamics.shares_of(&own.states[0]), Some(own), Some(own))
        {
            Ok(start) => starts.push(start),
            Err(why) => refused.push((describe(model, own), why)),
        }
    }
    if starts.is_empty() {
        return Err(refused.pop().map_or_else(|| no_start(known, origin), |own| own.1));
    }
    caveats.extend(refused.iter().map(|(place, why)| format!("{place} is left out: {why}")));
    Ok(starts)
}

fn nowhere_to_go(model: &Model, start: &str, face: &[usize]) -> Invalid {
    let reason = match face.len() < model.strategies().len() {
        true => "no strategy that is absent there can arise",
        false => "the model has no other attractor",
    };
    Invalid::new(
        "until",
        format!("is missing, and there is nowhere to escape to from {start}: {reason}"),
    )
}

fn no_start(known: &[Metastable], origin: Origin) -> Invalid {
    let (what, other) = match origin {
        Origin::Cycles => ("cycle", Origin::Points),
        _ => ("point", Origin::Cycles),
    };
    let invalid = Invalid::new("origin", format!("the model has no stable {what} to escape from"))
        .with_value(origin);
    let has_other = known.iter().any(|own| own.is_stable);
    invalid.with_remedy("origin", if has_other { other } else { Origin::Initial })
}
