//! The skew algorithm (Kärkkäinen and Sanders, 2003).
//!
//! Sort the suffixes at positions 1 and 2 modulo 3 by recursion on a string of two thirds the
//! length. Their order sorts the rest in one radix pass, and lets the two lists merge with
//! comparisons of constant cost. The time is T(n) = T(2n/3) + O(n), which is linear.

use super::{END, Suffixes};

/// The suffix and LCP arrays of `string`, which has `ends` end markers and closes with one.
pub(super) fn suffixes(string: impl Iterator<Item = u16>, ends: u32) -> Suffixes {
    // 0 is kept for padding. The end markers become 1 to `ends`, and the symbols follow.
    let mut ended = 0;
    let number = |symbol| {
        ended += u32::from(symbol == END);
        if symbol == END { ended } else { ends + u32::from(symbol) }
    };
    let string: Vec<u32> = string.map(number).collect();
    let mut starts = suffix_array(&string, ends + 256);
    let mut lcps = lcp_array(&string, &starts);
    starts.drain(..ends as usize);
    lcps.drain(..ends as usize);
    Suffixes { starts, lcps }
}

/// The suffix array of a string of symbols from 1 to `largest`.
fn suffix_array(string: &[u32], largest: u32) -> Vec<u32> {
    let len = string.len() as u32;
    let symbol = |at: u32| string.get(at as usize).copied().unwrap_or(0);
    let triple = |at: u32| [symbol(at), symbol(at + 1), symbol(at + 2)];

    // The reduced string lists the positions 1 modulo 3, then those 2 modulo 3. Taking in the empty
    // suffix where it falls in the first half makes that half end in a padded, unique triple.
    let half = len.div_ceil(3);
    let place = |at: u32| (at / 3 + if at % 3 == 1 { 0 } else { half }) as usize;
    let position = |place: u32| if place < half { 3 * place + 1 } else { 3 * (place - half) + 2 };
    let mut sample: Vec<u32> = (0..half + len / 3).map(position).collect();
    for offset in [2, 1, 0] {
        sample = radix_pass(&sample, largest, |at| symbol(at + offset));
    }

    // Name the triples in order. If the names are not all different, they are not yet ranks.
    let mut ranks = vec![0; sample.len()];
    let mut names = 0;
    for equal in sample.chunk_by(|&a, &b| triple(a) == triple(b)) {
        names += 1;
        equal.iter().for_each(|&at| ranks[place(at)] = names);
    }
    if (names as usize) < sample.len() {
        drop(sample);
        sample = suffix_array(&ranks, names);
        for (rank, entry) in (1..).zip(&mut sample) {
            ranks[*entry as usize] = rank;
            *entry = position(*entry);
        }
    }
    let rank = |at: u32| if at < len { ranks[place(at)] } else { 0 };

    // A suffix at 0 modulo 3 is one symbol and then a sampled suffix.
    let rest: Vec<u32> = sample.iter().filter(|&at| at % 3 == 1).map(|at| at - 1).collect();
    let mut rest = radix_pass(&rest, largest, symbol).into_iter().peekable();

    // After one symbol or two, both suffixes of a comparison are at sampled positions.
    let sorts_before = |a: u32, b: u32| match b % 3 {
        1 => (symbol(a), rank(a + 1)) < (symbol(b), rank(b + 1)),
        _ => (symbol(a), symbol(a + 1), rank(a + 2)) < (symbol(b), symbol(b + 1), rank(b + 2)),
    };
    let mut merged = Vec::with_capacity(string.len());
    for sampled in sample.into_iter().filter(|&at| at < len) {
        merged.extend(std::iter::from_fn(|| rest.next_if(|&at| sorts_before(at, sampled))));
        merged.push(sampled);
    }
    merged.extend(rest);
    merged
}

/// A stable counting sort by keys up to `largest`.
fn radix_pass(items: &[u32], largest: u32, key: impl Fn(u32) -> u32) -> Vec<u32> {
    let mut next = vec![0u32; largest as usize + 1];
    items.iter().for_each(|&item| next[key(item) as usize] += 1);
    next.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    let mut sorted = vec![0; items.len()];
    for &item in items {
        let slot = &mut next[key(item) as usize];
        sorted[*slot as usize] = item;
        *slot += 1;
    }
    sorted
}

/// Kasai's algorithm: in text order an LCP is at most one less than the one before, so the
/// comparisons add up to twice the length. The unique last symbol stops every one of them.
fn lcp_array(string: &[u32], starts: &[u32]) -> Vec<u32> {
    let mut ranks = vec![0u32; starts.len()];
    (0..).zip(starts).for_each(|(rank, &start)| ranks[start as usize] = rank);
    let mut lcps = vec![0; starts.len()];
    let mut common = 0;
    for (start, &rank) in ranks.iter().enumerate().filter(|&(_, &rank)| rank > 0) {
        let before = starts[rank as usize - 1] as usize;
        while string[start + common] == string[before + common] {
            common += 1;
        }
        lcps[rank as usize] = common as u32;
        common = common.saturating_sub(1);
    }
    lcps
}
