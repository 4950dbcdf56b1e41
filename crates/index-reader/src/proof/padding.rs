//! Every bit that holds no value is zero. Queries read such bits by whole words.

use index_format::{Alphabet, Section, Sections};

use super::{Proof, fault};
use crate::index::IndexFile;

pub(super) fn prove(file: &IndexFile) -> Proof {
    let metadata = file.metadata();
    for extent in &file.container.extents {
        let Some(section) = Section::from_id(extent.id) else { continue };
        let bytes = &file.all_bytes()[extent.offset as usize..extent.padded_end() as usize];
        // Whether the bits from `first` on are zero, where bit 0 is a byte's lowest or highest.
        let zero_from = |first: u64, from_high: bool| {
            let mask = if from_high { u8::MAX >> (first % 8) } else { u8::MAX << (first % 8) };
            let tail = bytes.get((first / 8) as usize..).and_then(<[u8]>::split_first);
            tail.is_none_or(|(first, rest)| first & mask == 0 && rest.iter().all(|&b| b == 0))
        };
        let clean = match (section, metadata.array_shape(section)) {
            (_, Some((len, width))) => zero_from(len * u64::from(width), false),
            (Section::Text, _) => zero_from(metadata.symbols << metadata.alphabet.log_bits(), true),
            (Section::Edges, _) if metadata.alphabet == Alphabet::Dna => {
                // The last group of 64 has a tail in its low plane as well as in its high one.
                let (group, used) = (metadata.leaves / 64, metadata.leaves % 64);
                let low = bytes[16 * group as usize..].first_chunk().copied().unwrap_or_default();
                u64::from_le_bytes(low) >> used == 0 && zero_from(128 * group + 64 + used, false)
            }
            (Section::Depths | Section::Edges, _) => zero_from(8 * metadata.leaves, false),
            _ => zero_from(8 * extent.len, false),
        };
        if !clean {
            return Err(fault(section, "the bits after its last value are not all zero"));
        }
    }
    Ok(())
}
