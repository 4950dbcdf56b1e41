//! Steps in the tree.
//!
//! A `Node` borrows its index, which no Python object can do. So Python holds a node's key, and
//! each step finds the node again as the common ancestor of its outermost leaves.

use std::sync::Arc;

use index_reader::{Index, Node, Place};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;

use crate::failure::Result;
use crate::index::Reader;
use crate::rows::Rows;

/// The first leaf's rank, the rank after the last, and the string depth.
type Key = (u64, u64, u64);

fn key(node: Node<'_>) -> Key {
    (node.leaf_ranks().start, node.leaf_ranks().end, node.string_depth())
}

#[pyclass(frozen, module = "suftree._native")]
pub struct Tree(Arc<Index>);

impl Tree {
    fn node(&self, (low, high, depth): Key) -> Result<Node<'_>> {
        if depth == 0 {
            return Ok(self.0.root());
        }
        let ends = self.0.leaf(low).zip(self.0.leaf(high.wrapping_sub(1)));
        let (first, last) = ends.ok_or_else(|| PyIndexError::new_err("no node has this key"))?;
        Ok(first.node().lca(&last.node()))
    }

    /// Nodes have no errors to return, so each answer is checked for the damage it met.
    fn checked<T>(&self, answer: T) -> Result<T> {
        self.0.check_damage()?;
        Ok(answer)
    }
}

#[pymethods]
impl Tree {
    #[new]
    fn new(reader: &Reader) -> Self {
        Self(reader.0.clone())
    }

    fn root(&self) -> Key {
        key(self.0.root())
    }

    fn leaf_at(&self, record: usize, position: u64) -> Result<Option<Key>> {
        self.checked(self.0.leaf_at(Place::new(record, position))?.map(|leaf| key(leaf.node())))
    }

    fn children(&self, node: Key) -> Result<Vec<Key>> {
        self.checked(self.node(node)?.children().map(key).collect())
    }

    fn child(&self, node: Key, letter: u8) -> Result<Option<Key>> {
        self.checked(self.node(node)?.child(letter).map(key))
    }

    fn parent(&self, node: Key) -> Result<Option<Key>> {
        self.checked(self.node(node)?.parent().map(key))
    }

    fn suffix_link(&self, node: Key) -> Result<Option<Key>> {
        self.checked(self.node(node)?.suffix_link().map(key))
    }

    fn lca(&self, node: Key, other: Key) -> Result<Key> {
        self.checked(key(self.node(node)?.lca(&self.node(other)?)))
    }

    fn label(&self, node: Key, start: u64, end: u64) -> Result<Vec<u8>> {
        self.checked(self.node(node)?.label(start..end))
    }

    fn leaves(&self, py: Python<'_>, node: Key) -> Result<Rows> {
        self.checked(Rows::gather(py, |rows| {
            self.node(node)?.leaves().try_for_each(|leaf| {
                let place = leaf.place();
                rows.push([place.record as u64, place.position, leaf.lcp()])
            })
        })?)
    }
}
