//! A point in the tree that moves down a letter at a time.

use crate::{Index, Node};

/// A point in the tree, at a node or inside an edge. It spells a string that occurs in the index.
/// Copy it to try several ways on.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("banana.stx");
/// # let mut records = index_builder::Records::new(index_builder::Alphabet::Text);
/// # records.push("fruit", "banana")?;
/// # index_builder::Builder::new().build(records, &path)?;
/// # let index = index_reader::Index::open(&path)?;
/// let mut cursor = index.cursor();
/// assert_eq!(cursor.extend("anx"), 2);
/// assert!(!cursor.is_at_node());
/// assert_eq!(cursor.node().path_label(), b"ana");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cursor<'a> {
    node: Node<'a>,
    depth: u64,
}

impl Index {
    /// A cursor at the root.
    pub fn cursor(&self) -> Cursor<'_> {
        self.root().into()
    }
}

impl<'a> From<Node<'a>> for Cursor<'a> {
    fn from(node: Node<'a>) -> Self {
        Self { node, depth: node.string_depth() }
    }
}

impl<'a> Cursor<'a> {
    /// Moves down by `letter` if the longer string occurs too, and says whether it did. Constant
    /// time inside an edge; at a node, the cost of [`Node::child`].
    pub fn step(&mut self, letter: u8) -> bool {
        let wanted = self.node.flat.symbol_of[usize::from(letter)];
        let below = match self.is_at_node() {
            true => self.node.child(letter),
            false => Some(self.node)
                .filter(|node| node.symbol(self.depth).map(u16::from) == Some(wanted)),
        };
        if let Some(node) = below {
            *self = Self { node, depth: self.depth + 1 };
        }
        below.is_some()
    }

    /// Steps through as many of `letters` as it can, and says how many that was.
    pub fn extend(&mut self, letters: impl AsRef<[u8]>) -> usize {
        letters.as_ref().iter().take_while(|&&letter| self.step(letter)).count()
    }

    /// The length of the string spelt so far.
    pub fn string_depth(&self) -> u64 {
        self.depth
    }

    /// The node at the cursor, or at the lower end of its edge. Its leaves are the occurrences of
    /// the string spelt so far.
    pub fn node(&self) -> Node<'a> {
        self.node
    }

    /// Whether the cursor is at [`node`](Self::node) and not inside the edge above it.
    pub fn is_at_node(&self) -> bool {
        self.depth >= self.node.string_depth()
    }
}
