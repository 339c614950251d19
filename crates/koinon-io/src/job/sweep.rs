//! A sweep, with the store that threads here or workers elsewhere fill.

use std::path::Path;
use std::time::{Duration, Instant};

use koinon::internal::{SweepInternals, TaskInternals};
use koinon::{Control, Invalid, Sweep};
use koinon_view::{SWEEP_CHOICES, SweepPlot, SweepSummary};
use serde::Serialize;

use super::{Ending, Finished, Outputs, Warn, named_by, replicates_warning, with_reading};
use crate::output::sweep::{self as table, SweepTable};
use crate::store::{Store, StoredPoint};
use crate::{Document, Error, FigureFile, Reading, Result, Settings, Spelling};

/// A sweep whose model, outputs and store have passed their checks.
pub struct SweepJob {
    settings: Settings,
    outputs: Outputs,
    reading: Reading,
    store: Store,
    shard: Option<String>,
    /// Those of the shard, or all, in order.
    points: Vec<usize>,
    from_store: usize,
    figure_file: Option<FigureFile>,
    plot: Option<SweepPlot>,
    elapsed: Duration,
}

impl SweepJob {
    /// Makes every check that writes nothing. A `shard` is written `0/4`.
    ///
    /// Gives the step that opens the store in `folder`, or else a temporary one. A program holds
    /// signals back from that step on, but not while a table may still be read from a pipe.
    pub fn prepare<'a>(
        settings: Settings,
        folder: Option<&'a Path>,
        shard: Option<String>,
        outputs: Outputs,
        warn: Warn,
    ) -> Result<impl FnOnce(Warn) -> Result<Self> + use<'a>> {
        let outputs = outputs.completed();
        let ((sweep, reading), spelling) = (settings.read_sweep()?, settings.spelling());
        reading.warnings.iter().for_each(|warning| warn(warning));
        let points = match &shard {
            Some(shard) => shard_points(&sweep, shard, folder.is_some(), &outputs, spelling)
                .map_err(|why| spelling.explain(&why))?,
            None => (0..sweep.grid().points()).collect(),
        };
        let figure_file = outputs.check(&settings, SWEEP_CHOICES)?;
        let is_drawn = figure_file.is_some() || outputs.keeps_figure;
        let plot = is_drawn.then(|| SweepPlot::new(&sweep, &outputs.choices));
        let plot = plot.transpose().map_err(|why| spelling.explain(&why))?;
        Ok(move |warn: Warn| {
            // Only tried now, so that a sweep which is killed leaves no unfinished file.
            outputs.table_writer(&settings, &SweepTable::new(&sweep).columns())?;
            let store = match folder {
                Some(folder) => Store::open(folder, sweep).map_err(named_by(&settings, "store"))?,
                None => Store::temporary(sweep),
            };
            let (sweep, from_store) = (store.sweep(), points.len() - store.missing(&points).len());
            let run = sweep.run_settings().filter(|_| !outputs.in_memory);
            let alike = run.and_then(|run| replicates_warning(sweep.model(), run, spelling));
            let warnings =
                [settings.unused_in_sweep(sweep.task()), store.warnings(&points)].concat();
            settings
                .version_warning()
                .iter()
                .chain(&warnings)
                .chain(&alike)
                .for_each(|warning| warn(warning));
            let elapsed = Duration::ZERO;
            Ok(Self {
                settings,
                outputs,
                reading,
                store,
                shard,
                points,
                from_store,
                figure_file,
                plot,
                elapsed,
            })
        })
    }

    /// Computes the missing points here, until `control` is cancelled.
    pub fn fill(&mut self, control: &Control) -> Result<()> {
        let (start, filled) = (Instant::now(), self.store.fill(&self.points, control));
        self.elapsed += start.elapsed();
        filled.map_err(named_by(&self.settings, "store"))
    }

    /// For that many `workers` elsewhere: the JSON of which [`Settings::from_document`] makes the
    /// sweep again, and the missing points in parts.
    pub fn share_out(&mut self, workers: usize) -> Result<(String, Vec<Vec<usize>>)> {
        let missing = self.store.missing(&self.points);
        if !missing.is_empty() {
            self.store.prepare().map_err(named_by(&self.settings, "store"))?;
        }
        let sweep = self.store.sweep();
        let document = serde_json::json!(Document::new("sweep", sweep.model(), sweep));
        Ok((document.to_string(), sweep.partition(&missing, workers)))
    }

    /// Stores what a worker computed: the JSON of a list of points, each after its number.
    pub fn keep(&mut self, computed: &str) -> Result<()> {
        let batch: Vec<(usize, StoredPoint)> =
            serde_json::from_str(computed).map_err(|why| Error::input("the points", why))?;
        if batch.iter().any(|(index, _)| self.points.binary_search(index).is_err()) {
            return Err(Error::input("the points", "are not all of this sweep"));
        }
        self.store.insert(&batch).map_err(named_by(&self.settings, "store"))
    }

    /// Makes the outputs of the points as they stand.
    pub fn finish(&mut self) -> Result<Finished<impl Serialize>> {
        self.store.sync().map_err(named_by(&self.settings, "store"))?;
        let (sweep, unfinished) = (self.store.sweep(), self.store.missing(&self.points));
        let (partial, mut layout) = (!unfinished.is_empty(), SweepTable::new(sweep));
        if self.outputs.table.is_some() && !sweep.task().declaration().point_classes.is_empty() {
            for &index in &self.points {
                layout.add_positions(self.store.point(index)?.summary.keys());
            }
        }
        let mut summary =
            SweepSummary::new(sweep, self.points.len(), self.from_store, self.elapsed);
        let mut file = self.outputs.table_writer(&self.settings, &layout.columns());
        for &index in &self.points {
            let point = self.store.point(index)?;
            summary.add(index, &point, unfinished.binary_search(&index).is_err());
            let at = table::values_at(sweep, index);
            if let Some(plot) = &mut self.plot {
                plot.add(&at, &point.summary);
            }
            if let Ok(Some(writer)) = &mut file {
                let error = point.error.as_deref();
                let row = layout.cells(&at, &point.summary, error);
                if let Err(error) = writer.write_row(row) {
                    file = Err(error);
                }
            }
        }
        let saved = file.transpose().map(|file| {
            file?.finish(&table::document(sweep, self.store.earlier_version(), partial))
        });
        let figure = self.plot.as_ref().map(|plot| plot.draw(partial));
        let drawn =
            self.figure_file.as_ref().zip(figure.as_ref()).map(|(file, own)| file.save(own));
        let shard = self.shard.as_deref();
        let text = self.outputs.summary.then(|| with_reading(&self.reading, summary.text(shard)));
        Ok(Finished {
            document: self.store.document(&self.points, shard),
            summary: text.unwrap_or_default(),
            warnings: summary.warnings(),
            failures: [saved, drawn].into_iter().flatten().filter_map(Result::err).collect(),
            // A shard may hold only points that fail, and must not block the call that gathers it.
            ending: match summary.failed() == sweep.grid().points() {
                true => Ending::NoPointSucceeded,
                false if partial => Ending::Interrupted,
                false => Ending::Complete,
            },
            figure: figure.filter(|_| self.outputs.keeps_figure).map(Ok),
            outcome: None,
            rows: None,
            pairwise: None,
        })
    }
}

fn shard_points(
    sweep: &Sweep,
    shard: &str,
    has_store: bool,
    outputs: &Outputs,
    spelling: Spelling,
) -> Result<Vec<usize>, Invalid> {
    let refuse = |problem: String| Invalid::new("shard", problem).with_value(shard);
    let numbers = |(index, count): (&str, &str)| index.parse().ok().zip(count.parse().ok());
    let numbers = shard.split_once('/').and_then(numbers);
    let (index, count) = numbers.ok_or_else(|| refuse("must be I/K, such as 0/4".into()))?;
    let points = sweep.shard(index, count)?;
    if !has_store {
        let store = spelling.setting("store", "DIR");
        return Err(refuse(format!("needs {store}, which all shards share")));
    }
    if outputs.table.is_some() || outputs.figure.is_some() {
        let [out, plot, shard] = ["out", "plot", "shard"].map(|key| spelling.key(key));
        return Err(refuse(format!(
            "has only some points, so give {out} and {plot} to a last call without {shard}"
        )));
    }
    Ok(points)
}
