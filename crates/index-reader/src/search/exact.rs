//! Plain patterns without mismatches: a range of leaves for each strand.

use std::ops::Range;

use index_format::Words;

use crate::flat::{BATCH, Flat, Probe};
use crate::strings::{Extender, Packer, View};
use crate::vector::Vectors;
use crate::{Strand, Strands};

/// The leaves of a pattern and of its reverse complement.
pub(super) type Leaves = [Range<u64>; 2];

pub(super) struct Exact<'a> {
    flat: &'a Flat<'a>,
    packer: Packer<'a>,
    probes: Vec<Probe>,
    /// The pattern and the strand of each probe.
    owners: Vec<(usize, Strand)>,
}

impl<'a> Exact<'a> {
    pub fn new(flat: &'a Flat<'a>) -> Self {
        Self { flat, packer: Packer::new(flat), probes: Vec::new(), owners: Vec::new() }
    }

    /// How many patterns fill a batch.
    pub fn batch_len(strands: Strands) -> usize {
        BATCH / strands.each().count()
    }

    /// Sets `found` to the leaves of each of a batch of patterns, or to `None` for one with a
    /// letter that is not a symbol of the index.
    pub fn find(&mut self, patterns: &[&[u8]], strands: Strands, found: &mut Vec<Option<Leaves>>) {
        let flat = self.flat;
        self.packer.clear();
        self.probes.clear();
        self.owners.clear();
        found.clear();
        flat.vectors.run(
            #[inline(always)]
            |vectors| {
                for (number, pattern) in patterns.iter().enumerate() {
                    found.push(self.add(vectors, number, pattern, strands).then_some([0..0, 0..0]));
                }
            },
        );
        let string = Extender::new(flat, View::forward(self.packer.symbols()));
        flat.descend(&string.view, &mut self.probes);
        flat.vectors.run(
            #[inline(always)]
            |_| {
                for (probe, &(number, strand)) in self.probes.iter().zip(&self.owners) {
                    if let Some(leaves) = &mut found[number] {
                        leaves[strand as usize] = flat.matching_leaves(&string, probe);
                    }
                }
            },
        );
    }

    /// Adds a probe for each strand, if the pattern is plain.
    #[inline(always)]
    fn add(&mut self, vectors: Vectors, number: usize, pattern: &[u8], strands: Strands) -> bool {
        let (len, mut plain) = (pattern.len() as u64, true);
        let forward = self.packer.push(vectors, pattern, |_| plain = false);
        if !plain || len == 0 {
            return plain;
        }
        let reverse =
            strands.has(Strand::Reverse).then(|| self.packer.push_reverse_complement(forward, len));
        let symbols = self.packer.symbols();
        let once =
            reverse.is_some_and(|reverse| symbols.common(forward, &symbols, reverse, len) == len);
        if once || strands.has(Strand::Forward) {
            self.probes.push(Probe::new(forward, len));
            self.owners.push((number, Strand::Forward));
        }
        if let Some(reverse) = reverse.filter(|_| !once) {
            self.probes.push(Probe::new(reverse, len));
            self.owners.push((number, Strand::Reverse));
        }
        true
    }
}
