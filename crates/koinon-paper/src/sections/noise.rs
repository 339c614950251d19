//! Fig. 3: what the noise of a finite population does to the cycle.

use koinon::Process::{self, Diffusion, MutationNoise, Replicator, WrightFisher};
use koinon_text::short_count;

use super::cycle::plot_in_mu_t;
use super::{Findings, in_parallel};
use crate::paper_figure::{PaperFigure, TableData};
use crate::runner::{Runner, paper_model, set_noise};
use crate::trace::{COMMON, Trace};
use crate::{Check, Claim, Error, Reading};

/// Up to this spread, over its mean, the time between collapses counts as a period.
const REGULAR: f64 = 0.1;

/// The panels row by row, each with its letter in the paper.
const PANELS: [(char, Process, u64); 8] = [
    ('a', MutationNoise, 10_000),
    ('a', Replicator, 0),
    ('b', Diffusion, 100_000_000),
    ('b', WrightFisher, 100_000_000),
    ('c', Diffusion, 1_000_000),
    ('c', WrightFisher, 1_000_000),
    ('d', Diffusion, 10_000),
    ('d', WrightFisher, 10_000),
];

/// Judges a noisy trace against the deterministic one.
type Criterion = fn(&Trace, &Trace) -> Vec<Check>;

const CLAIMS: [(&str, Criterion); 4] = [
    ("Mutation noise at N = 1e4 barely changes the cycle.", keeps_cycle),
    ("Selection noise at N = 1e8 keeps the cycle.", keeps_cycle),
    ("Selection noise at N = 1e6 makes its period irregular.", cycles_irregularly),
    ("Selection noise at N = 1e4 breaks it, and three strategies coexist.", breaks_cycle),
];

pub(super) fn findings(runner: &Runner) -> Findings {
    let traces = in_parallel(runner, &Vec::from_iter(0..PANELS.len()), |runner, &panel| {
        trace(runner, panel)
    })?;
    let generations = short_count(runner.sizes.generations);
    let rows = CLAIMS.iter().zip(traces.chunks(2)).zip(PANELS.chunks(2));
    let claims = rows.map(|((&(claim, criterion), row), panels)| {
        let (letter, process, _) = panels[0];
        let method = format!(
            "Fig. 3{letter}: {} replicates of {process}, for {generations} generations, against the \
             deterministic run. A period is the time between two collapses. A replicate ends in \
             coexistence if s6 and two others are above {COMMON} for most of its last tenth.",
            row[0].tracks.len()
        );
        let trapped = Reading::new("Share of the replicates that end in coexistence", row[0].ends_coexisting());
        let claim = Claim::new(claim, method, criterion(&row[0], &traces[1])).with_context([trapped]);
        // One replicate is enough to draw, but has too few periods to judge.
        let multinomial = (panels[1].1 == WrightFisher && row[1].tracks.len() > 1).then(|| criterion(&row[1], &traces[1]));
        claim.with_context(multinomial.into_iter().flatten().map(under_multinomial))
    });
    Ok((claims.collect(), vec![figure(traces)?]))
}

/// A check of the multinomial's run decides nothing, so it becomes context.
fn under_multinomial(Check { mut reading, holds, .. }: Check) -> Reading {
    let verdict = if holds { "also met" } else { "not met" };
    reading.quantity += &format!(", under the multinomial ({verdict})");
    reading
}

fn trace(runner: &Runner, panel: usize) -> Result<Trace, Error> {
    let (_, process, population) = PANELS[panel];
    let model = paper_model(|spec| {
        if process.is_stochastic() {
            set_noise(spec, process, population);
        }
    })?;
    let replicates = match process {
        Replicator => 1,
        WrightFisher => runner.sizes.multinomial_replicates,
        _ => runner.sizes.replicates_by_row[panel / 2],
    };
    runner.trace(model, runner.options(runner.sizes.generations, replicates), 1000)
}

fn spread(trace: &Trace) -> Reading {
    Reading::new("Standard deviation of the period, over its mean", trace.period_cv())
}

fn payoff_change(noisy: &Trace, exact: &Trace) -> Reading {
    Reading::new("Mean payoff, less the deterministic one", noisy.payoff() - exact.payoff())
}

fn keeps_cycle(noisy: &Trace, exact: &Trace) -> Vec<Check> {
    vec![
        Reading::new("Mean period, over the deterministic one", noisy.period() / exact.period())
            .between(0.9, 1.1),
        spread(noisy).below(REGULAR),
        payoff_change(noisy, exact).between(-0.02, 0.02),
    ]
}

fn cycles_irregularly(noisy: &Trace, exact: &Trace) -> Vec<Check> {
    let collapses = noisy.collapse_count() / exact.collapse_count();
    vec![
        spread(noisy).above(REGULAR),
        Reading::new("Collapses, over the deterministic number", collapses).above(0.5),
    ]
}

fn breaks_cycle(noisy: &Trace, exact: &Trace) -> Vec<Check> {
    let coexistence = format!("Share of the time with s6 and two others above {COMMON}");
    vec![
        Reading::new(coexistence, noisy.coexistence()).above(0.1),
        spread(noisy).above(REGULAR),
        payoff_change(noisy, exact).below(-0.05),
    ]
}

fn figure(traces: Vec<Trace>) -> Result<PaperFigure, Error> {
    let panels = PANELS.iter().zip(&traces).map(|(&(letter, process, size), trace)| {
        let size = short_count(size);
        let heading = match process {
            Replicator => "No noise, for comparison".into(),
            MutationNoise => format!("{letter}: mutation noise, N = {size}"),
            WrightFisher => format!("{letter}: multinomial, N = {size}"),
            _ => format!("{letter}: {process}, N = {size}"),
        };
        (heading, trace.sketch())
    });
    let figure = plot_in_mu_t(&traces[0].model)?.draw_side_by_side("", &Vec::from_iter(panels));
    let tables = PANELS.iter().zip(traces).map(|((letter, process, _), trace)| {
        (format!("fig3{letter}-{process}.csv"), TableData::Trajectory(trace.into()))
    });
    let caption = String::from(
        "The first replicate of each run, in the colours that the paper names. Row a has \
         mutation noise alone. Rows b to d add selection noise, by the diffusion on the left and by \
         the multinomial on the right, whose variance is 1/δ times as large. The lines pass \
         through every extreme, and the tables hold one generation in a thousand.",
    );
    Ok(PaperFigure { number: "3", caption, figure, tables: tables.collect() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sections::test_runner;

    #[test]
    fn each_criterion_fails_on_a_run_that_it_does_not_describe() {
        let runner = test_runner();
        let [exact, broken] = [1, 6].map(|panel| trace(&runner, panel).unwrap());
        let holds = |criterion: Criterion, trace| criterion(trace, &exact).iter().all(|c| c.holds);
        assert!(holds(keeps_cycle, &exact) && !holds(keeps_cycle, &broken));
        assert!(holds(breaks_cycle, &broken) && !holds(breaks_cycle, &exact));
        assert!(!holds(cycles_irregularly, &exact));
    }
}
