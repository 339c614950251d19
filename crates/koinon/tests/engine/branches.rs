//! Branches and their bifurcations, against closed forms and against searches at single values.

use koinon::{
    Along, BifurcationKind, BranchEnd, BranchesOptions, BranchesResult, Control, Model, Stability,
    branches,
};

use crate::attractors::{overshooting, survey};
use crate::fixed_points::points_of;
use crate::{assert_close, at_punishment, model};

pub fn diagram(model: &Model, name: &str, [low, high]: [f64; 2], samples: u64) -> BranchesResult {
    let mut options = BranchesOptions::default();
    options.along = Some(Along::new(name, low, high, false).unwrap());
    options.cycle_samples = Some(samples);
    branches(model, &options, &Control::default()).unwrap()
}

#[test]
fn the_branches_pass_through_every_point_that_a_search_finds() {
    let found = diagram(&model(|_| {}), "P", [0.05, 0.95], 0);
    assert_eq!(found.caveats, [""; 0]);
    assert!(found.branches.iter().all(|branch| !branch.ends.contains(&BranchEnd::Stalled)));
    for punishment in (0..30).map(|step| 0.0613 + 0.03 * f64::from(step)) {
        let steps = found.branches.iter().flat_map(|branch| branch.points.windows(2));
        let crossings = steps.filter(|ends| (ends[0].at < punishment) != (ends[1].at < punishment));
        let mut on_branches = Vec::from_iter(crossings.map(|ends| {
            ends.iter().find(|end| end.bifurcation.is_none()).unwrap().unstable_dimensions
        }));
        on_branches.sort_unstable();
        let points = points_of(&at_punishment(punishment)).points;
        let searched = Vec::from_iter(points.iter().map(|point| point.unstable_dimensions));
        assert_eq!(on_branches, searched, "P = {punishment}");
    }

    let folds = found.bifurcations.iter().filter(|each| each.kind == BifurcationKind::Fold);
    let folds = Vec::from_iter(folds);
    assert!(folds.len() > 10);
    for fold in folds {
        let [below, above] = [-1e-8, 1e-8].map(|step| points_of(&at_punishment(fold.at + step)));
        assert_eq!(below.points.len().abs_diff(above.points.len()), 2, "P = {}", fold.at);
    }
}

#[test]
fn without_mutation_a_mixture_meets_the_defectors_where_its_trigger_changes() {
    let model = model(|spec| (spec.group_size, spec.mutation_rate) = (Some(5), Some(0.0)));
    let found = diagram(&model, "P", [0.1, 0.9], 0);
    let at_defectors = found.bifurcations.iter().filter(|each| each.state[5] > 1.0 - 1e-6);
    let first = at_defectors.into_iter().next().unwrap();
    assert_eq!(first.kind, BifurcationKind::BranchPoint);
    assert_close(&[first.at], &[0.25], 1e-6);
}

#[test]
fn the_turnover_doubles_the_period_where_a_multiplier_reaches_minus_one() {
    // The point does not depend on δ, and a multiplier m at δ = 1 becomes 1 + δ (m - 1).
    let model = model(overshooting);
    let [multiplier, _] = points_of(&model).points[0].eigenvalues[0];
    let found = diagram(&model, "turnover", [0.5, 1.0], 8);
    let [flip] = &found.bifurcations[..] else { panic!("{:?}", found.bifurcations) };
    assert_eq!((flip.kind, flip.bounds_stability), (BifurcationKind::PeriodDoubling, true));
    assert_close(&[flip.at], &[2.0 / (1.0 - multiplier)], 1e-9);
    for point in found.branches[0].points.iter().filter(|point| point.bifurcation.is_none()) {
        assert_eq!(point.stability == Stability::Stable, point.at < flip.at);
    }
    assert!(found.cycles.len() > 1);
    assert!(found.cycles.iter().all(|cycle| cycle.at > flip.at && cycle.period == 2.0));
}

#[test]
fn a_cycle_in_the_diagram_has_the_range_that_attractors_finds() {
    let fast = |punishment: f64| {
        model(|spec| {
            spec.parameters = [("P".into(), punishment)].into();
            spec.turnover = Some(1.0);
        })
    };
    let found = diagram(&fast(0.33), "P", [0.32, 0.34], 1);
    let drawn = found.cycles.iter().find(|cycle| (cycle.at - 0.33).abs() < 1e-12).unwrap();
    let exact = survey(&fast(0.33), 8, None).attractors.remove(0);
    assert_close(&[drawn.period / exact.period.unwrap()], &[1.0], 2e-3);
    assert_close(&drawn.lowest, &exact.lowest, 2e-3);
    assert_close(&drawn.highest, &exact.highest, 2e-3);
}

#[test]
fn each_cycle_is_listed_once_and_with_its_true_period() {
    let fast = |punishment: f64| {
        model(|spec| {
            spec.parameters = [("P".into(), punishment)].into();
            (spec.turnover, spec.mutation_rate) = (Some(1.0), Some(1e-3));
        })
    };
    let found = diagram(&fast(0.33), "P", [0.05, 0.95], 24);
    assert_eq!(found.caveats.len(), usize::from(!found.unsettled.is_empty()));
    let near_hopf = found.cycles.iter().filter(|cycle| (0.38..0.41).contains(&cycle.at));
    let near_hopf = Vec::from_iter(near_hopf);
    assert!(near_hopf.len() > 2);
    for cycles in near_hopf.chunk_by(|a, b| (a.at - b.at).abs() < 1e-9) {
        let exact = survey(&fast(cycles[0].at), 8, None).attractors;
        let periods = Vec::from_iter(exact.iter().filter_map(|each| each.period));
        assert!(cycles.len() <= periods.len(), "{cycles:?}");
        for cycle in cycles {
            assert!(periods.iter().any(|x| (cycle.period / x - 1.0).abs() < 2e-3), "{cycle:?}");
        }
    }
}

#[test]
fn a_jump_in_the_payoffs_is_named_and_is_no_bifurcation() {
    let threshold = model(|spec| {
        let formulas = [("C", "if(C >= M, 2, 0) - c"), ("D", "if(C >= M, 2, 0)")];
        (spec.formulas, spec.group_size) = (Some(koinon::Formulas::new(formulas)), Some(5));
        spec.parameters = [("M".into(), 3.0), ("c".into(), 0.3)].into();
        (spec.process, spec.mutation_rate) = (Some(koinon::Process::ReplicatorOde), Some(0.0));
    });
    let found = diagram(&threshold, "M", [1.5, 4.5], 0);
    assert!(
        found.caveats[0].starts_with("the payoffs jump at M = 2, 3, 4,"),
        "{:?}",
        found.caveats
    );
    assert!(found.bifurcations.iter().all(|each| (each.at - each.at.round()).abs() > 1e-4));
    assert!(
        diagram(&threshold, "c", [0.1, 0.9], 0).caveats.iter().all(|each| !each.contains("jump"))
    );
}

#[test]
fn a_flow_on_a_line_misses_no_cycles_and_a_flat_branch_adds_no_bifurcations() {
    let model = model(|spec| {
        (spec.game, spec.process) =
            (Some(koinon::GameName::StagHunt), Some(koinon::Process::ReplicatorOde));
        spec.mutation_rate = Some(0.0);
    });
    // The inner branch meets full cooperation at F = n, as the tenth power of the defectors' share.
    for end in [25.0, 30.0, 31.0, 47.0] {
        let found = diagram(&model, "F", [1.0, end], 24);
        assert_eq!(
            (&found.caveats[..], found.unsettled.len(), found.cycles.len()),
            (&[][..], 0, 0)
        );
        let [fold, meeting] = &found.bifurcations[..] else { panic!("{:?}", found.bifurcations) };
        assert_eq!(
            [fold.kind, meeting.kind],
            [BifurcationKind::Fold, BifurcationKind::BranchPoint]
        );
        assert_close(&[fold.state[0], meeting.at], &[0.5, 20.0], 1e-9);
    }
}
