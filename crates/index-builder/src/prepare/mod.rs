//! Everything that the sort needs and every part shares: the text, its tables and the sample.

mod derived;
mod hashes;
mod sample;
mod shape;
mod stored;

use std::collections::BTreeMap;

use index_format::{Metadata, PackedWriter, Samples, Section, Sections, bits_for};
use rayon::prelude::*;

use crate::mapping::Array;
use crate::progress::Reporter;
use crate::{Records, Result};

pub(crate) use stored::Stored;

/// The sections from `RecordStarts` to `SampleMinima`, and the metadata without the tree's figures.
pub(crate) struct Prepared {
    pub metadata: Metadata,
    bytes: Bytes,
}

enum Bytes {
    InMemory(BTreeMap<Section, Array<u8>>),
    InFile(Box<Stored>),
}

impl Sections for Prepared {
    fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    fn bytes(&self, section: Section) -> &[u8] {
        match &self.bytes {
            Bytes::InMemory(sections) => sections.get(&section).map_or(&[], |bytes| bytes),
            Bytes::InFile(stored) => stored.section(section),
        }
    }
}

impl From<Stored> for Prepared {
    fn from(stored: Stored) -> Self {
        Self { metadata: stored.metadata.clone(), bytes: Bytes::InFile(Box::new(stored)) }
    }
}

impl Prepared {
    /// The sections that a prepared text has.
    pub fn sections() -> impl Iterator<Item = Section> {
        Section::span(Section::RecordStarts, Section::SampleMinima)
    }

    /// The metadata of `records`, as far as it is known without reading their text.
    pub fn outline(records: &mut Records, least_position_bits: u8) -> Metadata {
        records.close_segment();
        shape::outline(records, least_position_bits)
    }

    /// Stores the text and the tables. The hashes and the sample are still to come.
    pub fn pack(records: Records, metadata: Metadata) -> Result<Self> {
        let Records { text, starts, names, name_ends, segments, .. } = records;
        let mut this = Self { metadata, bytes: Bytes::InMemory(BTreeMap::new()) };
        this.put(Section::Text, &text.finish())?;
        this.put(Section::Names, &names)?;
        let name = |record: u64| {
            let end = 2 * record as usize;
            &names[end.checked_sub(1).map_or(0, |i| name_ends[i]) as usize..name_ends[end] as usize]
        };
        let mut order: Vec<u64> = (0..this.metadata.records).collect();
        order.par_sort_unstable_by_key(|&record| (name(record), record));
        this.put_array(Section::NameOrder, order)?;
        this.put_array(Section::NameEnds, name_ends)?;
        let symbols = this.metadata.symbols;
        this.put_array(Section::RecordStarts, starts.into_iter().chain([symbols]))?;
        this.put_array(
            Section::Segments,
            segments.iter().flat_map(|s| [s.start, s.end, s.record]),
        )?;
        let shift = this.metadata.segment_shift;
        let mut first = 0;
        let directory = (0..(symbols >> shift) + 2).map(|block| {
            first += segments[first..].iter().take_while(|s| s.end <= block << shift).count();
            first as u64
        });
        this.put_array(Section::SegmentDirectory, directory)?;
        this.put_array(Section::CaseChanges, records.case_changes)?;
        this.put_array(Section::UracilChanges, records.uracil_changes)?;
        this.put_array(Section::BlankChanges, records.blank_changes)?;
        (this.metadata.jump_symbols, this.metadata.jump_depth) = shape::jump_table(&this);
        Ok(this)
    }

    /// Adds the hashes and the sample, side by side.
    pub fn complete(&mut self, progress: &Reporter) -> Result<()> {
        let (sample, hashes) = rayon::join(|| sample::sort(self, progress), || hashes::of(self));
        let sample = sample?;
        self.put_hashes(hashes)?;
        self.put_sample(sample.ranks.iter().map(|&rank| rank.into()), || sample.lcps())
    }

    fn put_hashes(&mut self, (digest, md5s): ([u8; 32], Vec<[u8; 16]>)) -> Result<()> {
        self.metadata.digest = digest;
        self.put(Section::RecordMd5, md5s.as_flattened())
    }

    /// Stores the rank of each sampled position and the LCP of each rank, with the sparse table.
    fn put_sample<Lcps: Iterator<Item = u64>>(
        &mut self,
        ranks: impl Iterator<Item = u64>,
        lcps: impl Fn() -> Lcps,
    ) -> Result<()> {
        let mut row = vec![u64::MAX; self.metadata.samples.div_ceil(Samples::BLOCK) as usize];
        let mut longest = 0;
        for (rank, lcp) in lcps().enumerate() {
            let least = &mut row[rank / Samples::BLOCK as usize];
            (*least, longest) = (lcp.min(*least), lcp.max(longest));
        }
        self.metadata.sample_lcp_bits = bits_for(longest) as u8;
        let mut table = PackedWriter::new(bits_for(longest));
        for level in 0..bits_for(row.len() as u64) {
            table.extend(row.iter().copied());
            for block in 0..row.len() {
                row[block] = row[block].min(row.get(block + (1 << level)).map_or(u64::MAX, |&m| m));
            }
        }
        self.put(Section::SampleMinima, &table.finish())?;
        self.put_array(Section::SampleLcps, lcps())?;
        self.put_array(Section::SampleRanks, ranks)
    }

    fn put_array(&mut self, section: Section, values: impl IntoIterator<Item = u64>) -> Result<()> {
        let (_, width) = self.metadata.array_shape(section).expect("the section is an array");
        self.put(section, &PackedWriter::pack(width, values))
    }

    fn put(&mut self, section: Section, bytes: &[u8]) -> Result<()> {
        debug_assert_eq!(self.metadata.section_bytes(section), Some(bytes.len() as u64));
        if let Bytes::InMemory(sections) = &mut self.bytes {
            sections.insert(section, Array::copy_of(bytes)?);
        }
        Ok(())
    }
}
