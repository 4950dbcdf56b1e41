//! The default algorithm: the suffixes in sorted order, a bounded share at a time.
//!
//! `pieces` cuts the order into pieces of bounded size. `passes` scans the text for as many pieces
//! as memory holds. `sorter` sorts each piece.

mod keys;
mod passes;
mod pieces;
mod relay;
mod sieve;
mod sorter;

use index_format::{Alphabet, DEEP, Metadata, Samples, Text, Words};

pub(crate) use passes::sort_suffixes;
pub(crate) use sorter::Sorter;

/// The most suffixes that are sorted as one piece. Parts must agree on it.
pub(crate) const PIECE: u64 = 1 << 18;

/// Consecutive suffixes in sorted order. The LCP and the edge of the first are not yet known.
#[derive(Debug, Default)]
pub(crate) struct Sorted {
    pub positions: Vec<u64>,
    /// The length of the prefix that each shares with the one before.
    pub lcps: Vec<u64>,
    /// What [`edge_symbol`] gives for each.
    pub edges: Vec<u8>,
}

impl Sorted {
    pub fn clear(&mut self) {
        self.positions.clear();
        self.lcps.clear();
        self.edges.clear();
    }

    /// Fills in the LCP and the edge at `place`, given the suffix that sorts just before it.
    pub fn join(&mut self, place: usize, previous: Option<u64>, samples: &Samples<'_>) {
        let position = self.positions[place];
        self.lcps[place] = previous.map_or(0, |previous| samples.lce(previous, position));
        self.edges[place] = edge_symbol(samples.text(), position, self.lcps[place]);
    }
}

/// The symbol with which the suffix at `position` parts from the one before, after `lcp` symbols.
/// It is 0 where the suffix ends there or the depth is too great to store.
#[inline]
pub(crate) fn edge_symbol(text: &Text<'_>, position: u64, lcp: u64) -> u8 {
    if lcp >= DEEP.into() || lcp >= text.suffix_len(position) {
        return 0;
    }
    text.symbols.symbol(position + lcp)
}

/// By how many symbols `suffixes` suffixes are first distributed: enough for a bucket to be sorted
/// within the cache. Most keys of a byte alphabet never occur, so it gets more of them.
pub(crate) fn bucket_depth(metadata: &Metadata, suffixes: u64) -> u8 {
    let most_keys = match metadata.alphabet {
        Alphabet::Dna => (suffixes >> 11).min((suffixes >> 15).max(1 << 16)).min(1 << 22),
        _ => (suffixes >> 5).min(1 << 20),
    };
    let radix = metadata.jump_symbols.len() as u128;
    let deepest = if metadata.alphabet == Alphabet::Dna { 11 } else { 8 };
    (1..=deepest).take_while(|&d| radix.pow(d.into()) <= most_keys.into()).last().unwrap_or(1)
}

/// An upper bound on the number of buckets of the main sort, even before the text is packed.
pub(crate) fn bucket_count(metadata: &Metadata) -> u64 {
    match metadata.alphabet {
        Alphabet::Dna => 1 << (2 * bucket_depth(metadata, metadata.leaves)),
        _ => (metadata.leaves >> 5).clamp(256, 1 << 20),
    }
}
