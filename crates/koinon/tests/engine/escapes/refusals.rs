//! Questions that have no answer.

use koinon::Method::{Direct, Exact, Simulated, Splitting};
use koinon::Process::{Diffusion, Fermi, Moran, MutationNoise, Replicator, WrightFisher};
use koinon::{Control, Method, Model, escape};

use super::{HAWK_DOVE, STAG_HUNT, options, population};
use crate::with_table;

#[track_caller]
fn assert_refused(model: &Model, until: &str, method: Method, words: &str) {
    let message =
        escape(model, &options(until, method), &Control::default()).unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn every_method_refuses_a_condition_whose_time_is_zero_or_infinite() {
    for (process, method) in
        [(Moran, Exact), (Moran, Splitting), (WrightFisher, Exact), (WrightFisher, Direct)]
    {
        let with_rate = |rate| population(&HAWK_DOVE, process, 20, rate, &[1.0, 1.0]);
        for (rate, until, words) in [
            (0.01, "s0 >= 0.5", "holds at the start"),
            (0.01, "s0 + s1 > 1", "can never hold"),
            (0.01, "s0 > 0.71 and s0 < 0.74", "can never hold"),
            (0.0, "s0 < 0.1", "left with s0 alone"),
            (0.01, "sqrt(0.6 - s0) > 0.7", "has no value"),
            (0.01, "s0", "must be a comparison"),
            (0.01, "s3 > 0.5", "s3"),
        ] {
            assert_refused(&with_rate(rate), until, method, words);
        }
    }
}

#[test]
fn a_model_without_noise_or_without_a_second_attractor_is_refused() {
    assert_refused(&with_table(&STAG_HUNT, Replicator, |_| {}), "", Direct, "is deterministic");
    assert_refused(
        &population(&STAG_HUNT, MutationNoise, 50, 0.0, &[]),
        "",
        Direct,
        "is deterministic",
    );
    assert_refused(
        &population(&HAWK_DOVE, Fermi, 50, 0.01, &[]),
        "",
        Exact,
        "has no other attractor",
    );
    assert_refused(&population(&STAG_HUNT, Fermi, 50, 0.0, &[]), "", Exact, "nowhere to escape to");
    assert_refused(
        &population(&STAG_HUNT, Diffusion, 50, 0.01, &[]),
        "",
        Exact,
        "no whole individuals",
    );
    assert_refused(
        &population(&STAG_HUNT, Diffusion, 50, 0.01, &[]),
        "",
        Simulated,
        "no method of escape",
    );
}
