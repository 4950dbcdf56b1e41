//! Tandem repeats: maximal runs with their smallest period.
//!
//! In a run of period p and length l, the text agrees with itself p symbols on over l - p
//! positions, at least p. So for each period it is enough to look at every pth position and extend
//! both ways: n/1 + n/2 + ... looks in all, and no period exceeds the longest repeat.

use std::collections::BTreeMap;
use std::ops::Range;

use index_format::{Segment, Words};

use super::min_length;
use crate::flat::Flat;
use crate::parallel::{Rows, blocks, gather, rows_in_order};
use crate::{Error, Index, Result};

/// The least number of starts in one thread's unit of work.
const TASK: u64 = 1 << 19;
/// Symbols that are compared backward word by word, before bisection takes over.
const DIRECT: u64 = 1024;

/// A maximal run of two or more whole copies of a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Tandem {
    /// The record's number.
    pub record: usize,
    /// The first position.
    pub start: u64,
    /// The position after the last, which may lie within a copy.
    pub end: u64,
    /// The smallest period.
    pub period: u64,
}

impl Tandem {
    /// The number of whole copies.
    pub fn copies(&self) -> u64 {
        self.end.saturating_sub(self.start) / self.period.max(1)
    }
}

/// A search for tandem repeats, and its options. From [`Index::tandems`].
///
/// They come by record, start and end.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("banana.stx");
/// # let mut records = index_builder::Records::new(index_builder::Alphabet::Text);
/// # records.push("fruit", "banana")?;
/// # index_builder::Builder::new().build(records, &path)?;
/// # let index = index_reader::Index::open(&path)?;
/// let run = index.tandems().min_length(4).find()?[0];
/// assert_eq!((run.start, run.end, run.period, run.copies()), (1, 6, 2, 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Tandems<'a> {
    index: &'a Index,
    min_length: Option<u64>,
    threads: usize,
    task: u64,
}

impl Index {
    /// All maximal runs of at least 20 symbols, on one thread, to be refined by its options.
    pub fn tandems(&self) -> Tandems<'_> {
        Tandems { index: self, min_length: None, threads: 1, task: TASK }
    }
}

impl Tandems<'_> {
    /// The least length of a run.
    pub fn min_length(mut self, length: u64) -> Self {
        self.min_length = Some(length);
        self
    }

    /// The number of threads; 0 for all cores.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// For tests: cuts the text into pieces this short, so that a small one has many.
    #[doc(hidden)]
    pub fn force_piece_length(mut self, length: u64) -> Self {
        self.task = length.max(1);
        self
    }

    /// All the runs.
    pub fn find(&self) -> Result<Vec<Tandem>> {
        gather(|keep| self.for_each(keep))
    }

    /// Calls `visit` for each run, in O(*n* log *n*). An error from `visit` ends the work.
    pub fn for_each<E: From<Error>>(
        &self,
        visit: impl FnMut(Tandem) -> Result<(), E>,
    ) -> Result<(), E> {
        let (flat, min_len) = (self.index.flat(), min_length(self.min_length, false));
        let work = |starts: Range<u64>, rows: &mut Rows<'_, Tandem>| {
            let mut runs = BTreeMap::new();
            for segment in flat.text.segments_in(starts.start, starts.end) {
                let starts = starts.start.max(segment.start)..starts.end.min(segment.end);
                let longest =
                    flat.metadata.longest_repeat.min(segment.end.saturating_sub(starts.start) / 2);
                flat.vectors.run(
                    #[inline(always)]
                    |_| {
                        for period in 1..=longest {
                            find_runs(flat, segment, starts.clone(), period, min_len, &mut runs);
                        }
                    },
                );
            }
            runs.into_iter().try_for_each(|((start, end), period)| {
                let span = flat.span(start, end - start);
                rows.push(Tandem { record: span.record, start: span.start, end: span.end, period })
            })
        };
        // Every task tries every period, so it should have a fair share of that many starts.
        let task = self.task.max(flat.metadata.longest_repeat / 8);
        rows_in_order(flat, self.threads, blocks(flat.text.len(), task), work, visit)
    }
}

/// Adds the runs of one period that start within `starts`. A run that is there already has a
/// smaller period.
#[inline(always)]
fn find_runs(
    flat: &Flat<'_>,
    segment: Segment,
    starts: Range<u64>,
    period: u64,
    min_len: u64,
    runs: &mut BTreeMap<(u64, u64), u64>,
) {
    let symbols = &flat.text.symbols;
    let agreeing = period.max(min_len.saturating_sub(period));
    // Looks are close enough that one has `head` agreeing symbols ahead, which one word shows.
    let head = agreeing.div_ceil(2).min(symbols.per_word() / 2);
    let (step, shift) = (agreeing - head + 1, 64 - (head << symbols.log_bits()));
    let end = (starts.end + step - 1).min((segment.end + 1).saturating_sub(period + head));
    let mut look = starts.start + step - 1;
    while look < end {
        if (symbols.word(look) ^ symbols.word(look + period)) >> shift == 0 {
            // Reaching one position past the starts is enough to know that the run is not ours.
            let limit = (look - segment.start).min(look - starts.start + 1);
            let ahead = agreement(flat, look, period, segment.end - look - period);
            let start = look - agreement_before(flat, look, period, limit);
            if starts.contains(&start) && look + ahead - start >= agreeing {
                runs.entry((start, look + ahead + period)).or_insert(period);
            }
            look += ahead;
        }
        look += step;
    }
}

#[inline(always)]
fn agreement(flat: &Flat<'_>, position: u64, period: u64, limit: u64) -> u64 {
    let symbols = &flat.text.symbols;
    match symbols.common(position, symbols, position + period, limit.min(DIRECT)) {
        DIRECT => flat.samples.lce_past(position, position + period, DIRECT).min(limit),
        len => len,
    }
}

/// The index answers only forward, so a long stretch backward is found by bisection.
#[inline(always)]
fn agreement_before(flat: &Flat<'_>, position: u64, period: u64, limit: u64) -> u64 {
    let symbols = &flat.text.symbols;
    let mut good = symbols.common_before(position, symbols, position + period, limit.min(DIRECT));
    let (mut bad, mut tried) = (if good < DIRECT { good } else { limit } + 1, limit);
    while good + 1 < bad {
        if flat.samples.lce(position - tried, position - tried + period) >= tried {
            good = tried;
        } else {
            bad = tried;
        }
        tried = good + (bad - good) / 2;
    }
    good
}
