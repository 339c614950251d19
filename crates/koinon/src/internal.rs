//! What koinon's other crates need of the engine, and users do not. It may change in any version.

use std::collections::BTreeMap;

use koinon_text::expose;
use serde::{Deserializer, Serialize};

pub use crate::study::declaration::{
    Declaration, OptionValue, Position, Quantity, QuantityKind, Setting, Subject, SweepQuantity,
    TableKind, ValueKind, VisitRows,
};
pub use crate::study::fitnesses::fitnesses_in_place;
pub use crate::study::portrait::points_without_noise;
pub use crate::study::process_choice::ProcessChoice;
pub use crate::study::run::StepwiseRun;
use crate::*;

expose! {
    TaskInternals for Task {
        fn declaration(self: Self) -> &'static Declaration;
        fn options(self: Self) -> Vec<Setting>;
        fn common_options() -> Vec<Setting>;
        fn taking(key: &str) -> Vec<Self>;
        fn for_model(self: Self, model: &Model) -> Self;
        fn check_size(self: Self, model: &Model) -> Result<(), Invalid>;
        fn choose_process(self: Self, spec: &mut ModelSpec, options: &SweepOptions,
            varied: &[Axis]) -> Option<ProcessChoice>;
        fn choose_process_after(self: Self, failure: &Invalid, spec: &mut ModelSpec,
            options: &SweepOptions, varied: &[Axis]) -> Option<ProcessChoice>;
        fn reason_to_ignore(self: Self, key: &str) -> Option<&'static str>;
        fn warning_of_idle(self: Self, model: &Model, options: &SweepOptions,
            is_given: impl Fn(&str) -> bool, spell: impl Fn(&str) -> String) -> Option<String>;
        fn range(self: Self, options: &SweepOptions) -> Option<Along>;
        fn ranges(self: Self, options: &SweepOptions) -> Vec<Along>;
        fn describe(self: Self, model: &Model, varied: &[&Axis]) -> String;
        fn read<'de, D: Deserializer<'de>>(self: Self, document: D)
            -> Option<Result<Outcome, D::Error>>;
    }
    OutcomeInternals for Outcome {
        fn populations(self: &Self, model: &Model) -> Vec<PopulationInfo>;
        fn matrices(self: &Self) -> Vec<(&'static str, &Pairwise<f64>)>;
        fn without_matrices(self: &Self) -> Option<Self>;
        fn read_rows(self: &mut Self, model: &Model, visit_rows: VisitRows) -> Result<(), String>;
    }
    SweepOptionsInternals for SweepOptions {
        fn settings() -> Vec<Setting>;
        fn set(self: &mut Self, key: &str, value: OptionValue) -> Result<(), Invalid>;
        fn given(self: &Self) -> impl Iterator<Item = (&'static str, OptionValue)>;
    }
    RunOptionsInternals for RunOptions {
        fn thread_count(self: &Self) -> Result<usize, Invalid>;
    }
    RunInternals for Run<'_> {
        fn stepwise(self: Self) -> Result<StepwiseRun, Error>;
    }
    ModelInternals for Model {
        fn ignores(self: &Self, key: &str) -> bool;
        fn can_cycle(self: &Self) -> bool;
        fn describe_game(self: &Self) -> String;
        fn describe_state(self: &Self, state: &[f64]) -> String;
        fn invader(self: &Self, profiles: [usize; 2]) -> Option<usize>;
        fn payoff_spread(self: &Self) -> f64;
        fn payoff_resolution(self: &Self) -> f64;
    }
    ModelSpecInternals for ModelSpec {
        fn example_range(self: &Self) -> String;
    }
    ProcessInternals for Process {
        fn usual_population(self: Self) -> u64;
    }
    AlongInternals for Along {
        fn repeat_game(self: &Self, spec: &mut ModelSpec);
    }
    AxisInternals for Axis {
        fn keys(self: &Self) -> impl Iterator<Item = &str>;
        fn label(self: &Self) -> &str;
        fn symbol(self: &Self) -> &str;
        fn text(self: &Self, value: f64) -> String;
    }
    GridInternals for Grid {
        fn at(self: &Self, point: usize) -> impl Serialize;
    }
    NetworkInternals for Network {
        fn check_size(nodes: u64, edges: u64) -> Result<(), String>;
        fn from_saved(nodes: usize, edges: &str, names: Vec<String>) -> Result<Self, Invalid>;
        fn parameter_names(self: &Self) -> Vec<&str>;
    }
    PayoffsInternals for Payoffs {
        fn columns(shape: [usize; 2], group_size: Option<u64>)
            -> Result<Option<Compositions>, Invalid>;
    }
    SweepInternals for Sweep {
        fn adopt_seed(self: &mut Self, earlier: &Self);
        fn all_quantities(self: &Self) -> &[SweepQuantity];
        fn own_quantities(self: &Self) -> Vec<Quantity>;
        fn complete_summary<'de>(self: &Self, at: impl FnOnce() -> Vec<f64>,
            result: impl Deserializer<'de>, summary: &mut BTreeMap<String, Measure>);
        fn describe(self: &Self) -> String;
        fn failure_of_fitness(self: &Self) -> Option<Invalid>;
        fn has_interval(self: &Self, quantity: &str) -> bool;
        fn partition(self: &Self, points: &[usize], workers: usize) -> Vec<Vec<usize>>;
        fn option(self: &Self, key: &str) -> Option<f64>;
        fn position(self: &Self, name: &str) -> Option<Position>;
    }
    MeasureInternals for Measure {
        fn new(value: f64, interval: Option<(f64, f64)>) -> Self;
    }
    SnapshotInternals for Snapshot {
        fn new(replicate: u64, generation: u64, nodes: NodeStrategies) -> Self;
    }
    SketchInternals for Sketch {
        fn new(plan: SketchPlan, columns: usize, origin: u64) -> Self;
        fn on(self: Self, clock: Clock) -> Self;
        fn add(self: &mut Self, replicate: u64, generation: u64, values: &[f64]);
        fn end(self: &Self) -> Option<Interval>;
    }
    SketchPlanInternals for SketchPlan {
        fn tracks(self: Self) -> Option<usize>;
    }
}
