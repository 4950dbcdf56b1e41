//! Input that is read with one notice.

use sequence_input::Alphabet::{Dna, Protein, Text};
use sequence_input::*;

use crate::support::*;

#[test]
fn auto_goes_by_the_letters() {
    let opening_n = format!(">chr\n{}\nACGT\n", "N".repeat(limits::DETECTION_BYTES + 5));
    for (content, alphabet) in [
        (">a\nACGT\n", Dna),
        (">a\nNNNN\n", Dna),
        (">a\nacgtRYKMSWBDHVacgtRYKMSW\n", Dna),
        (&opening_n, Dna),
        (">a\nNNNN----\n>b\nMKVLE\n", Protein),
        (">a\nMKV\n", Protein),
        ("Title\n>a\nMKVLE\n", Protein),
        ("@a\nMKVLE\n+\nIIIII\n", Protein),
        ("@a\nACGTA\n+\nEFILP\n", Dna),
        ("ACGTRYACGTNN\n", Dna),
        ("banana", Text),
        ("BANANABANANA", Text),
        ("abab", Text),
        ("1 2 3 4 a\n", Text),
        ("> To be, or not to be\nthat is the question\n", Text),
        ("Dear Sir\n> quoted\nThanks\n", Text),
        ("@echo off\nset x=1\n", Text),
        ("; just a comment\n", Text),
    ] {
        let outcome = references(content).unwrap();
        assert_eq!(outcome.alphabet, Some(alphabet), "{content:.40}");
        assert!(outcome.notice(NoticeKind::AlphabetChosen).contains(&alphabet.to_string()));
    }
}

#[test]
fn alphabet_text_takes_any_file() {
    for content in [">a\r\nACGT\r\n", "<html>", "PK\x03\x04\0$"] {
        let outcome = references_with(content, ReferenceOptions::new().alphabet(Text)).unwrap();
        assert_eq!(outcome.records, [format!("in.fa||{content}")]);
        assert_eq!(outcome.notices, []);
        assert_eq!(queries(content, QueryOptions::new(Text)).unwrap().records, outcome.records);
    }
}

#[test]
fn lines_are_records() {
    let outcome = references_with("one\r\n\r two é\nACGT", ReferenceOptions::new().lines(true));
    assert_eq!(
        outcome.unwrap().records,
        ["in.fa:1||one", "in.fa:2||", "in.fa:3|| two é", "in.fa:4||ACGT"]
    );
    let fasta = references_with(">a\nACGT\n", ReferenceOptions::new().lines(true));
    refused(fasta, ErrorKind::Usage, &["--alphabet text"]);
}

#[test]
fn a_title_is_skipped() {
    for content in ["My contigs, 2024\n\n>a\nACGT\n", "Reads\n@a\nACGT\n+\nIIII\n"] {
        for outcome in in_every_role(content).map(Result::unwrap) {
            assert_eq!(outcome.records, ["a||ACGT"]);
            assert!(outcome.notice(NoticeKind::TitleSkipped).contains(&content[..5]));
        }
    }
}

#[test]
fn bare_bases_are_named_after_the_file() {
    let content = "1 acgtacgtac gt\n13 NNACGT\n";
    for outcome in [references(content), queries(content, QueryOptions::new(Dna))] {
        let outcome = outcome.unwrap();
        assert_eq!(outcome.records, ["in.fa||acgtacgtacgtNNACGT"]);
        outcome.notice(NoticeKind::NoHeader);
    }
    let before_header = references("ACGTACGT\n>b\nGG\n").unwrap();
    assert_eq!(before_header.records, ["in.fa||ACGTACGT", "b||GG"]);
    let nested = read_references(vec![input("data/my seq.txt", "ACGT")], &ReferenceOptions::new());
    assert_eq!(nested.unwrap().names(), ["my_seq.txt"]);
}

#[test]
fn a_record_without_a_name() {
    let [references, queries, patterns] =
        in_every_role(">a\nAC\n>\nGT\n> \nTT\n").map(Result::unwrap);
    for outcome in [references, queries] {
        assert_eq!(outcome.names(), ["a", "2", "3"]);
        outcome.notice(NoticeKind::NoName);
    }
    assert_eq!(patterns.names(), ["a", "GT", "TT"]);
}

#[test]
fn repeated_names_are_numbered() {
    let content = ">a\nA\n>a~3\nA\n>a x\nC\n>a\nG\n>a~2\nT\n";
    for outcome in in_every_role(content).map(Result::unwrap) {
        assert_eq!(outcome.names(), ["a", "a~3", "a~2", "a~4", "a~2~2"]);
        assert!(outcome.notice(NoticeKind::DuplicateName).contains("'a~2'"));
    }
    reads_as("@r\nA\n+r\nI\n@r\nC\n+r\nI\n", &["r||A", "r~2||C"]);
    let kept = patterns(">a\nA\n>a\nC\n", PatternOptions::new(Dna).keep_duplicate_names(true));
    assert_eq!(kept.unwrap().names(), ["a", "a"]);
}

/// Counting up from 2 for each record would take 5 * 10^11 steps.
#[test]
fn a_million_equal_names() {
    let input = input("same.fa", ">x\nA\n".repeat(1_000_000));
    let mut reader = References::open([input], &ReferenceOptions::new()).unwrap();
    let mut last = Vec::new();
    while let Some(header) = reader.next_record().unwrap() {
        header.name().clone_into(&mut last);
    }
    assert_eq!(last, b"x~1000000");
}

#[test]
fn utf16_text_is_decoded_unless_raw() {
    let bytes = utf16("\u{FEFF}héllo 🙂\r\n", u16::to_be_bytes);
    for outcome in [references(&bytes), queries(&bytes, QueryOptions::new(Text))] {
        let outcome = outcome.unwrap();
        assert_eq!(outcome.records, ["in.fa||héllo 🙂\r\n"]);
        assert!(outcome.notice(NoticeKind::Decoded).contains("--raw"));
    }
    let raw = references_with(&bytes, ReferenceOptions::new().raw(true)).unwrap();
    assert_eq!(raw.records, [format!("in.fa||{}", bytes.escape_ascii())]);
    refused(references(&bytes[..7]), ErrorKind::Encoding, &["offset 6", "--raw"]);
    assert_eq!(references("\u{FEFF}hello").unwrap().records, ["in.fa||hello"]);
}

#[test]
fn other_text_keeps_its_bytes_unless_its_encoding_is_given() {
    for bytes in [&b"caf\xE9 noir"[..], b"noir caf\xC3"] {
        let outcome = references(bytes).unwrap();
        assert_eq!(outcome.records, [format!("in.fa||{}", bytes.escape_ascii())]);
        assert!(outcome.notice(NoticeKind::NotUtf8).contains("--encoding"));
    }
    let options = ReferenceOptions::new().encoding("latin-1".parse::<Encoding>().unwrap());
    assert_eq!(references_with(b"caf\xE9", options).unwrap().records, ["in.fa||café"]);
    assert_eq!(references("é🙂é🙂 valid").unwrap().notices.len(), 1);
    assert!("klingon".parse::<Encoding>().is_err());
}

#[test]
fn a_record_that_only_looks_like_the_other_alphabet() {
    let dna = "ACGT".repeat(10);
    let outcome = references(format!(">a\n{dna}\n>p\nMKVSSDRH\n")).unwrap();
    assert!(outcome.notice(NoticeKind::DoubtfulAlphabet).contains("'p' looks like protein"));
    let outcome = references(">a\nACGT\n>p\nMKVLEQPF\n").unwrap();
    assert!(outcome.notice(NoticeKind::DoubtfulAlphabet).contains("'a' looks like DNA"));
    let outcome = queries(format!(">a\n{dna}\n"), QueryOptions::new(Protein)).unwrap();
    assert!(outcome.notice(NoticeKind::DoubtfulAlphabet).contains("looks like DNA"));
}

#[test]
fn names_in_another_code_page() {
    let cyrillic = b">\xC3\xE5\xED\nACGT\n";
    for outcome in in_every_role(cyrillic) {
        assert!(outcome.unwrap().notice(NoticeKind::NotUtf8).contains("--encoding"));
    }
    let options = PatternOptions::new(Dna).encoding("cp1251".parse::<Encoding>().unwrap());
    assert_eq!(patterns(cyrillic, options).unwrap().names(), ["Ген"]);
    assert_eq!(queries(b">M\xFCller\nACGT\n", QueryOptions::new(Dna)).unwrap().notices, []);
}
