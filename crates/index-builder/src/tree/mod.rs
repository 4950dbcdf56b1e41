//! Sorted suffixes in, the tree's sections out. Every algorithm and `merge` end here, which is why
//! they write the same bytes.

mod figures;
mod minima;
mod nodes;
mod run;

use index_format::{Alphabet, DEEP, FileKind, JumpKeys, LARGE, Samples, Section, Text};

use crate::bits::gather_bits;
use crate::output::{ArrayWriter, Output, SectionWriter};
use crate::prepare::Prepared;
use crate::sort::Sorted;
use crate::{Result, Summary};
use figures::Figures;
use minima::MinimaWriter;
use nodes::NodeWriter;
pub(crate) use run::{Run, RunMaker};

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
        let rank = self.leaves.len();
        sorted.join(0, self.previous, &self.samples);
        self.previous = sorted.positions.last().copied();
        depths[0] = sorted.lcps[0].min(DEEP.into()) as u8;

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
