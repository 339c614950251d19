//! Finds the stable cycle that an orbit settles on.

use super::Metastable;
use super::metric::{Metric, distance, distance_to_loop, distance_to_segment};
use super::orbit::Orbit;
use crate::process::Dynamics;

/// An orbit has closed where it comes back this near, after it has been further than the second.
const CLOSED: f64 = 2e-3;
const AWAY: f64 = 0.04;
/// A disturbance must shrink to a third within so many periods.
const MOST_PERIODS: usize = 60;

/// Is told of each step of an orbit, and begins a new lap whenever one has taken too long.
pub(super) struct LapWatch {
    metric: Metric,
    states: Vec<Vec<f64>>,
    durations: Vec<f64>,
    /// The places of the lap's first state and of its last.
    ends: [Vec<f64>; 2],
    has_left: bool,
    patience: usize,
}

impl LapWatch {
    pub(super) fn new(metric: Metric, start: &[f64], patience: usize) -> Self {
        let ends = [(); 2].map(|()| metric.place(start));
        Self {
            metric,
            states: vec![start.to_vec()],
            durations: Vec::new(),
            ends,
            has_left: false,
            patience,
        }
    }

    /// Gives the cycle, once a lap has closed and attracts its neighbours.
    pub(super) fn note(
        &mut self,
        limit: &Dynamics,
        state: &[f64],
        duration: f64,
    ) -> Option<Metastable> {
        let (place, [first, last]) = (self.metric.place(state), &self.ends);
        // One generation of a map may jump anywhere.
        let is_jump = duration == 1.0 && distance(last, &place) > 0.25;
        let gap = distance_to_segment(first, if is_jump { &place } else { last }, &place);
        let is_closed = self.has_left && gap < CLOSED;
        self.has_left |= gap > AWAY || (is_jump && gap > CLOSED);
        if is_closed || self.states.len() > self.patience {
            let part = if is_jump { 1.0 } else { distance(last, first) / distance(last, &place) };
            self.durations.push(duration * part.min(1.0));
            let lap = std::mem::replace(self, Self::new(self.metric, state, 2 * self.patience));
            return is_closed.then(|| lap.into_cycle(limit)).flatten();
        }
        self.states.push(state.to_vec());
        self.durations.push(duration);
        self.ends[1] = place;
        None
    }

    fn into_cycle(self, limit: &Dynamics) -> Option<Metastable> {
        let (places, period) =
            (self.metric.places(&self.states), self.durations.iter().sum::<f64>());
        let time_to_return = |sign: f64| {
            let disturbed = self.states[0]
                .iter()
                .zip(1..)
                .map(|(share, i)| share * (1.0 + sign * 0.1 * libm::sin(f64::from(i * i))));
            let mut orbit =
                Orbit::new(limit, &limit.subpopulations.normalised(disturbed.collect()));
            let gap = |orbit: &Orbit| distance_to_loop(&self.metric.place(&orbit.state), &places);
            let (first, mut time) = (gap(&orbit), 0.0);
            for _ in 0..MOST_PERIODS {
                // The gap of a neutral neighbour also narrows in some phases.
                let (lap_end, mut widest, mut steps) = (time + period, 0.0f64, 0usize);
                while time < lap_end && steps < 8 * places.len() {
                    (time, steps) = (time + orbit.advance()?, steps + 1);
                    if steps % places.len().div_ceil(16) == 0 {
                        widest = widest.max(gap(&orbit));
                    }
                }
                if widest < (first / 3.0).max(2.0 * CLOSED) {
                    return Some(time - period);
                }
            }
            None
        };
        let relaxation = time_to_return(1.0)?.max(time_to_return(-1.0)?).max(period / 2.0);
        Some(Metastable::new(self.metric, self.states, self.durations, relaxation))
    }
}
