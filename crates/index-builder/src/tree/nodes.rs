//! Writes the records of the large nodes, bottom-up, one range of the jump table at a time.

use index_format::{DEEP, LARGE, NodeEdge, NodeRecord};

use crate::Result;
use crate::bits::flagged;
use crate::output::{ArrayWriter, SectionWriter};

/// The places in `depths` of the edges of large nodes, and perhaps a few more near either end. Most
/// edges belong to small nodes, and this finds the others without a branch for each.
///
/// An edge's node is large if some [`LARGE`] consecutive edges around it are all as deep. So its
/// depth is then the greatest of the minima of those windows, and both take six doubling steps.
pub(super) fn large_node_edges(depths: &[u8]) -> Vec<usize> {
    const MARGIN: usize = LARGE as usize - 1;
    // The first depth is not known yet; like those beyond the ends, it is taken to be no obstacle.
    let mut current = [&[DEEP; MARGIN + 1], &depths[1..], &[DEEP; MARGIN]].concat();
    let mut next = Vec::with_capacity(current.len());
    let mut slide = |combine: fn(&mut Vec<u8>, &[u8], &[u8])| {
        for distance in (0..LARGE.ilog2()).map(|step| 1 << step) {
            next.clear();
            combine(&mut next, &current, &current[distance..]);
            std::mem::swap(&mut current, &mut next);
        }
    };
    slide(|out, a, b| out.extend(a.iter().zip(b).map(|(&a, &b)| a.min(b))));
    slide(|out, a, b| out.extend(a.iter().zip(b).map(|(&a, &b)| a.max(b))));
    for (bound, &depth) in current.iter_mut().zip(depths) {
        *bound = u8::from((depth <= *bound) & (depth < DEEP));
    }
    current[0] = 1;
    flagged(&current)
}

/// A node on the path to the latest leaf. Its children so far are `children[first_child..]`.
struct Open {
    depth: u8,
    first_child: usize,
}

pub(super) struct NodeWriter<'a> {
    records: SectionWriter<'a>,
    entries: ArrayWriter<'a>,
    /// Depths ascend and stay below [`DEEP`], so both stacks are small.
    path: Vec<Open>,
    children: Vec<NodeEdge>,
    range_start: u64,
    /// Records that are not yet handed to the section.
    pending: Vec<u8>,
}

impl<'a> NodeWriter<'a> {
    pub fn new(records: SectionWriter<'a>, entries: ArrayWriter<'a>) -> Self {
        let (path, children) = (Vec::new(), Vec::new());
        Self { records, entries, path, children, range_start: 0, pending: Vec::new() }
    }

    /// Takes an edge after the first leaf of the current range. Edges that
    /// [`large_node_edges`] leaves out need not be given.
    #[inline]
    pub fn add(&mut self, leaf: u64, depth: u8, symbol: u8) {
        let below = self.close_deeper_than(Some(depth), leaf);
        let edge = NodeEdge { symbol, first_leaf: leaf, record: None };
        match (self.path.last(), self.children.last_mut()) {
            (Some(top), Some(last)) if top.depth == depth => {
                // Suffixes that end at the node have symbol 0 too. Only the last such edge
                // can be real, so the ones before it join the first child.
                if symbol <= last.symbol {
                    return *last = edge;
                }
                last.record = below.record;
            }
            _ => {
                self.path.push(Open { depth, first_child: self.children.len() });
                self.children.push(below);
            }
        }
        self.children.push(edge);
    }

    /// Hands the finished records to their section.
    pub fn flush(&mut self) -> Result<()> {
        self.records.write(&self.pending)?;
        self.pending.clear();
        Ok(())
    }

    /// Ends the current range of the jump table before the leaf `end`.
    #[inline]
    pub fn close_range(&mut self, end: u64) -> Result<()> {
        if let Some(record) = self.close_deeper_than(None, end).record {
            self.entries.fill(self.range_start.div_ceil(LARGE), 0)?;
            self.entries.extend([record + 1])?;
        }
        self.range_start = end;
        Ok(())
    }

    /// Closes the open nodes that are deeper than `depth` before the leaf `end`, and gives the
    /// subtree that ends there.
    #[inline(always)]
    fn close_deeper_than(&mut self, depth: Option<u8>, end: u64) -> NodeEdge {
        let mut first_leaf = self.children.last().map_or(self.range_start, |last| last.first_leaf);
        let mut record = None;
        while let Some(open) = self.path.pop_if(|open| Some(open.depth) > depth) {
            let children = &mut self.children[open.first_child..];
            first_leaf = children[0].first_leaf;
            if end - first_leaf > LARGE {
                children[children.len() - 1].record = record;
                let offset = self.records.len() + self.pending.len() as u64;
                NodeRecord::encode(&mut self.pending, offset, open.depth, children);
                record = Some(offset);
            }
            self.children.truncate(open.first_child);
        }
        NodeEdge { symbol: 0, first_leaf, record }
    }

    pub fn finish(mut self, leaves: u64) -> Result<[SectionWriter<'a>; 2]> {
        self.pending.extend([0; NodeRecord::TAIL]);
        self.records.write(&self.pending)?;
        self.entries.fill(leaves.div_ceil(LARGE), 0)?;
        Ok([self.records, self.entries.finish()?])
    }
}
