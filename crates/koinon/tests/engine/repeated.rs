//! The payoffs of repeated games, against the chain of all outcomes and against closed forms.

use koinon::internal::TaskInternals;
use koinon::{
    Compositions, Control, Family, FitnessOptions, FitnessResult, Formulas, GameName, Initial,
    Model, ModelSpec, PayoffCell, Process, Repeated, Replies, Scores, StrategySpec, SweepOptions,
    Task, fitness,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::Value;

use crate::reference_values::{cases, numbers};
use crate::slow_rounds::{Player, by_chain, by_playing, of_first};
use crate::{assert_close, model};

pub fn own_strategies(players: &[Player]) -> Repeated {
    let list =
        |all: &Vec<f64>| Replies::Each(all.iter().copied().map(PayoffCell::Number).collect());
    let spec = |(number, Player { first, replies }): (usize, &Player)| {
        let first = PayoffCell::Number(*first);
        (format!("own{number}"), StrategySpec::new(first, list(&replies[1]), list(&replies[0])))
    };
    Repeated::Strategies(players.iter().enumerate().map(spec).collect())
}

/// The keys that both files of reference values have.
pub fn set_repetition(spec: &mut ModelSpec, case: &Value) {
    spec.repeated = Some(Repeated::Family(case["repeated"].as_str().unwrap().parse().unwrap()));
    (spec.error, spec.continuation) = (case["error"].as_f64(), case["continuation"].as_f64());
    spec.group_size = case["n"].as_u64();
}

fn evaluate(edit: impl FnOnce(&mut ModelSpec)) -> FitnessResult {
    fitness(&model(edit), &FitnessOptions::default()).unwrap()
}

fn repeated(scores: &Scores, with: Repeated, [error, continuation]: [f64; 2]) -> ModelSpec {
    let mut spec = ModelSpec::default();
    (spec.scores, spec.repeated) = (Some(scores.clone()), Some(with));
    (spec.error, spec.continuation) = (Some(error), Some(continuation));
    spec
}

/// Each strategy's payoff and then the cooperation, in a population with these `shares`.
fn slowly(
    scores: &Scores,
    players: &[Player],
    shares: &[f64],
    solve: impl Fn(&[&Player]) -> Vec<f64>,
) -> Vec<f64> {
    let (size, mut all) = (scores.cooperate.len(), vec![0.0; players.len() + 1]);
    let factorial = |count: usize| (1..=count).product::<usize>() as f64;
    for counts in Compositions::new(players.len(), size - 1).iter() {
        let factor = |(&count, share): (&usize, &f64)| share.powi(count as i32) / factorial(count);
        let chance = factorial(size - 1) * counts.iter().zip(shares).map(factor).product::<f64>();
        for focal in (0..players.len()).filter(|_| chance > 0.0) {
            let others = players.iter().zip(&counts).flat_map(|(own, &count)| vec![own; count]);
            let group = Vec::from_iter([&players[focal]].into_iter().chain(others));
            let [payoff, cooperation] = of_first(scores, &solve(&group));
            all[focal] += chance * payoff;
            all[players.len()] += chance * shares[focal] * cooperation;
        }
    }
    all
}

/// The same from the engine, and the shares that it made of the `weights`.
fn quickly(mut spec: ModelSpec, weights: &[f64]) -> [Vec<f64>; 2] {
    spec.initial = Some(Initial::Weights(weights.into()));
    let found = evaluate(|own| *own = spec);
    [found.payoffs.into_iter().chain(found.cooperation).collect(), found.state]
}

#[test]
fn payoffs_and_cooperation_are_the_reference_values() {
    for case in cases(include_str!("../reference/repeated.json")) {
        let found = evaluate(|spec| {
            set_repetition(spec, &case);
            spec.game = Some(case["game"].as_str().unwrap().parse().unwrap());
            spec.parameters = serde_json::from_value(case["parameters"].clone()).unwrap();
            spec.initial = Some(Initial::Weights(numbers(&case["weights"])));
        });
        assert_close(&found.payoffs, &numbers(&case["payoffs"]), 1e-10);
        assert_close(
            &[found.cooperation.unwrap()],
            &[case["cooperation"].as_f64().unwrap()],
            1e-10,
        );
    }
}

fn any_scores(size: usize) -> impl Strategy<Value = Scores> {
    (vec(-2.0..2.0, size), vec(-2.0..2.0, size)).prop_map(|(c, d)| Scores::new(c, d))
}

/// Mostly pure replies, which without errors make chains reducible or periodic.
pub fn any_player(size: usize) -> impl Strategy<Value = Player> {
    let chance = || prop_oneof![3 => Just(0.0), 3 => Just(1.0), 1 => 0.01..0.99];
    (chance(), vec(chance(), size), vec(chance(), size))
        .prop_map(|(first, d, c)| Player { first, replies: [d, c] })
}

fn any_rules() -> impl Strategy<Value = [f64; 2]> {
    let error = prop_oneof![2 => Just(0.0), 1 => Just(0.5), 1 => Just(1e-12), 2 => 1e-3..0.5];
    let continuation = prop_oneof![4 => Just(1.0), 1 => Just(0.0), 3 => 0.0..0.99];
    (error, continuation).prop_map(Into::into)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn own_strategies_earn_what_the_chain_of_all_outcomes_gives(
        (scores, players) in (2..=3usize).prop_flat_map(|n| (any_scores(n), vec(any_player(n), 3))),
        weights in vec(0.1..1.0, 3),
        [error, continuation] in any_rules(),
    ) {
        let spec = repeated(&scores, own_strategies(&players), [error, continuation]);
        let [found, shares] = quickly(spec, &weights);
        let solve = |group: &[&Player]| by_chain(group, error, continuation);
        assert_close(&found, &slowly(&scores, &players, &shares, solve), 1e-12);
    }

    #[test]
    fn a_game_that_ends_earns_what_its_rounds_add_up_to(
        (scores, players) in (4..=5usize).prop_flat_map(|n| (any_scores(n), vec(any_player(n), 2))),
        weights in vec(0.1..1.0, 2),
        (error, continuation) in (prop_oneof![Just(0.0), 0.0..0.5], 0.0..0.6),
    ) {
        let spec = repeated(&scores, own_strategies(&players), [error, continuation]);
        let [found, shares] = quickly(spec, &weights);
        let solve = |group: &[&Player]| by_playing(group, error, continuation);
        assert_close(&found, &slowly(&scores, &players, &shares, solve), 1e-13);
    }

    /// The general chain is checked above, and the families' smaller ones against it.
    #[test]
    fn each_family_plays_as_its_names_say(
        (family, scores) in prop_oneof![
            (Just(Family::Triggers), (2..=6usize).prop_flat_map(any_scores)),
            (Just(Family::Thresholds), (2..=6usize).prop_flat_map(any_scores)),
            (Just(Family::ByCount), (2..=3usize).prop_flat_map(any_scores)),
            (Just(Family::MemoryOne), any_scores(2)),
        ],
        weights in vec(0.1..1.0, 32),
        rules in any_rules(),
    ) {
        let spec = repeated(&scores, Repeated::Family(family), rules);
        let names = Model::new(spec.clone()).unwrap().strategies().to_vec();
        let players = Vec::from_iter(names.iter().map(|own| Player::named(own, scores.defect.len())));
        let [spelled, _] = quickly(repeated(&scores, own_strategies(&players), rules), &weights[..names.len()]);
        assert_close(&quickly(spec, &weights[..names.len()])[0], &spelled, 1e-13);
    }
}

#[test]
fn the_triggers_without_errors_are_the_trigger_game() {
    for (size, population) in [(2, None), (6, None), (8, None), (6, Some(30))] {
        // A measure of moves needs the rounds, so the game's own kernel cannot serve.
        let [chains, kernel] = [true, false].map(|plays_rounds| {
            evaluate(|spec| {
                (spec.group_size, spec.population) = (Some(size), population);
                spec.process = population.map(|_| Process::Moran);
                spec.initial = Some(Initial::Weights((0..=size).map(|k| 2.0 + k as f64).collect()));
                if plays_rounds {
                    (spec.error, spec.measures) = (Some(0.0), Formulas::new([("paid", "C / n")]));
                }
            })
        });
        assert_close(&chains.payoffs, &kernel.payoffs, 1e-14);
        let ours = [chains.cooperation.unwrap(), chains.measures["paid"]];
        assert_close(&ours, &[kernel.cooperation.unwrap(); 2], 1e-14);
    }
    let large = |error| evaluate(|spec| (spec.group_size, spec.error) = (Some(300), error));
    assert_eq!(large(Some(0.0)), large(None));
}

#[test]
fn rare_errors_keep_their_digits_at_any_size() {
    let cooperation = |name: &str, size: usize, error: f64| {
        let scores = Scores::new(vec![1.0; size], vec![0.0; size]);
        let players = [name, "AD"].map(|name| Player::named(name, size));
        quickly(repeated(&scores, own_strategies(&players), [error, 1.0]), &[1.0, 0.0])[0][2]
    };
    // From 1e-100 on, a round can be too unlikely for a double.
    for (size, error) in [(2, 1e-12), (5, 1e-12), (20, 1e-12), (5, 1e-100), (8, 1e-300f64)] {
        let (name, n) = (|prefix: &str, level: usize| format!("{prefix}{level}"), size as f64);
        // Grim players go back to cooperating only if all slip at once, and any slip ends that.
        let unanimous = error.powf(n) / (error.powf(n) - (n * (-error).ln_1p()).exp_m1());
        let grim = error + unanimous * (1.0 - 2.0 * error);
        assert!((cooperation(&name("R", size), size, error) / grim - 1.0).abs() < 1e-13);
        // Following the majority of an odd group treats both moves alike. Each unanimous round is
        // left only by several slips at once.
        if size % 2 == 1 {
            assert_close(&[cooperation(&name("R", size / 2 + 1), size, error)], &[0.5], 1e-13);
        }
    }
    for (family, name) in [(Family::Thresholds, "R3"), (Family::Triggers, "s2")] {
        let [rare, rarer] = [1e-20, 1e-300].map(|error| {
            evaluate(|spec| {
                (spec.repeated, spec.error) = (Some(Repeated::Family(family)), Some(error));
                spec.group_size = Some(5);
                spec.initial = Some(Initial::Named(vec![(name.into(), 1.0)]));
            })
        });
        assert_close(&rare.payoffs, &rarer.payoffs, 1e-14);
    }
}

#[test]
fn periodic_and_reducible_chains_give_the_mean_from_the_first_move() {
    let scores = Scores::new(vec![0.0, 3.0], vec![1.0, 5.0]);
    let tit_for_tat = |first: f64| Player { first, replies: [vec![0.0, 1.0], vec![0.0, 1.0]] };
    let spec = repeated(&scores, own_strategies(&[1.0, 0.0, 0.25].map(tit_for_tat)), [0.0, 1.0]);
    // Beside one that begins well, the suspicious one takes turns at being exploited.
    assert_close(&quickly(spec.clone(), &[1.0, 0.0, 0.0])[0], &[3.0, 2.5, 2.625, 1.0], 1e-15);
    assert_close(&quickly(spec, &[0.0, 1.0, 0.0])[0], &[2.5, 1.0, 1.375, 0.0], 1e-15);
}

#[test]
fn a_single_round_and_coin_flips_are_the_stage_game() {
    let public_goods = |error: f64, continuation: f64| {
        evaluate(|spec| {
            spec.game = Some(GameName::PublicGoods);
            spec.repeated = Some(Repeated::Family(Family::Thresholds));
            (spec.error, spec.continuation) = (Some(error), Some(continuation));
            spec.measures = Formulas::new([("all", "C == n"), ("free", "AD / n")]);
        })
    };
    let once = public_goods(0.0, 0.0);
    let (share, of_partners) = (6.0 / 7.0, 4.0 * 0.6 * 6.0 / 7.0);
    assert_close(&once.payoffs[5..], &[of_partners - 0.4, of_partners], 1e-14);
    assert_close(
        &[once.measures["all"], once.measures["free"]],
        &[f64::powi(share, 5), 1.0 / 7.0],
        1e-14,
    );
    let flips = public_goods(0.5, 0.7);
    assert_close(&flips.payoffs, &[1.0; 7], 1e-14);
    assert_close(&[flips.measures["all"]], &[1.0 / 32.0], 1e-15);
}

#[test]
fn every_study_serves_a_repeated_game_or_names_one_that_does() {
    let attempt = |task: Task, family: Family, size: u64| {
        let mut spec = ModelSpec::default();
        (spec.repeated, spec.error) = (Some(Repeated::Family(family)), Some(0.05));
        (spec.group_size, spec.mutation_rate) = (Some(size), Some(0.05));
        let mut options = SweepOptions::default();
        (options.run.generations, options.run.seed) = (Some(2000), Some(1));
        options.along = Some(koinon::Along::new("error", 0.0, 0.2, false).unwrap());
        options.across = Some(koinon::Along::new("mutation-rate", 0.04, 0.06, false).unwrap());
        (options.until, options.search_lines) = (Some("cooperation < 0.3".into()), Some(1));
        (options.starts, options.cycle_samples, options.budget) = (Some(8), Some(0), Some(0.1));
        task.choose_process(&mut spec, &options, &[]);
        options.mutants = Some(if task == Task::Invasions { 100 } else { 1 });
        task.run(&Model::new(spec).unwrap(), &options, &Control::default())
    };
    for &task in Task::ALL.iter().filter(|task| task.declaration().has_game) {
        attempt(task, Family::Triggers, 3).unwrap();
        for (family, size, serves) in [
            (Family::ByCount, 4, &[Task::Fixation, Task::Invasions][..]),
            (Family::MemoryOne, 7, &[Task::Invasions]),
            (Family::MemoryOneMixed, 2, &[Task::Invasions]),
        ] {
            match attempt(task, family, size) {
                Ok(_) => assert!(serves.contains(&task), "{task} of {family}"),
                Err(why) => {
                    assert!(!serves.contains(&task) && why.to_string().contains("invasions"))
                }
            }
        }
    }
}
