//! Python's strings as letters.

use std::borrow::Cow;
use std::sync::LazyLock;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};
use sequence_input::limits::MAX_PATTERN_BYTES;
use sequence_input::{Alphabet, clean_pattern};

use crate::failure::{Failure, Result};

/// The bytes of a `bytes`, or the UTF-8 of a `str`. They are borrowed, unless the string holds the
/// surrogates by which Python stands for bytes that are not UTF-8.
#[inline]
pub fn bytes_of<'a>(string: &'a Bound<'_, PyAny>) -> PyResult<Cow<'a, [u8]>> {
    if let Ok(text) = string.cast_exact::<PyString>().or_else(|_| string.cast::<PyString>()) {
        return text.to_str().map(|text| text.as_bytes().into()).or_else(|_| {
            let encoded = text.call_method1("encode", ("utf-8", "surrogateescape"))?;
            Ok(bytes_of(&encoded)?.into_owned().into())
        });
    }
    match string.cast::<PyBytes>() {
        Ok(bytes) => Ok(bytes.as_bytes().into()),
        Err(_) => {
            let found = string.get_type().name()?;
            Err(PyTypeError::new_err(format!("expected str or bytes, not {found}")))
        }
    }
}

/// The start of users' bytes, for a message.
pub fn shown(bytes: &[u8]) -> String {
    const SHOWN: usize = 48;
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(SHOWN)]);
    format!("'{}{}'", start.escape_debug(), if bytes.len() > SHOWN { "..." } else { "" })
}

/// The letters that an alphabet takes as they are.
#[derive(Clone, Copy)]
pub struct Letters {
    alphabet: Alphabet,
    /// `None` for text, which takes every byte.
    allowed: Option<&'static [bool; 256]>,
}

impl Letters {
    pub fn new(alphabet: Alphabet) -> Self {
        // Asking the command's own rule about each byte keeps the two from drifting apart.
        fn table(alphabet: Alphabet) -> [bool; 256] {
            std::array::from_fn(|byte| clean_pattern(&[byte as u8], alphabet).is_ok())
        }
        static DNA: LazyLock<[bool; 256]> = LazyLock::new(|| table(Alphabet::Dna));
        static PROTEIN: LazyLock<[bool; 256]> = LazyLock::new(|| table(Alphabet::Protein));
        let allowed = match alphabet {
            Alphabet::Dna => Some(&*DNA),
            Alphabet::Protein => Some(&*PROTEIN),
            Alphabet::Text => None,
        };
        Self { alphabet, allowed }
    }

    pub fn of(index: &index_reader::Index) -> Self {
        Self::new(match index.alphabet() {
            index_reader::Alphabet::Dna => Alphabet::Dna,
            index_reader::Alphabet::Protein => Alphabet::Protein,
            _ => Alphabet::Text,
        })
    }

    pub fn alphabet(self) -> Alphabet {
        self.alphabet
    }

    /// The first position that holds no letter. The usual answer takes no branch a byte.
    #[inline]
    fn first_stranger(self, bytes: &[u8]) -> Option<usize> {
        let allowed = self.allowed?;
        // Both alphabets have A, C, G and T, and a test for those alone becomes vector code.
        let is_base = |byte: u8| (byte == b'A') | (byte == b'C') | (byte == b'G') | (byte == b'T');
        let plain = |block: &&[u8; 16]| {
            block.iter().fold(0, |other, &byte| other | u8::from(!is_base(byte))) == 0
        };
        let rest = &bytes[16 * bytes.as_chunks().0.iter().take_while(plain).count()..];
        if rest.iter().fold(true, |all, &byte| all & allowed[usize::from(byte)]) {
            return None;
        }
        bytes.iter().position(|&byte| !allowed[usize::from(byte)])
    }

    /// A pattern as the command cleans it. One that needs no cleaning is borrowed.
    #[inline]
    pub fn pattern(self, text: &[u8]) -> Result<Cow<'_, [u8]>> {
        if (1..=MAX_PATTERN_BYTES).contains(&text.len()) && self.first_stranger(text).is_none() {
            return Ok(text.into());
        }
        clean_pattern(text, self.alphabet).map(Cow::Owned).map_err(Failure::query)
    }

    /// Why a record or a query is refused, if it is. Nothing is dropped from one, since positions
    /// must stay those of the caller's string.
    pub fn objection(self, sequence: &[u8]) -> Option<String> {
        let at = self.first_stranger(sequence)?;
        let (letter, alphabet) = (sequence[at].escape_ascii(), self.alphabet);
        Some(format!("'{letter}' at position {at} is not a {alphabet} letter"))
    }
}
