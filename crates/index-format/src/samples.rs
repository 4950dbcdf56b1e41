//! Any two suffixes compared in constant time, through a sorted sample of the suffixes.

use std::cmp::Ordering;

use crate::{Cover, Packed, Section, Sections, Text, Words, bits_for};

/// A view of the sample: ranks, LCPs, and a sparse table over blocks of the LCPs.
#[derive(Clone, Debug)]
pub struct Samples<'a> {
    text: Text<'a>,
    cover: Cover,
    ranks: Packed<'a>,
    lcps: Packed<'a>,
    minima: Packed<'a>,
}

impl<'a> Samples<'a> {
    /// How many LCPs one entry of the sparse table's first row covers.
    pub const BLOCK: u64 = 64;

    /// The samples of an index.
    pub fn new(sections: &'a impl Sections) -> Self {
        let metadata = sections.metadata();
        Self {
            text: Text::new(sections),
            cover: Cover::new(metadata.period_shift, &metadata.cover),
            ranks: sections.array(Section::SampleRanks),
            lcps: sections.array(Section::SampleLcps),
            minima: sections.array(Section::SampleMinima),
        }
    }

    /// The entries of the sparse table: a row for each power of two up to the number of blocks.
    pub(crate) fn minima_len(samples: u64) -> u64 {
        let blocks = samples.div_ceil(Self::BLOCK);
        blocks * u64::from(bits_for(blocks))
    }

    /// The text that was sampled.
    pub fn text(&self) -> &Text<'a> {
        &self.text
    }

    /// The cover that chose the sample.
    pub fn cover(&self) -> &Cover {
        &self.cover
    }

    /// The length of the longest common prefix of two suffixes. Neither position may be a blank.
    #[inline]
    pub fn lce(&self, first: u64, second: u64) -> u64 {
        self.lce_past(first, second, 0)
    }

    /// [`lce`](Self::lce) for suffixes that are known to share `known` symbols.
    #[inline]
    pub fn lce_past(&self, first: u64, second: u64, known: u64) -> u64 {
        let limit = self.text.suffix_len(first).min(self.text.suffix_len(second));
        if first == second {
            return limit;
        }
        let distance = self.cover.distance(first, second);
        let common = self.common_up_to(first, second, known, distance.min(limit));
        if common < distance || common == limit {
            return common;
        }
        let (a, b) = (self.rank(first + distance), self.rank(second + distance));
        (distance + self.least_lcp(a.min(b) + 1, a.max(b) + 1)).min(limit)
    }

    /// The order of two suffixes that share at least `known` symbols. A suffix sorts before its
    /// extensions, and equal suffixes sort by position.
    #[inline]
    pub fn compare(&self, first: u64, second: u64, known: u64) -> Ordering {
        let distance = self.cover.distance(first, second);
        if distance >= known {
            let lens = (self.text.suffix_len(first), self.text.suffix_len(second));
            let limit = lens.0.min(lens.1);
            let common = self.common_up_to(first, second, known, distance.min(limit));
            if common == limit {
                return (lens.0, first).cmp(&(lens.1, second));
            } else if common < distance {
                let symbols = self.text.symbols;
                return symbols.symbol(first + common).cmp(&symbols.symbol(second + common));
            }
        }
        self.rank(first + distance).cmp(&self.rank(second + distance))
    }

    /// Starts to fetch the ranks that any comparison of the suffix at `position` can need.
    #[inline(always)]
    pub fn prefetch_ranks(&self, position: u64) {
        let (first, per_period) = (self.cover.first_slot(position), self.cover.per_period());
        (0..=4).for_each(|half| self.ranks.prefetch(first + half * per_period / 2));
    }

    /// Starts to fetch the LCP that [`lce`](Self::lce) reads for two suffixes that share a period.
    #[inline(always)]
    pub fn prefetch_lcp(&self, first: u64, second: u64) {
        self.lcps.prefetch(self.rank(second + self.cover.distance(first, second)));
    }

    #[inline]
    fn common_up_to(&self, first: u64, second: u64, known: u64, limit: u64) -> u64 {
        if known >= limit {
            return limit;
        }
        let symbols = &self.text.symbols;
        known + symbols.agreement(first + known, symbols, second + known, limit - known)
    }

    #[inline]
    fn rank(&self, position: u64) -> u64 {
        self.ranks.get(self.cover.slot(position))
    }

    /// The least LCP of the ranks `low..high`: two partial blocks and two table entries.
    fn least_lcp(&self, low: u64, high: u64) -> u64 {
        let scan = |low, high| (low..high).map(|i| self.lcps.get(i)).fold(1 << 48, u64::min);
        let (first, last) = (low.div_ceil(Self::BLOCK), high / Self::BLOCK);
        if first >= last {
            return scan(low, high);
        }
        let level = (last - first).ilog2();
        let row = u64::from(level) * self.lcps.len().div_ceil(Self::BLOCK);
        let inner = self.minima.get(row + first).min(self.minima.get(row + last - (1 << level)));
        inner.min(scan(low, first * Self::BLOCK)).min(scan(last * Self::BLOCK, high))
    }
}
