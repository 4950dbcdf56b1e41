//! Matches and matching statistics against a walk along every diagonal.

use index_reader::{Alphabet, Error, MatchMode, Strand};

use crate::corpus::{
    self, Corpus, common, index_of, maximal_matches, occurrences, reverse_complement,
};

/// Query, strand, start on that strand, record, start, length: the order of the output.
type Row = (usize, Strand, usize, usize, usize, usize);

fn brute_force(
    corpus: &Corpus,
    query: (usize, &[u8]),
    strands: &[Strand],
    min_len: usize,
    mode: MatchMode,
) -> Vec<Row> {
    let (mut rows, forward) = (Vec::new(), corpus.encode(query.1));
    for &strand in strands {
        let symbols =
            if strand == Strand::Forward { forward.clone() } else { reverse_complement(&forward) };
        for (record, text) in corpus.symbols.iter().enumerate() {
            for (at, start, len) in maximal_matches(&symbols, text, min_len) {
                let string = &symbols[at..at + len];
                let unique = || occurrences(&corpus.symbols, string) == 1;
                if match mode {
                    MatchMode::MumRef => unique(),
                    MatchMode::Mum => occurrences([&symbols], string) == 1 && unique(),
                    _ => true,
                } {
                    rows.push((query.0, strand, at, record, start, len));
                }
            }
        }
    }
    if mode == MatchMode::Smem {
        let interval = |&(_, strand, at, _, _, len): &Row| match strand {
            Strand::Forward => (at, at + len),
            Strand::Reverse => (forward.len() - at - len, forward.len() - at),
        };
        let all: std::collections::BTreeSet<_> = rows.iter().map(interval).collect();
        rows.retain(|row| {
            let own = interval(row);
            !all.iter().any(|&other| other != own && other.0 <= own.0 && own.1 <= other.1)
        });
    }
    rows.sort();
    rows
}

fn check_modes(cases: u64, size: usize, min_lens: &[usize]) {
    corpus::for_each(cases, size, |corpus, rng| {
        let queries: Vec<_> =
            (0..rng.usize(1..4)).map(|_| corpus.query(rng.usize(..size / 2), rng)).collect();
        for mode in [MatchMode::Mem, MatchMode::MumRef, MatchMode::Mum, MatchMode::Smem] {
            let ((strands, each), min_len) =
                (corpus.strands(rng), min_lens[rng.usize(..min_lens.len())]);
            let matcher =
                corpus.index.matcher().mode(mode).min_length(min_len as u64).strands(strands);
            let matcher = matcher.threads([1, 2, 7][rng.usize(..3)]);
            let matcher = matcher.force_piece_length([1, 3, 50, 2048][rng.usize(..4)]);
            println!("{matcher:?}");
            let mut found: Vec<Row> = Vec::new();
            let outcome = matcher.for_each(&queries, |m| {
                assert_eq!(m.query_end - m.query_start, m.length());
                let behind = queries[m.query].len() as u64 - m.query_end;
                let at = if m.strand == Strand::Forward { m.query_start } else { behind };
                found.push((
                    m.query,
                    m.strand,
                    at as usize,
                    m.record,
                    m.start as usize,
                    m.length() as usize,
                ));
                Ok::<_, Error>(())
            });
            outcome.unwrap();
            let of_query = |(number, letters): (usize, &Vec<u8>)| {
                brute_force(corpus, (number, letters), each, min_len, mode)
            };
            let expected: Vec<Row> = queries.iter().enumerate().flat_map(of_query).collect();
            found.iter().zip(&expected).for_each(|(found, expected)| assert_eq!(found, expected));
            assert_eq!(found.len(), expected.len());
            if mode == MatchMode::Mem {
                let longest = expected.iter().map(|row| row.5 as u64).max().unwrap_or(0);
                assert_eq!(matcher.longest_length(&queries).unwrap(), longest);
            }
        }
    });
}

#[test]
fn short_matches_agree_with_brute_force_in_every_mode() {
    check_modes(160, 300, &[1, 1, 2, 3, 4, 6, 9, 14]);
}

#[test]
fn long_matches_agree_with_brute_force_in_every_mode() {
    check_modes(40, 4000, &[12, 20, 33, 100, 300, 600]);
}

#[test]
fn matching_statistics_agree_with_brute_force() {
    corpus::for_each(48, 4000, |corpus, rng| {
        let query = corpus.query(rng.usize(..3000), rng);
        let symbols = corpus.encode(&query);
        let mut expected = vec![0; query.len()];
        for text in &corpus.symbols {
            let mut lens = vec![0; text.len() + 1];
            for (at, symbol) in symbols.iter().enumerate().rev() {
                for start in 0..text.len() {
                    lens[start] = if symbol.is_some() && *symbol == text[start] {
                        lens[start + 1] + 1
                    } else {
                        0
                    };
                    expected[at] = lens[start].max(expected[at]);
                }
            }
        }
        let statistics = corpus.index.matching_statistics(&query).unwrap();
        assert!(statistics.iter().map(|longest| longest.length).eq(expected));
        for (at, longest) in statistics.iter().enumerate() {
            let there =
                longest.place.map(|place| common(&symbols[at..], corpus.from(place)) as u64);
            assert_eq!(there, Some(longest.length).filter(|&len| len > 0));
            let place = corpus.place(rng);
            let lce = statistics.lce(at as u64, place).unwrap();
            assert_eq!(lce, common(&symbols[at..], corpus.from(place)) as u64);
        }
        let mut streamed = Vec::new();
        let outcome =
            corpus.index.for_each_longest_match(&[&query[..], b"", &query], 2, |longest| {
                streamed.push((longest.query, longest.position, longest.length));
                Ok::<_, Error>(())
            });
        outcome.unwrap();
        let rows = |number| statistics.iter().map(move |m| (number, m.position, m.length));
        assert!(streamed.into_iter().eq(rows(0).chain(rows(2))));
    });
}

#[test]
fn one_letter_on_both_sides_gives_a_match_on_each_diagonal() {
    let index = index_of(Alphabet::Dna, &[vec![b'A'; 30_000]]);
    let matches = index.matcher().find(vec![b'A'; 20_000]).unwrap();
    assert_eq!(matches.len(), (30_000 - 19) + (20_000 - 20));
    assert!(matches.iter().all(|m| m.length() == (30_000 - m.start).min(20_000 - m.query_start)));
}
