//! Payoffs that dwarf the mutation rate, the intensity or each other, against limits and closed forms.

use koinon::Process::{Fermi, Replicator, ReplicatorOde};
use koinon::{
    Control, EquilibriaResult, FitnessMap, FixationOptions, FixationResult, FixedPoint, Formulas,
    Initial, Kind, Model, MutationKernel, RunOptions, Stability, fixation,
};
use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;

use crate::attractors::survey;
use crate::branches::diagram;
use crate::fixed_points::points_of;
use crate::payoffs::seeded;
use crate::random_games::{Game, Units, any_table};
use crate::{assert_close, model, run, with_table};

fn under_ode(game: &Game, factor: f64, rate: f64, kernel: MutationKernel) -> Model {
    model(|spec| {
        game.set(spec, Units { factor, ..Units::SAME });
        (spec.process, spec.mutation_rate) = (Some(ReplicatorOde), Some(rate));
        spec.mutation_kernel = Some(kernel);
    })
}

/// The symmetric Nash equilibria of a matrix, from the linear equations of each support.
fn nash_equilibria(matrix: &[Vec<i64>]) -> Vec<Vec<f64>> {
    let count = matrix.len();
    let payoffs = DMatrix::from_fn(count, count, |i, j| matrix[i][j] as f64 / 1e6);
    let on = |support: u32| {
        let has = |i: usize| support >> i & 1 == 1;
        let equations = DMatrix::from_fn(count, count, |i, j| {
            if has(i) { payoffs[(i, j)] } else { f64::from(i == j) }
        });
        // All payoffs are positive, so the shares can be scaled to earn 1.
        let weights = equations.lu().solve(&DVector::from_fn(count, |i, _| f64::from(has(i))))?;
        let earned = &payoffs * &weights;
        let is_nash = (0..count).all(|i| if has(i) { weights[i] > 0.0 } else { earned[i] < 1.0 });
        is_nash.then(|| Vec::from_iter(weights.iter().map(|weight| weight / weights.sum())))
    };
    (1..1 << count).filter_map(on).collect()
}

#[track_caller]
fn point_near<'a>(found: &'a EquilibriaResult, state: &[f64], reach: f64) -> &'a FixedPoint {
    let is_near =
        |point: &&FixedPoint| point.state.iter().zip(state).all(|(a, b)| (a - b).abs() < reach);
    found.points.iter().find(is_near).unwrap_or_else(|| panic!("{state:?} is not in {found:?}"))
}

fn any_kernel() -> impl Strategy<Value = MutationKernel> {
    proptest::sample::select(vec![
        MutationKernel::Uniform,
        MutationKernel::Other,
        MutationKernel::Neighbour,
    ])
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn at_a_fixed_mutation_rate_the_fixed_points_approach_the_nash_equilibria(
        game in any_table(2..=6usize, Just(2)), exponent in 6.0..12.0, kernel in any_kernel(),
    ) {
        let found = points_of(&under_ode(&game, 10f64.powf(exponent), 1e-4, kernel));
        let exact = nash_equilibria(&game.rows);
        assert_eq!((found.points.len(), &found.caveats[..]), (exact.len(), &[][..]));
        for state in exact {
            let point = point_near(&found, &state, 1e-5);
            assert!(point.stability == Stability::Stable || !state.contains(&1.0));
        }
    }

    #[test]
    fn in_groups_they_approach_the_saturated_points_without_mutation(
        game in any_table(2..=4usize, 3..=5usize), exponent in 6.0..12.0, kernel in any_kernel(),
    ) {
        let mut limit = points_of(&under_ode(&game, 1.0, 0.0, MutationKernel::Uniform)).points;
        limit.retain(|point| point.saturated);
        let found = points_of(&under_ode(&game, 10f64.powf(exponent), 1e-4, kernel));
        assert_eq!((found.points.len(), &found.caveats[..]), (limit.len(), &[][..]));
        for own in limit {
            assert_eq!(point_near(&found, &own.state, 1e-5).unstable_dimensions, own.unstable_dimensions);
        }
    }

    #[test]
    fn exponential_fitness_at_a_fixed_intensity_has_them_too(
        game in any_table(2..=4usize, Just(2)), exponent in 5.0..10.0,
    ) {
        let found = points_of(&model(|spec| {
            game.set(spec, Units { factor: 10f64.powf(exponent), ..Units::SAME });
            (spec.process, spec.fitness_map) = (Some(Replicator), Some(FitnessMap::Exponential));
            spec.mutation_rate = Some(1e-8);
        }));
        let exact = nash_equilibria(&game.rows);
        assert_eq!((found.points.len(), &found.caveats[..]), (exact.len(), &[][..]));
        exact.iter().for_each(|state| _ = point_near(&found, state, 1e-4));
    }

    #[test]
    fn a_strategy_with_a_huge_penalty_leaves_the_others_their_digits(
        game in any_table(2..=4usize, Just(2)), place in 0..3usize, exponent in 6..12u32,
    ) {
        let mut wider = game.clone();
        wider.rows.iter_mut().for_each(|row| row.insert(place, 0));
        wider.rows.insert(place, vec![-10i64.pow(exponent + 6); game.rows.len() + 1]);
        for rate in [0.0, 1e-14] {
            let found = points_of(&under_ode(&wider, 1.0, rate, MutationKernel::Uniform));
            for mut state in nash_equilibria(&game.rows) {
                state.insert(place, 0.0);
                point_near(&found, &state, 1e-8);
            }
        }
    }
}

fn coordination(unit: f64) -> Model {
    let rows: [&[f64]; 3] = [&[unit, 0.0, 0.0], &[0.0, 2.0 * unit, 0.0], &[0.0, 0.0, 3.0 * unit]];
    with_table(&rows, ReplicatorOde, |_| {})
}

#[test]
fn a_coordination_game_in_money_keeps_its_three_stable_points_in_every_study() {
    for unit in [1e5, 1e12] {
        let (model, mutants) = (coordination(unit), 1e-4 / 3.0 / unit);
        let found = points_of(&model);
        let stable = Vec::from_iter(
            found.points.iter().filter(|point| point.stability == Stability::Stable),
        );
        assert_eq!((found.points.len(), stable.len(), &found.caveats[..]), (7, 3, &[][..]));
        // The first earns the least, so it is listed last.
        assert_close(
            &[stable[2].state[1] / mutants, stable[2].state[2] / mutants],
            &[1.0; 2],
            1e-8,
        );
        assert_eq!((found.run_check.at_rest, found.run_check.unlisted), (8, 0));

        let along = diagram(&model, "mutation-rate", [1e-5, 1e-3], 2);
        let is_stable = |branch: &&koinon::Branch| {
            branch.points.iter().all(|point| point.stability == Stability::Stable)
        };
        assert_eq!((along.branches.len(), along.branches.iter().filter(is_stable).count()), (7, 3));
        let ends = survey(&model, 16, None);
        assert_eq!((ends.attractors.len(), ends.unresolved), (3, 0));

        let mut long = RunOptions::default();
        long.time = Some(1e4);
        assert_close(
            &[run(&model, &long).replicates[0].final_state[0] / (mutants / 3.0)],
            &[1.0],
            1e-6,
        );
    }
}

#[test]
fn a_stable_point_whose_mutants_are_too_rare_for_a_double_is_reported_missing() {
    // Each step along the chain of neighbours costs 90 orders of size.
    let rows =
        Vec::from_iter((0..6).map(|i| Vec::from_iter((0..6).map(|j| f64::from(i == j) * 1e86))));
    let rows = Vec::from_iter(rows.iter().map(Vec::as_slice));
    let found = points_of(&with_table(&rows, ReplicatorOde, |spec| {
        spec.mutation_kernel = Some(MutationKernel::Neighbour)
    }));
    assert!(found.run_check.unlisted > 0, "{:?}", found.run_check);
    assert!(found.caveats.iter().any(|caveat| caveat.contains("plain runs came to rest")));
}

#[test]
fn a_tiny_share_on_a_branch_is_no_branch_point() {
    let model = model(|spec| {
        let formulas = Formulas::new([("A", "A - 1"), ("B", "prize * (B - 1)")]);
        (spec.formulas, spec.group_size) = (Some(formulas), Some(2));
        (spec.process, spec.mutation_rate) = (Some(ReplicatorOde), Some(0.0));
        spec.parameters = [("prize".into(), 1e9)].into();
    });
    let found = diagram(&model, "prize", [1e8, 1e11], 0);
    assert_eq!(
        (found.branches.len(), found.bifurcations.len(), &found.caveats[..]),
        (3, 0, &[][..])
    );
    let inner =
        found.branches.iter().find(|branch| !branch.points[0].state.contains(&0.0)).unwrap();
    for point in &inner.points {
        assert_close(&[point.state[1] * (1.0 + point.at)], &[1.0], 1e-9);
    }
}

#[test]
fn a_shift_in_decimals_leaves_a_centre_neutral() {
    let [draw, win, loss] = [1e9 + 0.2, 1e9 + 0.3, 1e9 + 0.1];
    // The same game, whose payoffs no longer are short decimals.
    for third in [1.0, 1.0 / 3.0] {
        let rows = [[draw, loss, win], [win, draw, loss], [loss, win, draw]]
            .map(|row| row.map(|cell| cell * third));
        let model = with_table(&rows.each_ref().map(|row| &row[..]), ReplicatorOde, |spec| {
            spec.mutation_rate = Some(0.0)
        });
        let found = points_of(&model);
        assert_eq!(point_near(&found, &[1.0 / 3.0; 3], 1e-4).stability, Stability::NonHyperbolic);
        assert_eq!(
            model.warnings().iter().any(|text| text.contains("rounding leaves")),
            third < 1.0
        );
    }
}

fn shifted(formulas: &[(&str, &str)], group_size: u64, rate: f64, shift: f64) -> Model {
    model(|spec| {
        (spec.formulas, spec.group_size) =
            (Some(Formulas::new(formulas.to_vec())), Some(group_size));
        (spec.process, spec.mutation_rate) = (Some(ReplicatorOde), Some(rate));
        spec.parameters = [("p".into(), 0.0), ("shift".into(), shift)].into();
    })
}

#[test]
fn a_shift_in_a_formula_moves_a_hopf_point_by_no_more_than_its_rounding() {
    let cyclic = [
        ("R", "S - (1 + p) * P + shift"),
        ("P", "R - (1 + p) * S + shift"),
        ("S", "P - (1 + p) * R + shift"),
    ];
    for (rate, shift) in [(1e-4, 1e8), (1e-8, 1e6)] {
        let found = diagram(&shifted(&cyclic, 2, rate, shift), "p", [-0.5, 0.5], 0);
        let [hopf] = &found.bifurcations[..] else { panic!("{:?}", found.bifurcations) };
        // The centre's rates have the real part p/6 - μ.
        assert!((hopf.at - 6.0 * rate).abs() < 2.0 * f64::EPSILON * shift, "{}", hopf.at);
    }
}

#[test]
fn a_shift_in_a_formula_adds_no_folds_and_loses_no_branch() {
    let hunt =
        [("C", "if(C >= 3, C * p / n, 0) - 1 + shift"), ("D", "if(C >= 3, C * p / n, 0) + shift")];
    for shift in [1e5, 1e6, 3e6, 1e7, 1e8] {
        let found = diagram(&shifted(&hunt, 6, 0.0, shift), "p", [1.0, 9.0], 0);
        let places = Vec::from_iter(found.bifurcations.iter().map(|each| each.at));
        assert_close(&places, &[96.0 / 23.0, 6.0], 1e-6);
        assert!(found.caveats.iter().all(|each| !each.contains("missing")), "{:?}", found.caveats);
    }
}

#[test]
fn a_slow_spiral_under_faint_mutation_is_not_called_neutral_without_a_warning() {
    for unit in [1e6, 1e7, 1e9] {
        let rows: [&[f64]; 3] = [&[0.0, -unit, unit], &[unit, 0.0, -unit], &[-unit, unit, 0.0]];
        let found = survey(&with_table(&rows, ReplicatorOde, |_| {}), 2, Some(1e4 / unit));
        assert!(found.attractors.iter().any(|each| each.kind == Kind::FixedPoint));
        assert_eq!(found.unresolved, 0, "{unit}");
        assert!(found.caveats[0].contains("Mutation may be too weak"), "{found:?}");
    }
}

fn fates(rows: &[&[f64]], size: u64) -> FixationResult {
    let model = with_table(rows, Fermi, |spec| {
        (spec.population, spec.initial) = (Some(size), Some(Initial::Uniform))
    });
    fixation(&model, &FixationOptions::default(), &Control::default()).unwrap()
}

#[test]
fn under_overwhelming_selection_both_mutants_take_the_time_of_the_meetings() {
    // Each gain waits for one meeting of the two kinds, and the same holds given the unlikely end.
    let exact: f64 = (1..50).map(|mutants| 49.0 / f64::from(mutants * (50 - mutants))).sum();
    for gap in [1e3, 1e12, 1e20] {
        let found = fates(&[&[gap, gap], &[0.0, 0.0]], 50);
        assert_close(&[found.time[0][1].unwrap(), found.time[1][0].unwrap()], &[exact; 2], 1e-11);
        assert_eq!((found.rare_mutation, found.caveats), (Some(vec![1.0, 0.0]), vec![]));
    }
}

#[test]
fn the_limit_of_rare_mutation_picks_the_risk_dominant_strategy_or_says_that_it_cannot() {
    let found = fates(&[&[2e14, 0.0], &[0.0, 3e14]], 1000);
    assert_eq!((found.rare_mutation, found.caveats), (Some(vec![0.0, 1.0]), vec![]));
    assert!(fates(&[&[2e30, 0.0], &[0.0, 3e30]], 1000).caveats[0].contains("cannot be trusted"));
}
