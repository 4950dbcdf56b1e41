//! The sample, picked out of whole suffix and LCP arrays.

use index_format::Cover;

use super::{Prepared, hashes};
use crate::Result;
use crate::classic::Suffixes;

impl Prepared {
    /// Like [`complete`](Self::complete), without the default algorithm's sort.
    pub fn complete_from(&mut self, suffixes: &Suffixes) -> Result<()> {
        let cover = Cover::new(self.metadata.period_shift, &self.metadata.cover);
        let mut sampled = vec![false; cover.period() as usize];
        self.metadata.cover.iter().for_each(|&residue| sampled[residue as usize] = true);
        let mut ranks = vec![0; self.metadata.sample_slots() as usize];
        let mut lcps = Vec::new();
        // Two suffixes share as much as the least LCP between them.
        let mut least = 0;
        for (&start, &lcp) in suffixes.starts.iter().zip(&suffixes.lcps) {
            least = lcp.min(least);
            if sampled[start as usize % sampled.len()] {
                ranks[cover.slot(start.into()) as usize] = lcps.len() as u64;
                lcps.push(u64::from(std::mem::replace(&mut least, u32::MAX)));
            }
        }
        self.put_hashes(hashes::of(self))?;
        self.put_sample(ranks.into_iter(), || lcps.iter().copied())
    }
}
