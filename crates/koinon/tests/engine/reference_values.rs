//! Values computed outside the project; each file states its method and tolerance.

use koinon::{FitnessOptions, Initial, ModelSpec, ess, fitness};
use serde_json::Value;

use crate::{assert_close, model, options, run};

fn cases(file: &str) -> Vec<Value> {
    let cases = serde_json::from_str::<Value>(file).unwrap()["cases"].as_array().unwrap().clone();
    assert!(cases.len() >= 5);
    cases
}

fn numbers(list: &Value) -> Vec<f64> {
    serde_json::from_value(list.clone()).unwrap()
}

fn set_game(spec: &mut ModelSpec, case: &Value) {
    spec.group_size = case["n"].as_u64();
    spec.parameters = ["T", "P"].map(|name| (name.into(), case[name].as_f64().unwrap())).into();
}

#[test]
fn payoffs() {
    for case in cases(include_str!("../reference/fitness.json")) {
        let model = model(|spec| {
            set_game(spec, &case);
            spec.initial = Some(Initial::Weights(numbers(&case["weights"])));
        });
        let result = fitness(&model, &FitnessOptions::default()).unwrap();
        assert_close(&result.payoffs, &numbers(&case["payoffs"]), 1e-12);
    }
}

#[test]
fn trajectories() {
    for case in cases(include_str!("../reference/trajectories.json")) {
        let model = model(|spec| {
            set_game(spec, &case);
            spec.mutation_rate = case["mutation_rate"].as_f64();
            spec.turnover = case["turnover"].as_f64();
        });
        let mut options = options(case["generations"].as_u64().unwrap(), 1);
        options.burn_in = case["burn_in"].as_u64();
        let replicate = &run(&model, &options).replicates[0];
        assert_close(&replicate.final_state, &numbers(&case["final"]), 1e-7);
        assert_close(&replicate.mean, &numbers(&case["mean"]), 1e-7);
        assert_close(&[replicate.mean_payoff], &[case["mean_payoff"].as_f64().unwrap()], 1e-7);
    }
}

#[test]
fn stable_mixtures() {
    for case in cases(include_str!("../reference/rare-mutation.json")) {
        let result = ess(&model(|spec| set_game(spec, &case))).unwrap();
        assert_eq!(result.trigger.map(|k| k as u64), case["trigger"].as_u64());
        let expected = ["fraction", "payoff"].map(|key| case[key].as_f64().unwrap());
        assert_close(&[result.fraction, result.payoff], &expected, 1e-9);
    }
}
