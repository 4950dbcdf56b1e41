//! A plain suffix trie and a sort by Karp–Rabin fingerprints, held against the built file.

use std::collections::BTreeMap;

use index_builder::{Algorithm, Builder};
use index_format::{Container, DEEP, Metadata, Packed, Section};
use proptest::prelude::*;

use crate::texts::{Collection, collections, config};

/// What an oracle says of the tree.
#[derive(Debug, Default, PartialEq)]
struct Facts {
    /// The position and the saturated LCP of each leaf.
    leaves: Vec<(u64, u8)>,
    distinct_substrings: u128,
    longest_repeat: u64,
}

fn built(collection: &Collection, algorithm: Algorithm) -> (Facts, Metadata) {
    let file = collection.build(Builder::new().algorithm(algorithm));
    let container = Container::parse(&file).unwrap();
    let metadata = container.metadata(&file, [].into_iter()).unwrap();
    let section = |section| container.find(section).unwrap().of(&file);
    let (len, width) = metadata.array_shape(Section::Leaves).unwrap();
    let leaves = Packed::new(section(Section::Leaves), len, width);
    let leaves = (0..len).map(|i| (leaves.get(i), section(Section::Depths)[i as usize])).collect();
    let Metadata { distinct_substrings, longest_repeat, .. } = metadata;
    (Facts { leaves, distinct_substrings, longest_repeat }, metadata)
}

/// One node for every distinct substring.
#[derive(Default)]
struct Trie {
    ending_here: Vec<u64>,
    children: BTreeMap<u8, Trie>,
}

impl Trie {
    /// Adds the subtree to `facts` and counts its branching nodes. `lcp` is the least depth that
    /// the walk has been at since the last leaf.
    fn walk(&self, depth: u64, lcp: &mut u64, facts: &mut Facts) -> u64 {
        for &position in &self.ending_here {
            facts.leaves.push((position, std::mem::replace(lcp, depth) as u8));
        }
        let mut branching = 0;
        if depth == 0 || self.ending_here.len() + self.children.len() > 1 {
            branching += 1;
            facts.longest_repeat = facts.longest_repeat.max(depth);
        }
        for child in self.children.values() {
            facts.distinct_substrings += 1;
            branching += child.walk(depth + 1, lcp, facts);
            *lcp = depth;
        }
        branching
    }
}

/// Sorts the suffixes, finding each LCP by bisection on fingerprints modulo 2⁶¹ − 1.
fn by_fingerprints(collection: &Collection) -> Facts {
    const PRIME: u128 = (1 << 61) - 1;
    const BASE: u128 = 0x0123_4567_89ab_cdef;
    let text: Vec<Option<u8>> =
        collection.records.concat().into_iter().map(|l| collection.symbol(l)).collect();
    let (mut prefixes, mut powers) = (vec![0], vec![1]);
    for (i, symbol) in text.iter().enumerate() {
        prefixes.push((prefixes[i] * BASE + u128::from(symbol.unwrap_or(0))) % PRIME);
        powers.push(powers[i] * BASE % PRIME);
    }
    let print = |at: usize, len: usize| {
        (prefixes[at + len] + PRIME - prefixes[at] * powers[len] % PRIME) % PRIME
    };
    let lens: Vec<usize> = (1..=text.len()).collect();
    let lcp = |a: (usize, usize), b: (usize, usize)| {
        lens[..a.1.min(b.1)].partition_point(|&len| print(a.0, len) == print(b.0, len))
    };
    let mut suffixes: Vec<_> =
        collection.suffixes().iter().map(|(at, s)| (*at as usize, s.len())).collect();
    suffixes.sort_by(|&a, &b| {
        let lcp = lcp(a, b);
        let key = |(at, len): (usize, usize)| ((lcp < len).then(|| text[at + lcp]), at);
        key(a).cmp(&key(b))
    });
    let (mut facts, mut before) = (Facts::default(), (0, 0));
    for suffix in suffixes {
        let lcp = lcp(std::mem::replace(&mut before, suffix), suffix);
        facts.leaves.push((suffix.0 as u64, lcp.min(DEEP.into()) as u8));
        facts.distinct_substrings += (suffix.1 - lcp) as u128;
        facts.longest_repeat = facts.longest_repeat.max(lcp as u64);
    }
    facts
}

fn algorithms() -> impl Strategy<Value = Algorithm> {
    prop::sample::select(&[Algorithm::Sort, Algorithm::Dc3, Algorithm::Ukkonen][..])
}

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn the_tree_is_the_compacted_suffix_trie(collection in collections(40, 6), algorithm in algorithms()) {
        let mut root = Trie::default();
        for (position, suffix) in collection.suffixes() {
            let node = suffix.iter().fold(&mut root, |node, &s| node.children.entry(s).or_default());
            node.ending_here.push(position);
        }
        let mut expected = Facts::default();
        let inner_nodes = root.walk(0, &mut 0, &mut expected);
        let (facts, metadata) = built(&collection, algorithm);
        prop_assert_eq!((facts, metadata.inner_nodes), (expected, inner_nodes));
    }

    #[test]
    fn the_order_is_that_of_a_fingerprint_sort(collection in collections(900, 3), algorithm in algorithms()) {
        prop_assert_eq!(built(&collection, algorithm).0, by_fingerprints(&collection));
    }
}
