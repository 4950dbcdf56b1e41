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
use nodes::NodeWriter;

/// Sorted suffixes with all that can be worked out about them apart from the others.
pub(crate) struct Run {
    sorted: Sorted,
    depths: Vec<u8>,
    /// The place and the key of the first suffix and of each whose jump key is new.
    keys: Vec<(usize, u64)>,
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
        let mut keys: Vec<(usize, u64)> = Vec::with_capacity(depths.len() / 8);
        for (block, depths) in depths.chunks(64).enumerate() {
            let shallow =
                |mask, &depth: &u8| mask << 1 | u64::from(u64::from(depth) < self.keys.depth());
            let mut mask = depths.iter().rev().fold(0u64, shallow);
            while mask != 0 {
                let place = 64 * block + mask.trailing_zeros() as usize;
                text.symbols.prefetch(sorted.positions[place]);
                keys.push((place, 0));
                mask &= mask - 1;
            }
        }
        for (place, key) in &mut keys {
            let position = sorted.positions[*place];
            *key = self.keys.key(&text.symbols, position, text.suffix_len(position));
        }
        keys.dedup_by_key(|(_, key)| *key);
        let positions = if self.several_records { &sorted.positions[..] } else { &[] };
        let records = positions.iter().map(|&position| text.record_at(position)).collect();
        Run { sorted, depths, keys, records }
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
        let Run { mut sorted, mut depths, keys, records: mut links } = run;
        let (rank, first) = (self.leaves.len(), sorted.positions[0]);
        let lcp = self.previous.map_or(0, |previous| self.samples.lce(previous, first));
        self.previous = sorted.positions.last().copied();
        sorted.lcps[0] = lcp;
        sorted.edges[0] = edge_symbol(&Text::new(self.prepared), first, lcp);
        depths[0] = lcp.min(DEEP.into()) as u8;

        self.leaves.extend(sorted.positions.iter().copied())?;
        self.depths.write(&depths)?;
        self.write_edges(&sorted.edges)?;
        self.figures.add(&sorted.lcps);
        self.depth_minima.extend(&depths)?;
        self.leaf_minima.extend(&sorted.positions)?;
        for (leaf, link) in (rank..).zip(&mut links) {
            *link = std::mem::replace(&mut self.latest_leaves[*link as usize], leaf + 1);
        }
        self.record_minima.extend(&links)?;

        for (number, &(start, key)) in keys.iter().enumerate() {
            let leaf = rank + start as u64;
            let opens = key >= self.jump.len();
            if opens {
                self.nodes.close_range(leaf)?;
                self.jump.fill(key + 1, leaf)?;
            }
            // Only a large range has nodes, but the first and the last may go on in another run.
            let end = keys.get(number + 1).map_or(depths.len(), |&(next, _)| next);
            if (end - start) as u64 > LARGE || !opens || end == depths.len() {
                let from = start + usize::from(opens);
                self.nodes.add(rank + from as u64, &depths[from..end], &sorted.edges[from..end])?;
            }
        }
        Ok(sorted)
    }

    fn write_edges(&mut self, symbols: &[u8]) -> Result<()> {
        if self.prepared.metadata.alphabet != Alphabet::Dna {
            return self.edges.write(symbols);
        }
        self.loose_edges.extend_from_slice(symbols);
        let (groups, rest) = self.loose_edges.as_chunks::<64>();
        let planes: Vec<u8> = groups.iter().flat_map(bit_planes).collect();
        self.loose_edges.drain(..self.loose_edges.len() - rest.len());
        self.edges.write(&planes)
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

/// The low bits of 64 DNA symbols, then their high bits.
fn bit_planes(symbols: &[u8; 64]) -> [u8; 16] {
    std::array::from_fn(|i| {
        let eight = u64::from_le_bytes(symbols.as_chunks().0[i % 8]);
        // The product gathers the lowest bit of each byte in its highest byte.
        ((eight >> (i / 8) & (u64::MAX / 255)).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
    })
}
