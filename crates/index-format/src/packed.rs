//! Arrays of unsigned integers of one width, packed from the low bit of the first byte up.

use crate::prefetch;

/// Zero bytes after the last value, so that any value can be read with one 8-byte load.
const TAIL: u64 = 8;

/// The bits needed to hold every value up to `max`; at least one.
pub fn bits_for(max: u64) -> u32 {
    (u64::BITS - max.leading_zeros()).max(1)
}

/// The eight bytes at `offset`, or zeros if they are not all there.
#[inline(always)]
pub(crate) fn load(bytes: &[u8], offset: usize) -> [u8; 8] {
    bytes.get(offset..offset.wrapping_add(8)).and_then(|b| b.try_into().ok()).unwrap_or([0; 8])
}

/// A view of a packed array whose values have at most 56 bits.
#[derive(Clone, Copy, Debug)]
pub struct Packed<'a> {
    bytes: &'a [u8],
    len: u64,
    width: u64,
    mask: u64,
}

impl<'a> Packed<'a> {
    /// Lays an array of `len` values of `width` bits over `bytes`.
    pub fn new(bytes: &'a [u8], len: u64, width: u32) -> Self {
        Self { bytes, len, width: width.into(), mask: (1 << width) - 1 }
    }

    /// The size of such an array, its tail included.
    pub fn byte_len(len: u64, width: u32) -> u64 {
        (len * u64::from(width)).div_ceil(8) + TAIL
    }

    /// The number of values.
    #[inline]
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Whether there are no values.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The value at `index`; some value if there is none.
    #[inline(always)]
    pub fn get(&self, index: u64) -> u64 {
        let bit = index.wrapping_mul(self.width);
        (u64::from_le_bytes(load(self.bytes, (bit >> 3) as usize)) >> (bit & 7)) & self.mask
    }

    /// Starts to fetch the value at `index` into the cache.
    #[inline(always)]
    pub fn prefetch(&self, index: u64) {
        let offset = (index.wrapping_mul(self.width) >> 3) as usize;
        // The read may reach into the next cache line, as may that of the next value.
        prefetch(self.bytes, offset);
        prefetch(self.bytes, offset.wrapping_add(12));
    }

    /// The first index in `low..high` whose value fails `before`, which must hold for a prefix.
    #[inline]
    pub fn partition_point(
        &self,
        mut low: u64,
        mut high: u64,
        before: impl Fn(u64) -> bool,
    ) -> u64 {
        while low < high {
            let middle = low + (high - low) / 2;
            if before(self.get(middle)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        low
    }
}

/// Packs values into bytes, which can be taken away as they fill.
#[derive(Debug)]
pub struct PackedWriter {
    bytes: Vec<u8>,
    word: u64,
    filled: u32,
    width: u32,
}

impl PackedWriter {
    /// Starts an array of `width`-bit values.
    pub fn new(width: u32) -> Self {
        Self { bytes: Vec::new(), word: 0, filled: 0, width }
    }

    /// A whole array at once.
    pub fn pack(width: u32, values: impl IntoIterator<Item = u64>) -> Vec<u8> {
        let values = values.into_iter();
        let mut writer = Self::new(width);
        writer.bytes.reserve(Packed::byte_len(values.size_hint().0 as u64, width) as usize);
        writer.extend(values);
        writer.finish()
    }

    /// Appends values, which must fit the width, and counts them.
    #[inline(always)]
    pub fn extend(&mut self, values: impl IntoIterator<Item = u64>) -> u64 {
        let (mut word, mut filled, width, mut count) = (self.word, self.filled, self.width, 0);
        for value in values {
            debug_assert!(value >> width == 0);
            word |= value << filled;
            filled += width;
            if filled >= u64::BITS {
                self.bytes.extend_from_slice(&word.to_le_bytes());
                filled -= u64::BITS;
                word = value >> (width - filled);
            }
            count += 1;
        }
        (self.word, self.filled) = (word, filled);
        count
    }

    /// Like [`extend`](Self::extend), without a branch that depends on the width.
    pub fn extend_from_slice(&mut self, values: &[u64]) {
        let (start, width) = (self.bytes.len(), self.width);
        self.bytes.resize(start + (values.len() * width as usize).div_ceil(8) + 24, 0);
        let bytes = &mut self.bytes[start..];
        bytes[..8].copy_from_slice(&self.word.to_le_bytes());
        // Whole bytes leave the word after each value, so the next one always fits.
        let (mut at, mut filled) = (self.filled as usize / 8, self.filled % 8);
        let mut word = self.word >> (8 * at);
        for &value in values {
            debug_assert!(value >> width == 0 && width <= 56);
            word |= value << filled;
            filled += width;
            bytes[at..at + 8].copy_from_slice(&word.to_le_bytes());
            (at, word, filled) = (at + filled as usize / 8, word >> (filled & 56), filled % 8);
        }
        self.bytes.truncate(start + at);
        (self.word, self.filled) = (word, filled);
    }

    /// The bytes that are complete. The caller may clear them once it has stored them.
    pub fn complete_bytes(&mut self) -> &mut Vec<u8> {
        &mut self.bytes
    }

    /// The bytes not yet taken, with the tail.
    pub fn finish(mut self) -> Vec<u8> {
        self.bytes.extend_from_slice(&self.word.to_le_bytes()[..self.filled.div_ceil(8) as usize]);
        self.bytes.extend_from_slice(&[0; TAIL as usize]);
        self.bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_of_every_width_come_back() {
        for width in 1..=56 {
            let values: Vec<u64> = (1..200u64)
                .map(|i| i.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - width))
                .collect();
            let bytes = PackedWriter::pack(width, values.iter().copied());
            assert_eq!(bytes.len() as u64, Packed::byte_len(199, width));
            let mut mixed = PackedWriter::new(width);
            mixed.extend(values[..7].iter().copied());
            mixed.extend_from_slice(&values[7..100]);
            mixed.extend(values[100..].iter().copied());
            assert_eq!(mixed.finish(), bytes);
            let array = Packed::new(&bytes, 199, width);
            assert_eq!((0..199).map(|i| array.get(i)).collect::<Vec<_>>(), values);
        }
    }
}
