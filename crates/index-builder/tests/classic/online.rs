//! Ukkonen's tree answers rightly after every letter, and saves the usual bytes.

use index_builder::{Alphabet, Builder, OnlineTree};
use proptest::prelude::*;

use crate::texts::{Collection, collections, config};

fn count_by_scan(collection: &Collection, pattern: &[u8]) -> u64 {
    let same = |(&a, &b)| collection.symbol(a).is_some_and(|a| Some(a) == collection.symbol(b));
    let windows = collection.records.iter().flat_map(|record| record.windows(pattern.len()));
    windows.filter(|window| window.iter().zip(pattern).all(same)).count() as u64
}

proptest! {
    #![proptest_config(config(96))]

    #[test]
    fn answers_are_right_after_every_letter(
        collection in collections(24, 4),
        cuts in prop::collection::vec((any::<prop::sample::Index>(), 1..9usize), 12),
    ) {
        let new = if collection.ignore_case { OnlineTree::ignoring_case } else { OnlineTree::new };
        let mut tree = new(collection.alphabet);
        let joined = [collection.records.concat(), b"A".to_vec()].concat();
        let patterns = cuts.iter().map(|(start, len)| {
            let tail = &joined[start.index(joined.len())..];
            &tail[..tail.len().min(*len)]
        });
        let mut so_far = Collection { records: Vec::new(), ..collection.clone() };
        for (number, letters) in collection.records.iter().enumerate() {
            tree.begin(format!("r{number}"), "").unwrap();
            so_far.records.push(Vec::new());
            for &letter in letters {
                tree.push(letter).unwrap();
                so_far.records[number].push(letter);
                for pattern in patterns.clone() {
                    let count = count_by_scan(&so_far, pattern);
                    prop_assert_eq!((tree.count(pattern), tree.contains(pattern)), (count, count > 0));
                }
            }
        }
        let folder = tempfile::tempdir().unwrap();
        tree.save(folder.path().join("online.stx")).unwrap();
        let saved = std::fs::read(folder.path().join("online.stx")).unwrap();
        prop_assert!(saved == collection.build(Builder::new()));
    }
}

#[test]
fn a_letter_needs_a_record_and_an_empty_pattern_occurs_nowhere() {
    let mut tree = OnlineTree::new(Alphabet::Dna);
    assert!(tree.push(b'A').unwrap_err().to_string().contains("call `begin` first"));
    assert_eq!((tree.symbols(), tree.count("A")), (0, 0));
    tree.begin("r", "").unwrap();
    tree.extend("ANA").unwrap();
    assert_eq!(["", "N", "AA", "a"].map(|pattern| tree.count(pattern)), [0, 0, 0, 2]);
}

#[test]
fn long_runs_and_many_records_take_linear_time() {
    let mut tree = OnlineTree::new(Alphabet::Dna);
    tree.begin("run", "").unwrap();
    tree.extend(vec![b'A'; 300_000]).unwrap();
    assert_eq!(tree.count("AAA"), 299_998);
    for _ in 0..100_000 {
        tree.begin("short", "").unwrap();
        tree.extend("AC").unwrap();
    }
    assert_eq!((tree.count("A"), tree.count("AC"), tree.count("CA")), (400_000, 100_000, 0));
}
