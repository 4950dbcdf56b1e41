//! Cuts the sorted order into pieces of bounded size, before anything is sorted.
//!
//! A piece is the suffixes with one key. A key that too many suffixes share, as in poly-A or a
//! satellite, is cut further at splitters: suffixes drawn at random from it.

use std::ops::Range;

use index_format::{JumpKeys, Metadata, Samples, Text, Words};
use rayon::prelude::*;

use super::bucket_depth;
use super::sieve::{BLOCK, Sieve};

/// How many suffixes are drawn from as many as a piece may hold.
const DRAWS_AT_LIMIT: u64 = 512;
/// A key with fewer draws is left whole. If it is over the limit all the same, it is so by little.
const DRAWS_TO_SPLIT: u32 = 448;
/// Only one draw in this many is kept as a possible splitter.
const KEPT_EVERY: u64 = 4;
/// Kept draws from one splitter to the next. A piece is then 3/8 of the limit on average, and above
/// the limit with a probability below 10^-15.
const KEPT_A_PIECE: usize = 48;

pub(super) struct Pieces<'a> {
    text: Text<'a>,
    samples: &'a Samples<'a>,
    keys: JumpKeys,
    /// The symbol of each digit of a key.
    symbols: &'a [u8],
    /// The first piece of each key, and then the number of pieces.
    first: Vec<u32>,
    /// The splitters of all keys, in sorted order. Each is the first suffix of a piece.
    splitters: Vec<u64>,
    /// The word that follows the key in each splitter. It settles most comparisons.
    splitter_words: Vec<u64>,
}

impl<'a> Pieces<'a> {
    /// Pieces of at most about `limit` suffixes. They depend on the text and `limit` alone.
    pub fn new(
        metadata: &'a Metadata,
        text: Text<'a>,
        samples: &'a Samples<'a>,
        limit: u64,
    ) -> Self {
        let keys = JumpKeys::new(metadata, bucket_depth(metadata, metadata.leaves));
        let gap = (limit / DRAWS_AT_LIMIT).max(1);
        let (mut draws, mut kept) = (vec![0u32; keys.total() as usize], Vec::new());
        for window in 0..text.len() / gap {
            let position = window * gap + scramble(window) % gap;
            let segment = text.segment_at(position);
            if (segment.start..segment.end).contains(&position) {
                let key = keys.key(&text.symbols, position, segment.end - position);
                draws[key as usize] += 1;
                if u64::from(draws[key as usize]).is_multiple_of(KEPT_EVERY) {
                    kept.push((key, position));
                }
            }
        }
        // With a very small limit every position is drawn, and the counts are exact.
        let enough = DRAWS_TO_SPLIT.min(limit as u32);
        kept.retain(|&(key, _)| draws[key as usize] >= enough);
        kept.par_sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| samples.compare(a.1, b.1, 0)));
        let mut first = vec![1u32; keys.total() as usize + 1];
        let mut splitters = Vec::new();
        let step = KEPT_A_PIECE.min(limit.div_ceil(2 * KEPT_EVERY) as usize);
        for bucket in kept.chunk_by(|a, b| a.0 == b.0) {
            for &(key, position) in bucket.iter().step_by(step).skip(1) {
                first[key as usize] += 1;
                splitters.push(position);
            }
        }
        first.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        let word =
            |&splitter: &u64| word_after(&text, splitter, text.suffix_len(splitter), keys.depth());
        let splitter_words = splitters.iter().map(word).collect();
        Self {
            text,
            samples,
            keys,
            symbols: &metadata.jump_symbols,
            first,
            splitters,
            splitter_words,
        }
    }

    pub fn count(&self) -> usize {
        self.first[self.first.len() - 1] as usize
    }

    /// The depth of the key that the suffixes of a piece share.
    pub fn depth(&self) -> u64 {
        self.keys.depth()
    }

    /// Calls `visit(position, piece)` for each suffix that starts in `stripe` and belongs to one of
    /// `wanted`, in order of position. A stripe has at most 2^32 positions.
    #[inline(always)]
    pub fn scan(
        &self,
        stripe: Range<u64>,
        wanted: Range<usize>,
        mut visit: impl FnMut(u64, usize),
    ) {
        let key_of =
            |piece: usize| self.first.partition_point(|&first| first as usize <= piece) - 1;
        let keys = key_of(wanted.start) as u32..=key_of(wanted.end - 1) as u32;
        let sieve = Sieve::new(self.text.symbols, &self.keys, self.symbols, keys);
        let (mut picked, mut recent) = ([(0, 0); BLOCK], [0; 256]);
        for segment in self.text.segments_in(stripe.start, stripe.end) {
            let end = segment.end.min(stripe.end);
            for start in (segment.start.max(stripe.start)..end).step_by(BLOCK) {
                let count =
                    sieve.pick(start..end.min(start + BLOCK as u64), segment.end, &mut picked);
                for &(offset, key) in &picked[..count] {
                    let (position, key) = (start + u64::from(offset), key as usize);
                    let (first, next) = (self.first[key] as usize, self.first[key + 1] as usize);
                    if next == first + 1 {
                        visit(position, first);
                        continue;
                    }
                    // Each key before this one has one piece more than it has splitters.
                    let splitters = first - key..next - key - 1;
                    let word =
                        word_after(&self.text, position, segment.end - position, self.depth());
                    let words = &self.splitter_words[splitters.clone()];
                    let mut passed = words.partition_point(|&other| other < word);
                    if words.get(passed) == Some(&word) {
                        let tied = &self.splitters[splitters]
                            [passed..words.partition_point(|&w| w <= word)];
                        passed += self.place(tied, position, &mut recent[key % 256]);
                    }
                    let piece = first + passed;
                    if wanted.contains(&piece) {
                        visit(position, piece);
                    }
                }
            }
        }
    }

    /// How many of `splitters` are not after the suffix. Within a run the answer seldom changes,
    /// so the `recent` one is tried first where bisection would be long.
    #[inline(never)]
    fn place(&self, splitters: &[u64], position: u64, recent: &mut usize) -> usize {
        let passed = |&splitter: &u64| {
            splitter == position || self.samples.compare(splitter, position, 0).is_lt()
        };
        let (mut low, mut high) = (0, splitters.len());
        if splitters.len() > 4 && *recent <= splitters.len() {
            if *recent < high && passed(&splitters[*recent]) {
                low = *recent + 1;
            } else if *recent > 0 && !passed(&splitters[*recent - 1]) {
                high = *recent - 1;
            } else {
                return *recent;
            }
        }
        *recent = low + splitters[low..high].partition_point(passed);
        *recent
    }
}

/// The word at `depth` in the suffix of `len` symbols at `position`, with zeros past its end.
#[inline(always)]
fn word_after(text: &Text<'_>, position: u64, len: u64, depth: u64) -> u64 {
    let bits = (len.saturating_sub(depth) << text.symbols.log_bits()).min(64);
    text.symbols.word(position + depth) & !u64::MAX.unbounded_shr(bits as u32)
}

/// A fixed hash, so that the draw does not fall in step with a periodic text.
fn scramble(value: u64) -> u64 {
    let mixed = (value + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 24
}
