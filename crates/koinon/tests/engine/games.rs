//! Tables, formulas and groups without replacement, against closed forms and against enumeration.

use koinon::{
    Compositions, FitnessOptions, FitnessResult, Formulas, GameName, Groups, Initial, Model,
    ModelSpec, Payoffs, Process, Scores, fitness,
};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::payoffs::seeded;
use crate::slow_payoffs::play;
use crate::{assert_close, model, options, run};

/// In a state, with groups drawn from that many individuals if they are `counted`.
fn at(weights: &[f64], counted: bool, edit: impl FnOnce(&mut ModelSpec)) -> FitnessResult {
    let model = model(|spec| {
        spec.initial = Some(Initial::Weights(weights.to_vec()));
        if counted {
            (spec.process, spec.population) =
                (Some(Process::Fermi), Some(weights.iter().sum::<f64>() as u64));
        }
        edit(spec);
    });
    fitness(&model, &FitnessOptions::default()).unwrap()
}

fn trigger_as_table(scores: &Scores) -> Payoffs {
    let size = scores.defect.len();
    let score = |focal: usize, group: Vec<usize>| match play(&group) {
        cooperators if focal < cooperators => scores.cooperate[cooperators - 1],
        cooperators => scores.defect[cooperators.min(size - 1)],
    };
    let row =
        |focal| Compositions::new(size + 1, size).iter().map(|group| score(focal, group)).collect();
    Payoffs::new(None, (0..=size).map(row).collect())
}

/// The mean payoff over every way to fill the other seats in turn.
fn by_seating(
    row: &[f64],
    group: &mut [usize],
    pool: &mut [f64],
    (seats, taken): (usize, f64),
) -> f64 {
    if seats == 0 {
        let size = group.iter().sum();
        return row
            [Compositions::new(group.len(), size).iter().position(|own| own == group).unwrap()];
    }
    let (total, mut mean) = (pool.iter().sum::<f64>(), 0.0);
    for strategy in Vec::from_iter((0..pool.len()).filter(|&strategy| pool[strategy] > 0.0)) {
        let chance = pool[strategy] / total;
        (group[strategy], pool[strategy]) = (group[strategy] + 1, pool[strategy] - taken);
        mean += chance * by_seating(row, group, pool, (seats - 1, taken));
        (group[strategy], pool[strategy]) = (group[strategy] - 1, pool[strategy] + taken);
    }
    mean
}

/// Counts, of which some are zero, that can fill a group of `size`.
fn any_counts(strategies: usize, size: usize) -> impl Strategy<Value = Vec<f64>> {
    let counts = vec(prop_oneof![Just(0u8), 0..4u8, 0..200u8].prop_map(f64::from), strategies);
    counts.prop_filter("a whole group", move |counts| counts.iter().sum::<f64>() >= size as f64)
}

fn any_table() -> impl Strategy<Value = (usize, Vec<Vec<f64>>, Vec<f64>)> {
    (2..=4usize, 2..=5usize).prop_flat_map(|(strategies, size)| {
        let rows = vec(vec(-9.0..9.0, Compositions::count(strategies, size) as usize), strategies);
        (Just(size), rows, any_counts(strategies, size))
    })
}

fn any_trigger_game() -> impl Strategy<Value = (Scores, Vec<f64>)> {
    (2..=7usize).prop_flat_map(|size| {
        let scores =
            (vec(-2.0..2.0, size), vec(-2.0..2.0, size)).prop_map(|(c, d)| Scores::new(c, d));
        (scores, any_counts(size + 1, size))
    })
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn a_table_gives_the_mean_over_all_seatings((size, rows, counts) in any_table(), counted: bool) {
        let ours = at(&counts, counted, |spec| {
            (spec.payoffs, spec.group_size) = (Some(Payoffs::new(None, rows.clone())), Some(size as u64));
        });
        for (focal, &payoff) in ours.payoffs.iter().enumerate() {
            if counted && counts[focal] == 0.0 {
                assert!(payoff.is_nan());
                continue;
            }
            let (mut group, mut pool, taken) = (vec![0; counts.len()], counts.clone(), f64::from(counted));
            (group[focal], pool[focal]) = (1, pool[focal] - taken);
            assert_close(&[payoff], &[by_seating(&rows[focal], &mut group, &mut pool, (size - 1, taken))], 1e-13);
        }
        assert_eq!(ours.cooperation, None);
    }

    #[test]
    fn the_trigger_game_is_its_own_table((scores, counts) in any_trigger_game(), counted: bool) {
        let values = |result: FitnessResult| {
            Vec::from_iter(result.payoffs.into_iter().chain([result.mean_payoff]).map(|x| if x.is_nan() { 99.0 } else { x }))
        };
        let as_table = |scores: &Scores| at(&counts, counted, |spec| {
            spec.payoffs = Some(trigger_as_table(scores));
            spec.group_size = Some(scores.defect.len() as u64);
        });
        let own = at(&counts, counted, |spec| spec.scores = Some(scores.clone()));
        let size = scores.defect.len();
        let cooperation = as_table(&Scores::new(vec![1.0; size], vec![0.0; size])).mean_payoff;
        assert_close(&[own.cooperation.unwrap()], &[cooperation], 1e-13);
        assert_close(&values(own), &values(as_table(&scores)), 1e-13);
    }
}

#[test]
fn large_groups_keep_twelve_digits() {
    // The mean of K (K - 1), for K cooperators among the others, is a product of two chances.
    let formulas =
        Formulas::new([("C", "3 * C / n - 1"), ("D", "C * (C - 1) / ((n - 1) * (n - 2))")]);
    for (size, population) in [(500.0, 500.0), (500.0, 1e6), (900.0, 901.0), (900.0, 1000.0)] {
        for cooperators in [1.0, 2.0, 171.0, population - 1.0] {
            for counted in [false, true] {
                let ours = at(&[cooperators, population - cooperators], counted, |spec| {
                    (spec.formulas, spec.group_size) = (Some(formulas.clone()), Some(size as u64));
                });
                let taken = f64::from(counted);
                let chance =
                    |own: f64, all: f64| (cooperators - own * taken) / (population - all * taken);
                let cooperating = 3.0 * (1.0 + (size - 1.0) * chance(1.0, 1.0)) / size - 1.0;
                assert_close(
                    &ours.payoffs,
                    &[cooperating, chance(0.0, 1.0) * chance(1.0, 2.0)],
                    1e-13,
                );
            }
        }
    }
}

#[test]
fn a_large_population_hardly_feels_the_missing_players() {
    let counts = Vec::from_iter((0..=100).map(|k| if k % 7 == 2 { 60_000.0 } else { 1000.0 }));
    let [with, without] = [false, true]
        .map(|counted| at(&counts, counted, |spec| spec.group_size = Some(100)).payoffs);
    assert_close(&without, &with, 1e-4);
    assert!(without != with);
}

#[test]
fn the_catalogue_has_its_closed_forms() {
    let of = |game, state: &[f64]| at(state, false, |spec| spec.game = Some(game));
    let public_goods = of(GameName::PublicGoods, &[0.25, 0.75]);
    assert_close(&public_goods.payoffs, &[0.2, 0.6], 1e-15);
    assert_eq!(public_goods.cooperation, Some(0.25));

    // Hauert and others (2002), for the shares x of cooperators and z of loners.
    let (x, z) = (0.2, 0.5f64);
    let partners = (1.0 - z.powi(5)) / (5.0 * (1.0 - z));
    let defecting = z.powi(4) + 3.0 * x / (1.0 - z) * (1.0 - partners);
    let cooperating = defecting - (1.0 + 2.0 * z.powi(4) - 3.0 * partners);
    assert_close(
        &of(GameName::OptionalPublicGoods, &[x, 0.3, z]).payoffs,
        &[cooperating, defecting, 1.0],
        1e-15,
    );

    let cyclic = at(&[0.5, 0.25, 0.25], false, |spec| {
        (spec.game, spec.parameters) =
            (Some(GameName::RockPaperScissors), [("epsilon".into(), 1.0)].into());
    });
    assert_eq!((cyclic.payoffs, cyclic.cooperation), (vec![-0.25, 0.0, -0.75], None));
    assert!(koinon::games().iter().map(|game| game.name).eq(GameName::ALL.iter().copied()));
}

#[test]
fn a_run_of_the_trigger_game_s_table_is_that_of_its_kernel() {
    let scores = Scores::new(vec![0.0, 0.3, 0.7, 1.0], vec![0.3, 0.8, 1.2, 1.6]);
    for groups in [Groups::WithReplacement, Groups::WithoutReplacement] {
        let end = |edit: &dyn Fn(&mut ModelSpec)| {
            let model: Model = model(|spec| {
                (spec.process, spec.population) = (Some(Process::WrightFisher), Some(300));
                (spec.groups, spec.group_size, spec.mutation_rate) =
                    (Some(groups), Some(4), Some(0.05));
                edit(spec);
            });
            Vec::from_iter(
                run(&model, &options(500, 20)).replicates.into_iter().map(|each| each.final_state),
            )
        };
        assert_eq!(
            end(&|spec| spec.payoffs = Some(trigger_as_table(&scores))),
            end(&|spec| spec.scores = Some(scores.clone()))
        );
    }
}

#[test]
fn two_strategies_match_the_binomial_sum_in_groups_of_any_size() {
    for size in (7..=26).chain([100, 512, 513]) {
        // A column for each number of the second strategy in the group.
        let cell =
            |focal: usize, seconds: usize| 1e90 * (1.5 + ((focal + 3 * seconds) as f64).sin());
        let rows = Vec::from([0, 1].map(|focal| (0..=size).map(|j| cell(focal, j)).collect()));
        for share in [0.0, 1e-40, 1e-4, 0.3, 0.5, 0.999, 1.0] {
            let found = at(&[1.0 - share, share], false, |spec| {
                (spec.payoffs, spec.group_size) =
                    (Some(Payoffs::new(None, rows.clone())), Some(size as u64));
            });
            // De Casteljau's rule.
            let expected = [0, 1].map(|focal| {
                let mut means = Vec::from_iter((0..size).map(|j| cell(focal, j + focal)));
                while means.len() > 1 {
                    means =
                        means.windows(2).map(|two| two[0] + share * (two[1] - two[0])).collect();
                }
                means[0]
            });
            assert_close(&found.payoffs, &expected, 1e77);
        }
    }
}
