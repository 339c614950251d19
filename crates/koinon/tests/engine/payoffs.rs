//! The trigger game's kernels, at every size where the method changes.

use koinon::{FitnessOptions, FitnessResult, Initial, Scores, fitness};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::slow_payoffs::{by_playing, by_published_recursion, by_renewal};
use crate::{assert_close, model};

fn evaluate(scores: &Scores, weights: &[f64]) -> FitnessResult {
    let model = model(|spec| {
        spec.scores = Some(scores.clone());
        spec.initial = Some(Initial::Weights(weights.to_vec()));
    });
    fitness(&model, &FitnessOptions::default()).unwrap()
}

fn any_scores(size: usize) -> impl Strategy<Value = Scores> {
    (vec(-2.0..2.0, size), vec(-2.0..2.0, size)).prop_map(|(c, d)| Scores::new(c, d))
}

fn any_weight() -> impl Strategy<Value = f64> {
    prop_oneof![2 => Just(0.0), 5 => 0.0..1.0, 1 => (-300.0..0.0).prop_map(|power| 10f64.powf(power))]
}

fn dense(sizes: impl Strategy<Value = usize>) -> impl Strategy<Value = (Scores, Vec<f64>)> {
    let someone = |weights: &Vec<f64>| weights.iter().any(|&weight| weight > 0.0);
    sizes.prop_flat_map(move |size| {
        (any_scores(size), vec(any_weight(), size + 1).prop_filter("", someone))
    })
}

/// Few enough strategies that every group of a large size can be played.
fn sparse(
    sizes: impl Strategy<Value = usize>,
    present: usize,
) -> impl Strategy<Value = (Scores, Vec<f64>)> {
    sizes.prop_flat_map(move |size| {
        let strategy = prop_oneof![1 => Just(size), 4 => 0..=size];
        let weights = vec((strategy, 0.01..1.0), 1..=present).prop_map(move |chosen| {
            let mut weights = vec![0.0; size + 1];
            chosen.into_iter().for_each(|(strategy, weight)| weights[strategy] = weight);
            weights
        });
        (any_scores(size), weights)
    })
}

pub fn seeded(cases: u32) -> ProptestConfig {
    let (rng_seed, max_shrink_iters) = (RngSeed::Fixed(1), 100);
    ProptestConfig {
        cases,
        rng_seed,
        max_shrink_iters,
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn assert_matches_play(scores: &Scores, weights: &[f64]) {
    let ours = evaluate(scores, weights);
    let (payoffs, cooperation) = by_playing(scores, &ours.state);
    let mean = payoffs.iter().zip(&ours.state).map(|(payoff, share)| payoff * share).sum();
    assert_close(&ours.payoffs, &payoffs, 2e-13);
    assert_close(&[ours.mean_payoff, ours.cooperation.unwrap()], &[mean, cooperation], 2e-13);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn small_groups_match_playing_every_group((scores, weights) in dense(2..=8usize)) {
        assert_matches_play(&scores, &weights);
    }

    #[test]
    fn middling_groups_match_playing_every_group((scores, weights) in sparse(9..=24usize, 5)) {
        assert_matches_play(&scores, &weights);
    }

    #[test]
    fn large_groups_match_playing_every_group((scores, weights) in sparse(25..=160usize, 3)) {
        assert_matches_play(&scores, &weights);
    }

    #[test]
    fn dense_states_match_the_renewal_equations((scores, weights) in dense(9..=130usize)) {
        let ours = evaluate(&scores, &weights);
        assert_close(&ours.payoffs, &by_renewal(&scores, &ours.state), 1e-11);
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn groups_of_hundreds_match_playing_every_group((scores, weights) in sparse(350..=500usize, 2)) {
        assert_matches_play(&scores, &weights);
    }

    #[test]
    fn dense_states_of_hundreds_match_the_renewal_equations((scores, weights) in dense(380..=440usize)) {
        let ours = evaluate(&scores, &weights);
        assert_close(&ours.payoffs, &by_renewal(&scores, &ours.state), 1e-11);
    }
}

fn linear(size: usize) -> Scores {
    let levels = (0..size).map(|k| k as f64 / (size - 1) as f64);
    Scores::new(levels.clone().collect(), levels.map(|level| 0.33 + 1.27 * level).collect())
}

/// With only s_k and s_n present, the number of willing others is binomial.
#[test]
fn the_largest_groups_match_the_two_strategy_closed_form() {
    for (size, trigger, share) in
        [(10_000, 3000, 0.3), (10_000, 9990, 0.999), (10_000, 2, 2e-4), (999, 500, 0.51)]
    {
        let (scores, others) = (linear(size), size - 1);
        let (mut chances, mode) = (vec![1.0; size], (share * others as f64) as usize);
        let ratio = |j: usize| (others - j) as f64 / (j + 1) as f64 * share / (1.0 - share);
        (mode..others).for_each(|j| chances[j + 1] = chances[j] * ratio(j));
        (0..mode).rev().for_each(|j| chances[j] = chances[j + 1] / ratio(j));
        let total: f64 = chances.iter().sum();
        let expect = |score: &dyn Fn(usize) -> f64| {
            (0..size).map(|j| chances[j] * score(j)).sum::<f64>() / total
        };

        let mut weights = vec![0.0; size + 1];
        (weights[trigger], weights[size]) = (share, 1.0 - share);
        let ours = evaluate(&scores, &weights).payoffs;
        let expected = [
            expect(&|j| if j >= trigger { scores.cooperate[j] } else { 0.0 }),
            expect(&|j| if j >= trigger { scores.cooperate[j] } else { 0.33 }),
            expect(&|j| if j > trigger { scores.defect[j] } else { 0.33 }),
        ];
        assert_close(&[ours[0], ours[trigger], ours[size]], &expected, 1e-12);
    }
}

/// In the uniform state, the ways for e players to defect in a cascade are the (e + 1)^(e - 1)
/// parking functions. Abel's identity then sums the unconditional cooperator's payoff.
#[test]
fn the_uniform_state_matches_its_closed_form_at_any_size() {
    for size in [2, 6, 16, 17, 64, 400, 401, 1000, 10_000] {
        // The mean number of defectors is the sum over j of m (m - 1) … (m - j + 1) / (n + 1)^j.
        let (mut term, mut defectors) = (1.0, 0.0);
        for left in (1..size).rev() {
            term *= left as f64 / (size + 1) as f64;
            defectors += term;
        }
        let ours = evaluate(&linear(size), &vec![1.0; size + 1]).payoffs[0];
        assert_close(&[ours], &[1.0 - defectors / (size - 1) as f64], 1e-13);
    }
}

#[test]
fn neutral_strategies_earn_exactly_the_same() {
    for size in [6, 40, 400, 401] {
        let weights: Vec<f64> = (0..=size).rev().map(f64::from).collect();
        let payoffs = evaluate(&linear(size as usize), &weights).payoffs;
        assert!(payoffs[..size as usize].iter().all(|&payoff| payoff == payoffs[0]));
    }
}

#[test]
fn the_published_recursion_holds_only_with_its_bound_corrected() {
    let shares = [0.1, 0.25, 0.15, 0.05, 0.2, 0.25];
    let (scores, size) = (linear(5), 5);
    let payoff = |l| {
        let score =
            |i: usize| if i > l { scores.cooperate[i - 1] } else { scores.defect[i.min(size - 1)] };
        (0..=size)
            .map(|i| by_published_recursion(&shares, l, i, |l, i| l <= i + 1) * score(i))
            .sum()
    };
    assert_close(&Vec::from_iter((0..=size).map(payoff)), &by_playing(&scores, &shares).0, 1e-14);

    let as_printed = |i| by_published_recursion(&[1.0 / 3.0; 3], 1, i, |l, i| l < i);
    assert_close(&[(0..=2).map(as_printed).sum()], &[4.0 / 3.0], 1e-15);
}
