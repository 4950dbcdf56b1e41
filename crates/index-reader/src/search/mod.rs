//! Where is this pattern?
//!
//! `exact` serves plain patterns without mismatches, in batches. Anything else becomes a `pattern`,
//! for which `plan` chooses between a `walk` of the tree and a `scan` of the text.

mod answers;
mod exact;
mod hits;
mod pattern;
mod plan;
mod scan;
mod walk;

use crate::flat::Flat;
use crate::parallel::{Flow, gather, in_order, rows_in_order};
use crate::{Error, Index, Result, Strands};
use answers::{Rules, Searcher};
pub use hits::{Hit, Hits};

/// Patterns in one thread's unit of work.
const TASK: usize = 1024;

/// What an IUPAC code such as R or N in a DNA pattern means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ambiguous {
    /// Any base of its set, as suits primers.
    #[default]
    Set,
    /// One mismatch, as suits reads.
    Mismatch,
}

/// A way to search with mismatches. All find the same hits.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Exact pieces, one more than the mismatches, and verification.
    Pieces,
    /// A walk of the tree with the whole budget.
    Walk,
    /// Two pieces, each walked with half the budget.
    Halves,
    /// A scan of the text.
    Scan,
}

#[derive(Clone, Copy, Debug)]
enum Limit {
    All,
    Any(u64),
    First(u64),
}

/// A search and its options. From [`Index::search`].
///
/// Overlapping hits all count. A pattern that is its own reverse complement is found once, as
/// forward, whatever the strands. A letter that the index lacks costs one mismatch. An empty pattern has no hits.
///
/// The batch forms interleave many searches and are several times as fast as a loop.
///
/// ```
/// # use index_reader::Strands;
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("demo.stx");
/// # let mut records = index_builder::Records::new(index_builder::Alphabet::Dna);
/// # records.push("chr1", "GATTACAGATTGCA")?;
/// # index_builder::Builder::new().build(records, &path)?;
/// # let index = index_reader::Index::open(&path)?;
/// let search = index.search().strands(Strands::Forward);
/// assert_eq!(search.count_batch(&["GATT", "ATTRCA", "CCC"])?, [2, 2, 0]);
/// assert_eq!(search.mismatches(1).count("GATTACA")?, 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Search<'a> {
    index: &'a Index,
    strands: Option<Strands>,
    rules: Rules,
    threads: usize,
}

impl Index {
    /// An exact search on all the strands that the alphabet has, to be refined by its options.
    pub fn search(&self) -> Search<'_> {
        Search { index: self, strands: None, rules: Rules::default(), threads: 1 }
    }

    /// [`Search::contains`] with the default options.
    pub fn contains(&self, pattern: impl AsRef<[u8]>) -> Result<bool> {
        self.search().contains(pattern)
    }

    /// [`Search::count`] with the default options.
    pub fn count(&self, pattern: impl AsRef<[u8]>) -> Result<u64> {
        self.search().count(pattern)
    }

    /// [`Search::locate`] with the default options.
    pub fn locate(&self, pattern: impl AsRef<[u8]>) -> Result<Hits<'_>> {
        self.search().locate(pattern)
    }
}

impl<'a> Search<'a> {
    /// The strands to search.
    pub fn strands(mut self, strands: Strands) -> Self {
        self.strands = Some(strands);
        self
    }

    /// Allows at most this many substitutions. It must be below each pattern's length.
    pub fn mismatches(mut self, mismatches: u32) -> Self {
        self.rules.mismatches = mismatches;
        self
    }

    /// What IUPAC codes in a DNA pattern mean.
    pub fn ambiguous(mut self, ambiguous: Ambiguous) -> Self {
        self.rules.ambiguous = ambiguous;
        self
    }

    /// Keeps only hits that start where their record starts.
    pub fn prefix(mut self, only: bool) -> Self {
        self.rules.prefix = only;
        self
    }

    /// Keeps only hits that end where their record ends.
    pub fn suffix(mut self, only: bool) -> Self {
        self.rules.suffix = only;
        self
    }

    /// Stops each pattern's search after any `limit` hits, the same ones in every run. Counts stop
    /// there too; [`records`](Self::records) ignores it. Replaces [`first`](Self::first).
    pub fn max_hits(mut self, limit: u64) -> Self {
        self.rules.limit = Limit::Any(limit);
        self
    }

    /// Like [`max_hits`](Self::max_hits), but keeps the first hits by record, start and strand.
    pub fn first(mut self, limit: u64) -> Self {
        self.rules.limit = Limit::First(limit);
        self
    }

    /// The threads of the batch forms: 1 unless set, and 0 for all cores.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// For tests: overrides the choice of method.
    #[doc(hidden)]
    pub fn force_method(mut self, method: Method) -> Self {
        self.rules.method = Some(method);
        self
    }

    /// Whether `pattern` has a hit.
    pub fn contains(&self, pattern: impl AsRef<[u8]>) -> Result<bool> {
        Ok(self.max_hits(1).count(pattern)? > 0)
    }

    /// The number of hits. For a plain pattern without mismatches, its cost follows the pattern's
    /// length alone.
    pub fn count(&self, pattern: impl AsRef<[u8]>) -> Result<u64> {
        Ok(self.count_batch(&[pattern.as_ref()])?[0])
    }

    /// The hits, lazily and in no particular order. The hits of a search with mismatches or
    /// ambiguous letters are found together, unless they are very many.
    pub fn locate(&self, pattern: impl AsRef<[u8]>) -> Result<Hits<'a>> {
        let rules = self.checked(&[pattern.as_ref()])?;
        let hits = Searcher::new(self.flat(), rules).lazy_hits(pattern.as_ref());
        self.flat().check().map(|()| hits)
    }

    /// The hits by record, start and strand.
    pub fn locate_sorted(&self, pattern: impl AsRef<[u8]>) -> Result<Vec<Hit>> {
        gather(|keep| self.locate_batch(&[pattern.as_ref()], |_, hit| keep(hit)))
    }

    /// The numbers of the records that have a hit, ascending. For a plain pattern without
    /// mismatches, its cost follows the records reported and not the hits.
    pub fn records(&self, pattern: impl AsRef<[u8]>) -> Result<Vec<usize>> {
        gather(|keep| self.records_batch(&[pattern.as_ref()], |_, record| keep(record)))
    }

    /// [`contains`](Self::contains) for each pattern.
    pub fn contains_batch(&self, patterns: &[impl AsRef<[u8]> + Sync]) -> Result<Vec<bool>> {
        Ok(self.max_hits(1).count_batch(patterns)?.into_iter().map(|count| count > 0).collect())
    }

    /// [`count`](Self::count) for each pattern.
    pub fn count_batch(&self, patterns: &[impl AsRef<[u8]> + Sync]) -> Result<Vec<u64>> {
        let (flat, rules) = (self.flat(), self.checked(patterns)?);
        let mut counts = Vec::with_capacity(patterns.len());
        in_order(
            self.threads,
            patterns.chunks(self.task_len()),
            |patterns, sink| sink.send(Searcher::new(flat, rules).count(&borrowed(patterns))),
            |some| {
                counts.extend(some);
                flat.check()
            },
        )?;
        Ok(counts)
    }

    /// Calls `visit` with the number of each pattern and each of its hits, by pattern, record,
    /// start and strand. Memory stays bounded however many hits there are. An error from `visit`
    /// ends the search.
    pub fn locate_batch<E: From<Error>>(
        &self,
        patterns: &[impl AsRef<[u8]> + Sync],
        visit: impl FnMut(usize, Hit) -> Result<(), E>,
    ) -> Result<(), E> {
        self.batch(patterns, |searcher, patterns, put| searcher.locate(patterns, put), visit)
    }

    /// Calls `visit` with the number of each pattern and each of its [`records`](Self::records).
    pub fn records_batch<E: From<Error>>(
        &self,
        patterns: &[impl AsRef<[u8]> + Sync],
        visit: impl FnMut(usize, usize) -> Result<(), E>,
    ) -> Result<(), E> {
        self.batch(patterns, |searcher, patterns, put| searcher.records(patterns, put), visit)
    }

    fn batch<P: AsRef<[u8]> + Sync, T: Send, E: From<Error>>(
        &self,
        patterns: &[P],
        answer: impl Fn(&mut Searcher<'a>, &[&[u8]], &mut dyn FnMut(usize, T) -> Flow) -> Flow + Sync,
        mut visit: impl FnMut(usize, T) -> Result<(), E>,
    ) -> Result<(), E> {
        let (flat, rules) = (self.flat(), self.checked(patterns)?);
        let size = self.task_len();
        rows_in_order(
            flat,
            self.threads,
            patterns.chunks(size).enumerate(),
            |(task, patterns), rows| {
                let mut put = |number, row| rows.push((task * size + number, row));
                answer(&mut Searcher::new(flat, rules), &borrowed(patterns), &mut put)
            },
            |(number, row)| visit(number, row),
        )
    }

    /// A search with mismatches is long enough to share out in smaller lots.
    fn task_len(&self) -> usize {
        if self.rules.mismatches > 0 && self.threads != 1 { TASK / 32 } else { TASK }
    }

    fn flat(&self) -> &'a Flat<'a> {
        self.index.flat()
    }

    fn checked(&self, patterns: &[impl AsRef<[u8]>]) -> Result<Rules> {
        let strands = Strands::resolve(self.strands, self.index.alphabet())?;
        let allowed = self.rules.mismatches as usize;
        let too_short = |pattern: &[u8]| (1..=allowed).contains(&pattern.len());
        if let Some(number) = patterns.iter().position(|p| allowed > 0 && too_short(p.as_ref())) {
            let len = patterns[number].as_ref().len();
            let message = format!(
                "a pattern of {len} letters would match everywhere with {allowed} mismatches; \
                 allow fewer mismatches than it has letters"
            );
            return Err(Error::in_pattern(number, message));
        }
        Ok(Rules { strands, ..self.rules })
    }
}

fn borrowed(patterns: &[impl AsRef<[u8]>]) -> Vec<&[u8]> {
    patterns.iter().map(AsRef::as_ref).collect()
}
