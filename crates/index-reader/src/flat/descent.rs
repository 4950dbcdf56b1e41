//! From a string to its leaves.
//!
//! A search jumps over the first symbols, walks the large nodes, and ends in one scan of a small
//! range's edges. It looks only at the symbols where the tree branches, as in a Patricia trie, and
//! then compares the string with the text once. Each step is a cache miss, so searches run in
//! batches, a step at a time, and each prefetches what its next step will read.

use std::ops::Range;

use index_format::{DEEP, LARGE, NodeRecord, Section, Words, prefetch};

use super::Flat;
use super::ranges::bits;
use crate::strings::{Extender, View};
use crate::vector::Vectors;

/// The most searches that run side by side.
pub(crate) const BATCH: usize = 128;

/// One search: a stretch of some string, and where the descent has taken it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Probe {
    pub start: u64,
    pub len: u64,
    low: u64,
    high: u64,
    /// The jump key, then a node's offset, and at last the position of the leaf `low`.
    at: u64,
    /// Whether the leaves are tied past the stored depths and the string is longer still.
    deep: bool,
}

impl Probe {
    /// A search for `len >= 1` symbols, each of which occurs in the index.
    #[inline(always)]
    pub fn new(start: u64, len: u64) -> Self {
        Self { start, len, ..Self::default() }
    }
}

/// The longest prefix of a probe's string that is in the index, at one of its leaves.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Longest {
    pub len: u64,
    pub rank: u64,
    pub position: u64,
}

impl<'a> Flat<'a> {
    /// Takes up to [`BATCH`] probes down the tree. [`matching_leaves`](Self::matching_leaves) or
    /// [`longest`](Self::longest) then finishes each.
    pub fn descend(&self, string: &View<'_>, probes: &mut [Probe]) {
        self.vectors.run(
            #[inline(always)]
            |vectors| self.descend_with(vectors, string, probes),
        );
    }

    #[inline(always)]
    fn descend_with(&self, vectors: Vectors, string: &View<'_>, probes: &mut [Probe]) {
        for probe in probes.iter_mut() {
            probe.at = self.keys.key(string, probe.start, probe.len);
            self.prefetch_jump(probe.at);
        }
        let (mut large, mut walking) = ([0u8; BATCH], 0);
        for (number, probe) in probes.iter_mut().enumerate() {
            Range { start: probe.low, end: probe.high } = self.jump(probe.at..probe.at + 1);
            self.prefetch_edges(probe.low..probe.high);
            large[walking % BATCH] = number as u8;
            walking += usize::from(probe.high - probe.low > LARGE);
        }
        if walking > 0 {
            self.walk_nodes(string, probes, &mut large[..walking]);
        }
        for probe in probes.iter_mut() {
            if (2..=LARGE).contains(&(probe.high - probe.low)) {
                let symbol = |depth| string.symbol(probe.start + depth);
                let leaves = self.scan_edges(vectors, probe.low..probe.high, probe.len, symbol);
                (probe.low, probe.high) = (leaves.start, leaves.end);
            }
            self.prefetch_leaf(probe.low);
        }
        for probe in probes.iter_mut() {
            probe.at = if probe.low < probe.high { self.leaf(probe.low) } else { 0 };
            self.text.symbols.prefetch(probe.at);
            probe.deep = probe.len > DEEP.into()
                && probe.high - probe.low > 1
                && self.depth(probe.low + 1) == DEEP;
        }
    }

    /// Walks the probes numbered `walking` until their range is small or has no deeper record.
    #[inline(always)]
    fn walk_nodes(&self, string: &View<'_>, probes: &mut [Probe], walking: &mut [u8]) {
        for &number in &*walking {
            self.prefetch_entry(probes[usize::from(number)].low);
        }
        let mut count = 0;
        for i in 0..walking.len() {
            let probe = &mut probes[usize::from(walking[i])];
            if let Some(offset) = self.entry(probe.low) {
                probe.at = offset;
                self.prefetch_node(offset);
                walking[count] = walking[i];
                count += 1;
            }
        }
        while count > 0 {
            for i in 0..std::mem::take(&mut count) {
                let probe = &mut probes[usize::from(walking[i])];
                let Some(node) =
                    self.node(probe.at).filter(|node| u64::from(node.depth) < probe.len)
                else {
                    continue;
                };
                let branch = node.follow(string.symbol(probe.start + u64::from(node.depth)));
                let (leaves, child) = self.child(probe.low..probe.high, probe.at, branch);
                (probe.low, probe.high) = (leaves.start, leaves.end);
                if let Some(offset) = child {
                    probe.at = offset;
                    self.prefetch_node(offset);
                    walking[count] = walking[i];
                    count += 1;
                } else {
                    self.prefetch_edges(leaves);
                }
            }
        }
    }

    /// Narrows 2 to 64 `leaves` to the subtree that a string of `len` symbols has to be in.
    #[inline(always)]
    pub fn scan_edges(
        &self,
        vectors: Vectors,
        leaves: Range<u64>,
        len: u64,
        symbol_at: impl Fn(u64) -> u8,
    ) -> Range<u64> {
        let depths = self.depth_window(leaves.start);
        let (low_bits, high_bits) =
            if self.edges.is_planar() { self.edges.planes(leaves.start) } else { (0, 0) };
        let limit = len.min(DEEP.into());
        // One bit for each edge within the subtree; its first leaf is the one just before them.
        let mut inner = bits(1, leaves.end - leaves.start);
        let mut first = 0;
        loop {
            let depth = vectors.least(depths, inner);
            if u64::from(depth) >= limit {
                let first = leaves.start + first;
                return first..first + 1 + u64::from(inner.count_ones());
            }
            let symbol = symbol_at(depth.into());
            let matching = if self.edges.is_planar() {
                let unless = |bit: u8| u64::from(symbol >> bit & 1).wrapping_sub(1);
                (low_bits ^ unless(0)) & (high_bits ^ unless(1))
            } else {
                vectors.equal(self.edges.window(leaves.start), symbol)
            };
            let children = vectors.equal(depths, depth) & inner;
            // The last match is the real one: suffixes that end here come first and read as 0.
            first = u64::from((children & matching | 1 << first).ilog2());
            let after = !1 << first;
            let later = children & after;
            inner &= after & (later ^ later.wrapping_sub(1)) & !later;
        }
    }

    /// The leaves that start with all of a descended probe's string.
    #[inline(always)]
    pub fn matching_leaves(&self, string: &Extender<'_>, probe: &Probe) -> Range<u64> {
        if probe.deep || probe.len < self.keys.depth() {
            let longest = self.longest(string, probe, true);
            return if longest.len == probe.len {
                self.widen(longest.rank, probe.len)
            } else {
                0..0
            };
        }
        let whole = string.common(probe.start, probe.at, 0, probe.len) == probe.len;
        if whole { probe.low..probe.high } else { 0..0 }
    }

    /// The longest match of a descended probe. Unless `exact`, one that is shorter than the jump
    /// depth comes back as any length below that depth.
    #[inline(always)]
    pub fn longest(&self, string: &Extender<'_>, probe: &Probe, exact: bool) -> Longest {
        let mut best = Longest::default();
        if probe.low < probe.high {
            let len = string.common(probe.start, probe.at, 0, probe.len);
            best = Longest { len, rank: probe.low, position: probe.at };
            if probe.deep && (u64::from(DEEP)..probe.len).contains(&len) {
                return self.bisect(string, probe, best);
            }
        }
        if exact && best.len < self.keys.depth().min(probe.len) {
            return self.best_neighbour(string, probe, best);
        }
        best
    }

    /// A match that ends within the jump key may be longer just outside the key's range.
    fn best_neighbour(&self, string: &Extender<'_>, probe: &Probe, mut best: Longest) -> Longest {
        let key = self.keys.key(&string.view, probe.start, probe.len);
        let range = self.jump(key..key + 1);
        for rank in
            [range.start.wrapping_sub(1), range.end].into_iter().filter(|&r| r < self.leaf_count())
        {
            let position = self.leaf(rank);
            let len = string.common(probe.start, position, 0, probe.len);
            if len > best.len {
                best = Longest { len, rank, position };
            }
        }
        best
    }

    /// Bisects leaves that are tied past the stored depths. `first` is the match at the first.
    fn bisect(&self, string: &Extender<'_>, probe: &Probe, first: Longest) -> Longest {
        let is_before = |found: &Longest| {
            self.symbol_in(found.position, found.len)
                < Some(string.view.symbol(probe.start + found.len))
        };
        let mut best = first;
        let (mut low, mut high) = (probe.low + 1, if is_before(&first) { probe.high } else { 0 });
        // What the string shares with the leaves on either side of `low..high`, it shares with all.
        let (mut low_len, mut high_len) = (first.len, DEEP.into());
        while low < high {
            let rank = low + (high - low) / 2;
            let position = self.leaf(rank);
            let len = string.common(probe.start, position, low_len.min(high_len), probe.len);
            let found = Longest { len, rank, position };
            if len == probe.len {
                return found;
            } else if len > best.len {
                best = found;
            }
            if is_before(&found) {
                (low, low_len) = (rank + 1, len);
            } else {
                (high, high_len) = (rank, len);
            }
        }
        best
    }

    /// The rank of the leaf of the suffix at `position`, which is not a blank.
    pub fn rank_of(&self, position: u64) -> u64 {
        let len = self.text.suffix_len(position).max(1);
        let mut probe = [Probe::new(position, len)];
        self.descend(&View::forward(self.text.symbols), &mut probe);
        let Probe { mut low, mut high, .. } = probe[0];
        while low < high {
            let rank = low + (high - low) / 2;
            let found = self.leaf(rank);
            if found == position {
                return rank;
            } else if self.samples.compare(found, position, 0).is_lt() {
                low = rank + 1;
            } else {
                high = rank;
            }
        }
        self.damaged(Section::Leaves)
    }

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
        branch: index_format::Branch,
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
    }

    /// Starts to fetch what [`scan_edges`](Self::scan_edges) reads.
    #[inline(always)]
    pub fn prefetch_edges(&self, leaves: Range<u64>) {
        for rank in [leaves.start, leaves.start + 63] {
            prefetch(self.depths, rank as usize);
            self.edges.prefetch(rank + u64::from(self.edges.is_planar() && rank > leaves.start));
        }
    }
}
