//! Ukkonen's online construction (1995).
//!
//! Leaves grow by themselves, since their edges run to the end of the string. The suffixes that
//! also occur earlier have no leaf yet: they are pending. A new symbol gives a leaf to each pending
//! suffix that the tree cannot continue with it, longest first, and suffix links lead from one to
//! the next in amortized constant time. An end marker continues none, so it leaves none pending.

use super::{END, Suffixes};

/// An index into `Tree::inner`, or [`LEAF`] plus the start of a leaf's suffix.
type Node = u32;
const LEAF: Node = 1 << 31;
const ROOT: Node = 0;
/// The root is nobody's child, so its number also ends a list of children.
const NONE: Node = ROOT;

struct Inner {
    /// The node spells `depth` symbols from `start`, where the suffix of a leaf below it starts.
    start: u32,
    depth: u32,
    suffix_link: Node,
    first_child: Node,
    sibling: Node,
}

/// Children are listed from the greatest symbol down, so a search never wades through end markers.
pub(crate) struct Tree {
    string: Vec<u16>,
    inner: Vec<Inner>,
    /// Leaves are made in text order, so this also says where the longest pending suffix starts.
    leaf_siblings: Vec<Node>,
    /// An inner node on the path of the longest pending suffix.
    active: Node,
}

impl Tree {
    pub fn with_capacity(len: usize) -> Self {
        let mut inner = Vec::with_capacity(len + 1);
        inner.push(Inner {
            start: 0,
            depth: 0,
            suffix_link: ROOT,
            first_child: NONE,
            sibling: NONE,
        });
        let (string, leaf_siblings) = (Vec::with_capacity(len), Vec::with_capacity(len));
        Self { string, inner, leaf_siblings, active: ROOT }
    }

    pub fn len(&self) -> u32 {
        self.string.len() as u32
    }

    /// Appends an end marker, unless the string is empty or already closes with one.
    pub fn end_segment(&mut self) {
        if self.string.last().is_some_and(|&last| last != END) {
            self.push(END);
        }
    }

    pub fn push(&mut self, symbol: u16) {
        let end = self.len();
        self.string.push(symbol);
        let mut needs_link = None;
        for start in self.leaf_siblings.len() as u32..=end {
            let depth = end - start;
            let edge = self.walk_down(start, depth);
            let continues = match edge {
                Some(child) => symbol != END && self.symbol(child, depth) == symbol,
                None => self.child(self.active, symbol).is_some(),
            };
            let parent = match edge {
                Some(child) if !continues => self.split(child, depth),
                _ => self.active,
            };
            if let Some(node) = needs_link.take() {
                self.inner[node as usize].suffix_link = parent;
            }
            if continues {
                return;
            }
            self.leaf_siblings.push(NONE);
            self.adopt(parent, LEAF | start);
            needs_link = edge.map(|_| parent);
            self.active = self.inner[self.active as usize].suffix_link;
        }
    }

    /// Moves the active node down the path of the `depth` symbols from `start`, a whole edge at a
    /// time. Gives the child within whose edge they end, unless they end at the node.
    fn walk_down(&mut self, start: u32, depth: u32) -> Option<Node> {
        while self.depth(self.active) < depth {
            let symbol = self.string[(start + self.depth(self.active)) as usize];
            let child = self.child(self.active, symbol).expect("a pending suffix is in the tree");
            if self.depth(child) > depth {
                return Some(child);
            }
            self.active = child;
        }
        None
    }

    /// Puts a new node of `depth` between the active node and its `child`.
    fn split(&mut self, child: Node, depth: u32) -> Node {
        let (node, start) = (self.inner.len() as Node, self.start(child));
        let (before, _) = self.place(self.active, self.symbol(child, self.depth(self.active)));
        let sibling = std::mem::replace(self.sibling_mut(child), NONE);
        self.inner.push(Inner { start, depth, suffix_link: ROOT, first_child: child, sibling });
        *self.link_mut(self.active, before) = node;
        node
    }

    fn adopt(&mut self, parent: Node, leaf: Node) {
        let (before, after) = self.place(parent, self.symbol(leaf, self.depth(parent)));
        *self.sibling_mut(leaf) = after;
        *self.link_mut(parent, before) = leaf;
    }

    /// The last child of `parent` whose edge starts above `symbol`, and the child after that.
    fn place(&self, parent: Node, symbol: u16) -> (Node, Node) {
        let Inner { depth, first_child, .. } = self.inner[parent as usize];
        let (mut before, mut after) = (NONE, first_child);
        while after != NONE && self.symbol(after, depth) > symbol {
            (before, after) = (after, self.sibling(after));
        }
        (before, after)
    }

    fn child(&self, parent: Node, symbol: u16) -> Option<Node> {
        let (_, child) = self.place(parent, symbol);
        (child != NONE && symbol != END && self.symbol(child, self.depth(parent)) == symbol)
            .then_some(child)
    }

    /// The highest node whose string starts with `pattern`, which has no end marker.
    pub fn find(&self, pattern: &[u16]) -> Option<Node> {
        let mut node = ROOT;
        while let Some(&symbol) = pattern.get(self.depth(node) as usize) {
            node = (node < LEAF).then(|| self.child(node, symbol))??;
        }
        self.string[self.start(node) as usize..].starts_with(pattern).then_some(node)
    }

    /// How often `pattern` occurs, at pending suffixes too.
    pub fn count(&self, pattern: &[u16]) -> u64 {
        let Some(top) = self.find(pattern) else { return 0 };
        // The longest pending suffix repeats the text from `source` on. So an occurrence at a leaf
        // from there on recurs at steps of their distance, as far as the string goes.
        let pending = self.leaf_siblings.len() as u32;
        let source = self.find_pending().map_or(pending, |node| self.start(node));
        let last = self.len() - pattern.len() as u32;
        let mut count = 0;
        self.each_leaf(top, |start, _| {
            count +=
                1 + u64::from(if start < source { 0 } else { (last - start) / (pending - source) });
        });
        count
    }

    /// A node whose string starts with the longest pending suffix, if there is one.
    fn find_pending(&self) -> Option<Node> {
        // `push` stopped within the edge below the active node, or at the start of that edge.
        let next = self.leaf_siblings.len() + self.depth(self.active) as usize;
        self.child(self.active, *self.string.get(next)?)
    }

    /// The leaves in order are the suffix array, and the depths where they part the LCP array.
    pub fn into_suffixes(mut self) -> Suffixes {
        self.end_segment();
        let room = || Vec::with_capacity(self.string.len());
        let mut suffixes = Suffixes { starts: room(), lcps: room() };
        self.each_leaf(ROOT, |start, lcp| {
            if self.string[start as usize] != END {
                suffixes.starts.push(start);
                suffixes.lcps.push(lcp);
            }
        });
        suffixes
    }

    /// Visits the start and the LCP of each leaf below `top`, in sorted order.
    fn each_leaf(&self, top: Node, mut visit: impl FnMut(u32, u32)) {
        let mut stack = vec![(top, 0)];
        while let Some((node, lcp)) = stack.pop() {
            let Some(inner) = self.inner.get(node as usize) else {
                visit(self.start(node), lcp);
                continue;
            };
            let mut child = inner.first_child;
            while child != NONE {
                let next = self.sibling(child);
                // The least child parts from the leaf before it where its parent does.
                stack.push((child, if next == NONE { lcp } else { inner.depth }));
                child = next;
            }
        }
    }

    fn start(&self, node: Node) -> u32 {
        if node < LEAF { self.inner[node as usize].start } else { node - LEAF }
    }

    fn depth(&self, node: Node) -> u32 {
        if node < LEAF { self.inner[node as usize].depth } else { self.len() - (node - LEAF) }
    }

    /// The symbol at `depth` on the path to `node`.
    fn symbol(&self, node: Node, depth: u32) -> u16 {
        self.string[(self.start(node) + depth) as usize]
    }

    fn sibling(&self, node: Node) -> Node {
        match node.checked_sub(LEAF) {
            Some(leaf) => self.leaf_siblings[leaf as usize],
            None => self.inner[node as usize].sibling,
        }
    }

    fn sibling_mut(&mut self, node: Node) -> &mut Node {
        match node.checked_sub(LEAF) {
            Some(leaf) => &mut self.leaf_siblings[leaf as usize],
            None => &mut self.inner[node as usize].sibling,
        }
    }

    /// The field that refers to the child of `parent` that follows `before`.
    fn link_mut(&mut self, parent: Node, before: Node) -> &mut Node {
        match before {
            NONE => &mut self.inner[parent as usize].first_child,
            _ => self.sibling_mut(before),
        }
    }
}
