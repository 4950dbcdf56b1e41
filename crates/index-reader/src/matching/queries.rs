//! Queries as one packed string, cut into stretches, lanes and tasks.

use crate::flat::{BATCH, Flat};
use crate::strings::{Extender, Packer, View};
use crate::vector::Vectors;
use crate::{Strand, Strands};

/// The most starts in a lane.
pub(super) const LANE: u64 = 2048;

/// A maximal run of letters that can match, on one strand of one query.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    pub start: u64,
    pub end: u64,
    pub query: usize,
    pub strand: Strand,
    /// Where position 0 of the query lies in the string: its start, or on the reverse strand its end.
    pub origin: u64,
}

impl Stretch {
    /// Where the `len` symbols at `start` begin on the query's forward strand.
    #[inline]
    pub fn forward_start(&self, start: u64, len: u64) -> u64 {
        match self.strand {
            Strand::Forward => start - self.origin,
            Strand::Reverse => self.origin - start - len,
        }
    }
}

/// Some consecutive starts of a stretch. The lane finds the matches that start there, however far
/// they reach.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lane {
    pub stretch: Stretch,
    pub from: u64,
    pub to: u64,
}

/// Cuts the starts that have `min_len` symbols ahead into lanes of `lane`, and groups those.
pub(crate) fn tasks(
    stretches: impl Iterator<Item = Stretch> + Send,
    lane: Option<u64>,
    min_len: u64,
) -> impl Iterator<Item = Vec<Lane>> + Send {
    let lane = lane.unwrap_or(LANE);
    let mut lanes = stretches.flat_map(move |stretch| {
        let last = (stretch.end + 1).saturating_sub(min_len);
        let froms = (stretch.start..last).step_by(lane as usize);
        froms.map(move |from| Lane { stretch, from, to: last.min(from + lane) })
    });
    std::iter::from_fn(move || {
        let (mut task, mut starts) = (Vec::new(), 0);
        while starts < lane * BATCH as u64 {
            let Some(next) = lanes.next() else { break };
            // A short lane costs more than its starts.
            starts += (next.to - next.from).max(lane / 16);
            task.push(next);
        }
        (!task.is_empty()).then_some(task)
    })
}

pub(super) struct Queries<'a> {
    packer: Packer<'a>,
    /// In the order of the output.
    stretches: Vec<Stretch>,
}

impl<'a> Queries<'a> {
    pub fn new<'q>(
        flat: &'a Flat<'a>,
        queries: impl Iterator<Item = &'q [u8]>,
        strands: Strands,
    ) -> Self {
        let mut this = Self { packer: Packer::new(flat), stretches: Vec::new() };
        let mut runs = Vec::new();
        flat.vectors.run(
            #[inline(always)]
            |vectors| {
                for (query, letters) in queries.enumerate() {
                    this.push(vectors, query, letters, strands, &mut runs);
                }
            },
        );
        this
    }

    #[inline(always)]
    fn push(
        &mut self,
        vectors: Vectors,
        query: usize,
        letters: &[u8],
        strands: Strands,
        runs: &mut Vec<(u64, u64)>,
    ) {
        let (len, mut open) = (letters.len() as u64, 0);
        runs.clear();
        let mut close = |end: u64| {
            if open < end {
                runs.push((open, end));
            }
            open = end + 1;
        };
        let origin = self.packer.push(vectors, letters, |blank| close(blank as u64));
        close(len);
        if strands.has(Strand::Forward) {
            let strand = Strand::Forward;
            let stretch =
                |&(a, b)| Stretch { start: origin + a, end: origin + b, query, strand, origin };
            self.stretches.extend(runs.iter().map(stretch));
        }
        if strands.has(Strand::Reverse) {
            let (origin, strand) =
                (self.packer.push_reverse_complement(origin, len) + len, Strand::Reverse);
            let stretch =
                |&(a, b)| Stretch { start: origin - b, end: origin - a, query, strand, origin };
            self.stretches.extend(runs.iter().rev().map(stretch));
        }
    }

    pub fn string<'s>(&'s self, flat: &'s Flat<'s>) -> Extender<'s> {
        Extender::new(flat, View::forward(self.packer.symbols()))
    }

    pub fn tasks(&self, lane: u64, min_len: u64) -> impl Iterator<Item = Vec<Lane>> + Send {
        tasks(self.stretches.iter().copied(), Some(lane), min_len)
    }
}
