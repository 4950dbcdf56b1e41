//! The options of a build, and its steps in order.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use index_format::{FileKind, MAX_METADATA_BYTES, Metadata, Section};

use crate::budget::{self, Plan};
use crate::classic::{self, Tree};
use crate::output::Output;
use crate::parts::{self, PartWriter};
use crate::prepare::{Prepared, Stored};
use crate::progress::Reporter;
use crate::sort::{PIECE, sort_suffixes};
use crate::tree::{RunMaker, TreeWriter};
use crate::{Algorithm, Error, OnlineTree, Part, Progress, Records, Result, Stage};

/// The most bytes that the notes can have together, with 16 more for each note.
const MAX_META_BYTES: usize = MAX_METADATA_BYTES / 2;
const MAX_THREADS: usize = 1024;

/// What an index is built from: [`Records`], an [`OnlineTree`], or a file that
/// [`Builder::prepare`] wrote.
pub struct Source(Origin, Option<Tree>);

enum Origin {
    Records(Box<Records>),
    Prepared(Box<Stored>),
}

impl Source {
    /// Opens a prepared file. Its checksums are checked when the build starts.
    pub fn prepared(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self(Origin::Prepared(Box::new(Stored::open(path.as_ref(), FileKind::Prepared)?)), None))
    }
}

impl From<Records> for Source {
    fn from(records: Records) -> Self {
        Self(Origin::Records(Box::new(records)), None)
    }
}

impl From<OnlineTree> for Source {
    fn from(online: OnlineTree) -> Self {
        Self(Origin::Records(Box::new(online.records)), Some(online.tree))
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Origin::Records(records) => records.fmt(f),
            Origin::Prepared(stored) => f.debug_tuple("Prepared").field(&stored.path).finish(),
        }
    }
}

/// What was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The number of records.
    pub records: u64,
    /// Their total length, blanks included.
    pub symbols: u64,
    /// The size of the file.
    pub file_bytes: u64,
}

/// The options of a build.
///
/// On a cluster, [`prepare`](Self::prepare) once, [`build_part`](Self::build_part) on each
/// machine, and [`merge`](Self::merge):
///
/// ```
/// use index_builder::{Alphabet, Builder, Part, Records, Source};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = |name: &str| folder.path().join(name);
/// let mut records = Records::new(Alphabet::Text);
/// records.push("fruit", "banana")?;
/// let builder = Builder::new().memory(1 << 30);
/// builder.prepare(records, path("text.prepared"))?;
/// for (number, name) in [(1, "1.part"), (2, "2.part")] {
///     let source = Source::prepared(path("text.prepared"))?;
///     builder.build_part(source, Part::new(number, 2)?, path(name))?;
/// }
/// assert_eq!(builder.merge(&[path("1.part"), path("2.part")], path("text.stx"))?.symbols, 6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Builder {
    algorithm: Algorithm,
    threads: usize,
    memory: Option<u64>,
    meta: BTreeMap<String, String>,
    position_bits: u8,
    granularity: Option<(u64, u64)>,
    progress: Reporter,
}

impl Builder {
    /// All cores, and the memory that the machine and its control group have free.
    pub fn new() -> Self {
        Self::default()
    }

    /// Puts the suffixes in order by `algorithm`. The bytes of the index are the same.
    #[must_use]
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.algorithm = algorithm;
        self
    }

    /// Uses at most this many threads; 0 means one for each core.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Keeps the peak resident memory, the records included, under `bytes`, by making more passes
    /// over the text. If that cannot be done, the build fails at once and names the amount.
    #[must_use]
    pub fn memory(mut self, bytes: u64) -> Self {
        self.memory = Some(bytes);
        self
    }

    /// Stores a note, such as the assembly or the licence. A later value replaces an earlier one.
    #[must_use]
    pub fn meta(mut self, key: impl Into<String>, value: impl Into<String>) -> Self {
        self.meta.insert(key.into(), value.into());
        self
    }

    /// Calls `callback` now and then, from any thread. It cancels the build by breaking.
    #[must_use]
    pub fn progress(
        mut self,
        callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.progress = Reporter(Some(Arc::new(callback)));
        self
    }

    /// For tests: makes positions at least `bits` wide, up to 48.
    #[doc(hidden)]
    #[must_use]
    pub fn force_position_bits(mut self, bits: u8) -> Self {
        self.position_bits = bits.min(48);
        self
    }

    /// For tests: the most suffixes in a piece and in a pass, so that small texts have many.
    #[doc(hidden)]
    #[must_use]
    pub fn force_granularity(mut self, piece: u64, pass: u64) -> Self {
        self.granularity = Some((piece.max(1), pass.max(1)));
        self
    }

    /// Builds the index of `source` and writes it to `path`.
    pub fn build(&self, source: impl Into<Source>, path: impl AsRef<Path>) -> Result<Summary> {
        let (source, path) = (source.into(), path.as_ref());
        let index = |metadata: &Metadata| index_output(path, metadata);
        if self.algorithm != Algorithm::Sort || source.1.is_some() {
            return Ok(self.build_classic(source, index)?.1);
        }
        self.with_prepared(source, Part::WHOLE, index, |prepared, plan| {
            self.write_index(prepared, plan, &index(&prepared.metadata)?)
        })
    }

    /// The bytes that [`build`](Self::build) would write, for an index that is used once. They
    /// come on top of the [`memory`](Self::memory) of the build.
    ///
    /// ```
    /// # use index_builder::{Alphabet, Builder, Records};
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("demo.stx");
    /// let records = || {
    ///     let mut records = Records::new(Alphabet::Dna);
    ///     records.push("first", "GATTACA".repeat(1000)).map(|()| records)
    /// };
    /// Builder::new().build(records()?, &path)?;
    /// assert_eq!(Builder::new().build_in_memory(records()?)?, std::fs::read(&path)?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn build_in_memory(&self, source: impl Into<Source>) -> Result<Vec<u8>> {
        let index = |metadata: &Metadata| {
            Output::in_memory(metadata, TreeWriter::sections(), node_bytes(metadata))
        };
        let source = source.into();
        if self.algorithm != Algorithm::Sort || source.1.is_some() {
            let (output, summary) = self.build_classic(source, index)?;
            return Ok(output.into_bytes(summary.file_bytes));
        }
        self.with_prepared(source, Part::WHOLE, index, |prepared, plan| {
            let output = index(&prepared.metadata)?;
            let summary = self.write_index(prepared, plan, &output)?;
            Ok(output.into_bytes(summary.file_bytes))
        })
    }

    /// Does the work that all parts share, and writes the result to `path` for
    /// [`Source::prepared`].
    pub fn prepare(&self, records: Records, path: impl AsRef<Path>) -> Result<Summary> {
        let path = path.as_ref();
        let create = |metadata: &Metadata| {
            Output::create(
                path,
                metadata,
                Section::span(Section::Metadata, Section::SampleMinima),
                0,
            )
        };
        // Nothing is sorted here, so the plan is for the smallest of shares.
        self.with_prepared(records.into(), Part::new(1, u32::MAX)?, create, |prepared, _| {
            let output = create(&prepared.metadata)?;
            let sections = output.copy(prepared, Prepared::sections())?;
            output.publish(FileKind::Prepared, &prepared.metadata, sections)
        })
    }

    /// Sorts one share of the suffixes and writes it to `path`.
    pub fn build_part(
        &self,
        source: impl Into<Source>,
        part: Part,
        path: impl AsRef<Path>,
    ) -> Result<Summary> {
        let path = path.as_ref();
        let create = |metadata: &Metadata| {
            let share = part.share(metadata.leaves);
            let suffix_bytes = u64::from(metadata.position_bits.div_ceil(8)) + 2;
            Output::create(
                path,
                metadata,
                part.sections(),
                (share.end - share.start) * suffix_bytes,
            )
        };
        self.with_prepared(source.into(), part, create, |prepared, plan| {
            let output = create(&prepared.metadata)?;
            let mut writer = PartWriter::new(prepared, &output, part)?;
            sort_suffixes(prepared, plan, part, &self.progress, |s| s, |s| writer.push(s))?;
            self.progress.report(Stage::Syncing, 0, 1)?;
            writer.finish()
        })
    }

    /// Joins all the parts of an index, in any order, into the bytes that [`build`](Self::build)
    /// would write. A part that is missing, repeated, damaged or foreign is refused by name.
    pub fn merge(&self, parts: &[impl AsRef<Path>], path: impl AsRef<Path>) -> Result<Summary> {
        let (paths, path): (Vec<&Path>, _) =
            (parts.iter().map(AsRef::as_ref).collect(), path.as_ref());
        in_pool(self.thread_count(), || {
            let parts = parts::open_all(&paths, &self.progress)?;
            // A mapping of its own keeps the text resident while the parts' pages are released.
            let mut prepared = Prepared::from(Stored::open(&parts[0].path, FileKind::Part)?);
            self.add_meta(&mut prepared.metadata)?;
            let (needed, allowed) = (budget::to_write(&prepared.metadata), self.allowed());
            if needed > allowed {
                return Err(Error::Memory { needed, allowed });
            }
            parts::merge(
                &prepared,
                &parts,
                &index_output(path, &prepared.metadata)?,
                &self.progress,
            )
        })
    }

    fn write_index(
        &self,
        prepared: &Prepared,
        plan: (Plan, u64),
        output: &Output,
    ) -> Result<Summary> {
        let (maker, mut writer) = (RunMaker::new(prepared), TreeWriter::new(prepared, output)?);
        let (run, push) = (|sorted| maker.run(sorted), |run| writer.push(run));
        sort_suffixes(prepared, plan, Part::WHOLE, &self.progress, run, push)?;
        self.progress.report(Stage::Syncing, 0, 1)?;
        writer.finish()
    }

    fn build_classic(
        &self,
        Source(origin, grown): Source,
        create: impl Fn(&Metadata) -> Result<Output> + Send,
    ) -> Result<(Output, Summary)> {
        let algorithm = if grown.is_some() { Algorithm::Ukkonen } else { self.algorithm };
        let Origin::Records(mut records) = origin else { return Err(algorithm.only_whole()) };
        let mut metadata = Prepared::outline(&mut records, self.position_bits);
        self.add_meta(&mut metadata)?;
        algorithm.check_room(&metadata, budget::to_pack(&records), self.allowed())?;
        create(&metadata)?;
        in_pool(1, || {
            let prepared = Prepared::pack(*records, metadata)?;
            classic::build(algorithm, grown, prepared, create, &self.progress)
        })
    }

    /// Checks memory and, by a trial of `create`, disk. Then prepares `source` and calls `finish`.
    fn with_prepared<T: Send>(
        &self,
        source: Source,
        part: Part,
        create: impl Fn(&Metadata) -> Result<Output>,
        finish: impl FnOnce(&Prepared, (Plan, u64)) -> Result<T> + Send,
    ) -> Result<T> {
        if self.algorithm != Algorithm::Sort {
            return Err(self.algorithm.only_whole());
        }
        let mut origin = source.0;
        let (mut metadata, packing) = match &mut origin {
            Origin::Records(records) => {
                (Prepared::outline(records, self.position_bits), Some(budget::to_pack(records)))
            }
            Origin::Prepared(stored) => (stored.metadata.clone(), None),
        };
        self.add_meta(&mut metadata)?;
        let share = part.share(metadata.leaves);
        let suffixes = share.end - share.start;
        let mut plan =
            budget::plan(&metadata, suffixes, packing, self.thread_count(), self.allowed())?;
        let piece;
        (piece, plan.pass) = self.granularity.unwrap_or((PIECE, plan.pass));
        create(&metadata)?;
        in_pool(plan.threads, || {
            let prepared = match origin {
                Origin::Records(records) => {
                    self.progress.report(Stage::Sampling, 0, metadata.samples)?;
                    let mut prepared = Prepared::pack(*records, metadata)?;
                    prepared.complete(&self.progress)?;
                    prepared
                }
                Origin::Prepared(stored) => {
                    stored.verify(Prepared::sections())?;
                    let mut prepared = Prepared::from(*stored);
                    prepared.metadata = metadata;
                    prepared
                }
            };
            finish(&prepared, (plan, piece))
        })
    }

    fn add_meta(&self, metadata: &mut Metadata) -> Result<()> {
        let notes: BTreeMap<_, _> = metadata.meta.drain(..).chain(self.meta.clone()).collect();
        let bytes: usize = notes.iter().map(|(key, value)| key.len() + value.len() + 16).sum();
        if bytes > MAX_META_BYTES {
            return Err(Error::Invalid(format!(
                "the notes take {bytes} bytes and the limit is {MAX_META_BYTES}; shorten --meta"
            )));
        }
        metadata.meta.extend(notes);
        Ok(())
    }

    fn allowed(&self) -> u64 {
        self.memory.unwrap_or_else(budget::available)
    }

    fn thread_count(&self) -> usize {
        match self.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads.min(MAX_THREADS),
        }
    }
}

fn index_output(path: &Path, metadata: &Metadata) -> Result<Output> {
    Output::create(path, metadata, TreeWriter::sections(), node_bytes(metadata))
}

/// A guess: nodes take a tenth to a half of a byte a leaf on genomes and prose.
fn node_bytes(metadata: &Metadata) -> u64 {
    metadata.leaves / 2
}

fn in_pool<T: Send>(threads: usize, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let refused =
        |cause| Error::Invalid(format!("cannot start {threads} threads: {cause}; use fewer"));
    pool.map_err(refused)?.install(work)
}
