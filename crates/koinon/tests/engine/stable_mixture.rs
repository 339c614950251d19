//! The mixture under rare mutation, against played groups, closed forms and the dynamics.

use koinon::{EssResult, FitnessOptions, Initial, Model, Scores, ess, fitness};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::payoffs::seeded;
use crate::slow_payoffs::by_playing;
use crate::{assert_close, model, options, run};

fn linear(size: u64, temptation: f64, punishment: f64) -> Model {
    model(|spec| {
        spec.group_size = Some(size);
        spec.parameters = [("T".into(), temptation), ("P".into(), punishment)].into();
    })
}

fn of_scores(scores: &Scores) -> Model {
    model(|spec| spec.scores = Some(scores.clone()))
}

/// Rising scores, with all-out defection paying less than full cooperation.
fn any_dilemma() -> impl Strategy<Value = Scores> {
    let parts = |size| (vec(0.05..1.0, size), vec(0.05..1.0, size), 0.01..0.99);
    (2..=7usize).prop_flat_map(parts).prop_map(|(steps, gains, place)| {
        let rising = steps.iter().scan(-1.0, |score, step| {
            *score += step;
            Some(*score)
        });
        let cooperate: Vec<f64> = rising.collect();
        let mut defect = Vec::from_iter(cooperate.iter().zip(gains).map(|(c, gain)| c + gain));
        defect[0] = cooperate[0] + place * (cooperate[cooperate.len() - 1] - cooperate[0]);
        Scores::new(cooperate, defect)
    })
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn every_payoff_is_that_of_played_groups(scores in any_dilemma()) {
        let result = ess(&of_scores(&scores)).unwrap();
        let (payoffs, cooperation) = by_playing(&scores, &result.state);
        assert_close(&result.payoffs, &payoffs, 1e-12);
        assert_close(&[result.cooperation], &[cooperation], 1e-12);
        for invader in &result.invaders {
            let strategy: usize = invader.strategy[1..].parse().unwrap();
            assert_eq!(result.state[strategy], 0.0);
            assert_close(&[invader.advantage], &[payoffs[strategy] - result.payoff], 1e-12);
        }
        let residents = if result.trigger.is_some() { 2 } else { 1 };
        assert_eq!(result.invaders.len() + residents, payoffs.len());
    }
}

#[test]
fn it_agrees_with_the_kernels_in_groups_of_hundreds() {
    for (size, punishment) in [(100, 0.025), (100, 0.3), (401, 0.0101), (900, 0.95)] {
        let game = linear(size, 1.6, punishment);
        let result = ess(&game).unwrap();
        assert_eq!(result.trigger, Some((punishment * (size - 1) as f64).ceil() as usize));
        let mut spec = game.spec().clone();
        spec.initial = Some(Initial::Weights(result.state));
        let there = fitness(&Model::new(spec).unwrap(), &FitnessOptions::default()).unwrap();
        assert_close(&result.payoffs, &there.payoffs, 1e-12);
    }
}

/// The payoffs above differ by less than rounding, so they cannot check the fraction. These values
/// are from the binomial sums of the two payoffs, in arithmetic of 3,600 digits.
#[test]
fn the_fraction_holds_where_cooperating_groups_are_too_rare_for_a_double() {
    for (size, fraction, log10_loss_of_s0, log10_last_loss) in [
        (300, 0.0013078548933204137, -0.48148606012211254, -862.3705398225889),
        (1000, 0.00038918018951110867, -0.48148606012211254, -3406.661274263355),
    ] {
        let EssResult { fraction: ours, invaders, .. } = ess(&linear(size, 1.6, 0.33)).unwrap();
        assert_close(&[ours / fraction], &[1.0], 1e-11);
        let losses = [&invaders[0], &invaders[invaders.len() - 1]].map(|i| i.log10_loss.unwrap());
        assert_close(&losses, &[log10_loss_of_s0, log10_last_loss], 1e-8);
    }
}

#[test]
fn the_replicator_map_settles_there_from_either_side() {
    let result = ess(&linear(6, 1.2, 0.3)).unwrap();
    for share in [0.15, 0.6] {
        let mut spec = linear(6, 1.2, 0.3).spec().clone();
        spec.mutation_rate = Some(0.0);
        spec.initial = Some(Initial::Named(vec![("s2".into(), share), ("s6".into(), 1.0 - share)]));
        let reached = run(&Model::new(spec).unwrap(), &options(50_000, 1));
        assert_close(&reached.replicates[0].final_state, &result.state, 1e-10);
    }
}

#[test]
fn the_last_interval_leaves_only_full_cooperation() {
    for (size, punishment) in [(2, 0.1), (6, 0.81)] {
        let result = ess(&linear(size, 1.9, punishment)).unwrap();
        assert_eq!((result.trigger, result.payoff, result.cooperation), (None, 1.0, 1.0));
        let advantage = result.invaders[size as usize - 1].advantage;
        assert_close(&[advantage], &[punishment - 1.0], 1e-15);
    }
}

#[test]
fn every_edge_is_named_however_it_rounds() {
    for size in [3, 4, 6, 11, 101] {
        for k in 1..size - 1 {
            let edge = k as f64 / (size - 1) as f64;
            let refusal = ess(&linear(size, 1.6, edge)).unwrap_err();
            assert!(refusal.problem.contains(&format!("edge {k}/{}", size - 1)), "{refusal}");
            let below = ess(&linear(size, 1.6, edge - 1e-12)).unwrap();
            assert_eq!(below.trigger, Some(k as usize));
        }
    }
}

#[test]
fn scores_without_such_a_mixture_are_refused_with_the_reason() {
    for (cooperate, defect, reason) in [
        ([0.0, 0.5, 1.0], [0.5, 0.9, 1.6], "edge"),
        ([0.0, 0.5, 1.7], [0.2, 0.9, 1.6], "more than a cooperator"),
        ([0.0, 0.5, 0.4], [0.2, 0.9, 1.6], "must rise"),
        ([0.0, 0.5, 1.0], [1.1, 1.2, 1.6], "full cooperation must pay more"),
    ] {
        let refusal = ess(&of_scores(&Scores::new(cooperate.into(), defect.into()))).unwrap_err();
        assert!(refusal.key == "scores" && refusal.problem.contains(reason), "{refusal}");
    }
}
