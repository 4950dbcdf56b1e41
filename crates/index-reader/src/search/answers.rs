//! Counts, hits and records, from whichever method suits each pattern.

use std::collections::BTreeSet;

use super::exact::{Exact, Leaves};
use super::hits::RawHit;
use super::pattern::{Pattern, Verifier};
use super::plan::Planner;
use super::scan::Scan;
use super::walk::Walker;
use super::{Ambiguous, Hit, Hits, Limit, Method};
use crate::flat::Flat;
use crate::parallel::Flow;
use crate::{Strand, Strands};

/// A pattern that hits more than one position in this many is listed by a scan, which needs no
/// memory to put the hits in order and then costs little more for each.
const DENSE: u64 = 64;
/// Up to this many hits are always sorted in memory.
const ALWAYS_SORTED: u64 = 1 << 16;
/// Taking the first hits from the minima costs about this many times as much a hit as sorting all.
const BY_MINIMA: u64 = 256;

/// More pieces than this have their candidates counted before any is verified.
const FEW_PIECES: usize = 12;

#[derive(Clone, Copy, Debug)]
pub(super) struct Rules {
    pub strands: Strands,
    pub mismatches: u32,
    pub ambiguous: Ambiguous,
    pub prefix: bool,
    pub suffix: bool,
    pub limit: Limit,
    pub method: Option<Method>,
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            strands: Strands::Forward,
            mismatches: 0,
            ambiguous: Ambiguous::Set,
            prefix: false,
            suffix: false,
            limit: Limit::All,
            method: None,
        }
    }
}

impl Rules {
    pub fn is_anchored(&self) -> bool {
        self.prefix || self.suffix
    }

    fn most(&self) -> u64 {
        match self.limit {
            Limit::All => u64::MAX,
            Limit::Any(most) | Limit::First(most) => most,
        }
    }

    /// Whether a hit lies at the ends of its record that it has to.
    #[inline]
    fn admits(&self, flat: &Flat<'_>, position: u64, len: u64) -> bool {
        !self.is_anchored() || {
            let extent = flat.record_extent(flat.record_at(position));
            (!self.prefix || position == extent.start)
                && (!self.suffix || position + len == extent.end)
        }
    }
}

/// One thread's search, with the memory that it keeps from pattern to pattern.
pub(super) struct Searcher<'a> {
    flat: &'a Flat<'a>,
    rules: Rules,
    planner: Planner,
    walker: Walker,
    sorted: Vec<RawHit>,
}

fn total(leaves: &Leaves) -> u64 {
    leaves.iter().map(|range| range.end - range.start).sum()
}

fn hits_of<'a>(
    flat: &'a Flat<'a>,
    [forward, reverse]: Leaves,
) -> impl Iterator<Item = RawHit> + Send + 'a {
    let on = move |strand| move |rank| RawHit::new(flat.leaf(rank), strand, 0);
    forward.map(on(Strand::Forward)).chain(reverse.map(on(Strand::Reverse)))
}

impl<'a> Searcher<'a> {
    pub fn new(flat: &'a Flat<'a>, rules: Rules) -> Self {
        Self {
            flat,
            rules,
            planner: Planner::default(),
            walker: Walker::default(),
            sorted: Vec::new(),
        }
    }

    pub fn count(&mut self, patterns: &[&[u8]]) -> Vec<u64> {
        let (most, mut counts) = (self.rules.most(), Vec::with_capacity(patterns.len()));
        let _ = self.for_each_pattern(patterns, |this, number, leaves| {
            let mut count = 0;
            match leaves {
                Some(leaves) if !this.rules.is_anchored() => count = total(&leaves),
                _ => this.each_hit(patterns[number], leaves, &mut |_| {
                    count += 1;
                    count < most
                }),
            }
            counts.push(count.min(most));
            Flow::Continue(())
        });
        counts
    }

    pub fn records(
        &mut self,
        patterns: &[&[u8]],
        put: &mut dyn FnMut(usize, usize) -> Flow,
    ) -> Flow {
        let flat = self.flat;
        self.for_each_pattern(patterns, |this, number, leaves| {
            let mut found = BTreeSet::new();
            match leaves {
                Some(leaves) if !this.rules.is_anchored() => {
                    leaves.into_iter().for_each(|range| flat.list_records(range, &mut found));
                }
                _ => this.each_hit(patterns[number], leaves, &mut |hit| {
                    found.insert(flat.record_at(hit.position()));
                    (found.len() as u64) < flat.metadata.records
                }),
            }
            found.into_iter().try_for_each(|record| put(number, record))
        })
    }

    pub fn locate(&mut self, patterns: &[&[u8]], put: &mut dyn FnMut(usize, Hit) -> Flow) -> Flow {
        let (flat, rules) = (self.flat, self.rules);
        self.for_each_pattern(patterns, |this, number, leaves| {
            let letters = patterns[number];
            let mut put = |hit: RawHit| put(number, hit.resolve(flat, letters.len() as u64));
            if this.sort_hits(letters, leaves) {
                return this.sorted.drain(..).try_for_each(put);
            }
            scan(flat, rules, letters).take(rules.most() as usize).try_for_each(&mut put)
        })
    }

    pub fn lazy_hits(mut self, letters: &[u8]) -> Hits<'a> {
        let (flat, rules, len) = (self.flat, self.rules, letters.len() as u64);
        let mut leaves = None;
        let _ = self.for_each_pattern(&[letters], |_, _, found| {
            leaves = found;
            Flow::Continue(())
        });
        let raw: Box<dyn Iterator<Item = RawHit> + Send> = match leaves {
            Some(leaves) if !matches!(rules.limit, Limit::First(_)) => Box::new(
                hits_of(flat, leaves).filter(move |hit| rules.admits(flat, hit.position(), len)),
            ),
            _ if self.sort_hits(letters, leaves) => Box::new(self.sorted.into_iter()),
            _ => Box::new(scan(flat, rules, letters)),
        };
        Hits { flat, len, raw: Box::new(raw.take(rules.most() as usize)) }
    }

    /// Calls `answer` for each pattern, with its leaves if it is plain and to be matched exactly.
    #[inline(always)]
    fn for_each_pattern(
        &mut self,
        patterns: &[&[u8]],
        mut answer: impl FnMut(&mut Self, usize, Option<Leaves>) -> Flow,
    ) -> Flow {
        let Rules { strands, mismatches, method, .. } = self.rules;
        if mismatches > 0 || method.is_some() {
            return (0..patterns.len()).try_for_each(|number| answer(self, number, None));
        }
        let (mut exact, mut found, size) =
            (Exact::new(self.flat), Vec::new(), Exact::batch_len(strands));
        for (batch, patterns) in patterns.chunks(size).enumerate() {
            exact.find(patterns, strands, &mut found);
            for (number, leaves) in (batch * size..).zip(found.drain(..)) {
                answer(self, number, leaves)?;
            }
        }
        Flow::Continue(())
    }

    /// Puts the hits within the limit in `self.sorted`, unless there are too many to hold.
    #[inline]
    fn sort_hits(&mut self, letters: &[u8], leaves: Option<Leaves>) -> bool {
        let (flat, rules, most) = (self.flat, self.rules, self.rules.most());
        let room = ALWAYS_SORTED.max(flat.text.len() / DENSE);
        let stop_at = if let Limit::Any(most) = rules.limit { most.min(room) } else { room };
        let mut sorted = std::mem::take(&mut self.sorted);
        sorted.clear();
        let mut fits = true;
        match leaves {
            Some(leaves) if !rules.is_anchored() => {
                let first_few =
                    matches!(rules.limit, Limit::First(_)) && most < total(&leaves) / BY_MINIMA;
                if first_few {
                    for (range, strand) in
                        leaves.into_iter().zip([Strand::Forward, Strand::Reverse])
                    {
                        let positions = flat.in_text_order(range).take(most as usize);
                        sorted.extend(
                            positions.map(|(position, _)| RawHit::new(position, strand, 0)),
                        );
                    }
                } else if total(&leaves) < room || stop_at < room {
                    sorted.extend(hits_of(flat, leaves).take(stop_at as usize));
                } else {
                    fits = false;
                }
            }
            _ => {
                let in_order =
                    matches!(rules.limit, Limit::First(_)) && self.would_scan(letters, &leaves);
                if !in_order {
                    self.each_hit(letters, leaves, &mut |hit| {
                        sorted.push(hit);
                        (sorted.len() as u64) < stop_at
                    });
                }
                fits = !in_order && (sorted.len() as u64) < room;
            }
        }
        if fits {
            sorted.sort_unstable_by_key(RawHit::order);
            sorted.truncate(most as usize);
        }
        self.sorted = sorted;
        fits
    }

    fn would_scan(&mut self, letters: &[u8], leaves: &Option<Leaves>) -> bool {
        let pattern = Pattern::new(self.flat, &self.rules, letters);
        leaves.is_none() && self.planner.pieces(self.flat, &self.rules, &pattern).is_none()
    }

    /// Calls `visit` for each hit, in any order, for as long as it returns true.
    fn each_hit(
        &mut self,
        letters: &[u8],
        leaves: Option<Leaves>,
        visit: &mut dyn FnMut(RawHit) -> bool,
    ) {
        let (flat, rules, len) = (self.flat, self.rules, letters.len() as u64);
        let mut admitted = |hit: RawHit| !rules.admits(flat, hit.position(), len) || visit(hit);
        // With few records it is cheaper to try the end of each than to try each hit.
        if let Some(leaves) = leaves.clone().filter(|leaves| total(leaves) <= flat.metadata.records)
        {
            hits_of(flat, leaves).all(admitted);
            return;
        }
        let pattern = Pattern::new(flat, &rules, letters);
        if let Some(pieces) =
            self.planner.pieces(flat, &rules, &pattern).filter(|_| leaves.is_none())
        {
            let verifier = Verifier::new(flat, &pattern);
            // The plan assumes a random text. In a repeat, each piece can have every position.
            let trusted = rules.method.is_some() || pieces.len() <= FEW_PIECES;
            if trusted || self.walker.has_at_most(flat.text.len(), flat, &verifier, pieces) {
                return self.walker.walk(flat, &verifier, pieces, &mut admitted);
            }
        }
        Scan::new(flat, rules, pattern).all(visit);
    }
}

fn scan<'a>(flat: &'a Flat<'a>, rules: Rules, letters: &[u8]) -> Scan<'a> {
    Scan::new(flat, rules, Pattern::new(flat, &rules, letters))
}
