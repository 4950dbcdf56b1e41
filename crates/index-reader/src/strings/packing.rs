//! Letters in, packed symbols out.

use index_format::{BLANK, Symbols, Words};

use super::View;
use crate::flat::Flat;
use crate::vector::Vectors;

/// Strings packed one after another, each from the start of a word.
pub(crate) struct Packer<'a> {
    symbol_of: &'a [u16; 256],
    log_bits: u32,
    /// Big-endian words. The last two are zero, so that a word can be read anywhere.
    words: Vec<[u8; 8]>,
}

impl<'a> Packer<'a> {
    pub fn new(flat: &'a Flat<'_>) -> Self {
        Self {
            symbol_of: &flat.symbol_of,
            log_bits: flat.text.symbols.log_bits(),
            words: vec![[0; 8]; 2],
        }
    }

    pub fn clear(&mut self) {
        self.words.clear();
        self.words.extend([[0; 8]; 2]);
    }

    #[inline(always)]
    pub fn symbols(&self) -> Symbols<'_> {
        Symbols::new(self.words.as_flattened(), self.log_bits)
    }

    /// Where the next string will start.
    #[inline(always)]
    pub fn end(&self) -> u64 {
        (self.words.len() as u64 - 2) << (6 - self.log_bits)
    }

    #[inline(always)]
    fn push_word(&mut self, word: u64) {
        let place = self.words.len() - 2;
        self.words[place] = word.to_be_bytes();
        self.words.push([0; 8]);
    }

    /// Appends `letters` and gives their start. A letter that cannot match is stored as 0, and
    /// `blank` is told its offset.
    #[inline(always)]
    pub fn push(&mut self, vectors: Vectors, letters: &[u8], mut blank: impl FnMut(usize)) -> u64 {
        let start = self.end();
        let per_word = 64 >> self.log_bits;
        for (number, chunk) in letters.chunks(per_word).enumerate() {
            let plain = if self.log_bits == 1 { plain_bases(vectors, chunk) } else { None };
            let word =
                plain.unwrap_or_else(|| self.by_table(chunk, |i| blank(number * per_word + i)));
            self.push_word(word);
        }
        start
    }

    fn by_table(&self, chunk: &[u8], mut blank: impl FnMut(usize)) -> u64 {
        let mut word = 0;
        for (i, &letter) in chunk.iter().enumerate() {
            match self.symbol_of[usize::from(letter)] {
                BLANK => blank(i),
                symbol => word |= u64::from(symbol) << (64 - ((i + 1) << self.log_bits)),
            }
        }
        word
    }

    /// Appends the reverse complement of the `len` bases at `start`, and gives its start.
    #[inline(always)]
    pub fn push_reverse_complement(&mut self, start: u64, len: u64) -> u64 {
        let own_start = self.end();
        for offset in (0..len).step_by(32) {
            self.push_word(View::reverse_complement(self.symbols(), start + len).word(offset));
        }
        own_start
    }
}

/// Up to 32 letters as a word, if each is A, C, G or T.
#[inline(always)]
fn plain_bases(vectors: Vectors, chunk: &[u8]) -> Option<u64> {
    if let Ok(whole) = chunk.try_into() {
        return vectors.pack_bases(whole);
    }
    let mut padded = [b'A'; 32];
    padded[..chunk.len()].copy_from_slice(chunk);
    vectors.pack_bases(&padded)
}
