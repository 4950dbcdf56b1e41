//! The figures of the whole tree, from its LCPs in order.

use index_format::{Metadata, Text};

/// Depths `last`, `last - step`, ..., `count` of them. A tandem repeat makes a path of as many
/// nodes as it has copies, evenly spaced, so this keeps the stack small.
struct Progression {
    last: u64,
    step: u64,
    count: u64,
}

/// Counts a node whenever an LCP is not the depth of a node on the path to the latest leaf.
#[derive(Default)]
pub(super) struct Figures {
    /// The depths below 64 on that path, one bit each. The root is left out.
    shallow: u64,
    /// The other depths, ascending.
    deep: Vec<Progression>,
    nodes_below_root: u64,
    longest: u64,
    lcp_sum: u128,
}

impl Figures {
    pub fn add(&mut self, lcps: &[u64]) {
        let (mut shallow, mut nodes, mut sum, mut longest) = (self.shallow, 0, 0, self.longest);
        let mut was_deep = !self.deep.is_empty();
        for &lcp in lcps {
            sum += lcp;
            longest = longest.max(lcp);
            if lcp < 64 {
                nodes += !(shallow | 1) >> lcp & 1;
                shallow = shallow & ((1 << lcp) - 1) | 1 << lcp;
            } else {
                if !was_deep {
                    self.deep.clear();
                }
                nodes += u64::from(self.is_new_deep_node(lcp));
            }
            was_deep = lcp >= 64;
        }
        if !was_deep {
            self.deep.clear();
        }
        (self.shallow, self.longest) = (shallow, longest);
        self.nodes_below_root += nodes;
        self.lcp_sum += u128::from(sum);
    }

    fn is_new_deep_node(&mut self, depth: u64) -> bool {
        while let Some(top) = self.deep.last_mut().filter(|top| top.last > depth) {
            let closed = if top.count == 1 { 1 } else { (top.last - depth).div_ceil(top.step) };
            if closed >= top.count {
                self.deep.pop();
            } else {
                (top.last, top.count) = (top.last - closed * top.step, top.count - closed);
            }
        }
        match self.deep.last_mut() {
            Some(top) if top.last == depth => return false,
            Some(top) if top.count == 1 || top.last + top.step == depth => {
                *top = Progression { last: depth, step: depth - top.last, count: top.count + 1 };
            }
            _ => self.deep.push(Progression { last: depth, step: 0, count: 1 }),
        }
        true
    }

    pub fn record(&self, text: &Text<'_>, metadata: &mut Metadata) {
        let lens = text.segments_in(0, text.len()).map(|s| u128::from(s.end - s.start));
        let substrings: u128 = lens.map(|len| len * (len + 1) / 2).sum();
        metadata.distinct_substrings = substrings.saturating_sub(self.lcp_sum);
        metadata.inner_nodes = self.nodes_below_root + 1;
        metadata.longest_repeat = self.longest;
    }
}
