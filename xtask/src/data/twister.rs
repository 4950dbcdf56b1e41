//! The draws of Python's `random.Random`, by which the query sets are defined.

use rand_mt::Mt;
use sha2::{Digest, Sha512};

pub struct Twister(Mt);

impl Twister {
    pub fn from_number(seed: u32) -> Self {
        Self(Mt::new_with_key([seed]))
    }

    /// Python reads the text and its SHA-512 as one big-endian number, and uses its 32-bit words
    /// from the least significant up.
    pub fn from_text(seed: &str) -> Self {
        let number = [seed.as_bytes(), &Sha512::digest(seed)].concat();
        let word = |bytes: &[u8]| bytes.iter().fold(0, |word, &byte| word << 8 | u32::from(byte));
        Self(Mt::new_with_key(number.rchunks(4).map(word).collect::<Vec<_>>()))
    }

    /// `randrange(bound)`, for a bound from 1 to `u32::MAX`.
    pub fn below(&mut self, bound: usize) -> usize {
        loop {
            let draw = (self.0.next_u32() >> (bound as u32).leading_zeros()) as usize;
            if draw < bound {
                return draw;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn draws_as_python_does() {
        let draws = |mut twister: Twister| [1000, 1, 4, 70_000_000].map(|n| twister.below(n));
        assert_eq!(draws(Twister::from_number(1)), [137, 0, 2, 15826780]);
        assert_eq!(draws(Twister::from_text("1exact32.fa")), [450, 0, 0, 9297043]);
    }
}
