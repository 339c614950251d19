//! The barrier and the likeliest way.

use koinon::Process::{Diffusion, Fermi, Introspection, Moran, MutationNoise, WrightFisher};
use koinon::{Escape, Method, Model};

use super::{HAWK_DOVE, STAG_HUNT, THREE_CONVENTIONS, exact_log, found, options, population};
use crate::{changed, model};

fn way_out(model: &Model, until: &str) -> Escape {
    let mut options = options(until, Method::Direct);
    options.budget = Some(0.001);
    found(model, &options).escapes.remove(0)
}

fn integral(from: f64, to: f64, value: impl Fn(f64) -> f64) -> f64 {
    (0..10_000).map(|i| value(from + (to - from) * (f64::from(i) + 0.5) / 1e4)).sum::<f64>()
        * (to - from)
        / 1e4
}

#[track_caller]
fn assert_within(ours: f64, expected: f64, part: f64) {
    assert!((ours / expected - 1.0).abs() < part, "{ours} for {expected}");
}

#[test]
fn on_a_line_it_is_the_integral_of_the_odds_and_not_the_diffusion_s() {
    // Under fermi without mutation, the odds of a step are the exponential of the gain 2 - 3 x.
    let strong = changed(&population(&HAWK_DOVE, Fermi, 1000, 0.0, &[2.0, 1.0]), |spec| {
        spec.intensity = Some(5.0)
    });
    let ours = way_out(&strong, "s0 < 0.01 or s0 > 0.999");
    assert_within(
        ours.barrier.unwrap(),
        integral(2.0 / 3.0, 0.999, |x| 5.0 * (3.0 * x - 2.0)),
        5e-4,
    );
    let of_diffusion = integral(2.0 / 3.0, 0.999, |x| 2.0 * (2.5 * (3.0 * x - 2.0)).tanh());
    assert!(ours.barrier.unwrap() > 1.5 * of_diffusion);
    let end = ours.path.last().unwrap();
    assert!(
        (end.state[0] - 0.999).abs() < 1e-3 && (end.action - ours.barrier.unwrap()).abs() < 1e-12
    );
}

#[test]
fn in_slow_maps_it_is_the_integral_of_the_momentum() {
    let offspring = |x: f64| x * (3.0 - 2.0 * x) / (x * (3.0 - 2.0 * x) + (1.0 - x) * (1.0 + x));
    let slow = |process, rate| {
        changed(&population(&HAWK_DOVE, process, 1000, rate, &[2.0, 1.0]), |spec| {
            spec.turnover = Some(1e-4)
        })
    };
    // Normalising leaves this of the independent noise on two shares.
    let momentum =
        |x: f64| 2.0 * (x - offspring(x)) / (x * (1.0 - x) * (x * x + (1.0 - x) * (1.0 - x)));
    let ours = way_out(&slow(Diffusion, 0.0), "s0 > 0.9 or s0 < 0.1");
    assert_within(ours.barrier.unwrap(), integral(2.0 / 3.0, 0.9, momentum), 1e-3);

    let hamiltonian = |x: f64, p: f64| {
        p * (offspring(x) - x)
            + 0.1 * ((1.0 - offspring(x)) * p.exp_m1() + offspring(x) * (-p).exp_m1())
    };
    let halve = |x: f64, (low, high): (f64, f64)| match low.midpoint(high) {
        middle if hamiltonian(x, middle) < 0.0 => (middle, high),
        middle => (low, middle),
    };
    let momentum = |x: f64| (0..50).fold((0.0, 20.0), |ends, _| halve(x, ends)).0;
    let ours = way_out(&slow(MutationNoise, 0.2), "s0 > 0.8");
    assert_within(ours.barrier.unwrap(), integral(0.5, 0.8, momentum), 1e-3);
}

#[test]
fn it_is_the_slope_of_the_exact_times() {
    let whole = |model: Model| changed(&model, |spec| spec.turnover = Some(1.0));
    for (base, until, size) in [
        (population(&STAG_HUNT, Moran, 2, 0.01, &[1.0, 0.0]), "s0 < 0.1", 2000),
        (population(&STAG_HUNT, WrightFisher, 2, 0.01, &[1.0, 0.0]), "s0 < 0.1", 400),
        (whole(population(&HAWK_DOVE, WrightFisher, 2, 0.0, &[])), "", 150),
        (population(&HAWK_DOVE, Introspection, 2, 0.0, &[1.0, 1.0]), "s0 >= 0.9", 500),
        // By way of a third stable point.
        (population(&THREE_CONVENTIONS, Fermi, 2, 0.02, &[1.0, 0.0, 0.0]), "s2 >= 0.8", 80),
    ] {
        let sized = |size| changed(&base, |spec| spec.population = Some(size));
        let [first, second, third] =
            [size, 2 * size, 4 * size].map(|size| exact_log(&sized(size), until));
        // Any power of N drops out.
        let slope = (third - 2.0 * second + first) / size as f64;
        assert_within(way_out(&sized(size), until).barrier.unwrap(), slope, 0.015);
    }
}

/// Where an edge is reached at single points, the time has the factor 1/√N.
#[test]
fn so_it_is_where_the_way_out_is_a_spiral() {
    let cyclic: [&[f64]; 3] = [&[1.0, 0.6, 2.0], &[2.0, 1.0, 0.6], &[0.6, 2.0, 1.0]];
    let (sized, until) =
        (|size| population(&cyclic, Moran, size, 0.03, &[1.0; 3]), "min(s0, s1, s2) <= 0.05");
    let slope =
        (exact_log(&sized(800), until) - exact_log(&sized(400), until) + 2f64.ln() / 2.0) / 400.0;
    assert_within(way_out(&sized(400), until).barrier.unwrap(), slope, 0.015);
}

#[test]
fn the_published_point_is_left_by_way_of_s3() {
    let published =
        model(|spec| (spec.process, spec.population) = (Some(Diffusion), Some(100_000)));
    let ours = way_out(&published, "");
    assert!(ours.destination.unwrap().contains("cycle"));
    assert!(ours.path.iter().any(|point| point.state[3] > 0.1));
    // It ends in the cycle's basin, and not in a corner of a core from which the drift leads back.
    let end = koinon::Initial::Weights(ours.path.last().unwrap().state.clone());
    let onward = crate::run(&model(|spec| spec.initial = Some(end)), &crate::options(2_000_000, 1));
    assert!(onward.replicates[0].mean_payoff > 0.8, "{onward:?}");
    // The stays that `switching` measures grow by e for every 2,900 individuals.
    assert_within(ours.barrier.unwrap(), 1.0 / 2900.0, 0.1);
}
