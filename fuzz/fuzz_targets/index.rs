//! Open, then query. The input is a list of edits to a small index; the checksums are repaired
//! afterwards, so that the edits get past the header.
#![no_main]

use std::sync::LazyLock;

use index_builder::{Alphabet, Builder, Records};
use index_format::{Container, FileKind};
use index_reader::Index;

#[path = "../../crates/index-reader/tests/queries/exercise.rs"]
mod exercise;

/// Synthetic letters with large nodes, depths past 255, blanks and both cases.
const QUERY: &[u8] = &{
    let mut letters = [0; 420];
    let mut at = 0;
    while at < letters.len() {
        letters[at] = if at < 330 { b"AC"[at % 2] } else { b"ACGTacguTGCANR"[at * at / 7 % 14] };
        at += 1;
    }
    letters
};

static INDEXES: LazyLock<[Vec<u8>; 3]> = LazyLock::new(|| {
    [Alphabet::Dna, Alphabet::Protein, Alphabet::Text].map(|alphabet| {
        let mut records = Records::ignoring_case(alphabet);
        for (name, letters) in [("b", QUERY), ("", b""), ("a", &QUERY[310..])] {
            records.push(name, letters).unwrap();
        }
        Builder::new().threads(1).meta("key", "value").build_in_memory(records).unwrap()
    })
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, edits)) = data.split_first() else { return };
    let original = &INDEXES[usize::from(choice) % 3];
    let container = Container::parse(original).unwrap();
    let mut sections: Vec<_> =
        container.covered().iter().map(|e| e.of(original).to_vec()).collect();
    let mut header_edits = Vec::new();
    for &[section, high, low, value, action] in edits.as_chunks().0 {
        let place = usize::from(u16::from_be_bytes([high, low]));
        let Some(bytes) = sections.get_mut(usize::from(section) % 26) else {
            header_edits.push((place, value));
            continue;
        };
        let (len, start) = (bytes.len(), place % bytes.len().max(1));
        match action {
            255 => bytes.resize(place % 2048, value),
            128.. => bytes[start..len.min(start + usize::from(action - 127))].fill(value),
            _ => bytes.iter_mut().skip(start).take(1).for_each(|byte| *byte ^= value),
        }
    }
    let ids = container.covered().iter().map(|extent| extent.id);
    let sections: Vec<_> = ids.zip(&sections).map(|(id, bytes)| (id, true, &bytes[..])).collect();
    let mut file = Container::assemble(FileKind::Index, &sections);
    let header = Container::header_bytes(container.extents.len()) as usize;
    header_edits.into_iter().for_each(|(place, value)| file[place % header] = value);
    file[12..16].fill(0);
    let crc = crc32fast::hash(&file[..header]);
    file[12..16].copy_from_slice(&crc.to_le_bytes());

    if let Ok(index) = Index::from_bytes(file) {
        let proven = index.verify_deep(1).is_ok();
        exercise::QUERIES[usize::from(choice) / 3 % exercise::QUERIES.len()](&index, QUERY);
        assert!(!proven || index.check_damage().is_ok(), "a proven index turned out damaged");
    }
});
