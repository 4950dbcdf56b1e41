//! Sorts suffixes that fit in memory, and finds their LCPs and edges on the way.
//!
//! A group is a run of suffixes that are tied so far, in order of position. Each round splits a
//! group in one of two ways, and the new groups wait for the next level, so that their text can be
//! prefetched. Ties that outlast the sample's period are settled by the sample.

use std::ops::Range;

use index_format::{DEEP, Samples, Symbols, Words, bits_for};

use super::Sorted;
use super::keys::KeySorter;
use crate::locator::Locator;
use crate::vector::widened;

/// Groups up to this size are compared with one of their members instead of sorted by keys.
const SMALL: usize = 3;
/// Groups are split in lots of about this many suffixes, whose text is prefetched together.
const LOT: usize = 128;
/// The cache lines that are prefetched for a suffix that may share a long stretch.
const LONG_LINES: usize = 5;

/// While groups are split, a position carries its suffix's length in this many low bits. Lengths
/// that do not fit are beyond any cap.
const LENGTH_BITS: u32 = 24;

/// The position and the length of a suffix that is being sorted.
#[inline(always)]
fn unpack(suffix: u64) -> (u64, u64) {
    (suffix >> LENGTH_BITS, suffix % (1 << LENGTH_BITS))
}

#[derive(Clone, Copy)]
struct Group {
    start: usize,
    end: usize,
    /// How many symbols the members share.
    depth: u64,
    /// Whether the round that made the group hardly split its parent: a sign of long repeats.
    stubborn: bool,
}

impl Group {
    fn suits_pivot(&self) -> bool {
        self.stubborn || self.end - self.start <= SMALL
    }
}

/// Cuts `groups` into runs of about [`LOT`] suffixes.
fn lots(mut groups: &[Group]) -> impl Iterator<Item = &[Group]> {
    std::iter::from_fn(move || {
        let (mut suffixes, mut taken) = (0, 0);
        while suffixes < LOT && taken < groups.len() {
            suffixes += groups[taken].end - groups[taken].start;
            taken += 1;
        }
        groups.split_off(..taken).filter(|lot| !lot.is_empty())
    })
}

pub(crate) struct Sorter<'a> {
    locator: &'a Locator<'a>,
    samples: Option<&'a Samples<'a>>,
    /// Suffixes that share this many symbols are not compared further.
    cap: u64,
    /// The groups of the next level.
    next: Vec<Group>,
    /// The groups that have reached the cap.
    tied: Vec<Group>,
    keys: Vec<u64>,
    /// Positive if many comparisons of the last lot ran past the first cache line.
    long_lately: i32,
    unsorted: Vec<u64>,
    key_sorter: KeySorter,
}

impl<'a> Sorter<'a> {
    /// A sorter that settles every tie.
    pub fn new(locator: &'a Locator<'a>, samples: &'a Samples<'a>) -> Self {
        Self { samples: Some(samples), ..Self::for_sample(locator, samples.cover().period()) }
    }

    /// A sorter that may leave suffixes tied if they share more than `period` symbols. Their LCPs
    /// are then lower bounds, above the period.
    pub fn for_sample(locator: &'a Locator<'a>, period: u64) -> Self {
        Self {
            locator,
            samples: None,
            cap: period + 1,
            next: Vec::new(),
            tied: Vec::new(),
            keys: Vec::new(),
            long_lately: 0,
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
        widened(
            #[inline(always)]
            || self.split_all(sorted, buckets),
        );
        lots(&self.tied).for_each(|lot| self.settle(sorted, lot));
        self.tied.clear();
    }

    /// Splits the buckets until only ties at the cap are left.
    #[inline(always)]
    fn split_all(&mut self, sorted: &mut Sorted, buckets: &[(Range<usize>, u64)]) {
        for position in &mut sorted.positions {
            let len = self.locator.locate(*position).0 - *position;
            *position = *position << LENGTH_BITS | len.min((1 << LENGTH_BITS) - 1);
        }
        let splittable = buckets.iter().filter(|(bucket, _)| bucket.len() > 1);
        let mut level: Vec<Group> = splittable
            .map(|(bucket, depth)| Group {
                start: bucket.start,
                end: bucket.end,
                depth: *depth,
                stubborn: false,
            })
            .collect();
        // Only a round by keys allows for suffixes that are shorter than the jump key.
        let mut only_keys = true;
        while !level.is_empty() {
            for lot in lots(&level) {
                self.split_lot(sorted, lot, only_keys);
            }
            level.clear();
            std::mem::swap(&mut level, &mut self.next);
            only_keys = false;
        }
        sorted.positions.iter_mut().for_each(|suffix| *suffix >>= LENGTH_BITS);
    }

    #[inline(always)]
    fn split_lot(&mut self, sorted: &mut Sorted, lot: &[Group], only_keys: bool) {
        // The prefetches have a loop to themselves, so that their page walks overlap.
        let (symbols, long) = (self.locator.text.symbols, self.long_lately > 0);
        self.long_lately = 0;
        for group in lot {
            let positions =
                sorted.positions[group.start..group.end].iter().take(LOT).map(|&s| unpack(s).0);
            if group.suits_pivot() && long {
                positions.for_each(|position| {
                    symbols.prefetch_lines(position + group.depth, LONG_LINES)
                });
            } else {
                positions.for_each(|position| symbols.prefetch(position + group.depth));
            }
        }
        for &group in lot {
            match group.end - group.start {
                _ if group.depth >= self.cap => self.tied.push(group),
                2 if !only_keys => self.order_pair(sorted, group),
                _ if !only_keys && group.suits_pivot() => self.split_by_pivot(sorted, group),
                _ if symbols.log_bits() == 1 => self.split_by_keys::<1, 6, 16>(sorted, group),
                _ => self.split_by_keys::<3, 4, 8>(sorted, group),
            }
        }
    }

    /// Sorts by keys of three fields: the next symbols, how many of them there are (plus `SLACK`,
    /// for suffixes that end before the group's depth), and the member's place in the group.
    #[inline(always)]
    fn split_by_keys<const LOG_BITS: u32, const LEN_BITS: u32, const SLACK: u64>(
        &mut self,
        sorted: &mut Sorted,
        Group { start, end, depth, .. }: Group,
    ) {
        let symbols = Symbols::new(self.locator.text.symbols.bytes(), LOG_BITS);
        let positions = &mut sorted.positions[start..end];
        let (lcps, edges) = (&mut sorted.lcps[start..end], &mut sorted.edges[start..end]);
        let place_bits = bits_for(positions.len() as u64 - 1);
        let take = u64::from(64 - place_bits - LEN_BITS) >> LOG_BITS;
        let full = take + SLACK;

        let (keys, unsorted) = room(&mut self.keys, &mut self.unsorted, positions.len());
        for (place, (key, &suffix)) in keys.iter_mut().zip(&*positions).enumerate() {
            if let Some(&later) = positions.get(place + LOT) {
                symbols.prefetch(unpack(later).0 + depth);
            }
            let (position, len) = unpack(suffix);
            let len = (len + SLACK - depth).min(full);
            let mask = !(u64::MAX >> (len.saturating_sub(SLACK) << LOG_BITS));
            *key = symbols.word(position + depth) & mask | len << place_bits | place as u64;
            unsorted[place] = suffix;
        }
        self.key_sorter.sort(keys);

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
                edge(&symbols, positions[i], lcp)
            };
        }
        if keys.len() - tied_from > 1 {
            close_tie(tied_from, keys.len());
        }
    }

    /// Sorts by where and how each member parts from the middle one, which crosses a long shared
    /// stretch in one round.
    #[inline(always)]
    fn split_by_pivot(&mut self, sorted: &mut Sorted, Group { start, end, depth, .. }: Group) {
        // A key is an order of LCPs, ascending up to the pivot and descending after it; then the
        // next symbol plus one, or 0 at the suffix's end; then the member's place in the group.
        const PIVOT: u64 = 1 << 20;
        const PLACE_BITS: u32 = 32;
        const ORDER_SHIFT: u32 = PLACE_BITS + 9;
        let (symbols, cap) = (&self.locator.text.symbols, self.cap);
        let suffixes = &sorted.positions[start..end];
        let (keys, unsorted) = room(&mut self.keys, &mut self.unsorted, suffixes.len());
        let pivot = suffixes[suffixes.len() / 2];
        for (place, &suffix) in suffixes.iter().enumerate() {
            if let Some(&later) = suffixes.get(place + LOT) {
                symbols.prefetch(unpack(later).0 + depth);
            }
            let mut key = PIVOT << ORDER_SHIFT;
            if suffix != pivot {
                let lcp = shared(symbols, suffix, pivot, depth..cap);
                self.long_lately += long_score(symbols, lcp - depth);
                if lcp < cap {
                    let symbol = next_symbol(symbols, suffix, lcp);
                    let before = (symbol, suffix) < (next_symbol(symbols, pivot, lcp), pivot);
                    key = if before { lcp } else { 2 * PIVOT - lcp } << ORDER_SHIFT
                        | symbol << PLACE_BITS;
                }
            }
            (keys[place], unsorted[place]) = (key | place as u64, suffix);
        }
        self.key_sorter.sort(keys);

        let (mut first, mut lcp_before) = (start, 0);
        for tied in keys.chunk_by(|a, b| a >> PLACE_BITS == b >> PLACE_BITS) {
            let (order, symbol) =
                (tied[0] >> ORDER_SHIFT, (tied[0] % (1 << ORDER_SHIFT)) >> PLACE_BITS);
            let with_pivot = order.min(2 * PIVOT - order);
            for (rank, &key) in (first..).zip(tied) {
                sorted.positions[rank] = unsorted[key as u32 as usize];
                if rank > first {
                    // This is final only if the suffixes end here, and so are equal.
                    (sorted.lcps[rank], sorted.edges[rank]) = (with_pivot, 0);
                }
            }
            if first > start {
                // The tie's first member may change, but not its symbol at a smaller depth.
                sorted.lcps[first] = with_pivot.min(lcp_before);
                sorted.edges[first] = edge(symbols, sorted.positions[first], sorted.lcps[first]);
            }
            let (start, end) = (first, first + tied.len());
            if tied.len() > 1 && order == PIVOT {
                self.tied.push(Group { start, end, depth: cap, stubborn: false });
            } else if tied.len() > 1 && symbol != 0 {
                // Near copies that have come this far are unlikely to part within a key.
                let stubborn = tied.len() <= 4 * SMALL && with_pivot > 64;
                self.next.push(Group { start, end, depth: with_pivot + 1, stubborn });
            }
            (first, lcp_before) = (end, with_pivot);
        }
    }

    #[inline(always)]
    fn order_pair(&mut self, sorted: &mut Sorted, group: Group) {
        let (symbols, Group { start, depth, .. }) = (&self.locator.text.symbols, group);
        let (a, b) = (sorted.positions[start], sorted.positions[start + 1]);
        let lcp = shared(symbols, a, b, depth..self.cap);
        self.long_lately += long_score(symbols, lcp - depth);
        if lcp == self.cap {
            return self.tied.push(Group { depth: lcp, ..group });
        }
        let (next_a, next_b) = (next_symbol(symbols, a, lcp), next_symbol(symbols, b, lcp));
        let swap = usize::from(next_a > next_b);
        (sorted.positions[start + swap], sorted.positions[start + 1 - swap]) = (a, b);
        sorted.lcps[start + 1] = lcp;
        sorted.edges[start + 1] = edge(symbols, sorted.positions[start + 1], lcp);
    }

    /// Finishes groups that share more than a period: each comparison is two look-ups.
    fn settle(&self, sorted: &mut Sorted, lot: &[Group]) {
        let Sorted { positions, lcps, edges } = sorted;
        lot.iter().for_each(|group| edges[group.start + 1..group.end].fill(0));
        let Some(samples) = self.samples else {
            return lot.iter().for_each(|group| lcps[group.start + 1..group.end].fill(group.depth));
        };
        for group in lot {
            positions[group.start..group.end]
                .iter()
                .take(LOT)
                .for_each(|&at| samples.prefetch_ranks(at));
        }
        for group in lot {
            positions[group.start..group.end]
                .sort_unstable_by(|&a, &b| samples.compare(a, b, group.depth));
        }
        let pairs = |group: &Group| positions[group.start..group.end].windows(2);
        for group in lot {
            pairs(group).take(LOT).for_each(|pair| samples.prefetch_lcp(pair[0], pair[1]));
        }
        for group in lot {
            for (pair, lcp) in pairs(group).zip(&mut lcps[group.start + 1..group.end]) {
                *lcp = samples.lce_past(pair[0], pair[1], group.depth);
            }
        }
    }
}

/// `len` places in each of two buffers, whatever they hold.
#[inline(always)]
fn room<'b>(
    keys: &'b mut Vec<u64>,
    unsorted: &'b mut Vec<u64>,
    len: usize,
) -> (&'b mut [u64], &'b mut [u64]) {
    if keys.len() < len {
        keys.resize(len, 0);
        unsorted.resize(len, 0);
    }
    (&mut keys[..len], &mut unsorted[..len])
}

/// How many symbols two suffixes share, which is known to be at least the start of `bounds` and
/// is counted up to its end.
#[inline(always)]
fn shared(symbols: &Symbols<'_>, a: u64, b: u64, bounds: Range<u64>) -> u64 {
    let ((a, len_a), (b, len_b), depth) = (unpack(a), unpack(b), bounds.start);
    depth
        + symbols.agreement(a + depth, symbols, b + depth, len_a.min(len_b).min(bounds.end) - depth)
}

/// One more than the symbol at `offset` in a suffix, or 0 at its end.
#[inline(always)]
fn next_symbol(symbols: &Symbols<'_>, suffix: u64, offset: u64) -> u64 {
    let (position, len) = unpack(suffix);
    if offset < len { u64::from(symbols.symbol(position + offset)) + 1 } else { 0 }
}

/// The edge symbol of a suffix that parts from the one before after `lcp` symbols.
#[inline(always)]
fn edge(symbols: &Symbols<'_>, suffix: u64, lcp: u64) -> u8 {
    if lcp < DEEP.into() { next_symbol(symbols, suffix, lcp).saturating_sub(1) as u8 } else { 0 }
}

/// A miss within a long match costs more than the prefetches that short ones would waste.
#[inline(always)]
fn long_score(symbols: &Symbols<'_>, compared: u64) -> i32 {
    if compared << symbols.log_bits() > 256 { 3 } else { -1 }
}
