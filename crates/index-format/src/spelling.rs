//! The source's own letters, put back together from the text and the lists of changes.

use std::ops::Range;

use crate::{Alphabet, BASES, Packed, Section, Sections, Text};

/// The four letters of each byte of packed DNA.
static QUARTETS: [[u8; 4]; 256] = {
    let mut table = [[0; 4]; 256];
    let mut entry = 0;
    while entry < 4 * 256 {
        table[entry / 4][entry % 4] = BASES[(entry / 4) >> (6 - 2 * (entry % 4)) & 3];
        entry += 1;
    }
    table
};

/// A view that spells any stretch of the joined text as the source did.
#[derive(Clone, Copy, Debug)]
pub struct Spelling<'a> {
    text: Text<'a>,
    alphabet: Alphabet,
    case: Packed<'a>,
    uracil: Packed<'a>,
    blanks: Packed<'a>,
}

impl<'a> Spelling<'a> {
    /// The spelling of an index.
    pub fn new(sections: &'a impl Sections) -> Self {
        Self {
            text: Text::new(sections),
            alphabet: sections.metadata().alphabet,
            case: sections.array(Section::CaseChanges),
            uracil: sections.array(Section::UracilChanges),
            blanks: sections.array(Section::BlankChanges),
        }
    }

    /// Appends the letters of `range`, which must lie within the text, to `out`.
    pub fn append(&self, range: Range<u64>, out: &mut Vec<u8>) {
        let (first, len) = (out.len(), (range.end - range.start) as usize);
        let (bytes, start) = (self.text.symbols.bytes(), range.start as usize);
        if self.alphabet == Alphabet::Dna {
            let packed = &bytes[start / 4..(start + len).div_ceil(4)];
            out.extend(packed.iter().flat_map(|&byte| QUARTETS[usize::from(byte)]));
            out.drain(first..first + start % 4);
            out.truncate(first + len);
            self.restore_blanks(&range, &mut out[first..]);
        } else {
            out.extend_from_slice(&bytes[start..start + len]);
        }
        let letters = &mut out[first..];
        for_each_odd_stretch(self.uracil, &range, letters, |stretch| {
            stretch.iter_mut().for_each(|letter| *letter += u8::from(*letter == b'T'));
        });
        for_each_odd_stretch(self.case, &range, letters, |stretch| match self.alphabet {
            Alphabet::Text => stretch.make_ascii_uppercase(),
            _ => stretch.make_ascii_lowercase(),
        });
    }

    /// Calls `visit` with the letters of `range`, a bounded piece at a time.
    pub fn for_each_piece(&self, range: Range<u64>, mut visit: impl FnMut(&mut Vec<u8>)) {
        const PIECE: u64 = 1 << 16;
        let mut letters = Vec::new();
        for start in range.clone().step_by(PIECE as usize) {
            letters.clear();
            self.append(start..range.end.min(start + PIECE), &mut letters);
            visit(&mut letters);
        }
    }

    fn restore_blanks(&self, range: &Range<u64>, letters: &mut [u8]) {
        let changes = self.blanks;
        let mut next =
            changes.partition_point(0, changes.len(), |change| change >> 8 <= range.start);
        let mut position = range.start;
        let segments = self.text.segments_in(range.start, range.end).map(|s| (s.start, s.end));
        for (start, end) in segments.chain([(range.end, range.end)]) {
            while position < start {
                while next < changes.len() && changes.get(next) >> 8 <= position {
                    next += 1;
                }
                let letter = next.checked_sub(1).map_or(b'N', |last| changes.get(last) as u8);
                let until =
                    if next < changes.len() { start.min(changes.get(next) >> 8) } else { start };
                letters[(position - range.start) as usize..(until - range.start) as usize]
                    .fill(letter);
                position = until;
            }
            position = position.max(end);
        }
    }
}

/// Calls `apply` on each stretch of `letters`, which spell `range`, that has an odd number of
/// `changes` at or before its start.
fn for_each_odd_stretch(
    changes: Packed<'_>,
    range: &Range<u64>,
    letters: &mut [u8],
    apply: impl Fn(&mut [u8]),
) {
    let passed = changes.partition_point(0, changes.len(), |change| change <= range.start);
    let mut start = range.start;
    for next in passed..=changes.len() {
        let end = if next < changes.len() { changes.get(next) } else { range.end };
        let end = end.clamp(start, range.end);
        if next % 2 == 1 {
            apply(&mut letters[(start - range.start) as usize..(end - range.start) as usize]);
        }
        start = end;
        if start == range.end {
            break;
        }
    }
}
