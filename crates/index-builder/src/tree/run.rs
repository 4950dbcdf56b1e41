//! What the workers can work out about sorted suffixes before the writer gets them.

use index_format::{DEEP, JumpKeys, RecordTable, Text, bits_for};

use super::nodes::large_node_edges;
use crate::bits::flagged;
use crate::prepare::Prepared;
use crate::sort::Sorted;

/// Few enough blocks of the text for their records to stay in the fastest cache.
const BLOCKS: u64 = 4096;
/// Stands for the record of a block that has more than one.
const MIXED: u32 = u32::MAX;

/// Sorted suffixes with all that can be worked out about them apart from the others.
pub(crate) struct Run {
    pub(super) sorted: Sorted,
    pub(super) depths: Vec<u8>,
    /// The place and the key of the first suffix and of each whose jump key is new.
    pub(super) keys: Vec<(usize, u64)>,
    /// The places of the edges that can belong to large nodes.
    pub(super) large_edges: Vec<usize>,
    /// The record of each suffix, if there are several records.
    pub(super) records: Vec<u64>,
}

/// Makes [`Run`]s, on any thread.
pub(crate) struct RunMaker<'a> {
    text: Text<'a>,
    keys: JumpKeys,
    /// If there are several records: for each block of the text, its record or [`MIXED`].
    block_records: Vec<u32>,
    block_shift: u32,
}

impl<'a> RunMaker<'a> {
    pub fn new(prepared: &'a Prepared) -> Self {
        let metadata = &prepared.metadata;
        let keys = JumpKeys::new(metadata, metadata.jump_depth);
        let (text, table) = (Text::new(prepared), RecordTable::new(prepared));
        let block_shift = bits_for(text.len() / BLOCKS);
        let mut block_records = Vec::new();
        if metadata.records > 1 {
            block_records = vec![MIXED; BLOCKS as usize];
            for record in 0..metadata.records.min(MIXED.into()) {
                let extent = table.extent(record).unwrap_or_default();
                let whole = extent.start.div_ceil(1 << block_shift)..extent.end >> block_shift;
                whole.for_each(|block| block_records[block as usize] = record as u32);
            }
        }
        Self { text, keys, block_records, block_shift }
    }

    #[inline(always)]
    fn record_at(&self, position: u64) -> u64 {
        match self.block_records[(position >> self.block_shift) as usize] {
            MIXED => self.text.record_at(position),
            record => record.into(),
        }
    }

    /// `sorted` must not be empty.
    pub fn run(&self, mut sorted: Sorted) -> Run {
        let text = &self.text;
        sorted.lcps[0] = 0;
        let depths: Vec<u8> = sorted.lcps.iter().map(|&lcp| lcp.min(DEEP.into()) as u8).collect();
        let key_depth = self.keys.depth() as u8;
        let shallow: Vec<u8> = depths.iter().map(|&depth| u8::from(depth < key_depth)).collect();
        let mut keys: Vec<(usize, u64)> =
            flagged(&shallow).into_iter().map(|place| (place, 0)).collect();
        keys.iter().for_each(|&(place, _)| text.symbols.prefetch(sorted.positions[place]));
        for (place, key) in &mut keys {
            let position = sorted.positions[*place];
            *key = self.keys.key(&text.symbols, position, text.suffix_len(position));
        }
        keys.dedup_by_key(|(_, key)| *key);
        let positions = if self.block_records.is_empty() { &[] } else { &sorted.positions[..] };
        let records = positions.iter().map(|&position| self.record_at(position)).collect();
        Run { large_edges: large_node_edges(&depths), sorted, depths, keys, records }
    }
}
