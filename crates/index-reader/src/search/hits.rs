//! Hits, and the lazy iterator over them.

use std::fmt;

use crate::flat::Flat;
use crate::{Result, Strand};

/// One occurrence of a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Hit {
    /// The record's number.
    pub record: usize,
    /// The first position, on the forward strand.
    pub start: u64,
    /// The position after the last.
    pub end: u64,
    /// Whether the pattern or its reverse complement is there.
    pub strand: Strand,
    /// The number of substitutions.
    pub mismatches: u32,
}

/// A hit in the joined text. Its order is that of the output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct RawHit {
    position_and_strand: u64,
    mismatches: u32,
}

impl RawHit {
    #[inline(always)]
    pub fn new(position: u64, strand: Strand, mismatches: u32) -> Self {
        Self { position_and_strand: position << 1 | strand as u64, mismatches }
    }

    #[inline(always)]
    pub fn position(self) -> u64 {
        self.position_and_strand >> 1
    }

    #[inline(always)]
    pub fn order(&self) -> u64 {
        self.position_and_strand
    }

    #[inline(always)]
    pub fn resolve(self, flat: &Flat<'_>, len: u64) -> Hit {
        let span = flat.span(self.position(), len);
        let strand =
            if self.position_and_strand & 1 == 0 { Strand::Forward } else { Strand::Reverse };
        Hit {
            record: span.record,
            start: span.start,
            end: span.end,
            strand,
            mismatches: self.mismatches,
        }
    }
}

/// The hits of one pattern. From [`Search::locate`](crate::Search::locate).
///
/// An item is an error only if the file is damaged, and it is then the last.
pub struct Hits<'a> {
    pub(super) flat: &'a Flat<'a>,
    pub(super) len: u64,
    pub(super) raw: Box<dyn Iterator<Item = RawHit> + Send + 'a>,
}

impl Iterator for Hits<'_> {
    type Item = Result<Hit>;

    fn next(&mut self) -> Option<Result<Hit>> {
        let hit = self.raw.next()?.resolve(self.flat, self.len);
        let outcome = self.flat.check();
        if outcome.is_err() {
            self.raw = Box::new(std::iter::empty());
        }
        Some(outcome.map(|()| hit))
    }
}

impl fmt::Debug for Hits<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Hits").finish_non_exhaustive()
    }
}
