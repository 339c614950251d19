//! The engine through its public interface, against independent methods.

mod attractors;
mod branches;
mod chains;
mod chaos;
mod escapes;
mod fixed_points;
mod games;
mod large_payoffs;
mod layers;
mod many_pairs;
mod many_strategies;
mod measures;
mod mutants;
mod nash;
mod networks;
mod ode;
mod payoffs;
mod populations;
mod processes;
mod random_games;
mod reference_values;
mod regions;
mod repeated;
mod reproducibility;
mod runs;
mod slow_payoffs;
mod slow_rounds;
mod stable_mixture;
mod stopped_runs;
mod sweeps;
mod ties;
mod units;
mod validation;

use koinon::{Control, Model, ModelSpec, Payoffs, Process, Run, RunOptions, RunResult};

fn model(edit: impl FnOnce(&mut ModelSpec)) -> Model {
    let mut spec = ModelSpec::default();
    edit(&mut spec);
    Model::new(spec).unwrap()
}

fn at_punishment(punishment: f64) -> Model {
    model(|spec| spec.parameters = [("P".into(), punishment)].into())
}

fn changed(base: &Model, edit: impl FnOnce(&mut ModelSpec)) -> Model {
    model(|spec| {
        *spec = base.spec().clone();
        edit(spec);
    })
}

/// The processes that move a whole generation at a time.
const IN_GENERATIONS: [Process; 4] =
    [Process::Replicator, Process::MutationNoise, Process::WrightFisher, Process::Diffusion];

/// A game from rows of payoffs, under a `process`.
fn with_table(rows: &[&[f64]], process: Process, edit: impl FnOnce(&mut ModelSpec)) -> Model {
    model(|spec| {
        spec.payoffs = Some(Payoffs::new(None, rows.iter().map(|row| row.to_vec()).collect()));
        spec.process = Some(process);
        edit(spec);
    })
}

/// Seeded options.
fn options(generations: u64, replicates: u64) -> RunOptions {
    let mut options = RunOptions::default();
    options.generations = Some(generations);
    options.replicates = Some(replicates);
    options.seed = Some(1);
    options
}

fn run(model: &Model, options: &RunOptions) -> RunResult {
    Run::new(model, options).unwrap().execute(&Control::default()).unwrap()
}

#[track_caller]
fn assert_close(ours: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(ours.len(), expected.len());
    for (i, (ours, expected)) in ours.iter().zip(expected).enumerate() {
        assert!((ours - expected).abs() <= tolerance, "entry {i}: {ours} for {expected}");
    }
}
