//! `regions` against closed forms, and against `branches` on single lines.

use koinon::{
    Along, BifurcationKind, BranchesOptions, Control, CurveEnd, Formulas, GameName, Model, Process,
    RegionsOptions, RegionsResult, branches, regions,
};

use crate::{changed, model};

type Range<'a> = (&'a str, f64, f64);

fn range((name, low, high): Range) -> Option<Along> {
    Some(Along::new(name, low, high, false).unwrap())
}

#[track_caller]
fn map(model: &Model, along: Range, across: Range) -> RegionsResult {
    let mut options = RegionsOptions::default();
    (options.along, options.across, options.search_lines) = (range(along), range(across), Some(1));
    let found = regions(model, &options, &Control::default()).unwrap();
    assert_eq!(found.caveats, [""; 0]);
    found
}

/// Two strategies with these payoffs, under the ODE.
fn of_formulas(payoffs: [&str; 2], parameters: &[&str], rate: f64) -> Model {
    model(|spec| {
        spec.formulas = Some(Formulas::new([("A", payoffs[0]), ("B", payoffs[1])]));
        spec.parameters = parameters.iter().map(|&name| (name.into(), 0.5)).collect();
        (spec.group_size, spec.process, spec.mutation_rate) =
            (Some(2), Some(Process::ReplicatorOde), Some(rate));
    })
}

#[test]
fn the_hopf_points_of_rock_paper_scissors_lie_on_their_line() {
    let game = model(|spec| {
        (spec.game, spec.process) =
            (Some(GameName::RockPaperScissors), Some(Process::ReplicatorOde))
    });
    let found = map(&game, ("epsilon", 0.1, 0.5), ("mutation-rate", 0.01, 0.1));
    let ([curve], [region]) = (&found.curves[..], &found.regions[..]) else { panic!("{found:?}") };
    assert_eq!((curve.kind, curve.ends), (BifurcationKind::Hopf, [CurveEnd::Range; 2]));
    assert!(
        curve
            .points
            .iter()
            .all(|own| own.bounds_stability && (own.at[1] - own.at[0] / 6.0).abs() < 1e-8)
    );
    assert!((region.area - 5.0 / 9.0).abs() < 1e-6);
}

/// With u = 2 x - 1, the drift of this coordination game is s (1 - u²)(u + b)/2 - μ u.
#[test]
fn folds_meet_in_a_cusp_at_any_scale_of_payoffs() {
    for scale in [1.0, 1e6] {
        let payoffs = [format!("{scale} * (A - 1 + b)"), format!("{scale} * (B - 1)")];
        let found = map(
            &of_formulas([&payoffs[0], &payoffs[1]], &["b"], 0.0),
            ("b", -0.5, 0.7),
            ("mutation-rate", 0.05 * scale, 0.6 * scale),
        );
        let ([curve], [region]) = (&found.curves[..], &found.regions[..]) else {
            panic!("{found:?}")
        };
        for point in &curve.points {
            let u = 2.0 * point.state[0] - 1.0;
            let expected =
                [-2.0 * u.powi(3) / (1.0 + u * u), (1.0 - u * u).powi(2) / (2.0 * (1.0 + u * u))];
            assert!(
                (point.at[0] - expected[0]).abs() + (point.at[1] / scale - expected[1]).abs()
                    < 1e-7,
                "{point:?}"
            );
        }
        assert!(curve.points.iter().any(|point| point.at[1] > 0.499 * scale));
        // Below the cusp it counts twice.
        assert!(region.area > 1.1 && region.outlines.len() == 1);
    }
}

#[test]
fn without_mutation_the_games_of_two_strategies_have_their_quadrants() {
    let game = of_formulas(["if(A == 2, 1, S)", "if(A == 1, T, 0)"], &["S", "T"], 0.0);
    let found = map(&game, ("T", 0.0, 2.5), ("S", -1.0, 3.0));
    let areas = Vec::from_iter(found.regions.iter().map(|own| (own.area * 1e3).round()));
    // The mixture needs T > 1 and S > 0, A alone T < 1, and B alone S < 0.
    assert_eq!(areas, [450.0, 400.0, 250.0]);
}

#[test]
fn the_published_curves_agree_with_branches_on_other_lines() {
    let (published, ranges) = (model(|_| {}), [("P", 0.25, 0.39), ("mutation-rate", 5e-5, 0.05)]);
    let found = map(&published, ranges[0], ranges[1]);
    for (axis, held) in [(0, 1e-4), (0, 6e-3), (1, 0.33), (1, 0.375)] {
        let line = changed(&published, |spec| match axis {
            0 => spec.mutation_rate = Some(held),
            _ => spec.parameters = [("P".into(), held)].into(),
        });
        let mut options = BranchesOptions::default();
        (options.along, options.cycle_samples) = (range(ranges[axis]), Some(0));
        let expected = branches(&line, &options, &Control::default()).unwrap().bifurcations;
        let mut ours = Vec::new();
        for (curve, step) in found
            .curves
            .iter()
            .flat_map(|curve| curve.points.windows(2).map(move |step| (curve, step)))
        {
            let [from, to] = [0, 1].map(|end| step[end].at);
            let part = (held / from[1 - axis]).ln() / (to[1 - axis] / from[1 - axis]).ln();
            if (0.0..1.0).contains(&part) {
                ours.push((
                    from[axis] * (to[axis] / from[axis]).powf(part),
                    curve.kind,
                    step[0].bounds_stability,
                ));
            }
        }
        ours.sort_by(|a, b| a.0.total_cmp(&b.0));
        assert!(ours.len() == expected.len() && ours.len() > 2, "{ours:?} for {expected:?}");
        for (ours, expected) in ours.into_iter().zip(expected) {
            assert_eq!((ours.1, ours.2), (expected.kind, expected.bounds_stability));
            assert!((ours.0 / expected.at - 1.0).abs() < 1e-3, "{ours:?} for {expected:?}");
        }
    }
}
