//! One generation of each process, against the formulas of `docs/model.md`.

use koinon::{
    FitnessMap, FitnessOptions, Initial, Model, ModelSpec, MutationKernel, Process, Scores, fitness,
};

use crate::{assert_close, model, options, run};

const SHARES: [f64; 4] = [0.1, 0.4, 0.2, 0.3];
const TURNOVER: f64 = 0.3;
const REPLICATES: u64 = 200_000;

/// Each kernel, with its matrix written out.
fn kernels() -> [(MutationKernel, [[f64; 4]; 4]); 4] {
    let third = 1.0 / 3.0;
    let other = std::array::from_fn(|i| std::array::from_fn(|j| if i == j { 0.0 } else { third }));
    let neighbour =
        [[0.0, 1.0, 0.0, 0.0], [0.5, 0.0, 0.5, 0.0], [0.0, 0.5, 0.0, 0.5], [0.0, 0.0, 1.0, 0.0]];
    let matrix =
        [[0.1, 0.2, 0.3, 0.4], [0.0, 0.0, 1.0, 0.0], [0.7, 0.0, 0.3, 0.0], [0.05, 0.9, 0.0, 0.05]];
    [
        (MutationKernel::Uniform, [[0.25; 4]; 4]),
        (MutationKernel::Other, other),
        (MutationKernel::Neighbour, neighbour),
        (MutationKernel::Matrix(matrix.map(Vec::from).into()), matrix),
    ]
}

fn small_model(edit: impl FnOnce(&mut ModelSpec)) -> Model {
    model(|spec| {
        spec.group_size = Some(3);
        spec.turnover = Some(TURNOVER);
        spec.initial = Some(Initial::Weights(SHARES.into()));
        edit(spec);
    })
}

/// Each strategy's share of the offspring, and its expected share after selection.
fn selection(model: &Model, map: impl Fn(f64) -> f64) -> ([f64; 4], [f64; 4]) {
    let payoffs = fitness(model, &FitnessOptions::default()).unwrap().payoffs;
    let births: [f64; 4] = std::array::from_fn(|i| SHARES[i] * map(payoffs[i]));
    let offspring = births.map(|birth| birth / births.iter().sum::<f64>());
    (offspring, std::array::from_fn(|i| (1.0 - TURNOVER) * SHARES[i] + TURNOVER * offspring[i]))
}

fn expected_state(model: &Model, matrix: [[f64; 4]; 4], map: impl Fn(f64) -> f64) -> [f64; 4] {
    let (offspring, selected) = selection(model, map);
    let flow = |i: usize| (0..4).map(|j| offspring[j] * matrix[j][i]).sum::<f64>() - offspring[i];
    std::array::from_fn(|i| selected[i] + TURNOVER * model.spec().mutation_rate.unwrap() * flow(i))
}

fn next_states(model: &Model) -> Vec<Vec<f64>> {
    run(model, &options(1, REPLICATES))
        .replicates
        .into_iter()
        .map(|replicate| replicate.final_state)
        .collect()
}

#[track_caller]
fn assert_mean(values: impl Iterator<Item = f64> + Clone, expected: f64, what: &str) {
    let count = values.clone().count() as f64;
    let mean = values.clone().sum::<f64>() / count;
    let error = (values.map(|value| (value - mean).powi(2)).sum::<f64>()).sqrt() / count;
    assert!((mean - expected).abs() < 5.0 * error, "{what}: {mean} ± {error} for {expected}");
}

#[test]
fn the_replicator_step_follows_every_kernel_and_fitness_map() {
    type Formula = fn(f64) -> f64;
    let maps: [(FitnessMap, Formula); 3] = [
        (FitnessMap::Payoff, |f| f),
        (FitnessMap::Linear, |f| 0.3 + 0.7 * f),
        (FitnessMap::Exponential, |f| (0.7 * f).exp()),
    ];
    for (kernel, matrix) in kernels() {
        for (name, map) in maps {
            let model = small_model(|spec| {
                (spec.mutation_kernel, spec.mutation_rate) = (Some(kernel.clone()), Some(0.2));
                (spec.fitness_map, spec.intensity) = (Some(name), Some(0.7));
            });
            let ours = &run(&model, &options(1, 1)).replicates[0].final_state;
            assert_close(ours, &expected_state(&model, matrix, map), 1e-15);
        }
    }
}

/// The covariance of shares `a` and `b` after one generation, times the population.
fn covariance(model: &Model, matrix: [[f64; 4]; 4], a: usize, b: usize) -> f64 {
    let (offspring, p) = selection(model, |f| f);
    let is = |i: usize, j: usize| f64::from(i == j);
    let moves = (0..4).flat_map(|from| (0..4).map(move |to| (from, to)));
    let mutation: f64 = moves
        .map(|(from, to)| {
            offspring[from]
                * matrix[from][to]
                * (is(to, a) - is(from, a))
                * (is(to, b) - is(from, b))
        })
        .sum();
    let selection = match model.spec().process.unwrap() {
        Process::WrightFisher => p[a] * (is(a, b) - p[b]),
        // Normalising takes p_a of each strategy's noise away from a, to first order in 1/N.
        Process::Diffusion => (0..4)
            .map(|j| TURNOVER * p[j] * (1.0 - p[j]) * (is(j, a) - p[a]) * (is(j, b) - p[b]))
            .sum(),
        _ => 0.0,
    };
    selection + TURNOVER * model.spec().mutation_rate.unwrap() * mutation
}

#[test]
fn stochastic_steps_have_the_stated_means_and_covariances() {
    // Mutants drawn one by one, as small counts, and as huge ones.
    let sizes = [(10_000, 1e-3), (1000, 0.1), (10u64.pow(15), 0.5)];
    for process in [Process::MutationNoise, Process::WrightFisher, Process::Diffusion] {
        for (kernel, matrix) in kernels() {
            for (population, rate) in sizes {
                let model = small_model(|spec| {
                    (spec.process, spec.population) = (Some(process), Some(population));
                    (spec.mutation_kernel, spec.mutation_rate) = (Some(kernel.clone()), Some(rate));
                });
                let (states, mean) = (next_states(&model), expected_state(&model, matrix, |f| f));
                let deviation =
                    |state: &[f64], i: usize| (state[i] - mean[i]) * (population as f64).sqrt();
                let what = format!("{process}, {kernel:?}, N = {population}");
                for a in 0..4 {
                    assert_mean(states.iter().map(|state| deviation(state, a)), 0.0, &what);
                    for b in 0..=a {
                        let products =
                            states.iter().map(|state| deviation(state, a) * deviation(state, b));
                        assert_mean(products, covariance(&model, matrix, a, b), &what);
                    }
                }
            }
        }
    }
}

/// Everyone plays s0 and every mutant becomes s1, so s1 counts min(Poisson(N), N).
#[test]
fn a_strategy_loses_no_more_individuals_than_it_holds() {
    for process in [Process::MutationNoise, Process::WrightFisher, Process::Diffusion] {
        for population in [3, 49] {
            let model = small_model(|spec| {
                (spec.process, spec.population) = (Some(process), Some(population));
                (spec.turnover, spec.mutation_rate) = (Some(1.0), Some(1.0));
                spec.mutation_kernel = Some(MutationKernel::Neighbour);
                spec.initial = Some(Initial::Named(vec![("s0".into(), 1.0)]));
            });
            let (size, states) = (population as f64, next_states(&model));
            assert!(
                states
                    .iter()
                    .all(|state| state[0] >= 0.0 && (state[0] + state[1] - 1.0).abs() < 1e-15)
            );
            let (mut chance, mut spared) = ((-size).exp(), 0.0);
            for count in (0..population).map(|count| count as f64) {
                spared += chance * (size - count);
                chance *= size / (count + 1.0);
            }
            assert_mean(states.iter().map(|state| state[0] * size), spared, process.name());
        }
    }
}

#[test]
fn wright_fisher_keeps_exactly_its_population() {
    for (kernel, _) in kernels() {
        for population in [2, 7, 10_000, 999_999_999_999_999] {
            for rate in [0.0, 1e-3, 1.0] {
                let model = small_model(|spec| {
                    (spec.process, spec.population) =
                        (Some(Process::WrightFisher), Some(population));
                    (spec.mutation_kernel, spec.mutation_rate) = (Some(kernel.clone()), Some(rate));
                    spec.initial = Some(Initial::Random);
                });
                let size = population as f64;
                for replicate in [1, 2, 300]
                    .into_iter()
                    .flat_map(|last| run(&model, &options(last, 40)).replicates)
                {
                    let counts: Vec<u64> =
                        replicate.final_state.iter().map(|x| (x * size).round() as u64).collect();
                    assert_eq!(counts.iter().sum::<u64>(), population);
                    assert!(
                        counts
                            .iter()
                            .zip(&replicate.final_state)
                            .all(|(&count, &x)| count as f64 / size == x)
                    );
                }
            }
        }
    }
}

/// Under equal scores a strategy takes over with a chance equal to its share.
#[test]
fn neutral_drift_fixes_each_strategy_in_proportion_to_its_share() {
    let model = small_model(|spec| {
        (spec.process, spec.population, spec.mutation_rate) =
            (Some(Process::WrightFisher), Some(50), Some(0.0));
        spec.scores = Some(Scores::new(vec![1.0; 3], vec![1.0; 3]));
    });
    let replicates = run(&model, &options(1500, 8000)).replicates;
    assert!(replicates.iter().all(|replicate| replicate.final_state.contains(&1.0)));
    for (i, share) in SHARES.into_iter().enumerate() {
        assert_mean(replicates.iter().map(|replicate| replicate.final_state[i]), share, "fixation");
    }
}

#[test]
fn diffusion_in_the_smallest_population_stays_on_the_simplex() {
    let model = small_model(|spec| {
        (spec.process, spec.population) = (Some(Process::Diffusion), Some(2));
        (spec.turnover, spec.mutation_rate) = (Some(1.0), Some(0.3));
    });
    for state in next_states(&model) {
        assert!(state.iter().all(|&share| share >= 0.0));
        assert_close(&[state.iter().sum()], &[1.0], 1e-15);
    }
}

#[test]
fn vanishing_shares_reach_zero_rather_than_subnormal_numbers() {
    for (process, population) in [(Process::Replicator, None), (Process::MutationNoise, Some(100))]
    {
        let model = model(|spec| {
            (spec.process, spec.population) = (Some(process), population);
            (spec.group_size, spec.mutation_rate) = (Some(4), Some(0.0));
            spec.parameters = [("T".into(), 1.2), ("P".into(), 0.5)].into();
        });
        assert_eq!(run(&model, &options(100_000, 1)).replicates[0].final_state[4], 0.0);
    }
}

#[test]
fn exponential_fitness_survives_any_intensity() {
    let model = small_model(|spec| {
        (spec.fitness_map, spec.intensity) = (Some(FitnessMap::Exponential), Some(1e100));
        spec.mutation_rate = Some(0.0);
    });
    let payoffs = fitness(&model, &FitnessOptions::default()).unwrap().payoffs;
    let is_best = |i: usize| f64::from(payoffs.iter().all(|&payoff| payoff <= payoffs[i]));
    let expected: [f64; 4] =
        std::array::from_fn(|i| (1.0 - TURNOVER) * SHARES[i] + TURNOVER * is_best(i));
    assert_close(&run(&model, &options(1, 1)).replicates[0].final_state, &expected, 1e-15);
}

#[test]
fn random_starts_are_uniform_on_the_simplex() {
    let model = small_model(|spec| spec.initial = Some(Initial::Random));
    let starts = run(&model, &options(1, REPLICATES)).replicates;
    for i in 0..4 {
        for level in [0.05f64, 0.3, 0.7] {
            let above = starts.iter().map(|start| f64::from(start.mean[i] > level));
            assert_mean(above, (1.0 - level).powi(3), "a share's tail");
        }
    }
}
