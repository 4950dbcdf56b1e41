//! Ranges of leaves that share a prefix, found from the depths and their minima.
//!
//! Up to a depth of 255 each step is a few vector scans. Below that the bytes say nothing more, and
//! the steps bisect with constant-time LCEs.

use std::ops::Range;

use index_format::{DEEP, FAN_OUT, Minima, Section};

use super::Flat;

/// The bits `low..high` of a word, for `low <= high <= 64`.
#[inline(always)]
fn bits(low: u64, high: u64) -> u64 {
    ((1u128 << high) - (1u128 << low)) as u64
}

impl Flat<'_> {
    /// The 64 depths from leaf `first` on. Those past the last leaf are 0.
    #[inline(always)]
    pub(super) fn depth_window(&self, first: u64) -> &[u8; 64] {
        self.depths.get(first as usize..).and_then(<[u8]>::first_chunk).unwrap_or(&[0; 64])
    }

    /// The stored depth at which leaf `rank` parts from the one before; 0 at either end.
    #[inline(always)]
    pub fn depth(&self, rank: u64) -> u8 {
        self.depths.get(rank as usize).copied().unwrap_or(0)
    }

    /// The exact length of the prefix that leaf `rank` shares with the one before.
    #[inline]
    pub fn lcp(&self, rank: u64) -> u64 {
        match self.depth(rank) {
            DEEP if (1..self.leaf_count()).contains(&rank) => self.deep_lcp(rank - 1, rank),
            depth => depth.into(),
        }
    }

    /// Whether [`lcp`](Self::lcp) is at least `len`.
    #[inline(always)]
    pub fn lcp_reaches(&self, rank: u64, len: u64) -> bool {
        let depth = self.depth(rank);
        u64::from(depth) >= len || (depth == DEEP && self.lcp(rank) >= len)
    }

    fn deep_lcp(&self, first: u64, last: u64) -> u64 {
        let lcp = self.samples.lce_past(self.leaf(first), self.leaf(last), DEEP.into());
        if lcp >= DEEP.into() { lcp } else { self.damaged(Section::Depths) }
    }

    /// The length of the prefix that two or more `leaves` share.
    pub fn shared_depth(&self, leaves: Range<u64>) -> u64 {
        let mut least = DEEP;
        Minima::cover(leaves.start + 1, leaves.end, |level, low, high| {
            for first in (low..high).step_by(64) {
                let among = bits(0, (high - first).min(64));
                least =
                    least.min(self.scan(level, first, |window| self.vectors.least(window, among)));
            }
        });
        if least == DEEP { self.deep_lcp(leaves.start, leaves.end - 1) } else { least.into() }
    }

    /// The leaves that share `len` symbols with the leaf `rank`.
    pub fn widen(&self, rank: u64, len: u64) -> Range<u64> {
        self.run_start(rank, len)..self.run_end(rank, len)
    }

    /// The first of those leaves.
    fn run_start(&self, rank: u64, len: u64) -> u64 {
        let bound = self.previous_below(rank, len.min(DEEP.into()) as u8);
        if len <= DEEP.into() {
            return bound;
        }
        rank - self.gallop(rank, rank - bound, len, |distance| rank - distance)
    }

    /// The leaf after the last of them.
    pub fn run_end(&self, rank: u64, len: u64) -> u64 {
        let bound = self.next_below(rank + 1, len.min(DEEP.into()) as u8);
        if len <= DEEP.into() || bound <= rank {
            return bound;
        }
        rank + 1 + self.gallop(rank, bound - rank - 1, len, |distance| rank + distance)
    }

    /// The greatest distance up to `most` at which a leaf shares `len` symbols with `rank`.
    fn gallop(&self, rank: u64, most: u64, len: u64, at: impl Fn(u64) -> u64) -> u64 {
        let position = self.leaf(rank);
        let shares =
            |distance| self.samples.lce_past(position, self.leaf(at(distance)), DEEP.into()) >= len;
        let (mut good, mut bad) = (0, 1);
        while bad <= most && shares(bad) {
            (good, bad) = (bad, 2 * bad);
        }
        bad = bad.min(most + 1);
        while good + 1 < bad {
            let middle = good + (bad - good) / 2;
            if shares(middle) {
                good = middle;
            } else {
                bad = middle;
            }
        }
        good
    }

    /// The next run of two or more leaves, starting within `starts`, that share `len >= 1` symbols.
    /// The first of `starts` must not be inside such a run.
    pub fn next_cluster(&self, starts: Range<u64>, len: u64) -> Option<Range<u64>> {
        let depth = len.min(DEEP.into()) as u8;
        let (mut second, end) = (starts.start + 1, self.leaf_count().min(starts.end + 1));
        while second < end {
            let reaching = !self.vectors.below(self.depth_window(second), depth);
            second += u64::from(reaching.trailing_zeros());
            if reaching == 0 || second >= end {
                continue;
            } else if self.lcp_reaches(second, len) {
                return Some(second - 1..self.run_end(second, len));
            }
            second += 1;
        }
        None
    }

    /// The runs of [`next_cluster`](Self::next_cluster) that start within any `starts`.
    pub fn clusters(&self, starts: Range<u64>, len: u64) -> impl Iterator<Item = Range<u64>> {
        let inside = self.lcp_reaches(starts.start, len);
        let first = if inside { self.run_end(starts.start, len) } else { starts.start };
        let after = move |cluster: &Range<u64>| self.next_cluster(cluster.end..starts.end, len);
        std::iter::successors(after(&(first..first)), after)
    }

    /// The first leaf from `from` on whose depth is below `depth`, or the number of leaves.
    fn next_below(&self, from: u64, depth: u8) -> u64 {
        let below =
            |level, first| self.scan(level, first, |window| self.vectors.below(window, depth));
        let (mut level, mut index, mut len) = (0, from, self.leaf_count());
        loop {
            if index >= len {
                return self.leaf_count();
            }
            let found = below(level, index) & bits(0, (len - index).min(64));
            if found != 0 {
                index += u64::from(found.trailing_zeros());
                break;
            } else if len - index <= 64 {
                return self.leaf_count();
            }
            (level, index, len) = (level + 1, index / FAN_OUT + 1, len.div_ceil(FAN_OUT));
        }
        for level in (0..level).rev() {
            let found = below(level, index * FAN_OUT);
            index = index * FAN_OUT + u64::from(self.promised(found).trailing_zeros());
        }
        index.min(self.leaf_count())
    }

    /// The last leaf up to `from` whose depth is below `depth`, or 0.
    fn previous_below(&self, from: u64, depth: u8) -> u64 {
        let below =
            |level, first| self.scan(level, first, |window| self.vectors.below(window, depth));
        let (mut level, mut index) = (0, from);
        loop {
            let first = index.saturating_sub(63);
            let found = below(level, first) & bits(0, index - first + 1);
            if found != 0 {
                index = first + u64::from(found.ilog2());
                break;
            } else if first == 0 {
                return 0;
            }
            (level, index) = (level + 1, index / FAN_OUT - 1);
        }
        for level in (0..level).rev() {
            index =
                index * FAN_OUT + u64::from(self.promised(below(level, index * FAN_OUT)).ilog2());
        }
        index
    }

    /// A mask in which the level above has promised a set bit.
    fn promised(&self, found: u64) -> u64 {
        if found != 0 { found } else { self.damaged::<u64>(Section::DepthMinima) + 1 }
    }

    /// Calls `read` on 64 entries of a level of the depths' minima, from `first` on.
    #[inline(always)]
    fn scan<T>(&self, level: usize, first: u64, read: impl FnOnce(&[u8; 64]) -> T) -> T {
        if level == 0 {
            return read(self.depth_window(first));
        }
        let rest = self.depth_levels.get((self.depth_minima.start(level) + first) as usize..);
        let rest = rest.unwrap_or_default();
        match rest.first_chunk() {
            Some(window) => read(window),
            None => {
                let mut window = [DEEP; 64];
                window[..rest.len()].copy_from_slice(rest);
                read(&window)
            }
        }
    }
}
