//! What does an outside query share with the index?
//!
//! `queries` packs the queries and cuts them into lanes, which threads search side by side. `mems`
//! finds all maximal matches from seeds; `smems` finds those that no other contains, from which
//! `modes` keeps the unique ones; `statistics` gives the longest match at every position.

mod mems;
mod modes;
mod queries;
mod smems;
mod statistics;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::flat::Flat;
use crate::parallel::{gather, rows_in_order};
use crate::{Error, Index, Result, Strand, Strands};
pub(crate) use mems::{Seeds, find_mems};
pub(crate) use queries::{Lane, Stretch, tasks};
pub(crate) use smems::{UNIQUE, find_smems};
pub use statistics::{LongestMatch, MatchingStatistics};

use queries::Queries;

/// Which maximal exact matches to report.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MatchMode {
    /// Every exact match that cannot be extended to either side.
    #[default]
    Mem,
    /// Those whose string occurs once in the index's forward text.
    MumRef,
    /// Those that also occur once in their query, each strand on its own.
    Mum,
    /// Those whose query interval lies strictly inside no other match's, on either strand.
    Smem,
}

/// An exact match between a query and the index. Both intervals are on the forward strand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Match {
    /// The record's number.
    pub record: usize,
    /// The first position in the record.
    pub start: u64,
    /// The position after the last.
    pub end: u64,
    /// The query's place in its batch.
    pub query: usize,
    /// The first position in the query.
    pub query_start: u64,
    /// The position after the last.
    pub query_end: u64,
    /// Whether the query or its reverse complement matches.
    pub strand: Strand,
}

impl Match {
    /// The length of the match.
    pub fn length(&self) -> u64 {
        self.end.saturating_sub(self.start)
    }
}

/// A comparison of queries with the index, and its options. From [`Index::matcher`].
///
/// Matches come query by query: first the forward ones by query start, then the reverse ones by
/// descending query end, and ties by record and start. The order does not depend on the threads.
/// A letter that the index lacks, or that is a blank, matches nothing.
///
/// ```
/// # use index_reader::MatchMode;
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("demo.stx");
/// # let mut records = index_builder::Records::new(index_builder::Alphabet::Dna);
/// # records.push("chr1", "CCCGATTACAGGG")?;
/// # index_builder::Builder::new().build(records, &path)?;
/// # let index = index_reader::Index::open(&path)?;
/// let matches = index.matcher().mode(MatchMode::Mum).min_length(6).find("TTGATTACATT")?;
/// assert_eq!((matches[0].start, matches[0].query_start, matches[0].length()), (3, 2, 7));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Matcher<'a> {
    index: &'a Index,
    mode: MatchMode,
    min_length: u64,
    strands: Option<Strands>,
    threads: usize,
    lane: u64,
}

impl Index {
    /// All maximal exact matches of at least 20 symbols, on all the strands that the alphabet has
    /// and on one thread, to be refined by its options.
    pub fn matcher(&self) -> Matcher<'_> {
        let lane = queries::LANE;
        Matcher {
            index: self,
            mode: MatchMode::Mem,
            min_length: 20,
            strands: None,
            threads: 1,
            lane,
        }
    }
}

impl Matcher<'_> {
    /// Which matches to report.
    pub fn mode(mut self, mode: MatchMode) -> Self {
        self.mode = mode;
        self
    }

    /// The least length of a match; 0 counts as 1.
    pub fn min_length(mut self, length: u64) -> Self {
        self.min_length = length.clamp(1, 1 << 48);
        self
    }

    /// The strands of the query to compare.
    pub fn strands(mut self, strands: Strands) -> Self {
        self.strands = Some(strands);
        self
    }

    /// The number of threads; 0 for all cores. One long query uses them all, and so do many short
    /// ones in one batch.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// For tests: cuts queries into pieces of this length, so that short ones have many.
    #[doc(hidden)]
    pub fn force_piece_length(mut self, length: u64) -> Self {
        self.lane = length.max(1);
        self
    }

    /// The matches of one query.
    pub fn find(&self, query: impl AsRef<[u8]>) -> Result<Vec<Match>> {
        gather(|keep| self.for_each(&[query.as_ref()], keep))
    }

    /// Calls `visit` for each match of each query. An error from `visit` ends the work.
    ///
    /// Memory follows the queries, not the output: half a byte a base of DNA and, in the modes
    /// `Mum` and `Smem`, the candidate intervals of one query.
    pub fn for_each<E: From<Error>>(
        &self,
        queries: &[impl AsRef<[u8]>],
        mut visit: impl FnMut(Match) -> Result<(), E>,
    ) -> Result<(), E> {
        let (flat, min_len) = (self.index.flat(), self.min_length);
        let queries = self.pack(queries)?;
        let string = queries.string(flat);
        if self.mode == MatchMode::Mem {
            let seeds = Seeds::new(flat, min_len);
            return rows_in_order(
                flat,
                self.threads,
                queries.tasks(self.lane, min_len),
                |lanes, rows| {
                    find_mems(flat, &string, seeds, &lanes, &mut |stretch, start, position, len| {
                        rows.push(stretch.to_match(flat, start, position, len))
                    })
                },
                visit,
            );
        }
        let mut filter = modes::Filter::new(flat, self.mode);
        let unique = self.mode != MatchMode::Smem;
        rows_in_order(
            flat,
            self.threads,
            queries.tasks(self.lane, min_len),
            |lanes, rows| {
                let found = find_smems(flat, &string, &lanes, min_len, unique);
                found.into_iter().try_for_each(|(lane, start, longest)| {
                    rows.push(modes::Candidate::new(flat, &lanes[lane].stretch, start, longest))
                })
            },
            |candidate| filter.push(candidate, &mut visit),
        )?;
        filter.flush(&mut visit)?;
        Ok(flat.check()?)
    }

    /// The length of the longest match of any of `queries`, or 0 if none has the least length.
    /// Ask for the matches of that length to get the longest common substrings.
    pub fn longest_length(&self, queries: &[impl AsRef<[u8]>]) -> Result<u64> {
        let flat = self.index.flat();
        let queries = self.pack(queries)?;
        let (string, longest) = (queries.string(flat), AtomicU64::new(0));
        let raise = |lanes: Vec<Lane>, _: &mut crate::parallel::Rows<'_, ()>| {
            let to_beat = self.min_length.max(longest.load(Relaxed) + 1);
            for (_, _, found) in find_smems(flat, &string, &lanes, to_beat, false) {
                longest.fetch_max(found.len, Relaxed);
            }
            std::ops::ControlFlow::Continue(())
        };
        let tasks = queries.tasks(self.lane, self.min_length);
        rows_in_order(flat, self.threads, tasks, raise, |()| Ok::<_, Error>(()))?;
        Ok(longest.into_inner())
    }

    fn pack(&self, queries: &[impl AsRef<[u8]>]) -> Result<Queries<'_>> {
        let strands = Strands::resolve(self.strands, self.index.alphabet())?;
        Ok(Queries::new(self.index.flat(), queries.iter().map(AsRef::as_ref), strands))
    }
}

impl Stretch {
    /// The match of the `len` symbols at `start` with the text at `position`.
    #[inline]
    fn to_match(self, flat: &Flat<'_>, start: u64, position: u64, len: u64) -> Match {
        let (span, query_start) = (flat.span(position, len), self.forward_start(start, len));
        Match {
            record: span.record,
            start: span.start,
            end: span.end,
            query: self.query,
            query_start,
            query_end: query_start + len,
            strand: self.strand,
        }
    }
}
