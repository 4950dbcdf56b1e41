//! The joined text and the segments that blanks and the ends of records cut it into.

use crate::{Packed, Section, Sections, Symbols};

/// A maximal stretch of one record without a blank. Every suffix ends with its segment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Segment {
    /// Its first position in the joined text.
    pub start: u64,
    /// The position after its last.
    pub end: u64,
    /// Its record.
    pub record: u64,
}

/// A view of the joined text. The records follow each other with nothing between them.
#[derive(Clone, Copy, Debug)]
pub struct Text<'a> {
    /// The symbols. A DNA blank is stored as 0.
    pub symbols: Symbols<'a>,
    len: u64,
    segments: Packed<'a>,
    segment_count: u64,
    directory: Packed<'a>,
    shift: u32,
}

impl<'a> Text<'a> {
    /// The text of an index.
    pub fn new(sections: &'a impl Sections) -> Self {
        let metadata = sections.metadata();
        Self {
            symbols: Symbols::new(sections.bytes(Section::Text), metadata.alphabet.log_bits()),
            len: metadata.symbols,
            segments: sections.array(Section::Segments),
            segment_count: metadata.segments,
            directory: sections.array(Section::SegmentDirectory),
            shift: metadata.segment_shift.into(),
        }
    }

    /// The number of positions, blanks included.
    #[inline]
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Whether there are no positions.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The number of segments.
    pub fn segment_count(&self) -> u64 {
        self.segment_count
    }

    /// The segment numbered `index`, cut to lie within the text.
    #[inline(always)]
    pub fn segment(&self, index: u64) -> Segment {
        let end = self.segment_end(index);
        let start = self.segments.get(3 * index).min(end);
        Segment { start, end, record: self.segments.get(3 * index + 2) }
    }

    /// The number of the first segment that ends after `position`.
    #[inline(always)]
    pub fn segment_index(&self, position: u64) -> u64 {
        let first = self.directory.get(position >> self.shift);
        if position < self.segment_end(first) { first } else { self.later_segment(position, first) }
    }

    /// The segment that holds `position`, or the next one if that is a blank.
    #[inline(always)]
    pub fn segment_at(&self, position: u64) -> Segment {
        self.segment(self.segment_index(position))
    }

    /// The record of `position`, which must not be a blank.
    #[inline(always)]
    pub fn record_at(&self, position: u64) -> u64 {
        self.segments.get(3 * self.segment_index(position) + 2)
    }

    /// The length of the suffix at `position`, which must not be a blank.
    #[inline(always)]
    pub fn suffix_len(&self, position: u64) -> u64 {
        let first = self.directory.get(position >> self.shift);
        match self.segment_end(first).checked_sub(position) {
            Some(len @ 1..) => len,
            _ => self.segment_end(self.later_segment(position, first)).saturating_sub(position),
        }
    }

    /// The segments that overlap `start..end`, whole.
    pub fn segments_in(&self, start: u64, end: u64) -> impl Iterator<Item = Segment> + use<'a> {
        let text = *self;
        (text.segment_index(start)..text.segment_count)
            .map(move |index| text.segment(index))
            .take_while(move |segment| segment.start < end)
    }

    #[inline(always)]
    fn segment_end(&self, index: u64) -> u64 {
        self.segments.get(3 * index + 1).min(self.len)
    }

    fn later_segment(&self, position: u64, first: u64) -> u64 {
        let (mut low, mut high) = (first + 1, self.directory.get((position >> self.shift) + 1));
        while low < high {
            let middle = low + (high - low) / 2;
            if self.segment_end(middle) <= position {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        low.min(self.segment_count)
    }
}
