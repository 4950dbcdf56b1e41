//! Finds the pieces of a pattern in the tree, each within its budget, and verifies what lies there.
//!
//! The first levels are the keys of the jump table, which are listed without touching the index.
//! Below them the walk sees only the symbols where the tree branches, so the mismatches that it
//! counts are a lower bound, and its leaves are candidates. Work passes from stage to stage in
//! lots, each prefetching for the next.

use std::ops::Range;

use index_format::LARGE;

use super::hits::RawHit;
use super::pattern::{Accepts, Verifier};
use super::plan::Piece;
use crate::flat::Flat;
use crate::vector::Vectors;

/// Keys, and candidates, in a lot.
const LOT: usize = 256;
/// A resolved range of more leaves than this has its first checked before the others are read.
const CHECKED_FIRST: u64 = 16;

/// Some leaves that may hold a piece.
#[derive(Clone, Copy, Default)]
struct Branch {
    piece: u32,
    spent: u32,
    /// A range of keys at first, and then of leaves.
    low: u64,
    high: u64,
    node: u64,
}

#[derive(Default)]
pub(super) struct Walker {
    keys: Vec<Branch>,
    large: Vec<Branch>,
    deeper: Vec<Branch>,
    small: Vec<Branch>,
    /// The number and the first leaf of each small branch that is being narrowed.
    narrowing: Vec<(usize, u64)>,
    prefixes: Vec<(u64, u64, u32)>,
    candidates: Vec<(u64, u32)>,
    mismatches: Vec<u64>,
}

/// What stays the same during one walk.
struct Task<'a> {
    flat: &'a Flat<'a>,
    verifier: &'a Verifier<'a>,
    pieces: &'a [Piece],
    visit: &'a mut dyn FnMut(RawHit) -> bool,
    /// In a dry run, how many more candidates there may be. None is read.
    allowance: Option<u64>,
}

impl<'a> Task<'a> {
    #[inline(always)]
    fn piece(&self, number: u32) -> (&'a Piece, &'a [Accepts]) {
        let piece = &self.pieces[number as usize];
        let accepts = &self.verifier.pattern.strands[piece.side].accepts;
        (piece, &accepts[piece.start as usize..][..piece.len as usize])
    }
}

impl Walker {
    /// Calls `visit` once for each hit, for as long as it returns true.
    pub fn walk<'a>(
        &mut self,
        flat: &'a Flat<'a>,
        verifier: &'a Verifier<'a>,
        pieces: &'a [Piece],
        visit: &'a mut dyn FnMut(RawHit) -> bool,
    ) {
        self.run(Task { flat, verifier, pieces, visit, allowance: None });
    }

    /// Whether a walk would have at most `limit` candidates.
    pub fn has_at_most(
        &mut self,
        limit: u64,
        flat: &Flat<'_>,
        verifier: &Verifier<'_>,
        pieces: &[Piece],
    ) -> bool {
        self.run(Task { flat, verifier, pieces, visit: &mut |_| true, allowance: Some(limit) })
    }

    fn run(&mut self, mut task: Task<'_>) -> bool {
        // A walk that was stopped leaves work behind.
        self.keys.clear();
        self.small.clear();
        self.prefixes.clear();
        self.candidates.clear();
        (0..task.pieces.len() as u32).all(|piece| self.list_keys(&mut task, piece))
            && self.flush(&mut task)
    }

    /// Lists the keys of the jump table that a piece can have.
    fn list_keys(&mut self, task: &mut Task<'_>, number: u32) -> bool {
        let (flat, (piece, accepts)) = (task.flat, task.piece(number));
        let (radix, symbols) = (flat.keys.radix(), &flat.metadata.jump_symbols);
        let accepts = &accepts[..flat.keys.depth().min(piece.len) as usize];
        let span = radix.pow((flat.keys.depth() - accepts.len() as u64) as u32);
        self.prefixes.push((0, 0, 0));
        while let Some((mut key, depth, spent)) = self.prefixes.pop() {
            for (depth, accepts) in (depth + 1..).zip(&accepts[depth as usize..]) {
                let example = flat.keys.digit(accepts.example());
                if spent < piece.budget || accepts.count(radix) > 1 {
                    for (digit, &symbol) in
                        (0..).zip(symbols).filter(|&(digit, _)| digit != example)
                    {
                        let spent = spent + u32::from(!accepts.has(symbol));
                        if spent <= piece.budget {
                            self.prefixes.push((key * radix + digit, depth, spent));
                        }
                    }
                }
                key = key * radix + example;
            }
            self.keys.push(Branch {
                piece: number,
                spent,
                low: key * span,
                high: (key + 1) * span,
                node: 0,
            });
            if self.keys.len() == LOT && !self.flush(task) {
                return false;
            }
        }
        true
    }

    /// Takes the listed keys through all the other stages.
    fn flush(&mut self, task: &mut Task<'_>) -> bool {
        task.flat.vectors.run(
            #[inline(always)]
            |vectors| {
                self.jump(task);
                self.walk_nodes(task);
                self.narrow(task, vectors);
                self.read_leaves(task)
            },
        )
    }

    #[inline(always)]
    fn jump(&mut self, task: &Task<'_>) {
        let flat = task.flat;
        self.keys.iter().for_each(|branch| flat.prefetch_jump(branch.low));
        for mut branch in self.keys.drain(..) {
            Range { start: branch.low, end: branch.high } = flat.jump(branch.low..branch.high);
            let goes_on = task.pieces[branch.piece as usize].len > flat.keys.depth();
            if goes_on && branch.high - branch.low > LARGE {
                self.deeper.push(branch);
            } else if branch.low < branch.high {
                self.small.push(branch);
            }
        }
        self.deeper.iter().for_each(|branch| flat.prefetch_entry(branch.low));
        for branch in self.deeper.drain(..) {
            match flat.entry(branch.low) {
                Some(node) => self.large.push(Branch { node, ..branch }),
                None => self.small.push(branch),
            }
        }
    }

    /// Walks the large nodes, level by level.
    #[inline(always)]
    fn walk_nodes(&mut self, task: &Task<'_>) {
        let flat = task.flat;
        while !self.large.is_empty() {
            self.large.iter().for_each(|branch| flat.prefetch_node(branch.node));
            for branch in self.large.drain(..) {
                let (piece, accepts) = task.piece(branch.piece);
                let Some(node) = flat.node(branch.node) else { continue };
                let Some(&accepts) = accepts.get(usize::from(node.depth)) else {
                    self.small.push(branch);
                    continue;
                };
                let mut enter = |child, spent| {
                    let (leaves, record) = flat.child(branch.low..branch.high, branch.node, child);
                    let (low, high, node) = (leaves.start, leaves.end, record.unwrap_or(0));
                    let child = Branch { piece: branch.piece, spent, low, high, node };
                    if record.is_some() { &mut self.deeper } else { &mut self.small }.push(child);
                };
                if u64::from(node.depth) < flat.keys.depth() {
                    // Within the key, all but the last child are suffixes that end early.
                    enter(node.child(node.symbols().len()), branch.spent);
                } else if branch.spent == piece.budget && piece.plain {
                    enter(node.follow(accepts.example()), branch.spent);
                } else {
                    let mut unseen = accepts.count(flat.keys.radix());
                    for (child, &symbol) in (1..).zip(node.symbols()) {
                        unseen =
                            unseen.saturating_sub(u64::from(accepts.has(symbol) && symbol != 0));
                        let spent = branch.spent + u32::from(!accepts.has(symbol));
                        if spent <= piece.budget {
                            enter(node.child(child), spent);
                        }
                    }
                    // The first child's symbol is not stored, but it is none of the others'.
                    let spent = branch.spent + u32::from(unseen == 0);
                    if spent <= piece.budget {
                        enter(node.child(0), spent);
                    }
                }
            }
            std::mem::swap(&mut self.large, &mut self.deeper);
        }
    }

    /// Narrows each small range whose budget is spent by its edges.
    #[inline(always)]
    fn narrow(&mut self, task: &Task<'_>, vectors: Vectors) {
        let (flat, key_depth) = (task.flat, task.flat.keys.depth());
        let padding = flat.metadata.jump_symbols[0];
        let narrows = |branch: &Branch| {
            let piece = &task.pieces[branch.piece as usize];
            let exact = piece.plain && branch.spent == piece.budget && piece.len > key_depth;
            exact && (2..=LARGE).contains(&(branch.high - branch.low))
        };
        let branches = self.small.iter().enumerate().filter(|(_, branch)| narrows(branch));
        self.narrowing.extend(branches.map(|(number, branch)| (number, branch.low)));
        self.narrowing.iter().for_each(|&(_, window)| flat.prefetch_edges(window));
        while !self.narrowing.is_empty() {
            let mut kept = 0;
            for place in 0..self.narrowing.len() {
                let (number, window) = self.narrowing[place];
                let branch = &mut self.small[number];
                let (piece, accepts) = task.piece(branch.piece);
                // Only a key that goes on with the least symbol can branch within itself.
                let symbol = |depth: u64| {
                    if depth < key_depth {
                        padding
                    } else {
                        accepts[depth.min(piece.len - 1) as usize].example()
                    }
                };
                let (leaves, goes_on) =
                    flat.edge_step(vectors, window, branch.low..branch.high, piece.len, symbol);
                (branch.low, branch.high, self.narrowing[kept]) =
                    (leaves.start, leaves.end, (number, window));
                kept += usize::from(goes_on);
            }
            self.narrowing.truncate(kept);
        }
        for branch in &self.small {
            flat.prefetch_leaf(branch.low);
            flat.prefetch_leaf(branch.high);
        }
    }

    #[inline(always)]
    fn read_leaves(&mut self, task: &mut Task<'_>) -> bool {
        let flat = task.flat;
        for number in 0..self.small.len() {
            let branch = self.small[number];
            if branch.high - branch.low > CHECKED_FIRST && is_ruled_out(task, &branch) {
                continue;
            }
            if let Some(allowance) = &mut task.allowance {
                let Some(left) = allowance.checked_sub(branch.high - branch.low) else {
                    return false;
                };
                *allowance = left;
                continue;
            }
            let offset = task.pieces[branch.piece as usize].start;
            for rank in branch.low..branch.high {
                let Some(start) = flat.leaf(rank).checked_sub(offset) else { continue };
                self.candidates.push((start, branch.piece));
                if self.candidates.len() == LOT && !self.verify(task) {
                    return false;
                }
            }
        }
        self.small.clear();
        self.verify(task)
    }

    #[inline(always)]
    fn verify(&mut self, task: &mut Task<'_>) -> bool {
        self.candidates.iter().for_each(|&(start, _)| task.flat.text.symbols.prefetch(start));
        for (start, number) in self.candidates.drain(..) {
            let side = task.pieces[number as usize].side;
            if let Some(count) = task.verifier.mismatches(side, start)
                && !report(task, number, start, count, &mut self.mismatches)
            {
                return false;
            }
        }
        true
    }
}

/// Whether the prefix that all of a range's leaves share already breaks the piece's budget.
fn is_ruled_out(task: &Task<'_>, branch: &Branch) -> bool {
    let (flat, (piece, accepts)) = (task.flat, task.piece(branch.piece));
    if piece.len <= flat.keys.depth() + 1 {
        return false;
    }
    let shared = flat.shared_depth(branch.low..branch.high).min(255) as usize;
    let (position, text) = (flat.leaf(branch.low), flat.text.symbols);
    let refused = (position..)
        .zip(accepts)
        .take(shared)
        .filter(|&(at, accepts)| !accepts.has(index_format::Words::symbol(&text, at)));
    refused.count() > piece.budget as usize
}

/// Reports a candidate that is within the pattern's budget, if it covers no blank and this piece is
/// the first that finds it.
fn report(
    task: &mut Task<'_>,
    number: u32,
    start: u64,
    count: u32,
    mismatches: &mut Vec<u64>,
) -> bool {
    let (pattern, side) = (task.verifier.pattern, task.pieces[number as usize].side);
    let segment = task.flat.text.segment_at(start);
    if start < segment.start || start + pattern.len > segment.end {
        return true;
    }
    task.verifier.list_mismatches(side, start, mismatches);
    let before = |offset: u64| mismatches.partition_point(|&mismatch| mismatch < offset);
    let finds = |p: &Piece| {
        p.side == side && before(p.start + p.len) - before(p.start) <= p.budget as usize
    };
    task.pieces.iter().position(finds) != Some(number as usize)
        || (task.visit)(RawHit::new(
            start,
            pattern.strands[side].strand,
            count + pattern.certain_mismatches,
        ))
}
