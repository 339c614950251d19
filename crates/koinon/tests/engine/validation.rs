//! What a model refuses, and what it warns of.

use koinon::{Initial, Model, ModelSpec, MutationKernel, Scores};

use crate::model;

#[test]
fn every_number_refuses_nan_and_infinity() {
    type Edit = fn(&mut ModelSpec, f64);
    let edits: [(&str, Edit); 8] = [
        ("mutation_rate", |spec, bad| spec.mutation_rate = Some(bad)),
        ("turnover", |spec, bad| spec.turnover = Some(bad)),
        ("intensity", |spec, bad| spec.intensity = Some(bad)),
        ("parameters.T", |spec, bad| spec.parameters = [("T".into(), bad)].into()),
        ("parameters.P", |spec, bad| spec.parameters = [("P".into(), bad)].into()),
        ("initial", |spec, bad| spec.initial = Some(Initial::Weights(vec![bad; 7]))),
        ("scores", |spec, bad| spec.scores = Some(Scores::new(vec![0.0, 1.0], vec![0.5, bad]))),
        ("mutation_kernel", |spec, bad| {
            spec.mutation_kernel = Some(MutationKernel::Matrix(vec![vec![bad; 7]; 7]))
        }),
    ];
    for (key, edit) in edits {
        for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
            let mut spec = ModelSpec::default();
            edit(&mut spec, bad);
            assert_eq!(Model::new(spec).unwrap_err().key, key);
        }
    }
}

#[test]
fn linear_scores_are_a_dilemma_while_p_is_below_half_of_t() {
    for size in [2, 6, 1000] {
        for (punishment, warnings) in [(0.799, 0), (0.8, 1), (0.801, 1)] {
            let model = model(|spec| {
                (spec.group_size, spec.parameters) = (Some(size), [("P".into(), punishment)].into())
            });
            assert_eq!(model.warnings().len(), warnings, "n = {size}, P = {punishment}");
            assert!(
                model
                    .warnings()
                    .iter()
                    .all(|warning| warning.contains("total") && warning.ends_with("k = 0"))
            );
        }
    }
}

#[test]
fn a_warning_names_the_broken_condition_and_its_level() {
    for (cooperate, defect, condition, level) in [
        ([0.0, 0.5, 1.7], [0.2, 0.9, 1.6], "more than a cooperator", 2),
        ([0.0, 0.0, 1.0], [0.2, 0.9, 1.6], "cooperator's score must rise", 1),
        ([0.0, 0.5, 0.8], [0.2, 1.0, 0.9], "defector's score must rise", 2),
        ([0.0, 0.5, 1.0], [0.2, 0.9, 2.5], "total must rise", 2),
    ] {
        let model = model(|spec| spec.scores = Some(Scores::new(cooperate.into(), defect.into())));
        let [warning] = model.warnings() else { panic!("{:?}", model.warnings()) };
        assert!(
            warning.contains(condition) && warning.ends_with(&format!("k = {level}")),
            "{warning}"
        );
    }
}

#[test]
fn a_complete_description_gives_itself_again() {
    let published = model(|_| {});
    assert_eq!(Model::new(published.spec().clone()).unwrap().spec(), published.spec());
    let expected = serde_json::json!({
        "game": "trigger-pd", "group_size": 6, "parameters": {"P": 0.33, "T": 1.6},
        "process": "replicator", "mutation_rate": 1e-4, "mutation_kernel": "uniform", "turnover": 0.1,
        "fitness_map": "payoff", "intensity": 1.0, "groups": "with-replacement", "initial": "uniform",
    });
    assert_eq!(serde_json::to_value(published.spec()).unwrap(), expected);
}

#[test]
fn steep_scores_get_a_warning_where_the_error_is_relative_to_the_largest() {
    for (size, growth, warned) in [(16, 10.0, false), (17, 10.0, true), (17, 2.0, false)] {
        let cooperate = Vec::from_iter((0..size).map(|k| f64::powi(growth, k)));
        let defect = cooperate.iter().map(|score| 1.01 * score).collect();
        let model = model(|spec| spec.scores = Some(Scores::new(cooperate, defect)));
        let is_warned = model.warnings().iter().any(|warning| warning.contains("orders of size"));
        assert_eq!(is_warned, warned, "n = {size}, growth {growth}");
    }
}
