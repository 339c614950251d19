//! Means and shares of independent values, and how well they are known.

use serde::{Deserialize, Serialize};
use statrs::distribution::{Beta, ContinuousCDF, StudentsT};
use statrs::function::gamma::gamma_lr;

/// A mean over replicates.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean.
    pub mean: f64,
    /// Its standard error, given two replicates or more.
    pub standard_error: Option<f64>,
}

impl Estimate {
    /// `None` if there are no values.
    pub(crate) fn of(values: impl ExactSizeIterator<Item = f64> + Clone) -> Option<Self> {
        let count = values.len() as f64;
        let mean = values.clone().sum::<f64>() / count;
        let squares: f64 = values.map(|value| (value - mean) * (value - mean)).sum();
        let standard_error = (count > 1.0).then(|| (squares / (count - 1.0) / count).sqrt());
        (count > 0.0).then_some(Self { mean, standard_error })
    }

    /// Its 95% interval, from the [`t_quantile`] of its count.
    pub(crate) fn interval(self, t: Option<f64>) -> Option<[f64; 2]> {
        let half_width = self.standard_error? * t?;
        Some([self.mean - half_width, self.mean + half_width])
    }
}

/// The half-width of the 95% interval of a mean of `count` values, in standard errors.
pub(crate) fn t_quantile(count: u64) -> Option<f64> {
    // More values than this change only the fifth digit, and statrs loses accuracy.
    let freedom = (count - 1).min(100_000);
    let quantile = StudentsT::new(0.0, 1.0, freedom as f64).ok()?.inverse_cdf(0.975);
    // statrs uses the platform's logarithm, whose last bits must not reach a result.
    Some((quantile * 1e7).round() / 1e7)
}

/// A share of the starts, with its 95% confidence interval (Clopper and Pearson 1934).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Basin {
    /// The share.
    pub share: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end.
    pub high: f64,
    /// The number of starts.
    pub count: u64,
}

impl Basin {
    pub(crate) fn new(count: u64, of: u64) -> Self {
        let beta_quantile = |first: u64, second: u64, chance: f64| {
            let beta = Beta::new(first as f64, second as f64).ok()?;
            Some(portable(quantile(|x| beta.cdf(x), chance, 1.0)))
        };
        let low = beta_quantile(count, of - count + 1, 0.025).unwrap_or(0.0);
        let high = beta_quantile(count + 1, of - count, 0.975).unwrap_or(1.0);
        Self { share: count as f64 / of as f64, low, high, count }
    }
}

/// Where a distribution function reaches `chance`, below `most`. statrs's own inverses are less
/// accurate than its distribution functions.
pub(crate) fn quantile(distribution: impl Fn(f64) -> f64, chance: f64, most: f64) -> f64 {
    let halve = |(low, high): (f64, f64), _| match low.midpoint(high) {
        middle if distribution(middle) < chance => (middle, high),
        middle => (low, middle),
    };
    (0..64).fold((0.0, most), halve).1
}

/// That of the gamma distribution of unit scale, for a `chance` up to 0.975.
pub(crate) fn gamma_quantile(shape: f64, chance: f64) -> f64 {
    portable(quantile(|count| gamma_lr(shape, count), chance, 2.0 * shape + 10.0))
}

/// Seven digits of a number from statrs, whose last bits depend on the platform's logarithm.
pub(crate) fn portable(value: f64) -> f64 {
    format!("{value:.6e}").parse().unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::{Basin, t_quantile};

    #[test]
    fn a_basin_has_the_exact_binomial_interval() {
        let ends = |count, of| (Basin::new(count, of).low, Basin::new(count, of).high);
        let none_of_256 = 1.0 - 0.025f64.powf(1.0 / 256.0);
        for (found, exact) in [
            (ends(0, 256), (0.0, none_of_256)),
            (ends(256, 256), (1.0 - none_of_256, 1.0)),
            (ends(5, 20), (0.086_571_47, 0.491_045_87)),
        ] {
            assert!((found.0 - exact.0).abs() + (found.1 - exact.1).abs() < 2e-7, "{found:?}");
        }
    }

    #[test]
    fn intervals_reach_as_far_as_student_s_tables_say() {
        assert_eq!(t_quantile(1), None);
        let table = [(2, 12.7062), (3, 4.3027), (8, 2.3646), (31, 2.0423), (5_000_000, 1.96)];
        for (count, reach) in table {
            assert!((t_quantile(count).unwrap() - reach).abs() < 5e-5, "{count}");
        }
    }
}
