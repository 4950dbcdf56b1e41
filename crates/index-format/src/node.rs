//! The record of a node with many leaves.
//!
//! ```text
//! depth | edges - 1 | width | a symbol an edge | first child's link | (offset, link) an edge
//! ```
//!
//! The first child has no edge in the record: a search takes it when no symbol matches. Offsets
//! count leaves from the node's first. A link counts bytes back to the child's record, and is 0 if
//! the child has none; so links cannot form a cycle. Offsets and links have `width` bytes.

use crate::bits_for;
use crate::packed::load;

const HEAD: usize = 3;

/// A child of a node, as the builder knows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeEdge {
    /// The first symbol of the edge to it.
    pub symbol: u8,
    /// Its first leaf.
    pub first_leaf: u64,
    /// Where its record starts, if it has one.
    pub record: Option<u64>,
}

/// A child of a node, as a search finds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Branch {
    /// Its first leaf, counted from the node's first.
    pub start: u64,
    /// The next child's first leaf, counted likewise; `None` for the last child.
    pub end: Option<u64>,
    /// How many bytes before the node's record the child's starts; 0 if it has none.
    pub link: u64,
}

/// A view of one record.
#[derive(Clone, Copy, Debug)]
pub struct NodeRecord<'a> {
    /// The node's string depth.
    pub depth: u8,
    edges: usize,
    width: usize,
    body: &'a [u8],
}

impl<'a> NodeRecord<'a> {
    /// Zero bytes after the last record, so that any field can be read with one 8-byte load.
    pub const TAIL: usize = 8;

    /// Appends the record of a node with two or more `children` that will start at `offset`.
    pub fn encode(out: &mut Vec<u8>, offset: u64, depth: u8, children: &[NodeEdge]) {
        let link = |child: &NodeEdge| child.record.map_or(0, |record| offset - record);
        let start = |child: &NodeEdge| child.first_leaf - children[0].first_leaf;
        let largest = children.iter().map(|child| link(child).max(start(child))).fold(0, u64::max);
        let width = bits_for(largest).div_ceil(8) as usize;
        out.extend_from_slice(&[depth, (children.len() - 2) as u8, width as u8]);
        out.extend(children[1..].iter().map(|child| child.symbol));
        for field in children.iter().flat_map(|child| [start(child), link(child)]).skip(1) {
            out.extend_from_slice(&field.to_le_bytes());
            out.truncate(out.len() - (8 - width));
        }
    }

    /// The record at `offset`, if a whole one is there.
    #[inline(always)]
    pub fn read(nodes: &'a [u8], offset: u64) -> Option<Self> {
        let (&[depth, edges, width], body) = nodes.get(offset as usize..)?.split_first_chunk()?;
        let record = Self { depth, edges: usize::from(edges) + 1, width: width.into(), body };
        ((1..8).contains(&width) && record.byte_len() - HEAD + Self::TAIL <= body.len())
            .then_some(record)
    }

    /// The size of the record.
    #[inline(always)]
    pub fn byte_len(&self) -> usize {
        HEAD + self.edges + (2 * self.edges + 1) * self.width
    }

    /// The symbols of the children after the first.
    pub fn symbols(&self) -> &'a [u8] {
        &self.body[..self.edges]
    }

    /// The child that a string going on with `symbol` has to be under, if it is in the tree.
    #[inline(always)]
    pub fn follow(&self, symbol: u8) -> Branch {
        const ONES: u64 = u64::MAX / 255;
        let mut place = 0;
        loop {
            // The lowest bit that this sets marks the first zero byte of `word`.
            let word = u64::from_le_bytes(load(self.body, place)) ^ (ONES * u64::from(symbol));
            let zeros = word.wrapping_sub(ONES) & !word & (ONES << 7);
            place += zeros.trailing_zeros() as usize / 8;
            if zeros != 0 || place >= self.edges {
                return self.child(if place < self.edges { place + 1 } else { 0 });
            }
        }
    }

    /// The child numbered `number`, from 0 up to the number of symbols.
    #[inline(always)]
    pub fn child(&self, number: usize) -> Branch {
        let mask = u64::MAX >> (64 - 8 * self.width);
        let link_at = self.edges + 2 * number * self.width;
        let field = |at: usize| u64::from_le_bytes(load(self.body, at)) & mask;
        let (start, end) = (field(link_at.wrapping_sub(self.width)), field(link_at + self.width));
        Branch {
            start: if number == 0 { 0 } else { start },
            end: (number < self.edges).then_some(end),
            link: field(link_at),
        }
    }
}
