//! Keys of the jump table: a string's first few symbols as one number.

use crate::{Alphabet, MAX_SYMBOLS, Metadata, Words};

/// Turns prefixes into keys. A prefix that is too short is padded with the least symbol, so keys
/// never descend in the order of the leaves.
#[derive(Clone, Debug)]
pub struct JumpKeys {
    depth: u64,
    radix: u64,
    digits: [u8; 256],
    dna: bool,
}

impl JumpKeys {
    /// The keys of an index, for prefixes of `depth` symbols. They must fit in one word.
    pub fn new(metadata: &Metadata, depth: u8) -> Self {
        let mut digits = [0; 256];
        for (digit, &symbol) in metadata.jump_symbols.iter().enumerate() {
            digits[usize::from(symbol)] = digit as u8;
        }
        let radix = metadata.jump_symbols.len() as u64;
        Self { depth: depth.into(), radix, digits, dna: metadata.alphabet == Alphabet::Dna }
    }

    pub(crate) fn count(metadata: &Metadata) -> Option<u64> {
        (metadata.jump_symbols.len() as u64).checked_pow(metadata.jump_depth.into())
    }

    pub(crate) fn is_valid(metadata: &Metadata) -> bool {
        let symbols = &metadata.jump_symbols;
        symbols.is_sorted_by(|a, b| a < b)
            && (metadata.alphabet != Alphabet::Dna || symbols == &[0, 1, 2, 3])
            && (1..=64 >> metadata.alphabet.log_bits()).contains(&metadata.jump_depth)
            && Self::count(metadata).is_some_and(|count| (1..=MAX_SYMBOLS).contains(&count))
    }

    /// How many symbols a key stands for.
    #[inline(always)]
    pub fn depth(&self) -> u64 {
        self.depth
    }

    /// How many values a digit has.
    #[inline]
    pub fn radix(&self) -> u64 {
        self.radix
    }

    /// How many keys there are.
    pub fn total(&self) -> u64 {
        self.radix.pow(self.depth as u32)
    }

    /// The digit of a symbol.
    #[inline(always)]
    pub fn digit(&self, symbol: u8) -> u64 {
        self.digits[usize::from(symbol)].into()
    }

    /// The keys of the strings that go on with `symbol` after the `len` symbols of `key`.
    pub fn extend(&self, key: u64, len: u64, symbol: u8) -> std::ops::Range<u64> {
        let span = self.radix.pow((self.depth - len - 1) as u32);
        let first = key + self.digit(symbol) * span;
        first..first + span
    }

    /// The key of the `len` symbols of `string` from `position` on.
    #[inline(always)]
    pub fn key(&self, string: &impl Words, position: u64, len: u64) -> u64 {
        let mut word = string.word(position);
        if len < self.depth {
            word &= !(u64::MAX >> (len << string.log_bits()));
        }
        if self.dna {
            return word >> (64 - 2 * self.depth);
        }
        (0..self.depth).fold(0, |key, _| {
            word = word.rotate_left(8);
            key * self.radix + self.digit(word as u8)
        })
    }
}
