//! The mean time to the goal of a population that passes from one metastable state to another.

/// Where a route ends.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Destination {
    Goal,
    /// The source of that number.
    Source(usize),
}

impl Destination {
    fn index(self) -> usize {
        match self {
            Self::Goal => 0,
            Self::Source(number) => number + 1,
        }
    }
}

/// For each source, the logarithms of a time spent there, and of the departures in that time.
#[derive(Clone)]
pub(super) struct Flows {
    pub(super) times: Vec<f64>,
    departures: Vec<Vec<f64>>,
}

impl Flows {
    /// With that logarithm of each `time`, and no departures.
    pub(super) fn new(sources: usize, time: f64) -> Self {
        Self {
            times: vec![time; sources],
            departures: vec![vec![f64::NEG_INFINITY; sources + 1]; sources],
        }
    }

    pub(super) fn departures(&mut self, from: usize, to: Destination) -> &mut f64 {
        &mut self.departures[from][to.index()]
    }

    /// Those of both, by a `sum` of logarithms.
    pub(super) fn joined(mut self, other: &Self, sum: fn(f64, f64) -> f64) -> Self {
        let own = self.times.iter_mut().chain(self.departures.iter_mut().flatten());
        own.zip(other.times.iter().chain(other.departures.iter().flatten()))
            .for_each(|(own, &other)| *own = sum(*own, other));
        self
    }

    /// The logarithm of the time from the first source, by state reduction. With the maximum for a
    /// `sum`, it is the leading exponent.
    pub(super) fn log_mean_time(mut self, sum: fn(f64, f64) -> f64) -> f64 {
        let leaving = |row: &[f64]| row.iter().copied().fold(f64::NEG_INFINITY, sum);
        for last in (1..self.times.len()).rev() {
            let (time, onward) = (self.times[last], self.departures[last][..=last].to_vec());
            let out = leaving(&onward);
            for own in 0..last {
                let row = &mut self.departures[own];
                let visits = row[last + 1] - out;
                match visits {
                    f64::INFINITY => self.times[own] = visits,
                    _ if visits.is_finite() => {
                        self.times[own] = sum(self.times[own], visits + time);
                        row.iter_mut()
                            .zip(&onward)
                            .for_each(|(own, next)| *own = sum(*own, visits + next));
                    }
                    _ => {}
                }
            }
        }
        self.times[0] - self.departures[0][0]
    }
}

#[cfg(test)]
mod tests {
    use super::{Destination, Flows};
    use crate::numeric::logarithms::log_sum;

    /// With rates a from 0 to 1, b back, and c on to the goal, the time is (a + b + c)/(a c).
    #[test]
    fn two_states_in_a_row_take_the_known_time() {
        let ([a, b, c], mut flows) = ([1e-30f64, 1e-5, 1e-20], Flows::new(3, 0.0));
        *flows.departures(0, Destination::Source(2)) = a.ln();
        *flows.departures(2, Destination::Source(0)) = b.ln();
        *flows.departures(2, Destination::Goal) = c.ln();
        assert!(
            (flows.clone().log_mean_time(log_sum) - ((a + b + c) / (a * c)).ln()).abs() < 1e-12
        );
        assert!((flows.clone().log_mean_time(f64::max) - 1e45f64.ln()).abs() < 1e-12);
        *flows.departures(2, Destination::Source(1)) = -1000.0;
        assert_eq!(flows.log_mean_time(log_sum), f64::INFINITY);
    }
}
