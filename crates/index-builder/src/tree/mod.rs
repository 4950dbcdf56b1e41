//! Sorted suffixes in, the tree's sections out. Every algorithm and `merge` end here, which is why
//! they write the same bytes.

mod figures;
mod minima;
mod nodes;

use index_format::{Alphabet, DEEP, FileKind, JumpKeys, LARGE, Samples, Section, Text};

use crate::output::{ArrayWriter, Output, SectionWriter};
use crate::prepare::Prepared;
use crate::sort::{Sorted, edge_symbol};
use crate::{Result, Summary};
use figures::Figures;
use minima::MinimaWriter;
use nodes::{NodeWriter, large_node_edges};

/// Sorted suffixes with all that can be worked out about them apart from the others.
pub(crate) struct Run {
    sorted: Sorted,
    depths: Vec<u8>,
    /// The place and the key of the first suffix and of each whose jump key is new.
    keys: Vec<(usize, u64)>,
    /// The places of the edges that can belong to large nodes.
    large_edges: Vec<usize>,
    /// The record of each suffix, if there are several records.
    records: Vec<u64>,
}

/// Makes [`Run`]s, on any thread.
pub(crate) struct RunMaker<'a> {
    text: Text<'a>,
    keys: JumpKeys,
    several_records: bool,
}

impl<'a> RunMaker<'a> {
    pub fn new(prepared: &'a Prepared) -> Self {
        let metadata = &prepared.metadata;
        let keys = JumpKeys::new(metadata, metadata.jump_depth);
        Self { text: Text::new(prepared), keys, several_records: metadata.records > 1 }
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
        let positions = if self.several_records { &sorted.positions[..] } else { &[] };
        let records = positions.iter().map(|&position| text.record_at(position)).collect();
        Run { large_edges: large_node_edges(&depths), sorted, depths, keys, records }
    }
}

/// Writes an index from its runs, in order.
pub(crate) struct TreeWriter<'a> {
    prepared: &'a Prepared,
    output: &'a Output,
    samples: Samples<'a>,
    finished: Vec<SectionWriter<'a>>,
    leaves: ArrayWriter<'a>,
    depths: SectionWriter<'a>,
    edges: SectionWriter<'a>,
    /// DNA edge symbols that do not yet fill a group of 64.
    loose_edges: Vec<u8>,
    depth_minima: MinimaWriter<'a>,
    leaf_minima: MinimaWriter<'a>,
    record_minima: MinimaWriter<'a>,
    /// For each record, one more than the rank of its latest leaf.
    latest_leaves: Vec<u64>,
    jump: ArrayWriter<'a>,
    nodes: NodeWriter<'a>,
    figures: Figures,
    /// The position of the latest leaf.
    previous: Option<u64>,
}

impl<'a> TreeWriter<'a> {
    /// The sections of an index, in order.
    pub fn sections() -> impl Iterator<Item = Section> {
        Section::span(Section::Metadata, Section::Nodes)
    }

    pub fn new(prepared: &'a Prepared, output: &'a Output) -> Result<Self> {
        let metadata = &prepared.metadata;
        let array = |section| output.array(section, metadata);
        Ok(Self {
            prepared,
            output,
            samples: Samples::new(prepared),
            finished: output.copy(prepared, Prepared::sections())?,
            leaves: array(Section::Leaves),
            depths: output.section(Section::Depths),
            edges: output.section(Section::Edges),
            loose_edges: Vec::new(),
            depth_minima: MinimaWriter::new(array(Section::DepthMinima)),
            leaf_minima: MinimaWriter::new(array(Section::LeafMinima)),
            record_minima: MinimaWriter::new(array(Section::RecordMinima)),
            latest_leaves: vec![0; metadata.records as usize],
            jump: array(Section::Jump),
            nodes: NodeWriter::new(output.section(Section::Nodes), array(Section::NodeEntries)),
            figures: Figures::default(),
            previous: None,
        })
    }

    /// Appends a run, and gives its arrays back for reuse.
    pub fn push(&mut self, run: Run) -> Result<Sorted> {
        let Run { mut sorted, mut depths, keys, large_edges, records: mut links } = run;
        let (rank, first) = (self.leaves.len(), sorted.positions[0]);
        let lcp = self.previous.map_or(0, |previous| self.samples.lce(previous, first));
        self.previous = sorted.positions.last().copied();
        sorted.lcps[0] = lcp;
        sorted.edges[0] = edge_symbol(&Text::new(self.prepared), first, lcp);
        depths[0] = lcp.min(DEEP.into()) as u8;

        self.leaves.extend_from_slice(&sorted.positions)?;
        self.depths.write(&depths)?;
        self.write_edges(&sorted.edges)?;
        self.figures.add(&sorted.lcps);
        self.depth_minima.extend(&depths)?;
        self.leaf_minima.extend(&sorted.positions)?;
        for (leaf, link) in (rank..).zip(&mut links) {
            *link = std::mem::replace(&mut self.latest_leaves[*link as usize], leaf + 1);
        }
        self.record_minima.extend(&links)?;

        let mut large_edges = &large_edges[..];
        for (number, &(start, key)) in keys.iter().enumerate() {
            // The first range may have begun in an earlier run.
            let (leaf, opens) = (rank + start as u64, key >= self.jump.len());
            if opens {
                self.nodes.close_range(leaf)?;
                self.jump.fill(key + 1, leaf)?;
            }
            let end = keys.get(number + 1).map_or(depths.len(), |&(next, _)| next);
            while let Some((&place, later)) =
                large_edges.split_first().filter(|(place, _)| **place < end)
            {
                if !(opens && place == start) && depths[place] < DEEP {
                    self.nodes.add(rank + place as u64, depths[place], sorted.edges[place]);
                }
                large_edges = later;
            }
        }
        self.nodes.flush()?;
        Ok(sorted)
    }

    fn write_edges(&mut self, symbols: &[u8]) -> Result<()> {
        if self.prepared.metadata.alphabet != Alphabet::Dna {
            return self.edges.write(symbols);
        }
        self.loose_edges.extend_from_slice(symbols);
        let (groups, rest) = self.loose_edges.as_chunks::<64>();
        let planes =
            |group| [gather_bits(group, 0).to_le_bytes(), gather_bits(group, 1).to_le_bytes()];
        let planes: Vec<_> = groups.iter().map(planes).collect();
        self.loose_edges.drain(..self.loose_edges.len() - rest.len());
        self.edges.write(planes.as_flattened().as_flattened())
    }

    /// Completes the file and puts it under its name.
    pub fn finish(mut self) -> Result<Summary> {
        let mut metadata = self.prepared.metadata.clone();
        self.depths.write(&[0; LARGE as usize])?;
        let dna = metadata.alphabet == Alphabet::Dna;
        self.write_edges(&vec![0; if dna { 128 - self.loose_edges.len() } else { 64 }])?;
        self.nodes.close_range(metadata.leaves)?;
        let keys = JumpKeys::new(&metadata, metadata.jump_depth).total();
        self.jump.fill(keys + 1, metadata.leaves)?;
        self.figures.record(&Text::new(self.prepared), &mut metadata);

        self.finished.extend([self.depths, self.edges, self.leaves.finish()?, self.jump.finish()?]);
        for minima in [self.depth_minima, self.leaf_minima, self.record_minima] {
            self.finished.push(minima.finish()?);
        }
        self.finished.extend(self.nodes.finish(metadata.leaves)?);
        self.output.publish(FileKind::Index, &metadata, self.finished)
    }
}

/// The lowest bit of each of 64 bytes, or with `shift` another.
#[inline(always)]
fn gather_bits(bytes: &[u8; 64], shift: u32) -> u64 {
    bytes.as_chunks().0.iter().rev().fold(0, |bits, eight| {
        // The product gathers the lowest bit of each byte in its highest byte.
        let lowest = u64::from_le_bytes(*eight) >> shift & (u64::MAX / 255);
        bits << 8 | lowest.wrapping_mul(0x0102_0408_1020_4080) >> 56
    })
}

/// The places of the ones among zeros and ones.
fn flagged(flags: &[u8]) -> Vec<usize> {
    let (blocks, rest) = flags.as_chunks();
    let mut places = Vec::with_capacity(flags.len() / 8);
    for (first, block) in (0..).step_by(64).zip(blocks) {
        let mut bits = gather_bits(block, 0);
        while bits != 0 {
            places.push(first + bits.trailing_zeros() as usize);
            bits &= bits - 1;
        }
    }
    places.extend((flags.len() - rest.len()..flags.len()).filter(|&place| flags[place] != 0));
    places
}
