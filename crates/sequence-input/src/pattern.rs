//! One pattern as people type or paste it.

use crate::Alphabet;
use crate::encoding::to_utf8;
use crate::error::{Error, ErrorKind, Result, quote};
use crate::letters::{Letters, is_space_char};
use crate::limits::MAX_PATTERN_BYTES;

/// Checks a pattern that was given as an argument, and returns its letters.
///
/// For DNA and protein, white space, quotes and `5'-` … `-3'` are removed; case is kept.
/// Text is taken as it is. An empty pattern is an error.
///
/// ```
/// use sequence_input::{Alphabet, clean_pattern};
///
/// assert_eq!(clean_pattern(b"5'-GAA ttc-3'", Alphabet::Dna)?, b"GAAttc");
/// assert!(clean_pattern(b"PEPTIDE", Alphabet::Dna).is_err());
/// # Ok::<(), sequence_input::Error>(())
/// ```
pub fn clean_pattern(text: &[u8], alphabet: Alphabet) -> Result<Vec<u8>> {
    let refuse = |kind, cause: String, remedy| {
        Err(Error::new(kind, &format!("pattern {}", quote(text)), cause, remedy))
    };
    if text.len() > MAX_PATTERN_BYTES {
        let cause = format!("it is longer than the limit of {MAX_PATTERN_BYTES} bytes");
        return refuse(ErrorKind::Limit, cause, "compare it with 'suftree match'");
    }
    let mut letters = Vec::new();
    match append_clean(text, alphabet.into(), &mut letters) {
        Err(cause) => refuse(ErrorKind::Alphabet, cause, remedy(alphabet)),
        Ok(()) if letters.is_empty() => {
            refuse(ErrorKind::Empty, "it is empty".into(), "give at least one letter")
        }
        Ok(()) => Ok(letters),
    }
}

pub(crate) fn remedy(alphabet: Alphabet) -> &'static str {
    match alphabet {
        Alphabet::Dna => "a DNA index takes patterns of A, C, G, T, U and the IUPAC codes",
        _ => "a protein index takes patterns of the letters A to Z",
    }
}

/// Appends the letters of a pattern, or says which character is not one.
#[inline]
pub(crate) fn append_clean(text: &[u8], letters: Letters, out: &mut Vec<u8>) -> Result<(), String> {
    if letters.are_plain(text) {
        out.extend_from_slice(text);
        return Ok(());
    }
    let text = to_utf8(text);
    let text = undecorated(&text);
    for (at, c) in text.char_indices().filter(|&(_, c)| !is_space_char(c)) {
        if !c.is_ascii() || !letters.allow(c as u8) {
            return Err(letters.objection(&text.as_bytes()[at..]));
        }
        out.push(c as u8);
    }
    Ok(())
}

/// Strips quotes and the marks of the two ends, in the forms that word processors give them.
fn undecorated(text: &str) -> &str {
    const PRIMES: [char; 7] = ['\'', '’', '‘', '′', '´', '`', 'ʹ'];
    let joins = |c| is_space_char(c) || matches!(c, '-' | '‐'..='—' | '−');
    let mut text = text.trim_matches(is_space_char);
    for (open, close) in [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')] {
        if let Some(inner) = text.strip_prefix(open).and_then(|rest| rest.strip_suffix(close)) {
            text = inner.trim_matches(is_space_char);
        }
    }
    if let Some(rest) = text.strip_prefix('5').and_then(|rest| rest.strip_prefix(PRIMES)) {
        text = rest.trim_start_matches(joins);
    }
    if let Some(rest) = text.strip_suffix(PRIMES).and_then(|rest| rest.strip_suffix('3')) {
        text = rest.trim_end_matches(joins);
    }
    text
}
