//! The claims about the size of the noise.

use koinon::Process::{Diffusion, MutationNoise, WrightFisher};
use koinon::{Initial, ModelSpec};
use koinon_text::short_count;

use super::{Findings, in_parallel};
use crate::runner::{Runner, paper_model, set_noise};
use crate::statistics::{distance, fit_power_law, largest};
use crate::{Claim, Error, Reading};

pub(super) fn findings(runner: &Runner) -> Findings {
    let mut claims = vec![grows_as_one_over_n(runner)?];
    claims.extend(in_one_generation(&runner.part(0.0))?);
    Ok((claims, Vec::new()))
}

fn grows_as_one_over_n(runner: &Runner) -> Result<Claim, Error> {
    const SIZES: [u64; 3] = [100_000, 1_000_000, 10_000_000];
    let starts = runner.sizes.converging_starts;
    let start_at = |spec: &mut ModelSpec, initial| {
        (spec.parameters, spec.initial) = ([("P".into(), 0.25)].into(), Some(initial));
    };
    let from_anywhere = paper_model(|spec| start_at(spec, Initial::Random))?;
    let ends = runner.part(0.2).run(&from_anywhere, &runner.options(1_500_000, starts))?.replicates;
    let fixed_point = &ends[0].final_state;
    let apart = largest(ends.iter().map(|end| distance(&end.final_state, fixed_point)));

    let replicates = runner.sizes.replicates;
    let variances = in_parallel(&runner.part(0.8), &[0, 1, 2], |runner, &step| {
        let model = paper_model(|spec| {
            start_at(spec, Initial::Weights(fixed_point.clone()));
            set_noise(spec, Diffusion, SIZES[step]);
        })?;
        // The same random streams at each N would flatter the fit.
        let mut options = runner.options(runner.sizes.generations_for_variance, replicates);
        options.first_replicate = Some(step as u64 * replicates);
        Ok(runner.trace(model, options, 500)?.total_variance(|generation| generation >= 100_000))
    })?;
    let method = format!(
        "At P = 0.25, {starts} random starts of the deterministic model run for 1.5e6 generations. \
         The diffusion starts where they end, at N = 1e5, 1e6 and 1e7, with {replicates} replicates \
         each. A power of N is fitted to the summed variance of the shares."
    );
    let checks = vec![
        Reading::new("Power of N", fit_power_law(&SIZES, &variances)).between(-1.1, -0.9),
        Reading::new("Largest distance between the ends of the random starts", apart).below(1e-6),
    ];
    Ok(Claim::new("Around a lone fixed point, the variance grows as 1/N.", method, checks))
}

fn in_one_generation(runner: &Runner) -> Result<[Claim; 2], Error> {
    const TRIALS: u64 = 40_000;
    let variance = |process, population| -> Result<f64, Error> {
        let model = paper_model(|spec| set_noise(spec, process, population))?;
        let trace = runner.trace(model, runner.options(1, TRIALS), 1)?;
        Ok(trace.total_variance(|generation| generation == 1))
    };
    let (mutation, selection) =
        (variance(MutationNoise, 10_000)?, variance(Diffusion, 100_000_000)?);
    let multinomial = variance(WrightFisher, 100_000_000)?;
    let method = format!(
        "The summed variance of the shares after one generation, over {} trials.",
        short_count(TRIALS)
    );
    let ratio = Reading::new("Mutation noise, over the diffusion", mutation / selection);
    let claim = "Mutation noise at N = 1e4 is about as large as selection noise at 1e8.";
    let alike = Claim::new(claim, &method, vec![ratio.between(0.1, 10.0)])
        .with_context([Reading::new("Variance of the mutation noise", mutation)]);

    let method = format!(
        "{method} Both are at N = 1e8. The paper's two variances differ by the factor δ, and \
         normalising takes a further seventh from the diffusion's."
    );
    let ratio = Reading::new("The multinomial, over the diffusion", multinomial / selection);
    let claim =
        "The diffusion's noise is about as large as that of the multinomial it stands in for.";
    Ok([alike, Claim::new(claim, method, vec![ratio.between(0.5, 2.0)])])
}
