//! What opening accepts and refuses.

use index_builder::{Builder, Records};
use index_format::{Container, FileKind, Section};
use index_reader::{Alphabet, ErrorKind, Index};

use crate::corpus::{index_bytes, index_of, records_of};

fn banana() -> Vec<u8> {
    index_bytes(Builder::new(), records_of(Records::new(Alphabet::Text), &["banana"]))
}

fn kind(bytes: &[u8]) -> ErrorKind {
    Index::from_bytes(bytes.to_vec()).unwrap_err().kind()
}

#[test]
fn an_index_can_be_shared_between_threads() {
    let index = std::sync::Arc::new(index_of(Alphabet::Text, &["banana"]));
    assert_eq!(std::thread::spawn(move || index.count("ana").unwrap()).join().unwrap(), 2);
}

#[test]
fn missing_foreign_cut_and_newer_files_each_have_their_error() {
    let missing = Index::open("no-such-file.stx").unwrap_err();
    assert_eq!(missing.kind(), ErrorKind::Io);
    assert!(missing.to_string().contains("no-such-file.stx"));
    assert_eq!(kind(b">chr1\nACGT\n"), ErrorKind::Foreign);
    let mut bytes = banana();
    (1..bytes.len()).for_each(|len| assert_eq!(kind(&bytes[..len]), ErrorKind::Truncated));
    bytes[8] = 2;
    assert_eq!(kind(&bytes), ErrorKind::NewerVersion);
}

#[test]
fn every_flipped_bit_is_caught() {
    let bytes = banana();
    for bit in 0..8 * bytes.len() {
        let mut damaged = bytes.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(Index::from_bytes(damaged).and_then(|index| index.verify(1)).is_err(), "bit {bit}");
    }
}

#[test]
fn an_unknown_section_is_skipped_unless_it_is_required() {
    let bytes = banana();
    let container = Container::parse(&bytes).unwrap();
    let with_extra = |required| {
        let mut sections: Vec<_> =
            container.covered().iter().map(|e| (e.id, e.required, e.of(&bytes))).collect();
        sections.insert(Section::Text as usize, (77, required, b"from the future"));
        Container::assemble(FileKind::Index, &sections)
    };
    let index = Index::from_bytes(with_extra(false)).unwrap();
    index.verify(1).unwrap();
    assert_eq!(index.count("ana").unwrap(), 2);
    assert_eq!(kind(&with_extra(true)), ErrorKind::NewerVersion);
}

#[test]
fn a_stream_is_read_up_to_what_its_header_calls_for() {
    use std::io::{Read, repeat};
    let bytes = banana();
    assert_eq!(Index::from_reader(&bytes[..], "pipe").unwrap().count("na").unwrap(), 2);
    assert_eq!(Index::from_reader(repeat(0), "pipe").unwrap_err().kind(), ErrorKind::Foreign);
    let endless = Index::from_reader(bytes.chain(repeat(0)), "pipe");
    assert_eq!(endless.unwrap_err().kind(), ErrorKind::Damaged);
}

#[test]
fn the_md5_is_that_of_the_sam_specification() {
    // The example of section 1.3.2 of the SAM specification.
    let index = index_of(Alphabet::Dna, &["ACGT ACGT ACGT\nacgt acgt acgt\n... 12345 !!!"]);
    assert_eq!(index.record(0).unwrap().md5(), "dfabdbb36e239a6da88957841f32b8e4");
}
