//! Maximal repeated pairs: the options, and the order of the work.

use super::{direct, inverted, min_length};
use crate::flat::Flat;
use crate::parallel::gather;
use crate::{Error, Index, Result, Span, Strand, Strands};

/// Two places that hold the same string, or one its reverse complement, and cannot both be
/// extended to either side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Repeat {
    /// The earlier place.
    pub first: Span,
    /// The later place.
    pub second: Span,
    /// `Reverse` for an inverted repeat.
    pub strand: Strand,
}

impl Repeat {
    #[inline]
    pub(super) fn new(flat: &Flat<'_>, a: u64, b: u64, len: u64, strand: Strand) -> Self {
        Self { first: flat.span(a.min(b), len), second: flat.span(a.max(b), len), strand }
    }

    /// The length of the repeated string.
    pub fn length(&self) -> u64 {
        self.first.len()
    }
}

/// A search for maximal repeated pairs, and its options. From [`Index::repeats`].
///
/// Each pair comes once, the direct ones before the inverted ones, in an order that does not depend
/// on the threads. A stretch that pairs with itself is a palindrome and is left out.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("banana.stx");
/// # let mut records = index_builder::Records::new(index_builder::Alphabet::Text);
/// # records.push("fruit", "banana")?;
/// # index_builder::Builder::new().build(records, &path)?;
/// # let index = index_reader::Index::open(&path)?;
/// let ana = index.repeats().longest(true).find()?[0];
/// assert_eq!((ana.first.start, ana.second.start, ana.length()), (1, 3, 3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Repeats<'a> {
    index: &'a Index,
    min_length: Option<u64>,
    strands: Option<Strands>,
    longest: bool,
    supermaximal: bool,
    threads: usize,
}

/// The options, settled.
#[derive(Clone, Copy)]
pub(super) struct Wanted {
    pub min_len: u64,
    pub strands: Strands,
    pub supermaximal: bool,
    pub threads: usize,
}

impl Index {
    /// All maximal repeated pairs of at least 20 symbols, on all the strands that the alphabet has
    /// and on one thread, to be refined by its options.
    pub fn repeats(&self) -> Repeats<'_> {
        Repeats {
            index: self,
            min_length: None,
            strands: None,
            longest: false,
            supermaximal: false,
            threads: 1,
        }
    }
}

impl Repeats<'_> {
    /// The least length: 20 unless set, or 1 with [`longest`](Self::longest).
    pub fn min_length(mut self, length: u64) -> Self {
        self.min_length = Some(length);
        self
    }

    /// `Forward` for direct repeats alone, `Reverse` for inverted ones alone.
    pub fn strands(mut self, strands: Strands) -> Self {
        self.strands = Some(strands);
        self
    }

    /// Keeps only the longest pairs.
    pub fn longest(mut self, only: bool) -> Self {
        self.longest = only;
        self
    }

    /// Keeps only pairs whose string is part of the string of no longer pair. Where inverted repeats
    /// are sought, a string and its reverse complement count alike.
    pub fn supermaximal(mut self, only: bool) -> Self {
        self.supermaximal = only;
        self
    }

    /// The number of threads; 0 for all cores.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// All the pairs.
    pub fn find(&self) -> Result<Vec<Repeat>> {
        gather(|keep| self.for_each(keep))
    }

    /// Calls `visit` for each pair, in near-linear time plus the output. An error from `visit` ends
    /// the work.
    pub fn for_each<E: From<Error>>(
        &self,
        mut visit: impl FnMut(Repeat) -> Result<(), E>,
    ) -> Result<(), E> {
        let flat = self.index.flat();
        let mut wanted = Wanted {
            min_len: min_length(self.min_length, self.longest),
            strands: Strands::resolve(self.strands, self.index.alphabet())?,
            supermaximal: self.supermaximal,
            threads: self.threads,
        };
        if self.longest {
            wanted.min_len = longest_length(flat, Wanted { supermaximal: false, ..wanted })?;
        }
        if wanted.strands.has(Strand::Forward) {
            direct::for_each(flat, wanted, &mut visit)?;
        }
        if wanted.strands.has(Strand::Reverse) {
            inverted::for_each(flat, wanted, &mut visit)?;
        }
        Ok(())
    }
}

/// The length of the longest pair, or the least length if that is more.
fn longest_length(flat: &Flat<'_>, wanted: Wanted) -> Result<u64> {
    let direct = flat.metadata.longest_repeat;
    let floor = wanted.min_len.max(if wanted.strands.has(Strand::Forward) { direct } else { 0 });
    let (mut min_len, mut longest) = (floor.max(direct).max(64), 0);
    // Short inverted pairs are legion, so the bound comes down only until there is one.
    while wanted.strands.has(Strand::Reverse) {
        inverted::for_each(flat, Wanted { min_len, ..wanted }, &mut |pair| {
            longest = pair.length().max(longest);
            Ok::<_, Error>(())
        })?;
        if longest > 0 || min_len == floor {
            break;
        }
        min_len = floor.max(if min_len > 64 { min_len / 2 } else { min_len * 3 / 4 });
    }
    Ok(longest.max(floor))
}
