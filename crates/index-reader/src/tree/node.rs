//! Nodes, and the steps from one to another.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use index_format::{BLANK, Section};

use crate::flat::Flat;
use crate::{BottomUp, Index, Leaf, Leaves, TopDown};

/// A node of the generalized suffix tree: the root, an inner node or a leaf. It is a few numbers
/// and cheap to copy.
///
/// The tree has no terminator symbols. A suffix that is a prefix of another hangs from their node
/// by an edge with an empty label. Such children come first, by position; the others follow in
/// the order of their first symbols. Labels are in upper case for DNA and protein.
///
/// Costs below are for an index of *n* leaves. A *step* is a few vector scans of the depths and
/// their minima, O(log₆₄ *n*), for a string depth below 255; deeper, it is O(log *k*) constant-time
/// comparisons for a result of *k* leaves.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("banana.stx");
/// # let mut records = index_builder::Records::new(index_builder::Alphabet::Text);
/// # records.push("fruit", "banana")?;
/// # index_builder::Builder::new().build(records, &path)?;
/// # let index = index_reader::Index::open(&path)?;
/// let na = index.root().child(b'n').unwrap();
/// assert_eq!((na.path_label(), na.leaf_count()), (b"na".to_vec(), 2));
/// assert_eq!(na.suffix_link().unwrap().path_label(), b"a");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub(super) flat: &'a Flat<'a>,
    low: u64,
    high: u64,
    depth: u64,
}

impl Index {
    /// The root of the suffix tree.
    pub fn root(&self) -> Node<'_> {
        Node::root(self.flat())
    }
}

impl<'a> Node<'a> {
    fn root(flat: &'a Flat<'a>) -> Self {
        Self { flat, low: 0, high: flat.leaf_count(), depth: 0 }
    }

    /// The deepest node with these leaves, which is not the root.
    pub(super) fn over(flat: &'a Flat<'a>, leaves: Range<u64>) -> Self {
        let depth = match leaves.end - leaves.start {
            1 => flat.text.suffix_len(flat.leaf(leaves.start)),
            _ => flat.shared_depth(leaves.clone()),
        };
        if depth == 0 {
            flat.damaged::<()>(Section::Depths);
        }
        Self { flat, low: leaves.start, high: leaves.end, depth: depth.max(1) }
    }

    /// The inner node at `depth` above the leaf `rank`.
    fn above(flat: &'a Flat<'a>, rank: u64, depth: u64) -> Self {
        let leaves = if depth == 0 { 0..0 } else { flat.widen(rank, depth) };
        match leaves.end.saturating_sub(leaves.start) {
            0 => Self::root(flat),
            1 => flat.damaged::<Option<Self>>(Section::Depths).unwrap_or(Self::root(flat)),
            _ => Self { flat, low: leaves.start, high: leaves.end, depth },
        }
    }

    /// Whether this is the root.
    pub fn is_root(&self) -> bool {
        self.depth == 0
    }

    /// Whether this is a leaf.
    pub fn is_leaf(&self) -> bool {
        self.leaf_count() == 1 && !self.is_root()
    }

    /// The length of the path label. Constant time.
    pub fn string_depth(&self) -> u64 {
        self.depth
    }

    /// The number of leaves below: how often the path label occurs. Constant time.
    pub fn leaf_count(&self) -> u64 {
        self.high - self.low
    }

    /// The ranks of the leaves below. Constant time.
    pub fn leaf_ranks(&self) -> Range<u64> {
        self.low..self.high
    }

    /// The leaves below, in sorted order. Constant time each.
    pub fn leaves(&self) -> Leaves<'a> {
        Leaves { flat: self.flat, ranks: self.leaf_ranks() }
    }

    /// The leaf below whose suffix starts furthest left in the text: the first occurrence of the
    /// path label. `None` only in an empty tree. O(log *n*).
    pub fn leftmost_leaf(&self) -> Option<Leaf<'a>> {
        let first = self.flat.in_text_order(self.leaf_ranks()).next();
        first.map(|(_, rank)| Leaf { flat: self.flat, rank })
    }

    /// The letters from the root down to here. Linear in their number.
    pub fn path_label(&self) -> Vec<u8> {
        self.label(0..self.depth)
    }

    /// The letters on the edge from the parent. Linear in their number.
    pub fn edge_label(&self) -> Vec<u8> {
        self.label(self.parent_depth()..self.depth)
    }

    /// The part of the path label that lies within `depths`. Linear in its length.
    pub fn label(&self, depths: Range<u64>) -> Vec<u8> {
        (depths.start..depths.end.min(self.depth))
            .map_while(|depth| self.symbol(depth))
            .map(|symbol| self.flat.metadata.alphabet.letter(symbol))
            .collect()
    }

    /// The symbol at `depth` of the first leaf's suffix.
    pub(super) fn symbol(&self, depth: u64) -> Option<u8> {
        self.flat.symbol_in(self.flat.leaf(self.low), depth)
    }

    /// The children, in order. Two steps each.
    pub fn children(&self) -> Children<'a> {
        Children { parent: *self, next: if self.is_leaf() { self.high } else { self.low } }
    }

    /// The child whose edge starts with `letter`. O(log *k*) for a node of *k* leaves.
    pub fn child(&self, letter: u8) -> Option<Self> {
        let symbol = Some(self.flat.symbol_of[usize::from(letter)]).filter(|&s| s != BLANK)? as u8;
        let (flat, Range { start: mut low, end: mut high }) = (self.flat, self.children().rest());
        if self.depth < flat.keys.depth() && low < high {
            // The last leaf of these keys is below the child, if there is one.
            let key = flat.keys.key(&flat.text.symbols, flat.leaf(low), self.depth);
            let keys = flat.jump(flat.keys.extend(key, self.depth, symbol));
            (low, high) = (keys.end.saturating_sub(1).max(keys.start).max(low), keys.end.min(high));
        }
        while low < high {
            let rank = low + (high - low) / 2;
            match flat.symbol_in(flat.leaf(rank), self.depth) {
                Some(found) if found == symbol => {
                    return self.child_over(flat.widen(rank, self.depth + 1));
                }
                Some(found) if found > symbol => high = rank,
                _ => low = rank + 1,
            }
        }
        None
    }

    /// The child with `leaves`. It is smaller or deeper than this node, so every walk ends.
    fn child_over(&self, leaves: Range<u64>) -> Option<Self> {
        let within =
            self.low <= leaves.start && leaves.start < leaves.end && leaves.end <= self.high;
        if !within || (leaves == self.leaf_ranks() && !self.is_root()) {
            return self.flat.damaged(Section::Depths);
        }
        Some(Self::over(self.flat, leaves))
    }

    fn parent_depth(&self) -> u64 {
        self.flat.lcp(self.low).max(self.flat.lcp(self.high))
    }

    /// The parent; `None` for the root. Two steps.
    pub fn parent(&self) -> Option<Self> {
        if self.is_root() {
            return None;
        }
        let parent = Self::above(self.flat, self.low, self.parent_depth());
        if parent.is_root() || parent.leaf_count() > self.leaf_count() {
            return Some(parent);
        }
        self.flat.damaged(Section::Depths)
    }

    /// The node whose path label is this one's without its first letter; `None` for the root. A
    /// leaf links to the leaf of the next position, or to the root if it is the last of its
    /// suffixes. One search and two steps.
    pub fn suffix_link(&self) -> Option<Self> {
        let (flat, depth) = (self.flat, self.depth.checked_sub(1)?);
        if depth == 0 {
            return Some(Self::root(flat));
        }
        let rank = flat.rank_of(flat.leaf(self.low) + 1);
        let link = if self.is_leaf() {
            Self::over(flat, rank..rank + 1)
        } else {
            Self::above(flat, rank, depth)
        };
        if link.depth == depth { Some(link) } else { flat.damaged(Section::Leaves) }
    }

    /// The lowest common ancestor. Three steps.
    ///
    /// # Panics
    ///
    /// If `other` belongs to another index.
    pub fn lca(&self, other: &Self) -> Self {
        assert!(std::ptr::addr_eq(self.flat, other.flat), "the nodes belong to different indexes");
        let (low, high) = (self.low.min(other.low), self.high.max(other.high));
        let covering = [self, other].into_iter().filter(|node| node.leaf_ranks() == (low..high));
        match covering.min_by_key(|node| node.depth) {
            Some(node) => *node,
            None => Self::above(self.flat, low, self.flat.shared_depth(low..high)),
        }
    }

    /// This node and all below it, each before its children. Two steps a node.
    pub fn top_down(&self) -> TopDown<'a> {
        TopDown::new(*self)
    }

    /// This node and all below it, each after its children. Two steps a node.
    pub fn bottom_up(&self) -> BottomUp<'a> {
        BottomUp::new(*self)
    }

    fn identity(&self) -> (u64, u64, u64) {
        (self.low, self.high, self.depth)
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::addr_eq(self.flat, other.flat) && self.identity() == other.identity()
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Node")
            .field("leaves", &self.leaf_ranks())
            .field("depth", &self.depth)
            .finish()
    }
}

/// The children of a node, in order. From [`Node::children`].
#[derive(Clone, Debug)]
pub struct Children<'a> {
    pub(super) parent: Node<'a>,
    next: u64,
}

impl Children<'_> {
    /// The leaves of the children that are still to come.
    pub(super) fn rest(&self) -> Range<u64> {
        self.next..self.parent.high
    }
}

impl<'a> Iterator for Children<'a> {
    type Item = Node<'a>;

    fn next(&mut self) -> Option<Node<'a>> {
        let (parent, start) = (self.parent, self.rest().next()?);
        let child = parent.child_over(start..parent.flat.run_end(start, parent.depth + 1));
        self.next = child.map_or(parent.high, |child| child.high);
        child
    }
}
