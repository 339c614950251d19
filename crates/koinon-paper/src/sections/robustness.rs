//! The claims that neither the turnover nor the shape of the scores matters much.

use koinon::{Initial, Scores, ess};
use koinon_text::short_count;

use super::mutation::CLEAR_GAIN;
use super::{Findings, in_parallel};
use crate::runner::{Runner, paper_model};
use crate::statistics::{distance, largest};
use crate::{Check, Claim, Error, Reading};

/// Enough for two cycles.
const GENERATIONS: u64 = 2_500_000;

/// The exponents of k/(n - 1) in concave and in convex scores.
const EXPONENTS: [(&str, f64); 2] = [("Concave", 0.75), ("Convex", 1.5)];

pub(super) fn findings(runner: &Runner) -> Findings {
    let (time_scale, nonlinear) =
        rayon::join(|| time_scale(&runner.part(0.3)), || nonlinear(&runner.part(0.7)));
    Ok((vec![time_scale?, nonlinear?], Vec::new()))
}

fn time_scale(runner: &Runner) -> Result<Claim, Error> {
    let (slowdown, small) = (runner.sizes.slowdown, 0.1 / runner.sizes.slowdown as f64);
    let traces = in_parallel(runner, &[1, slowdown], |runner, &slower| {
        let model = paper_model(|spec| spec.turnover = Some(0.1 / slower as f64))?;
        runner.trace(model, runner.options(1_800_000 * slower, 1), 100 * slower)
    })?;
    let means = [0, 1].map(|i| &traces[i].result.replicates[0].mean);
    let scaled = traces[1].period() / slowdown as f64 / traces[0].period();
    Ok(Claim::new(
        "A small δ sets only the time scale.",
        format!(
            "The transient and the first cycles at δ = 0.1, and {slowdown} times as long at δ = {small}."
        ),
        vec![
            Reading::new(format!("Period × δ at δ = {small}, over that at 0.1"), scaled)
                .between(0.99, 1.01),
            Reading::new("Largest difference in a mean share", distance(means[0], means[1]))
                .below(0.01),
        ],
    ))
}

/// Scores in which P lies at `place`, from 0 to 1, within the interval of the trigger s2.
fn scores(exponent: f64, place: f64) -> Scores {
    let cooperate = Vec::from_iter((0..6).map(|k| libm::pow(f64::from(k) / 5.0, exponent)));
    let punishment = cooperate[1] + place * (cooperate[2] - cooperate[1]);
    let defect = cooperate.iter().map(|share| punishment + (1.6 - punishment) * share).collect();
    Scores::new(cooperate, defect)
}

fn shape_checks(runner: &Runner, shape: &str, exponent: f64) -> Result<Vec<Check>, Error> {
    let count = runner.sizes.nonlinear_punishments;
    let places = (0..count).map(|i| (f64::from(i) + 0.5) / f64::from(count));
    let outcomes = in_parallel(runner, &Vec::from_iter(places), |runner, &place| {
        let mixture = ess(&paper_model(|spec| spec.scores = Some(scores(exponent, place)))?)?;
        let model = paper_model(|spec| {
            spec.scores = Some(scores(exponent, place));
            spec.initial = Some(Initial::Weights(mixture.state));
        })?;
        let trace = runner.trace(model, runner.options(GENERATIONS, 1), 1000)?;
        Ok((trace.payoff() - mixture.payoff, trace.collapse_count() >= 2.0))
    })?;
    let gains = outcomes.iter().map(|&(gain, _)| gain);
    let near = gains.clone().filter(|gain| gain.abs() < CLEAR_GAIN).count() as f64;
    let cycling = outcomes.iter().filter(|&&(_, cycles)| cycles).count() as f64;
    let reading = |quantity: &str, value| Reading::new(format!("{shape}: {quantity}"), value);
    Ok(vec![
        reading("largest gain in payoff over the limit", largest(gains)).above(CLEAR_GAIN),
        reading("values of P that cycle", cycling).above(0.0),
        reading(&format!("values of P within {CLEAR_GAIN} of the limit"), near).above(0.0),
    ])
}

fn nonlinear(runner: &Runner) -> Result<Claim, Error> {
    let checks = in_parallel(runner, &EXPONENTS, |runner, &(shape, exponent)| {
        shape_checks(runner, shape, exponent)
    })?;
    let method = format!(
        "In both scores, k/(n − 1) is raised to the power {} or {}. P takes {} values \
         across the interval of the trigger s2, each for {} generations from its stable mixture. \
         Two collapses or more count as a cycle. This tries two shapes, and proves nothing of others.",
        EXPONENTS[0].1,
        EXPONENTS[1].1,
        runner.sizes.nonlinear_punishments,
        short_count(GENERATIONS),
    );
    Ok(Claim::new("The picture survives non-linear scores.", method, checks.concat()))
}
