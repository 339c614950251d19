//! Exact times.

use koinon::Process::{Fermi, WrightFisher};
use koinon::{Initial, Method};

use super::{HAWK_DOVE, STAG_HUNT, exact_log, found, options, population, reference_cases};
use crate::{changed, with_table};

#[test]
fn the_reference_times_come_out_to_eight_digits() {
    for (model, until, time) in reference_cases() {
        let mut options = options(&until, Method::Exact);
        options.method = None;
        let ours = found(&model, &options).time;
        assert_eq!(
            (ours.method, ours.low, ours.high),
            (Method::Exact, ours.generations, ours.generations)
        );
        assert!((ours.generations.unwrap() / time - 1.0).abs() < 1e-8, "{ours:?} for {time}");
    }
}

/// The time to gain one more of the second strategy follows from that for the last one.
fn stag_hunt_log(size: usize, rate: f64, end: usize) -> f64 {
    let (all, mut log_step, mut log_total) = (size as f64, f64::NEG_INFINITY, f64::NEG_INFINITY);
    let log_sum = |a: f64, b: f64| a.max(b) + (-(a - b).abs()).exp().ln_1p();
    for count in (0..end).map(|own| own as f64) {
        let others = all - count;
        let gain =
            (3.0 * others + 2.0 * (count - 1.0) - 4.0 * (others - 1.0) - count) / (all - 1.0);
        let switching = |from: f64, to: f64, gain: f64| {
            from * (rate / 2.0 + (1.0 - rate) * to / (all - 1.0) / (1.0 + (-gain).exp()))
        };
        let (up, down) = (switching(others, count, gain), switching(count, others, -gain));
        log_step = log_sum(0.0, down.ln() + log_step) - up.ln();
        log_total = log_sum(log_total, log_step);
    }
    log_total
}

#[test]
fn a_time_past_the_range_of_a_double_keeps_its_logarithm_at_any_scale_of_payoffs() {
    let expected = stag_hunt_log(20_000, 0.01, 18_001);
    assert!(expected > 2000.0);
    for scale in [1.0, 1e6] {
        let rows = STAG_HUNT.map(|row| Vec::from_iter(row.iter().map(|own| scale * (own - 7.0))));
        let model = with_table(&[&rows[0], &rows[1]], Fermi, |spec| {
            (spec.population, spec.mutation_rate, spec.intensity) =
                (Some(20_000), Some(0.01), Some(1.0 / scale));
            spec.initial = Some(Initial::Weights(vec![1.0, 0.0]));
        });
        let time = found(&model, &options("s1 > 0.9", Method::Exact)).time;
        assert_eq!(time.generations, None);
        assert!(
            (time.log10_generations.unwrap() * 10f64.ln() - expected).abs() < 1e-8,
            "{time:?} for {expected}"
        );
    }
}

#[test]
fn wright_fisher_goes_on_in_the_same_line_past_the_range_of_a_double() {
    let base = changed(&population(&HAWK_DOVE, WrightFisher, 100, 0.01, &[2.0, 1.0]), |spec| {
        spec.turnover = Some(1.0)
    });
    let at = |size| exact_log(&changed(&base, |spec| spec.population = Some(size)), "s0 <= 0.05");
    let [small, middle, large] = [500, 1000, 1500].map(at);
    assert!(small < 300.0 && large > 720.0, "{small} {large}");
    // A factor such as the root of N bends the line by less.
    assert!((large - 2.0 * middle + small).abs() < 0.3, "{small} {middle} {large}");
}

#[test]
fn a_condition_can_read_payoffs_measures_and_parameters() {
    let model = changed(&population(&STAG_HUNT, Fermi, 50, 0.02, &[1.0, 0.0]), |spec| {
        spec.measures = koinon::Formulas::new([("hares", "s1 / n")]);
    });
    let expected = stag_hunt_log(50, 0.02, 46);
    // The mean payoff is 2 + 2 i (i - 1)/(N (N - 1)) among i who hunt stags.
    for until in ["s1 > 0.9", "hares > 0.9", "mean_payoff < 2.013", "not (s0 >= 0.1 or s1 < 0.5)"] {
        assert!((exact_log(&model, until) - expected).abs() < 1e-10, "{until}");
    }
}
