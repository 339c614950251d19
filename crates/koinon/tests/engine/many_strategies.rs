//! The methods that large matrices and large populations get, against closed forms and plain loops.

use koinon::Process::{Fermi, Moran, Replicator, ReplicatorOde};
use koinon::{
    Control, FitnessMap, Initial, InstructionSet, Model, ModelSpec, Process, Row, Run, RunOptions,
};
use nalgebra::{DMatrix, DVector};

use crate::fixed_points::points_of;
use crate::{assert_close, options, run, with_table};

fn scattered(count: usize, seed: usize) -> DMatrix<f64> {
    DMatrix::from_fn(count, count, |i, j| (1e4 * ((seed + count * i + j) as f64).sqrt()).fract())
}

fn game(matrix: &DMatrix<f64>, process: Process, edit: impl FnOnce(&mut ModelSpec)) -> Model {
    let rows = Vec::from_iter(matrix.row_iter().map(|row| Vec::from_iter(row.iter().copied())));
    with_table(&Vec::from_iter(rows.iter().map(Vec::as_slice)), process, edit)
}

/// On each face, the payoffs less a common value are zero, and the shares sum to one.
fn by_solving_each_face(matrix: &DMatrix<f64>) -> Vec<Vec<f64>> {
    let count = matrix.nrows();
    let solve = |face: usize| {
        let members = Vec::from_iter((0..count).filter(|i| face >> i & 1 == 1));
        let size = members.len();
        let system = DMatrix::from_fn(size + 1, size + 1, |i, j| match (i < size, j < size) {
            (true, true) => matrix[(members[i], members[j])],
            (own, other) => f64::from(own != other),
        });
        let shares = system.lu().solve(&DVector::from_fn(size + 1, |i, _| f64::from(i == size)))?;
        let share = |i| members.iter().position(|&own| own == i).map_or(0.0, |place| shares[place]);
        (0..size).all(|i| shares[i] > 0.0).then(|| (0..count).map(share).collect())
    };
    (1..1 << count).filter_map(solve).collect()
}

#[test]
fn a_matrix_has_the_fixed_points_of_its_linear_systems_in_any_units() {
    for (count, unit, shift) in
        [(4, 1.0, 0.0), (10, 1.0, 0.0), (10, 1e6, -3e6), (8, 1e-9, 0.0), (13, 1.0, 0.0)]
    {
        let matrix = scattered(count, 2);
        let moved = matrix.map(|cell| unit * cell + shift);
        let found = points_of(&game(&moved, ReplicatorOde, |spec| spec.mutation_rate = Some(0.0)));
        let expected = by_solving_each_face(&matrix);
        assert_eq!((found.points.len(), found.index_sum), (expected.len(), Some(1)));
        assert_eq!(found.caveats, [""; 0]);
        for state in expected {
            let has_support =
                |own: &[f64]| own.iter().zip(&state).all(|(a, b)| (*a > 0.0) == (*b > 0.0));
            let point = found.points.iter().find(|point| has_support(&point.state)).unwrap();
            assert_close(&point.state, &state, 1e-10);
        }
    }
}

#[test]
fn the_ode_of_a_hundred_strategies_follows_short_plain_steps() {
    let (matrix, rate) = (scattered(100, 7), 1e-4);
    let slope = |x: &DVector<f64>| {
        let payoffs = &matrix * x;
        x.component_mul(&payoffs.add_scalar(-x.dot(&payoffs) - rate)).add_scalar(rate / 100.0)
    };
    // The classical Runge–Kutta method, with the integral of the state beside it.
    let (mut state, mut integral, step) = (DVector::repeat(100, 0.01), DVector::zeros(100), 0.0625);
    for _ in 0..3200 {
        let first = slope(&state);
        let second = slope(&(&state + &first * (step / 2.0)));
        let third = slope(&(&state + &second * (step / 2.0)));
        let fourth = slope(&(&state + &third * step));
        integral += (&state + (&first + &second + &third) * (step / 6.0)) * step;
        state += (first + (second + third) * 2.0 + fourth) * (step / 6.0);
    }
    let mut options = RunOptions::default();
    options.time = Some(200.0);
    let found = run(&game(&matrix, ReplicatorOde, |_| {}), &options).replicates.remove(0);
    assert_close(&found.final_state, state.as_slice(), 1e-10);
    assert_close(&found.mean, (integral / 200.0).as_slice(), 1e-10);
}

/// Without selection, two individuals are alike if one has just copied the other, or by the chance
/// 1/k after a mutation. Under the identity matrix, that is the mean payoff.
#[test]
fn neutral_populations_are_as_alike_as_their_genealogy_says() {
    // The lower rates pass back and forth between few strategies and many.
    for (process, rate) in [(Fermi, 0.001), (Fermi, 0.02), (Moran, 0.002), (Moran, 0.05)] {
        let model = game(&DMatrix::identity(8, 8), process, |spec| {
            (spec.population, spec.mutation_rate) = (Some(250), Some(rate));
            (spec.fitness_map, spec.intensity) = (Some(FitnessMap::Exponential), Some(0.0));
        });
        let alike = match process {
            Fermi => ((1.0 - rate) / 498.0 + rate / 8.0) / ((1.0 - rate) / 498.0 + rate),
            _ => ((1.0 - rate) / 250.0 + rate / 8.0) / ((1.0 - rate) / 250.0 + rate),
        };
        let mut options = options(6000, 32);
        options.burn_in = Some(1500.0);
        let means = DVector::from_iterator(
            32,
            run(&model, &options).replicates.iter().map(|own| own.mean_payoff),
        );
        let error = (means.variance() / 31.0).sqrt();
        assert!(error < 0.03 * alike);
        assert_close(&[means.mean()], &[alike], 4.0 * error);
    }
}

#[test]
fn the_bits_depend_on_no_thread_register_neighbour_or_row() {
    for (process, population) in
        [(Replicator, None), (ReplicatorOde, None), (Fermi, Some(400)), (Moran, Some(400))]
    {
        let model = game(&scattered(11, 3), process, |spec| {
            (spec.population, spec.initial) = (population, Some(Initial::Random));
            (spec.mutation_rate, spec.intensity) = (Some(2e-4), (process == Fermi).then_some(4.0));
        });
        let mut all = options(400, 9);
        if model.is_continuous() {
            (all.generations, all.time) = (None, Some(3000.0));
        }
        (all.burn_in, all.threads) = (Some(7.0), Some(1));
        let together = run(&model, &all).replicates;
        for (set, index) in InstructionSet::available().into_iter().zip([8, 0, 3]) {
            let mut alone = all.clone();
            (alone.instruction_set, alone.every) = (Some(set), Some(1.0));
            (alone.first_replicate, alone.replicates) = (Some(index as u64), Some(1));
            let mut ignore = |_: Row| Ok(());
            let recorded = Run::new(&model, &alone).unwrap().recording(&mut ignore);
            let found = recorded.execute(&Control::default()).unwrap().replicates;
            assert_eq!(found[0], together[index], "{set}: {model}");
        }
    }
}

#[test]
fn payoffs_that_differ_by_rounding_alone_make_a_continuum() {
    let matrix = DMatrix::from_row_slice(2, 2, &[0.2, 0.1 + 0.2, 0.2, 0.3]);
    let wider =
        matrix.resize(3, 3, 0.9).map_with_location(|i, _, cell| if i == 2 { 0.01 } else { cell });
    let found = points_of(&game(&wider, Replicator, |spec| spec.mutation_rate = Some(0.0)));
    let on_continuum = found.points.iter().filter(|point| point.continuum_dimensions == 1);
    assert_eq!(Vec::from_iter(on_continuum.map(|point| point.state[2])), [0.0]);
}
