//! Letters as users write them, and the symbols they are stored as.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The DNA symbols 0 to 3 as letters. The complement of symbol `s` is `3 - s`.
pub const BASES: [u8; 4] = *b"ACGT";

/// The entry of [`Alphabet::symbol_table`] for a letter that matches nothing.
pub const BLANK: u16 = 256;

/// What the letters of an index are, and which of them can match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Alphabet {
    /// A, C, G and T in either case, with U read as T. Anything else is a blank.
    Dna,
    /// Every ASCII letter but X, in either case. Anything else is a blank.
    Protein,
    /// Every byte. There are no blanks.
    Text,
}

impl Alphabet {
    /// `dna`, `protein` or `text`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dna => "dna",
            Self::Protein => "protein",
            Self::Text => "text",
        }
    }

    /// The base-2 logarithm of the bits that one stored symbol takes.
    #[doc(hidden)]
    pub fn log_bits(self) -> u32 {
        if self == Self::Dna { 1 } else { 3 }
    }

    /// The symbol of each letter, or [`BLANK`]. `ignore_case` bears on text alone.
    #[doc(hidden)]
    pub fn symbol_table(self, ignore_case: bool) -> [u16; 256] {
        std::array::from_fn(|letter| {
            let letter = letter as u8;
            match (self, letter.to_ascii_uppercase()) {
                (Self::Dna, b'A') => 0,
                (Self::Dna, b'C') => 1,
                (Self::Dna, b'G') => 2,
                (Self::Dna, b'T' | b'U') => 3,
                (Self::Protein, upper @ (b'A'..=b'W' | b'Y' | b'Z')) => upper.into(),
                (Self::Dna | Self::Protein, _) => BLANK,
                (Self::Text, _) if ignore_case => letter.to_ascii_lowercase().into(),
                (Self::Text, _) => letter.into(),
            }
        })
    }

    /// The letter that stands for a stored symbol.
    #[doc(hidden)]
    #[inline]
    pub fn letter(self, symbol: u8) -> u8 {
        if self == Self::Dna { BASES[usize::from(symbol & 3)] } else { symbol }
    }
}

impl fmt::Display for Alphabet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Packs eight letters as DNA, the first in the highest bits. Also gives the letters that those
/// bases spell in upper case; the packing means nothing where they are not the input's.
#[inline(always)]
pub fn pack_bases(letters: u64) -> (u16, u64) {
    const ONES: u64 = u64::MAX / 255;
    // Bits 1 to 3 of ASCII tell A, C, G and T apart, in either case.
    let symbols = (letters >> 1 ^ letters >> 2) & (3 * ONES);
    let (low, high) = (symbols & ONES, symbols >> 1 & ONES);
    let spelt = u64::from(b'A') * ONES + 2 * low + 6 * high + 11 * (low & high);
    let pairs = (symbols | symbols >> 6) & 0x000f_000f_000f_000f;
    let quartets = (pairs | pairs >> 12) & 0x0000_00ff_0000_00ff;
    ((quartets | quartets >> 24) as u16, spelt)
}
