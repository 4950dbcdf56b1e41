//! From a string to its leaves.
//!
//! A search jumps over the first symbols, walks the large nodes, and ends in one scan of a small
//! range's edges. It looks only at the symbols where the tree branches, as in a Patricia trie, and
//! then compares the string with the text once. Each step is a cache miss, so searches run in
//! batches, a step at a time. Prefetches have tight loops of their own: one that misses the TLB
//! holds up the instructions behind it, and only those close together overlap their page walks.

use std::ops::Range;

use index_format::{DEEP, LARGE, NodeRecord, Section, Words, prefetch};

use super::Flat;
use crate::strings::{Extender, View};
use crate::vector::Vectors;

/// The most searches that run side by side.
pub(crate) const BATCH: usize = 256;

/// One search: a stretch of some string, and where the descent has taken it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Probe {
    pub start: u64,
    pub len: u64,
    low: u64,
    high: u64,
    /// The jump key, then a node's offset, then a window of edges, and at last the position of the leaf `low`.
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

/// The probes that are still at some stage, a bit each. Whether one is cannot be predicted, and it
/// is known late. In a bit it delays neither a branch nor the address of a store.
#[derive(Default)]
struct Active([u64; BATCH / 64]);

impl Active {
    #[inline(always)]
    fn add_if(&mut self, number: usize, wanted: bool) {
        self.0[number / 64 % (BATCH / 64)] |= u64::from(wanted) << (number % 64);
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    #[inline(always)]
    fn for_each(&mut self, mut visit: impl FnMut(usize)) {
        self.retain(
            #[inline(always)]
            |number| {
                visit(number);
                true
            },
        );
    }

    #[inline(always)]
    fn retain(&mut self, mut step: impl FnMut(usize) -> bool) {
        for (first, word) in (0..).step_by(64).zip(&mut self.0) {
            let (mut rest, mut kept) = (*word, 0);
            while rest != 0 {
                let bit = rest.trailing_zeros();
                kept |= u64::from(step(first + bit as usize)) << bit;
                rest &= rest - 1;
            }
            *word = kept;
        }
    }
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
        }
        probes.iter().for_each(|probe| self.prefetch_jump(probe.at));
        let mut large = Active::default();
        for (number, probe) in probes.iter_mut().enumerate() {
            Range { start: probe.low, end: probe.high } = self.jump(probe.at..probe.at + 1);
            large.add_if(number, probe.high - probe.low > LARGE);
        }
        self.walk_nodes(string, probes, &mut large);
        self.scan_all_edges(vectors, string, probes);
        probes.iter().for_each(|probe| self.prefetch_leaf(probe.low));
        for probe in probes.iter_mut() {
            probe.at = self.leaf_if(probe.low, probe.low < probe.high);
            probe.deep = probe.len > DEEP.into()
                && (probe.high - probe.low > 1) & (self.depth(probe.low + 1) == DEEP);
        }
        probes.iter().for_each(|probe| self.text.symbols.prefetch(probe.at));
    }

    /// Walks the `active` probes until their range is small or has no deeper record.
    #[inline(always)]
    fn walk_nodes(&self, string: &View<'_>, probes: &mut [Probe], active: &mut Active) {
        active.for_each(|number| self.prefetch_entry(probes[number].low));
        active.retain(|number| {
            let entry = self.entry(probes[number].low);
            probes[number].at = entry.unwrap_or(0);
            entry.is_some()
        });
        while !active.is_empty() {
            active.for_each(|number| self.prefetch_node(probes[number].at));
            active.retain(
                #[inline(always)]
                |number| {
                    let probe = &mut probes[number];
                    let Some(node) =
                        self.node(probe.at).filter(|node| u64::from(node.depth) < probe.len)
                    else {
                        return false;
                    };
                    let branch = node.follow(string.symbol(probe.start + u64::from(node.depth)));
                    let (leaves, child) = self.child(probe.low..probe.high, probe.at, branch);
                    (probe.low, probe.high, probe.at) =
                        (leaves.start, leaves.end, child.unwrap_or(0));
                    child.is_some()
                },
            );
        }
    }

    /// Narrows every small range. One step of a scan is a long chain of dependent instructions and
    /// the number of steps cannot be predicted, so the scans take turns too.
    #[inline(always)]
    fn scan_all_edges(&self, vectors: Vectors, string: &View<'_>, probes: &mut [Probe]) {
        let mut active = Active::default();
        for (number, probe) in probes.iter_mut().enumerate() {
            probe.at = probe.low;
            active.add_if(number, (2..=LARGE).contains(&(probe.high - probe.low)));
        }
        active.for_each(|number| self.prefetch_edges(probes[number].at));
        if vectors.can_search_edges() && self.edges.is_planar() {
            active.retain(
                #[inline(always)]
                |number| self.search_edges(vectors, string, &mut probes[number]).is_none(),
            );
        }
        while !active.is_empty() {
            active.retain(
                #[inline(always)]
                |number| {
                    let Probe { start, len, low, high, at, .. } = &mut probes[number];
                    let (leaves, goes_on) =
                        self.edge_step(vectors, *at, *low..*high, *len, |depth| {
                            string.symbol(*start + depth)
                        });
                    (*low, *high) = (leaves.start, leaves.end);
                    goes_on
                },
            );
        }
    }

    /// All the steps of [`edge_step`](Self::edge_step) at once, where the processor can.
    #[inline(always)]
    fn search_edges(&self, vectors: Vectors, string: &View<'_>, probe: &mut Probe) -> Option<()> {
        let (window, mut spare) = (probe.low, None);
        let (packed, skip) = string.packed_window(probe.start, probe.len, &mut spare);
        let found = vectors.search_edges(
            (self.depth_window(window), self.edges.planes(window), probe.high - window),
            (packed, skip, probe.len.min(DEEP.into()) as u8),
        )?;
        (probe.low, probe.high) = (window + found.start, window + found.end);
        Some(())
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
}
