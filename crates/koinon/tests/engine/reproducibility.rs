//! A seed gives the same bits however the work is arranged.

use koinon::{
    Along, Axis, Control, FitnessMap, GameName, Grid, Groups, Initial, InstructionSet, Model,
    ModelSpec, MutationKernel, Outcome, Process, Replicate, Run, Sweep, SweepOptions, attractors,
    branches, equilibria, switching,
};

use crate::{model, options, run};

/// Every process with every way of drawing mutants, and every payoff kernel, with a run length.
fn cases() -> Vec<(Model, u64)> {
    let mut cases = Vec::new();
    for &process in &crate::IN_GENERATIONS {
        for kernel in [MutationKernel::Uniform, MutationKernel::Other, MutationKernel::Neighbour] {
            for population in [300, 10u64.pow(6), 10u64.pow(7), 10u64.pow(15)] {
                let model = model(|spec| {
                    spec.process = Some(process);
                    spec.population = process.is_stochastic().then_some(population);
                    (spec.initial, spec.mutation_kernel) =
                        (Some(Initial::Random), Some(kernel.clone()));
                    spec.fitness_map = (population == 300).then_some(FitnessMap::Exponential);
                });
                cases.push((model, 1100));
            }
        }
    }
    for size in (2..=20).chain([33, 65, 400, 401]) {
        for (process, population) in
            [(Process::Replicator, None), (Process::WrightFisher, Some(40))]
        {
            let model = model(|spec| {
                (spec.group_size, spec.initial) = (Some(size), Some(Initial::Random));
                (spec.process, spec.population) = (Some(process), population);
            });
            cases.push((model, if size < 100 { 30 } else { 8 }));
        }
    }
    cases
}

fn bits(replicates: &[Replicate]) -> Vec<u64> {
    let values = replicates.iter().flat_map(|replicate| {
        let derived = [replicate.mean_payoff, replicate.cooperation.unwrap()];
        replicate.final_state.iter().chain(&replicate.mean).copied().chain(derived)
    });
    values.map(f64::to_bits).collect()
}

#[test]
fn instruction_sets_and_threads_agree_bit_for_bit() {
    for (model, generations) in cases() {
        let mut options = options(generations, 37);
        let expected = bits(&run(&model, &options).replicates);
        for (set, threads) in InstructionSet::available().into_iter().zip([1, 3, 5]) {
            (options.instruction_set, options.threads) = (Some(set), Some(threads));
            assert!(
                bits(&run(&model, &options).replicates) == expected,
                "{set}: {:?}",
                model.spec()
            );
        }
    }
}

#[test]
fn any_replicate_can_be_run_again_alone() {
    for (model, generations) in cases() {
        let together = run(&model, &options(generations, 19)).replicates;
        for (set, index) in InstructionSet::available().into_iter().zip([18, 0, 9]) {
            let mut options = options(generations, 1);
            (options.instruction_set, options.first_replicate) = (Some(set), Some(index as u64));
            let alone = run(&model, &options).replicates;
            assert!(bits(&alone) == bits(&together[index..=index]), "{set}: {:?}", model.spec());
        }
    }
}

#[test]
fn seeds_and_replicates_differ() {
    let model =
        model(|spec| (spec.process, spec.population) = (Some(Process::Diffusion), Some(1000)));
    let mut finals = Vec::new();
    for seed in 0..10 {
        let mut options = options(3, 10);
        options.seed = Some(seed);
        finals.extend(run(&model, &options).replicates.chunks(1).map(bits));
    }
    finals.sort();
    finals.dedup();
    assert_eq!(finals.len(), 100);
}

/// Holds other machines and later versions to these bits. Users publish their seeds, so a new digest
/// needs a wrong result or a gain of 1.5 times, and a new version that warns of it.
#[test]
fn seeded_results_are_the_same_on_every_machine() {
    let others = [
        (GameName::TriggerPd, Process::ReplicatorOde, None),
        (GameName::TriggerPd, Process::Fermi, Some(30)),
        (GameName::TriggerPd, Process::Fermi, Some(1000)),
        (GameName::TriggerPd, Process::Moran, Some(1000)),
        (GameName::StagHunt, Process::Diffusion, Some(1000)),
    ];
    let others = others.map(|(game, process, population)| {
        let edit = |spec: &mut ModelSpec| {
            (spec.game, spec.process, spec.population) = (Some(game), Some(process), population);
            spec.mutation_rate = Some(1e-3);
        };
        (model(edit), 50)
    });
    let all = cases().into_iter().chain(others).flat_map(|(model, last)| {
        let mut options = options(last, 3);
        if model.is_continuous() {
            (options.generations, options.time) = (None, Some(1e5));
        }
        bits(&run(&model, &options).replicates)
    });
    let digest = all
        .fold(0u64, |digest, bits| (digest.rotate_left(29) ^ bits).wrapping_mul(0x100_0000_01b3));
    assert_eq!(digest, 15403593039064700785);
}

#[test]
fn every_study_gives_the_same_result_on_any_threads_and_instruction_set() {
    let fast = |spec: &mut ModelSpec| (spec.turnover, spec.mutation_rate) = (Some(1.0), Some(1e-3));
    let noisy = model(|spec| {
        (spec.process, spec.population) = (Some(Process::Diffusion), Some(3000));
    });
    let (exact, control) = (model(fast), Control::default());
    let machines = InstructionSet::available().into_iter().cycle().zip([1, 2, 5]);
    let results = Vec::from_iter(machines.map(|(set, threads)| {
        let mut all = SweepOptions::default();
        all.run = options(100_000, 35);
        (all.run.instruction_set, all.run.threads) = (Some(set), Some(threads));
        (all.starts, all.cycle_samples) = (Some(21), Some(4));
        all.along = Some(Along::new("P", 0.3, 0.4, false).unwrap());
        (
            equilibria(&exact, &all.equilibria(), &control).unwrap(),
            attractors(&exact, &all.attractors(), &control).unwrap(),
            branches(&exact, &all.branches(), &control).unwrap(),
            switching(&noisy, &all.switching(), &control).unwrap(),
        )
    }));
    assert!(!results[0].2.cycles.is_empty() && results[0].3.regimes.len() > 1);
    assert!(results.iter().all(|result| *result == results[0]));
}

#[test]
fn every_game_and_process_agrees_on_any_machine_alone_and_in_a_sweep() {
    let games = [
        GameName::TriggerPd,
        GameName::StagHunt,
        GameName::OptionalPublicGoods,
        GameName::RockPaperScissors,
    ];
    for (game, &process) in
        games.into_iter().flat_map(|game| Process::ALL.iter().map(move |process| (game, process)))
    {
        let base = model(|spec| {
            (spec.game, spec.process, spec.initial) =
                (Some(game), Some(process), Some(Initial::Random));
            spec.population = process.is_stochastic().then_some(30);
            spec.groups = process.has_whole_counts().then_some(Groups::WithoutReplacement);
            (spec.fitness_map, spec.mutation_rate) = (Some(FitnessMap::Exponential), Some(0.01));
        });
        let mut all = SweepOptions::default();
        (all.run, all.run.burn_in) = (options(40, 11), Some(3.0));
        if base.is_continuous() {
            (all.run.generations, all.run.time) = (None, Some(7.5));
        }
        let expected = run(&base, &all.run).replicates;
        // Stopping for a row in every generation must change nothing.
        all.run.every = Some(1.0);
        let mut ignore = |_: koinon::Row| Ok(());
        let recorded =
            Run::new(&base, &all.run).unwrap().recording(&mut ignore).execute(&Control::default());
        assert_eq!(recorded.unwrap().replicates, expected, "{base}");

        let (name, &value) = base.spec().parameters.first_key_value().unwrap();
        let grid = Grid::new(vec![Axis::list(name, vec![value + 0.1, value]).unwrap()]).unwrap();
        for (set, threads) in InstructionSet::available().into_iter().zip([1, 3, 2]) {
            (all.run.instruction_set, all.run.threads) = (Some(set), Some(threads));
            let mut points = Sweep::new(&base, grid.clone(), &all)
                .unwrap()
                .collect(&Control::default())
                .unwrap();
            let Outcome::Run(swept) = points.remove(1).unwrap().result.unwrap().outcome else {
                panic!()
            };
            assert_eq!(swept.replicates, expected, "{set}: {base}");
        }
    }
}
