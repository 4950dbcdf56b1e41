//! Counts, hits and records against a comparison at every position.

use fastrand::Rng;
use index_reader::{Alphabet, Ambiguous, Error, ErrorKind, Hit, Method, Search, Strand, Strands};

use crate::corpus::{self, Corpus, complement, index_of};

type Row = (usize, u64, u64, Strand, u32);

struct Question {
    strands: (Strands, &'static [Strand]),
    mismatches: u32,
    ambiguous: Ambiguous,
    prefix: bool,
    suffix: bool,
}

impl Question {
    fn random(corpus: &Corpus, mismatches: u32, rng: &mut Rng) -> Self {
        let ambiguous = if rng.usize(..4) == 0 { Ambiguous::Mismatch } else { Ambiguous::Set };
        let (prefix, suffix) = (rng.usize(..8) == 0, rng.usize(..8) == 0);
        Self { strands: corpus.strands(rng), mismatches, ambiguous, prefix, suffix }
    }

    fn search<'a>(&self, corpus: &'a Corpus) -> Search<'a> {
        let search = corpus.index.search().strands(self.strands.0).mismatches(self.mismatches);
        search.ambiguous(self.ambiguous).prefix(self.prefix).suffix(self.suffix)
    }

    fn accepted(&self, corpus: &Corpus, letter: u8) -> Vec<u8> {
        let codes =
            ["RAG", "YCT", "SCG", "WAT", "KGT", "MAC", "BCGT", "DAGT", "HACT", "VACG", "NACGT"];
        let code = codes.iter().find(|code| code.as_bytes()[0] == letter.to_ascii_uppercase());
        match code.filter(|_| corpus.alphabet == Alphabet::Dna && self.ambiguous == Ambiguous::Set)
        {
            Some(code) => code.as_bytes()[1..].to_vec(),
            None => corpus.encode(&[letter])[0].into_iter().collect(),
        }
    }

    fn brute_force(&self, corpus: &Corpus, pattern: &[u8]) -> Vec<Row> {
        let plain = |letter: &u8| match letter.to_ascii_uppercase() {
            b'U' => b'T',
            upper if b"ACGTRYSWKMBDHVN".contains(&upper) => upper,
            _ => b'?',
        };
        let reverse: Vec<u8> = pattern.iter().map(plain).rev().map(complement).collect();
        let once =
            self.strands.0 != Strands::Forward && pattern.iter().map(plain).eq(reverse.clone());
        let strands = if once { &[Strand::Forward] } else { self.strands.1 };
        let mut rows = Vec::new();
        for &strand in strands.iter().filter(|_| !pattern.is_empty()) {
            let letters = if strand == Strand::Forward { pattern } else { &reverse };
            let sets: Vec<_> =
                letters.iter().map(|&letter| self.accepted(corpus, letter)).collect();
            for (record, symbols) in corpus.symbols.iter().enumerate() {
                for (start, window) in symbols.windows(sets.len()).enumerate() {
                    let end = start + sets.len();
                    let wrong = window
                        .iter()
                        .zip(&sets)
                        .filter(|(s, set)| !s.is_some_and(|s| set.contains(&s)));
                    let wrong = wrong.take(self.mismatches as usize + 1).count() as u32;
                    let anchored =
                        (!self.prefix || start == 0) && (!self.suffix || end == symbols.len());
                    if wrong <= self.mismatches && anchored && !window.contains(&None) {
                        rows.push((record, start as u64, end as u64, strand, wrong));
                    }
                }
            }
        }
        rows.sort();
        rows
    }
}

fn rows(hits: impl IntoIterator<Item = Hit>) -> Vec<Row> {
    hits.into_iter().map(|h| (h.record, h.start, h.end, h.strand, h.mismatches)).collect()
}

fn check(search: Search<'_>, pattern: &[u8], expected: &[Row], rng: &mut Rng) {
    println!("{search:?} {}", pattern.escape_ascii());
    assert_eq!(rows(search.locate_sorted(pattern).unwrap()), expected);
    let mut lazy = rows(search.locate(pattern).unwrap().map(Result::unwrap));
    lazy.sort();
    assert_eq!(lazy, expected);
    assert_eq!(search.count(pattern).unwrap(), expected.len() as u64);
    assert_eq!(search.contains(pattern).unwrap(), !expected.is_empty());
    let mut records: Vec<usize> = expected.iter().map(|row| row.0).collect();
    records.dedup();
    assert_eq!(search.records(pattern).unwrap(), records);
    let limit = rng.usize(..6);
    let kept = limit.min(expected.len());
    assert_eq!(rows(search.first(limit as u64).locate_sorted(pattern).unwrap()), expected[..kept]);
    let any = rows(search.max_hits(limit as u64).locate_sorted(pattern).unwrap());
    assert_eq!(any.len(), kept);
    assert!(any.is_sorted_by(|a, b| a < b) && any.iter().all(|row| expected.contains(row)));
}

fn random_pattern(corpus: &Corpus, changes: usize, rng: &mut Rng) -> Vec<u8> {
    let most = [4, 12, 40, 40, 1500][rng.usize(..5)];
    let len = 1 + changes + rng.usize(..most);
    let mut pattern = corpus.piece(len, changes + 1, rng);
    if !pattern.is_empty() && rng.usize(..3) == 0 {
        for _ in 0..rng.usize(1..=pattern.len().min(30)) {
            let place = rng.usize(..pattern.len());
            pattern[place] = b"NNNNRYSWKMBDHVz"[rng.usize(..15)];
        }
    }
    if corpus.alphabet == Alphabet::Dna && rng.usize(..8) == 0 {
        pattern.truncate(3 + changes);
        pattern.make_ascii_uppercase();
        pattern.extend(pattern.clone().into_iter().rev().map(complement));
    }
    pattern
}

#[test]
fn known_answers() {
    let starts = |hits: Vec<Hit>| hits.iter().map(|hit| hit.start).collect::<Vec<_>>();
    let index = index_of(Alphabet::Text, &["awyawxawxz"]);
    assert_eq!(starts(index.search().locate_sorted("aw").unwrap()), [0, 3, 6]);
    let index = index_of(Alphabet::Text, &["abaaba"]);
    assert_eq!(
        (index.count("aba").unwrap(), index.search().suffix(true).count("aba").unwrap()),
        (2, 1)
    );
}

#[test]
fn exact_search_agrees_with_brute_force() {
    corpus::for_each(96, 12_000, |corpus, rng| {
        let question = Question::random(corpus, 0, rng);
        let patterns: Vec<_> = (0..30).map(|_| random_pattern(corpus, 0, rng)).collect();
        let expected: Vec<_> = patterns.iter().map(|p| question.brute_force(corpus, p)).collect();
        let search = question.search(corpus);
        patterns
            .iter()
            .zip(&expected)
            .for_each(|(pattern, rows)| check(search, pattern, rows, rng));
        if corpus.seed % 5 == 0 {
            let many: Vec<_> = patterns.iter().cycle().take(2100).collect();
            let counts = search.threads(3).count_batch(&many).unwrap();
            assert!(
                counts.into_iter().eq(expected
                    .iter()
                    .cycle()
                    .take(2100)
                    .map(|rows| rows.len() as u64))
            );
        }
    });
}

#[test]
fn every_method_agrees_with_brute_force_for_0_to_8_mismatches() {
    corpus::for_each(64, 5000, |corpus, rng| {
        for mismatches in 0..=8 {
            let question = Question::random(corpus, mismatches, rng);
            let pattern = random_pattern(corpus, mismatches as usize, rng);
            if pattern.len() <= mismatches as usize {
                continue;
            }
            let (expected, search) =
                (question.brute_force(corpus, &pattern), question.search(corpus));
            check(search, &pattern, &expected, rng);
            for method in [Method::Pieces, Method::Walk, Method::Halves, Method::Scan] {
                check(search.force_method(method), &pattern, &expected, rng);
            }
        }
    });
}

#[test]
fn more_hits_than_memory_should_hold_still_come_in_order() {
    let index = index_of(Alphabet::Dna, &["AT".repeat(50_000), "TA".repeat(20_000)]);
    for search in [index.search(), index.search().mismatches(1)] {
        let hits = rows(search.locate_sorted("ATA").unwrap());
        assert!(hits.is_sorted_by(|a, b| a < b));
        assert_eq!(hits.len(), 99_998 + 39_998);
        assert_eq!(rows(search.first(70_000).locate_sorted("ATA").unwrap()), hits[..70_000]);
        assert_eq!(search.max_hits(70_000).locate_sorted("ATA").unwrap().len(), 70_000);
    }
}

#[test]
fn impossible_questions_are_refused() {
    let index = index_of(Alphabet::Text, &["banana"]);
    let error = index.search().strands(Strands::Both).count("a").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidQuery);
    let search = index.search().mismatches(2);
    let error: Error = search.locate_batch(&["ban", "", "na"], |_, _| Ok(())).unwrap_err();
    assert_eq!(error.pattern(), Some(2));
}

#[test]
fn a_long_pattern_on_a_run_has_every_hit_with_few_or_many_mismatches() {
    let index = index_of(Alphabet::Dna, &["A".repeat(40_000)]);
    let pattern = ["A".repeat(10_000), "A".repeat(10_000)].join("C");
    for mismatches in [1, 500] {
        assert_eq!(index.search().mismatches(mismatches).count(&pattern).unwrap(), 20_000);
    }
}
