//! Walks over a subtree. Their stacks are explicit: a tree can be as deep as its text is long.

use crate::{Children, Node};

/// The nodes of a subtree, each before its children. From [`Node::top_down`].
#[derive(Clone, Debug)]
pub struct TopDown<'a> {
    first: Option<Node<'a>>,
    /// The node that was yielded last, unless its children are to be skipped.
    latest: Option<Node<'a>>,
    /// The siblings that are still to come on each level that has any.
    siblings: Vec<Children<'a>>,
}

impl<'a> TopDown<'a> {
    pub(super) fn new(top: Node<'a>) -> Self {
        Self { first: Some(top), latest: None, siblings: Vec::new() }
    }

    /// Leaves out everything below the node that was yielded last.
    pub fn skip_children(&mut self) {
        self.latest = None;
    }
}

impl<'a> Iterator for TopDown<'a> {
    type Item = Node<'a>;

    fn next(&mut self) -> Option<Node<'a>> {
        self.siblings.extend(self.latest.take().map(|node| node.children()));
        self.latest = self.first.take();
        while self.latest.is_none() {
            let mut level = self.siblings.pop()?;
            self.latest = level.next();
            if !level.rest().is_empty() {
                self.siblings.push(level);
            }
        }
        self.latest
    }
}

/// The nodes of a subtree, each after its children. From [`Node::bottom_up`].
#[derive(Clone, Debug)]
pub struct BottomUp<'a> {
    path: Vec<Children<'a>>,
}

impl<'a> BottomUp<'a> {
    pub(super) fn new(top: Node<'a>) -> Self {
        Self { path: vec![top.children()] }
    }
}

impl<'a> Iterator for BottomUp<'a> {
    type Item = Node<'a>;

    fn next(&mut self) -> Option<Node<'a>> {
        while let Some(child) = self.path.last_mut()?.next() {
            if child.is_leaf() {
                return Some(child);
            }
            self.path.push(child.children());
        }
        self.path.pop().map(|children| children.parent)
    }
}
