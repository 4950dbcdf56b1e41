//! Whether a repeated string is part of the string of no longer pair.

use std::ops::Range;

use crate::flat::{Flat, Probe};
use crate::strings::{Extender, View};
use crate::{Strand, Strands};

/// The leaves of the `len` symbols at `position`.
pub(super) fn leaves_of(flat: &Flat<'_>, position: u64, len: u64) -> Range<u64> {
    flat.widen(flat.rank_of(position), len)
}

/// An occurrence, and the symbols before and after it.
type Occurrence = (u64, [Option<u8>; 2]);

pub(super) struct Judge<'a> {
    flat: &'a Flat<'a>,
    strands: Strands,
    /// The reverse complement of the whole text.
    pub image: Extender<'a>,
}

impl<'a> Judge<'a> {
    pub fn new(flat: &'a Flat<'a>, strands: Strands) -> Self {
        let image = View::reverse_complement(flat.text.symbols, flat.text.len());
        Self { flat, strands, image: Extender::new(flat, image) }
    }

    /// Whether no two occurrences of the `len` symbols at `position`, which have `leaves`, can be
    /// extended together into a longer pair.
    pub fn is_supermaximal(&self, position: u64, len: u64, leaves: Range<u64>) -> bool {
        let Some(direct) = self.occurrences(leaves, len) else { return false };
        if !self.strands.has(Strand::Reverse) {
            return true;
        }
        let mut probe = [Probe::new(self.in_image(position + len), len)];
        self.flat.descend(&self.image.view, &mut probe);
        let Some(inverted) =
            self.occurrences(self.flat.matching_leaves(&self.image, &probe[0]), len)
        else {
            return false;
        };
        let pairs_with = |ours: Option<u8>, theirs: Option<u8>| {
            ours.is_some() && ours == theirs.map(|base| base ^ 3)
        };
        !direct.iter().any(|&(a, [before, after])| {
            inverted.iter().any(|&(b, [their_before, their_after])| {
                (pairs_with(before, their_after) || pairs_with(after, their_before))
                    && !self.is_palindrome(a.min(b)..a.max(b) + len)
            })
        })
    }

    /// `None` if direct repeats count and two of `leaves` have the same symbol on one side.
    fn occurrences(&self, leaves: Range<u64>, len: u64) -> Option<Vec<Occurrence>> {
        let (flat, mut seen) = (self.flat, [[false; 256]; 2]);
        let occurrence = |rank| {
            let position = flat.leaf(rank);
            let sides = [flat.symbol_before(position), flat.symbol_in(position, len)];
            let repeats = |(seen, symbol): (&mut [bool; 256], Option<u8>)| {
                symbol.is_some_and(|symbol| std::mem::replace(&mut seen[usize::from(symbol)], true))
            };
            let extends =
                self.strands.has(Strand::Forward) && seen.iter_mut().zip(sides).any(repeats);
            (!extends).then_some((position, sides))
        };
        leaves.map(occurrence).collect()
    }

    /// Two places that extend towards each other until they meet make a palindrome, not a pair.
    fn is_palindrome(&self, stretch: Range<u64>) -> bool {
        let len = stretch.end - stretch.start;
        self.image.common(self.in_image(stretch.end), stretch.start, 0, len) == len
    }

    /// Where the image of a stretch that ends at `end` starts.
    fn in_image(&self, end: u64) -> u64 {
        self.flat.text.len().saturating_sub(end)
    }
}
