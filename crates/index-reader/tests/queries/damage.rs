//! Files whose content is wrong although their checksums are right.

use index_builder::{Builder, Records};
use index_format::{Container, FileKind, Section};
use index_reader::{Alphabet, ErrorKind, Index};

use crate::corpus::{self, index_bytes, records_of};
use crate::exercise;

/// The same file with `change` applied to one section, and fresh checksums.
fn tampered(bytes: &[u8], id: u32, change: impl FnOnce(&mut [u8])) -> Vec<u8> {
    let container = Container::parse(bytes).unwrap();
    let mut changed = container.find(Section::from_id(id).unwrap()).unwrap().of(bytes).to_vec();
    change(&mut changed);
    let sections = container.covered().iter();
    let sections: Vec<_> =
        sections.map(|e| (e.id, true, if e.id == id { &changed } else { e.of(bytes) })).collect();
    Container::assemble(FileKind::Index, &sections)
}

#[test]
fn no_content_makes_a_query_panic_or_loop() {
    corpus::for_each(16, 900, |corpus, rng| {
        let bytes =
            index_bytes(Builder::new(), records_of(Records::new(corpus.alphabet), &corpus.letters));
        for round in 0..4 * Section::Nodes as u32 {
            let id = 1 + round / 4;
            let file = tampered(&bytes, id, |section| match round % 4 {
                _ if section.is_empty() => {}
                0 => rng.fill(section),
                1 => section.fill([0, 1, 0xff][rng.usize(..3)]),
                _ => (0..rng.usize(1..6))
                    .for_each(|_| section[rng.usize(..section.len())] ^= 1 << rng.u32(..8)),
            });
            println!("round {round}");
            match Index::from_bytes(file) {
                Ok(index) => {
                    let query = corpus.piece(400, 2, rng);
                    exercise::QUERIES.iter().for_each(|ask| ask(&index, &query));
                }
                Err(error) => assert_eq!(error.kind(), ErrorKind::Damaged),
            }
        }
    });
}

#[test]
fn an_impossible_value_is_an_error_that_names_its_section() {
    let text = "GATTACA".repeat(100) + "CC";
    let bytes = index_bytes(Builder::new(), records_of(Records::new(Alphabet::Dna), &[text]));
    for section in [Section::Leaves, Section::Jump, Section::Nodes, Section::RecordStarts] {
        let index =
            Index::from_bytes(tampered(&bytes, section as u32, |bytes| bytes.fill(0xff))).unwrap();
        let error = index.search().locate_sorted("GATTACAG").unwrap_err();
        assert_eq!(error.section(), Some(section.name()));
        assert!(index.check_damage().is_err());
    }
}
