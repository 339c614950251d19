//! The summary of a sweep: a table of its points, and counts of warnings and failures.

use std::time::Duration;

use koinon::internal::{
    AxisInternals, Position, QuantityKind, Subject, SweepInternals, SweepQuantity, TaskInternals,
};
use koinon::{Point, Sweep};
use koinon_text::{counted, grouped, rounded_number};

use crate::column_names::own_measures;
use crate::formatting::{columns, further_options, number, run_length};

/// A longer sweep is listed at even steps.
const MOST_ROWS: usize = 50;

/// Gathers a summary from points that come in order, in bounded memory.
pub struct SweepSummary<'a> {
    sweep: &'a Sweep,
    listed: Vec<&'a SweepQuantity>,
    /// With two strategies, one number gives each.
    lists_positions: bool,
    points: usize,
    from_store: usize,
    elapsed: Duration,
    step: usize,
    seen: usize,
    rows: Vec<Vec<String>>,
    unfinished: u64,
    warned: Tally,
    failed: Tally,
}

/// How many points had a kind of problem, and what the first said.
#[derive(Default)]
struct Tally {
    count: usize,
    first: Option<String>,
}

impl<'a> SweepSummary<'a> {
    /// Of that many `points`, of which some came `from_store`.
    pub fn new(sweep: &'a Sweep, points: usize, from_store: usize, elapsed: Duration) -> Self {
        let mut headings =
            Vec::from_iter(sweep.grid().axes().iter().map(|axis| axis.name().to_owned()));
        let listed = columns_of(sweep);
        for quantity in &listed {
            headings.push(match quantity.subject {
                Subject::Measure => quantity.title.clone(),
                Subject::Pair { resident, invader, .. } => {
                    let names = sweep.model().profile_names();
                    format!("{} of {} in {}", quantity.title, names[invader], names[resident])
                }
                _ => quantity.name.replace('_', " "),
            });
            let interval = if sweep.run_settings().is_some() { "± 95%" } else { "95% interval" };
            headings.extend(quantity.has_interval.then(|| interval.into()));
        }
        let classes = sweep.task().declaration().point_classes;
        let lists_positions = !classes.is_empty() && sweep.model().strategies().len() == 2;
        headings.extend(lists_positions.then(|| {
            format!(
                "share of {}, with * if {}",
                sweep.model().strategies()[0],
                classes[0].replace("ess", "ESS")
            )
        }));
        // A step with a factor of the last axis's length would list only some of its values.
        let last = sweep.grid().axes()[1..].last().map_or(1, |axis| axis.values().len());
        let shares_factor =
            |step: usize| (2..=step).any(|k| step.is_multiple_of(k) && last.is_multiple_of(k));
        let step = (points.div_ceil(MOST_ROWS)..).find(|&step| !shares_factor(step)).unwrap_or(1);
        Self {
            sweep,
            listed,
            lists_positions,
            points,
            from_store,
            elapsed,
            step,
            seen: 0,
            rows: vec![headings],
            unfinished: 0,
            warned: Tally::default(),
            failed: Tally::default(),
        }
    }

    /// Adds the point with number `index`.
    pub fn add<R>(&mut self, index: usize, point: &Point<R>, is_finished: bool) {
        let values = self.sweep.grid().values(index);
        if !is_finished {
            self.unfinished += 1;
        } else if let Some(text) = point.error.as_ref().or(point.warnings.first()) {
            let tally = if point.error.is_some() { &mut self.failed } else { &mut self.warned };
            tally.count += 1;
            tally.first.get_or_insert_with(|| {
                let at =
                    values.clone().map(|(axis, x)| format!("{} = {}", axis.name(), axis.text(x)));
                format!("at {}: {text}", Vec::from_iter(at).join(", "))
            });
        }
        if self.seen.is_multiple_of(self.step) {
            let mut row = Vec::from_iter(values.map(|(axis, value)| axis.text(value)));
            match point.error {
                Some(_) => row.push(if is_finished { "failed" } else { "not done" }.into()),
                None => row.extend(self.cells(point)),
            }
            self.rows.push(row);
        }
        self.seen += 1;
    }

    fn cells<R>(&self, point: &Point<R>) -> Vec<String> {
        let cells = self.listed.iter().flat_map(|quantity| {
            let measure = point.summary.get(&quantity.name);
            let value = measure.map(|measure| match quantity.kind == QuantityKind::Count {
                true => measure.value.to_string(),
                false => number(measure.value),
            });
            let interval = measure.and_then(|measure| {
                Some(match self.sweep.run_settings() {
                    Some(_) => number(measure.high? - measure.value),
                    None => format!("{} to {}", number(measure.low?), number(measure.high?)),
                })
            });
            [value, interval].into_iter().take(1 + usize::from(quantity.has_interval))
        });
        cells
            .map(Option::unwrap_or_default)
            .chain(self.lists_positions.then(|| self.positions(point)))
            .collect()
    }

    fn positions<R>(&self, point: &Point<R>) -> String {
        let all = point
            .summary
            .iter()
            .filter_map(|(name, own)| Some((own.value, self.sweep.position(name)?)));
        let mut all = Vec::from_iter(all.filter(|own| own.1.column == 0));
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        let text = |(share, position): &(f64, Position)| {
            rounded_number(*share) + if position.class == 0 { "*" } else { "" }
        };
        Vec::from_iter(all.iter().map(text)).join(" ")
    }

    /// How many points failed.
    pub fn failed(&self) -> usize {
        self.failed.count
    }

    /// A line on the points that had a warning, and one on those that failed.
    pub fn warnings(&self) -> Vec<String> {
        let (points, ending) = (self.points, if self.points == 1 { "" } else { "s" });
        let line = |(Tally { count, first }, what): (&Tally, &str)| {
            Some(format!("{count} of {points} point{ending} {what}, first {}", first.as_ref()?))
        };
        [(&self.warned, "had a warning"), (&self.failed, "failed")]
            .into_iter()
            .filter_map(line)
            .collect()
    }

    /// Of a whole sweep, or of a `shard`.
    pub fn text(&self, shard: Option<&str>) -> String {
        let (sweep, points) = (self.sweep, self.points as u64);
        let mut parts = vec![format!("{} at {}", sweep.task(), counted(points, "point"))];
        if self.unfinished > 0 {
            parts[0] = format!("Partial: {}, {} not done", parts[0], grouped(self.unfinished));
        }
        parts.extend(shard.map(|shard| format!("shard {shard}")));
        if self.from_store > 0 {
            parts.push(format!("{} from the store", grouped(self.from_store as u64)));
        }
        if let Some(settings) = sweep.run_settings() {
            parts.push(run_length(settings));
            parts.extend(further_options(settings));
        }
        parts.extend(sweep.seed().filter(|_| sweep.is_random()).map(|seed| format!("seed {seed}")));
        let time = self.elapsed.as_secs_f64();
        let head = format!("{}\n{}, in {time:.2} s", sweep.describe(), parts.join(", "));
        if shard.is_some() {
            return head
                + "\nOnce all shards are done, the same command without --shard gathers them.";
        }
        let mut notes = Vec::new();
        if self.step > 1 {
            notes.push(format!("Listed: one point in {}. --out and --json give all.", self.step));
        }
        if sweep.run_settings().is_some_and(|run| run.replicate_count == 1)
            && sweep.model().is_random()
        {
            notes.push("One replicate gives no confidence interval; add --replicates 8.".into());
        }
        format!("{head}\n\n{}\n{}", columns(&self.rows), notes.join("\n"))
    }
}

/// Strategies are listed where they are few, and fewer in a run, which has intervals. Pairs are
/// listed for two strategies.
fn columns_of(sweep: &Sweep) -> Vec<&SweepQuantity> {
    let (strategies, simplices) = (sweep.model().strategies().len(), sweep.model().simplices());
    // Of several populations, the last share of each follows from the others, and is left out.
    let is_implied =
        |own: usize| simplices.len() > 1 && simplices.iter().any(|all| all.end == own + 1);
    let are_few = (0..strategies).filter(|&own| !is_implied(own)).count()
        <= if sweep.run_settings().is_some() { 3 } else { 9 - sweep.own_quantities().len() };
    let is_listed = |quantity: &&SweepQuantity| match quantity.subject {
        Subject::Strategy(own) => {
            are_few && !is_implied(own) && quantity.kind == QuantityKind::Share
        }
        Subject::Pair { family, .. } => strategies == 2 && family == "n_rho",
        Subject::Measure => own_measures(sweep.model()).any(|name| name == quantity.title),
        _ => true,
    };
    sweep.all_quantities().iter().filter(is_listed).collect()
}
