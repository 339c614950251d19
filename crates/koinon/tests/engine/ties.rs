//! Games in which strategies earn the same, under mutation that is faint beside the payoffs.

use koinon::Process::{Replicator, ReplicatorOde};
use koinon::{Model, Process, RunOptions, Stability};
use proptest::prelude::*;

use crate::fixed_points::points_of;
use crate::payoffs::seeded;
use crate::{assert_close, run, with_table};

fn scaled(rows: &[Vec<u8>], factor: f64, process: Process, rate: f64) -> Model {
    let row = |row: &Vec<u8>| Vec::from_iter(row.iter().map(|&cell| f64::from(cell) * factor));
    let rows = Vec::from_iter(rows.iter().map(row));
    let rows = Vec::from_iter(rows.iter().map(Vec::as_slice));
    with_table(&rows, process, |spec| spec.mutation_rate = Some(rate))
}

#[test]
fn every_corner_of_a_coordination_game_is_stable() {
    let row = |i: u8| Vec::from_iter((1..=5).map(|j| i * u8::from(i == j)));
    let rows = Vec::from_iter((1..=5).map(row));
    for (factor, process, rate) in
        [(1e5, ReplicatorOde, 1e-4), (1.0, ReplicatorOde, 1e-8), (1.0, Replicator, 1e-10)]
    {
        let found = points_of(&scaled(&rows, factor, process, rate));
        let stable = found.points.iter().filter(|point| point.stability == Stability::Stable);
        assert_eq!((found.points.len(), stable.count(), &found.caveats[..]), (31, 5, &[][..]));
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_strict_equilibrium_repels_each_invader_at_the_rate_of_its_loss(
        mut rows in (4..=6usize).prop_flat_map(|count| {
            prop::collection::vec(prop::collection::vec(0..3u8, count), count)
        }),
        exponent in 3..=12,
    ) {
        rows[0][0] = 3;
        let factor = 10f64.powi(exponent);
        let found = points_of(&scaled(&rows, factor, ReplicatorOde, 1e-4));
        let corner = found.points.iter().find(|point| point.state[0] > 0.999).unwrap();
        let mut exact = Vec::from_iter(rows[1..].iter().map(|row| f64::from(row[0]) - 3.0));
        exact.sort_by(|a, b| b.total_cmp(a));
        let rates = Vec::from_iter(corner.eigenvalues.iter().map(|[real, _]| real / factor));
        assert_eq!(corner.stability, Stability::Stable);
        assert_close(&rates, &exact, 1e-5);
    }
}

#[test]
fn a_point_that_rounding_blurs_is_right_or_has_a_warning() {
    // The first mutants' effects cancel along a line of equilibria, so terms in μ² place the point.
    let rows = [[0, 1, 2, 2], [2, 2, 2, 0], [2, 0, 2, 1], [0, 2, 2, 2]].map(Vec::from);
    for exponent in 0..10 {
        let found = points_of(&scaled(&rows, 10f64.powi(exponent), ReplicatorOde, 1e-4));
        if exponent == 0 || !found.caveats.iter().any(|caveat| caveat.contains("rounding")) {
            let [point] = &found.points[..] else { panic!("{found:?}") };
            assert_eq!(point.stability, Stability::Stable);
            assert_close(&[point.state[2], point.state[3]], &[0.2, 8.0 / 15.0], 1e-3);
        }
    }
}

#[test]
fn a_rate_that_rounding_hides_gets_a_warning() {
    // Between the twins only mutation acts, so their mixed point is a saddle with the rate -μ.
    let twins = [[0, 0, 2], [1, 1, 0], [0, 0, 2]].map(Vec::from);
    for exponent in 0..10 {
        let found = points_of(&scaled(&twins, 10f64.powi(exponent), ReplicatorOde, 1e-4));
        let is_saddle = found.points.iter().any(|point| point.stability == Stability::Saddle);
        let is_doubted = found.caveats.iter().any(|caveat| caveat.contains("rounding"));
        assert!(is_saddle != is_doubted && (is_saddle || exponent > 4), "{found:?}");
    }
}

#[test]
fn a_run_rests_where_a_strategy_loses_only_against_itself() {
    let model = scaled(&[vec![1, 1], vec![1, 0]], 1e12, ReplicatorOde, 1e-4);
    let end = &run(&model, &RunOptions::default()).replicates[0].final_state;
    // Selection takes 1e12 x², and mutation brings μ/2.
    assert_close(&[end[1] / (0.5e-4f64 / 1e12).sqrt()], &[1.0], 1e-6);
}
