//! Inverted repeats: the matches of the text's reverse complement, read in place, with the index.

use super::repeats::{Repeat, Wanted};
use super::supermaximal::{Judge, leaves_of};
use crate::flat::{Flat, Longest, Probe};
use crate::matching::{Lane, Seeds, Stretch, UNIQUE, find_mems, find_smems, tasks};
use crate::parallel::{Flow, Rows, rows_in_order};
use crate::{Error, Result, Strand};

pub(super) fn for_each<E: From<Error>>(
    flat: &Flat<'_>,
    wanted: Wanted,
    visit: &mut impl FnMut(Repeat) -> Result<(), E>,
) -> Result<(), E> {
    let origin = flat.text.len();
    let stretches = flat.text.segments_in(0, origin).map(|segment| {
        let (start, end) = (origin - segment.end, origin - segment.start);
        Stretch { start, end, query: 0, strand: Strand::Reverse, origin }
    });
    let (judge, seeds) = (Judge::new(flat, wanted.strands), Seeds::new(flat, wanted.min_len));
    let work = |lanes: Vec<Lane>, rows: &mut Rows<'_, Repeat>| {
        // Each pair is found from both its places, and a palindrome at its one.
        let mut report =
            |stretch: &Stretch, start, position, len| match stretch.forward_start(start, len) {
                own if own < position => {
                    rows.push(Repeat::new(flat, own, position, len, Strand::Reverse))
                }
                _ => Flow::Continue(()),
            };
        if !wanted.supermaximal {
            return find_mems(flat, &judge.image, seeds, &lanes, &mut report);
        }
        // A match inside another is not supermaximal, unless that other is only a palindrome.
        for (lane, start, found) in find_smems(flat, &judge.image, &lanes, wanted.min_len, false) {
            let stretch = &lanes[lane].stretch;
            let own = stretch.forward_start(start, found.len);
            if found.rank == UNIQUE && found.position == own {
                within_palindrome(flat, &judge, seeds, (stretch, start, found), &mut report)?;
            } else if found.rank != UNIQUE || own < found.position {
                let leaves = leaves_of(flat, found.position, found.len);
                if judge.is_supermaximal(found.position, found.len, leaves.clone()) {
                    leaves
                        .into_iter()
                        .try_for_each(|rank| report(stretch, start, flat.leaf(rank), found.len))?;
                }
            }
        }
        Flow::Continue(())
    };
    rows_in_order(flat, wanted.threads, tasks(stretches, None, wanted.min_len), work, visit)
}

/// Reports the supermaximal matches inside a palindrome. Where palindromes overlap, a match belongs
/// to the last that holds it: the one at whose end the longest match from its start ends.
fn within_palindrome(
    flat: &Flat<'_>,
    judge: &Judge<'_>,
    seeds: Seeds,
    (stretch, from, palindrome): (&Stretch, u64, Longest),
    report: &mut impl FnMut(&Stretch, u64, u64, u64) -> Flow,
) -> Flow {
    let (image, end) = (&judge.image, from + palindrome.len);
    let is_last_to_hold = |start| {
        let mut probe = [Probe::new(start, stretch.end - start)];
        flat.descend(&image.view, &mut probe);
        start + flat.longest(image, &probe[0], true).len == end
    };
    find_mems(
        flat,
        image,
        seeds,
        &[seeds.lane_over(*stretch, from..end)],
        &mut |_, start, position, len| {
            let wanted = stretch.forward_start(start, len) < position
                && (from <= start && start + len <= end)
                && is_last_to_hold(start)
                && judge.is_supermaximal(position, len, leaves_of(flat, position, len));
            if wanted { report(stretch, start, position, len) } else { Flow::Continue(()) }
        },
    )
}
