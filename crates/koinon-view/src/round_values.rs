//! Round numbers within a range, for a person to choose among.

use crate::chart::nice_step;

/// The multiples of the least round step that gives at most that many `parts`.
pub fn round_values(low: f64, high: f64, parts: usize) -> Vec<f64> {
    let (step, power) = nice_step(high - low, parts);
    let digit = (step / 10f64.powi(power)).round() as i64;
    let multiples = (low / step - 1e-6).ceil() as i64..=(high / step + 1e-6).floor() as i64;
    multiples.map(|multiple| decimal(multiple * digit, power)).collect()
}

/// The same on a log scale, with as few digits as tell them apart.
pub fn round_log_values(low: f64, high: f64, parts: usize) -> Vec<f64> {
    let decades = (high / low).log10();
    let per_decade = match parts as f64 / decades {
        many @ 10.0.. => (many / 10.0).floor() * 10.0,
        few => few.floor().max(1.0),
    };
    let decimals = (per_decade / 2.3).log10().ceil().max(0.0) as usize;
    let [first, last] = [low, high].map(|end| end.log10() * per_decade);
    let value = |step: i64| {
        let exact = 10f64.powf(step as f64 / per_decade);
        format!("{exact:.decimals$e}").parse().unwrap_or(exact)
    };
    let mut all = Vec::from_iter((first.floor() as i64..=last.ceil() as i64).map(value));
    all.dedup();
    all.retain(|own| (low..=high).contains(own));
    all
}

fn decimal(digits: i64, power: i32) -> f64 {
    format!("{digits}e{power}").parse().unwrap_or(f64::NAN)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_short_decimals_at_any_scale() {
        assert_eq!(round_values(-0.13, 0.47, 6), [-0.1, 0.0, 0.1, 0.2, 0.3, 0.4]);
        assert_eq!(round_values(0.0, 6e-9, 3), [0.0, 2e-9, 4e-9, 6e-9]);
        assert_eq!(round_log_values(1e-4, 1e-3, 10)[..4], [1e-4, 1.3e-4, 1.6e-4, 2e-4]);
        assert_eq!(round_log_values(1e3, 1e6, 3), [1e3, 1e4, 1e5, 1e6]);
        // So narrow a range is nearly linear, and each of its parts has two ends.
        assert_eq!(round_log_values(2.0, 2.01, 400).len(), 400 + 1);
    }
}
