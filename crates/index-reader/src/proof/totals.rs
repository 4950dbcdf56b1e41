//! What depends on all the leaves in order: the tree's figures and the trees of minima.

use index_format::{FAN_OUT, Minima, Section, Sections};

use super::leaves::Stretch;
use super::{Deferred, Proof, expect, expect_figure};
use crate::index::IndexFile;

pub(super) struct Totals<'a> {
    file: &'a IndexFile,
    leaves: u64,
    path: DepthSet,
    inner_nodes: u64,
    longest_repeat: u64,
    distinct_substrings: u128,
    /// For each record, the number of leaves up to and including its latest.
    links: Vec<u64>,
    deferred: Deferred,
}

impl<'a> Totals<'a> {
    pub fn new(file: &'a IndexFile) -> Self {
        Self {
            file,
            leaves: 0,
            path: DepthSet { below: Vec::new(), top: (0, 1) },
            inner_nodes: 1,
            longest_repeat: 0,
            distinct_substrings: 0,
            links: vec![0; file.metadata().records as usize],
            deferred: Deferred::default(),
        }
    }

    /// Takes the next stretch, and gives the number of leaves so far.
    pub fn add(&mut self, stretch: &Stretch) -> u64 {
        self.inner_nodes += self.path.climb_through(&stretch.lcps);
        self.longest_repeat = stretch.lcps.iter().copied().fold(self.longest_repeat, u64::max);
        self.distinct_substrings += u128::from(stretch.new_substrings);
        let minima = self.file.array(Section::RecordMinima);
        let groups = stretch.records.chunks(FAN_OUT as usize);
        for (block, records) in (self.leaves / FAN_OUT..minima.len()).zip(groups) {
            let links = (block * FAN_OUT + 1..)
                .zip(records)
                .map(|(count, &record)| std::mem::replace(&mut self.links[record as usize], count));
            let least = links.fold(u64::MAX, u64::min);
            self.deferred.expect(Section::RecordMinima, block, minima.get(block), least);
        }
        self.leaves += stretch.lcps.len() as u64;
        self.leaves
    }

    /// Call once the leaves and their depths are proven.
    pub fn finish(self) -> Proof {
        let (file, metadata) = (self.file, self.file.metadata());
        self.deferred.finish()?;
        let minima = file.array(Section::DepthMinima);
        let groups = file.bytes(Section::Depths)[..self.leaves as usize].chunks(FAN_OUT as usize);
        for (block, depths) in (0..minima.len()).zip(groups) {
            let least = depths.iter().copied().fold(u8::MAX, u8::min);
            expect(Section::DepthMinima, block, minima.get(block), least.into())?;
        }
        for section in [Section::DepthMinima, Section::LeafMinima, Section::RecordMinima] {
            upper_levels(file, section)?;
        }
        expect_figure("inner_nodes", metadata.inner_nodes, self.inner_nodes)?;
        expect_figure("longest_repeat", metadata.longest_repeat, self.longest_repeat)?;
        expect_figure("distinct_substrings", metadata.distinct_substrings, self.distinct_substrings)
    }
}

/// Proves each level of minima from the one below, given the first.
fn upper_levels(file: &IndexFile, section: Section) -> Proof {
    let (array, mut start) = (file.array(section), 0);
    for len in Minima::level_lens(file.metadata().leaves) {
        let end = start + len;
        for (index, first) in (end..array.len()).zip((start..end).step_by(FAN_OUT as usize)) {
            let least =
                (first..end.min(first + FAN_OUT)).map(|i| array.get(i)).fold(u64::MAX, u64::min);
            expect(section, index, array.get(index), least)?;
        }
        start = end;
    }
    Ok(())
}

/// The string depths of the inner nodes above the latest leaf, as the non-zero words of a bit set,
/// each with its number. Even a path as long as the text takes only two bits a symbol.
struct DepthSet {
    below: Vec<(u64, u64)>,
    top: (u64, u64),
}

impl DepthSet {
    /// Moves past a leaf for each LCP, and counts the nodes that were not yet on the path.
    fn climb_through(&mut self, lcps: &[u64]) -> u64 {
        let (mut top, mut new) = (self.top, 0);
        for &lcp in lcps {
            let (number, bit) = (lcp / 64, 1 << (lcp % 64));
            while top.0 > number {
                top = self.below.pop().expect("the root's word is never taken off");
            }
            if top.0 < number {
                self.below.push(std::mem::replace(&mut top, (number, 0)));
            }
            new += u64::from(top.1 & bit == 0);
            top.1 = top.1 & (bit - 1) | bit;
        }
        self.top = top;
        new
    }
}
