//! From each strand's super-maximal matches to the modes `MumRef`, `Mum` and `Smem`.

use std::cmp::Reverse;
use std::ops::Range;

use super::{Match, MatchMode, Stretch, UNIQUE};
use crate::flat::{Flat, Longest};
use crate::{Error, Result};

/// A match that is super-maximal on its strand.
pub(super) struct Candidate {
    /// One of its occurrences.
    example: Match,
    /// All its occurrences, if there are several.
    leaves: Range<u64>,
}

impl Candidate {
    pub fn new(flat: &Flat<'_>, stretch: &Stretch, start: u64, found: Longest) -> Self {
        let leaves = if found.rank == UNIQUE { 0..0 } else { flat.widen(found.rank, found.len) };
        Self { example: stretch.to_match(flat, start, found.position, found.len), leaves }
    }
}

/// Holds back one query's candidates until it is known which of them lie inside others.
pub(super) struct Filter<'a> {
    flat: &'a Flat<'a>,
    mode: MatchMode,
    held: Vec<Candidate>,
}

impl<'a> Filter<'a> {
    pub fn new(flat: &'a Flat<'a>, mode: MatchMode) -> Self {
        Self { flat, mode, held: Vec::new() }
    }

    #[inline]
    pub fn push<E: From<Error>>(
        &mut self,
        candidate: Candidate,
        visit: &mut impl FnMut(Match) -> Result<(), E>,
    ) -> Result<(), E> {
        if self.mode == MatchMode::MumRef {
            return visit(candidate.example);
        }
        let rivals = |m: &Match| (m.query, (self.mode == MatchMode::Mum).then_some(m.strand));
        if self.held.last().is_some_and(|last| rivals(&last.example) != rivals(&candidate.example))
        {
            self.flush(visit)?;
        }
        self.held.push(candidate);
        Ok(())
    }

    pub fn flush<E: From<Error>>(
        &mut self,
        visit: &mut impl FnMut(Match) -> Result<(), E>,
    ) -> Result<(), E> {
        let dropped = self.dropped();
        for (candidate, _) in self.held.drain(..).zip(dropped).filter(|(_, dropped)| !dropped) {
            let Candidate { example, leaves } = candidate;
            if leaves.is_empty() {
                visit(example)?;
            }
            for (position, _) in self.flat.in_text_order(leaves) {
                let span = self.flat.span(position, example.length());
                self.flat.check()?;
                visit(Match { record: span.record, start: span.start, end: span.end, ..example })?;
            }
        }
        Ok(())
    }

    /// A string that is unique in the index occurs twice in the query exactly if another candidate
    /// covers its place in the index, so a MUM's interval there lies inside no other, nor equals
    /// one. An SMEM's interval in the query lies strictly inside no other.
    fn dropped(&self) -> Vec<bool> {
        let mum = self.mode == MatchMode::Mum;
        let interval = |(number, Candidate { example: m, .. }): (usize, &Candidate)| match mum {
            true => ((m.record, m.start), Reverse((m.record, m.end)), number),
            false => ((0, m.query_start), Reverse((0, m.query_end)), number),
        };
        let mut intervals: Vec<_> = self.held.iter().enumerate().map(interval).collect();
        intervals.sort_unstable();
        let (mut dropped, mut reached) = (vec![false; intervals.len()], (0, 0));
        for equal in intervals.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let Reverse(end) = equal[0].1;
            for &(_, _, number) in equal {
                dropped[number] = end <= reached || (mum && equal.len() > 1);
            }
            reached = reached.max(end);
        }
        dropped
    }
}
