//! A sweep's points against the same studies made alone.

use koinon::internal::SweepInternals;
use koinon::{
    Axis, Control, FitnessOptions, Grid, Initial, Model, Outcome, Point, Process, RunOptions,
    Scores, Sweep, SweepOptions, Task, ess, fitness,
};

use crate::{assert_close, model, options, run};

fn grid(axes: &[(&str, &[f64])]) -> Grid {
    let axes = axes.iter().map(|(name, values)| Axis::list(name, values.to_vec()).unwrap());
    Grid::new(axes.collect()).unwrap()
}

fn sweep(model: &Model, grid: Grid, task: Task, run: &RunOptions) -> Sweep {
    let mut options = SweepOptions::default();
    (options.task, options.run) = (Some(task), run.clone());
    Sweep::new(model, grid, &options).unwrap()
}

fn points(sweep: &Sweep) -> Vec<Point> {
    sweep.collect(&Control::default()).unwrap().into_iter().map(Option::unwrap).collect()
}

fn outcome(point: &Point) -> &Outcome {
    &point.result.as_ref().unwrap_or_else(|| panic!("{:?}", point.error)).outcome
}

fn finite(process: Process) -> Model {
    model(|spec| {
        (spec.process, spec.initial) = (Some(process), Some(Initial::Random));
        spec.population = process.is_stochastic().then_some(1000);
    })
}

/// Neighbouring lanes then take different branches of the samplers, or none.
#[test]
fn each_point_has_the_bits_of_its_own_run() {
    for &process in &crate::IN_GENERATIONS {
        let mut axes: Vec<(&str, &[f64])> = vec![
            ("group-size", &[3.0, 20.0]),
            ("P", &[0.2, 0.7]),
            ("turnover", &[0.1, 1.0]),
            ("mutation-rate", &[0.0, 1e-4, 0.3]),
        ];
        axes.extend(process.is_stochastic().then_some(("population", &[5.0, 1e4, 1e13][..])));
        let (model, mut options) = (finite(process), options(150, 3));
        (options.burn_in, options.first_replicate) = (Some(40.0), Some(2));
        let sweep = sweep(&model, grid(&axes), Task::Run, &options);
        for (index, point) in points(&sweep).iter().enumerate() {
            let alone = run(&sweep.grid().model(model.spec(), index).unwrap(), &options);
            assert_eq!(outcome(point), &Outcome::Run(alone), "{process}, point {index}");
        }
    }
}

#[test]
fn threads_shards_and_the_order_of_values_change_nothing() {
    let (model, mut options) = (finite(Process::WrightFisher), options(100, 37));
    let rising = [0.1, 0.2, 0.3, 0.4, 0.5];
    options.threads = Some(1);
    let expected = points(&sweep(&model, grid(&[("P", &rising)]), Task::Run, &options));

    options.threads = Some(3);
    let falling = sweep(&model, grid(&[("P", &[0.5, 0.4, 0.3, 0.2, 0.1])]), Task::Run, &options);
    let mut found = Vec::new();
    for shard in 0..3 {
        let mut receive = |batch| {
            found.extend(batch);
            Ok(())
        };
        let own = falling.shard(shard, 3).unwrap();
        falling.execute(&own, &Control::default(), &mut receive).unwrap();
    }
    found.sort_by_key(|(index, _): &(usize, Point)| *index);
    assert!(found.iter().rev().map(|(_, point)| point).eq(&expected));
}

#[test]
fn the_other_tasks_give_what_they_give_alone() {
    let model = model(|spec| spec.initial = Some(Initial::Random));
    let grid = grid(&[("T", &[1.1, 1.9]), ("group-size", &[4.0, 2.0, 9.0])]);
    let [payoffs, mixtures] = [Task::Fitness, Task::Ess]
        .map(|task| points(&sweep(&model, grid.clone(), task, &options(1, 1))));
    let mut seeded = FitnessOptions::default();
    seeded.seed = Some(1);
    for index in 0..6 {
        let alone = grid.model(model.spec(), index).unwrap();
        assert_eq!(alone.spec().group_size, Some([4, 2, 9][index % 3]));
        assert_eq!(outcome(&payoffs[index]), &Outcome::Fitness(fitness(&alone, &seeded).unwrap()));
        assert_eq!(outcome(&mixtures[index]), &Outcome::Ess(ess(&alone).unwrap()));
    }
}

#[test]
fn a_point_that_fails_leaves_its_neighbours_in_the_lanes_unharmed() {
    let model = model(|spec| {
        spec.scores = Some(Scores::new(vec![-1.0, 1.0], vec![-0.5, 1.5]));
        spec.initial = Some(Initial::Weights(vec![1.0, 1.0, 20.0]));
        spec.fitness_map = Some(koinon::FitnessMap::Linear);
    });
    let grid = grid(&[("intensity", &[0.1, 0.9, -1.0, 0.2])]);
    let points = points(&sweep(&model, grid.clone(), Task::Run, &options(500, 2)));
    for (index, reason) in [(1, "negative fitness"), (2, "from 0 to")] {
        assert!(points[index].error.as_ref().unwrap().contains(reason), "{:?}", points[index]);
        assert!(points[index].result.is_none() && points[index].summary.is_empty());
    }
    for index in [0, 3] {
        let alone = run(&grid.model(model.spec(), index).unwrap(), &options(500, 2));
        assert_eq!(outcome(&points[index]), &Outcome::Run(alone));
    }
}

/// Without selection and mutation, the mean share stays at its start. Time averages of such a walk
/// are as far from independent as they can be.
#[test]
fn nineteen_in_twenty_intervals_hold_the_true_mean() {
    let model = model(|spec| {
        (spec.process, spec.population) = (Some(Process::WrightFisher), Some(300_000));
        (spec.group_size, spec.fitness_map) = (Some(2), Some(koinon::FitnessMap::Linear));
        (spec.intensity, spec.mutation_rate) = (Some(0.0), Some(0.0));
    });
    let holds = |&trial: &u64| {
        let mut options = options(50, 4);
        (options.first_replicate, options.threads) = (Some(4 * trial), Some(1));
        let share =
            points(&sweep(&model, grid(&[("P", &[0.3])]), Task::Run, &options))[0].summary["s0"];
        (share.low.unwrap()..share.high.unwrap()).contains(&(1.0 / 3.0))
    };
    // Four standard deviations to each side; with 1.96 for Student's quantile it would be 0.86.
    assert_close(&[(0..2000).filter(holds).count() as f64 / 2000.0], &[0.95], 0.02);
}

#[test]
fn ranges_land_on_the_numbers_that_one_would_type() {
    let values = |axis: Result<Axis, _>| axis.unwrap().values().to_vec();
    let tenths = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];
    assert_eq!(values(Axis::linear("P", 0.1, 0.9, 9)), tenths);
    assert_eq!(values(Axis::linear("P", 0.0, 1.0, 4)), [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0]);
    assert_eq!(values(Axis::linear("x", -0.1, 0.2, 4)), [-0.1, 0.0, 0.1, 0.2]);
    assert_eq!(values(Axis::logarithmic("mutation-rate", 1e-6, 1e-3, 4)), [1e-6, 1e-5, 1e-4, 1e-3]);
    assert_eq!(
        values(Axis::logarithmic("population", 10.0, 1e3, 5)),
        [10.0, 32.0, 100.0, 316.0, 1e3]
    );
}

#[test]
fn a_cancelled_sweep_hands_over_only_whole_points() {
    let (model, mut options) = (finite(Process::Diffusion), options(2000, 5));
    options.threads = Some(1);
    let grid = Grid::new(vec![Axis::linear("P", 0.1, 0.7, 10_000).unwrap()]).unwrap();
    let (sweep, control, mut found) =
        (sweep(&model, grid, Task::Run, &options), Control::default(), Vec::new());
    let mut receive = |batch| {
        control.cancel();
        found.extend(batch);
        Ok(())
    };
    sweep.execute(&Vec::from_iter(0..10_000), &control, &mut receive).unwrap();
    assert!((1..100).contains(&found.len()), "{}", found.len());
    for (index, point) in found {
        let alone = run(&sweep.grid().model(model.spec(), index).unwrap(), &options);
        assert_eq!(outcome(&point), &Outcome::Run(alone));
    }
}

#[test]
fn parts_hold_each_point_once_and_fill_the_lanes() {
    for replicates in [1, 3, 17, 33, 1000] {
        let mut all = SweepOptions::default();
        all.run = options(1, replicates);
        let axes = [Axis::linear("P", 0.1, 0.7, 250), Axis::list("group-size", vec![3.0, 6.0])];
        let grid = Grid::new(axes.map(Result::unwrap).to_vec()).unwrap();
        let sweep = Sweep::new(&model(|_| {}), grid, &all).unwrap();
        let (points, parts) =
            (Vec::from_iter(0..500), |workers| sweep.partition(&Vec::from_iter(0..500), workers));
        let mut found = parts(2).concat();
        found.sort_unstable();
        assert_eq!(found, points);
        assert!(parts(2).iter().all(|part| part.iter().all(|point| point % 2 == part[0] % 2)));
        let members = parts(2).into_iter().map(|part| part.len() * replicates as usize);
        let width = match koinon::InstructionSet::available()[0].name() {
            "avx512" => 8,
            "avx2" => 4,
            _ => 2,
        };
        let lanes: usize = members.map(|count| count.next_multiple_of(width)).sum();
        assert!(lanes as f64 <= 1.06 * 500.0 * replicates as f64, "{replicates}: {lanes}");
        assert_eq!(parts(250).len(), 500);
    }
}
