//! Matching statistics: the longest match at every position of a query.

use std::fmt;

use super::Lane;
use super::queries::Queries;
use crate::flat::{BATCH, Flat, Probe};
use crate::parallel::rows_in_order;
use crate::strings::Extender;
use crate::{Error, Index, Place, Result, Strands};

/// Shorter than for matches, since every start yields a row.
const LANE: u64 = 256;

/// The longest prefix of a query's suffix that occurs in the index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct LongestMatch {
    /// The query's place in its batch.
    pub query: usize,
    /// Where the suffix starts in the query.
    pub position: u64,
    /// The length of the match.
    pub length: u64,
    /// One place where it occurs; `None` if the length is 0.
    pub place: Option<Place>,
}

/// The longest match at every position of one query, on the forward strand. It takes 16 bytes a
/// position. From [`Index::matching_statistics`].
///
/// ```
/// # use index_reader::Place;
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("banana.stx");
/// # let mut records = index_builder::Records::new(index_builder::Alphabet::Text);
/// # records.push("fruit", "banana")?;
/// # index_builder::Builder::new().build(records, &path)?;
/// # let index = index_reader::Index::open(&path)?;
/// let statistics = index.matching_statistics("ananas")?;
/// assert_eq!(statistics.iter().map(|m| m.length).collect::<Vec<_>>(), [5, 4, 3, 2, 1, 0]);
/// assert_eq!(statistics.lce(0, Place::new(0, 3))?, 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct MatchingStatistics<'a> {
    flat: &'a Flat<'a>,
    matches: Vec<Found>,
}

/// A length and a position in the joined text.
type Found = (u64, u64);

impl Index {
    /// The matching statistics of `query`, in O(*m* log *n*) for *m* letters on any text.
    pub fn matching_statistics(&self, query: impl AsRef<[u8]>) -> Result<MatchingStatistics<'_>> {
        let mut matches = Vec::with_capacity(query.as_ref().len());
        each_position(self.flat(), &[query.as_ref()], 1, |_, _, found| {
            matches.push(found);
            Ok::<_, Error>(())
        })?;
        Ok(MatchingStatistics { flat: self.flat(), matches })
    }

    /// Streams the matching statistics of `queries`: calls `visit` for every position of each, in
    /// order, working on `threads` threads (0: all cores). An error from `visit` ends the work.
    pub fn for_each_longest_match<E: From<Error>>(
        &self,
        queries: &[impl AsRef<[u8]>],
        threads: usize,
        mut visit: impl FnMut(LongestMatch) -> Result<(), E>,
    ) -> Result<(), E> {
        let flat = self.flat();
        each_position(flat, queries, threads, |query, position, found| {
            let longest = describe(flat, query, position, found);
            flat.check()?;
            visit(longest)
        })
    }
}

impl MatchingStatistics<'_> {
    /// The length of the query.
    pub fn len(&self) -> u64 {
        self.matches.len() as u64
    }

    /// Whether the query is empty.
    pub fn is_empty(&self) -> bool {
        self.matches.is_empty()
    }

    /// The longest match at `position`.
    pub fn get(&self, position: u64) -> Option<LongestMatch> {
        Some(describe(self.flat, 0, position, *self.matches.get(usize::try_from(position).ok()?)?))
    }

    /// The longest match at each position.
    pub fn iter(&self) -> impl Iterator<Item = LongestMatch> {
        (0..self.len()).filter_map(|position| self.get(position))
    }

    /// How far the query from `position` on agrees with the index from `place` on. Constant time.
    pub fn lce(&self, position: u64, place: Place) -> Result<u64> {
        if position > self.len() {
            let message =
                format!("position {position} is past the end of a query of {}", self.len());
            return Err(Error::query(message));
        }
        Ok(match (self.matches.get(position as usize), self.flat.suffix_at(place)?) {
            (Some(&(len @ 1.., known)), Some(other)) => {
                len.min(self.flat.samples.lce(known, other))
            }
            _ => 0,
        })
    }
}

impl fmt::Debug for MatchingStatistics<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MatchingStatistics").field("len", &self.len()).finish_non_exhaustive()
    }
}

#[inline]
fn describe(flat: &Flat<'_>, query: usize, position: u64, (length, at): Found) -> LongestMatch {
    LongestMatch { query, position, length, place: (length > 0).then(|| flat.place(at)) }
}

fn each_position<E: From<Error>>(
    flat: &Flat<'_>,
    letters: &[impl AsRef<[u8]>],
    threads: usize,
    mut visit: impl FnMut(usize, u64, Found) -> Result<(), E>,
) -> Result<(), E> {
    let queries = Queries::new(flat, letters.iter().map(AsRef::as_ref), Strands::Forward);
    let string = queries.string(flat);
    // Lanes skip the letters that cannot match, so their rows are filled in here.
    let mut next = (0, 0);
    let mut visit_up_to = |target: (usize, u64), found: &[Found]| -> Result<(), E> {
        while next < target {
            if next.1 < letters[next.0].as_ref().len() as u64 {
                visit(next.0, next.1, (0, 0))?;
                next.1 += 1;
            } else {
                next = (next.0 + 1, 0);
            }
        }
        for &found in found {
            visit(next.0, next.1, found)?;
            next.1 += 1;
        }
        Ok(())
    };
    rows_in_order(
        flat,
        threads,
        queries.tasks(LANE, 1),
        |lanes, rows| {
            let found = longest_matches(flat, &string, &lanes);
            lanes.into_iter().zip(found).try_for_each(|lane| rows.push(lane))
        },
        |(Lane { stretch, from, .. }, found)| {
            visit_up_to((stretch.query, from - stretch.origin), &found)
        },
    )?;
    visit_up_to((letters.len(), 0), &[])
}

/// Each lane works from right to left. While a match extends to the left it stays the longest, so
/// only the start at which it stops needs a search.
fn longest_matches(flat: &Flat<'_>, string: &Extender<'_>, lanes: &[Lane]) -> Vec<Vec<Found>> {
    let mut all: Vec<_> =
        lanes.iter().map(|lane| vec![(0, 0); (lane.to - lane.from) as usize]).collect();
    let mut waiting = lanes.iter().enumerate().map(|(number, lane)| (number, lane.to - 1));
    let (mut active, mut probes) = (Vec::new(), Vec::new());
    loop {
        active.extend(waiting.by_ref().take(BATCH - active.len()));
        if active.is_empty() {
            return all;
        }
        probes.clear();
        probes.extend(
            active.iter().map(|&(lane, start)| Probe::new(start, lanes[lane].stretch.end - start)),
        );
        flat.descend(&string.view, &mut probes);
        for (number, probe) in probes.iter().enumerate().rev() {
            let (lane, start) = active[number];
            let (longest, before) = (flat.longest(string, probe, true), start - lanes[lane].from);
            let left = if longest.len > 0 {
                string.common_before(start, longest.position, before)
            } else {
                0
            };
            for back in 0..=left {
                all[lane][(before - back) as usize] = (longest.len + back, longest.position - back);
            }
            if left < before {
                active[number].1 = start - left - 1;
            } else {
                active.swap_remove(number);
            }
        }
    }
}
