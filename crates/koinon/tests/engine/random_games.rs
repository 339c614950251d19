//! Random games, and the same games in other units or with their strategies in another order.

use koinon::{Compositions, FitnessMap, Initial, Model, ModelSpec, Payoffs, Process, Scores};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::model;

/// Payoffs in millionths, so that a shift by a whole number leaves them short decimals.
#[derive(Clone, Debug)]
pub struct Game {
    pub group_size: usize,
    /// A row for each strategy as in [`Payoffs`], or the two score lists of the trigger game.
    pub rows: Vec<Vec<i64>>,
    pub is_trigger: bool,
}

pub fn any_table(
    strategies: impl Strategy<Value = usize>,
    group_sizes: impl Strategy<Value = usize>,
) -> impl Strategy<Value = Game> {
    (strategies, group_sizes).prop_flat_map(|(count, group_size)| {
        let columns = Compositions::count(count, if group_size == 2 { 1 } else { group_size });
        let rows = vec(vec(100_000..3_000_000i64, columns as usize), count);
        rows.prop_map(move |rows| Game { group_size, rows, is_trigger: false })
    })
}

pub fn any_dilemma() -> impl Strategy<Value = Game> {
    (2..=4i64, 1_100_000..1_900_000i64, 50_000..950_000i64).prop_map(|(others, t, p)| {
        let cooperate = (0..=others).map(|k| 1_000_000 * k / others).collect();
        let defect = (0..=others).map(|k| (t * k + p * (others - k)) / others).collect();
        Game { group_size: others as usize + 1, rows: vec![cooperate, defect], is_trigger: true }
    })
}

pub fn any_game() -> impl Strategy<Value = Game> {
    prop_oneof![3 => any_table(2..=4usize, 2..=4usize), 1 => any_dilemma()]
}

/// A payoff f becomes `factor` (f + `shift`), and strategy i moves on by `rotation` places, after
/// the first two have been `swapped`.
#[derive(Clone, Copy, Debug)]
pub struct Units {
    pub factor: f64,
    pub shift: i64,
    pub rotation: usize,
    pub swapped: bool,
}

pub fn any_units() -> impl Strategy<Value = Units> {
    let factor = || prop_oneof![Just(1e-9), Just(1e12), (-9.0..12.0).prop_map(|e| 10f64.powf(e))];
    let shift = |most: u32| {
        (0..=most, any::<bool>()).prop_map(|(e, up)| (2 * i64::from(up) - 1) * 10i64.pow(e))
    };
    // Under a factor, the shifted payoffs are themselves rounded.
    let both = prop_oneof![(factor(), Just(0)), (Just(1.0), shift(8)), (factor(), shift(5))];
    (both, 0..4usize, any::<bool>()).prop_map(|((factor, shift), rotation, swapped)| Units {
        factor,
        shift,
        rotation,
        swapped,
    })
}

impl Units {
    pub const SAME: Self = Self { factor: 1.0, shift: 0, rotation: 0, swapped: false };

    pub fn in_same_order(self) -> Self {
        Self { rotation: 0, swapped: false, ..self }
    }

    /// Without the changes that the game or the process does not ignore.
    pub fn suiting(self, game: &Game, (process, map): Dynamics) -> Self {
        let ignores_shift = map == FitnessMap::Exponential
            || matches!(process, Process::ReplicatorOde | Process::Fermi);
        let ordered = if game.is_trigger { self.in_same_order() } else { self };
        Self { shift: if ignores_shift { self.shift } else { 0 }, ..ordered }
    }

    /// The new place of a strategy.
    pub fn place(self, strategy: usize, count: usize) -> usize {
        let swapped = if self.swapped && strategy < 2 { 1 - strategy } else { strategy };
        (swapped + self.rotation) % count
    }

    pub fn reordered<T: Clone>(self, values: &[T]) -> Vec<T> {
        let mut moved = values.to_vec();
        (0..values.len()).for_each(|i| moved[self.place(i, values.len())] = values[i].clone());
        moved
    }

    /// A payoff in the original units.
    pub fn restored(self, payoff: f64) -> f64 {
        payoff / self.factor - self.shift as f64
    }

    pub fn payoff(self, millionths: i64) -> f64 {
        (millionths + 1_000_000 * self.shift) as f64 / 1e6 * self.factor
    }
}

pub type Dynamics = (Process, FitnessMap);

pub fn any_dynamics(processes: &'static [Process]) -> impl Strategy<Value = Dynamics> {
    let has_map = |process| !matches!(process, Process::ReplicatorOde | Process::Fermi);
    (proptest::sample::select(processes), proptest::sample::select(FitnessMap::ALL)).prop_map(
        move |(process, map)| (process, if has_map(process) { map } else { FitnessMap::Payoff }),
    )
}

impl Game {
    pub fn strategies(&self) -> usize {
        if self.is_trigger { self.group_size + 1 } else { self.rows.len() }
    }

    /// Sets the game alone.
    pub fn set(&self, spec: &mut ModelSpec, units: Units) {
        let row = |row: &Vec<i64>| Vec::from_iter(row.iter().map(|&cell| units.payoff(cell)));
        let rows = Vec::from_iter(self.rows.iter().map(row));
        spec.group_size = Some(self.group_size as u64);
        if self.is_trigger {
            spec.scores = Some(Scores::new(rows[0].clone(), rows[1].clone()));
            return;
        }
        let seats = if self.group_size == 2 { 1 } else { self.group_size };
        let groups = Vec::from_iter(Compositions::new(rows.len(), seats).iter());
        let moved = |row: &Vec<f64>| {
            let source =
                |group: &Vec<usize>| groups.iter().position(|old| units.reordered(old) == *group);
            Vec::from_iter(groups.iter().map(|group| row[source(group).unwrap()]))
        };
        let rows = units.reordered(&Vec::from_iter(rows.iter().map(moved)));
        spec.payoffs = Some(Payoffs::new(None, rows));
    }

    /// With the intensity, or under the ODE the mutation rate, scaled to match the `units`.
    pub fn model(&self, (process, map): Dynamics, mutation_rate: f64, units: Units) -> Model {
        model(|spec| {
            self.set(spec, units);
            match_rates(spec, (process, map), mutation_rate, units);
            let weights = Vec::from_iter((1..=self.strategies()).map(|weight| weight as f64));
            spec.initial = Some(Initial::Weights(units.reordered(&weights)));
            // It is a multiple of the sum of the weights, so no tie is broken by the order.
            let total: f64 = weights.iter().sum();
            spec.population =
                process.is_stochastic().then_some(total as u64 * (1 + 14 / total as u64));
        })
    }
}

pub fn match_rates(spec: &mut ModelSpec, (process, map): Dynamics, rate: f64, units: Units) {
    (spec.process, spec.fitness_map) = (Some(process), Some(map));
    spec.mutation_rate = Some(rate / time_unit(process, units));
    spec.intensity = match map {
        // The background fitness 1 - w keeps its ratio to w f.
        FitnessMap::Linear => Some(1.0 / (1.0 + 100.0 * units.factor)),
        _ if map == FitnessMap::Exponential || process == Process::Fermi => {
            Some(1.0 / units.factor)
        }
        _ => None,
    };
}

/// What a time or a period is multiplied by.
pub fn time_unit(process: Process, units: Units) -> f64 {
    if process == Process::ReplicatorOde { 1.0 / units.factor } else { 1.0 }
}
