//! The stored arrays and figures, and navigation against a tree of pointers.

use index_reader::{Alphabet, Node, Place};

use crate::corpus::{self, Symbol, common, index_of, occurrences};
use crate::naive_tree;

fn letters(symbols: &[Symbol]) -> Vec<u8> {
    symbols.iter().map(|symbol| symbol.unwrap()).collect()
}

#[test]
fn known_suffix_and_lcp_arrays() {
    let arrays = |text: &str| -> (Vec<u64>, Vec<u64>) {
        let index = index_of(Alphabet::Text, &[text]);
        index.root().leaves().map(|leaf| (leaf.place().position, leaf.lcp())).unzip()
    };
    assert_eq!(arrays("banana"), (vec![5, 3, 1, 0, 4, 2], vec![0, 1, 3, 0, 0, 2]));
    assert_eq!(
        arrays("mississippi"),
        (vec![10, 7, 4, 1, 0, 9, 8, 6, 3, 5, 2], vec![0, 1, 1, 4, 0, 0, 1, 0, 2, 1, 3])
    );
    assert_eq!(index_of(Alphabet::Text, &["abab"]).distinct_substrings(), 7);
}

#[test]
fn leaves_figures_and_letters_agree_with_sorting() {
    corpus::for_each(64, 9000, |corpus, rng| {
        let (index, suffixes) = (&corpus.index, corpus.suffixes());
        let mut expected = Vec::new();
        for (rank, &(suffix, place)) in suffixes.iter().enumerate() {
            expected.push((
                place,
                if rank == 0 { 0 } else { common(suffixes[rank - 1].0, suffix) as u64 },
            ));
        }
        let found: Vec<_> = index.root().leaves().map(|leaf| (leaf.place(), leaf.lcp())).collect();
        assert_eq!(found.len(), expected.len());
        found.iter().zip(&expected).for_each(|(found, expected)| assert_eq!(found, expected));
        let new_prefixes =
            suffixes.iter().zip(&expected).map(|(s, e)| s.0.len() as u128 - u128::from(e.1));
        assert_eq!(index.distinct_substrings(), new_prefixes.sum());
        assert_eq!(index.longest_repeat(), expected.iter().map(|e| e.1).max().unwrap_or(0));
        for (record, letters) in index.records().zip(&corpus.letters) {
            assert_eq!(&record.extract(..).unwrap(), letters);
            let start = rng.usize(..=letters.len());
            let end = rng.usize(start..=letters.len());
            assert_eq!(record.extract(start as u64..end as u64).unwrap(), letters[start..end]);
            assert!(record.extract(..=letters.len() as u64).is_err());
            assert_eq!(index.record_named(record.name()).unwrap().number(), record.number());
        }
        assert!(index.record_named("r").is_none());
        for _ in 0..300 {
            let (mut a, mut b) = (corpus.place(rng), corpus.place(rng));
            if rng.bool() && !suffixes.is_empty() {
                let rank = rng.usize(..suffixes.len());
                (a, b) = (
                    suffixes[rank].1,
                    suffixes[rank.saturating_sub(rng.usize(..3000) >> rng.u32(..12))].1,
                );
            }
            assert_eq!(index.lce(a, b).unwrap(), common(corpus.from(a), corpus.from(b)) as u64);
            let leaf = index.leaf_at(a).unwrap().map(|leaf| leaf.place());
            assert_eq!(leaf, corpus.from(a).first().copied().flatten().map(|_| a));
        }
    });
}

#[test]
fn navigation_agrees_with_a_tree_of_pointers() {
    corpus::for_each(48, 5500, |corpus, rng| {
        let (index, naive) = (&corpus.index, naive_tree::build(corpus));
        let (order, walked) =
            (naive_tree::walk(&naive, 0, false), index.root().top_down().collect::<Vec<_>>());
        assert_eq!(walked.len(), order.len());
        assert_eq!(
            index.inner_node_count(),
            naive.iter().filter(|node| node.leaf.is_none()).count() as u64
        );
        let mut nodes = vec![index.root(); naive.len()];
        order.iter().zip(walked).for_each(|(&at, node)| nodes[at] = node);
        let all = |order: Vec<usize>| order.into_iter().map(|at| nodes[at]).collect::<Vec<Node>>();
        assert!(index.root().bottom_up().eq(all(naive_tree::walk(&naive, 0, true))));
        for (node, expected) in nodes.iter().zip(&naive) {
            assert_eq!(node.string_depth(), expected.path.len() as u64);
            assert_eq!(node.is_leaf(), expected.leaf.is_some());
            assert_eq!(node.parent(), expected.parent.map(|at| nodes[at]));
            assert!(node.children().eq(all(expected.children.clone())));
        }
        let ancestors = |at| {
            std::iter::successors(Some(at), |&at: &usize| naive[at].parent).collect::<Vec<_>>()
        };
        for step in 0..150 {
            let place =
                if step < 20 { step.min(order.len() - 1) } else { rng.usize(..order.len()) };
            let (at, other) =
                (order[place], order[place.saturating_sub(rng.usize(..4000) >> rng.u32(..12))]);
            let (node, path) = (nodes[at], naive[at].path);
            assert_eq!(node.path_label(), letters(path));
            assert_eq!(
                node.edge_label(),
                letters(&path[naive[at].parent.map_or(0, |p| naive[p].path.len())..])
            );
            let leaves: Vec<Place> =
                naive_tree::walk(&naive, at, false).iter().filter_map(|&n| naive[n].leaf).collect();
            assert!(node.leaves().map(|leaf| leaf.place()).eq(leaves.iter().copied()));
            assert_eq!(node.leaf_count(), leaves.len() as u64);
            assert_eq!(node.leftmost_leaf().map(|leaf| leaf.place()), leaves.iter().min().copied());
            let next_leaf = naive[at]
                .leaf
                .filter(|_| path.len() > 1)
                .map(|p| Place::new(p.record, p.position + 1));
            let link = path.get(1..).map(|rest| {
                naive.iter().position(|n| n.leaf == next_leaf && n.path == rest).unwrap()
            });
            assert_eq!(node.suffix_link(), link.map(|at| nodes[at]));
            let (mine, theirs) = (ancestors(at), ancestors(other));
            let shared =
                mine.iter().rev().zip(theirs.iter().rev()).take_while(|(a, b)| a == b).last();
            assert_eq!(node.lca(&nodes[other]), nodes[*shared.unwrap().0]);
            for &letter in b"ACGTNacd\0\x01\xff" {
                let symbol = corpus.encode(&[letter])[0];
                let child = naive[at]
                    .children
                    .iter()
                    .find(|&&c| naive[c].path.get(path.len()) == Some(&symbol));
                assert_eq!(node.child(letter), child.map(|&at| nodes[at]));
            }
        }
        for _ in 0..10 {
            let pattern = corpus.piece(rng.usize(1..600), 1, rng);
            let (symbols, mut cursor) = (corpus.encode(&pattern), index.cursor());
            let longest = naive.iter().map(|node| common(node.path, &symbols)).max().unwrap();
            assert_eq!((cursor.extend(&pattern), cursor.string_depth()), (longest, longest as u64));
            let spelt = &symbols[..longest];
            assert_eq!(cursor.is_at_node(), naive.iter().any(|node| node.path == spelt));
            if longest > 0 {
                assert_eq!(cursor.node().leaf_count(), occurrences(&corpus.symbols, spelt) as u64);
            }
        }
    });
}

#[test]
fn a_walk_skips_children_on_request() {
    let index = index_of(Alphabet::Text, &["banana"]);
    let (mut walk, mut labels) = (index.root().top_down(), Vec::new());
    while let Some(node) = walk.next() {
        labels.push(String::from_utf8(node.path_label()).unwrap());
        if node.path_label() == b"a" {
            walk.skip_children();
        }
    }
    assert_eq!(labels, ["", "a", "banana", "na", "na", "nana"]);
}

#[test]
fn a_tree_as_deep_as_its_text_needs_no_recursion() {
    let index = index_of(Alphabet::Dna, &[vec![b'A'; 300_000]]);
    assert_eq!(index.inner_node_count(), 300_000);
    assert_eq!(index.root().bottom_up().count(), 600_000);
}
