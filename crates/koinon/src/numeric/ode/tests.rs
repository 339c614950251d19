//! The solvers against closed forms, with counts of their work.

use super::collocation::{COLLOCATION, NODES, STAGES};
use super::complex_lu::product;
use super::dop853::Dop853;
use super::*;
use crate::numeric::matrix::distance;

/// Its Jacobian comes from differences, and it counts the rates that a solver asks for.
struct Counted<F>(F, u64);

impl<F: Fn(&[f64]) -> Vec<f64>> System for Counted<F> {
    fn rates(&mut self, at: &[f64], rates: &mut [f64]) {
        self.1 += 1;
        rates.copy_from_slice(&self.0(at));
    }

    fn jacobian(&mut self, at: &[f64], jacobian: &mut Matrix) {
        let moved = |j: usize, by: f64| {
            self.0(&Vec::from_iter((0..at.len()).map(|i| at[i] + f64::from(i == j) * by)))
        };
        let slope = |i: usize, j: usize| (moved(j, 1e-6)[i] - moved(j, -1e-6)[i]) / 2e-6;
        *jacobian = Matrix::from_fn(at.len(), at.len(), slope);
    }

    fn costs(&self) -> [f64; 2] {
        [200.0, 1000.0]
    }
}

/// The largest error up to the time `end`, at the ends of the steps and within them.
fn worst_error(system: &mut dyn System, end: f64, exact: impl Fn(f64) -> Vec<f64>) -> f64 {
    let mut solver = SwitchingSolver::new(system, exact(0.0), 1.0);
    let (mut time, mut worst, mut state) = (0.0, 0f64, exact(0.0));
    while time < end {
        let length = solver.step(system).unwrap();
        for fraction in [0.1, 0.3, 0.65, 0.9, 1.0] {
            solver.interpolate(system, fraction, &mut state);
            worst = worst.max(distance(&state[1..], &exact(time + fraction * length)[1..]));
        }
        time += length;
    }
    worst
}

#[test]
fn the_explicit_method_has_order_eight_and_its_dense_output_seven() {
    let errors = [0.4, 0.2].map(|length: f64| {
        let mut system = Counted(|y: &[f64]| vec![-y[1], y[0]], 0);
        let (mut method, mut state) = (Dop853::new(2, 0, 1.0), [1.0, 0.0]);
        assert!(method.attempt(&mut system, &mut state, length).is_accepted);
        let at_end = distance(&state, &[length.cos(), length.sin()]);
        method.interpolate(&mut system, 0.3, &mut state);
        [at_end, distance(&state, &[(0.3 * length).cos(), (0.3 * length).sin()])]
    });
    let local_orders = [0, 1].map(|which| (errors[0][which] / errors[1][which]).log2().round());
    assert_eq!(local_orders, [9.0, 8.0]);
}

#[test]
fn the_modes_make_up_the_matrix_of_slopes() {
    let slopes = COLLOCATION.slopes(0.0);
    for (i, j) in (0..STAGES).flat_map(|i| (0..STAGES).map(move |j| (i, j))) {
        let modes = COLLOCATION.modes.iter();
        let terms = modes.map(|own| product(own.eigenvalue, product(own.right[i], own.left[j]))[0]);
        assert!((terms.sum::<f64>() - slopes[i][j]).abs() < 1e-7);
    }
    // Only at Radau's nodes is the product of the distances orthogonal to all lower degrees.
    for power in 0..STAGES as i32 - 1 {
        let midpoints = (0..100_000).map(|i| (f64::from(i) + 0.5) / 1e5);
        let term = |t: f64| t.powi(power) * NODES.iter().map(|node| t - node).product::<f64>();
        assert!((midpoints.map(term).sum::<f64>() / 1e5).abs() < 1e-12);
    }
}

/// Prothero and Robinson's problem: the first unknown is the time, and the second is drawn to its
/// sine at a `rate`.
#[test]
fn the_work_does_not_grow_with_the_stiffness() {
    for rate in [0.0, 1.0, 1e2, 1e4, 1e8, 1e12] {
        let mut system = Counted(|y: &[f64]| vec![1.0, y[0].cos() - rate * (y[1] - y[0].sin())], 0);
        let error = worst_error(&mut system, 30.0, |time| vec![time, time.sin()]);
        assert!(error < 5e-10 && system.1 < 10_000, "{rate}: {error} after {}", system.1);
    }
}

#[test]
fn the_solver_switches_back_when_the_stiffness_ends() {
    let rates = |y: &[f64]| vec![1.0, y[0].cos() - 1e6 * (-y[0]).exp() * (y[1] - y[0].sin())];
    let mut system = Counted(rates, 0);
    let mut solver = SwitchingSolver::new(&mut system, vec![0.0, 0.0], 1.0);
    while solver.state[0] < 200.0 {
        solver.step(&mut system).unwrap();
    }
    assert!((solver.state[1] - solver.state[0].sin()).abs() < 1e-8);
    assert!(system.1 < 20_000, "{}", system.1);
}

#[test]
fn a_growing_spiral_far_below_the_tolerance_is_not_damped() {
    // The first unknown makes it stiff.
    let rates = |y: &[f64]| vec![-1e6 * (y[0] - 1.0), 0.05 * y[1] - y[2], y[1] + 0.05 * y[2]];
    let mut system = Counted(rates, 0);
    let (mut solver, mut time) =
        (SwitchingSolver::new(&mut system, vec![0.0, 1e-13, 0.0], 1.0), 0.0);
    while time < 500.0 {
        time += solver.step(&mut system).unwrap();
    }
    let radius = solver.state[1].hypot(solver.state[2]);
    assert!((radius / (1e-13 * (0.05 * time).exp()) - 1.0).abs() < 1e-3, "{radius} at {time}");
}

#[test]
fn long_steps_of_a_map_land_where_its_iterations_do() {
    // A slow logistic growth, and a fast unknown that overshoots as it follows the square.
    let change = |y: &[f64]| vec![1e-4 * y[0] * (1.0 - y[0]), 1.5 * (y[0] * y[0] - y[1])];
    let iterate = |state: &mut Vec<f64>, times: f64| {
        for _ in 0..times as u64 {
            *state = state.iter().zip(change(state)).map(|(y, change)| y + change).collect();
        }
    };
    let mut plain = vec![0.01, 0.0];
    iterate(&mut plain, 100.0);
    let (mut system, mut method) = (Counted(change, 0), Radau::new(2, 1e-10, true));
    let (mut state, mut length, mut done) = (plain.clone(), 100f64, 0.0);
    while done < 1e5 {
        let attempt = method.attempt(&mut system, &mut state, length);
        if attempt.is_accepted {
            iterate(&mut plain, length);
            done += length;
            // The flow with the same rates would be off by 1e-5.
            assert!(distance(&state, &plain) < 1e-10, "{state:?} for {plain:?}");
        }
        length = attempt.next_length.floor();
    }
    assert!(system.1 < 3000, "{}", system.1);
}

#[test]
fn undefined_rates_end_the_steps() {
    let mut system = Counted(|y: &[f64]| vec![y[0].sqrt()], 0);
    assert!(SwitchingSolver::new(&mut system, vec![-1.0], 1.0).step(&mut system).is_none());
}
