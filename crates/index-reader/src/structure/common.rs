//! Longest common extensions and substrings.

use std::collections::BTreeMap;

use crate::flat::Flat;
use crate::{Error, Index, Place, Result, Span};

/// The records that a common substring must occur in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Among<'a> {
    /// All of them.
    All,
    /// Any this many.
    AtLeast(usize),
    /// All of these, by number. The others are ignored.
    Records(&'a [usize]),
}

impl Index {
    /// How far the suffixes at two places agree: 0 if either is a blank or a record's end.
    /// Constant time.
    pub fn lce(&self, first: Place, second: Place) -> Result<u64> {
        let flat = self.flat();
        let suffixes = flat.suffix_at(first)?.zip(flat.suffix_at(second)?);
        Ok(suffixes.map_or(0, |(first, second)| flat.samples.lce(first, second)))
    }

    /// The longest string that is common to some records, at its first place in each record that
    /// holds it, in index order. Of equally long strings it is the first in sorted order. Empty if
    /// they share nothing. Linear time, and a counter for each record.
    ///
    /// ```
    /// # use index_reader::Among;
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("two.stx");
    /// # let mut records = index_builder::Records::new(index_builder::Alphabet::Text);
    /// # records.push("one", "xabxa")?;
    /// # records.push("two", "babxba")?;
    /// # index_builder::Builder::new().build(records, &path)?;
    /// # let index = index_reader::Index::open(&path)?;
    /// let span = index.longest_common(Among::All)?[0];
    /// assert_eq!(index.record(span.record).unwrap().extract(span.start..span.end)?, b"abx");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn longest_common(&self, among: Among<'_>) -> Result<Vec<Span>> {
        let (flat, count) = (self.flat(), self.record_count());
        let mut counted = vec![!matches!(among, Among::Records(_)); count];
        let needed = match among {
            Among::All if count == 0 => return Ok(Vec::new()),
            Among::All => count,
            Among::AtLeast(needed) => needed,
            Among::Records(records) => {
                for &record in records {
                    *counted.get_mut(record).ok_or_else(|| flat.no_such_record(record))? = true;
                }
                counted.iter().filter(|&&counted| counted).count()
            }
        };
        if !(1..=count).contains(&needed) {
            let message =
                format!("a string cannot be common to {needed} records; ask for 1 to {count}");
            return Err(Error::query(message));
        }
        let (len, rank) = if needed == 1 {
            longest_segment(flat, &counted)
        } else {
            sweep(flat, &counted, needed)
        };
        let mut firsts = BTreeMap::new();
        for position in
            if len == 0 { 0..0 } else { flat.widen(rank, len) }.map(|rank| flat.leaf(rank))
        {
            let first = firsts.entry(flat.record_at(position)).or_insert(position);
            *first = position.min(*first);
        }
        firsts.retain(|&record, _| counted[record]);
        let spans = firsts.into_values().map(|position| flat.span(position, len)).collect();
        flat.check().map(|()| spans)
    }
}

/// The length and a leaf of the longest string of one record.
fn longest_segment(flat: &Flat<'_>, counted: &[bool]) -> (u64, u64) {
    let segments = flat.text.segments_in(0, flat.text.len()).filter(|s| s.start < s.end);
    let best = segments.filter(|s| counted[flat.record_at(s.start)]).min_by(|a, b| {
        (b.end - b.start)
            .cmp(&(a.end - a.start))
            .then_with(|| flat.samples.compare(a.start, b.start, 0))
    });
    best.map_or((0, 0), |segment| (segment.end - segment.start, flat.rank_of(segment.start)))
}

/// Slides a window over the leaves that holds `needed` records and no leaf to spare. Only runs of
/// leaves that share more than the best so far are looked at.
fn sweep(flat: &Flat<'_>, counted: &[bool], needed: usize) -> (u64, u64) {
    let record = |rank| Some(flat.record_at(flat.leaf(rank))).filter(|&record| counted[record]);
    let mut in_window = vec![0u64; counted.len()];
    let (mut best, mut next) = ((0, 0), 0);
    while let Some(cluster) = flat.next_cluster(next..flat.leaf_count(), best.0 + 1) {
        next = cluster.end;
        if cluster.end - cluster.start < needed as u64 {
            continue;
        }
        let (mut first, mut distinct) = (cluster.start, 0);
        for last in cluster.clone() {
            let Some(entering) = record(last) else { continue };
            in_window[entering] += 1;
            distinct += usize::from(in_window[entering] == 1);
            if distinct < needed {
                continue;
            }
            while distinct == needed {
                if let Some(leaving) = record(first) {
                    in_window[leaving] -= 1;
                    distinct -= usize::from(in_window[leaving] == 0);
                }
                first += 1;
            }
            let len = flat.shared_depth(first - 1..last + 1);
            if len > best.0 {
                best = (len, last);
            }
        }
        (first..cluster.end).filter_map(record).for_each(|left| in_window[left] = 0);
    }
    best
}
