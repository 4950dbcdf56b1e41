//! For each leaf, the edge by which it parts from the leaf before.

use crate::packed::load;
use crate::{Alphabet, Section, Sections, prefetch};

/// The value at which a stored depth saturates.
pub const DEEP: u8 = 255;
/// A range of more leaves than this has a node record. Smaller ones are searched in one scan.
pub const LARGE: u64 = 64;

/// A view of the edges' first symbols. DNA keeps the low bits of every 64 symbols in one word and
/// their high bits in the next; the other alphabets keep a byte a symbol.
#[derive(Clone, Copy, Debug)]
pub struct Edges<'a> {
    bytes: &'a [u8],
    planar: bool,
}

impl<'a> Edges<'a> {
    /// The edges of an index.
    pub fn new(sections: &'a impl Sections) -> Self {
        let planar = sections.metadata().alphabet == Alphabet::Dna;
        Self { bytes: sections.bytes(Section::Edges), planar }
    }

    pub(crate) fn byte_len(leaves: u64, alphabet: Alphabet) -> u64 {
        if alphabet == Alphabet::Dna { 16 * (leaves / 64 + 2) } else { leaves + LARGE }
    }

    /// Whether the symbols are DNA's two planes of bits.
    #[inline(always)]
    pub fn is_planar(&self) -> bool {
        self.planar
    }

    /// The low and the high bits of the 64 DNA symbols from leaf `first` on.
    #[inline(always)]
    pub fn planes(&self, first: u64) -> (u64, u64) {
        let offset = (first / 64 * 16) as usize;
        let Some(bytes) = self.bytes.get(offset..offset + 32) else { return (0, 0) };
        let word = |at| u128::from(u64::from_le_bytes(load(bytes, at)));
        let plane = |at| ((word(at) | word(at + 16) << 64) >> (first % 64)) as u64;
        (plane(0), plane(8))
    }

    /// The 64 byte symbols from leaf `first` on.
    #[inline(always)]
    pub fn window(&self, first: u64) -> &'a [u8; 64] {
        self.bytes.get(first as usize..).and_then(<[u8]>::first_chunk).unwrap_or(&[0; 64])
    }

    /// The symbol of one leaf.
    pub fn symbol(&self, leaf: u64) -> u8 {
        if self.planar {
            let (low, high) = self.planes(leaf);
            (low & 1 | (high & 1) << 1) as u8
        } else {
            self.window(leaf)[0]
        }
    }

    /// Starts to fetch the 64 symbols from leaf `first` on into the cache.
    #[inline(always)]
    pub fn prefetch(&self, first: u64) {
        let (offset, len) = if self.planar { (first / 64 * 16, 32) } else { (first, 64) };
        prefetch(self.bytes, offset as usize);
        prefetch(self.bytes, offset as usize + len - 1);
    }
}
