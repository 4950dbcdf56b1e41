//! A suffix tree of pointers, built by inserting each suffix from the root.

use index_reader::Place;

use crate::corpus::{Corpus, Symbol, common};

pub struct NaiveNode<'a> {
    pub path: &'a [Symbol],
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    pub leaf: Option<Place>,
}

/// The nodes; the root is the first.
pub fn build(corpus: &Corpus) -> Vec<NaiveNode<'_>> {
    let mut nodes = vec![NaiveNode { path: &[], parent: None, children: Vec::new(), leaf: None }];
    let mut suffixes = corpus.suffixes();
    suffixes.sort_by_key(|&(_, place)| place);
    for (suffix, place) in suffixes {
        let mut at = 0;
        loop {
            let depth = nodes[at].path.len();
            let goes_on = |&child: &usize| {
                depth < suffix.len() && nodes[child].path.get(depth) == suffix.get(depth)
            };
            let Some(slot) = nodes[at].children.iter().position(goes_on) else { break };
            let child = nodes[at].children[slot];
            let shared = depth + common(&nodes[child].path[depth..], &suffix[depth..]);
            if shared < nodes[child].path.len() || nodes[child].leaf.is_some() {
                let fork = nodes.len();
                nodes.push(NaiveNode {
                    path: &suffix[..shared],
                    parent: Some(at),
                    children: vec![child],
                    leaf: None,
                });
                (nodes[at].children[slot], nodes[child].parent) = (fork, Some(fork));
            }
            at = nodes[at].children[slot];
        }
        let leaf = nodes.len();
        nodes.push(NaiveNode {
            path: suffix,
            parent: Some(at),
            children: Vec::new(),
            leaf: Some(place),
        });
        nodes[at].children.push(leaf);
    }
    for at in 0..nodes.len() {
        let mut children = std::mem::take(&mut nodes[at].children);
        children.sort_by_key(|&child| nodes[child].path.get(nodes[at].path.len()));
        nodes[at].children = children;
    }
    nodes
}

/// The subtree of `top`, each node before its children; or after them, if `bottom_up`.
pub fn walk(nodes: &[NaiveNode<'_>], top: usize, bottom_up: bool) -> Vec<usize> {
    let (mut order, mut stack) = (Vec::new(), vec![top]);
    while let Some(at) = stack.pop() {
        order.push(at);
        match bottom_up {
            true => stack.extend(&nodes[at].children),
            false => stack.extend(nodes[at].children.iter().rev()),
        }
    }
    if bottom_up {
        order.reverse();
    }
    order
}
