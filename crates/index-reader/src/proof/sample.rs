//! Proves the sample, which then settles any two suffixes within a period of text.
//!
//! Neighbours in the stored order must be in order by their first period of text or, where that is
//! equal, by the stored ranks one period on. By induction on length only the true order passes
//! (Burkhardt and Kärkkäinen, 2003). Likewise an LCP must be what that period shows or, where it is
//! equal, a period more than the least stored LCP between those ranks. If the stored LCPs are right
//! up to `k`, that makes them right up to `k` plus a period. So each pair is checked by itself.

use std::ops::Range;

use index_format::{Packed, PackedWriter, Samples, Section, Sections, Symbols, Text, Words};

use super::{Deferred, Proof, expect_array, expect_figure, fault};
use crate::index::IndexFile;
use crate::parallel::{blocks, in_order};

const TASK: u64 = 1 << 15;
/// How many suffixes ahead the text is fetched.
const AHEAD: u64 = 16;
const NONE: u64 = u64::MAX;

/// A position and the number of symbols from there to the end of its segment.
#[derive(Clone, Copy, Default)]
pub(super) struct Suffix {
    pub start: u64,
    pub len: u64,
}

/// The LCP of two suffixes, and whether the first sorts strictly before the second.
pub(super) type Relation = (u64, bool);

/// The relation of two suffixes, unless both go on after `reach` equal symbols.
#[inline(always)]
pub(super) fn relate_by_text(
    text: &Symbols<'_>,
    a: Suffix,
    b: Suffix,
    reach: u64,
) -> Option<Relation> {
    let shorter = a.len.min(b.len);
    let lcp = text.common(a.start, text, b.start, reach.min(shorter));
    if lcp == shorter {
        return Some((lcp, (a.len, a.start) < (b.len, b.start)));
    }
    (lcp < reach).then(|| (lcp, text.symbol(a.start + lcp) < text.symbol(b.start + lcp)))
}

pub(super) struct Sample<'a> {
    shift: u8,
    residues: &'a [u32],
    /// For each residue that is sampled, its place among those.
    places: Vec<u32>,
    /// For each difference, a sampled residue that is sampled still when that is added.
    partners: Vec<u32>,
    ranks: Packed<'a>,
    lcps: Packed<'a>,
    lcp_bits: u32,
    /// The sparse table that the stored LCPs call for.
    table: Vec<u8>,
}

pub(super) fn prove(file: &IndexFile, threads: usize) -> Proof<Sample<'_>> {
    let (sample, text) = (Sample::new(file), Text::new(file));
    let order = sample.positions_by_rank(file)?;
    let mut lcp_fault = Deferred::default();
    in_order(
        threads,
        blocks(order.len() as u64, TASK),
        |ranks, sink| sink.send(sample.check_neighbours(&text, &order, ranks)),
        |outcome| outcome.map(|fault| lcp_fault.append(fault)),
    )?;
    lcp_fault.finish()?;
    let table = sample.table();
    expect_array(file, Section::SampleMinima, (0..).map(|entry| table.get(entry)))?;
    Ok(sample)
}

impl<'a> Sample<'a> {
    fn new(file: &'a IndexFile) -> Self {
        let metadata = file.metadata();
        let (residues, period) = (&metadata.cover, 1 << metadata.period_shift);
        let (mut places, mut partners) = (vec![0; period], vec![0; period]);
        for (place, &low) in (0..).zip(residues) {
            places[low as usize] = place;
            for &high in residues {
                partners[(period + high as usize - low as usize) % period] = low;
            }
        }
        let (lcps, lcp_bits) = (file.array(Section::SampleLcps), metadata.sample_lcp_bits.into());
        let table = sparse_table(lcps, lcp_bits);
        let (ranks, shift) = (file.array(Section::SampleRanks), metadata.period_shift);
        Self { shift, residues, places, partners, ranks, lcps, lcp_bits, table }
    }

    /// Inverts the ranks, which must number the sampled suffixes without a gap or a repeat.
    fn positions_by_rank(&self, file: &IndexFile) -> Proof<Vec<u64>> {
        let (metadata, text) = (file.metadata(), Text::new(file));
        let mut order = vec![NONE; metadata.samples as usize];
        let mut segments = text.segments_in(0, text.len()).peekable();
        let positions = (0..).flat_map(|block: u64| {
            self.residues.iter().map(move |&residue| (block << self.shift) + u64::from(residue))
        });
        let mut count = 0;
        for (slot, position) in (0..self.ranks.len()).zip(positions) {
            while segments.next_if(|segment| segment.end <= position).is_some() {}
            index_format::prefetch(&order, self.ranks.get(slot + AHEAD) as usize);
            let rank = self.ranks.get(slot);
            let has_suffix = segments.peek().is_some_and(|segment| segment.start <= position);
            match order.get_mut(rank as usize) {
                Some(entry @ &mut NONE) if has_suffix => (*entry, count) = (position, count + 1),
                _ if !has_suffix && rank == 0 => {}
                _ => {
                    let cause = format_args!("position {position} cannot have rank {rank}");
                    return Err(fault(Section::SampleRanks, cause));
                }
            }
        }
        expect_figure("samples", metadata.samples, count).map(|()| order)
    }

    /// Checks each of `ranks` against the one before. A wrong LCP is given as a deferred fault.
    fn check_neighbours(
        &self,
        text: &Text<'_>,
        order: &[u64],
        ranks: Range<u64>,
    ) -> Proof<Deferred> {
        let suffix = |rank: u64| {
            let start = order[rank as usize];
            Suffix { start, len: text.suffix_len(start) }
        };
        let (mut deferred, period) = (Deferred::default(), 1 << self.shift);
        for rank in ranks {
            text.symbols.prefetch(order.get((rank + AHEAD) as usize).copied().unwrap_or(0));
            let (lcp, ascends) = rank.checked_sub(1).map_or((0, true), |before| {
                let (a, b) = (suffix(before), suffix(rank));
                relate_by_text(&text.symbols, a, b, period).unwrap_or_else(|| {
                    self.relate_by_ranks(self.ranks_at(self.slots(a, b, period)), period)
                })
            });
            if !ascends {
                let cause = format_args!(
                    "the suffix of rank {rank} sorts before that of rank {}",
                    rank - 1
                );
                return Err(fault(Section::SampleRanks, cause));
            }
            deferred.expect(Section::SampleLcps, rank, self.lcps.get(rank), lcp);
        }
        Ok(deferred)
    }

    /// A distance below the period after which both suffixes stand at sampled positions.
    #[inline(always)]
    pub fn reach(&self, a: Suffix, b: Suffix) -> u64 {
        let mask = (1 << self.shift) - 1;
        let partner = self.partners[(b.start.wrapping_sub(a.start) & mask) as usize];
        u64::from(partner).wrapping_sub(a.start) & mask
    }

    /// Where the ranks of both suffixes `reach` symbols on are stored. Starts to fetch them.
    #[inline(always)]
    pub fn slots(&self, a: Suffix, b: Suffix, reach: u64) -> [u64; 2] {
        [a.start + reach, b.start + reach].map(|position| {
            let place = self.places[(position & ((1 << self.shift) - 1)) as usize];
            let slot = (position >> self.shift) * self.residues.len() as u64 + u64::from(place);
            self.ranks.prefetch(slot);
            slot
        })
    }

    /// The ranks in `slots`. Starts to fetch the LCPs between them.
    #[inline(always)]
    pub fn ranks_at(&self, slots: [u64; 2]) -> [u64; 2] {
        let ranks = slots.map(|slot| self.ranks.get(slot));
        self.lcps.prefetch(ranks[1]);
        ranks
    }

    /// The relation of two suffixes that have these ranks after `reach` equal symbols.
    #[inline]
    pub fn relate_by_ranks(&self, [a, b]: [u64; 2], reach: u64) -> Relation {
        if a < b { (reach + self.least_lcp(a + 1..b + 1), true) } else { (0, false) }
    }

    fn least_lcp(&self, ranks: Range<u64>) -> u64 {
        let scan = |ranks: Range<u64>| ranks.map(|rank| self.lcps.get(rank)).fold(NONE, u64::min);
        let whole = ranks.start.div_ceil(Samples::BLOCK)..ranks.end / Samples::BLOCK;
        if whole.is_empty() {
            return scan(ranks);
        }
        let level = (whole.end - whole.start).ilog2();
        let row = u64::from(level) * self.lcps.len().div_ceil(Samples::BLOCK);
        let halves = [whole.start, whole.end - (1 << level)].map(|at| self.table().get(row + at));
        let ends =
            [ranks.start..whole.start * Samples::BLOCK, whole.end * Samples::BLOCK..ranks.end];
        halves.into_iter().chain(ends.map(scan)).fold(NONE, u64::min)
    }

    fn table(&self) -> Packed<'_> {
        Packed::new(&self.table, u64::MAX, self.lcp_bits)
    }
}

/// Row `k` holds, for each block of LCPs, the least in the `2^k` blocks from there on.
fn sparse_table(lcps: Packed<'_>, bits: u32) -> Vec<u8> {
    let least = |block: Range<u64>| block.map(|rank| lcps.get(rank)).fold(NONE, u64::min);
    let mut row: Vec<u64> = blocks(lcps.len(), Samples::BLOCK).map(least).collect();
    let (mut table, mut span) = (PackedWriter::new(bits), 1);
    while span <= row.len() {
        table.extend(row.iter().copied());
        for block in 0..row.len() - span {
            row[block] = row[block].min(row[block + span]);
        }
        span *= 2;
    }
    table.finish()
}
