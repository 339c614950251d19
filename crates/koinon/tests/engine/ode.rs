//! The replicator equation in continuous time, against closed forms and between its two solvers.

use std::array::from_fn;

use koinon::Process::ReplicatorOde;
use koinon::{
    BifurcationKind, Control, GameName, Initial, InstructionSet, Kind, Model, MutationKernel,
    Replicate, Row, Run, RunOptions, SketchPlan, Stability,
};
use nalgebra::{DMatrix, DVector};

use crate::attractors::survey;
use crate::branches::diagram;
use crate::fixed_points::points_of;
use crate::{assert_close, model, run, with_table};

fn between(model: &Model, [burn_in, time]: [f64; 2]) -> Replicate {
    let mut options = RunOptions::default();
    (options.burn_in, options.time) = (Some(burn_in), Some(time));
    run(model, &options).replicates.remove(0)
}

fn from(rows: &[&[f64]], start: &[f64], mutation_rate: f64) -> Model {
    with_table(rows, ReplicatorOde, |spec| {
        (spec.initial, spec.mutation_rate) =
            (Some(Initial::Weights(start.to_vec())), Some(mutation_rate));
    })
}

fn cyclic(epsilon: f64, mutation_rate: f64, start: &[f64]) -> Model {
    model(|spec| {
        (spec.game, spec.process) = (Some(GameName::RockPaperScissors), Some(ReplicatorOde));
        (spec.parameters, spec.mutation_rate) =
            ([("epsilon".into(), epsilon)].into(), Some(mutation_rate));
        spec.initial = Some(Initial::Weights(start.to_vec()));
    })
}

#[test]
fn a_constant_advantage_gives_the_logistic_curve_and_its_integral() {
    let model = from(&[&[-5.0, -5.0], &[-7.0, -7.0]], &[1.0, 99.0], 0.0);
    let integral = |time: f64| ((2.0 * time).exp() + 99.0).ln() / 2.0;
    let found = between(&model, [0.25, 3.5]);
    assert_close(&found.final_state[..1], &[1.0 / (1.0 + 99.0 * (-7f64).exp())], 1e-9);
    let mean = (integral(3.5) - integral(0.25)) / 3.25;
    assert_close(&[found.mean[0], found.mean_payoff], &[mean, 2.0 * mean - 7.0], 1e-9);
    // The loser keeps its digits, far below any tolerance.
    assert_close(
        &[between(&model, [0.0, 300.0]).final_state[1] / (99.0 * (-600f64).exp())],
        &[1.0],
        1e-7,
    );
}

#[test]
fn mutants_fill_absent_strategies_from_zero() {
    let flat: [&[f64]; 3] = [&[1.0; 3]; 3];
    for time in [1e-6f64, 2.0, 1e3] {
        let rare = -(-0.1 * time).exp_m1() / 3.0;
        let found = between(&from(&flat, &[1.0, 0.0, 0.0], 0.1), [0.0, time]);
        assert_close(&[found.final_state[2] / rare], &[1.0], 1e-7);
    }
    let one_way = with_table(&flat, ReplicatorOde, |spec| {
        let rows = vec![vec![1.0, 0.0, 0.0], vec![0.0, 0.0, 1.0], vec![0.0, 0.0, 1.0]];
        (spec.mutation_kernel, spec.mutation_rate) =
            (Some(MutationKernel::Matrix(rows)), Some(1.0));
        spec.initial = Some(Initial::Weights(vec![0.0, 1.0, 0.0]));
    });
    let end = between(&one_way, [0.0, 2.0]).final_state;
    assert_eq!(end[0], 0.0);
    assert_close(&end[1..2], &[(-2f64).exp()], 1e-9);
    assert!(between(&one_way, [0.0, 1e4]).final_state.iter().all(|&share| share >= 0.0));
}

#[test]
fn a_slow_change_beside_a_fast_one_is_followed() {
    // The first two settle at once at equal shares, and the third then gains on them at the rate 1e-3.
    let rows: [&[f64]; 3] = [&[-1e6, 1e6, 0.0], &[1e6, -1e6, 0.0], &[1e-3; 3]];
    let found = between(&from(&rows, &[0.4999, 0.5001, 1e-3], 0.0), [0.0, 7000.0]).final_state;
    assert_close(
        &[found[2] / (found[0] + found[1]) / (1e-3 * 7f64.exp()), found[0] / found[1]],
        &[1.0; 2],
        1e-6,
    );

    let stiff = from(&rows, &[0.9, 0.1, 0.0], 1e-6);
    let point = points_of(&stiff).points.remove(0);
    assert_eq!(point.stability, Stability::Stable);
    assert_close(&between(&stiff, [0.0, 1e12]).final_state, &point.state, 1e-9);
}

#[test]
fn a_neutral_orbit_keeps_its_invariant() {
    let end = between(&cyclic(0.0, 0.0, &[0.6, 0.3, 0.1]), [0.0, 1000.0]).final_state;
    assert_close(&[end.iter().product::<f64>() / 0.018], &[1.0], 1e-7);
}

#[test]
fn rock_paper_scissors_has_its_hopf_point_at_a_sixth_of_epsilon() {
    let model = cyclic(0.3, 0.02, &[1.0; 3]);
    let [point] = &points_of(&model).points[..] else { panic!() };
    assert_close(&point.eigenvalues[0], &[0.05 - 0.02, 2.3 / 12f64.sqrt()], 1e-14);
    let found = diagram(&model, "mutation-rate", [0.01, 0.1], 2);
    let [hopf] = &found.bifurcations[..] else { panic!("{:?}", found.bifurcations) };
    assert_eq!(hopf.kind, BifurcationKind::Hopf);
    assert_close(&[hopf.at], &[0.05], 1e-10);
    assert!(!found.cycles.is_empty() && found.cycles.iter().all(|cycle| cycle.at < 0.05));
}

#[test]
fn the_adaptive_solver_closes_the_cycle_that_attractors_finds() {
    let found = survey(&cyclic(0.3, 0.02, &[1.0; 3]), 16, None);
    let [cycle] = &found.attractors[..] else { panic!("{found:?}") };
    let (start, period) = (&cycle.course[0].state, cycle.period.unwrap());
    let lap = between(&cyclic(0.3, 0.02, start), [0.0, period]);
    assert_close(&lap.final_state, start, 1e-6);
    assert_close(&[lap.mean_payoff], &[cycle.mean_payoff], 1e-6);
    // In the plane the multiplier is e to the integral of the divergence, which here is -4 f - ε - 2 μ.
    let divergence = -4.0 * lap.mean_payoff - 0.3 - 2.0 * 0.02;
    assert_close(&[cycle.floquet_multiplier.unwrap()], &[(divergence * period).exp()], 1e-5);
}

#[test]
fn optional_public_goods_has_a_centre_and_no_limit_cycle() {
    let model = model(|spec| {
        (spec.game, spec.process) = (Some(GameName::OptionalPublicGoods), Some(ReplicatorOde));
        spec.mutation_rate = Some(0.0);
    });
    let points = points_of(&model).points;
    let centre = points.iter().find(|point| !point.state.contains(&0.0)).unwrap();
    assert_close(&centre.state, &[0.26933012, 0.26933012, 0.46133976], 1e-8);
    assert_eq!((centre.stability, centre.neutral_dimensions), (Stability::NonHyperbolic, 2));
    let found = survey(&model, 6, Some(1e4));
    let [family] = &found.attractors[..] else { panic!("{found:?}") };
    assert_eq!(
        (family.kind, &family.description[..], family.basin.count),
        (Kind::Other, "neutral closed orbits", 6)
    );
}

#[test]
fn a_run_at_rest_ends_however_long_it_is() {
    for (unit, rate) in [(1e-60, 1e-4), (1.0, 1e-4), (1.0, 0.0), (1e9, 1.0)] {
        let model = from(&[&[0.0, 3.0 * unit], &[unit, 0.0]], &[1.0, 1.0], rate);
        let (found, point) = (between(&model, [0.0, 1e90]), points_of(&model).points.remove(0));
        assert_close(&found.final_state, &point.state, 1e-12);
        assert_close(&found.mean, &point.state, 1e-12);
    }
}

/// The lowest and the highest value of a `column` up to the time 40.
fn extremes(model: &Model, column: usize) -> [f64; 2] {
    let mut options = RunOptions::default();
    options.time = Some(40.0);
    let sketching = Run::new(model, &options).unwrap().sketching(SketchPlan::Separate(1));
    let sketch = sketching.execute(&Control::default()).unwrap().sketch.unwrap();
    let (_, intervals) = sketch.tracks().next().unwrap();
    let lowest = intervals.iter().map(|own| own.low[column]).fold(f64::MAX, f64::min);
    [lowest, intervals.iter().map(|own| own.high[column]).fold(f64::MIN, f64::max)]
}

#[test]
fn a_sketch_has_the_extremes_between_the_steps() {
    // On an orbit of x y z = c, a share turns where the other two are equal. These are the roots of
    // x (1 - x)² = 0.032.
    let roots = [0.6 - 0.32f64.sqrt(), 0.8];
    assert_close(&extremes(&cyclic(0.0, 0.0, &[0.8, 0.1, 0.1]), 1), &roots, 1e-9);

    // The same orbit behind an absent strategy. Everyone gains 1 by meeting the last strategy, so the
    // mean payoff is its share.
    let rows: [&[f64]; 4] =
        [&[9.0; 4], &[0.0, 0.0, -1.0, 2.0], &[0.0, 1.0, 0.0, 0.0], &[0.0, -1.0, 1.0, 1.0]];
    let model = from(&rows, &[0.0, 0.8, 0.1, 0.1], 0.0);
    assert_eq!(extremes(&model, 0), [0.0; 2]);
    (1..=4).for_each(|column| assert_close(&extremes(&model, column), &roots, 1e-9));
}

#[test]
fn a_run_that_is_cancelled_between_its_rows_has_the_means_of_its_time() {
    let model = from(&[&[1.0, 1.0], &[0.0, 0.0]], &[1.0, 99.0], 0.0);
    let (mut options, control) = (RunOptions::default(), Control::default());
    (options.time, options.every) = (Some(1e6), Some(1e-4));
    let mut cancel = |row: Row| {
        if row.values[0] > 0.5 {
            control.cancel();
        }
        Ok(())
    };
    let run = Run::new(&model, &options).unwrap().recording(&mut cancel);
    let result = run.execute(&control).unwrap();
    let time = result.settings.clock.time(result.generations_done);
    assert!(result.partial && time < 100.0, "{time}");
    let mean = ((time.exp() + 99.0) / 100.0).ln() / time;
    assert_close(&result.replicates[0].mean[..1], &[mean], 1e-9);
}

#[test]
fn the_slow_cycle_of_the_published_game_closes_under_the_solver_of_a_run() {
    let published = |start: Option<&[f64]>| {
        model(|spec| {
            spec.process = Some(ReplicatorOde);
            spec.initial = start.map(|state| Initial::Weights(state.to_vec()));
        })
    };
    let found = survey(&published(None), 8, None);
    let cycle = found.attractors.iter().find(|each| each.kind == Kind::Cycle).unwrap();
    let (start, period) = (&cycle.course[0].state, cycle.period.unwrap());
    let lap = between(&published(Some(start)), [0.0, period]);
    assert_close(&lap.final_state, start, 1e-7);
    assert_close(&lap.mean, &cycle.mean, 1e-7);
}

#[test]
fn ever_longer_stays_at_the_corners_take_few_steps() {
    let found = between(&cyclic(0.3, 0.0, &[1.0, 2.0, 1.0]), [0.0, 1e15]);
    // The logarithm of the last winner has hardly changed, so on average it earned the mean payoff.
    let winner = found.final_state.iter().position(|&share| share == 1.0).unwrap();
    let earned = found.mean[(winner + 2) % 3] - 1.3 * found.mean[(winner + 1) % 3];
    assert_close(&[earned], &[found.mean_payoff], 1e-9);
}

/// The state at time 2 by the midpoint rule, where each mutant takes its parent's `target`.
fn by_plain_steps(rows: &[&[f64]], start: &[f64], rate: f64, targets: &[usize]) -> Vec<f64> {
    let count = rows.len();
    let matrix = DMatrix::from_row_slice(count, count, &rows.concat());
    let slope = |x: &DVector<f64>| {
        let payoffs = &matrix * x;
        let mut slope = x.component_mul(&payoffs.add_scalar(-x.dot(&payoffs) - rate));
        (0..count).for_each(|parent| slope[targets[parent]] += rate * x[parent]);
        slope
    };
    let (mut state, step) = (DVector::from_row_slice(start) / start.iter().sum::<f64>(), 2e-3);
    for _ in 0..1000 {
        state += slope(&(&state + slope(&state) * (step / 2.0))) * step;
    }
    state.as_slice().to_vec()
}

fn with_targets(rows: &[&[f64]], start: &[f64], rate: f64, targets: &[usize]) -> Model {
    let row = |&target: &usize| (0..rows.len()).map(|j| f64::from(j == target)).collect();
    with_table(rows, ReplicatorOde, |spec| {
        (spec.initial, spec.mutation_rate) = (Some(Initial::Weights(start.to_vec())), Some(rate));
        spec.mutation_kernel = Some(MutationKernel::Matrix(targets.iter().map(row).collect()));
    })
}

#[test]
fn a_start_that_lacks_any_of_the_strategies_follows_short_plain_steps() {
    let rows: [&[f64]; 4] = [
        &[0.2, 0.9, 0.4, 0.7],
        &[0.5, 0.1, 0.8, 0.3],
        &[0.6, 0.4, 0.3, 0.9],
        &[0.1, 0.7, 0.6, 0.2],
    ];
    // Each mutant takes the strategy before its parent's, but none takes the first.
    let targets = [0, 1, 1, 2];
    for (present, rate) in (1..16).flat_map(|present| [(present, 0.0), (present, 0.05)]) {
        let start = [0, 1, 2, 3].map(|i| f64::from((present >> i & 1) * (1 + i)));
        let end = between(&with_targets(&rows, &start, rate, &targets), [0.0, 2.0]).final_state;
        assert_close(&end, &by_plain_steps(&rows, &start, rate, &targets), 1e-7);
    }
}

#[test]
fn many_strategies_follow_plain_steps_with_the_same_bits_on_every_instruction_set() {
    const COUNT: usize = 45;
    // Each does worst against itself, so the orbit comes to rest and the steps turn implicit.
    let entry =
        |i: usize, j: usize| ((7 * i + 3 * i * j + j * j) % 19) as f64 / 60.0 - f64::from(i == j);
    let rows: [[f64; COUNT]; COUNT] = from_fn(|i| from_fn(|j| entry(i, j)));
    let rows = rows.each_ref().map(|row| &row[..]);
    let start: [f64; COUNT] = from_fn(|i| (i % 7) as f64);
    let targets: [usize; COUNT] = from_fn(|i| i / 2);
    for rate in [0.0, 0.05] {
        let model = with_targets(&rows, &start, rate, &targets);
        let end = between(&model, [0.0, 2.0]).final_state;
        assert_close(&end, &by_plain_steps(&rows, &start, rate, &targets), 1e-7);
        let runs = Vec::from_iter(InstructionSet::available().into_iter().map(|set| {
            let mut options = RunOptions::default();
            (options.time, options.instruction_set) = (Some(1e7), Some(set));
            run(&model, &options).replicates
        }));
        assert!(runs.iter().all(|own| *own == runs[0]));
    }
}
