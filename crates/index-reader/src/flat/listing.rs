//! Lists a range of leaves at a cost that follows the answer and not the range.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::ops::Range;

use index_format::{FAN_OUT, Minima, Section};

use super::Flat;

/// The entries of the level below that `index` covers.
fn below(index: u64) -> Range<u64> {
    index * FAN_OUT..(index + 1) * FAN_OUT
}

impl Flat<'_> {
    /// The position and the rank of each of `leaves`, by position. Each costs at most a block on
    /// each level of the minima.
    pub fn in_text_order(&self, leaves: Range<u64>) -> impl Iterator<Item = (u64, u64)> {
        let entry = move |level, index| {
            let least =
                if level == 0 { self.leaf(index) } else { self.leaf_minima.get(level, index) };
            Reverse((least, level, index))
        };
        let mut entries = Vec::new();
        Minima::cover(leaves.start, leaves.end, |level, low, high| {
            entries.extend((low..high).map(|index| entry(level, index)));
        });
        let mut heap = BinaryHeap::from(entries);
        std::iter::from_fn(move || {
            loop {
                let Reverse((least, level, index)) = heap.pop()?;
                if level == 0 {
                    return Some((least, index));
                }
                heap.extend(below(index).map(|index| entry(level - 1, index)));
                if heap.peek().is_some_and(|next| next.0.0 != least) {
                    self.damaged::<()>(Section::LeafMinima);
                }
            }
        })
    }

    /// Adds the records of `leaves` to `found`.
    ///
    /// This is Muthukrishnan's document listing, by blocks: a block holds some record's first leaf
    /// in the range only if one of its leaves links to a leaf before the range.
    pub fn list_records(&self, leaves: Range<u64>, found: &mut BTreeSet<usize>) {
        if self.metadata.records == 1 {
            return found.extend(leaves.take(1).map(|_| 0));
        }
        let mut runs = Vec::new();
        Minima::cover(leaves.start, leaves.end, |level, low, high| runs.push((level, low..high)));
        let mut latest = usize::MAX;
        while let Some((level, entries)) = runs.pop() {
            if level > 0 {
                let opening = entries.filter(|&i| self.record_minima.get(level, i) <= leaves.start);
                runs.extend(opening.map(|index| (level - 1, below(index))));
                continue;
            }
            for record in entries.map(|rank| self.record_at(self.leaf(rank))) {
                if record != std::mem::replace(&mut latest, record) {
                    found.insert(record);
                }
            }
        }
    }
}
