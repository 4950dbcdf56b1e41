//! Leaves: the suffixes, in sorted order.

use std::fmt;
use std::ops::Range;

use crate::flat::Flat;
use crate::{Index, Node, Place, Result};

/// A leaf of the tree: one suffix.
#[derive(Clone, Copy)]
pub struct Leaf<'a> {
    pub(super) flat: &'a Flat<'a>,
    pub(super) rank: u64,
}

impl Index {
    /// The leaf that is `rank`th in sorted order, from 0. Constant time.
    pub fn leaf(&self, rank: u64) -> Option<Leaf<'_>> {
        (rank < self.leaf_count()).then(|| Leaf { flat: self.flat(), rank })
    }

    /// The leaf of the suffix that starts at `place`; `None` at a blank or at the record's end.
    /// It costs one search, and a bisection among the suffixes that share 255 symbols with it.
    pub fn leaf_at(&self, place: Place) -> Result<Option<Leaf<'_>>> {
        let flat = self.flat();
        let leaf =
            flat.suffix_at(place)?.map(|position| Leaf { flat, rank: flat.rank_of(position) });
        flat.check().map(|()| leaf)
    }
}

impl<'a> Leaf<'a> {
    /// Its place in sorted order, from 0: its index in the suffix array.
    pub fn rank(&self) -> u64 {
        self.rank
    }

    /// Where its suffix starts. Constant time.
    #[inline]
    pub fn place(&self) -> Place {
        self.flat.place(self.flat.leaf(self.rank))
    }

    /// The length of the prefix that it shares with the leaf before, 0 for the first: its entry in
    /// the LCP array. Constant time.
    #[inline]
    pub fn lcp(&self) -> u64 {
        self.flat.lcp(self.rank)
    }

    /// The leaf as a node. Constant time.
    pub fn node(&self) -> Node<'a> {
        Node::over(self.flat, self.rank..self.rank + 1)
    }
}

impl PartialEq for Leaf<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::addr_eq(self.flat, other.flat) && self.rank == other.rank
    }
}

impl Eq for Leaf<'_> {}

impl fmt::Debug for Leaf<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Leaf").field("rank", &self.rank).field("place", &self.place()).finish()
    }
}

/// The leaves below a node, in sorted order. From [`Node::leaves`].
#[derive(Clone)]
pub struct Leaves<'a> {
    pub(super) flat: &'a Flat<'a>,
    pub(super) ranks: Range<u64>,
}

impl<'a> Iterator for Leaves<'a> {
    type Item = Leaf<'a>;

    #[inline]
    fn next(&mut self) -> Option<Leaf<'a>> {
        self.ranks.next().map(|rank| Leaf { flat: self.flat, rank })
    }

    fn nth(&mut self, skipped: usize) -> Option<Leaf<'a>> {
        self.ranks.nth(skipped).map(|rank| Leaf { flat: self.flat, rank })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.ranks.size_hint()
    }
}

impl DoubleEndedIterator for Leaves<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.ranks.next_back().map(|rank| Leaf { flat: self.flat, rank })
    }
}

impl fmt::Debug for Leaves<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Leaves").field(&self.ranks).finish()
    }
}
