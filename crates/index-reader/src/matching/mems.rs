//! Maximal exact matches, from seeds.
//!
//! A match of L symbols covers a whole seed of K symbols if seeds start every L - K + 1 positions.
//! Each occurrence of a seed is extended both ways, and a match is reported from its first seed.

use std::collections::HashMap;
use std::ops::Range;

use index_format::{DEEP, Words};

use super::{Lane, Stretch};
use crate::flat::{BATCH, Flat, Probe};
use crate::parallel::Flow;
use crate::strings::Extender;

/// How many leaves ahead their text is prefetched.
const AHEAD: u64 = 12;
/// Seeds are no further apart than this, since a hit is compared that far to the left.
const MAX_STEP: u64 = 1024;
/// A seed with this many leaves is worth remembering.
const CROWDED: u64 = 256;
/// What is remembered is forgotten once it has taken this many words.
const MAX_REMEMBERED: usize = 1 << 20;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Seeds {
    min_len: u64,
    len: u64,
    step: u64,
}

impl Seeds {
    /// Seeds must be long enough to be rare by chance. Beyond that, half of a match balances the
    /// searches against the false hits in repeats.
    pub fn new(flat: &Flat<'_>, min_len: u64) -> Self {
        let depth = flat.keys.depth();
        let rare = if flat.is_dna() { depth + 5 } else { 2 * depth + 4 };
        let len = rare.max(min_len / 2).min(min_len).min(DEEP.into());
        Self { min_len, len, step: (min_len - len + 1).min(MAX_STEP) }
    }

    /// A lane that has every match within `interval`, and perhaps some around it.
    pub fn lane_over(&self, stretch: Stretch, interval: Range<u64>) -> Lane {
        let to = (interval.end + self.step).min(stretch.end + 1).saturating_sub(self.min_len);
        Lane { stretch, from: interval.start, to }
    }
}

/// Takes a match: its stretch, its start there, its position in the text and its length.
type Report<'r> = &'r mut dyn FnMut(&Stretch, u64, u64, u64) -> Flow;

/// Reports the matches of `lanes` by start, and then by position. A match belongs to the lane of
/// its first seed.
pub(crate) fn find_mems(
    flat: &Flat<'_>,
    string: &Extender<'_>,
    seeds: Seeds,
    lanes: &[Lane],
    report: Report<'_>,
) -> Flow {
    let mut starts = lanes.iter().flat_map(|lane| {
        let stretch = &lane.stretch;
        let first = stretch.start + (lane.from - stretch.start).next_multiple_of(seeds.step);
        // The last lane also has the seeds of its starts that lie beyond it.
        let is_last = lane.to + seeds.min_len > stretch.end;
        let end = if is_last { stretch.end + 1 - seeds.len } else { lane.to };
        (first..end).step_by(seeds.step as usize).map(move |start| (stretch, start))
    });
    let mut finder = Finder {
        flat,
        string,
        seeds,
        found: Vec::new(),
        remembered: HashMap::new(),
        remembered_words: 0,
    };
    let (mut probes, mut stretches) = (Vec::new(), Vec::new());
    loop {
        probes.clear();
        stretches.clear();
        for (stretch, start) in starts.by_ref().take(BATCH) {
            probes.push(Probe::new(start, seeds.len));
            stretches.push(stretch);
        }
        if probes.is_empty() {
            return Flow::Continue(());
        }
        flat.descend(&string.view, &mut probes);
        flat.vectors.run(
            #[inline(always)]
            |_| {
                for (probe, stretch) in probes.iter().zip(&stretches) {
                    finder.extend_all(stretch, probe.start, flat.matching_leaves(string, probe));
                    finder.found.sort_unstable();
                    for (start, position, len) in finder.found.drain(..) {
                        report(stretch, start, position, len)?;
                    }
                }
                Flow::Continue(())
            },
        )?;
    }
}

struct Finder<'a> {
    flat: &'a Flat<'a>,
    string: &'a Extender<'a>,
    seeds: Seeds,
    /// The start, the position and the length of each match of the current seed.
    found: Vec<(u64, u64, u64)>,
    /// In a tandem repeat the same seed comes again and again after the same symbols, and nearly
    /// all its leaves continue a match of the seed before. For such a seed, by its first leaf: where
    /// it was seen, and the positions at which it is a match's first.
    remembered: HashMap<u64, (u64, Vec<u64>)>,
    remembered_words: usize,
}

impl Finder<'_> {
    #[inline(always)]
    fn extend_all(&mut self, stretch: &Stretch, seed: u64, leaves: Range<u64>) {
        let (flat, step, view) = (self.flat, self.seeds.step, &self.string.view);
        let crowded = leaves.end - leaves.start >= CROWDED && seed > stretch.start;
        if crowded
            && let Some((seen, positions)) = self.remembered.remove(&leaves.start)
            && view.common_before(seed, view, seen, step) == step
        {
            for &position in &positions {
                self.extend(stretch, seed, position);
            }
            self.remembered.insert(leaves.start, (seen, positions));
            return;
        }
        for rank in leaves.clone().skip(1).take(AHEAD as usize - 1) {
            flat.text.symbols.prefetch(flat.leaf(rank));
        }
        let mut firsts = Vec::new();
        for rank in leaves.clone() {
            if rank + AHEAD < leaves.end {
                flat.text.symbols.prefetch(flat.leaf(rank + AHEAD));
            }
            let position = flat.leaf(rank);
            if self.extend(stretch, seed, position) && crowded {
                firsts.push(position);
            }
        }
        if crowded && 2 * firsts.len() as u64 <= leaves.end - leaves.start {
            if self.remembered_words > MAX_REMEMBERED {
                self.remembered.clear();
                self.remembered_words = 0;
            }
            self.remembered_words += firsts.len() + 8;
            self.remembered.insert(leaves.start, (seed, firsts));
        }
    }

    /// Notes the match around one occurrence of a seed if it is long enough, and says whether the
    /// seed is its first.
    #[inline(always)]
    fn extend(&mut self, stretch: &Stretch, seed: u64, position: u64) -> bool {
        let Seeds { min_len, len, step } = self.seeds;
        let left = self.string.common_before(seed, position, step.min(seed - stretch.start));
        if left < step {
            let len = left + self.string.common(seed, position, len, stretch.end - seed);
            if len >= min_len {
                self.found.push((seed - left, position - left, len));
            }
        }
        left < step
    }
}
