//! Sorts the sampled suffixes: by their text for one period, then by prefix doubling.
//!
//! A sampled position plus the period is sampled too, so the sample can be sorted by itself.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use index_format::{Cover, JumpKeys, Packed, PackedWriter, Sections, Text, Words, bits_for};
use rayon::prelude::*;

use crate::Result;
use crate::locator::Locator;
use crate::mapping::Array;
use crate::progress::{Reporter, Stage};
use crate::sort::{PIECE, Sorted, Sorter, bucket_depth};

/// Stands for the LCP of a suffix that shares more than a period with the one before.
const TIED: u32 = u32::MAX;

/// The sorted sample.
pub(super) struct Sample {
    /// For each sampled position its rank; 0 for a blank.
    pub ranks: Array<u32>,
    /// For each rank its LCP, or [`TIED`].
    short_lcps: Array<u32>,
    /// The LCPs of the tied ranks, packed, in the order of the ranks.
    long_lcps: Vec<u8>,
    long_bits: u32,
}

impl Sample {
    pub fn lcps(&self) -> impl Iterator<Item = u64> {
        let long = Packed::new(&self.long_lcps, u64::MAX, self.long_bits);
        let mut taken = 0;
        self.short_lcps.iter().map(move |&lcp| {
            taken += u64::from(lcp == TIED);
            if lcp == TIED { long.get(taken - 1) } else { lcp.into() }
        })
    }
}

pub(super) fn sort(sections: &(impl Sections + Sync), progress: &Reporter) -> Result<Sample> {
    let metadata = sections.metadata();
    let (text, cover) = (Text::new(sections), Cover::new(metadata.period_shift, &metadata.cover));
    let keys = JumpKeys::new(metadata, bucket_depth(metadata, metadata.samples));
    let mut order = Array::zeroed(metadata.samples as usize)?;
    let mut lcps = Array::zeroed(order.len())?;
    let ends = distribute(text, &cover, &keys, &mut order);

    let (mut buckets, mut starts) = (Vec::new(), Vec::new());
    let (mut order_rest, mut lcps_rest, mut start) = (&mut *order, &mut *lcps, 0);
    for end in ends.into_iter().map(|end| end as usize) {
        if end > start {
            let slots = order_rest.split_off_mut(..end - start);
            buckets.extend(slots.zip(lcps_rest.split_off_mut(..end - start)));
            starts.push(std::mem::replace(&mut start, end));
        }
    }
    let (done, locator) = (AtomicU64::new(0), Locator::new(text));
    buckets.into_par_iter().try_for_each_init(
        || (Sorter::for_sample(&locator, cover.period()), Sorted::default()),
        |(sorter, sorted), (slots, lcps)| {
            sort_bucket(text, &cover, keys.depth(), sorter, sorted, slots, lcps);
            let before = done.fetch_add(slots.len() as u64, Relaxed);
            if before / PIECE == (before + slots.len() as u64) / PIECE {
                return Ok(());
            }
            progress.report(Stage::Sampling, before, metadata.samples)
        },
    )?;
    for &start in starts.iter().skip(1) {
        let [a, b] = [start - 1, start].map(|rank| cover.position(order[rank].into()));
        lcps[start] = common(text, a, b, 0, cover.period()) as u32;
    }

    let mut ranks = Array::zeroed(metadata.sample_slots() as usize)?;
    break_ties(&cover, &mut order, &lcps, &mut ranks);
    let long_bits = bits_for(metadata.symbols);
    let long_lcps = tied_lcps(text, &cover, &order, &lcps, &ranks, long_bits)?;
    Ok(Sample { ranks, short_lcps: lcps, long_lcps, long_bits })
}

/// Fills `order` with the sampled slots by key, and gives where each key's end.
fn distribute(text: Text<'_>, cover: &Cover, keys: &JumpKeys, order: &mut [u32]) -> Vec<u32> {
    let samples = || {
        text.segments_in(0, text.len()).flat_map(|segment| {
            cover.positions(segment.start, segment.end).map(move |position| {
                (position, keys.key(&text.symbols, position, segment.end - position) as usize)
            })
        })
    };
    let mut next = vec![0u32; keys.total() as usize];
    samples().for_each(|(_, key)| next[key] += 1);
    next.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    samples().for_each(|(position, key)| {
        order[next[key] as usize] = cover.slot(position) as u32;
        next[key] += 1;
    });
    next
}

/// How far two suffixes that share `known` symbols agree, up to `limit`.
fn common(text: Text<'_>, a: u64, b: u64, known: u64, limit: u64) -> u64 {
    let limit = limit.min(text.suffix_len(a)).min(text.suffix_len(b));
    known + text.symbols.agreement(a + known, &text.symbols, b + known, limit - known)
}

fn sort_bucket(
    text: Text<'_>,
    cover: &Cover,
    depth: u64,
    sorter: &mut Sorter<'_>,
    sorted: &mut Sorted,
    slots: &mut [u32],
    lcps: &mut [u32],
) {
    let position = |slot: u32| cover.position(slot.into());
    let capped = |lcp: u64| if lcp > cover.period() { TIED } else { lcp as u32 };
    if slots.len() as u64 <= PIECE {
        sorted.clear();
        sorted.positions.extend(slots.iter().map(|&slot| position(slot)));
        sorter.sort(sorted, &[(0..slots.len(), depth)]);
        for (i, (slot, lcp)) in slots.iter_mut().zip(lcps).enumerate() {
            (*slot, *lcp) = (cover.slot(sorted.positions[i]) as u32, capped(sorted.lcps[i]));
        }
        return;
    }
    // The sorter's keys would break the memory cap, so a huge bucket is sorted in place.
    let shared = |a, b| common(text, a, b, 0, cover.period() + 1);
    slots.par_sort_unstable_by(|&a, &b| {
        let (a, b) = (position(a), position(b));
        let lcp = shared(a, b);
        let next = |at: u64| (lcp < text.suffix_len(at)).then(|| text.symbols.symbol(at + lcp));
        if capped(lcp) == TIED { Ordering::Equal } else { (next(a), a).cmp(&(next(b), b)) }
    });
    for (pair, lcp) in slots.windows(2).zip(&mut lcps[1..]) {
        *lcp = capped(shared(position(pair[0]), position(pair[1])));
    }
}

/// Ranks every sample. A tied group bears the rank of its first member until it is split by the
/// ranks one, two, four... periods on.
fn break_ties(cover: &Cover, order: &mut [u32], lcps: &[u32], ranks: &mut [u32]) {
    let mut groups: Vec<Range<u32>> = Vec::new();
    let mut start = 0;
    for group in lcps.chunk_by(|_, &lcp| lcp == TIED) {
        let end = start + group.len();
        order[start..end].iter().for_each(|&slot| ranks[slot as usize] = start as u32);
        if group.len() > 1 {
            groups.push(start as u32..end as u32);
        }
        start = end;
    }
    let mut step = cover.per_period() as usize;
    let mut keyed: Vec<(u32, u32)> = Vec::new();
    while !groups.is_empty() {
        for group in std::mem::take(&mut groups) {
            let members = &order[group.start as usize..group.end as usize];
            keyed.clear();
            keyed.extend(members.iter().map(|&slot| (ranks[slot as usize + step], slot)));
            keyed.sort_unstable_by_key(|&(later_rank, _)| later_rank);
            let mut start = group.start;
            for tied in keyed.chunk_by(|a, b| a.0 == b.0) {
                for (rank, &(_, slot)) in (start..).zip(tied) {
                    (order[rank as usize], ranks[slot as usize]) = (slot, start);
                }
                if tied.len() > 1 {
                    groups.push(start..start + tied.len() as u32);
                }
                start += tied.len() as u32;
            }
        }
        step *= 2;
    }
}

/// The LCPs of the tied ranks, packed. As in Kasai's algorithm, one period on an LCP is at most a
/// period shorter, so each residue compares every symbol of the text at most once.
fn tied_lcps(
    text: Text<'_>,
    cover: &Cover,
    order: &[u32],
    lcps: &[u32],
    ranks: &[u32],
    bits: u32,
) -> Result<Vec<u8>> {
    // One bit a rank, and the count before each word, give a tied rank its place among the tied.
    let word =
        |block: &[u32]| block.iter().rev().fold(0, |w, &lcp| w << 1 | u64::from(lcp == TIED));
    let (mut tied, mut count) = (Vec::new(), 0);
    for word in lcps.chunks(64).map(word) {
        tied.push((word, count));
        count += word.count_ones() as usize;
    }
    let mut long = Array::<u64>::zeroed(count)?;
    let mut carried = vec![0u64; cover.per_period() as usize];
    for (period, ranks) in ranks.chunks(carried.len()).enumerate().filter(|_| count > 0) {
        for (place, (&rank, carried)) in ranks.iter().zip(&mut carried).enumerate() {
            let (word, before) = tied[rank as usize / 64];
            if word >> (rank % 64) & 1 == 0 {
                *carried = 0;
                continue;
            }
            let slot = (period * ranks.len() + place) as u64;
            let previous = cover.position(order[rank as usize - 1].into());
            let lcp = common(
                text,
                cover.position(slot),
                previous,
                cover.period().max(*carried),
                u64::MAX,
            );
            long[before + (word & ((1 << (rank % 64)) - 1)).count_ones() as usize] = lcp;
            *carried = lcp - cover.period();
        }
    }
    Ok(PackedWriter::pack(bits, long.iter().copied()))
}
