//! Collects pieces by scanning the text, sorts them in parallel, and hands them on in order.

use std::ops::Range;
use std::sync::Mutex;

use index_format::{Samples, Sections, Text};
use rayon::prelude::*;

use super::pieces::Pieces;
use super::relay::{lock, relay};
use super::{Sorted, Sorter};
use crate::budget::Plan;
use crate::locator::Locator;
use crate::mapping::Array;
use crate::progress::{Reporter, Stage};
use crate::vector::widened;
use crate::{Part, Result};

/// Suffixes in a thread's unit of work, unless one piece is larger.
const TASK: u64 = 1 << 14;

/// A stretch of the text that one thread scans. Its suffixes are kept as 32-bit offsets.
struct Stripe {
    extent: Range<u64>,
    /// How many suffixes of each piece start here.
    counts: Vec<u32>,
    /// The suffixes of the current pass, piece by piece.
    offsets: Array<u32>,
    /// Where each piece of the current pass ends in `offsets`.
    ends: Vec<u32>,
}

/// Sorts the suffixes of `part`, in pieces of at most about `piece_limit`. `finish` runs on each
/// task's suffixes in parallel; `consume` gets the results in order while later ones are sorted.
pub(crate) fn sort_suffixes<T: Send>(
    sections: &(impl Sections + Sync),
    (plan, piece_limit): (Plan, u64),
    part: Part,
    progress: &Reporter,
    finish: impl Fn(Sorted) -> T + Sync,
    mut consume: impl FnMut(T) -> Result<Sorted> + Send,
) -> Result<()> {
    let (text, samples) = (Text::new(sections), Samples::new(sections));
    let pieces = Pieces::new(sections.metadata(), text, &samples, piece_limit);
    let mut stripes = count_stripes(&pieces, text.len(), plan.threads)?;
    let mut ranks = vec![0; pieces.count() + 1];
    for piece in 0..pieces.count() {
        ranks[piece + 1] =
            ranks[piece] + stripes.iter().map(|s| u64::from(s.counts[piece])).sum::<u64>();
    }
    let share = part.share(sections.metadata().leaves);
    let [first, last] = [share.start, share.end].map(|rank| ranks.partition_point(|&r| r < rank));
    let size = |pieces: &Range<usize>| ranks[pieces.end] - ranks[pieces.start];
    let total = size(&(first..last));
    // Passes of even size need less memory than full ones and a small last one.
    let pass_size =
        (total.div_ceil(total.div_ceil(plan.pass.max(1)).max(1)) + piece_limit).min(plan.pass);
    let passes: Vec<_> = cut(&ranks, first..last, pass_size).collect();
    for stripe in &mut stripes {
        let held = |pass: &Range<usize>| stripe.counts[pass.clone()].iter().sum::<u32>();
        stripe.offsets = Array::zeroed(passes.iter().map(held).max().unwrap_or(0) as usize)?;
    }

    let locator = Locator::new(text);
    let spent = Mutex::new(Vec::new());
    let mut done = 0;
    let mut consume = |result| {
        let sorted = consume(result)?;
        done += sorted.positions.len() as u64;
        // Keeping a huge task's arrays for reuse would let every kept array grow as large.
        if sorted.positions.capacity() as u64 <= 2 * TASK {
            lock(&spent).push(sorted);
        }
        progress.report(Stage::Sorting, done, total)
    };
    for pass in passes {
        stripes.par_iter_mut().for_each(|stripe| {
            widened(
                #[inline(always)]
                || stripe.collect(&pieces, pass.clone()),
            )
        });
        let sort_task = |sorter: &mut Sorter<'_>, task: Range<usize>| {
            let mut sorted: Sorted = lock(&spent).pop().unwrap_or_default();
            sorted.clear();
            sorted.positions.reserve_exact(size(&task).max(TASK.min(total)) as usize);
            let buckets =
                gather(&stripes, task.start - pass.start..task.end - pass.start, &mut sorted);
            let buckets: Vec<_> = buckets.into_iter().map(|b| (b, pieces.depth())).collect();
            sorter.sort(&mut sorted, &buckets);
            for start in buckets.iter().skip(1).map(|(bucket, _)| bucket.start) {
                sorted.join(start, Some(sorted.positions[start - 1]), &samples);
            }
            finish(sorted)
        };
        let tasks =
            cut(&ranks, pass.clone(), TASK.min(piece_limit)).map(|task| (size(&task), task));
        let in_hand = plan.threads as u64 * piece_limit;
        relay(tasks, in_hand, || Sorter::new(&locator, &samples), sort_task, &mut consume)?;
    }
    Ok(())
}

fn count_stripes(pieces: &Pieces<'_>, len: u64, threads: usize) -> Result<Vec<Stripe>> {
    let count = len.div_ceil(u32::MAX.into()).max(1).next_multiple_of(threads as u64);
    let stripe = |number: u64| {
        let extent = len * number / count..len * (number + 1) / count;
        let mut counts = vec![0; pieces.count()];
        widened(
            #[inline(always)]
            || pieces.scan(extent.clone(), 0..pieces.count(), |_, piece| counts[piece] += 1),
        );
        Ok(Stripe { extent, counts, offsets: Array::zeroed(0)?, ends: Vec::new() })
    };
    (0..count).into_par_iter().map(stripe).collect()
}

impl Stripe {
    #[inline(always)]
    fn collect(&mut self, pieces: &Pieces<'_>, pass: Range<usize>) {
        self.ends.clear();
        self.ends.extend_from_slice(&self.counts[pass.clone()]);
        self.ends.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        let (offsets, next) = (&mut *self.offsets, &mut self.ends[..]);
        let (origin, first) = (self.extent.start, pass.start);
        pieces.scan(self.extent.clone(), pass, |position, piece| {
            let next = &mut next[piece - first];
            offsets[*next as usize] = (position - origin) as u32;
            *next += 1;
        });
    }
}

/// Appends the suffixes of some pieces of the current pass to `sorted`, and gives where each piece
/// that is not empty lies there.
fn gather(stripes: &[Stripe], pieces: Range<usize>, sorted: &mut Sorted) -> Vec<Range<usize>> {
    let mut buckets = Vec::new();
    for piece in pieces {
        let start = sorted.positions.len();
        for stripe in stripes {
            let from = piece.checked_sub(1).map_or(0, |before| stripe.ends[before]);
            let offsets = &stripe.offsets[from as usize..stripe.ends[piece] as usize];
            sorted
                .positions
                .extend(offsets.iter().map(|&offset| stripe.extent.start + u64::from(offset)));
        }
        if sorted.positions.len() > start {
            buckets.push(start..sorted.positions.len());
        }
    }
    buckets
}

/// Cuts `pieces` into runs of at most `limit` suffixes, or of one piece if that has more. No run
/// is without a suffix.
fn cut(ranks: &[u64], pieces: Range<usize>, limit: u64) -> impl Iterator<Item = Range<usize>> {
    let (ranks, mut start) = (&ranks[..=pieces.end], pieces.start);
    std::iter::from_fn(move || {
        let filled = ranks.partition_point(|&rank| rank <= ranks[start]);
        let end = filled.max(ranks.partition_point(|&rank| rank <= ranks[start] + limit) - 1);
        (filled < ranks.len()).then(|| std::mem::replace(&mut start, end)..end)
    })
}
