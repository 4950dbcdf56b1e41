//! The end of a search: a descended probe is compared with the text.

use std::ops::Range;

use index_format::{DEEP, Section, Words};

use super::{Flat, Probe};
use crate::strings::{Extender, View};

/// The longest prefix of a probe's string that is in the index, at one of its leaves.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Longest {
    pub len: u64,
    pub rank: u64,
    pub position: u64,
}

impl Flat<'_> {
    /// The leaves that start with all of a descended probe's string.
    #[inline(always)]
    pub fn matching_leaves(&self, string: &Extender<'_>, probe: &Probe) -> Range<u64> {
        if probe.deep || probe.len < self.keys.depth() {
            let longest = self.longest(string, probe, true);
            return if longest.len == probe.len {
                self.widen(longest.rank, probe.len)
            } else {
                0..0
            };
        }
        let whole = string.common(probe.start, probe.at, 0, probe.len) == probe.len;
        if whole { probe.low..probe.high } else { 0..0 }
    }

    /// The longest match of a descended probe. Unless `exact`, one that is shorter than the jump
    /// depth comes back as any length below that depth.
    #[inline(always)]
    pub fn longest(&self, string: &Extender<'_>, probe: &Probe, exact: bool) -> Longest {
        let mut best = Longest::default();
        if probe.low < probe.high {
            let len = string.common(probe.start, probe.at, 0, probe.len);
            best = Longest { len, rank: probe.low, position: probe.at };
            if probe.deep && (u64::from(DEEP)..probe.len).contains(&len) {
                return self.bisect(string, probe, best);
            }
        }
        if exact && best.len < self.keys.depth().min(probe.len) {
            return self.best_neighbour(string, probe, best);
        }
        best
    }

    /// A match that ends within the jump key may be longer just outside the key's range.
    fn best_neighbour(&self, string: &Extender<'_>, probe: &Probe, mut best: Longest) -> Longest {
        let key = self.keys.key(&string.view, probe.start, probe.len);
        let range = self.jump(key..key + 1);
        for rank in
            [range.start.wrapping_sub(1), range.end].into_iter().filter(|&r| r < self.leaf_count())
        {
            let position = self.leaf(rank);
            let len = string.common(probe.start, position, 0, probe.len);
            if len > best.len {
                best = Longest { len, rank, position };
            }
        }
        best
    }

    /// Bisects leaves that are tied past the stored depths. `first` is the match at the first.
    fn bisect(&self, string: &Extender<'_>, probe: &Probe, first: Longest) -> Longest {
        let is_before = |found: &Longest| {
            self.symbol_in(found.position, found.len)
                < Some(string.view.symbol(probe.start + found.len))
        };
        let mut best = first;
        let (mut low, mut high) = (probe.low + 1, if is_before(&first) { probe.high } else { 0 });
        // What the string shares with the leaves on either side of `low..high`, it shares with all.
        let (mut low_len, mut high_len) = (first.len, DEEP.into());
        while low < high {
            let rank = low + (high - low) / 2;
            let position = self.leaf(rank);
            let len = string.common(probe.start, position, low_len.min(high_len), probe.len);
            let found = Longest { len, rank, position };
            if len == probe.len {
                return found;
            } else if len > best.len {
                best = found;
            }
            if is_before(&found) {
                (low, low_len) = (rank + 1, len);
            } else {
                (high, high_len) = (rank, len);
            }
        }
        best
    }

    /// The rank of the leaf of the suffix at `position`, which is not a blank.
    pub fn rank_of(&self, position: u64) -> u64 {
        let len = self.text.suffix_len(position).max(1);
        let mut probe = [Probe::new(position, len)];
        self.descend(&View::forward(self.text.symbols), &mut probe);
        let Probe { mut low, mut high, .. } = probe[0];
        while low < high {
            let rank = low + (high - low) / 2;
            let found = self.leaf(rank);
            if found == position {
                return rank;
            } else if self.samples.compare(found, position, 0).is_lt() {
                low = rank + 1;
            } else {
                high = rank;
            }
        }
        self.damaged(Section::Leaves)
    }
}
