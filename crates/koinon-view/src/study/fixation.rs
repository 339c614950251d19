//! Shows `fixation`: tables of probabilities and times, and the limit of rare mutation.

use koinon::internal::ModelInternals;
use koinon::{FixationResult, Model, Process};
use koinon_text::{counted, grouped};

use super::{PlainView, bar_charts, invasion_diagram, memory_one};
use crate::chart::Page;
use crate::extremes::{ranked, top};
use crate::formatting::{columns, from_log10, measure_rows, number, row, three_digits};
use crate::payoffs::note_measures;

/// The strategies that fit side by side.
const MOST_LISTED: usize = 8;
/// The same of a repeated game's large families, whose names are long.
const MOST_OF_FAMILY: usize = 5;

const MOST_INVASIONS: usize = 32;

impl PlainView for FixationResult {
    const SUMMARY: fn(&Model, &Self) -> [String; 2] = summary;
    const DRAW: fn(&mut Page, &Model, &Self) = draw;
}

/// Of the population in which the two of a `pair` differ.
pub(super) fn individuals(model: &Model, found: &FixationResult, pair: [usize; 2]) -> f64 {
    let size = || model.population_size(model.invader(pair).unwrap_or(0));
    found.network.as_ref().map_or_else(size, |own| own.nodes)
}

/// Among several populations, most pairs have no numbers. So each invasion gets a row, for the
/// first of the `residents`.
fn invasions(model: &Model, found: &FixationResult, residents: &[usize]) -> String {
    let names = model.profile_names();
    let interval = found.probability_interval.as_ref().map(|_| "95% interval");
    let headings =
        ["mutant", "takes over"].into_iter().chain(interval).chain(["over neutral", "generations"]);
    let mut rows = vec![row("residents", headings)];
    let pairs = residents.iter().flat_map(|&from| (0..names.len()).map(move |to| [from, to]));
    let all = Vec::from_iter(pairs.filter_map(|pair| Some((pair, model.invader(pair)?))));
    for &([from, to], invader) in all.iter().take(MOST_INVASIONS) {
        let chance = found.probability[from][to].unwrap_or(0.0);
        let log = found.log10_probability[from][to];
        let neutral = found.mutants as f64 / individuals(model, found, [from, to]);
        let mut cells =
            vec![model.strategies()[invader].clone(), log.map_or(number(chance), from_log10)];
        let ends = found.probability_interval.as_ref().and_then(|all| all[from][to]);
        cells.extend(ends.map(|[low, high]| format!("{low:.2e} to {high:.2e}")));
        cells.push(log.map_or("0".into(), |log| from_log10(log - neutral.log10())));
        cells.extend(
            found.time[from][to].map(three_digits).or(found.log10_time[from][to].map(from_log10)),
        );
        rows.push(row(&names[from], cells));
    }
    let cut = if all.len() > MOST_INVASIONS { "Further mutants are left out.\n" } else { "" };
    format!("The fate of {}\n{}{cut}\n", counted(found.mutants, "mutant"), columns(&rows))
}

/// What its residents and invaders are.
pub(super) fn noun(found: &FixationResult) -> &'static str {
    if found.states.is_empty() { "strategies" } else { "states" }
}

/// Where the mutants started, unless on uniform nodes.
pub(super) fn named_nodes(found: &FixationResult) -> Option<&str> {
    found.network.as_ref()?.node.as_deref()
}

/// Tables by resident and invader, of the `listed` strategies.
fn matrices(model: &Model, found: &FixationResult, listed: &[usize]) -> String {
    let names = model.strategies();
    let table = |title: &str, cell: &dyn Fn(usize, usize) -> Option<String>| {
        let mut rows = vec![row("resident \\ invader", listed.iter().map(|&i| &names[i]))];
        for &resident in listed {
            let cells = listed.iter().map(|&invader| cell(resident, invader).unwrap_or_default());
            rows.push(row(&names[resident], cells));
        }
        format!("{title}\n{}\n", columns(&rows))
    };

    let neutral = number(found.mutants as f64 / individuals(model, found, [0, 1]));
    let is_fair =
        model.spec().process.is_some_and(Process::has_whole_counts) && named_nodes(found).is_none();
    let (invaders, neutral) = match found.mutants {
        1 => ("one invader takes".into(), format!("; a neutral one has {neutral}")),
        count => (format!("{count} invaders take"), format!("; neutral ones have {neutral}")),
    };
    let neutral = if is_fair { &neutral } else { "" };
    let mut text = table(&format!("The chance that {invaders} over{neutral}"), &|r, i| {
        found.log10_probability[r][i].map(from_log10).or(found.probability[r][i].map(number))
    });
    if let (Some(intervals), Some(unfinished)) = (&found.probability_interval, &found.unfinished) {
        text += &table("Its 95% interval", &|r, i| {
            intervals[r][i].map(|[low, high]| format!("{low:.2e} to {high:.2e}"))
        });
        if unfinished.iter().flatten().any(|&count| count > Some(0)) {
            text += &table("Unfinished trials", &|r, i| {
                unfinished[r][i].map(|count| count.to_string())
            });
        }
    }
    text += &table("The mean generations that it then takes", &|r, i| {
        found.time[r][i].map(three_digits).or_else(|| found.log10_time[r][i].map(from_log10))
    });
    text
}

fn summary(model: &Model, found: &FixationResult) -> [String; 2] {
    let names = model.profile_names();
    let share = |strategy: usize| found.rare_mutation.as_ref().map(|shares| shares[strategy]);
    let (listed, paired) = match found.mean_strategy.as_ref().and(found.rare_mutation.as_ref()) {
        Some(shares) if shares.len() > MOST_LISTED => (ranked(shares, MOST_LISTED), MOST_OF_FAMILY),
        _ => (top(0..names.len(), MOST_LISTED, |i| share(i).unwrap_or(0.0)), MOST_LISTED),
    };
    let mut text = match found.states.is_empty() {
        true => matrices(model, found, &listed[..paired.min(listed.len())]),
        false => invasions(model, found, &listed),
    };
    if found.rare_mutation.is_some() {
        let line = |&i: &usize| row(&names[i], [number(share(i).unwrap_or(0.0))]);
        let mut rows = Vec::from_iter(listed.iter().map(line));
        rows.extend(found.mean_payoff.map(|payoff| row("mean payoff", [number(payoff)])));
        let cooperation = found.mean_strategy.as_ref().and(found.cooperation);
        rows.extend(cooperation.map(|share| row("cooperation", [number(share)])));
        rows.extend(measure_rows(model, &found.measures));
        text +=
            &format!("The share of the time, in the limit of rare mutation\n{}\n", columns(&rows));
    }
    text.extend(found.mean_strategy.as_ref().map(|mean| memory_one::table(model, mean)));
    if listed.len() < names.len() {
        text += &format!(
            "Listed: the {MOST_LISTED} commonest of {} {}. --out and --json give all.",
            grouped(names.len() as u64),
            noun(found)
        );
    }
    let seed = found.network.as_ref().and_then(|own| own.seed).map(|seed| format!(", seed {seed}"));
    let done = found.trials.map_or(
        format!("Exact, without further mutation{}", seed.unwrap_or_default()),
        |trials| {
            let (count, length) = (
                counted(trials.replicate_count, "trial"),
                counted(trials.generations, "generation"),
            );
            format!(
                "{count} for each pair, of up to {length} without further mutation, seed {}",
                trials.seed
            )
        },
    );
    [
        done + &named_nodes(found).map(|names| format!(", from node {names}")).unwrap_or_default(),
        text,
    ]
}

fn draw(page: &mut Page, model: &Model, found: &FixationResult) {
    let (Some(shares), Some(mean)) = (&found.rare_mutation, &found.mean_strategy) else {
        return invasion_diagram::draw(page, model, found);
    };
    if shares.len() <= invasion_diagram::MOST_STRATEGIES {
        invasion_diagram::draw(page, model, found);
        return memory_one::draw(page, model, mean);
    }
    bar_charts::commonest(page, model.strategies(), shares);
    memory_one::draw(page, model, mean);
    let cooperation = found.cooperation.map(number).unwrap_or_default();
    page.note(&format!("In the limit of rare mutation, where the cooperation is {cooperation}."));
    note_measures(page, "Means under rare mutation", model, &found.measures);
}
