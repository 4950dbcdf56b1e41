//! The three kinds of sequence.

use std::fmt;

/// What the letters of a record mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Alphabet {
    /// `ACGTU`, the IUPAC codes and the gaps `-` and `.`, in either case.
    Dna,
    /// `A` to `Z` in either case, `*` and the gaps.
    Protein,
    /// Every byte.
    Text,
}

impl fmt::Display for Alphabet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Dna => "DNA",
            Self::Protein => "protein",
            Self::Text => "text",
        })
    }
}
