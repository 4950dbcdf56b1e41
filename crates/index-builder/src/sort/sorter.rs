//! Sorts suffixes that fit in memory, and finds their LCPs and edges on the way.
//!
//! A group is a run of suffixes that are tied so far, in order of position. Each round splits a
//! group in one of two ways, and the new groups wait for the next level, so that their text can be
//! prefetched. Ties that outlast the sample's period are settled by the sample.

use std::ops::Range;

use index_format::{DEEP, Samples, Text, Words, bits_for};

use super::keys::KeySorter;
use super::{Sorted, edge_symbol};

/// Groups up to this size are compared with one of their members instead of sorted by keys.
const SMALL: usize = 3;
/// How many suffixes ahead text is prefetched.
const AHEAD: usize = 24;
/// How many groups ahead.
const GROUPS_AHEAD: usize = 6;

#[derive(Clone, Copy)]
struct Group {
    start: usize,
    end: usize,
    /// How many symbols the members share.
    depth: u64,
    /// Whether the round that made the group hardly split its parent: a sign of long repeats.
    stubborn: bool,
}

pub(crate) struct Sorter<'a> {
    text: Text<'a>,
    samples: Option<&'a Samples<'a>>,
    /// Suffixes that share this many symbols are not compared further.
    cap: u64,
    next: Vec<Group>,
    keys: Vec<u64>,
    wide_keys: Vec<(u64, u64)>,
    unsorted: Vec<u64>,
    key_sorter: KeySorter,
}

impl<'a> Sorter<'a> {
    /// A sorter that settles every tie.
    pub fn new(text: Text<'a>, samples: &'a Samples<'a>) -> Self {
        Self { samples: Some(samples), ..Self::for_sample(text, samples.cover().period()) }
    }

    /// A sorter that may leave suffixes tied if they share more than `period` symbols. Their LCPs
    /// are then lower bounds, above the period.
    pub fn for_sample(text: Text<'a>, period: u64) -> Self {
        Self {
            text,
            samples: None,
            cap: period + 1,
            next: Vec::new(),
            keys: Vec::new(),
            wide_keys: Vec::new(),
            unsorted: Vec::new(),
            key_sorter: KeySorter::default(),
        }
    }

    /// Sorts each of the `buckets` of `sorted.positions`, and fills in all LCPs and edges but those
    /// of each bucket's first suffix. A bucket is in order of position, and comes with the depth of
    /// the jump key that its suffixes share.
    pub fn sort(&mut self, sorted: &mut Sorted, buckets: &[(Range<usize>, u64)]) {
        sorted.lcps.resize(sorted.positions.len(), 0);
        sorted.edges.resize(sorted.positions.len(), 0);
        let mut level = Vec::new();
        for (bucket, depth) in buckets.iter().filter(|(bucket, _)| bucket.len() > 1) {
            // Only a round by keys allows for suffixes that are shorter than the jump key.
            let group =
                Group { start: bucket.start, end: bucket.end, depth: *depth, stubborn: false };
            self.split_by_keys(sorted, group);
            while !self.next.is_empty() {
                std::mem::swap(&mut level, &mut self.next);
                self.split_level(sorted, &level);
                level.clear();
            }
        }
    }

    fn split_level(&mut self, sorted: &mut Sorted, level: &[Group]) {
        for (number, &group) in level.iter().enumerate() {
            if let Some(later) = level.get(number + GROUPS_AHEAD) {
                for position in sorted.positions[later.start..later.end].iter().take(AHEAD) {
                    self.text.symbols.prefetch(position + later.depth);
                }
            }
            let len = group.end - group.start;
            match self.samples {
                Some(samples) if len == 2 => self.order_pair(sorted, group, samples),
                _ if group.depth >= self.cap => self.settle(sorted, group),
                _ if group.stubborn || len <= SMALL => self.split_by_pivot(sorted, group),
                _ => self.split_by_keys(sorted, group),
            }
        }
    }

    fn split_by_keys(&mut self, sorted: &mut Sorted, group: Group) {
        match self.text.symbols.log_bits() {
            1 => self.split_by_keys_of::<1, 6, 16>(sorted, group),
            _ => self.split_by_keys_of::<3, 4, 8>(sorted, group),
        }
    }

    /// Sorts by keys of three fields: the next symbols, how many of them there are (plus `SLACK`,
    /// for suffixes that end before the group's depth), and the member's place in the group.
    fn split_by_keys_of<const LOG_BITS: u32, const LEN_BITS: u32, const SLACK: u64>(
        &mut self,
        sorted: &mut Sorted,
        Group { start, end, depth, .. }: Group,
    ) {
        let text = self.text;
        let positions = &mut sorted.positions[start..end];
        let (lcps, edges) = (&mut sorted.lcps[start..end], &mut sorted.edges[start..end]);
        let place_bits = bits_for(positions.len() as u64 - 1);
        let take = u64::from(64 - place_bits - LEN_BITS) >> LOG_BITS;
        let full = take + SLACK;

        self.keys.clear();
        self.keys.extend(positions.iter().enumerate().map(|(place, &position)| {
            if let Some(later) = positions.get(place + AHEAD) {
                text.symbols.prefetch(later + depth);
            }
            let len = (text.suffix_len(position) + SLACK - depth).min(full);
            let mask = !(u64::MAX >> (len.saturating_sub(SLACK) << LOG_BITS));
            text.symbols.word(position + depth) & mask | len << place_bits | place as u64
        }));
        self.key_sorter.sort(&mut self.keys);

        self.unsorted.clear();
        self.unsorted.extend_from_slice(positions);
        let (keys, unsorted) = (&self.keys[..positions.len()], &self.unsorted[..]);
        let position_of = |key: u64| unsorted[(key & ((1 << place_bits) - 1)) as usize];
        let len_of = |key: u64| key >> place_bits & ((1 << LEN_BITS) - 1);
        let mut tied_from = 0;
        let mut close_tie = |from: usize, to: usize| {
            let stubborn = 4 * (to - from) > 3 * keys.len();
            self.next.push(Group {
                start: start + from,
                end: start + to,
                depth: depth + take,
                stubborn,
            });
        };
        positions[0] = position_of(keys[0]);
        for i in 1..keys.len() {
            let (before, key) = (keys[i - 1], keys[i]);
            positions[i] = position_of(key);
            let differ = u64::from((before ^ key).leading_zeros() >> LOG_BITS);
            // The key before cannot be the longer one if the symbols agree that far.
            let shared = (differ + SLACK).min(len_of(before));
            if shared == full {
                continue;
            }
            if i - tied_from > 1 {
                close_tie(tied_from, i);
            }
            tied_from = i;
            let lcp = depth + shared - SLACK;
            lcps[i] = lcp;
            edges[i] = if shared == differ + SLACK && shared < len_of(before) && lcp < DEEP.into() {
                (key << (differ << LOG_BITS) >> (64 - (1 << LOG_BITS))) as u8
            } else {
                edge_symbol(&text, positions[i], lcp)
            };
        }
        if keys.len() - tied_from > 1 {
            close_tie(tied_from, keys.len());
        }
    }

    /// Sorts by where and how each member parts from the middle one, which crosses a long shared
    /// stretch in one round.
    fn split_by_pivot(&mut self, sorted: &mut Sorted, Group { start, end, depth, .. }: Group) {
        // A key is an order of LCPs, ascending up to the pivot and descending after it, and then
        // the next symbol plus one, or 0 at the suffix's end.
        const PIVOT: u64 = 1 << 48;
        const SYMBOL_BITS: u32 = 9;
        let (text, cap) = (self.text, self.cap);
        let positions = &mut sorted.positions[start..end];
        let pivot = positions[positions.len() / 2];
        let pivot_len = text.suffix_len(pivot);
        let exact = self.samples.filter(|_| positions.len() <= 2 * SMALL);
        self.wide_keys.clear();
        self.wide_keys.extend(positions.iter().map(|&position| {
            if position == pivot {
                return (PIVOT << SYMBOL_BITS, position);
            }
            let len = text.suffix_len(position);
            let lcp = match exact {
                Some(samples) => samples.lce_past(position, pivot, depth),
                None => {
                    let limit = len.min(pivot_len).min(cap) - depth;
                    depth
                        + text.symbols.common(position + depth, &text.symbols, pivot + depth, limit)
                }
            };
            if lcp == cap && exact.is_none() {
                return (PIVOT << SYMBOL_BITS, position);
            }
            let next =
                |at, len| if lcp < len { u64::from(text.symbols.symbol(at + lcp)) + 1 } else { 0 };
            let symbol = next(position, len);
            let before = (symbol, position) < (next(pivot, pivot_len), pivot);
            (if before { lcp } else { 2 * PIVOT - lcp } << SYMBOL_BITS | symbol, position)
        }));
        self.wide_keys.sort_unstable();

        let (mut first, mut lcp_before) = (start, 0);
        for tied in self.wide_keys.chunk_by(|a, b| a.0 == b.0) {
            let (order, symbol) = (tied[0].0 >> SYMBOL_BITS, tied[0].0 % (1 << SYMBOL_BITS));
            let with_pivot = order.min(2 * PIVOT - order);
            for (rank, &(_, position)) in (first..).zip(tied) {
                sorted.positions[rank] = position;
                if rank > start {
                    // Within a tie this is final only if the suffixes end here, and so are equal.
                    let lcp = if rank == first { with_pivot.min(lcp_before) } else { with_pivot };
                    sorted.lcps[rank] = lcp;
                    sorted.edges[rank] = 0;
                }
            }
            if first > start {
                // The tie's first member may change, but not its symbol at a smaller depth.
                sorted.edges[first] = edge_symbol(&text, tied[0].1, sorted.lcps[first]);
            }
            if tied.len() > 1 && (symbol != 0 || order == PIVOT) {
                let depth = if order == PIVOT { cap } else { with_pivot + 1 };
                self.next.push(Group {
                    start: first,
                    end: first + tied.len(),
                    depth,
                    stubborn: false,
                });
            }
            (first, lcp_before) = (first + tied.len(), with_pivot);
        }
    }

    fn order_pair(
        &self,
        sorted: &mut Sorted,
        Group { start, depth, .. }: Group,
        samples: &Samples<'_>,
    ) {
        let text = &self.text;
        let (a, b) = (sorted.positions[start], sorted.positions[start + 1]);
        let lcp = samples.lce_past(a, b, depth);
        let next = |at: u64| (lcp < text.suffix_len(at)).then(|| text.symbols.symbol(at + lcp));
        let (next_a, next_b) = (next(a), next(b));
        let swap = next_a > next_b;
        sorted.positions[start] = if swap { b } else { a };
        sorted.positions[start + 1] = if swap { a } else { b };
        sorted.lcps[start + 1] = lcp;
        sorted.edges[start + 1] =
            if lcp < DEEP.into() { next_a.max(next_b).unwrap_or(0) } else { 0 };
    }

    /// Finishes a group that shares more than a period: each comparison is two look-ups.
    fn settle(&self, sorted: &mut Sorted, Group { start, end, depth, .. }: Group) {
        sorted.edges[start + 1..end].fill(0);
        let Some(samples) = self.samples else { return sorted.lcps[start + 1..end].fill(depth) };
        let positions = &mut sorted.positions[start..end];
        positions.sort_unstable_by(|&a, &b| samples.compare(a, b, depth));
        for (pair, lcp) in positions.windows(2).zip(&mut sorted.lcps[start + 1..end]) {
            *lcp = samples.lce_past(pair[0], pair[1], depth);
        }
    }
}
