//! Strings of 2-bit or 8-bit symbols, read a 64-bit word at a time.
//!
//! The first symbol takes the highest bits, so words compare as the strings do.

use crate::packed::load;
use crate::prefetch;

/// Zero bytes after the last symbol, so that a word can be read at any position.
const TAIL: u64 = 16;

/// A string that can be read by words.
pub trait Words {
    /// The base-2 logarithm of the bits a symbol.
    fn log_bits(&self) -> u32;

    /// The symbols from `position` on, as many as fit. Those past the end are arbitrary.
    fn word(&self, position: u64) -> u64;

    /// How many symbols a word holds.
    #[inline(always)]
    fn per_word(&self) -> u64 {
        64 >> self.log_bits()
    }

    /// The symbol at `position`.
    #[inline(always)]
    fn symbol(&self, position: u64) -> u8 {
        (self.word(position) >> (64 - (1 << self.log_bits()))) as u8
    }

    /// How many symbols from `position` on equal those of `other` from `start` on, up to `limit`.
    #[inline(always)]
    fn common(&self, position: u64, other: &impl Words, start: u64, limit: u64) -> u64 {
        let mut len = 0;
        loop {
            let difference = self.word(position + len) ^ other.word(start + len);
            len += u64::from(difference.leading_zeros() >> self.log_bits());
            if difference != 0 || len >= limit {
                return len.min(limit);
            }
        }
    }

    /// Like [`common`](Self::common), backward from just before the two positions. `limit` must
    /// not exceed either.
    #[inline(always)]
    fn common_before(&self, position: u64, other: &impl Words, end: u64, limit: u64) -> u64 {
        let mut len = 0;
        while len < limit {
            let take = (limit - len).min(self.per_word());
            let difference = (self.word(position - len - take) ^ other.word(end - len - take))
                >> (64 - (take << self.log_bits()));
            if difference != 0 {
                return len + u64::from(difference.trailing_zeros() >> self.log_bits());
            }
            len += take;
        }
        len
    }
}

/// A view of packed symbols.
#[derive(Clone, Copy, Debug)]
pub struct Symbols<'a> {
    bytes: &'a [u8],
    log_bits: u32,
}

impl<'a> Symbols<'a> {
    /// Lays symbols of `1 << log_bits` bits over `bytes`.
    #[inline]
    pub fn new(bytes: &'a [u8], log_bits: u32) -> Self {
        Self { bytes, log_bits }
    }

    /// The size of `len` symbols, the tail included.
    pub fn byte_len(len: u64, log_bits: u32) -> u64 {
        (len << log_bits).div_ceil(8) + TAIL
    }

    /// The packed bytes.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// [`Words::common`] for two packed strings, which is quicker through a long match.
    #[inline(always)]
    pub fn agreement(&self, position: u64, other: &Self, start: u64, limit: u64) -> u64 {
        let difference = self.word(position) ^ other.word(start);
        if difference != 0 || limit <= self.per_word() {
            return u64::from(difference.leading_zeros() >> self.log_bits).min(limit);
        }
        self.long_agreement(position, other, start, limit)
    }

    /// The first word is equal, so `self` can go on from a whole byte and only `other` needs shifts.
    fn long_agreement(&self, position: u64, other: &Self, start: u64, limit: u64) -> u64 {
        let (log_bits, per_word) = (self.log_bits, self.per_word());
        let mut len = per_word - (position & ((8 >> log_bits) - 1));
        let [own_bit, other_bit] = [(position + len) << log_bits, (start + len) << log_bits];
        let words = |symbols: &Self, bit: u64| {
            symbols.bytes.get((bit >> 3) as usize..).unwrap_or_default().as_chunks::<8>().0
        };
        let (own, shift) = (words(self, own_bit), other_bit & 7);
        let Some((first, others)) = words(other, other_bit).split_first() else {
            return len.min(limit);
        };
        let count = ((limit - len) << log_bits).div_ceil(64) as usize;
        let mut carried = u64::from_be_bytes(*first);
        for (own, next) in own.iter().zip(others).take(count) {
            let next = u64::from_be_bytes(*next);
            let shifted = (u128::from(carried) << 64 | u128::from(next)) << shift >> 64;
            let difference = u64::from_be_bytes(*own) ^ shifted as u64;
            if difference != 0 {
                return limit.min(len + u64::from(difference.leading_zeros() >> log_bits));
            }
            (carried, len) = (next, len + per_word);
        }
        len.min(limit)
    }

    /// Starts to fetch `lines` cache lines from the symbol at `position` on.
    #[inline(always)]
    pub fn prefetch_lines(&self, position: u64, lines: usize) {
        let offset = ((position << self.log_bits) >> 3) as usize;
        (0..lines).for_each(|line| prefetch(self.bytes, offset.wrapping_add(64 * line)));
    }

    /// Starts to fetch the two words at `position` into the cache.
    #[inline(always)]
    pub fn prefetch(&self, position: u64) {
        let offset = ((position << self.log_bits) >> 3) as usize;
        prefetch(self.bytes, offset);
        prefetch(self.bytes, offset.wrapping_add(16));
    }
}

impl Words for Symbols<'_> {
    #[inline(always)]
    fn log_bits(&self) -> u32 {
        self.log_bits
    }

    #[inline(always)]
    fn symbol(&self, position: u64) -> u8 {
        let bit = position << self.log_bits;
        let byte = self.bytes.get((bit >> 3) as usize).copied().unwrap_or(0);
        byte << (bit & 7) >> (8 - (1 << self.log_bits))
    }

    #[inline(always)]
    fn word(&self, position: u64) -> u64 {
        let bit = position << self.log_bits;
        let (byte, shift) = ((bit >> 3) as usize, bit & 7);
        match self.bytes.get(byte..byte + 9) {
            Some(nine) => {
                u64::from_be_bytes(load(nine, 0)) << shift | u64::from(nine[8]) << shift >> 8
            }
            None => 0,
        }
    }
}

/// Packs symbols into bytes.
#[derive(Clone, Debug, Default)]
pub struct SymbolWriter {
    bytes: Vec<u8>,
    word: u64,
    filled: u32,
}

impl SymbolWriter {
    /// Starts a string in the memory of `bytes`.
    pub fn reusing(mut bytes: Vec<u8>) -> Self {
        bytes.clear();
        Self { bytes, word: 0, filled: 0 }
    }

    /// Appends the `bits` low bits of `value`, 1 to 64 of them. Its other bits must be zero.
    #[inline(always)]
    pub fn push(&mut self, value: u64, bits: u32) {
        let aligned = value << (64 - bits);
        self.word |= aligned >> self.filled;
        self.filled += bits;
        if self.filled >= 64 {
            self.bytes.extend_from_slice(&self.word.to_be_bytes());
            self.filled -= 64;
            self.word = aligned << 1 << (bits - self.filled - 1);
        }
    }

    /// The bytes, with the tail.
    pub fn finish(mut self) -> Vec<u8> {
        let len = self.bytes.len() + self.filled.div_ceil(8) as usize + TAIL as usize;
        self.bytes.extend_from_slice(&self.word.to_be_bytes());
        self.bytes.resize(len, 0);
        self.bytes
    }
}
