//! The records of the large nodes, derived top-down from the proven depths and edges.
//!
//! Links are relative, so the records under each range of the jump table can be derived apart.
//! Joined in order they must be the section, byte for byte.

use std::ops::Range;

use index_format::{DEEP, Edges, FAN_OUT, LARGE, Minima, NodeRecord, Section, Sections};

use super::{Proof, expect, fault};
use crate::index::IndexFile;
use crate::parallel::{blocks, in_order};

/// The jump keys of one task.
const TASK: u64 = 1 << 14;
const BLOCK: usize = FAN_OUT as usize;

pub(super) fn prove(file: &IndexFile, threads: usize) -> Proof {
    let (jump, entries) = (file.array(Section::Jump), file.array(Section::NodeEntries));
    let (shape, stored) = (Shape::new(file), file.bytes(Section::Nodes));
    let derive = |keys: Range<u64>| {
        let (mut bytes, mut roots) = (Vec::new(), Vec::new());
        for key in keys {
            let leaves = jump.get(key)..jump.get(key + 1);
            let slot = leaves.start.div_ceil(LARGE);
            roots.extend(shape.subtree(leaves, None, &mut bytes).map(|record| (slot, record)));
        }
        (bytes, roots)
    };
    let (mut offset, mut next_slot) = (0, 0);
    let entry = |slot, expected| expect(Section::NodeEntries, slot, entries.get(slot), expected);
    let expect_bytes = |offset: usize, expected: &[u8]| {
        let found = &stored[offset..];
        if found.starts_with(expected) {
            return Ok(());
        }
        let at = offset + found.iter().zip(expected).take_while(|(a, b)| a == b).count();
        Err(fault(
            Section::Nodes,
            format_args!("byte {at} is not what the depths and edges call for"),
        ))
    };
    let tasks = blocks(jump.len() - 1, TASK);
    in_order(
        threads,
        tasks,
        |keys, sink| sink.send(derive(keys)),
        |(bytes, roots)| {
            expect_bytes(offset, &bytes)?;
            for (slot, record) in roots {
                (next_slot..slot).try_for_each(|unused| entry(unused, 0))?;
                entry(slot, (offset + record) as u64 + 1)?;
                next_slot = slot + 1;
            }
            offset += bytes.len();
            Proof::Ok(())
        },
    )?;
    (next_slot..entries.len()).try_for_each(|unused| entry(unused, 0))?;
    if stored[offset..] == [0; NodeRecord::TAIL] {
        return Ok(());
    }
    Err(fault(Section::Nodes, format_args!("it should end with a zero tail at byte {offset}")))
}

/// The depths with their levels of minima, and the edges.
struct Shape<'a> {
    levels: Vec<&'a [u8]>,
    edges: Edges<'a>,
}

impl<'a> Shape<'a> {
    fn new(file: &'a IndexFile) -> Self {
        let mut minima = file.bytes(Section::DepthMinima);
        let above = Minima::level_lens(file.metadata().leaves);
        let above = above.filter_map(|len| minima.split_off(..len as usize));
        let levels = std::iter::once(file.bytes(Section::Depths)).chain(above).collect();
        Self { levels, edges: Edges::new(file) }
    }

    /// Appends the records of the node over `leaves` and of those below it, children first, and
    /// gives the offset of its own if it has one. Each call is deeper in the tree than its caller
    /// and none passes [`DEEP`], which bounds the recursion.
    fn subtree(&self, leaves: Range<u64>, parent: Option<u8>, out: &mut Vec<u8>) -> Option<usize> {
        if leaves.end - leaves.start <= LARGE {
            return None;
        }
        let inside = leaves.start as usize + 1..leaves.end as usize;
        let depth = self.least(0, inside.clone());
        // The suffixes that end at the parent are a child without a node.
        if depth == DEEP || Some(depth) == parent {
            return None;
        }
        // Each child's first leaf and symbol. Of several edges with symbol 0 all but the last lead
        // to suffixes that end here, and those count as part of the first child.
        let mut children = vec![(leaves.start, 0)];
        self.each_at(depth, 0, inside, &mut |leaf| {
            let symbol = self.edges.symbol(leaf);
            children.truncate(if symbol == 0 { 1 } else { children.len() });
            children.push((leaf, symbol));
        });
        let ends = children[1..].iter().map(|&(next, _)| next).chain([leaves.end]);
        let records: Vec<_> = (children.iter().zip(ends))
            .map(|(&(first, _), end)| self.subtree(first..end, Some(depth), out))
            .collect();

        let offset = out.len();
        let fields = children.iter().zip(&records).flat_map(|(&(first, _), record)| {
            [first - leaves.start, record.map_or(0, |record| (offset - record) as u64)]
        });
        let width = fields.clone().fold(1, u64::max).ilog2() as usize / 8 + 1;
        out.extend([depth, (children.len() - 2) as u8, width as u8]);
        out.extend(children[1..].iter().map(|&(_, symbol)| symbol));
        fields.skip(1).for_each(|field| out.extend(&field.to_le_bytes()[..width]));
        Some(offset)
    }

    /// The least of `range` in `level`.
    fn least(&self, level: usize, range: Range<usize>) -> u8 {
        let scan = |range| <[u8]>::iter(&self.levels[level][range]).fold(DEEP, |a, &b| a.min(b));
        let whole = range.start.div_ceil(BLOCK)..range.end / BLOCK;
        if whole.is_empty() {
            return scan(range);
        }
        let ends = scan(range.start..whole.start * BLOCK).min(scan(whole.end * BLOCK..range.end));
        ends.min(self.least(level + 1, whole))
    }

    /// Visits in order the leaves of `depth` under `range` of `level`, where none is less.
    fn each_at(&self, depth: u8, level: usize, range: Range<usize>, visit: &mut dyn FnMut(u64)) {
        let whole = range.start.div_ceil(BLOCK)..range.end / BLOCK;
        if whole.is_empty() {
            return self.scan(depth, level, range, visit);
        }
        self.scan(depth, level, range.start..whole.start * BLOCK, visit);
        self.each_at(depth, level + 1, whole.clone(), visit);
        self.scan(depth, level, whole.end * BLOCK..range.end, visit);
    }

    fn scan(&self, depth: u8, level: usize, range: Range<usize>, visit: &mut dyn FnMut(u64)) {
        for found in memchr::memchr_iter(depth, &self.levels[level][range.clone()]) {
            let at = range.start + found;
            match level {
                0 => visit(at as u64),
                _ => self.scan(depth, level - 1, at * BLOCK..(at + 1) * BLOCK, visit),
            }
        }
    }
}
