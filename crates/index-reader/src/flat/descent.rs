//! From a string to its leaves.
//!
//! A search jumps over the first symbols, walks the large nodes, and ends in one scan of a small
//! range's edges. It looks only at the symbols where the tree branches, as in a Patricia trie, and
//! then compares the string with the text once. Each step is a cache miss, so searches run in
//! batches, a step at a time. Prefetches have tight loops of their own: one that misses the TLB
//! holds up the instructions behind it, and only those close together overlap their page walks.

use std::ops::Range;

use index_format::{DEEP, LARGE, Words};

use super::Flat;
use crate::strings::View;
use crate::vector::Vectors;

/// The most searches that run side by side.
pub(crate) const BATCH: usize = 256;

/// One search: a stretch of some string, and where the descent has taken it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Probe {
    pub start: u64,
    pub len: u64,
    pub(super) low: u64,
    pub(super) high: u64,
    /// The jump key, then a node's offset, then a window of edges, and at last the position of the leaf `low`.
    pub(super) at: u64,
    /// Whether the leaves are tied past the stored depths and the string is longer still.
    pub(super) deep: bool,
}

impl Probe {
    /// A search for `len >= 1` symbols, each of which occurs in the index.
    #[inline(always)]
    pub fn new(start: u64, len: u64) -> Self {
        Self { start, len, ..Self::default() }
    }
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

impl Flat<'_> {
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
}
