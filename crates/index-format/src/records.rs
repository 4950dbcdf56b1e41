//! The table of records.

use std::ops::Range;

use crate::{Packed, Section, Sections};

/// A view of the records' extents, names, descriptions and MD5s. An accessor gives `None` where
/// the table contradicts itself.
#[derive(Clone, Copy, Debug)]
pub struct RecordTable<'a> {
    starts: Packed<'a>,
    names: &'a [u8],
    name_ends: Packed<'a>,
    order: Packed<'a>,
    md5: &'a [u8],
    symbols: u64,
}

impl<'a> RecordTable<'a> {
    /// The records of an index.
    pub fn new(sections: &'a impl Sections) -> Self {
        Self {
            starts: sections.array(Section::RecordStarts),
            names: sections.bytes(Section::Names),
            name_ends: sections.array(Section::NameEnds),
            order: sections.array(Section::NameOrder),
            md5: sections.bytes(Section::RecordMd5),
            symbols: sections.metadata().symbols,
        }
    }

    /// Where a record lies in the joined text.
    #[inline]
    pub fn extent(&self, record: u64) -> Option<Range<u64>> {
        let (start, end) = (self.starts.get(record), self.starts.get(record + 1));
        (start <= end && end <= self.symbols).then_some(start..end)
    }

    /// A record's name.
    #[inline]
    pub fn name(&self, record: u64) -> Option<&'a [u8]> {
        self.string(2 * record)
    }

    /// A record's description.
    pub fn description(&self, record: u64) -> Option<&'a [u8]> {
        self.string(2 * record + 1)
    }

    /// A record's MD5.
    pub fn md5(&self, record: u64) -> Option<[u8; 16]> {
        self.md5.get(16 * record as usize..)?.first_chunk().copied()
    }

    /// The first record named `name`, by bisection.
    pub fn find(&self, name: &[u8]) -> Option<u64> {
        let count = self.order.len();
        let place = self.order.partition_point(0, count, |record| self.name(record) < Some(name));
        let record = self.order.get(place);
        (place < count && record < count && self.name(record) == Some(name)).then_some(record)
    }

    #[inline]
    fn string(&self, number: u64) -> Option<&'a [u8]> {
        let start = number.checked_sub(1).map_or(0, |before| self.name_ends.get(before));
        self.names.get(start as usize..self.name_ends.get(number) as usize)
    }
}
