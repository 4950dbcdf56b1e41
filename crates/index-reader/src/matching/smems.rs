//! The matches of one strand that lie inside no other: those that are the longest at their start,
//! and end later than the longest match one position before.
//!
//! The end of the longest match never moves right as its start moves left. So a lane works from
//! right to left: a short match rules out every start that is closer to its end than the least
//! length, and a long one is extended to the left without another search. No repeat's leaves are
//! ever listed.

use super::Lane;
use crate::flat::{BATCH, Flat, Longest, Probe};
use crate::strings::Extender;

struct Progress {
    lane: usize,
    /// The start to search next.
    start: u64,
    /// The repeated match one position on, which is reported unless this one contains it.
    pending: Option<Longest>,
}

/// The lane, the start and one occurrence of each such match of at least `min_len`, in order.
pub(crate) fn find_smems(
    flat: &Flat<'_>,
    string: &Extender<'_>,
    lanes: &[Lane],
    min_len: u64,
    only_unique: bool,
) -> Vec<(usize, u64, Longest)> {
    let mut waiting = lanes.iter().enumerate().filter_map(|(number, lane)| {
        let start = lane.stretch.end.checked_sub(min_len)?.min(lane.to - 1);
        (start >= lane.from).then_some(Progress { lane: number, start, pending: None })
    });
    let mut finder = Finder { flat, string, lanes, min_len, only_unique, found: Vec::new() };
    let (mut active, mut probes) = (Vec::new(), Vec::new());
    loop {
        active.extend(waiting.by_ref().take(BATCH - active.len()));
        if active.is_empty() {
            finder.found.sort_unstable_by_key(|&(lane, start, _)| (lane, start));
            return finder.found;
        }
        probes.clear();
        probes.extend(
            active.iter().map(|p| Probe::new(p.start, lanes[p.lane].stretch.end - p.start)),
        );
        flat.descend(&string.view, &mut probes);
        flat.vectors.run(
            #[inline(always)]
            |_| {
                // Backward, so that a finished lane's place goes to one that has had its turn.
                for (number, probe) in probes.iter().enumerate().rev() {
                    if !finder.advance(&mut active[number], probe) {
                        active.swap_remove(number);
                    }
                }
            },
        );
    }
}

struct Finder<'a> {
    flat: &'a Flat<'a>,
    string: &'a Extender<'a>,
    lanes: &'a [Lane],
    min_len: u64,
    only_unique: bool,
    found: Vec<(usize, u64, Longest)>,
}

impl Finder<'_> {
    /// Takes in the search at a lane's current start, and says whether the lane goes on.
    #[inline(always)]
    fn advance(&mut self, progress: &mut Progress, probe: &Probe) -> bool {
        let (flat, lane, start) = (self.flat, &self.lanes[progress.lane], progress.start);
        let exact = self.min_len < flat.keys.depth();
        let longest = flat.longest(self.string, probe, exact);
        if let Some(pending) = progress.pending.take().filter(|pending| longest.len <= pending.len)
        {
            self.found.push((progress.lane, start + 1, pending));
        }
        if start < lane.from {
            return false;
        }
        let back = if longest.len < self.min_len {
            self.min_len - if exact { longest.len } else { longest.len.max(flat.keys.depth() - 1) }
        } else {
            let limit = (start - lane.from + 1).min(start - lane.stretch.start);
            let left = self.string.common_before(start, longest.position, limit);
            let repeated = |rank| flat.lcp_reaches(rank, longest.len);
            if left > start - lane.from {
                return false;
            } else if !repeated(longest.rank) && !repeated(longest.rank + 1) {
                let whole = Longest {
                    len: longest.len + left,
                    position: longest.position - left,
                    rank: UNIQUE,
                };
                self.found.push((progress.lane, start - left, whole));
                left + 1
            } else if left > 0 || self.only_unique {
                left.max(1)
            } else if start == lane.stretch.start {
                self.found.push((progress.lane, start, longest));
                1
            } else {
                (progress.start, progress.pending) = (start - 1, Some(longest));
                return true;
            }
        };
        progress.start = start.saturating_sub(back);
        back <= start - lane.from
    }
}

/// Stands for the rank of a match that occurs once. Its position says all there is to know.
pub(crate) const UNIQUE: u64 = u64::MAX;
