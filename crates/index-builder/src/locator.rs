//! From a position to its segment, for every suffix that is sorted.
//!
//! The file's own directory is packed and coarse. Plain arrays and finer blocks take a fifth of the
//! instructions, which shows on a text of many short records.

use index_format::{Text, bits_for};

/// With more segments the arrays would be too large, and the file's directory is used.
const MAX_SEGMENTS: u64 = 1 << 17;
const BLOCKS_A_SEGMENT: u64 = 8;
const MIN_BLOCKS: u64 = 1024;

pub(crate) struct Locator<'a> {
    pub text: Text<'a>,
    /// For each block of the text, the first segment that ends after its start.
    firsts: Vec<u32>,
    shift: u32,
    /// The end and the record of each segment, and then an end that no position reaches.
    segments: Vec<(u64, u64)>,
}

impl<'a> Locator<'a> {
    pub fn new(text: Text<'a>) -> Self {
        let count = text.segment_count();
        let shift = bits_for(text.len() / (BLOCKS_A_SEGMENT * count).max(MIN_BLOCKS));
        let (mut firsts, mut segments) = (Vec::new(), Vec::new());
        if count <= MAX_SEGMENTS {
            segments.extend((0..count).map(|index| text.segment(index)).map(|s| (s.end, s.record)));
            segments.push((u64::MAX, 0));
            let first = |block: u64| text.segment_index(block << shift).min(count) as u32;
            firsts.extend((0..=text.len() >> shift).map(first));
        }
        Self { text, firsts, shift, segments }
    }

    /// The end and the record of the segment of `position`, which must not be a blank.
    #[inline(always)]
    pub fn locate(&self, position: u64) -> (u64, u64) {
        if let Some(&first) = self.firsts.get((position >> self.shift) as usize) {
            // The step to the next segment is needed too often to be predicted.
            let step = usize::from(self.segments[first as usize].0 <= position);
            let found = self.segments[first as usize + step];
            if position < found.0 {
                return found;
            }
        }
        let segment = self.text.segment_at(position);
        (segment.end, segment.record)
    }
}
