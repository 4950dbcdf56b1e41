//! What the workers can work out about sorted suffixes before the writer gets them.

use index_format::{DEEP, JumpKeys, Text};

use super::nodes::large_node_edges;
use crate::bits::flagged;
use crate::locator::Locator;
use crate::prepare::Prepared;
use crate::sort::Sorted;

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
    locator: Locator<'a>,
    keys: JumpKeys,
    several_records: bool,
}

impl<'a> RunMaker<'a> {
    pub fn new(prepared: &'a Prepared) -> Self {
        let metadata = &prepared.metadata;
        let keys = JumpKeys::new(metadata, metadata.jump_depth);
        Self {
            locator: Locator::new(Text::new(prepared)),
            keys,
            several_records: metadata.records > 1,
        }
    }

    /// `sorted` must not be empty.
    pub fn run(&self, mut sorted: Sorted) -> Run {
        let text = &self.locator.text;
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
        let positions = if self.several_records { &sorted.positions[..] } else { &[] };
        let records = positions.iter().map(|&position| self.locator.locate(position).1).collect();
        Run { large_edges: large_node_edges(&depths), sorted, depths, keys, records }
    }
}
