//! Scans of 64 bytes at once, with the instructions that the processor turns out to have.
#![allow(unsafe_code)]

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
                // VBMI2 is not used; it marks the processors that keep their clock at this width.
                let wide = has!("avx512f") && has!("avx512bw") && has!("avx512vbmi2");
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

    /// The least of the bytes whose bit is set in `among`; 255 if there is none.
    #[inline(always)]
    pub fn least(self, bytes: &[u8; 64], among: u64) -> u8 {
        by_level!(self, least(bytes, among))
    }
}

mod portable {
    use super::Vectors;

    pub fn run<T>(work: impl FnOnce(Vectors) -> T) -> T {
        work(Vectors::PORTABLE)
    }

    /// The comparisons vectorize on any target; the product then gathers eight of them in a byte.
    #[inline]
    fn mask(flags: [u8; 64]) -> u64 {
        let gather =
            |eight| (u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
        u64::from_le_bytes(std::array::from_fn(|i| gather(flags.as_chunks().0[i])))
    }

    #[inline]
    pub fn equal(bytes: &[u8; 64], value: u8) -> u64 {
        mask(bytes.map(|byte| u8::from(byte == value)))
    }

    #[inline]
    pub fn below(bytes: &[u8; 64], value: u8) -> u64 {
        mask(bytes.map(|byte| u8::from(byte < value)))
    }

    #[inline]
    pub fn least(bytes: &[u8; 64], mut among: u64) -> u8 {
        let mut least = u8::MAX;
        while among != 0 {
            least = least.min(bytes[among.trailing_zeros() as usize]);
            among &= among - 1;
        }
        least
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use super::{Level, Vectors};

    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt,movbe")]
    pub fn run<T>(work: impl FnOnce(Vectors) -> T) -> T {
        work(Vectors(Level::Avx2))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn load(bytes: &[u8; 64]) -> (__m256i, __m256i) {
        let start = bytes.as_ptr().cast::<__m256i>();
        // SAFETY: the two loads cover the 64 bytes exactly, and need no alignment.
        unsafe { (_mm256_loadu_si256(start), _mm256_loadu_si256(start.add(1))) }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn mask(low: __m256i, high: __m256i) -> u64 {
        u64::from(_mm256_movemask_epi8(low) as u32)
            | u64::from(_mm256_movemask_epi8(high) as u32) << 32
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn equal(bytes: &[u8; 64], value: u8) -> u64 {
        let ((low, high), value) = (load(bytes), _mm256_set1_epi8(value as i8));
        mask(_mm256_cmpeq_epi8(low, value), _mm256_cmpeq_epi8(high, value))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn below(bytes: &[u8; 64], value: u8) -> u64 {
        let ((low, high), value) = (load(bytes), _mm256_set1_epi8(value as i8));
        let at_least = |half| _mm256_cmpeq_epi8(_mm256_max_epu8(half, value), half);
        !mask(at_least(low), at_least(high))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn least(bytes: &[u8; 64], among: u64) -> u8 {
        const ONES: i64 = 0x0101_0101_0101_0101;
        let own_byte = _mm256_set_epi64x(3 * ONES, 2 * ONES, ONES, 0);
        let own_bit = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
        // Raises each byte whose bit is clear to 255.
        let masked = |half, bits: u32| {
            let spread = _mm256_shuffle_epi8(_mm256_set1_epi32(bits as i32), own_byte);
            let clear =
                _mm256_cmpeq_epi8(_mm256_and_si256(spread, own_bit), _mm256_setzero_si256());
            _mm256_or_si256(half, clear)
        };
        let (low, high) = load(bytes);
        least_of(_mm256_min_epu8(masked(low, among as u32), masked(high, (among >> 32) as u32)))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn least_of(bytes: __m256i) -> u8 {
        let half =
            _mm_min_epu8(_mm256_castsi256_si128(bytes), _mm256_extracti128_si256::<1>(bytes));
        _mm_cvtsi128_si32(_mm_minpos_epu16(_mm_min_epu8(half, _mm_srli_epi16::<8>(half)))) as u8
    }
}

#[cfg(target_arch = "x86_64")]
mod avx512 {
    use std::arch::x86_64::*;

    use super::{Level, Vectors};

    #[target_feature(enable = "avx512f,avx512bw,avx2,bmi1,bmi2,lzcnt,popcnt,movbe")]
    pub fn run<T>(work: impl FnOnce(Vectors) -> T) -> T {
        work(Vectors(Level::Avx512))
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512bw")]
    fn load(bytes: &[u8; 64]) -> __m512i {
        // SAFETY: the load covers the 64 bytes exactly, and needs no alignment.
        unsafe { _mm512_loadu_si512(bytes.as_ptr().cast()) }
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512bw")]
    pub fn equal(bytes: &[u8; 64], value: u8) -> u64 {
        _mm512_cmpeq_epu8_mask(load(bytes), _mm512_set1_epi8(value as i8))
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512bw")]
    pub fn below(bytes: &[u8; 64], value: u8) -> u64 {
        _mm512_cmplt_epu8_mask(load(bytes), _mm512_set1_epi8(value as i8))
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512bw")]
    pub fn least(bytes: &[u8; 64], among: u64) -> u8 {
        let masked = _mm512_mask_mov_epi8(_mm512_set1_epi8(-1), among, load(bytes));
        let (low, high) = (_mm512_castsi512_si256(masked), _mm512_extracti64x4_epi64::<1>(masked));
        super::avx2::least_of(_mm256_min_epu8(low, high))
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
            }
        }
    }
}
