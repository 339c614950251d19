//! A mean of independent values, and how well it is known.

use statrs::distribution::{ContinuousCDF, StudentsT};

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
}

/// The standard errors that a 95% interval reaches to each side of a mean of `count` values.
pub(crate) fn interval_reach(count: u64) -> Option<f64> {
    // More values than this change only the fifth digit, and statrs loses accuracy.
    let freedom = (count - 1).min(100_000);
    let quantile = StudentsT::new(0.0, 1.0, freedom as f64).ok()?.inverse_cdf(0.975);
    // statrs uses the platform's logarithm, whose last bits must not reach a result.
    Some((quantile * 1e7).round() / 1e7)
}

#[cfg(test)]
mod tests {
    use super::interval_reach;

    #[test]
    fn intervals_reach_as_far_as_student_s_tables_say() {
        assert_eq!(interval_reach(1), None);
        let table = [(2, 12.7062), (3, 4.3027), (8, 2.3646), (31, 2.0423), (5_000_000, 1.96)];
        for (count, reach) in table {
            assert!((interval_reach(count).unwrap() - reach).abs() < 5e-5, "{count}");
        }
    }
}
