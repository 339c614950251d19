//! The Hamiltonian against the exact chances of a large population, and its derivatives against
//! differences.

use super::Hamiltonian;
use crate::game::Payoffs;
use crate::model::{Model, ModelSpec};
use crate::numeric::instruction_set::InstructionSet;
use crate::numeric::matrix::{add_scaled, dot};
use crate::process::{Dynamics, FitnessMap, Process, ProcessKind, Updates};

const SHARES: [f64; 3] = [0.5, 0.2, 0.3];
const MOMENTA: [f64; 3] = [0.9, -0.4, 0.1];

fn dynamics(process: Process) -> Dynamics {
    let rows = vec![vec![3.0, 0.5, 1.0], vec![1.0, 2.0, 4.0], vec![2.5, 1.0, 0.2]];
    let spec = ModelSpec {
        payoffs: Some(Payoffs::new(None, rows)),
        process: Some(process),
        population: Some(1_000_000),
        mutation_rate: Some(0.07),
        turnover: Some(0.4),
        intensity: Some(0.8),
        fitness_map: Some(FitnessMap::Exponential),
        ..ModelSpec::default()
    };
    Model::new(spec).unwrap().dynamics
}

fn at<'a>(dynamics: &'a Dynamics, shares: &[f64], momenta: &[f64]) -> Hamiltonian<'a> {
    let mut hamiltonian = Hamiltonian::new(dynamics);
    hamiltonian.visit(shares).unwrap();
    hamiltonian.evaluate(momenta);
    hamiltonian.differentiate(momenta);
    hamiltonian
}

#[test]
fn under_updates_it_sums_the_chances_of_the_chain() {
    for process in [Process::Moran, Process::Fermi, Process::Introspection] {
        let dynamics = dynamics(process);
        let ProcessKind::Updates(rule) = dynamics.kind() else { unreachable!() };
        let mut updates = Updates::new(rule, &dynamics, InstructionSet::Baseline);
        updates.visit(&updates.counts(&SHARES)).unwrap();
        let terms = updates
            .changes
            .iter()
            .map(|own| own.chance * (MOMENTA[own.to] - MOMENTA[own.from]).exp_m1());
        assert!(
            (at(&dynamics, &SHARES, &MOMENTA).value - terms.sum::<f64>()).abs() < 1e-5,
            "{process}"
        );
    }
}

#[test]
fn its_derivatives_are_the_limits_of_differences() {
    const STEP: f64 = 1e-5;
    for &process in Process::WELL_MIXED.iter().filter(|own| own.is_stochastic()) {
        let dynamics = dynamics(process);
        let centre = at(&dynamics, &SHARES, &MOMENTA);
        for direction in [[1.0, -1.0, 0.0], [0.3, 0.7, -1.0]] {
            let moved = |mut values: [f64; 3], step: f64| {
                add_scaled(&mut values, step, &direction);
                values
            };
            let by_momenta =
                [-STEP, STEP].map(|step| at(&dynamics, &SHARES, &moved(MOMENTA, step)));
            let by_shares = [-STEP, STEP].map(|step| at(&dynamics, &moved(SHARES, step), &MOMENTA));
            for ([low, high], first, second) in [
                (by_momenta, &centre.velocity, &centre.covariance),
                (by_shares, &centre.force, &centre.mixed),
            ] {
                let assert_slope = |change: f64, slopes: &[f64]| {
                    assert!(
                        (change / (2.0 * STEP) - dot(slopes, &direction)).abs() < 1e-8,
                        "{process}"
                    );
                };
                assert_slope(high.value - low.value, first);
                (0..3).for_each(|i| assert_slope(high.velocity[i] - low.velocity[i], &second[i]));
            }
        }
    }
}
