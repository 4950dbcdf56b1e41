//! Chooses how to search a pattern, by what each way would cost on a random text.
//!
//! Cut a pattern into pieces and give each a budget. If the budgets plus one each add up to more
//! than k, any hit keeps some piece within its budget. One piece is a plain walk of the tree with
//! k mismatches; k + 1 pieces are exact searches. Where no cut is selective, the text is scanned.

use super::Method;
use super::answers::Rules;
use super::pattern::{Accepts, Pattern};
use crate::flat::Flat;

// Rough nanoseconds.
const KEY_COST: f64 = 30.0;
const CANDIDATE_COST: f64 = 6.0;
const POSITION_COST: f64 = 1.5;
const RECORD_COST: f64 = 10.0;
/// Pieces have at most this budget, unless a method is forced: beyond it a scan is cheaper.
const MAX_BUDGET: u32 = 7;

/// A stretch of one strand of a pattern, to be found with at most `budget` mismatches.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub side: usize,
    pub start: u64,
    pub len: u64,
    pub budget: u32,
    /// Whether each position accepts one symbol.
    pub plain: bool,
}

/// Keeps the latest plan, since plain patterns of one length share theirs.
#[derive(Default)]
pub(super) struct Planner {
    shape: Option<(u64, usize)>,
    pieces: Option<Vec<Piece>>,
}

impl Planner {
    /// The pieces to walk, strand by strand and from left to right, or `None` for a scan.
    pub fn pieces(
        &mut self,
        flat: &Flat<'_>,
        rules: &Rules,
        pattern: &Pattern,
    ) -> Option<&[Piece]> {
        let shape = pattern.plain.then_some((pattern.len, pattern.strands.len()));
        if shape.is_none() || shape != self.shape {
            (self.shape, self.pieces) = (shape, choose(flat, rules, pattern));
        }
        self.pieces.as_deref()
    }
}

fn choose(flat: &Flat<'_>, rules: &Rules, pattern: &Pattern) -> Option<Vec<Piece>> {
    let shares = u64::from(pattern.budget) + 1;
    let cut_in = |count| {
        let strands = pattern.strands.iter().enumerate();
        let cuts =
            strands.map(|(side, oriented)| cut(flat, side, &oriented.accepts, shares, count));
        Some(cuts.collect::<Option<Vec<_>>>()?.concat())
    };
    match rules.method {
        Some(Method::Pieces) => return cut_in(shares),
        Some(Method::Walk) => return cut_in(1),
        Some(Method::Halves) => return cut_in(shares.min(2)),
        Some(Method::Scan) => return None,
        None => {}
    }
    let scan = match rules.is_anchored() {
        true => flat.metadata.records as f64 * RECORD_COST,
        false => flat.text.len() as f64 * POSITION_COST,
    };
    let mut best = (scan * pattern.strands.len() as f64, None);
    let mut counts: Vec<u64> =
        (1..=u64::from(MAX_BUDGET) + 1).map(|each| shares.div_ceil(each)).collect();
    counts.dedup();
    for pieces in counts.into_iter().filter_map(cut_in) {
        let cost = pieces
            .iter()
            .map(|piece| cost(flat, piece, &pattern.strands[piece.side].accepts))
            .sum();
        if cost <= best.0 {
            best = (cost, Some(pieces));
        }
    }
    best.1
}

/// Cuts one strand into `count` pieces that tell about as much each, and deals `shares` out to them.
fn cut(
    flat: &Flat<'_>,
    side: usize,
    accepts: &[Accepts],
    shares: u64,
    count: u64,
) -> Option<Vec<Piece>> {
    let (radix, depth) = (flat.keys.radix(), flat.keys.depth() as usize);
    // In halves of a symbol: a set of two bases tells half as much as one base.
    let weight = |accepts: &Accepts| match accepts.count(radix) {
        1 => 2,
        2 => 1,
        _ => 0,
    };
    let total: u64 = accepts.iter().map(weight).sum();
    let (mut pieces, mut end, mut told) = (Vec::new(), 0, 0);
    for number in 0..count {
        let first = end;
        while end < accepts.len() && (told * count < total * (number + 1) || number + 1 == count) {
            told += weight(&accepts[end]);
            end += 1;
        }
        // Start where the jump table's window tells the most, the earliest such place.
        let window =
            |start: usize| accepts[start..end.min(start + depth)].iter().map(weight).sum::<u64>();
        let best = 2 * depth.min(end - first) as u64;
        let starts = (first..end).filter(|&start| weight(&accepts[start]) > 0);
        let start = starts
            .clone()
            .find(|&s| window(s) == best)
            .or(starts.rev().max_by_key(|&s| window(s)))?;
        let last = accepts[start..end].iter().rposition(|accepts| weight(accepts) > 0)?;
        pieces.push(Piece {
            side,
            start: start as u64,
            len: last as u64 + 1,
            budget: (shares / count + u64::from(number < shares % count) - 1) as u32,
            plain: accepts[start..=start + last].iter().all(|accepts| accepts.count(radix) == 1),
        });
    }
    Some(pieces)
}

fn cost(flat: &Flat<'_>, piece: &Piece, accepts: &[Accepts]) -> f64 {
    let (radix, depth) = (flat.keys.radix(), flat.keys.depth().min(piece.len));
    // How many strings have each number of mismatches so far.
    let mut strings = [0.0; MAX_BUDGET as usize + 1];
    strings[0] = 1.0;
    for accepts in &accepts[piece.start as usize..][..depth as usize] {
        let matching = accepts.count(radix) as f64;
        for spent in (0..=piece.budget as usize).rev() {
            let paying = spent.checked_sub(1).map_or(0.0, |fewer| strings[fewer]);
            strings[spent] = strings[spent] * matching + paying * (radix as f64 - matching);
        }
    }
    let keys: f64 = strings.iter().sum();
    let leaves = flat.leaf_count() as f64 / (radix as f64).powi(depth as i32);
    // Once the budget is spent, the rest of a plain piece narrows a key's leaves without reading them.
    let narrowed = if piece.plain { strings[piece.budget as usize] } else { 0.0 };
    let kept = (radix as f64).powi(-((piece.len - depth).min(32) as i32));
    keys * KEY_COST + (keys - narrowed * (1.0 - kept)) * leaves * CANDIDATE_COST
}
