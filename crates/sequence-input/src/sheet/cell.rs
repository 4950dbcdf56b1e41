//! What one cell of a sheet looks like.

use crate::Alphabet;
use crate::letters::{is_base, is_space, trim_start};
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
    let one_word = !cell.trim_ascii().contains(&b' ');
    let capitals = one_word && !cell.iter().any(u8::is_ascii_lowercase);
    let bases = alphabet == Alphabet::Dna && letters >= 3 && count_bases(cell) * 4 >= letters * 3;
    bases
        || (capitals && letters >= 5)
        || is_long_word(cell)
        || (one_word && is_mostly_sequence(cell, alphabet))
}

/// Whether most of a cell's letters are a sequence, as in `/5Phos/GAATTC`. Words are rich in
/// bases too, so these must be capitals or stand in a long run.
pub(super) fn is_mostly_sequence(cell: &[u8], alphabet: Alphabet) -> bool {
    let fits = |byte: &u8| match alphabet {
        Alphabet::Dna => is_base(*byte),
        _ => byte.is_ascii_uppercase(),
    };
    let fitting = || cell.iter().copied().filter(fits);
    let capitals =
        alphabet == Alphabet::Dna && fitting().filter(u8::is_ascii_uppercase).count() >= 4;
    fitting().count() * 2 > cell.iter().filter(|byte| byte.is_ascii_alphabetic()).count()
        && (capitals || cell.split(|byte| !fits(byte)).any(|run| run.len() >= 6))
}

/// Whether a valid cell's first or last word is more like a name than like a group of letters.
pub(super) fn is_name_and_sequence(cell: &[u8], alphabet: Alphabet) -> bool {
    let words = || cell.split(|byte| !byte.is_ascii_alphabetic()).filter(|word| !word.is_empty());
    let cases = |word: &[u8]| {
        (word.iter().any(u8::is_ascii_lowercase), word.iter().any(u8::is_ascii_uppercase))
    };
    let is_name = |word: &[u8], neighbour: &[u8], is_last: bool| {
        // Groups have one length, but for a shorter last one.
        let is_group = word.len() == neighbour.len()
            || (is_last && word.len() < neighbour.len() && matches!(neighbour.len(), 3 | 5 | 10));
        let is_bases = alphabet == Alphabet::Dna && count_bases(word) == word.len();
        (cases(word) != cases(neighbour) || !(is_group || is_bases))
            && look(neighbour, alphabet) == Look::Likely
    };
    let (mut forward, mut backward) = (words(), words().rev());
    let (Some(first), Some(second), Some(last), Some(before_last)) =
        (forward.next(), forward.next(), backward.next(), backward.next())
    else {
        return false;
    };
    cell.trim_ascii().iter().any(|&byte| is_space(byte) || byte == 0xA0)
        && (is_name(last, before_last, true)
            || (is_name(first, second, false)
                && (first.len() <= second.len() || words().count() > 2)))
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
