//! `escape` against closed forms and reference values, and its methods against each other.

mod barriers;
mod exact;
mod refusals;
mod simulated;

use koinon::{Control, EscapeOptions, EscapeResult, Initial, Method, Model, Process, escape};

use crate::with_table;

const STAG_HUNT: [&[f64]; 2] = [&[4.0, 1.0], &[3.0, 2.0]];
const HAWK_DOVE: [&[f64]; 2] = [&[1.0, 3.0], &[2.0, 1.0]];
const THREE_CONVENTIONS: [&[f64]; 3] = [&[3.0, 0.1, 0.1], &[0.1, 2.0, 0.1], &[0.1, 0.1, 1.5]];

/// Without a `start`, it starts at each stable point.
fn population(rows: &[&[f64]], process: Process, size: u64, rate: f64, start: &[f64]) -> Model {
    with_table(rows, process, |spec| {
        (spec.population, spec.mutation_rate) = (Some(size), Some(rate));
        spec.initial = (!start.is_empty()).then(|| Initial::Weights(start.into()));
    })
}

fn options(until: &str, method: Method) -> EscapeOptions {
    let mut options = EscapeOptions::default();
    options.until = Some(until.to_owned()).filter(|text| !text.is_empty());
    (options.method, options.seed, options.precision) = (Some(method), Some(1), Some(0.15));
    options
}

#[track_caller]
fn found(model: &Model, options: &EscapeOptions) -> EscapeResult {
    escape(model, options, &Control::default()).unwrap()
}

/// The natural logarithm of the exact time.
#[track_caller]
fn exact_log(model: &Model, until: &str) -> f64 {
    found(model, &options(until, Method::Exact)).time.log10_generations.unwrap() * 10f64.ln()
}

/// Each with its condition and its time.
fn reference_cases() -> Vec<(Model, String, f64)> {
    let cases = crate::reference_values::cases(include_str!("../../reference/escapes.json"));
    let case = |case: &serde_json::Value| {
        let rows: Vec<Vec<f64>> = serde_json::from_value(case["matrix"].clone()).unwrap();
        let (rows, process) =
            (Vec::from_iter(rows.iter().map(|row| &row[..])), case["process"].as_str().unwrap());
        let model = with_table(&rows, process.parse().unwrap(), |spec| {
            (spec.population, spec.mutation_rate) =
                (case["population"].as_u64(), case["mutation_rate"].as_f64());
            (spec.intensity, spec.turnover) =
                (case["intensity"].as_f64(), case["turnover"].as_f64());
            spec.initial =
                Some(Initial::Weights(crate::reference_values::numbers(&case["initial"])));
        });
        (model, case["until"].as_str().unwrap().into(), case["generations"].as_f64().unwrap())
    };
    cases.iter().map(case).collect()
}
