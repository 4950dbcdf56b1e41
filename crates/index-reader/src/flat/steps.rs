//! The single steps of a search: the jump, a large node, and a node within 64 leaves.

use std::ops::Range;

use index_format::{Branch, DEEP, LARGE, NodeRecord, Section, prefetch};

use super::Flat;
use crate::vector::Vectors;

impl<'a> Flat<'a> {
    /// The leaves of some consecutive keys of the jump table.
    #[inline(always)]
    pub fn jump(&self, keys: Range<u64>) -> Range<u64> {
        let (low, high) = (self.jump.get(keys.start), self.jump.get(keys.end));
        if low <= high && high <= self.leaf_count() {
            low..high
        } else {
            self.damaged(Section::Jump)
        }
    }

    /// The record of the large range of the jump table that starts at leaf `first`.
    #[inline(always)]
    pub fn entry(&self, first: u64) -> Option<u64> {
        self.node_entries.get(first.div_ceil(LARGE)).checked_sub(1)
    }

    #[inline(always)]
    pub fn node(&self, offset: u64) -> Option<NodeRecord<'a>> {
        NodeRecord::read(self.nodes, offset).or_else(|| self.damaged(Section::Nodes))
    }

    /// The leaves and the record of a child of the node at `offset`. They are fewer than the
    /// node's, so every walk ends.
    #[inline(always)]
    pub fn child(
        &self,
        leaves: Range<u64>,
        offset: u64,
        branch: Branch,
    ) -> (Range<u64>, Option<u64>) {
        let len = leaves.end - leaves.start;
        let end = branch.end.unwrap_or(len);
        if branch.start >= end || end > len || end - branch.start == len || branch.link > offset {
            return self.damaged(Section::Nodes);
        }
        let record = (branch.link != 0).then(|| offset - branch.link);
        (leaves.start + branch.start..leaves.start + end, record)
    }

    #[inline(always)]
    pub fn prefetch_jump(&self, key: u64) {
        self.jump.prefetch(key);
    }

    #[inline(always)]
    pub fn prefetch_entry(&self, first: u64) {
        self.node_entries.prefetch(first.div_ceil(LARGE));
    }

    #[inline(always)]
    pub fn prefetch_node(&self, offset: u64) {
        prefetch(self.nodes, offset as usize);
        prefetch(self.nodes, offset as usize + 28);
        // The last children's records lie just before.
        prefetch(self.nodes, (offset as usize).wrapping_sub(64));
    }

    /// Starts to fetch what [`edge_step`](Self::edge_step) reads.
    #[inline(always)]
    pub fn prefetch_edges(&self, window: u64) {
        prefetch(self.depths, window as usize);
        prefetch(self.depths, window as usize + 63);
        self.edges.prefetch(window);
    }

    /// Goes from the node of two or more `leaves`, which lie among the 64 from `window` on, to the
    /// child that a string of `len` symbols has to be under, unless the node is as deep as the
    /// string. Also says whether there is a step to follow.
    #[inline(always)]
    pub fn edge_step(
        &self,
        vectors: Vectors,
        window: u64,
        leaves: Range<u64>,
        len: u64,
        symbol_at: impl Fn(u64) -> u8,
    ) -> (Range<u64>, bool) {
        let (depths, low, high) =
            (self.depth_window(window), leaves.start - window, leaves.end - window);
        let inner = u64::MAX >> (64 - high) & !1 << low;
        let depth = vectors.least(depths, inner);
        let within = u64::from(depth) < len.min(DEEP.into());
        let symbol = symbol_at(depth.into());
        let matching = if self.edges.is_planar() {
            let (low_bits, high_bits) = self.edges.planes(window);
            let unless = |bit: u8| u64::from(symbol >> bit & 1).wrapping_sub(1);
            (low_bits ^ unless(0)) & (high_bits ^ unless(1))
        } else {
            vectors.equal(self.edges.window(window), symbol)
        };
        let children = vectors.equal(depths, depth) & inner & u64::from(within).wrapping_neg();
        // The last match is the real one: suffixes that end here come first and read as 0.
        let first = u64::from((children & matching | 1 << low).ilog2());
        let end = u64::from((children & !1 << first).trailing_zeros()).min(high);
        (window + first..window + end, within & (end - first > 1))
    }
}
