//! Each leaf against the one before.
//!
//! Leaves that start at symbols, ascend strictly and are as many as the symbols are the suffix
//! array, so no inverse is needed. Most pairs part within a word of text; the proven sample bounds
//! the cost of the others. Each pair's true LCP then gives its depth, its edge and its jump key.

use std::ops::Range;

use index_format::{DEEP, Edges, FAN_OUT, Packed, Section, Sections, Text, Words};

use super::sample::{Sample, Suffix, relate_by_text};
use super::{Deferred, Proof, fault};
use crate::index::IndexFile;
use crate::parallel::{blocks, in_order};
use crate::vector::Vectors;

const TASK: u64 = 512 * FAN_OUT;
/// The leaves whose cache misses overlap: one step is taken for all before the next.
const BATCH: u64 = 2 * FAN_OUT;
const AHEAD: u64 = 32;

/// Consecutive leaves in proven order, from a multiple of [`FAN_OUT`] on.
#[derive(Default)]
pub(super) struct Stretch {
    pub lcps: Vec<u64>,
    /// The record of each, if there are several records.
    pub records: Vec<u64>,
    /// The sum of the lengths of their suffixes, less their LCPs.
    pub new_substrings: u64,
    deferred: Deferred,
}

/// Proves the leaves, depths, edges and jump table, and hands the stretches to `consume` in order.
pub(super) fn prove(
    file: &IndexFile,
    sample: &Sample<'_>,
    threads: usize,
    mut consume: impl FnMut(&Stretch),
) -> Proof {
    let (checker, vectors) = (Checker::new(file, sample), Vectors::detect());
    let mut deferred = Deferred::default();
    in_order(
        threads,
        blocks(checker.leaves.len(), TASK),
        |ranks, sink| {
            sink.send(vectors.run(
                #[inline(always)]
                |_| checker.stretch(ranks),
            ))
        },
        |stretch| {
            stretch.map(|stretch| {
                consume(&stretch);
                deferred.append(stretch.deferred);
            })
        },
    )?;
    let end = checker.leaves.len();
    checker.expect_jumps(checker.keys_before(end)?..checker.jump.len(), end, &mut deferred);
    deferred.finish()
}

struct Checker<'a> {
    sample: &'a Sample<'a>,
    text: Text<'a>,
    leaves: Packed<'a>,
    depths: &'a [u8],
    edges: Edges<'a>,
    leaf_minima: Packed<'a>,
    jump: Packed<'a>,
    jump_depth: u64,
    radix: u64,
    digits: [u8; 256],
    several_records: bool,
}

impl<'a> Checker<'a> {
    fn new(file: &'a IndexFile, sample: &'a Sample<'a>) -> Self {
        let metadata = file.metadata();
        let symbols = &metadata.jump_symbols;
        Self {
            sample,
            text: Text::new(file),
            leaves: file.array(Section::Leaves),
            depths: file.bytes(Section::Depths),
            edges: Edges::new(file),
            leaf_minima: file.array(Section::LeafMinima),
            jump: file.array(Section::Jump),
            jump_depth: metadata.jump_depth.into(),
            radix: symbols.len() as u64,
            digits: std::array::from_fn(|s| symbols.binary_search(&(s as u8)).unwrap_or(0) as u8),
            several_records: metadata.records > 1,
        }
    }

    /// The suffix and the record of a leaf.
    #[inline(always)]
    fn leaf(&self, rank: u64) -> Proof<(Suffix, u64)> {
        let start = self.leaves.get(rank);
        let index = self.text.segment_index(start);
        let segment = self.text.segment(index);
        if index < self.text.segment_count() && (segment.start..segment.end).contains(&start) {
            return Ok((Suffix { start, len: segment.end - start }, segment.record));
        }
        Err(fault(
            Section::Leaves,
            format_args!("leaf {rank} is at {start}, where no suffix starts"),
        ))
    }

    #[inline(always)]
    fn stretch(&self, ranks: Range<u64>) -> Proof<Stretch> {
        let mut stretch = Stretch::default();
        stretch.lcps.reserve_exact(TASK as usize);
        let (mut keys, symbols) = (self.keys_before(ranks.start)?, &self.text.symbols);
        // The empty suffix, which sorts before all, stands in before the first leaf.
        let mut before = match ranks.start {
            0 => Suffix::default(),
            rank => self.leaf(rank - 1)?.0,
        };
        let (mut suffixes, mut tied) = (Vec::new(), Vec::new());
        for first in ranks.clone().step_by(BATCH as usize) {
            let batch = first..ranks.end.min(first + BATCH);
            let offset = |rank: u64| (rank - ranks.start) as usize;
            suffixes.clear();
            for rank in batch.clone() {
                let ahead = self.leaves.get(rank + AHEAD);
                symbols.prefetch(ahead);
                symbols.prefetch(ahead + 2 * symbols.per_word());
                let (suffix, record) = self.leaf(rank)?;
                let words = [symbols.word(before.start), symbols.word(suffix.start)];
                let lcp = u64::from((words[0] ^ words[1]).leading_zeros() >> symbols.log_bits());
                let (lcp, ascends) = if lcp < symbols.per_word().min(before.len).min(suffix.len) {
                    (lcp, words[0] < words[1])
                } else {
                    // One symbol more than the reach lets the text settle a pair that parts there.
                    let reach = self.sample.reach(before, suffix);
                    relate_by_text(symbols, before, suffix, reach + 1).unwrap_or_else(|| {
                        tied.push((rank, reach, self.sample.slots(before, suffix, reach)));
                        (0, true)
                    })
                };
                in_order_at(rank, ascends)?;
                stretch.lcps.push(lcp);
                if self.several_records {
                    stretch.records.push(record);
                }
                suffixes.push(suffix);
                before = suffix;
            }
            tied.iter_mut().for_each(|(_, _, slots)| *slots = self.sample.ranks_at(*slots));
            for (rank, reach, sample_ranks) in tied.drain(..) {
                let (lcp, ascends) = self.sample.relate_by_ranks(sample_ranks, reach);
                in_order_at(rank, ascends)?;
                stretch.lcps[offset(rank)] = lcp;
            }

            let deferred = &mut stretch.deferred;
            for (rank, (&suffix, &lcp)) in
                batch.zip(suffixes.iter().zip(&stretch.lcps[offset(first)..]))
            {
                let (depth, deep) = (self.depths[rank as usize].into(), DEEP.into());
                deferred.expect(Section::Depths, rank, depth, lcp.min(deep));
                let edge =
                    if lcp < suffix.len.min(deep) { symbols.symbol(suffix.start + lcp) } else { 0 };
                deferred.expect(Section::Edges, rank, self.edges.symbol(rank).into(), edge.into());
                stretch.new_substrings += suffix.len - lcp;
                if lcp < self.jump_depth {
                    let end = self.key(suffix) + 1;
                    self.expect_jumps(std::mem::replace(&mut keys, end)..end, rank, deferred);
                }
            }
            // A single leaf has no level of minima above it.
            for (block, group) in
                (first / FAN_OUT..self.leaf_minima.len()).zip(suffixes.chunks(FAN_OUT as usize))
            {
                let least = group.iter().map(|suffix| suffix.start).fold(u64::MAX, u64::min);
                deferred.expect(Section::LeafMinima, block, self.leaf_minima.get(block), least);
            }
        }
        Ok(stretch)
    }

    /// The suffix's first symbols as digits, with zeros past its end.
    #[inline(always)]
    fn key(&self, suffix: Suffix) -> u64 {
        let (symbols, known) = (&self.text.symbols, self.jump_depth.min(suffix.len));
        let word = symbols.word(suffix.start);
        if self.edges.is_planar() {
            return word >> (64 - 2 * known) << (2 * (self.jump_depth - known));
        }
        (0..self.jump_depth).zip(word.to_be_bytes()).fold(0, |key, (place, symbol)| {
            key * self.radix
                + if place < known { self.digits[usize::from(symbol)].into() } else { 0 }
        })
    }

    /// How many keys lead to a leaf before `rank`.
    fn keys_before(&self, rank: u64) -> Proof<u64> {
        if rank == 0 { Ok(0) } else { Ok(self.key(self.leaf(rank - 1)?.0) + 1) }
    }

    #[inline(always)]
    fn expect_jumps(&self, keys: Range<u64>, rank: u64, deferred: &mut Deferred) {
        // Stopping at a fault bounds the work on leaves that are out of order elsewhere.
        if let Some(key) = keys.into_iter().find(|&key| self.jump.get(key) != rank) {
            deferred.expect(Section::Jump, key, self.jump.get(key), rank);
        }
    }
}

#[inline(always)]
fn in_order_at(rank: u64, ascends: bool) -> Proof {
    if ascends {
        return Ok(());
    }
    Err(fault(Section::Leaves, format_args!("leaf {rank} does not sort after the one before")))
}
