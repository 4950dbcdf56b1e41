//! Common substrings, repeats, runs and palindromes against their definitions.

use std::collections::{BTreeMap, BTreeSet};

use index_reader::{Alphabet, Among, Span, Strand};

use crate::corpus::{self, Corpus, Symbol, common, index_of, maximal_matches, reverse_complement};

type Pair = ((usize, usize), (usize, usize), usize, Strand);

fn triples(spans: &[Span]) -> Vec<(usize, usize, usize)> {
    spans.iter().map(|span| (span.record, span.start as usize, span.end as usize)).collect()
}

#[test]
fn known_longest_common_substrings() {
    for (records, expected) in [(["boog", "ogre"], "og"), (["xabxa", "babxba"], "abx")] {
        let index = index_of(Alphabet::Text, &records);
        let spans = triples(&index.longest_common(Among::All).unwrap());
        let found: Vec<_> =
            spans.iter().map(|&(record, start, end)| &records[record][start..end]).collect();
        assert_eq!(found, [expected; 2]);
    }
}

#[test]
fn longest_common_substrings_agree_with_brute_force() {
    corpus::for_each(120, 1500, |corpus, rng| {
        let count = corpus.symbols.len();
        let named: BTreeSet<usize> = (0..rng.usize(1..4)).map(|_| rng.usize(..count)).collect();
        let (named, all): (Vec<usize>, Vec<usize>) =
            (named.into_iter().collect(), (0..count).collect());
        let some = rng.usize(1..=count.min(5));
        let cases = [
            (Among::All, &all, count),
            (Among::AtLeast(some), &all, some),
            (Among::Records(&named), &named, named.len()),
        ];
        for (among, records, needed) in cases {
            let least_of = |len: usize| {
                let mut firsts: BTreeMap<&[Symbol], BTreeMap<usize, usize>> = BTreeMap::new();
                for &record in records {
                    for (start, string) in corpus.symbols[record].windows(len).enumerate() {
                        firsts.entry(string).or_default().entry(record).or_insert(start);
                    }
                }
                let (_, firsts) = firsts
                    .into_iter()
                    .find(|(s, holders)| holders.len() >= needed && !s.contains(&None))?;
                Some(
                    firsts
                        .into_iter()
                        .map(|(record, start)| (record, start, start + len))
                        .collect::<Vec<_>>(),
                )
            };
            let found = triples(&corpus.index.longest_common(among).unwrap());
            let len = found.first().map_or(0, |&(_, start, end)| end - start);
            assert!(len == 0 || least_of(len) == Some(found), "{among:?}");
            assert_eq!(least_of(len + 1), None, "{among:?}");
        }
    });
}

fn all_pairs(corpus: &Corpus, strands: &[Strand], min_len: usize) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for (first, a) in corpus.symbols.iter().enumerate() {
        for (second, b) in corpus.symbols.iter().enumerate().skip(first) {
            for &strand in strands {
                let other =
                    if strand == Strand::Forward { b.clone() } else { reverse_complement(b) };
                for (i, j, len) in maximal_matches(a, &other, min_len) {
                    let j = if strand == Strand::Forward { j } else { b.len() - j - len };
                    if (first, i) < (second, j) {
                        pairs.push(((first, i), (second, j), len, strand));
                    }
                }
            }
        }
    }
    pairs.sort();
    pairs
}

/// The pairs whose string is part of the string of no longer pair.
fn supermaximal(corpus: &Corpus, strands: &[Strand], pairs: &[Pair]) -> Vec<Pair> {
    let string = |&((record, start), _, len, _): &Pair| &corpus.symbols[record][start..start + len];
    let mut strings: Vec<_> =
        pairs.iter().map(string).collect::<BTreeSet<_>>().into_iter().collect();
    strings.sort_by_key(|string| std::cmp::Reverse(string.len()));
    // What is inside any longer string is inside one that is kept.
    let mut kept: Vec<&[Symbol]> = Vec::new();
    for own in strings {
        let image =
            if strands.contains(&Strand::Reverse) { reverse_complement(own) } else { own.to_vec() };
        let holds = |longer: &&[Symbol]| {
            longer.len() > own.len()
                && longer.windows(own.len()).any(|part| part == own || part == image)
        };
        if !kept.iter().any(holds) {
            kept.push(own);
        }
    }
    pairs.iter().copied().filter(|pair| kept.contains(&string(pair))).collect()
}

#[test]
fn a_palindrome_is_not_a_longer_repeat() {
    let index = index_of(Alphabet::Dna, &["GATTACAGGC", "GATTACAGGCGCCTGTAATC"]);
    let pairs = index.repeats().min_length(5).supermaximal(true).find().unwrap();
    let found: Vec<_> =
        pairs.iter().map(|r| (r.first.start, r.second.start, r.length(), r.strand)).collect();
    assert_eq!(found, [(0, 0, 10, Strand::Forward), (0, 10, 10, Strand::Reverse)]);
}

fn check_repeats(cases: u64, size: usize, min_lens: &[usize]) {
    corpus::for_each(cases, size, |corpus, rng| {
        let ((strands, each), min_len) =
            (corpus.strands(rng), min_lens[rng.usize(..min_lens.len())]);
        let repeats = corpus
            .index
            .repeats()
            .strands(strands)
            .min_length(min_len as u64)
            .threads(rng.usize(1..4));
        println!("{repeats:?}");
        let found = |repeats: index_reader::Repeats<'_>| {
            let place = |span: Span| (span.record, span.start as usize);
            let pairs = repeats.find().unwrap().into_iter();
            let mut pairs: Vec<Pair> = pairs
                .map(|r| (place(r.first), place(r.second), r.length() as usize, r.strand))
                .collect();
            pairs.sort();
            pairs
        };
        let expected = all_pairs(corpus, each, min_len);
        assert_eq!(found(repeats), expected);
        let longest = expected.iter().map(|pair| pair.2).max();
        assert!(
            found(repeats.longest(true))
                .iter()
                .eq(expected.iter().filter(|pair| Some(pair.2) == longest))
        );
        assert_eq!(found(repeats.supermaximal(true)), supermaximal(corpus, each, &expected));
    });
}

#[test]
fn short_repeats_agree_with_brute_force() {
    check_repeats(160, 260, &[1, 2, 3, 5, 8]);
}

#[test]
fn long_repeats_agree_with_brute_force() {
    check_repeats(32, 2200, &[20, 40, 255, 256, 400]);
}

#[test]
fn tandems_agree_with_brute_force() {
    corpus::for_each(64, 6000, |corpus, rng| {
        let min_len = [1, 5, 20, 90][rng.usize(..4)];
        let mut expected = BTreeMap::new();
        for (record, symbols) in corpus.symbols.iter().enumerate() {
            for period in 1..=symbols.len() / 2 {
                let mut start = 0;
                while start + period < symbols.len() {
                    let agreeing = common(&symbols[start..], &symbols[start + period..]);
                    if agreeing >= period && agreeing + period >= min_len {
                        expected
                            .entry((record, start, start + agreeing + period))
                            .or_insert(period as u64);
                    }
                    start += agreeing + 1;
                }
            }
        }
        let tandems = corpus.index.tandems().min_length(min_len as u64).threads(rng.usize(1..4));
        let runs = tandems.force_piece_length([7, 500, 1 << 20][rng.usize(..3)]).find().unwrap();
        let found: Vec<_> =
            runs.iter().map(|t| ((t.record, t.start as usize, t.end as usize), t.period)).collect();
        assert_eq!(found, expected.into_iter().collect::<Vec<_>>());
    });
}

#[test]
fn palindromes_agree_with_brute_force() {
    corpus::for_each(96, 6000, |corpus, rng| {
        let (min_len, mirror) = ([1, 2, 5, 20, 90][rng.usize(..5)], rng.bool());
        let plain = mirror || corpus.alphabet != Alphabet::Dna;
        let mut expected = Vec::new();
        for (record, symbols) in corpus.symbols.iter().enumerate() {
            let image = if plain {
                symbols.iter().rev().copied().collect()
            } else {
                reverse_complement(symbols)
            };
            for centre in (0..symbols.len()).filter(|&centre| symbols[centre].is_some()) {
                for odd in 0..=usize::from(plain) {
                    let radius = common(&image[symbols.len() - centre..], &symbols[centre + odd..]);
                    if 2 * radius + odd >= min_len {
                        expected.push((record, centre - radius, centre + odd + radius));
                    }
                }
            }
        }
        let palindromes = corpus.index.palindromes().min_length(min_len as u64).mirror(mirror);
        assert_eq!(triples(&palindromes.find().unwrap()), expected);
        let longest = expected.iter().map(|p| p.2 - p.1).max();
        expected.retain(|p| Some(p.2 - p.1) == longest);
        assert_eq!(triples(&palindromes.longest(true).find().unwrap()), expected);
    });
}
