//! References: what an index is built from.

use crate::records::{Records, Settings};
use crate::{Alphabet, Encoding, Header, Input, Notice, Progress, Result};

/// How to read references. By default everything is detected.
#[derive(Clone, Debug, Default)]
pub struct ReferenceOptions(Settings);

impl ReferenceOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The alphabet; `None` chooses it from the content. [`Alphabet::Text`] takes any file as text.
    #[must_use]
    pub fn alphabet(mut self, alphabet: impl Into<Option<Alphabet>>) -> Self {
        self.0.alphabet = alphabet.into();
        self
    }

    /// Makes each line of a text a record, named `FILE:LINE`.
    #[must_use]
    pub fn lines(mut self, lines: bool) -> Self {
        self.0.lines = lines;
        self
    }

    /// Keeps the bytes of a text: no decoding, and a byte-order mark stays.
    #[must_use]
    pub fn raw(mut self, raw: bool) -> Self {
        self.0.raw = raw;
        self
    }

    /// The encoding of files that have no byte-order mark.
    #[must_use]
    pub fn encoding(mut self, encoding: impl Into<Option<Encoding>>) -> Self {
        self.0.encoding = encoding.into();
        self
    }

    /// Leaves repeated names as they are, and so keeps no table of names.
    #[must_use]
    pub fn keep_duplicate_names(mut self, keep: bool) -> Self {
        self.0.keep_names = keep;
        self
    }
}

/// Streams the records of several inputs, in pieces. The [crate] has an example.
pub struct References {
    records: Records,
    piece: Vec<u8>,
}

impl References {
    /// Checks that every input exists, and reads far enough to know the alphabet.
    pub fn open(
        inputs: impl IntoIterator<Item = impl Into<Input>>,
        options: &ReferenceOptions,
    ) -> Result<Self> {
        let records = Records::open(inputs.into_iter().map(Into::into), options.0.clone())?;
        Ok(Self { records, piece: Vec::new() })
    }

    /// The alphabet of all the records.
    pub fn alphabet(&self) -> Alphabet {
        self.records.alphabet
    }

    /// Moves to the next record, checking and dropping what is left of the current one.
    /// If the inputs end without a single letter, that is an error.
    pub fn next_record(&mut self) -> Result<Option<&Header>> {
        while self.next_letters()?.is_some() {}
        Ok(self.records.guarded(Records::next_record)?.then_some(&self.records.header))
    }

    /// The next piece of the current record, never empty; `None` at the record's end.
    ///
    /// Letters are as the source has them (case, U, IUPAC codes, gaps), without white space and
    /// position numbers.
    pub fn next_letters(&mut self) -> Result<Option<&[u8]>> {
        let piece = &mut self.piece;
        piece.clear();
        while self.records.guarded(|records| records.read_piece(piece, None))? && piece.is_empty() {
        }
        Ok((!piece.is_empty()).then_some(piece))
    }

    /// The notices that have come up since the last call.
    pub fn take_notices(&mut self) -> Vec<Notice> {
        self.records.notices.take()
    }

    /// A handle that follows this reader, for a progress bar.
    pub fn progress(&self) -> Progress {
        self.records.progress.clone()
    }
}
