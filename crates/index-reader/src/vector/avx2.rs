//! The scans in AVX2.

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
    u64::from(_mm256_movemask_epi8(low) as u32) | u64::from(_mm256_movemask_epi8(high) as u32) << 32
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
        let clear = _mm256_cmpeq_epi8(_mm256_and_si256(spread, own_bit), _mm256_setzero_si256());
        _mm256_or_si256(half, clear)
    };
    let (low, high) = load(bytes);
    least_of(_mm256_min_epu8(masked(low, among as u32), masked(high, (among >> 32) as u32)))
}

#[inline]
#[target_feature(enable = "avx2")]
pub fn least_of(bytes: __m256i) -> u8 {
    let half = _mm_min_epu8(_mm256_castsi256_si128(bytes), _mm256_extracti128_si256::<1>(bytes));
    _mm_cvtsi128_si32(_mm_minpos_epu16(_mm_min_epu8(half, _mm_srli_epi16::<8>(half)))) as u8
}

#[inline]
#[target_feature(enable = "avx2")]
pub fn pack_bases(letters: &[u8; 32]) -> Option<u64> {
    // SAFETY: the load covers the 32 bytes exactly, and needs no alignment.
    let letters = unsafe { _mm256_loadu_si256(letters.as_ptr().cast()) };
    // The low four bits of A, C, T and G are 1, 3, 4 and 7; the shuffles look them up.
    let table =
        |low: [u8; 8]| _mm256_broadcastsi128_si256(_mm_cvtsi64_si128(i64::from_le_bytes(low)));
    let spelt = _mm256_shuffle_epi8(table(*b"\0a\0ct\0\0g"), letters);
    let lower = _mm256_or_si256(letters, _mm256_set1_epi8(0x20));
    if _mm256_movemask_epi8(_mm256_cmpeq_epi8(spelt, lower)) != -1 {
        return None;
    }
    let bases = _mm256_shuffle_epi8(table([0, 0, 0, 1, 3, 0, 0, 2]), letters);
    let pairs = _mm256_maddubs_epi16(bases, _mm256_set1_epi16(0x0104));
    let quartets = _mm256_madd_epi16(pairs, _mm256_set1_epi32(0x0001_0010));
    let halves = _mm256_shuffle_epi8(quartets, _mm256_set1_epi32(0x0004_080c));
    let (first, second) = (_mm256_cvtsi256_si32(halves), _mm256_extract_epi32::<4>(halves));
    Some(u64::from(first as u32) << 32 | u64::from(second as u32))
}
