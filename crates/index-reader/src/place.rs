//! Coordinates and strands.

use std::fmt;

use index_format::Alphabet;

use crate::{Error, Result};

/// A position within a record.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Place {
    /// The record's number, from 0 in index order.
    pub record: usize,
    /// The 0-based position in it.
    pub position: u64,
}

impl Place {
    /// Position `position` of record number `record`.
    pub fn new(record: usize, position: u64) -> Self {
        Self { record, position }
    }
}

/// A stretch of a record.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Span {
    /// The record's number.
    pub record: usize,
    /// The first position.
    pub start: u64,
    /// The position after the last.
    pub end: u64,
}

impl Span {
    /// The number of positions.
    pub fn len(&self) -> u64 {
        self.end.saturating_sub(self.start)
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

/// The strand of a result. It displays as `+` or `-`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Strand {
    /// The string itself.
    Forward,
    /// Its reverse complement.
    Reverse,
}

impl Strand {
    /// `+` or `-`.
    pub fn as_str(self) -> &'static str {
        if self == Self::Forward { "+" } else { "-" }
    }
}

impl fmt::Display for Strand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// The strands that a query looks at. Unless told otherwise a query reads both on DNA; the other
/// alphabets have only the forward one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Strands {
    /// Forward and reverse.
    Both,
    /// Forward alone.
    Forward,
    /// Reverse alone.
    Reverse,
}

impl Strands {
    pub(crate) fn resolve(chosen: Option<Self>, alphabet: Alphabet) -> Result<Self> {
        match (alphabet, chosen) {
            (Alphabet::Dna, _) => Ok(chosen.unwrap_or(Self::Both)),
            (_, None | Some(Self::Forward)) => Ok(Self::Forward),
            _ => Err(Error::query(format!(
                "a {alphabet} index has no reverse strand; leave the strand out or make it forward"
            ))),
        }
    }

    pub(crate) fn has(self, strand: Strand) -> bool {
        self != if strand == Strand::Forward { Self::Reverse } else { Self::Forward }
    }

    pub(crate) fn each(self) -> impl Iterator<Item = Strand> + Clone {
        [Strand::Forward, Strand::Reverse].into_iter().filter(move |&strand| self.has(strand))
    }
}
