//! Updates on a list of individuals, against the exact chain of the same process.

use super::individuals::{Individuals, Margins};
use super::{UpdateRule, Updates};
use crate::control::Control;
use crate::game::{GameName, Payoffs};
use crate::model::{Model, ModelSpec};
use crate::numeric::compositions::Compositions;
use crate::numeric::instruction_set::InstructionSet;
use crate::numeric::testing::{assert_fits, streams};
use crate::population::Groups;
use crate::process::{FitnessMap, MutationKernel, Process, ProcessKind, StepFailure};

fn updates(process: Process, start: &[usize], edit: impl Fn(&mut ModelSpec)) -> Updates {
    let population = Some(start.iter().sum::<usize>() as u64);
    let mut spec = ModelSpec { process: Some(process), population, ..ModelSpec::default() };
    edit(&mut spec);
    let dynamics = Model::new(spec).unwrap().dynamics;
    let ProcessKind::Updates(rule) = dynamics.kind() else { unreachable!() };
    Updates::new(rule, &dynamics, InstructionSet::available()[0])
}

/// The chance of each state after N updates, each of which works out its payoffs.
fn exact_generation(updates: &mut Updates, start: &[usize], states: &Compositions) -> Vec<f64> {
    let mut transitions = Vec::new();
    for (source, counts) in states.iter().enumerate() {
        updates.visit(&counts).unwrap();
        for change in &updates.changes {
            let mut next = counts.clone();
            (next[change.from], next[change.to]) = (next[change.from] - 1, next[change.to] + 1);
            transitions.push((source, states.position(&next), change.chance));
        }
    }
    let mut chances = Vec::from_iter(states.iter().map(|counts| f64::from(counts == start)));
    for _ in 0..start.iter().sum() {
        let before = chances.clone();
        for &(source, target, chance) in &transitions {
            chances[source] -= before[source] * chance;
            chances[target] += before[source] * chance;
        }
    }
    chances
}

fn assert_exact(process: Process, start: &[usize], what: &str, edit: impl Fn(&mut ModelSpec)) {
    let (mut updates, control) = (updates(process, start, edit), Control::default());
    let states = Compositions::new(start.len(), start.iter().sum());
    let chances = exact_generation(&mut updates, start, &states);
    let (margins, mut individuals) = (Margins::new(&updates), Individuals::default());
    let (mut stream, mut seen) = (streams(1), vec![0; chances.len()]);
    for _ in 0..50_000 {
        individuals.start(start, &mut updates, &margins).unwrap();
        individuals.generation(&mut updates, &margins, &mut stream, &control).unwrap();
        seen[states.position(individuals.counts())] += 1;
    }
    assert_fits(&seen, &chances, &format!("{process}, {what}"));
}

/// Each strategy does badly among its own kind, so payoffs that lag behind would overshoot.
fn crowding(unit: f64) -> Option<Payoffs> {
    let rows = [[0.02, 1.0, 0.9], [0.8, 0.1, 1.0], [1.0, 0.7, 0.05]];
    Some(Payoffs::new(None, rows.map(|row| row.map(|cell| unit * cell).to_vec()).to_vec()))
}

#[test]
fn a_generation_has_the_distribution_of_the_exact_chain_at_any_intensity() {
    for process in [Process::Fermi, Process::Moran] {
        for (intensity, unit) in [(0.5, 1.0), (6.0, 1.0), (40e-6, 1e6), (5e3, 1.0)] {
            assert_exact(process, &[25, 14, 1], &format!("w = {intensity}"), |spec| {
                (spec.payoffs, spec.intensity) = (crowding(unit), Some(intensity));
                (spec.fitness_map, spec.mutation_rate) =
                    (Some(FitnessMap::Exponential), Some(0.05));
            });
        }
    }
}

#[test]
fn so_it_has_under_the_linear_maps_and_with_strategies_that_arise() {
    for (map, intensity) in [(FitnessMap::Payoff, None), (FitnessMap::Linear, Some(0.8))] {
        assert_exact(Process::Moran, &[36, 4, 0], &format!("{map}"), |spec| {
            (spec.payoffs, spec.fitness_map, spec.intensity) =
                (crowding(3.0), Some(map), intensity);
            spec.mutation_rate = Some(0.1);
        });
    }
    for process in [Process::Fermi, Process::Moran] {
        assert_exact(process, &[14, 0, 6, 0], "the trigger game", |spec| {
            (spec.group_size, spec.mutation_rate) = (Some(3), Some(0.2));
            (spec.fitness_map, spec.intensity) = (Some(FitnessMap::Exponential), Some(3.0));
            spec.mutation_kernel = Some(MutationKernel::Neighbour);
        });
        assert_exact(process, &[20, 5, 15], "with replacement, and a rate of -0", |spec| {
            (spec.game, spec.groups) =
                (Some(GameName::OptionalPublicGoods), Some(Groups::WithReplacement));
            (spec.fitness_map, spec.mutation_rate) = (Some(FitnessMap::Exponential), Some(-0.0));
        });
    }
}

#[test]
fn a_negative_fitness_is_found_in_the_first_state_that_has_it() {
    // The first earns -1 + 4 x from a share x of the others on the third, which is dying out.
    let rows = vec![vec![-1.0, -1.0, 3.0], vec![9.0; 3], vec![0.01; 3]];
    let start = [200, 90, 111];
    let mut updates = updates(Process::Moran, &start, |spec| {
        (spec.payoffs, spec.mutation_rate) = (Some(Payoffs::new(None, rows.clone())), Some(0.0));
    });
    assert_eq!(updates.rule, UpdateRule::Moran);
    let (margins, mut individuals) = (Margins::new(&updates), Individuals::default());
    for seed in 0..50 {
        individuals.start(&start, &mut updates, &margins).unwrap();
        let ended =
            individuals.generation(&mut updates, &margins, &mut streams(seed), &Control::default());
        assert!(matches!(ended, Err(StepFailure::NegativeFitness { strategy: 0, .. })));
        assert_eq!(individuals.counts()[2], 99);
    }
}
