//! Which bytes are letters of a sequence.

use crate::Alphabet;
use crate::error::quote;

/// What a sequence line may hold.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Letters {
    Dna,
    Protein,
    /// Everything but white space and `>`.
    Any,
    /// The line as it is.
    Verbatim,
}

impl From<Alphabet> for Letters {
    fn from(alphabet: Alphabet) -> Self {
        match alphabet {
            Alphabet::Dna => Self::Dna,
            Alphabet::Protein => Self::Protein,
            Alphabet::Text => Self::Verbatim,
        }
    }
}

impl Letters {
    /// Whether `bytes` can be copied with no look at each one. It holds for nearly every line.
    #[inline(always)]
    pub fn are_plain(self, bytes: &[u8]) -> bool {
        match self {
            Self::Dna => all_zero(bytes, distance_from_base),
            Self::Protein | Self::Any => {
                all_zero(bytes, |byte| (byte | 0x20).wrapping_sub(b'a').saturating_sub(25))
            }
            Self::Verbatim => true,
        }
    }

    #[inline]
    pub fn allow(self, byte: u8) -> bool {
        match self {
            Self::Dna => is_base(byte) || is_ambiguity_code(byte) || is_gap(byte),
            Self::Protein => byte.is_ascii_alphabetic() || byte == b'*' || is_gap(byte),
            Self::Any => !is_space(byte) && byte != b'>',
            Self::Verbatim => true,
        }
    }

    /// Why the character that opens `bytes` is refused.
    pub fn objection(self, bytes: &[u8]) -> String {
        let first = bytes[..bytes.len().min(4)].utf8_chunks().next();
        let shown = match first.and_then(|chunk| chunk.valid().chars().next()) {
            Some(c) if c.is_ascii() => quote(&[c as u8]),
            Some(c) => format!("{} (U+{:04X})", quote(c.to_string().as_bytes()), u32::from(c)),
            None => format!("the byte 0x{:02X}", bytes[0]),
        };
        match self {
            Self::Dna if Self::Protein.allow(bytes[0]) => {
                format!("{shown} is a letter of protein, not of DNA")
            }
            Self::Dna => format!("{shown} is not a DNA letter"),
            _ => format!("{shown} is not a protein letter"),
        }
    }
}

/// Zero for `ACGTUN` in either case. Minima of differences compile to vector instructions,
/// where a chain of comparisons becomes a bit test for each byte.
#[inline(always)]
fn distance_from_base(byte: u8) -> u8 {
    let (a_or_c, lower, t_or_u) = (byte | 0x22, byte | 0x20, byte | 0x21);
    (a_or_c ^ b'c').min(lower ^ b'g').min((t_or_u ^ b'u').min(lower ^ b'n'))
}

/// Tests whole vectors; the last one overlaps its neighbour, so there is no scalar tail.
#[inline(always)]
pub(crate) fn all_zero(bytes: &[u8], test: impl Fn(u8) -> u8) -> bool {
    let Some(last) = bytes.last_chunk::<16>() else {
        return bytes.iter().all(|&byte| test(byte) == 0);
    };
    let passes = |vector: &[u8; 16]| vector.iter().fold(true, |all, &byte| all & (test(byte) == 0));
    bytes[..bytes.len() - 1].as_chunks::<16>().0.iter().all(passes) && passes(last)
}

/// One of `ACGTUN`.
pub(crate) fn is_base(byte: u8) -> bool {
    distance_from_base(byte) == 0
}

/// An IUPAC code for two or three bases.
pub(crate) fn is_ambiguity_code(byte: u8) -> bool {
    matches!(byte | 0x20, b'r' | b'y' | b's' | b'w' | b'k' | b'm' | b'b' | b'd' | b'h' | b'v')
}

pub(crate) fn is_gap(byte: u8) -> bool {
    matches!(byte, b'-' | b'.')
}

pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// The length of the white space character that opens `bytes`, or 0. Web pages bring no-break and
/// zero-width spaces, in UTF-8 or Windows-1252; joined files bring byte-order marks.
pub(crate) fn space_length(bytes: &[u8]) -> usize {
    match *bytes {
        [byte, ..] if is_space(byte) || byte == 0xA0 => 1,
        [0xC2, 0xA0, ..] => 2,
        [0xE2, 0x80, 0x80..=0x8B | 0xAF, ..] | [0xE3, 0x80, 0x80, ..] | [0xEF, 0xBB, 0xBF, ..] => 3,
        _ => 0,
    }
}

/// The same white space, for text that is valid UTF-8.
pub(crate) fn is_space_char(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}')
}

pub(crate) fn trim_start(mut bytes: &[u8]) -> &[u8] {
    while let length @ 1.. = space_length(bytes) {
        bytes = &bytes[length..];
    }
    bytes
}
