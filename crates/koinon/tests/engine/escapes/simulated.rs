//! Splitting and plain runs.

use std::time::Duration;

use koinon::Method::{Direct, Exact, Splitting};
use koinon::Process::{Diffusion, Fermi, Introspection, Moran, MutationNoise, WrightFisher};
use koinon::{Control, EscapeTime, InstructionSet, escape};

use super::{HAWK_DOVE, STAG_HUNT, THREE_CONVENTIONS, found, options, population, reference_cases};
use crate::changed;

/// Within twice the half-width of the interval of their ratio, which is four standard errors.
#[track_caller]
fn assert_agree(a: &EscapeTime, b: &EscapeTime) {
    let [reach, other] = [a, b].map(|own| own.log10_high.unwrap() - own.log10_generations.unwrap());
    let gap = a.log10_generations.unwrap() - b.log10_generations.unwrap();
    assert!(gap.abs() < 2.0 * reach.hypot(other) && reach.max(other) < 0.1, "{a:?} and {b:?}");
}

#[test]
fn splitting_comes_within_a_quarter_of_the_reference_times() {
    for (model, until, time) in reference_cases().into_iter().filter(|case| case.2 < 1e20) {
        let ours = found(&model, &options(&until, Splitting));
        assert!(
            (ours.time.generations.unwrap() / time - 1.0).abs() < 0.25,
            "{:?} for {time}",
            ours.time
        );
        assert_eq!(ours.caveats, [""; 0]);
    }
}

#[test]
fn the_intervals_cover_the_exact_time_at_their_rate() {
    for (method, size) in [(Splitting, 30), (Direct, 12)] {
        let model = population(&STAG_HUNT, Fermi, size, 0.02, &[1.0, 0.0]);
        let time = found(&model, &options("s0 < 0.2", Exact)).time.generations.unwrap();
        let covers = |&seed: &u64| {
            let mut options = options("s0 < 0.2", method);
            (options.seed, options.precision) = (Some(seed), Some(0.25));
            let ours = found(&model, &options).time;
            (ours.low.unwrap()..ours.high.unwrap()).contains(&time)
        };
        // A rate of 95% falls outside these bounds once in 1,000 times.
        let covered = (0..160).filter(covers).count();
        assert!((142..160).contains(&covered), "{method}: {covered}");
    }
}

#[test]
fn splitting_agrees_with_plain_runs_under_every_process() {
    for (process, size, rate, until) in [
        (Diffusion, 22, 0.01, "s0 > 0.97"),
        (MutationNoise, 18, 0.1, "s0 > 0.85"),
        (WrightFisher, 220, 0.01, "s0 > 0.97"),
        (Moran, 60, 0.01, "s0 > 0.97"),
        (Introspection, 22, 0.01, "s0 > 0.85"),
    ] {
        let model = population(&HAWK_DOVE, process, size, rate, &[1.0, 1.0]);
        let [split, plain] =
            [Splitting, Direct].map(|method| found(&model, &options(until, method)).time);
        assert_agree(&split, &plain);
        if process.has_whole_counts() {
            assert_agree(&found(&model, &options(until, Exact)).time, &plain);
        }
    }
}

#[test]
fn splitting_follows_a_population_from_one_stable_point_to_the_next() {
    let points = population(&THREE_CONVENTIONS, Fermi, 24, 0.02, &[]);
    let [exact, split] =
        [Exact, Splitting].map(|method| found(&points, &options("", method)).escapes);
    assert_eq!(exact.len(), 3);
    exact.iter().zip(&split).for_each(|(exact, split)| assert_agree(&exact.time, &split.time));
    // From the second start the drift leads to the goal, but the few who go astray decide the mean.
    for start in [[1.0, 0.0, 0.0], [1.0, 1.0, 6.0]] {
        let model = population(&THREE_CONVENTIONS, Fermi, 24, 0.02, &start);
        let [exact, split] =
            [Exact, Splitting].map(|method| found(&model, &options("s2 > 0.9", method)).time);
        assert_agree(&exact, &split);
    }
}

#[test]
fn plain_runs_are_chosen_where_they_are_cheaper() {
    for (size, method) in [(12, Direct), (100, Splitting)] {
        let mut options = options("s0 > 0.97", Direct);
        options.method = None;
        assert_eq!(
            found(&population(&HAWK_DOVE, Diffusion, size, 0.01, &[]), &options).time.method,
            method
        );
    }
}

#[test]
fn a_seed_gives_one_result_on_any_threads_and_instructions() {
    for (process, size) in [(Diffusion, 15), (Moran, 40)] {
        let model = population(&HAWK_DOVE, process, size, 0.01, &[]);
        for method in [Splitting, Direct] {
            let mut options = options("s0 > 0.97", method);
            options.precision = Some(0.3);
            let usual = found(&model, &options);
            (options.threads, options.instruction_set) = (Some(1), Some(InstructionSet::Baseline));
            assert_eq!(found(&model, &options), usual);
        }
    }
}

#[test]
fn a_small_budget_gives_a_bound_or_a_warning_and_never_a_confident_time() {
    let model = changed(&population(&STAG_HUNT, Fermi, 2000, 0.01, &[1.0, 0.0]), |spec| {
        spec.intensity = Some(0.5)
    });
    let with = |method, budget| {
        let mut options = options("s0 < 0.1", method);
        options.budget = Some(budget);
        found(&model, &options)
    };
    let plain = with(Direct, 0.05);
    assert!(
        plain.time.generations.is_none()
            && plain.time.low.is_some()
            && plain.time.steps < 10_000_000
    );
    assert!(plain.caveats[0].contains("only 0 of"));
    assert!(with(Splitting, 0.01).caveats[0].contains("the budget ran out"));
    assert!(with(Splitting, 5.0).caveats[0].contains("cannot be trusted"));
}

#[test]
fn a_cancelled_splitting_gives_its_estimate_so_far() {
    let (model, control) =
        (population(&STAG_HUNT, Fermi, 40, 0.02, &[1.0, 0.0]), Control::default());
    let mut options = options("s0 < 0.2", Splitting);
    options.precision = Some(0.002);
    let ours = std::thread::scope(|scope| {
        let work = scope.spawn(|| escape(&model, &options, &control).unwrap());
        while control.progress() == 0.0 && !work.is_finished() {
            std::thread::sleep(Duration::from_millis(1));
        }
        control.cancel();
        work.join().unwrap()
    });
    let exact = found(&model, &super::options("s0 < 0.2", Exact)).time;
    assert!(
        ours.partial
            && (ours.time.log10_generations.unwrap() - exact.log10_generations.unwrap()).abs()
                < 0.3
    );
}
