//! Compressed input: whole, in several members, cut short and damaged.

use std::io::Write;

use sequence_input::*;

use crate::support::*;

const TEXT: &str = ">a\nACGTACGTACGTACGTACGTACGTACGTTTGA\n";
const FIRST: &str = "a||ACGTACGTACGTACGTACGTACGTACGTTTGA";
const SECOND: &str = "a~2||ACGTACGTACGTACGTACGTACGTACGTTTGA";

// `TEXT` as libbz2, liblzma and zstd write it, in hexadecimal.
const BZIP2: &str = "425a6839314159265359b81f74bb0000014f00001000012880040020002000310c00da21a4b39d4683a1a889\
    df177245385090b81f74bb";
const XZ: &str = "fd377a585a000004e6d6b446020021010c0000008f98419ce0002300125d001f183d44532568a29a9075be90\
    118a16000000000097e4347ad8a7f06c00012e24d65882171fb6f37d010000000004595a";
const ZSTD: &str = "28b52ffd0458950000603e610a41434754545447410a010083ce0822192627";

fn unhex(hex: &str) -> Vec<u8> {
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
}

fn gzip_with(builder: flate2::GzBuilder, level: u32, bytes: &[u8]) -> Vec<u8> {
    let mut encoder = builder.write(Vec::new(), flate2::Compression::new(level));
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    gzip_with(flate2::GzBuilder::new(), 6, bytes)
}

fn samples() -> [(&'static str, Vec<u8>); 4] {
    [
        ("gzip", gzip(TEXT.as_bytes())),
        ("bzip2", unhex(BZIP2)),
        ("xz", unhex(XZ)),
        ("zstd", unhex(ZSTD)),
    ]
}

#[test]
fn every_member_is_read() {
    for (_, bytes) in samples() {
        reads_as(&bytes, &[FIRST]);
        reads_as(bytes.repeat(2), &[FIRST, SECOND]);
        reads_as(gzip(&bytes), &[FIRST]);
    }
    let skippable = b"\x50\x2A\x4D\x18\x02\0\0\0hi";
    reads_as([skippable, &unhex(ZSTD)[..]].concat().repeat(2), &[FIRST, SECOND]);
    reads_as([gzip(b""), gzip(TEXT.as_bytes()), vec![0; 9]].concat(), &[FIRST]);
    reads_as(gzip(&utf16(&format!("\u{FEFF}{TEXT}"), u16::to_le_bytes)), &[FIRST]);
}

#[test]
fn inputs_of_mixed_compression() {
    let inputs = || samples().map(|(name, bytes)| input(name, bytes)).into();
    for outcome in [
        read_references(inputs(), &ReferenceOptions::new()),
        read_queries(inputs(), &QueryOptions::new(Alphabet::Dna)),
        read_patterns(inputs(), &PatternOptions::new(Alphabet::Dna)),
    ] {
        assert_eq!(outcome.unwrap().names(), ["a", "a~2", "a~3", "a~4"]);
    }
}

#[test]
fn a_cut_anywhere_is_refused() {
    for (name, member) in samples() {
        let bytes = member.repeat(2);
        for length in (4..bytes.len()).filter(|&length| length != member.len()) {
            let result = references(&bytes[..length]);
            assert!(result.is_err(), "{name} cut to {length} of {} bytes", bytes.len());
            refused(result, ErrorKind::Compression, &["in.fa, offset ", name, "again"]);
        }
    }
}

#[test]
fn damage_never_changes_the_records() {
    for (name, bytes) in samples() {
        for at in 10..bytes.len() {
            let mut damaged = bytes.clone();
            damaged[at] ^= 0x10;
            match read_references(vec![input("in", damaged)], &ReferenceOptions::new()) {
                Ok(outcome) => assert_eq!(outcome.records, [FIRST], "{name} at {at}"),
                Err(error) => assert_eq!(error.kind(), ErrorKind::Compression, "{error}"),
            }
        }
    }
}

#[test]
fn damage_is_not_blamed_on_the_letters() {
    let text = format!(">a\n{}", "ACGT\n".repeat(200_000));
    let mut stored = gzip_with(flate2::GzBuilder::new(), 0, text.as_bytes());
    stored[1000] = b'?';
    let result = read_references(vec![input("in", stored)], &ReferenceOptions::new());
    refused(result, ErrorKind::Compression, &["damaged"]);
}

#[test]
fn bgzip_needs_its_last_block() {
    let block = |text: &str| {
        gzip_with(flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0"), 6, text.as_bytes())
    };
    reads_as([block(&TEXT[..9]), block(&TEXT[9..]), block("")].concat(), &[FIRST]);
    refused_in_every_role(block(&TEXT[..9]), ErrorKind::Compression, &["bgzip"]);
}

#[test]
fn layers_are_limited_and_text_is_not_mistaken() {
    let nested =
        (0..=limits::MAX_COMPRESSION_LAYERS).fold(TEXT.into(), |bytes: Vec<u8>, _| gzip(&bytes));
    refused(references(nested), ErrorKind::Limit, &["decompress"]);
    assert_eq!(references("BZh9 opens this text").unwrap().alphabet, Some(Alphabet::Text));
}
