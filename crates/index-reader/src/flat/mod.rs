//! The tree as the file has it: ranges of leaves, by rank, over positions in the joined text.
//!
//! This is the one layer that reads sections. It keeps every rank and position that it hands out
//! within bounds, and notes the section when a stored value is impossible.

mod descent;
mod finish;
mod listing;
mod ranges;
mod steps;

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use index_format::{Alphabet, Samples, Section, Sections, Text, Words};
use index_format::{BLANK, Edges, FormatError, JumpKeys, Metadata, Minima, Packed, RecordTable};

use crate::index::IndexFile;
use crate::vector::Vectors;
use crate::{Error, Place, Result, Span};
pub(crate) use descent::{BATCH, Probe};
pub(crate) use finish::Longest;

pub(crate) struct Flat<'a> {
    pub file: &'a IndexFile,
    pub metadata: &'a Metadata,
    pub text: Text<'a>,
    pub samples: Samples<'a>,
    pub records: RecordTable<'a>,
    pub keys: JumpKeys,
    pub vectors: Vectors,
    /// The symbol of each letter; [`BLANK`] if it is a blank or occurs nowhere in the index.
    pub symbol_of: [u16; 256],
    leaves: Packed<'a>,
    depths: &'a [u8],
    edges: Edges<'a>,
    depth_levels: &'a [u8],
    depth_minima: Minima<'a>,
    leaf_minima: Minima<'a>,
    record_minima: Minima<'a>,
    jump: Packed<'a>,
    node_entries: Packed<'a>,
    nodes: &'a [u8],
    /// The number of the first section that was found damaged, or 0.
    damage: AtomicU32,
}

impl<'a> Flat<'a> {
    pub fn new(file: &'a IndexFile, vectors: Vectors) -> Self {
        let metadata = file.metadata();
        let minima = |section| Minima::new(file.array(section), metadata.leaves);
        let occurs = |symbol| metadata.jump_symbols.binary_search(&(symbol as u8)).is_ok();
        let table = metadata.alphabet.symbol_table(metadata.ignore_case);
        Self {
            file,
            metadata,
            text: Text::new(file),
            samples: Samples::new(file),
            records: RecordTable::new(file),
            keys: JumpKeys::new(metadata, metadata.jump_depth),
            vectors,
            symbol_of: table.map(|symbol| if occurs(symbol) { symbol } else { BLANK }),
            leaves: file.array(Section::Leaves),
            depths: file.bytes(Section::Depths),
            edges: Edges::new(file),
            depth_levels: file.bytes(Section::DepthMinima),
            depth_minima: minima(Section::DepthMinima),
            leaf_minima: minima(Section::LeafMinima),
            record_minima: minima(Section::RecordMinima),
            jump: file.array(Section::Jump),
            node_entries: file.array(Section::NodeEntries),
            nodes: file.bytes(Section::Nodes),
            damage: AtomicU32::new(0),
        }
    }

    /// Notes that `section` is damaged, and gives a harmless value to go on with.
    #[cold]
    pub fn damaged<T: Default>(&self, section: Section) -> T {
        let _ = self.damage.compare_exchange(0, section as u32, Relaxed, Relaxed);
        T::default()
    }

    /// A value that only damage to `section` could have kept from being there.
    #[inline(always)]
    pub fn sound<T: Default>(&self, value: Option<T>, section: Section) -> T {
        value.unwrap_or_else(|| self.damaged(section))
    }

    #[inline]
    pub fn check(&self) -> Result<()> {
        match self.damage.load(Relaxed) {
            0 => Ok(()),
            id => Err(self.damage_error(id)),
        }
    }

    #[cold]
    fn damage_error(&self, id: u32) -> Error {
        let section = Section::from_id(id).map_or("header", Section::name);
        let cause = "it holds a value that the other sections rule out";
        Error::format(&self.file.path, FormatError::damaged(section, cause))
    }

    #[inline(always)]
    pub fn is_dna(&self) -> bool {
        self.metadata.alphabet == Alphabet::Dna
    }

    #[inline(always)]
    pub fn leaf_count(&self) -> u64 {
        self.leaves.len()
    }

    /// Where the suffix of the leaf `rank` starts.
    #[inline(always)]
    pub fn leaf(&self, rank: u64) -> u64 {
        let position = self.leaves.get(rank);
        if position < self.text.len() { position } else { self.damaged(Section::Leaves) }
    }

    /// [`leaf`](Self::leaf) if the leaf `exists`, and otherwise 0, without a branch.
    #[inline(always)]
    fn leaf_if(&self, rank: u64, exists: bool) -> u64 {
        let position = self.leaves.get(rank) & u64::from(exists).wrapping_neg();
        if position < self.text.len().max(1) { position } else { self.damaged(Section::Leaves) }
    }

    #[inline(always)]
    pub fn prefetch_leaf(&self, rank: u64) {
        self.leaves.prefetch(rank);
    }

    /// The symbol before `position` in its segment.
    #[inline]
    pub fn symbol_before(&self, position: u64) -> Option<u8> {
        (position > self.text.segment_at(position).start)
            .then(|| self.text.symbols.symbol(position - 1))
    }

    /// The symbol at `offset` in the suffix at `position`.
    #[inline]
    pub fn symbol_in(&self, position: u64, offset: u64) -> Option<u8> {
        (offset < self.text.suffix_len(position))
            .then(|| self.text.symbols.symbol(position + offset))
    }

    #[inline]
    pub fn record_extent(&self, record: usize) -> Range<u64> {
        self.sound(self.records.extent(record as u64), Section::RecordStarts)
    }

    /// The record that holds `position`, which is not a blank.
    #[inline]
    pub fn record_at(&self, position: u64) -> usize {
        let record = self.text.record_at(position);
        if record < self.metadata.records {
            record as usize
        } else {
            self.damaged(Section::Segments)
        }
    }

    /// The `len` symbols from `position` on, none of them a blank, in their record's coordinates.
    #[inline]
    pub fn span(&self, position: u64, len: u64) -> Span {
        let record = self.record_at(position);
        let extent = self.record_extent(record);
        if position < extent.start || position + len > extent.end {
            return self.damaged(Section::Segments);
        }
        let start = position - extent.start;
        Span { record, start, end: start + len }
    }

    pub fn place(&self, position: u64) -> Place {
        let span = self.span(position, 0);
        Place::new(span.record, span.start)
    }

    /// The position of the suffix at `place`, or `None` at a blank or at the record's end.
    pub fn suffix_at(&self, place: Place) -> Result<Option<u64>> {
        if place.record as u64 >= self.metadata.records {
            return Err(self.no_such_record(place.record));
        }
        let extent = self.record_extent(place.record);
        let len = extent.end - extent.start;
        self.check()?;
        if place.position > len {
            let name = self.records.name(place.record as u64).unwrap_or_default().escape_ascii();
            return Err(Error::query(format!(
                "position {} is past the end of record `{name}`, which has {len} symbols; \
                 positions count from 0",
                place.position
            )));
        }
        let position = extent.start + place.position;
        let segment = self.text.segment_at(position);
        Ok((place.position < len && (segment.start..segment.end).contains(&position))
            .then_some(position))
    }

    pub fn no_such_record(&self, record: usize) -> Error {
        let count = self.metadata.records;
        Error::query(format!("there is no record {record}: the index has {count}, numbered from 0"))
    }
}
