//! Scans of 64 bytes at once, with the instructions that the processor turns out to have.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;

/// Proof that an instruction set is there: only [`Vectors::detect`] makes one that is not portable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Vectors(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

/// Calls `$name` of the module for this level.
macro_rules! by_level {
    ($vectors:expr, $name:ident($($argument:expr),*)) => {
        match $vectors.0 {
            Level::Portable => portable::$name($($argument),*),
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `detect` saw every feature that the `avx2` module enables.
            Level::Avx2 => unsafe { avx2::$name($($argument),*) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `detect` saw every feature that the `avx512` module enables.
            Level::Avx512 => unsafe { avx512::$name($($argument),*) },
        }
    };
}

impl Vectors {
    pub const PORTABLE: Self = Self(Level::Portable);

    pub fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::is_x86_feature_detected as has;
            let bits =
                has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt") && has!("movbe");
            if bits && has!("avx2") {
                let wide = has!("avx512f") && has!("avx512bw") && has!("avx512vbmi");
                return Self(if wide { Level::Avx512 } else { Level::Avx2 });
            }
        }
        Self::PORTABLE
    }

    /// Runs `work` compiled for this level, bit counts and shifts included. That takes effect as
    /// far as `work` and what it calls are inlined.
    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce(Self) -> T) -> T {
        by_level!(self, run(work))
    }

    /// Whether [`search_edges`](Self::search_edges) has an answer.
    #[inline(always)]
    pub fn can_search_edges(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        return self.0 == Level::Avx512;
        #[cfg(not(target_arch = "x86_64"))]
        false
    }

    /// Of the first `count` leaves of a window with these `depths` and DNA edge `planes`, the
    /// subtree that a string has to be in. It starts `skip` bases into `packed`, and only its first
    /// `limit` bases count.
    #[inline(always)]
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub fn search_edges(
        self,
        (depths, planes, count): (&[u8; 64], (u64, u64), u64),
        (packed, skip, limit): (&[u8; 65], u64, u8),
    ) -> Option<std::ops::Range<u64>> {
        #[cfg(target_arch = "x86_64")]
        if self.can_search_edges() {
            // SAFETY: `detect` saw every feature that the `avx512` module enables.
            return Some(unsafe {
                avx512::search_edges(depths, planes, count, packed, skip, limit)
            });
        }
        None
    }

    /// A bit for each byte that equals `value`.
    #[inline(always)]
    pub fn equal(self, bytes: &[u8; 64], value: u8) -> u64 {
        by_level!(self, equal(bytes, value))
    }

    /// A bit for each byte that is less than `value`.
    #[inline(always)]
    pub fn below(self, bytes: &[u8; 64], value: u8) -> u64 {
        by_level!(self, below(bytes, value))
    }

    /// Packs 32 letters as DNA, the first in the highest bits, if each is A, C, G or T in either case.
    #[inline(always)]
    pub fn pack_bases(self, letters: &[u8; 32]) -> Option<u64> {
        by_level!(self, pack_bases(letters))
    }

    /// The least of the bytes whose bit is set in `among`; 255 if there is none.
    #[inline(always)]
    pub fn least(self, bytes: &[u8; 64], among: u64) -> u8 {
        by_level!(self, least(bytes, among))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_level_that_this_processor_has_agrees_with_plain_loops() {
        let mut levels = vec![Vectors::PORTABLE, Vectors::detect()];
        #[cfg(target_arch = "x86_64")]
        if levels[1].0 == Level::Avx512 {
            levels.push(Vectors(Level::Avx2));
        }
        let mut state = 1u64;
        let mut random = || {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            state ^ state >> 32
        };
        for round in 0..2000 {
            let bytes: [u8; 64] = std::array::from_fn(|_| (random() as u8) >> (round % 6));
            let (value, among) = (bytes[round % 64], (random() & random()) >> (round % 64));
            let mask =
                |test: &dyn Fn(u8) -> bool| (0..64).map(|i| u64::from(test(bytes[i])) << i).sum();
            let least =
                (0..64).filter(|i| among >> i & 1 == 1).map(|i| bytes[i]).min().unwrap_or(255);
            let expected: (u64, u64, u8) = (mask(&|b| b == value), mask(&|b| b < value), least);
            for level in &levels {
                let found = level.run(|v| {
                    (v.equal(&bytes, value), v.below(&bytes, value), v.least(&bytes, among))
                });
                assert_eq!(found, expected, "{level:?}");
                let mut letters: [u8; 32] =
                    std::array::from_fn(|i| b"ACGTacgt"[usize::from(bytes[i]) % 8]);
                letters[round % 32] = if round % 2 == 0 { (round / 2) as u8 } else { b'T' };
                let base =
                    |letter: &u8| b"ACGT".iter().position(|base| base.eq_ignore_ascii_case(letter));
                let packed =
                    letters.iter().try_fold(0, |word, l| Some(word << 2 | base(l)? as u64));
                assert_eq!(level.pack_bases(&letters), packed, "{level:?}");
            }
        }
    }
}
