//! How long noise takes to bring a finite population somewhere, and by which way.

mod action;
mod declaration;
mod direct;
mod exact;
mod feasibility;
mod goal;
mod limit;
mod passage;
mod renewal;
mod result;
mod routes;
mod splitting;
mod starts;
mod walkers;

pub use declaration::EscapeOptions;
use declaration::Settings;
use direct::Runs;
use exact::Chain;
use limit::{Limit, Metastable};
use passage::{Answer, Passage};
pub use result::{Escape, EscapeResult, EscapeTime, Origin, PathPoint};
use routes::Routes;
use starts::Start;

use super::method::Method;
use super::resources::Resources;
use crate::control::Control;
use crate::error::Error;
use crate::game::Measures;
use crate::model::Model;
use crate::numeric::stream::stream_state;

/// In relaxation times: how long plain runs are tried, and the longest time that they are kept for.
const TRIAL: f64 = 20.0;
const LONGEST_DIRECT: f64 = 200.0;
/// With N times the barrier above this, plain runs are not tried.
const HIGHEST_DIRECT: f64 = 12.0;

/// The mean generations until a condition first holds, or until the population has left one
/// attractor for another.
pub fn escape(
    model: &Model,
    options: &EscapeOptions,
    control: &Control,
) -> Result<EscapeResult, Error> {
    let settings = options.checked(model)?;
    let resources = Resources::new(options.threads, options.instruction_set, control)?;
    let chain = match settings.method {
        Some(Method::Exact) => Some(Chain::of(model)?),
        Some(_) => None,
        None => Chain::of(model).ok(),
    };
    let (limit, mut caveats) = starts::limit(model, &settings, &resources)?;
    let starts = starts::all(model, &settings, limit.as_ref(), &resources, &mut caveats);
    // A search that was cut short may have missed the attractors.
    if control.is_cancelled() {
        return Err(Error::Cancelled);
    }
    let (starts, mut escapes) = (starts?, Vec::new());
    for (start, number) in starts.iter().zip(0..) {
        let resources =
            Resources { control: &control.part(1.0 / starts.len() as f64), ..resources.clone() };
        let task = Task {
            model,
            settings: &settings,
            limit: limit.as_ref(),
            chain: chain.as_ref(),
            start,
        };
        match task.run(&resources, stream_state(settings.seed, number)[1]) {
            Ok((escape, own)) => {
                let place = if starts.len() > 1 {
                    format!("from {}, ", escape.start)
                } else {
                    String::new()
                };
                caveats.extend(own.iter().map(|caveat| format!("{place}{caveat}")));
                escapes.push(escape);
            }
            Err(Error::Cancelled) => break,
            Err(error) => return Err(error),
        }
    }
    escapes.sort_by(|a, b| b.time.rank().total_cmp(&a.time.rank()));
    let partial = control.is_cancelled();
    let longest = escapes
        .first()
        .filter(|own| !partial || own.time.rank().is_finite())
        .ok_or(Error::Cancelled)?;
    Ok(EscapeResult {
        until: options.until.clone(),
        origin: settings.origin,
        core_radius: settings.core_radius,
        precision: settings.precision,
        budget: settings.budget,
        replicate_count: settings.replicates,
        seed: chain.is_none().then_some(settings.seed),
        partial,
        time: longest.time.clone(),
        barrier: longest.barrier,
        escapes,
        caveats,
    })
}

/// The work from one start.
struct Task<'a> {
    model: &'a Model,
    settings: &'a Settings,
    limit: Option<&'a Limit>,
    chain: Option<&'a Chain>,
    start: &'a Start<'a>,
}

impl Task<'_> {
    fn run(&self, resources: &Resources, seed: u64) -> Result<(Escape, Vec<String>), Error> {
        let (Start { goal, state, metastable, .. }, mut dynamics) =
            (self.start, self.model.dynamics.clone());
        if goal.columns_needed() <= dynamics.game.column_count() {
            dynamics.measures = Measures::default();
        }
        let mut goal = goal.clone();
        let (passage, routes) = loop {
            let passage =
                Passage { dynamics: &dynamics, resources, goal: &goal, start: state.clone(), seed };
            if !self.chain.is_some_and(Chain::checks_reach) {
                feasibility::check(&dynamics, &mut passage.reader(), state)?;
            }
            let Some(limit) = self.limit else { break (passage, Routes::unknown(None)) };
            let routes = Routes::new(&passage, limit, *metastable);
            match routes.likeliest_path().last().and_then(|end| limit.narrowed(&goal, &end.state)) {
                Some(narrower) => goal = narrower,
                None => break (passage, routes),
            }
        };
        let exact = self.chain.map(|chain| chain.solve(&passage)).transpose()?;
        let Answer { time, mut caveats } =
            exact.map_or_else(|| self.simulate(&passage, &routes), Ok)?;
        caveats
            .extend(exact::underflow(&passage).map(|problem| format!("the intensity {problem}")));

        let barrier = routes.barrier();
        match barrier {
            Some([barrier, error]) if error > 0.01 * barrier => caveats.push(format!(
                "the search for the likeliest way did not settle, and the barrier may be off by {:.0}% or more",
                100.0 * error / barrier
            )),
            None if self.limit.is_some() && !resources.control.is_cancelled() => {
                caveats.push("the likeliest way was not found, so there is no barrier".into());
            }
            _ => {}
        }
        let path = if barrier.is_some() { routes.likeliest_path() } else { Vec::new() };
        let destination =
            path.last().and_then(|end| self.start.destination(self.model, &end.state));
        let (start, barrier) = (self.start.description.clone(), barrier.map(|own| own[0]));
        Ok((Escape { start, state: passage.start, destination, time, barrier, path }, caveats))
    }

    fn simulate(&self, passage: &Passage, routes: &Routes) -> Result<Answer, Error> {
        let settings = self.settings;
        // A start that settles nowhere is taken as a metastable state of its own.
        let is_adrift = routes.sources.iter().all(Option::is_none) && routes.barrier().is_none();
        let relaxation = 20.0 * passage.dynamics.steps_per_turnover()
            / passage.dynamics.selection_strength().max(0.01);
        let adrift = Metastable::new(
            limit::metric::Metric::of(passage.dynamics),
            vec![passage.start.clone()],
            Vec::new(),
            relaxation,
        );
        let fallback = Routes::unknown(Some(&adrift));
        let routes = if is_adrift { &fallback } else { routes };
        let steps =
            |own: &&Metastable| own.relaxation * passage.steps_per_generation(&own.states[0]);
        let relaxation = routes
            .sources
            .iter()
            .flatten()
            .map(steps)
            .reduce(f64::max)
            .map(|steps| steps.max(20.0));
        let height =
            routes.barrier().map_or(0.0, |own| own[0] * passage.dynamics.population.size());
        let mut runs = Runs::new(passage, settings);
        let is_direct = match (settings.method, relaxation) {
            (Some(method), _) => method == Method::Direct,
            (None, None) => true,
            (None, Some(_)) if height > HIGHEST_DIRECT => false,
            (None, Some(relaxation)) => {
                runs.advance_to((TRIAL * relaxation) as u64)?;
                let [steps, seconds] = runs.forecast();
                passage.resources.control.is_cancelled()
                    || runs.work.seconds > settings.budget / 2.0
                    || steps < TRIAL * relaxation
                    || (seconds < settings.budget / 4.0
                        && (steps < LONGEST_DIRECT * relaxation || seconds < 2.0))
            }
        };
        if !is_direct {
            let mut answer = splitting::estimate(passage, routes, settings)?;
            answer.caveats.extend((is_adrift || routes.are_incomplete).then(|| {
                "the splitting does not know every state in which the population can stay long, and \
                 may have given it too little time to settle; compare with the method direct in a smaller population".into()
            }));
            return Ok(answer);
        }
        let mut answer = runs.finish()?;
        let longest = answer.time.log10_high.map_or(f64::MAX, |log| log * std::f64::consts::LN_10);
        answer.caveats.extend((height > longest + HIGHEST_DIRECT).then(|| {
            "the barrier is far higher than this time suggests, so a few runs in very many may stay \
             long enough to decide the mean; the method splitting counts those".into()
        }));
        Ok(answer)
    }
}
