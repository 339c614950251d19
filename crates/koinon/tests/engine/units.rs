//! No study's answer depends on the units of the payoffs, or on the order of the strategies.

use koinon::Process::{Diffusion, Fermi, Moran, Replicator, ReplicatorOde, WrightFisher};
use koinon::{
    Axis, BranchesResult, Control, FitnessMap, FitnessOptions, FitnessesOptions, FixationOptions,
    Formulas, Grid, Kind, Model, Process, RunOptions, StationaryOptions, Sweep, SweepOptions,
    SwitchingOptions, ess, fitness, fitnesses, fixation, stationary, switching,
};
use proptest::prelude::*;

use crate::attractors::survey;
use crate::branches::diagram;
use crate::fixed_points::points_of;
use crate::payoffs::seeded;
use crate::random_games::{
    Dynamics, Game, Units, any_dilemma, any_dynamics, any_game, any_table, any_units, match_rates,
    time_unit,
};
use crate::{assert_close, model, options, run};

const DETERMINISTIC: &[Process] = &[Replicator, ReplicatorOde];
/// A shifted payoff is reported with eight digits fewer, and the ODE's solver keeps about seven.
const TOLERANCE: f64 = 1e-6;

#[derive(Clone, Debug)]
struct Case {
    game: Game,
    dynamics: Dynamics,
    mutation_rate: f64,
    units: Units,
}

fn cases(
    games: impl Strategy<Value = Game>,
    processes: &'static [Process],
    rates: impl Strategy<Value = f64>,
) -> impl Strategy<Value = Case> {
    (games, any_dynamics(processes), rates, any_units()).prop_map(
        |(game, dynamics, mutation_rate, units)| Case {
            units: units.suiting(&game, dynamics),
            game,
            dynamics,
            mutation_rate,
        },
    )
}

fn any_rate() -> impl Strategy<Value = f64> {
    (-5.0..-1.0).prop_map(|exponent| 10f64.powf(exponent))
}

impl Case {
    /// What a study gives in the original units, and in the others. It gets the unit of time.
    fn both<T>(&self, study: impl Fn(&Model, f64) -> T) -> [T; 2] {
        [Units::SAME, self.units].map(|units| {
            let model = self.game.model(self.dynamics, self.mutation_rate, units);
            study(&model, time_unit(self.dynamics.0, units))
        })
    }

    /// Random draws go to the strategies by their order.
    fn in_same_order(self) -> Self {
        Self { units: self.units.in_same_order(), ..self }
    }

    #[track_caller]
    fn assert_same_shares(&self, original: &[f64], changed: &[f64]) {
        assert_close(changed, &self.units.reordered(original), TOLERANCE);
    }

    #[track_caller]
    fn assert_same_payoff(&self, original: f64, changed: f64) {
        assert_close(&[self.units.restored(changed)], &[original], TOLERANCE);
    }

    fn is_same_state(&self, original: &[f64], changed: &[f64]) -> bool {
        let moved = self.units.reordered(original);
        moved.iter().zip(changed).all(|(a, b)| (a - b).abs() <= TOLERANCE * a)
    }

    fn assert_same_run(&self, options: impl Fn(f64) -> RunOptions) {
        let [original, changed] = self.both(|model, unit| run(model, &options(unit)).replicates);
        for (original, changed) in original.iter().zip(&changed) {
            self.assert_same_shares(&original.final_state, &changed.final_state);
            self.assert_same_shares(&original.mean, &changed.mean);
            self.assert_same_payoff(original.mean_payoff, changed.mean_payoff);
        }
    }
}

/// The `unit` is that of the setting.
fn assert_same_diagram([original, changed]: [BranchesResult; 2], unit: f64, case: &Case) {
    assert_eq!(original.caveats.len(), changed.caveats.len(), "{:?}", changed.caveats);
    let counts = |found: &BranchesResult| (found.branches.len(), found.bifurcations.len());
    assert_eq!(counts(&original), counts(&changed));
    for own in &original.bifurcations {
        let state = case.units.reordered(&own.state);
        let is_there = changed.bifurcations.iter().any(|other| {
            (other.kind, other.bounds_stability) == (own.kind, own.bounds_stability)
                && (other.at / unit - own.at).abs() < 1e-5
                && other.state.iter().zip(&state).all(|(a, b)| (a - b).abs() < 1e-3)
        });
        assert!(is_there, "{own:?} is not among {:?}", changed.bifurcations);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn expected_payoffs_follow_the_units(case in cases(any_game(), Process::ALL, any_rate())) {
        let [original, changed] = case.both(|model, _| {
            let found = fitness(model, &FitnessOptions::default()).unwrap();
            let many = fitnesses(model, &found.state, &FitnessesOptions::default(), &Control::default());
            assert_eq!(many.map(|many| (many.payoffs, many.mean_payoff)).unwrap(), (found.payoffs.clone(), vec![found.mean_payoff]));
            found
        });
        let restored = Vec::from_iter(changed.payoffs.iter().map(|&own| case.units.restored(own)));
        case.assert_same_shares(&original.payoffs, &restored);
        case.assert_same_payoff(original.mean_payoff, changed.mean_payoff);
    }

    #[test]
    fn the_stable_mixture_stays(case in cases(any_dilemma(), DETERMINISTIC, any_rate())) {
        let [original, changed] = case.both(|model, _| ess(model).unwrap());
        assert_eq!(original.trigger, changed.trigger);
        case.assert_same_shares(&original.state, &changed.state);
        for (&own, &other) in original.payoffs.iter().zip(&changed.payoffs) {
            case.assert_same_payoff(own, other);
        }
    }

    #[test]
    fn a_deterministic_run_stays(case in cases(any_game(), DETERMINISTIC, prop_oneof![Just(0.0), any_rate()])) {
        case.assert_same_run(|unit| {
            let mut own = options(200, 1);
            if case.dynamics.0 == ReplicatorOde {
                (own.generations, own.time, own.burn_in) = (None, Some(20.0 * unit), Some(unit));
            }
            own
        });
    }

    #[test]
    fn a_seeded_run_stays(case in cases(any_game(), &[WrightFisher, Diffusion, Moran, Fermi], any_rate())) {
        case.in_same_order().assert_same_run(|_| options(30, 3));
    }

    #[test]
    fn fixed_points_stay(case in prop_oneof![
        cases(any_game(), DETERMINISTIC, any_rate()),
        cases(any_table(2..=4usize, 2..=4usize), DETERMINISTIC, Just(0.0)),
    ]) {
        let [original, changed] = case.both(|model, unit| (points_of(model), unit));
        let ((original, _), (changed, unit)) = (original, changed);
        assert_eq!((changed.index_sum, &changed.caveats[..]), (Some(1), &[][..]));
        assert_eq!(original.points.len(), changed.points.len());
        for own in &original.points {
            let other = changed.points.iter().find(|other| case.is_same_state(&own.state, &other.state));
            let other = other.unwrap_or_else(|| panic!("{own:?} is not among {changed:?}"));
            assert_eq!((own.stability, own.unstable_dimensions), (other.stability, other.unstable_dimensions));
            assert_close(&[other.leading_growth * unit], &[own.leading_growth], TOLERANCE);
            case.assert_same_payoff(own.mean_payoff, other.mean_payoff);
        }
    }

    #[test]
    fn fixation_stays(case in cases(any_game(), &[Moran, Fermi, WrightFisher], any_rate())) {
        let case = if case.dynamics.0 == WrightFisher { case.in_same_order() } else { case };
        let mut trials = FixationOptions::default();
        (trials.replicates, trials.seed) = (Some(40), Some(1));
        let [original, changed] = case.both(|model, _| fixation(model, &trials, &Control::default()).unwrap());
        for (own, other) in [(&original.log10_probability, &changed.log10_probability), (&original.log10_time, &changed.log10_time)] {
            for (own, other) in case.units.reordered(own).iter().zip(other) {
                let [own, other] = [own, other].map(|row| Vec::from_iter(row.iter().map(|log| log.unwrap_or(9.0))));
                case.assert_same_shares(&own, &other);
            }
        }
        case.assert_same_shares(&original.rare_mutation.unwrap_or_default(), &changed.rare_mutation.unwrap_or_default());
        case.assert_same_payoff(original.mean_payoff.unwrap_or(0.0), changed.mean_payoff.unwrap_or(case.units.payoff(0)));
    }

    #[test]
    fn the_stationary_distribution_stays(case in cases(any_table(2..=4usize, 2..=4usize), &[Moran, Fermi], any_rate())) {
        let [original, changed] = case.both(|model, _| stationary(model, &StationaryOptions::default(), &Control::default()).unwrap());
        case.assert_same_shares(&original.mean, &changed.mean);
        case.assert_same_payoff(original.mean_payoff, changed.mean_payoff);
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn attractors_stay(case in cases(any_table(2..=4usize, 2..=3usize), DETERMINISTIC, 0.001..0.05)) {
        let [original, changed] = case.both(|model, _| survey(model, 16, None));
        assert_eq!((original.attractors.len(), original.unresolved), (changed.attractors.len(), changed.unresolved));
        for own in &original.attractors {
            let mean = case.units.reordered(&own.mean);
            let is_same = |shares: &[f64]| shares.iter().zip(&mean).all(|(a, b)| (a - b).abs() < 1e-5);
            let other = changed.attractors.iter().find(|other| is_same(&other.mean)).unwrap();
            assert_eq!(own.kind, other.kind);
            if case.units.reordered(&[0, 1, 2, 3]) == [0, 1, 2, 3] {
                assert_eq!(own.basin, other.basin);
            }
        }
    }

    #[test]
    fn branches_along_the_mutation_rate_stay(case in cases(any_table(2..=3usize, 2..=4usize), DETERMINISTIC, any_rate())) {
        let found = case.both(|model, unit| diagram(model, "mutation-rate", [1e-4 / unit, 0.5 / unit], 0));
        assert_same_diagram(found, 1.0 / time_unit(case.dynamics.0, case.units), &case);
    }

    #[test]
    fn branches_along_a_payoff_stay(case in cases(any_table(2..=3usize, Just(2)), DETERMINISTIC, prop_oneof![Just(0.0), any_rate()])) {
        // The sum in a formula is rounded, which a table's typed payoffs are not.
        let case = Case { units: Units { shift: case.units.shift.clamp(-100_000, 100_000), ..case.units }, ..case };
        let found = [Units::SAME, case.units].map(|units| {
            let formula = |(focal, row): (usize, &Vec<i64>)| {
                let terms = row.iter().enumerate().map(|(other, &cell)| format!("{:e} * s{other} / n", units.payoff(cell)));
                let bonus = if focal == 0 { " + bonus" } else { "" };
                (format!("s{focal}"), Vec::from_iter(terms).join(" + ") + bonus)
            };
            let formulas = units.reordered(&Vec::from_iter(case.game.rows.iter().enumerate().map(formula)));
            let model = model(|spec| {
                (spec.formulas, spec.group_size) = (Some(Formulas::new(formulas)), Some(4));
                spec.parameters = [("bonus".into(), 0.0)].into();
                match_rates(spec, case.dynamics, case.mutation_rate, units);
            });
            diagram(&model, "bonus", [0.0, 2.0 * units.factor], 0)
        });
        assert_same_diagram(found, case.units.factor, &case);
    }

    #[test]
    fn regimes_stay(case in cases(any_table(2..=3usize, 2..=3usize), &[Moran, Fermi], 0.001..0.01)) {
        let (case, mut long) = (case.in_same_order(), SwitchingOptions::default());
        long.run = options(10_000, 2);
        let [original, changed] = case.both(|model, _| switching(model, &long, &Control::default()).unwrap().regimes);
        assert_eq!(original.len(), changed.len());
        for (own, other) in original.iter().zip(&changed) {
            assert_eq!((own.kind, &own.description, own.stays.visits), (other.kind, &other.description, other.stays.visits));
            case.assert_same_shares(&own.mean, &other.mean);
            case.assert_same_payoff(own.mean_payoff, other.mean_payoff);
        }
    }

    #[test]
    fn a_cycle_keeps_its_period_and_its_multiplier(units in any_units(), excess in 200_000..600_000i64) {
        let loss = -1_000_000 - excess;
        let rows = vec![vec![0, loss, 1_000_000], vec![1_000_000, 0, loss], vec![loss, 1_000_000, 0]];
        let game = Game { group_size: 2, rows, is_trigger: false };
        let case = Case { game, dynamics: (ReplicatorOde, FitnessMap::Payoff), mutation_rate: 0.01, units };
        let [original, changed] = case.both(|model, unit| {
            let found = survey(model, 4, None);
            let [cycle] = &found.attractors[..] else { panic!("{found:?}") };
            assert_eq!((cycle.kind, cycle.basin.count), (Kind::Cycle, 4));
            [(cycle.period.unwrap() / unit).ln(), cycle.floquet_multiplier.unwrap()]
        });
        assert_close(&changed, &original, 1e-4);
    }
}

#[test]
fn points_of_a_sweep_that_share_a_register_keep_their_own_common_parts() {
    let model = model(|spec| {
        let formulas = [("C", "base + 3 * C / n - 1"), ("D", "base + 3 * C / n")];
        (spec.formulas, spec.group_size) = (Some(Formulas::new(formulas)), Some(4));
        (spec.parameters, spec.fitness_map) =
            ([("base".into(), 0.0)].into(), Some(FitnessMap::Exponential));
    });
    let bases = [0.0, 1e3, -1e6, 1e9, 7.0];
    let mut all = SweepOptions::default();
    (all.run, all.run.threads) = (options(50, 1), Some(1));
    let grid = Grid::new(vec![Axis::list("base", bases.into()).unwrap()]).unwrap();
    let points = Sweep::new(&model, grid, &all).unwrap().collect(&Control::default()).unwrap();
    let plain = run(&model, &all.run).replicates.remove(0);
    for (base, point) in bases.iter().zip(points) {
        let summary = point.unwrap().summary;
        assert_close(&[summary["C"].value], &plain.mean[..1], 1e-14);
        assert_close(&[summary["mean_payoff"].value - base], &[plain.mean_payoff], TOLERANCE);
    }
}
