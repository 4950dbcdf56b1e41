//! Picks the suffixes whose keys a pass wants from a block of the text.
//!
//! Whether a key is wanted cannot be predicted, so no loop here branches on it.

use std::ops::{Range, RangeInclusive};

use index_format::{JumpKeys, Symbols, Words};

use crate::bits::gather_bits;

/// The most positions that are sifted at a time.
pub(super) const BLOCK: usize = 1024;

/// The offset in its block and the key of each suffix that was picked.
type Picked = [(u32, u32); BLOCK];

pub(super) struct Sieve<'a> {
    text: Symbols<'a>,
    keys: &'a JumpKeys,
    lowest: u32,
    /// How far above the lowest a wanted key can be.
    span: u32,
    /// The least and the greatest first byte of a wanted suffix: one symbol, or four bases.
    first_bytes: (u8, u8),
    /// Whether the first byte rules out enough DNA to be worth a look.
    narrow: bool,
    /// What each byte symbol adds to a key at each of its places.
    weights: Vec<[u32; 256]>,
}

impl<'a> Sieve<'a> {
    /// `symbols` has the symbol of each digit of a key.
    pub fn new(
        text: Symbols<'a>,
        keys: &'a JumpKeys,
        symbols: &[u8],
        wanted: RangeInclusive<u32>,
    ) -> Self {
        let (lowest, highest) = wanted.into_inner();
        let first_byte = |key: u32| match text.log_bits() {
            1 => (u64::from(key) * 256 / keys.total()) as u8,
            _ => symbols[(u64::from(key) * keys.radix() / keys.total()) as usize],
        };
        let place_values = (0..keys.depth() as u32).rev().map(|power| keys.radix().pow(power));
        let weights_at =
            |value| std::array::from_fn(|symbol| (keys.digit(symbol as u8) * value) as u32);
        Self {
            text,
            keys,
            lowest,
            span: highest - lowest,
            first_bytes: (first_byte(lowest), first_byte(highest)),
            narrow: keys.depth() >= 4 && u64::from(highest - lowest) < keys.total() / 2,
            weights: place_values.map(weights_at).collect(),
        }
    }

    /// Picks from at most [`BLOCK`] `starts` in a segment that ends at `end`, and says how many.
    #[inline(always)]
    pub fn pick(&self, starts: Range<u64>, end: u64, picked: &mut Picked) -> usize {
        if self.text.log_bits() != 1 {
            self.sift_bytes(starts, end, picked)
        } else if self.narrow && starts.end - starts.start == BLOCK as u64 && starts.end + 32 <= end
        {
            self.sift_bases(starts.start, picked)
        } else {
            self.try_all_bases(starts, end, picked)
        }
    }

    #[inline(always)]
    fn offer(&self, offset: u32, key: u32, picked: &mut Picked, count: &mut usize) {
        picked[*count % BLOCK] = (offset, key);
        *count += usize::from(key.wrapping_sub(self.lowest) <= self.span);
    }

    /// 1 if a suffix that starts with `byte` may be wanted.
    #[inline(always)]
    fn may(&self, byte: u8) -> u8 {
        let (least, most) = self.first_bytes;
        u8::from(byte.wrapping_sub(least) <= most - least)
    }

    #[inline(always)]
    fn try_all_bases(&self, starts: Range<u64>, end: u64, picked: &mut Picked) -> usize {
        let (symbols, depth) = (Symbols::new(self.text.bytes(), 1), self.keys.depth());
        let (mut offset, mut count) = (0, 0);
        while starts.start + offset + 16 <= starts.end.min(end.saturating_sub(depth)) {
            let word = symbols.word(starts.start + offset);
            for base in 0..16 {
                let key = (word >> (32 - 2 * base)) as u32 >> (32 - 2 * depth);
                self.offer(offset as u32 + base, key, picked, &mut count);
            }
            offset += 16;
        }
        for position in starts.start + offset..starts.end {
            let key = self.keys.key(&symbols, position, end - position) as u32;
            self.offer((position - starts.start) as u32, key, picked, &mut count);
        }
        count
    }

    /// A whole block in which no suffix ends within its key, a vector of bytes at a time.
    #[inline(always)]
    fn sift_bases(&self, start: u64, picked: &mut Picked) -> usize {
        let (symbols, depth) = (Symbols::new(self.text.bytes(), 1), self.keys.depth());
        let mut bytes = [0; BLOCK / 4 + 8];
        for (offset, eight) in (0..).step_by(32).zip(bytes.as_chunks_mut().0) {
            *eight = symbols.word(start + offset).to_be_bytes();
        }
        let mut nibbles = [0u8; BLOCK / 4];
        for (nibble, (&first, &second)) in nibbles.iter_mut().zip(bytes.iter().zip(&bytes[1..])) {
            *nibble = self.may(first)
                | self.may(first << 2 | second >> 6) << 1
                | self.may(first << 4 | second >> 4) << 2
                | self.may(first << 6 | second >> 2) << 3;
        }
        let mut count = 0;
        for (first, sixteen) in (0..).step_by(64).zip(nibbles.as_chunks::<16>().0) {
            let mut bits = u64::from_le_bytes(std::array::from_fn(|i| {
                sixteen[2 * i] | sixteen[2 * i + 1] << 4
            }));
            while bits != 0 {
                let offset = first + bits.trailing_zeros();
                let four = bytes[offset as usize / 4..]
                    .first_chunk()
                    .map_or(0, |four| u32::from_be_bytes(*four));
                self.offer(
                    offset,
                    four << (2 * (offset % 4)) >> (32 - 2 * depth),
                    picked,
                    &mut count,
                );
                bits &= bits - 1;
            }
        }
        count
    }

    #[inline(always)]
    fn sift_bytes(&self, starts: Range<u64>, end: u64, picked: &mut Picked) -> usize {
        let bytes = &self.text.bytes()[starts.start as usize..end as usize];
        let mut count = 0;
        for (first, block) in
            (0..).step_by(64).zip(bytes[..(starts.end - starts.start) as usize].chunks(64))
        {
            let mut flags = [0; 64];
            let flag = |(flag, &byte): (&mut u8, &u8)| *flag = self.may(byte);
            // Only a length that is known here becomes one vector operation.
            match <&[u8; 64]>::try_from(block) {
                Ok(whole) => flags.iter_mut().zip(whole).for_each(flag),
                Err(_) => flags.iter_mut().zip(block).for_each(flag),
            }
            let mut bits = gather_bits(&flags, 0);
            while bits != 0 {
                let offset = first + bits.trailing_zeros();
                // A suffix that ends within the key adds nothing for its missing places.
                let weight = |(weights, &byte): (&[u32; 256], &u8)| weights[usize::from(byte)];
                let key = self.weights.iter().zip(&bytes[offset as usize..]).map(weight).sum();
                self.offer(offset, key, picked, &mut count);
                bits &= bits - 1;
            }
        }
        count
    }
}
