//! Runs that stand still say why, and one that cannot go on keeps what it had.

use koinon::Process::{Diffusion, Fermi, Moran, Replicator, ReplicatorOde, WrightFisher};
use koinon::{
    Control, Error, Initial, Model, Process, Row, Run, RunOptions, RunResult, SketchPlan,
};

use crate::{options, run, with_table};

const DILEMMA: [&[f64]; 2] = [&[3.0, 0.5], &[5.0, 1.0]];
const COORDINATION: [&[f64]; 2] = [&[3.0, 1.0], &[1.0, 2.0]];
const HAWK_DOVE: [&[f64]; 2] = [&[1.0, 3.0], &[2.0, 1.0]];
const CYCLIC: [&[f64]; 3] = [&[2.0, 1.0, 3.0], &[3.0, 2.0, 1.0], &[1.0, 3.0, 2.0]];

fn starting(rows: &[&[f64]], process: Process, rate: f64, start: &[f64]) -> Model {
    with_table(rows, process, |spec| {
        (spec.mutation_rate, spec.initial) = (Some(rate), Some(Initial::Weights(start.into())));
        spec.population = process.is_stochastic().then_some(300);
    })
}

fn caveats(rows: &[&[f64]], process: Process, rate: f64, start: &[f64]) -> String {
    let own = if process == ReplicatorOde { RunOptions::default() } else { options(100, 1) };
    run(&starting(rows, process, rate, start), &own).caveats.join("\n")
}

#[test]
fn a_run_that_stands_still_says_why() {
    for process in [Replicator, ReplicatorOde] {
        assert!(caveats(&COORDINATION, process, 0.0, &[1.0, 2.0]).contains("unstable fixed point"));
        assert!(caveats(&DILEMMA, process, 0.0, &[1.0, 0.0]).starts_with("s1 would invade"));
        assert!(caveats(&CYCLIC, process, 0.0, &[1.0, 1.0, 0.0]).starts_with("s2 would invade"));
    }
    assert!(caveats(&CYCLIC, Replicator, 1e-4, &[1.0; 3]).contains("unstable fixed point"));
    assert!(caveats(&CYCLIC, ReplicatorOde, 0.0, &[1.0; 3]).contains("not shown to be stable"));
    assert!(caveats(&DILEMMA, Fermi, 0.0, &[1.0, 0.0]).contains("s0 starts alone"));
    let tiny: [&[f64]; 2] = [&[3e-9, 0.0], &[5e-9, 1e-9]];
    for rate in [0.0, 1e-2] {
        assert!(caveats(&tiny, ReplicatorOde, rate, &[1.0, 1.0]).contains("a time of 5e8 or more"));
    }
}

#[test]
fn a_run_that_moves_or_rests_at_a_stable_point_has_no_caveat() {
    for process in [Replicator, ReplicatorOde] {
        assert_eq!(caveats(&HAWK_DOVE, process, 0.0, &[2.0, 1.0]), "");
        assert_eq!(caveats(&DILEMMA, process, 0.0, &[0.0, 1.0]), "");
        assert_eq!(caveats(&DILEMMA, process, 1e-9, &[1.0, 0.0]), "");
        assert_eq!(caveats(&COORDINATION, process, 0.0, &[1.0, 2.000_001]), "");
    }
    assert_eq!(caveats(&COORDINATION, Moran, 0.0, &[1.0, 2.0]), "");
}

/// With every row that it recorded.
fn recorded(model: &Model, options: &RunOptions) -> (RunResult, Vec<(u64, u64, Vec<f64>)>) {
    let mut rows = Vec::new();
    let mut record = |row: Row| {
        rows.push((row.replicate, row.generation, row.values.to_vec()));
        Ok(())
    };
    let own =
        Run::new(model, options).unwrap().keeping_partial().sketching(SketchPlan::Separate(1));
    (own.recording(&mut record).execute(&Control::default()).unwrap(), rows)
}

#[test]
fn a_negative_fitness_leaves_the_run_up_to_there() {
    // The second takes over slowly, and on the way the first comes to earn less than nothing.
    let rows: [&[f64]; 2] = [&[1.0, -0.2], &[1.3, 0.2]];
    for process in [Replicator, WrightFisher, Diffusion, Moran] {
        let (model, mut long) = (starting(&rows, process, 1e-3, &[9.0, 1.0]), options(100_000, 11));
        (long.burn_in, long.every) = (Some(2.0), Some(3.0));
        let (stopped, kept) = recorded(&model, &long);
        let cause = stopped.error.clone().unwrap();
        assert!(cause.problem.contains(&format!("in generation {} of", stopped.generations_done)));
        assert!(stopped.partial && cause.problem.contains("negative fitness"));

        let mut short = long.clone();
        short.generations = Some(stopped.generations_done);
        let (whole, all) = recorded(&model, &short);
        assert_eq!((&whole.replicates, &all, &whole.error), (&stopped.replicates, &kept, &None));
        assert_eq!(whole.sketch, stopped.sketch);

        let strict = Run::new(&model, &long).unwrap().execute(&Control::default());
        assert!(matches!(strict, Err(Error::Invalid(same)) if same == cause));
        // With nothing to keep, it is an error like any other.
        long.burn_in = Some(50_000.0);
        assert!(
            Run::new(&model, &long)
                .unwrap()
                .keeping_partial()
                .execute(&Control::default())
                .is_err()
        );
    }
}
