//! Inverted repeats: the matches of the text's reverse complement, read in place, with the index.

use std::ops::Range;

use super::repeats::{Repeat, Wanted};
use crate::flat::{Flat, Probe};
use crate::matching::{Lane, Seeds, Stretch, UNIQUE, find_mems, find_smems, tasks};
use crate::parallel::{Flow, Rows, rows_in_order};
use crate::strings::{Extender, View};
use crate::{Error, Result, Strand, Strands};

pub(super) fn for_each<E: From<Error>>(
    flat: &Flat<'_>,
    wanted: Wanted,
    visit: &mut impl FnMut(Repeat) -> Result<(), E>,
) -> Result<(), E> {
    let origin = flat.text.len();
    let string = Extender::new(flat, View::reverse_complement(flat.text.symbols, origin));
    let stretches = flat.text.segments_in(0, origin).map(|segment| {
        let (start, end) = (origin - segment.end, origin - segment.start);
        Stretch { start, end, query: 0, strand: Strand::Reverse, origin }
    });
    let seeds = Seeds::new(flat, wanted.min_len);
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
            return find_mems(flat, &string, seeds, &lanes, &mut report);
        }
        for (lane, start, found) in find_smems(flat, &string, &lanes, wanted.min_len, false) {
            let stretch = &lanes[lane].stretch;
            if found.rank == UNIQUE && found.position <= stretch.forward_start(start, found.len) {
                continue;
            }
            let rank = if found.rank == UNIQUE { flat.rank_of(found.position) } else { found.rank };
            let leaves = flat.widen(rank, found.len);
            if is_supermaximal(flat, found.position, found.len, leaves.clone(), wanted.strands) {
                leaves
                    .into_iter()
                    .try_for_each(|rank| report(stretch, start, flat.leaf(rank), found.len))?;
            }
        }
        Flow::Continue(())
    };
    rows_in_order(flat, wanted.threads, tasks(stretches, None, wanted.min_len), work, visit)
}

/// Whether no extension by one symbol of the `len` symbols at `position`, which have `leaves`, is
/// repeated on `strands`.
pub(super) fn is_supermaximal(
    flat: &Flat<'_>,
    position: u64,
    len: u64,
    leaves: Range<u64>,
    strands: Strands,
) -> bool {
    // For each side, a bit for each symbol that stands there; `None` once a direct repeat shows.
    let neighbours = |leaves: Range<u64>| {
        let mut seen = [[0u64; 4]; 2];
        for position in leaves.map(|rank| flat.leaf(rank)) {
            for (seen, symbol) in
                seen.iter_mut().zip([flat.symbol_before(position), flat.symbol_in(position, len)])
            {
                let Some(symbol) = symbol else { continue };
                let (word, bit) = (&mut seen[usize::from(symbol / 64)], 1 << (symbol % 64));
                if *word & bit != 0 && strands.has(Strand::Forward) {
                    return None;
                }
                *word |= bit;
            }
        }
        Some(seen.map(|words| words[0] as u8))
    };
    let Some([left, right]) = neighbours(leaves) else { return false };
    if !strands.has(Strand::Reverse) {
        return true;
    }
    let mirror = Extender::new(flat, View::reverse_complement(flat.text.symbols, position + len));
    let mut probe = [Probe::new(0, len)];
    flat.descend(&mirror.view, &mut probe);
    let complements = |bases: u8| bases.reverse_bits() >> 4;
    neighbours(flat.matching_leaves(&mirror, &probe[0])).is_some_and(|[before, after]| {
        left & complements(after) == 0 && right & complements(before) == 0
    })
}
