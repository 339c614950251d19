//! What a run records, averages and sketches, and how it ends early.

use koinon::internal::SketchInternals;
use koinon::{
    Control, Error, Initial, Model, Process, Row, Run, RunOptions, RunResult, Scores, Sketch,
    SketchPlan,
};

use crate::{assert_close, model, options, run};

type Table = Vec<(u64, u64, Vec<f64>)>;

fn noisy() -> Model {
    model(|spec| (spec.process, spec.population) = (Some(Process::Diffusion), Some(500)))
}

/// Runs with rows and a sketch, and cancels on seeing generation `cancel_at`.
fn record(
    model: &Model,
    options: &RunOptions,
    plan: SketchPlan,
    cancel_at: u64,
) -> (RunResult, Table) {
    let (control, mut table) = (Control::default(), Table::new());
    let mut recorder = |row: Row| {
        if row.generation >= cancel_at {
            control.cancel();
        }
        table.push((row.generation, row.replicate, row.values.to_vec()));
        Ok(())
    };
    let run = Run::new(model, options).unwrap().recording(&mut recorder).sketching(plan);
    (run.execute(&control).unwrap(), table)
}

#[test]
fn means_cover_every_generation_after_the_burn_in_but_the_last() {
    let mut options = options(5000, 11);
    (options.burn_in, options.every) = (Some(1500.0), Some(1.0));
    let (result, table) = record(&noisy(), &options, SketchPlan::Pooled, u64::MAX);
    for replicate in &result.replicates {
        let rows: Vec<_> =
            table.iter().filter(|row| row.1 == replicate.index).map(|row| &row.2).collect();
        let (last, rows) = rows.split_last().unwrap();
        let means: Vec<f64> =
            (0..9).map(|i| rows.iter().map(|row| row[i]).sum::<f64>() / 3500.0).collect();
        assert_close(&replicate.mean, &means[..7], 1e-13);
        assert_close(&[replicate.mean_payoff, replicate.cooperation.unwrap()], &means[7..], 1e-13);
        assert_eq!(replicate.final_state, last[..7]);
    }
    options.every = Some(777.0);
    assert_eq!(run(&noisy(), &options).replicates, result.replicates);
}

#[test]
fn rows_come_in_one_order_on_any_number_of_threads() {
    let mut options = options(100, 20);
    (options.burn_in, options.every, options.first_replicate) = (Some(5.0), Some(40.0), Some(1000));
    let tables = [1, 3].map(|threads| {
        options.threads = Some(threads);
        record(&noisy(), &options, SketchPlan::Pooled, u64::MAX).1
    });
    assert_eq!(tables[0], tables[1]);
    let expected =
        [5, 45, 85, 100].into_iter().flat_map(|at| (1000..1020).map(move |index| (at, index)));
    assert!(tables[0].iter().map(|row| (row.0, row.1)).eq(expected));
}

#[test]
fn a_sketch_holds_the_extremes_of_every_generation() {
    let mut options = options(150_000, 3);
    (options.burn_in, options.every) = (Some(123.0), Some(1.0));
    let table = record(&noisy(), &options, SketchPlan::Pooled, u64::MAX).1;
    options.every = Some(50_000.0);
    for plan in [SketchPlan::Pooled, SketchPlan::Separate(2)] {
        let sketch = record(&noisy(), &options, plan, u64::MAX).0.sketch.unwrap();
        assert_eq!(sketch.span(), (123, 150_000));
        assert_eq!(sketch.tracks().count(), if plan == SketchPlan::Pooled { 1 } else { 2 });
        for (replicate, intervals) in sketch.tracks() {
            assert!((1024..=2048).contains(&intervals.len()));
            let ends = intervals.iter().skip(1).map(|next| next.generation).chain([150_001]);
            for (interval, end) in intervals.iter().zip(ends) {
                let rows =
                    &table[3 * (interval.generation - 123) as usize..3 * (end - 123) as usize];
                let rows =
                    rows.iter().filter(|row| plan == SketchPlan::Pooled || row.1 == replicate);
                for column in 0..9 {
                    let values = rows.clone().map(|row| row.2[column]);
                    assert_eq!(values.clone().reduce(f64::min), Some(interval.low[column]));
                    assert_eq!(values.reduce(f64::max), Some(interval.high[column]));
                    let firsts: Vec<f64> = rows
                        .clone()
                        .filter(|row| row.0 == interval.generation)
                        .map(|row| row.2[column])
                        .collect();
                    let mean = firsts.iter().sum::<f64>() / firsts.len() as f64;
                    let squares: f64 = firsts.iter().map(|first| (first - mean).powi(2)).sum();
                    let deviation = (squares / (firsts.len() - 1).max(1) as f64).sqrt();
                    assert_close(
                        &[interval.first[column], interval.deviation(column)],
                        &[mean, deviation],
                        1e-15,
                    );
                }
            }
        }
    }
}

#[test]
fn a_spike_of_one_row_survives_thinning() {
    let mut sketch = Sketch::new(SketchPlan::Separate(1), 1, 0);
    (0..1_000_000).for_each(|at| sketch.add(0, at, &[f64::from(at == 654_321)]));
    let (_, intervals) = sketch.tracks().next().unwrap();
    assert!(intervals.len() <= 2048);
    assert_eq!(intervals.iter().map(|interval| interval.high[0]).sum::<f64>(), 1.0);
}

#[test]
fn a_cancelled_run_equals_a_shorter_one() {
    let mut long = options(10u64.pow(12), 9);
    long.every = Some(100.0);
    let (cancelled, table) = record(&noisy(), &long, SketchPlan::Pooled, 1000);
    assert!(cancelled.partial);
    long.generations = Some(cancelled.generations_done);
    let (short, short_table) = record(&noisy(), &long, SketchPlan::Pooled, u64::MAX);
    assert!(!short.partial);
    assert_eq!((cancelled.replicates, table), (short.replicates, short_table));
}

#[test]
fn a_run_cancelled_before_its_first_kept_generation_has_no_means() {
    let control = Control::default();
    control.cancel();
    let result = Run::new(&noisy(), &options(10, 2)).unwrap().execute(&control).unwrap();
    assert!(result.partial && result.replicates.is_empty());
}

#[test]
fn a_failing_recorder_stops_the_run() {
    let (model, mut recorder) = (noisy(), |_: Row| Err(std::io::ErrorKind::StorageFull.into()));
    let run = Run::new(&model, &options(10u64.pow(12), 1)).unwrap().recording(&mut recorder);
    assert!(matches!(run.execute(&Control::default()), Err(Error::Output(_))));
}

fn failure(scores: Scores, weights: [f64; 3]) -> String {
    let model = model(|spec| {
        (spec.scores, spec.initial) = (Some(scores), Some(Initial::Weights(weights.into())))
    });
    Run::new(&model, &options(10_000, 9))
        .unwrap()
        .execute(&Control::default())
        .unwrap_err()
        .to_string()
}

#[test]
fn undefined_selection_is_an_error_that_names_the_other_maps() {
    // Cooperators do well until the defectors have spread.
    let message = failure(Scores::new(vec![-1.0, 2.0], vec![0.1, 3.0]), [9.0, 0.0, 1.0]);
    assert!(
        message.contains("gives s0 the negative fitness") && !message.contains("generation 0"),
        "{message}"
    );
    assert!(message.contains("exponential") && message.contains("linear"), "{message}");

    let message = failure(Scores::new(vec![0.0, 1.0], vec![0.0, 2.0]), [0.0, 0.0, 1.0]);
    assert!(message.contains("no fitness in generation 0 of replicate 0"), "{message}");
}
