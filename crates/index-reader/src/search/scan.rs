//! Tries a pattern at every position, or at the end of every record. Hits come in order.

use std::collections::VecDeque;
use std::ops::Range;

use super::answers::Rules;
use super::hits::RawHit;
use super::pattern::{Pattern, Verifier};
use crate::flat::Flat;

/// The most hits that are found ahead of need, for a short pattern.
const AHEAD: usize = 1024;

pub(super) struct Scan<'a> {
    flat: &'a Flat<'a>,
    rules: Rules,
    pattern: Pattern,
    /// The segments, or for an anchored search the records, that are still to be tried.
    units: Range<u64>,
    /// The starts that are left in the current one.
    starts: Range<u64>,
    found: VecDeque<RawHit>,
    /// How many to find at a time. It doubles, so a caller that stops early wastes little.
    wanted: usize,
}

impl<'a> Scan<'a> {
    pub fn new(flat: &'a Flat<'a>, rules: Rules, pattern: Pattern) -> Self {
        let units =
            if rules.is_anchored() { flat.metadata.records } else { flat.text.segment_count() };
        let units = if pattern.strands.is_empty() { 0..0 } else { 0..units };
        Self { flat, rules, pattern, units, starts: 0..0, found: VecDeque::new(), wanted: 1 }
    }

    fn starts_in(&self, unit: u64) -> Range<u64> {
        let (text, len) = (&self.flat.text, self.pattern.len);
        if !self.rules.is_anchored() {
            let segment = text.segment(unit);
            return segment.start..(segment.end + 1).saturating_sub(len);
        }
        let record = self.flat.record_extent(unit as usize);
        let start = if self.rules.prefix { record.start } else { record.end.saturating_sub(len) };
        let segment = text.segment_at(start);
        let fits =
            start >= segment.start.max(record.start) && start + len <= segment.end.min(record.end);
        start..start + u64::from(fits && (!self.rules.suffix || start + len == record.end))
    }

    #[inline(always)]
    fn find_more(&mut self) {
        let verifier = Verifier::new(self.flat, &self.pattern);
        // Each verifier learns a long pattern's matches anew, which this many hits pay for.
        let most = AHEAD.max(self.pattern.len as usize / 8);
        let wanted = self.wanted;
        self.wanted = most.min(2 * wanted);
        while self.found.len() < wanted {
            let Some(start) = self.starts.next() else {
                let Some(unit) = self.units.next() else { return };
                self.starts = self.starts_in(unit);
                continue;
            };
            for (side, oriented) in self.pattern.strands.iter().enumerate() {
                if let Some(count) = verifier.mismatches(side, start) {
                    let count = count + self.pattern.certain_mismatches;
                    self.found.push_back(RawHit::new(start, oriented.strand, count));
                }
            }
        }
    }
}

impl Iterator for Scan<'_> {
    type Item = RawHit;

    fn next(&mut self) -> Option<RawHit> {
        if self.found.is_empty() {
            self.flat.vectors.run(
                #[inline(always)]
                |_| self.find_more(),
            );
        }
        self.found.pop_front()
    }
}
