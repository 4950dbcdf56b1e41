//! The widths and table sizes that suit a text. They decide the file's bytes, so a change here
//! changes every index that is built afterwards.

use index_format::{Alphabet, BLANK, Cover, Metadata, Section, Sections, bits_for};

use crate::Records;

/// The jump table has at most one entry for this many leaves.
const LEAVES_A_KEY: u64 = 6;

pub(super) fn outline(records: &Records, least_position_bits: u8) -> Metadata {
    let symbols = records.symbols();
    let segments = records.segments.len() as u64;
    // A period is at most 512 bytes of text, unless the ranks would outgrow 32 bits.
    let mut period_shift = if records.alphabet == Alphabet::Dna { 10 } else { 9 };
    while (symbols >> period_shift) * difference_cover(period_shift).len() as u64 >= 3 << 30 {
        period_shift += 1;
    }
    let residues = difference_cover(period_shift);
    let cover = Cover::new(period_shift, &residues);
    let sampled_before = |position: u64| {
        let residue = (position % cover.period()) as u32;
        (position >> period_shift) * cover.per_period()
            + residues.partition_point(|&sampled| sampled < residue) as u64
    };
    let position_bits = bits_for(symbols.max(records.len())) as u8;
    Metadata {
        alphabet: records.alphabet,
        ignore_case: records.ignore_case,
        digest: [0; 32],
        symbols,
        records: records.len(),
        leaves: records.segments.iter().map(|s| s.end - s.start).sum(),
        segments,
        name_bytes: records.names.len() as u64,
        case_changes: records.case_changes.len() as u64,
        uracil_changes: records.uracil_changes.len() as u64,
        blank_changes: records.blank_changes.len() as u64,
        samples: records
            .segments
            .iter()
            .map(|s| sampled_before(s.end) - sampled_before(s.start))
            .sum(),
        inner_nodes: 0,
        longest_repeat: 0,
        distinct_substrings: 0,
        position_bits: position_bits.max(least_position_bits),
        // Few blocks should hold a segment's end; a thousand spare blocks cost next to nothing.
        segment_shift: bits_for(symbols / (2 * segments).max((symbols >> 8).clamp(1, 1024))) as u8
            - 1,
        sample_lcp_bits: position_bits,
        period_shift,
        jump_depth: 1,
        jump_symbols: vec![0, 1, 2, 3],
        cover: residues,
        meta: Vec::new(),
    }
}

/// The symbols of the jump table's keys, and its depth.
pub(super) fn jump_table(sections: &impl Sections) -> (Vec<u8>, u8) {
    let metadata = sections.metadata();
    let mut symbols = vec![0, 1, 2, 3];
    if metadata.alphabet != Alphabet::Dna {
        let mut seen = [false; 256];
        let text = &sections.bytes(Section::Text)[..metadata.symbols as usize];
        text.iter().for_each(|&symbol| seen[usize::from(symbol)] = true);
        let symbol_of = metadata.alphabet.symbol_table(metadata.ignore_case);
        symbols =
            (0..=255).filter(|&s| seen[s as usize] && symbol_of[s as usize] != BLANK).collect();
        if symbols.is_empty() {
            symbols.push(b'A');
        }
    }
    let fits = |depth: &u8| {
        let keys = (symbols.len() as u64).checked_pow((*depth).into());
        keys.is_some_and(|keys| keys <= metadata.leaves / LEAVES_A_KEY)
    };
    let depth = (1..=64 >> metadata.alphabet.log_bits()).take_while(fits).last().unwrap_or(1);
    (symbols, depth)
}

/// Colbourn and Ling's cover: `6r + 4` residues do for any period up to `24r² + 36r + 13`.
fn difference_cover(period_shift: u8) -> Vec<u32> {
    let period = 1 << period_shift;
    let r = (0..).find(|r| 24 * r * r + 36 * r + 13 >= period).expect("the range is endless");
    let gaps =
        [(1, r), (r + 1, 1), (2 * r + 1, r), (4 * r + 3, 2 * r + 1), (2 * r + 2, r + 1), (1, r)];
    let mut residues = vec![0];
    let mut mark = 0;
    for gap in gaps.into_iter().flat_map(|(gap, times)| std::iter::repeat_n(gap, times as usize)) {
        mark += gap;
        residues.push(mark % period);
    }
    residues.sort_unstable();
    residues.dedup();
    residues
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_period_that_the_largest_text_needs_is_covered() {
        for shift in 9..=18 {
            let residues = difference_cover(shift);
            let mut covered = vec![false; 1 << shift];
            for (a, b) in residues.iter().flat_map(|a| residues.iter().map(move |b| (a, b))) {
                covered[a.wrapping_sub(*b) as usize % (1 << shift)] = true;
            }
            assert!(covered.iter().all(|&c| c), "period 2^{shift}");
        }
        assert_eq!(difference_cover(10).len(), 40);
        assert!((index_format::MAX_SYMBOLS >> 18) * (difference_cover(18).len() as u64) < 3 << 30);
    }
}
