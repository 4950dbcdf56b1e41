//! Letters in, packed text out.

use std::fmt;

use index_format::{Alphabet, BLANK, MAX_SYMBOLS, Segment, SymbolWriter, pack_bases};

use crate::{Error, Result, budget};

const ONES: u64 = u64::MAX / 255;

/// The records to index, packed as they arrive: DNA takes two bits a base.
///
/// Any byte is accepted. One that the alphabet does not match becomes a blank and keeps its
/// spelling. Names should differ, since a look-up by name finds only the first.
///
/// ```
/// # use index_builder::{Alphabet, Records};
/// let mut records = Records::new(Alphabet::Dna);
/// records.begin("chr1", "given in pieces")?;
/// records.extend("GATT")?;
/// records.extend("ACA")?;
/// assert_eq!(records.symbols(), 7);
/// # Ok::<(), index_builder::Error>(())
/// ```
pub struct Records {
    pub(crate) alphabet: Alphabet,
    pub(crate) ignore_case: bool,
    pub(crate) text: SymbolWriter,
    pub(crate) starts: Vec<u64>,
    pub(crate) names: Vec<u8>,
    pub(crate) name_ends: Vec<u64>,
    pub(crate) segments: Vec<Segment>,
    pub(crate) case_changes: Vec<u64>,
    pub(crate) uracil_changes: Vec<u64>,
    pub(crate) blank_changes: Vec<u64>,
    len: u64,
    /// Where the segment that is still growing starts.
    open_segment: u64,
    symbol_of: [u16; 256],
    memory: u64,
}

impl Records {
    /// No records yet.
    pub fn new(alphabet: Alphabet) -> Self {
        Self {
            alphabet,
            ignore_case: false,
            text: SymbolWriter::default(),
            starts: Vec::new(),
            names: Vec::new(),
            name_ends: Vec::new(),
            segments: Vec::new(),
            case_changes: Vec::new(),
            uracil_changes: Vec::new(),
            blank_changes: Vec::new(),
            len: 0,
            open_segment: 0,
            symbol_of: alphabet.symbol_table(false),
            memory: u64::MAX,
        }
    }

    /// Like [`new`](Self::new), but a text matches whatever its ASCII case. DNA and protein
    /// always do.
    pub fn ignoring_case(alphabet: Alphabet) -> Self {
        let symbol_of = alphabet.symbol_table(true);
        Self { ignore_case: alphabet == Alphabet::Text, symbol_of, ..Self::new(alphabet) }
    }

    /// Refuses further input as soon as it could not be built in `bytes` of memory.
    #[must_use]
    pub fn memory(mut self, bytes: u64) -> Self {
        self.memory = bytes;
        self
    }

    /// Adds a whole record without a description.
    pub fn push(&mut self, name: impl AsRef<[u8]>, letters: impl AsRef<[u8]>) -> Result<()> {
        self.begin(name, "")?;
        self.extend(letters)
    }

    /// Starts a record.
    pub fn begin(&mut self, name: impl AsRef<[u8]>, description: impl AsRef<[u8]>) -> Result<()> {
        self.check_room(0)?;
        self.close_segment();
        self.starts.push(self.len);
        for string in [name.as_ref(), description.as_ref()] {
            self.names.extend_from_slice(string);
            self.name_ends.push(self.names.len() as u64);
        }
        Ok(())
    }

    /// Adds letters to the record that was begun last.
    pub fn extend(&mut self, letters: impl AsRef<[u8]>) -> Result<()> {
        if self.starts.is_empty() {
            return Err(Error::Invalid(
                "letters came before any record; call `begin` first".into(),
            ));
        }
        for piece in letters.as_ref().chunks(1 << 16) {
            self.check_room(piece.len() as u64)?;
            let (words, rest) = piece.as_chunks();
            for word in words {
                if !self.push_plain_word(u64::from_be_bytes(*word)) {
                    self.push_other_word(word);
                }
            }
            rest.iter().for_each(|&letter| self.push_letter(letter));
        }
        Ok(())
    }

    /// The number of records so far.
    pub fn len(&self) -> u64 {
        self.starts.len() as u64
    }

    /// Whether there is no record yet.
    pub fn is_empty(&self) -> bool {
        self.starts.is_empty()
    }

    /// The number of letters so far, blanks included.
    pub fn symbols(&self) -> u64 {
        self.len
    }

    pub(crate) fn close_segment(&mut self) {
        if self.open_segment < self.len {
            let record = self.len() - 1;
            self.segments.push(Segment { start: self.open_segment, end: self.len, record });
        }
        self.open_segment = self.len;
    }

    /// The bytes in use.
    pub(crate) fn bytes(&self) -> u64 {
        let changes =
            self.case_changes.len() + self.uracil_changes.len() + self.blank_changes.len();
        let numbers = self.starts.len() + self.name_ends.len() + 3 * self.segments.len() + changes;
        (self.len << self.alphabet.log_bits()) / 8 + (self.names.len() + 8 * numbers) as u64
    }

    fn check_room(&self, letters: u64) -> Result<()> {
        if (self.len + letters).max(self.len() + 1) > MAX_SYMBOLS {
            return Err(Error::Invalid(format!(
                "an index holds at most {MAX_SYMBOLS} symbols, and as many records; \
                 split the input over several indexes"
            )));
        }
        // Refuse only what would break the cap now: later the exact need can be named.
        if self.bytes() + budget::PROCESS > self.memory && self.bytes() > 1 << 20 {
            return Err(Error::Memory { needed: budget::to_pack(self), allowed: self.memory });
        }
        Ok(())
    }

    /// Takes eight letters at once if none is a blank or changes the spelling.
    #[inline(always)]
    fn push_plain_word(&mut self, letters: u64) -> bool {
        match self.alphabet {
            Alphabet::Dna => {
                let (bases, upper) = pack_bases(letters);
                let case = (self.case_changes.len() as u64 % 2) * 0x20 * ONES;
                // T is the only base with bit 4 set, and U follows it.
                let uracil = (self.uracil_changes.len() as u64 % 2) * (upper >> 4 & ONES);
                if (upper + uracil) | case != letters {
                    return false;
                }
                self.text.push(bases.into(), 16);
            }
            Alphabet::Text if !self.ignore_case => self.text.push(letters, 64),
            Alphabet::Protein if self.case_changes.len().is_multiple_of(2) => {
                let is_plain =
                    |all, letter: u8| all & letter.is_ascii_uppercase() & (letter != b'X');
                if !letters.to_be_bytes().into_iter().fold(true, is_plain) {
                    return false;
                }
                self.text.push(letters, 64);
            }
            _ => return false,
        }
        self.len += 8;
        true
    }

    /// In a run of N only the first letter changes anything but the length.
    fn push_other_word(&mut self, word: &[u8; 8]) {
        let is_run = u64::from_ne_bytes(*word) == u64::from(word[0]) * ONES;
        if self.alphabet == Alphabet::Dna && is_run && self.symbol_of[usize::from(word[0])] == BLANK
        {
            self.push_letter(word[0]);
            self.text.push(0, 14);
            self.len += 7;
            self.open_segment = self.len;
        } else {
            word.iter().for_each(|&letter| self.push_letter(letter));
        }
    }

    #[inline]
    fn push_letter(&mut self, letter: u8) {
        let position = self.len;
        let note = |changes: &mut Vec<u64>, on: bool| {
            if on != (changes.len() % 2 == 1) {
                changes.push(position);
            }
        };
        let folded = match self.alphabet {
            Alphabet::Text if self.ignore_case => letter.to_ascii_lowercase(),
            Alphabet::Text => letter,
            _ => letter.to_ascii_uppercase(),
        };
        if letter.is_ascii_alphabetic() {
            note(&mut self.case_changes, folded != letter);
        }
        let symbol = self.symbol_of[usize::from(letter)];
        if symbol == BLANK {
            self.close_segment();
            self.open_segment += 1;
        }
        self.len += 1;
        if self.alphabet != Alphabet::Dna {
            return self.text.push(folded.into(), 8);
        }
        if symbol == 3 {
            note(&mut self.uracil_changes, folded == b'U');
        } else if symbol == BLANK && self.blank_changes.last().map_or(b'N', |&c| c as u8) != folded
        {
            self.blank_changes.push(position << 8 | u64::from(folded));
        }
        self.text.push(u64::from(symbol & 3), 2);
    }
}

impl fmt::Debug for Records {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Records")
            .field("alphabet", &self.alphabet)
            .field("records", &self.len())
            .field("symbols", &self.len)
            .finish_non_exhaustive()
    }
}
