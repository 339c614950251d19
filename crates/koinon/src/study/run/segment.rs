//! A segment of a run: the generations that all batches cover between two hand-overs of output.

use std::ops::Range;

use super::Row;
use crate::process::Keep;
use crate::simulation::Batch;
use crate::study::declaration::RunSettings;
use crate::study::sketch::Sketch;

/// A segment ends before its output exceeds this many values, or else after one generation's.
const MOST_VALUES: usize = 1 << 19;

/// Generations that pass without a stop, and what is noted of them.
struct Stride {
    generations: Range<u64>,
    /// Whether its first generation is a row.
    recorded: bool,
}

pub(super) struct RunSegment<'a> {
    settings: &'a RunSettings,
    columns: usize,
    strides: Vec<Stride>,
    /// Stretches for the sketch, each a whole number of strides.
    stretches: Vec<Range<u64>>,
    sketched: usize,
}

/// What one batch noted in a segment, in order of time and then of member.
pub(super) struct BatchOutput {
    first_member: usize,
    members: usize,
    sketched: usize,
    rows: Vec<f64>,
    firsts: Vec<f64>,
    extremes: Vec<f64>,
}

impl<'a> RunSegment<'a> {
    /// Covers `wanted` as far as memory and the end of the burn-in allow.
    pub(super) fn new(
        settings: &'a RunSettings,
        columns: usize,
        wanted: Range<u64>,
        rows: bool,
        sketch: Option<&Sketch>,
    ) -> Self {
        let RunSettings { burn_in, every, generations, .. } = *settings;
        let replicates = settings.replicate_count as usize;
        let mut segment =
            Self { settings, columns, strides: Vec::new(), stretches: Vec::new(), sketched: 0 };
        if wanted.start < burn_in {
            let generations = wanted.start..wanted.end.min(burn_in);
            segment.strides.push(Stride { generations, recorded: false });
            return segment;
        }
        segment.sketched = sketch.map_or(0, |sketch| sketch.replicates_wanted().min(replicates));
        let (mut at, mut values) = (wanted.start, 0);
        while at < wanted.end && values < MOST_VALUES {
            let mut end = wanted.end;
            if let Some(sketch) = sketch {
                if segment.stretches.last().is_none_or(|stretch| stretch.end == at) {
                    segment.stretches.push(at..sketch.stretch_end(at, generations));
                    values += 3 * columns * segment.sketched;
                }
                end = end.min(segment.stretches[segment.stretches.len() - 1].end);
            }
            let recorded = rows && (at - burn_in).is_multiple_of(every);
            if rows {
                end = end.min(burn_in + (at - burn_in + 1).next_multiple_of(every));
                values += usize::from(recorded) * columns * replicates;
            }
            segment.strides.push(Stride { generations: at..end, recorded });
            at = end;
        }
        if let Some(stretch) = segment.stretches.last_mut() {
            stretch.end = at;
        }
        segment
    }

    pub(super) fn end(&self) -> u64 {
        self.strides[self.strides.len() - 1].generations.end
    }

    /// Takes one batch through the segment.
    pub(super) fn advance(&self, first_member: usize, batch: &mut dyn Batch) -> BatchOutput {
        let members = batch.members();
        let sketched = self.sketched.saturating_sub(first_member).min(members);
        let (mut rows, mut firsts, mut extremes) = (Vec::new(), Vec::new(), Vec::new());
        let mut stretches = self.stretches.iter().filter(|_| sketched > 0).peekable();
        for Stride { generations, recorded } in &self.strides {
            if *recorded {
                (0..members).for_each(|member| batch.observe(member, &mut rows));
            }
            if stretches.peek().is_some_and(|stretch| stretch.start == generations.start) {
                (0..sketched).for_each(|member| batch.observe(member, &mut firsts));
            }
            let keep = Keep {
                sums: generations.start >= self.settings.burn_in,
                extremes: sketched > 0,
                sums_can_wait: generations.end < self.end(),
            };
            batch.advance(generations.end, keep);
            if stretches.next_if(|stretch| stretch.end == generations.end).is_some() {
                batch.take_extremes(sketched, &mut extremes);
            }
        }
        BatchOutput { first_member, members, sketched, rows, firsts, extremes }
    }

    fn replicate(&self, output: &BatchOutput, member: usize) -> u64 {
        self.settings.first_replicate + (output.first_member + member) as u64
    }

    /// The rows, by generation and then by replicate.
    pub(super) fn rows<'n>(&'n self, outputs: &'n [BatchOutput]) -> impl Iterator<Item = Row<'n>> {
        let recorded = self.strides.iter().filter(|stride| stride.recorded).enumerate();
        recorded.flat_map(move |(time, stride)| {
            outputs.iter().flat_map(move |output| {
                (0..output.members).map(move |member| Row {
                    replicate: self.replicate(output, member),
                    generation: stride.generations.start,
                    values: &output.rows[(time * output.members + member) * self.columns..]
                        [..self.columns],
                })
            })
        })
    }

    pub(super) fn add_to(&self, sketch: &mut Sketch, outputs: &[BatchOutput]) {
        let columns = self.columns;
        for (time, stretch) in self.stretches.iter().enumerate() {
            for output in outputs {
                for member in 0..output.sketched {
                    let at = (time * output.sketched + member) * columns;
                    let (low, high) = output.extremes[2 * at..][..2 * columns].split_at(columns);
                    let values = [&output.firsts[at..][..columns], low, high];
                    sketch.add_stretch(self.replicate(output, member), stretch.start, values);
                }
            }
        }
    }
}
