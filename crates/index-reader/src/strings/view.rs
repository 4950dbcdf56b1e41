//! Packed symbols read forward, backward, or as their reverse complement, without a copy.

use index_format::{Symbols, Words};

#[derive(Clone, Copy, Debug)]
pub(crate) struct View<'a> {
    symbols: Symbols<'a>,
    /// For a view that reads backward: where it starts, and what each word is XORed with.
    backward: Option<(u64, u64)>,
}

impl<'a> View<'a> {
    #[inline]
    pub fn forward(symbols: Symbols<'a>) -> Self {
        Self { symbols, backward: None }
    }

    /// Position 0 is the symbol before `end`.
    pub fn mirrored(symbols: Symbols<'a>, end: u64) -> Self {
        Self { symbols, backward: Some((end, 0)) }
    }

    /// Position 0 is the complement of the base before `end`.
    #[inline]
    pub fn reverse_complement(symbols: Symbols<'a>, end: u64) -> Self {
        Self { symbols, backward: Some((end, u64::MAX)) }
    }

    /// [`Words::common`], by the quickest way that this view has.
    #[inline(always)]
    pub fn agreement(&self, position: u64, other: &Symbols<'_>, start: u64, limit: u64) -> u64 {
        match self.backward {
            None => self.symbols.agreement(position, other, start, limit),
            Some(_) => self.common(position, other, start, limit),
        }
    }

    /// Packed DNA that has the first 256 of the `len` bases at `start`, and how many bases come
    /// before them in it. It is a copy in `spare` if the bytes are not there as they stand.
    #[inline(always)]
    pub fn packed_window<'s>(
        &'s self,
        start: u64,
        len: u64,
        spare: &'s mut Option<[u8; 65]>,
    ) -> (&'s [u8; 65], u64) {
        let stored = self.symbols.bytes().get((start / 4) as usize..).and_then(<[u8]>::first_chunk);
        if let (Some(bytes), None) = (stored, self.backward) {
            return (bytes, start % 4);
        }
        let copy = spare.insert([0; 65]);
        for (offset, word) in (0..len).step_by(32).zip(copy.as_chunks_mut().0) {
            *word = self.word(start + offset).to_be_bytes();
        }
        (copy, 0)
    }
}

/// The symbols of a word in reverse order.
#[inline(always)]
pub(super) fn reverse(word: u64, log_bits: u32) -> u64 {
    let bytes = word.swap_bytes();
    if log_bits == 3 {
        return bytes;
    }
    let nibbles = (bytes & 0x0f0f_0f0f_0f0f_0f0f) << 4 | bytes >> 4 & 0x0f0f_0f0f_0f0f_0f0f;
    (nibbles & 0x3333_3333_3333_3333) << 2 | nibbles >> 2 & 0x3333_3333_3333_3333
}

impl Words for View<'_> {
    #[inline(always)]
    fn log_bits(&self) -> u32 {
        self.symbols.log_bits()
    }

    #[inline(always)]
    fn symbol(&self, position: u64) -> u8 {
        let Some((end, flip)) = self.backward else { return self.symbols.symbol(position) };
        self.symbols.symbol(end.saturating_sub(position + 1)) ^ (flip as u8 & 3)
    }

    #[inline(always)]
    fn word(&self, position: u64) -> u64 {
        let Some((end, flip)) = self.backward else { return self.symbols.word(position) };
        let left = end.saturating_sub(position);
        let word = match left.checked_sub(self.per_word()) {
            Some(start) => self.symbols.word(start),
            None => self
                .symbols
                .word(0)
                .unbounded_shr(((self.per_word() - left) << self.log_bits()) as u32),
        };
        reverse(word, self.log_bits()) ^ flip
    }
}
