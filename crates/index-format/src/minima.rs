//! Trees of minima over an array with one value a leaf.
//!
//! Level 0 is the array itself and is not stored here. Each further level holds the minimum of
//! every [`FAN_OUT`] values of the one below, up to a level of one value.

use crate::Packed;

/// How many values one minimum covers.
pub const FAN_OUT: u64 = 64;
const MAX_LEVELS: usize = 8;

/// A view of the stored levels, which follow each other in one packed array.
#[derive(Clone, Copy, Debug)]
pub struct Minima<'a> {
    stored: Packed<'a>,
    starts: [u64; MAX_LEVELS],
}

impl<'a> Minima<'a> {
    /// The lengths of levels 1 and up, over `len` values.
    pub fn level_lens(len: u64) -> impl Iterator<Item = u64> {
        let above = |len: &u64| (*len > 1).then(|| len.div_ceil(FAN_OUT));
        std::iter::successors(above(&len), above)
    }

    pub(crate) fn stored_len(len: u64) -> u64 {
        Self::level_lens(len).sum()
    }

    /// Lays the levels over `len` values on `stored`.
    pub fn new(stored: Packed<'a>, len: u64) -> Self {
        let mut starts = [0; MAX_LEVELS];
        let mut start = 0;
        for (slot, level_len) in starts[1..].iter_mut().zip(Self::level_lens(len)) {
            *slot = start;
            start += level_len;
        }
        Self { stored, starts }
    }

    /// Where `level`, from 1 up, starts in the stored array.
    #[inline]
    pub fn start(&self, level: usize) -> u64 {
        self.starts[level]
    }

    /// Entry `index` of `level`, from 1 up.
    #[inline]
    pub fn get(&self, level: usize, index: u64) -> u64 {
        self.stored.get(self.starts[level] + index)
    }

    /// Covers the leaves `low..high` with runs of fewer than `2 * FAN_OUT` entries, at most two a
    /// level, and calls `visit(level, first, end)` for each.
    #[inline]
    pub fn cover(mut low: u64, mut high: u64, mut visit: impl FnMut(usize, u64, u64)) {
        for level in 0..MAX_LEVELS {
            let (first, last) = (low.div_ceil(FAN_OUT), high / FAN_OUT);
            if first >= last {
                return visit(level, low, high);
            }
            visit(level, low, first * FAN_OUT);
            visit(level, last * FAN_OUT, high);
            (low, high) = (first, last);
        }
    }
}
