//! The guess that noise moves the population to a stable point and back, as a Poisson process.

use koinon::{
    Model, Outcome, Process, Regime, Stability, Stays, SwitchingOptions, SwitchingResult, switching,
};
use koinon_text::short_count;

use super::{Findings, in_parallel};
use crate::paper_figure::PaperFigure;
use crate::runner::{Runner, paper_model, set_noise};
use crate::trace::COMMON;
use crate::{Check, Claim, Error, Reading};

/// The paper's population comes first.
const POPULATIONS: [u64; 2] = [10_000, 14_000];

/// The standard deviation of exponential stays equals their mean. Stays that end on a timer have
/// far less, and a mixture of long and short ones has more.
const CV_RANGE: [f64; 2] = [0.67, 1.5];

pub(super) fn findings(runner: &Runner) -> Findings {
    let populations = &POPULATIONS[..runner.sizes.populations];
    let mut studies = in_parallel(runner, populations, |runner, &population| {
        study(runner, population, runner.sizes.generations_for_stays)
    })?;
    let (found, larger) = (&studies[0].1, studies.get(1).map(|study| &study.1));
    let method = format!(
        "Fig. C: {} replicates of diffusion at N = 1e4, for {} generations. A stay begins within \
         {} of a regime's centre in every share, and ends in the core of another regime.",
        found.settings.replicate_count,
        short_count(found.settings.generations),
        found.core_radius
    );
    let claim = "The three-strategy state at N = 1e4 is the stable fixed point.";
    let claims =
        vec![Claim::new(claim, method, fixed_point_checks(found)), poisson_claim(found, larger)];
    let caption =
        "The regimes at N = 1e4, their shares of the time, and how long their stays last.";
    let (model, found) = studies.swap_remove(0);
    let figure = PaperFigure::of_outcome("C", caption, model, None, Outcome::Switching(found));
    Ok((claims, vec![figure?]))
}

fn study(
    runner: &Runner,
    population: u64,
    generations: u64,
) -> Result<(Model, SwitchingResult), Error> {
    let model = paper_model(|spec| set_noise(spec, Process::Diffusion, population))?;
    let mut options = SwitchingOptions::default();
    options.run = runner.options(generations, runner.sizes.replicates);
    let found = runner.study(|_, control| switching(&model, &options, control))?;
    Ok((model, found))
}

/// The most frequented regime that has a centre, and in which s6 and two others are common.
fn coexistence_regime(found: &SwitchingResult) -> Option<&Regime> {
    found.regimes.iter().find(|regime| {
        let common = regime.mean.iter().filter(|&&share| share > COMMON).count();
        !regime.cores.is_empty() && common == 3 && regime.mean[6] > COMMON
    })
}

fn reading(quantity: &str, regime: Option<&Regime>, of: impl Fn(&Stays) -> Option<f64>) -> Reading {
    Reading::new(quantity, regime.and_then(|regime| of(&regime.stays)).unwrap_or(f64::NAN))
}

fn fixed_point_checks(found: &SwitchingResult) -> Vec<Check> {
    let regime = coexistence_regime(found);
    let point = regime.and_then(|regime| regime.nearest_fixed_point.as_ref());
    let stable = point.filter(|point| point.stability == Stability::Stable);
    let distance = stable.map_or(f64::NAN, |point| point.distance);
    let exits = |stays: &Stays| Some((stays.visits - stays.censored) as f64);
    vec![
        Reading::new("Largest difference between a mean share and the point's", distance)
            .below(0.05),
        reading("Its share of the time", regime, |stays| Some(stays.share)).above(0.25),
        reading("Exits from it", regime, exits).above(20.0),
    ]
}

fn poisson_claim(found: &SwitchingResult, larger: Option<&SwitchingResult>) -> Claim {
    let (at_point, [low, high]) = (coexistence_regime(found), CV_RANGE);
    let cycling = found.regimes.iter().find(|regime| regime.cores.is_empty());
    let scatter = |stays: &Stays| stays.dwell_scatter;
    let checks = vec![
        reading("Standard deviation of the stays at the point, over their mean", at_point, scatter)
            .between(low, high),
        reading("The same for the irregular cycling", cycling, scatter).between(low, high),
    ];
    let at_larger = format!("Mean stay at the point at N = {}", short_count(POPULATIONS[1]));
    let context = [
        reading("p-value of exactly exponential stays at the point", at_point, |s| s.exponential_p),
        reading("The same for the irregular cycling", cycling, |stays| stays.exponential_p),
        reading("Mean stay in the irregular cycling", cycling, |stays| stays.mean_dwell),
        reading("Mean stay at the point", at_point, |stays| stays.mean_dwell),
    ];
    let at_larger =
        larger.map(|all| reading(&at_larger, coexistence_regime(all), |stays| stays.mean_dwell));
    let method = "The same runs. The paper expects a Poisson process only approximately. Enough \
                  stays reject any approximation, so the p-values decide nothing here.";
    Claim::new("The switches are roughly a Poisson process.", method, checks)
        .with_context(context.into_iter().chain(at_larger))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sections::test_runner;

    #[test]
    fn neither_guess_holds_in_a_population_that_keeps_its_cycle() {
        let (_, found) = study(&test_runner(), 100_000_000, 3_000_000).unwrap();
        assert!(fixed_point_checks(&found).iter().all(|check| !check.holds));
        assert!(poisson_claim(&found, None).checks.iter().all(|check| !check.holds));
    }
}
