//! What one cell of a sheet looks like.

use crate::Alphabet;
use crate::letters::{is_base, trim_start};
use crate::pattern::append_clean;

/// Words that head a column of sequences.
const SEQUENCE_WORDS: &[&str] = &[
    "sequence", "seq", "dna", "rna", "cdna", "mrna", "grna", "sgrna", "crrna", "sirna", "shrna",
    "mirna", "ssdna", "dsdna", "gdna", "oligo", "primer", "probe", "guide", "spacer", "barcode",
    "pattern", "motif", "kmer", "peptide", "protein", "epitope", "query", "bases", "sequenz",
];

/// Words that head a column of names, the best first.
const NAME_WORDS: &[&str] = &["name", "id", "identifier", "label", "accession"];

/// Words that head a column of names unless they qualify a sequence, as in `gene sequence`.
const SUBJECT_WORDS: &[&str] = &["sample", "gene"];

/// Words that head a column of something else.
const OTHER_WORDS: &[&str] =
    &["note", "comment", "description", "strand", "direction", "organism", "species", "type"];

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Look {
    Empty,
    /// Not spelt in the alphabet's letters.
    Other,
    /// Spelt in them, perhaps by chance, as `Mark` is in IUPAC codes.
    Possible,
    Likely,
}

pub(super) fn look(cell: &[u8], alphabet: Alphabet) -> Look {
    if trim_start(cell).is_empty() {
        return Look::Empty;
    }
    let mut letters = Vec::new();
    let valid = append_clean(cell, alphabet.into(), &mut letters).is_ok();
    letters.retain(u8::is_ascii_alphabetic);
    if !valid || letters.is_empty() {
        return Look::Other;
    }
    let likely = match alphabet {
        Alphabet::Dna => count_bases(&letters) * 3 > letters.len() * 2 || letters.len() >= 12,
        _ => letters.iter().all(u8::is_ascii_uppercase) || is_long_word(cell),
    };
    if likely && letters.len() > 1 { Look::Likely } else { Look::Possible }
}

fn count_bases(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| is_base(byte)).count()
}

fn is_long_word(cell: &[u8]) -> bool {
    cell.split(|byte| !byte.is_ascii_alphabetic()).any(|word| word.len() >= 16)
}

/// Whether a cell that is not valid is more like a sequence with a slip than like a title.
pub(super) fn is_faulty_sequence(cell: &[u8], alphabet: Alphabet) -> bool {
    let letters = cell.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
    let capitals = !cell.iter().any(u8::is_ascii_lowercase) && !cell.trim_ascii().contains(&b' ');
    let bases = alphabet == Alphabet::Dna && letters >= 3 && count_bases(cell) * 4 >= letters * 3;
    bases || (capitals && letters >= 5) || is_long_word(cell)
}

/// Whether a cell has capitals and small letters as words have them: `Tag`, `My list`.
pub(super) fn is_capitalised(cell: &[u8]) -> bool {
    let word = cell.trim_ascii().split(|byte| !byte.is_ascii_alphabetic()).next();
    matches!(word, Some([b'A'..=b'Z', rest @ ..])
        if (1..12).contains(&rest.len()) && rest.iter().all(u8::is_ascii_lowercase))
}

/// What a header says about its column.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Heading {
    Sequence,
    /// With its rank in [`NAME_WORDS`].
    Name(usize),
    Other,
}

pub(super) fn heading(cell: &[u8]) -> Option<Heading> {
    let mut spaced = Vec::new();
    for (at, &byte) in cell.iter().enumerate().take(80) {
        if at > 1
            && byte.is_ascii_uppercase()
            && cell[at - 2..at].iter().all(u8::is_ascii_lowercase)
        {
            spaced.push(b' ');
        }
        spaced.push(byte.to_ascii_lowercase());
    }
    let words: Vec<&[u8]> = spaced.split(|byte| !byte.is_ascii_alphabetic()).collect();
    // Codons set apart by spaces are not words: "ATG DNA GCN".
    if words.iter().filter(|word| word.len() == 3).count() > 2 {
        return None;
    }
    let rank = |list: &[&str]| {
        list.iter().map(|known| known.as_bytes()).position(|known| {
            words.iter().any(|&word| word == known || word.strip_suffix(b"s") == Some(known))
        })
    };
    (rank(NAME_WORDS).map(Heading::Name))
        .or_else(|| rank(OTHER_WORDS).map(|_| Heading::Other))
        .or_else(|| rank(SEQUENCE_WORDS).map(|_| Heading::Sequence))
        .or_else(|| rank(SUBJECT_WORDS).map(|_| Heading::Name(NAME_WORDS.len())))
}
