//! Keeps a sweep's finished points on disk, for resuming, for shards, and to spare memory.

mod line;
mod manifest;
mod segment;

use std::cell::RefCell;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use koinon::internal::{GridInternals, SweepInternals};
use koinon::{Control, Point, Sweep};
use line::{Damaged, LineCodec};
use segment::Segment;
use serde::ser::{Error as _, SerializeSeq};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::output::sweep::values_at;
use crate::version::EarlierVersion;
use crate::{Document, Error, PendingFile, Result};

/// Segments past this many are closed after each read, to stay within the limit on open files.
const MOST_OPEN: usize = 100;

/// The error of a point that an interruption cut off.
const UNFINISHED: &str = "not computed: the sweep was interrupted";

/// A point with its result as JSON.
pub(crate) type StoredPoint = Point<Box<RawValue>>;

/// A point in JSON, after the values of its varied settings.
#[derive(Serialize)]
struct PointAt<A, P> {
    at: A,
    #[serde(flatten)]
    point: P,
}

#[derive(Clone, Copy, Debug)]
struct LineLocation {
    segment: usize,
    offset: u64,
    length: usize,
}

/// A sweep, and those of its points that are finished.
#[derive(Debug)]
pub(crate) struct Store {
    sweep: Sweep,
    folder: Option<PathBuf>,
    codec: LineCodec,
    segments: RefCell<Vec<Segment>>,
    /// The segments before this one were there when the store was opened.
    first_own_segment: usize,
    locations: Vec<Option<LineLocation>>,
    damaged_lines: usize,
    earlier_version: Option<EarlierVersion>,
}

impl Store {
    /// A store in the system's temporary folder, which vanishes with the process.
    pub(crate) fn temporary(sweep: Sweep) -> Self {
        Self::empty(sweep, None, 0)
    }

    /// Opens or makes the store in `folder`. A sweep without a given seed takes the store's.
    pub(crate) fn open(folder: &Path, mut sweep: Sweep) -> Result<Self> {
        PendingFile::make_folder(folder)?;
        // Listed first: a shard that starts now writes the manifest before any segment.
        let segments = Segment::all_in(folder).map_err(|error| Error::unreadable(folder, error))?;
        let manifest = folder.join(manifest::NAME);
        if !segments.is_empty() && !manifest.exists() {
            let problem =
                format!("holds points but no {}, so their model is unknown", manifest::NAME);
            return Err(Error::in_file(folder, problem));
        }
        let (fingerprint, earlier_version) = manifest::create_or_check(&manifest, &mut sweep)?;
        let mut store =
            Self { earlier_version, ..Self::empty(sweep, Some(folder.into()), fingerprint) };
        for mut segment in segments {
            store.scan(&mut segment).map_err(|error| Error::unreadable(&segment.path, error))?;
            segment.close();
            store.segments.get_mut().push(segment);
            store.first_own_segment += 1;
        }
        Ok(store)
    }

    fn empty(sweep: Sweep, folder: Option<PathBuf>, fingerprint: u32) -> Self {
        Self {
            codec: LineCodec::new(sweep.grid(), fingerprint),
            locations: vec![None; sweep.grid().points()],
            sweep,
            folder,
            segments: RefCell::default(),
            first_own_segment: 0,
            damaged_lines: 0,
            earlier_version: None,
        }
    }

    fn scan(&mut self, segment: &mut Segment) -> io::Result<()> {
        let (mut reader, mut line, mut offset) = (BufReader::new(segment.file()?), Vec::new(), 0);
        // A line without its end was cut off, or is being written just now.
        while reader.read_until(b'\n', &mut line)? > 0 && line.ends_with(b"\n") {
            let location =
                LineLocation { segment: self.first_own_segment, offset, length: line.len() };
            match self.codec.point_of(&line) {
                Ok(Some(point)) => self.locations[point] = Some(location),
                Ok(None) => {}
                Err(Damaged) => self.damaged_lines += 1,
            }
            offset += line.len() as u64;
            line.clear();
        }
        Ok(())
    }

    /// The sweep, with the store's seed.
    pub(crate) fn sweep(&self) -> &Sweep {
        &self.sweep
    }

    pub(crate) fn earlier_version(&self) -> Option<&EarlierVersion> {
        self.earlier_version.as_ref()
    }

    /// Those of `points` that are not finished.
    pub(crate) fn missing(&self, points: &[usize]) -> Vec<usize> {
        points.iter().copied().filter(|&point| self.location(point).is_none()).collect()
    }

    fn location(&self, point: usize) -> Option<LineLocation> {
        *self.locations.get(point)?
    }

    /// Computes and stores those of `points` that are missing, until `control` is cancelled.
    pub(crate) fn fill(&mut self, points: &[usize], control: &Control) -> Result<()> {
        let missing = self.missing(points);
        if missing.is_empty() {
            return Ok(());
        }
        self.prepare()?;
        let (sweep, mut failure) = (self.sweep.clone(), None);
        let outcome = sweep.execute(&missing, control, &mut |batch| {
            self.insert(&batch).map_err(|error| io::Error::other(failure.insert(error).to_string()))
        });
        failure.map_or(outcome.map_err(Error::Engine), Err)?;
        self.sync()
    }

    /// Checks that points can be stored, before any work is spent on them.
    pub(crate) fn prepare(&mut self) -> Result<()> {
        if self.segments.get_mut().len() == self.first_own_segment {
            self.segments.get_mut().push(Segment::create(self.folder.as_deref())?);
        }
        Ok(())
    }

    /// Stores points by their numbers, wherever they were computed.
    pub(crate) fn insert(&mut self, batch: &[(usize, Point<impl Serialize>)]) -> Result<()> {
        self.prepare()?;
        let number = self.first_own_segment;
        let segment = &mut self.segments.get_mut()[number];
        let (mut bytes, mut ends) = (vec![], vec![0]);
        for (index, point) in batch {
            let line = self.codec.append(*index, point, &mut bytes);
            line.map_err(|error| Error::writing(&segment.path, error.into()))?;
            ends.push(bytes.len());
        }
        let start = segment.append(&bytes).map_err(|error| Error::writing(&segment.path, error))?;
        for ((index, _), ends) in batch.iter().zip(ends.windows(2)) {
            let (offset, length) = (start + ends[0] as u64, ends[1] - ends[0]);
            self.locations[*index] = Some(LineLocation { segment: number, offset, length });
        }
        Ok(())
    }

    /// Forces what was stored to disk.
    pub(crate) fn sync(&mut self) -> Result<()> {
        let mut own = self.segments.get_mut()[self.first_own_segment..].iter_mut();
        own.try_for_each(|segment| segment.sync().map_err(|why| Error::writing(&segment.path, why)))
    }

    /// A point. One that is missing has an error that says so.
    pub(crate) fn point(&self, point: usize) -> Result<StoredPoint> {
        let Some(location) = self.location(point) else { return Ok(Point::failed(UNFINISHED)) };
        let segment = &mut self.segments.borrow_mut()[location.segment];
        let mut line = vec![0; location.length];
        let read = segment.read(location.offset, &mut line);
        if (MOST_OPEN..self.first_own_segment).contains(&location.segment) {
            segment.close();
        }
        let parsed = read.and_then(|()| Ok(serde_json::from_slice(&line)?));
        let mut stored: StoredPoint =
            parsed.map_err(|error| Error::unreadable(&segment.path, error))?;
        if let Some(result) = &stored.result {
            let at = || values_at(&self.sweep, point);
            self.sweep.complete_summary(at, &**result, &mut stored.summary);
        }
        Ok(stored)
    }

    /// The sweep's JSON with these `points`, which are read from disk while it is written.
    pub(crate) fn document<'a>(
        &'a self,
        points: &'a [usize],
        shard: Option<&'a str>,
    ) -> impl Serialize {
        #[derive(Serialize)]
        struct WithPoints<'a> {
            #[serde(flatten)]
            sweep: &'a Sweep,
            #[serde(skip_serializing_if = "Option::is_none")]
            shard: Option<&'a str>,
            #[serde(skip_serializing_if = "Option::is_none")]
            store_version: Option<&'a EarlierVersion>,
            partial: bool,
            points: PointList<'a>,
        }
        let (sweep, partial) = (&self.sweep, !self.missing(points).is_empty());
        let store_version = self.earlier_version();
        let result =
            WithPoints { sweep, shard, store_version, partial, points: PointList(self, points) };
        Document::new("sweep", sweep.model(), result)
    }

    /// What to say before the missing ones among `points` are computed.
    pub(crate) fn warnings(&self, points: &[usize]) -> Vec<String> {
        let (mut warnings, count) = (self.sweep.warnings(), self.damaged_lines);
        warnings.extend(self.earlier_version().map(EarlierVersion::warning_of_store));
        if count > 0 && !self.missing(points).is_empty() {
            let ending = if count == 1 { "" } else { "s" };
            warnings.push(format!(
                "the store has {count} damaged line{ending}; the missing points are computed again"
            ));
        }
        warnings
    }
}

struct PointList<'a>(&'a Store, &'a [usize]);

impl Serialize for PointList<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(store, points) = self;
        let mut list = serializer.serialize_seq(Some(points.len()))?;
        for &index in *points {
            let point = store.point(index).map_err(S::Error::custom)?;
            list.serialize_element(&PointAt { at: store.sweep.grid().at(index), point })?;
        }
        list.end()
    }
}
