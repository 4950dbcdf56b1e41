//! Direct repeats.
//!
//! Two leaves below a node of the least depth always make a pair that cannot be extended to the
//! right. It cannot be extended to the left either if different symbols come before them.

use std::ops::Range;

use index_format::DEEP;

use super::repeats::{Repeat, Wanted};
use super::supermaximal::Judge;
use crate::flat::Flat;
use crate::parallel::{Flow, Rows, blocks, rows_in_order};
use crate::{Error, Result, Strand};

/// Leaves in one thread's unit of work.
const TASK: u64 = 1 << 19;
/// How many clusters, or leaves of one, ahead their text is prefetched.
const AHEAD: usize = 8;

pub(super) fn for_each<E: From<Error>>(
    flat: &Flat<'_>,
    wanted: Wanted,
    visit: &mut impl FnMut(Repeat) -> Result<(), E>,
) -> Result<(), E> {
    let judge = Judge::new(flat, wanted.strands);
    let work = |starts: Range<u64>, rows: &mut Rows<'_, Repeat>| {
        let clusters: Vec<_> = flat.clusters(starts, wanted.min_len).collect();
        let mut runs = Vec::new();
        for (number, cluster) in clusters.iter().enumerate() {
            if let Some(later) = clusters.get(number + 2 * AHEAD) {
                flat.prefetch_leaf(later.start);
            }
            for rank in clusters.get(number + AHEAD).cloned().unwrap_or_default().take(AHEAD) {
                flat.text.symbols.prefetch(flat.leaf(rank).saturating_sub(1));
            }
            if wanted.supermaximal {
                supermaximal_pairs(flat, cluster.clone(), &judge, rows)?;
            } else {
                maximal_pairs(flat, cluster.clone(), &mut runs, rows)?;
            }
        }
        Flow::Continue(())
    };
    rows_in_order(flat, wanted.threads, blocks(flat.leaf_count(), TASK), work, visit)
}

/// Consecutive leaves that have the same symbol before them. A leaf with none is a run by itself.
struct Run {
    leaves: Range<u64>,
    before: Option<u8>,
    /// The least depth at which one of them parts from the leaf before it.
    least_depth: u8,
}

/// Pairs each leaf with the earlier runs of another symbol. Neighbouring runs differ, so at most
/// every other one is skipped, and the time follows the output.
fn maximal_pairs(
    flat: &Flat<'_>,
    cluster: Range<u64>,
    runs: &mut Vec<Run>,
    rows: &mut Rows<'_, Repeat>,
) -> Flow {
    runs.clear();
    for rank in cluster.clone() {
        if rank + (AHEAD as u64) < cluster.end {
            flat.text.symbols.prefetch(flat.leaf(rank + AHEAD as u64).saturating_sub(1));
        }
        let (position, depth) = (flat.leaf(rank), flat.depth(rank));
        let before = flat.symbol_before(position);
        let mut shared = depth;
        for run in runs.iter().rev() {
            if before.is_some() && run.before == before {
                shared = shared.min(run.least_depth);
                continue;
            }
            for earlier in run.leaves.clone().rev() {
                let other = flat.leaf(earlier);
                let len = if shared == DEEP {
                    flat.samples.lce_past(other, position, DEEP.into())
                } else {
                    shared.into()
                };
                rows.push(Repeat::new(flat, other, position, len, Strand::Forward))?;
                shared = shared.min(flat.depth(earlier));
            }
        }
        match runs.last_mut().filter(|run| before.is_some() && run.before == before) {
            Some(run) => (run.leaves.end, run.least_depth) = (rank + 1, run.least_depth.min(depth)),
            None => runs.push(Run { leaves: rank..rank + 1, before, least_depth: depth }),
        }
    }
    Flow::Continue(())
}

/// A supermaximal repeat is a node whose children are all leaves: a plateau of the LCP array.
fn supermaximal_pairs(
    flat: &Flat<'_>,
    cluster: Range<u64>,
    judge: &Judge<'_>,
    rows: &mut Rows<'_, Repeat>,
) -> Flow {
    let (mut plateau, mut height) = (None, 0);
    for rank in cluster.start + 1..=cluster.end {
        let lcp = if rank < cluster.end { flat.lcp(rank) } else { 0 };
        if lcp > height {
            plateau = Some(rank - 1);
        } else if lcp < height
            && let Some(first) = plateau.take()
            && judge.is_supermaximal(flat.leaf(first), height, first..rank)
        {
            for (a, b) in (first..rank).flat_map(|b| (first..b).map(move |a| (a, b))) {
                rows.push(Repeat::new(flat, flat.leaf(a), flat.leaf(b), height, Strand::Forward))?;
            }
        }
        height = lcp;
    }
    Flow::Continue(())
}
