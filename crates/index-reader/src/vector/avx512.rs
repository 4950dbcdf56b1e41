//! The scans in AVX-512, and a search of 64 edges that needs no loop.

use std::arch::x86_64::*;

pub use super::avx2::pack_bases;
use super::{Level, Vectors};

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx2,bmi1,bmi2,lzcnt,popcnt,movbe")]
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

/// An edge is wrong if the string has another base at its depth. A leaf is below a wrong edge if
/// one lies at or before it with only deeper edges in between. That is a prefix scan of
/// `wrong = if wrong < depth { wrong } else { own }`, which is associative and so takes six steps.
/// The answer starts at the last right edge that is below no wrong one.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
pub fn search_edges(
    depths: &[u8; 64],
    (low_plane, high_plane): (u64, u64),
    count: u64,
    packed: &[u8; 65],
    skip: u64,
    limit: u8,
) -> std::ops::Range<u64> {
    const LANES: [u8; 64] = {
        let (mut lanes, mut lane) = ([0; 64], 0);
        while lane < 64 {
            lanes[lane] = lane as u8;
            lane += 1;
        }
        lanes
    };
    let bytes = |value: u8| _mm512_set1_epi8(value as i8);
    let (Some(first), Some(second)) = (packed.first_chunk(), packed.last_chunk()) else {
        return 0..0;
    };
    let string = _mm512_or_si512(
        _mm512_and_si512(
            _mm512_sll_epi16(load(first), _mm_cvtsi64_si128(2 * skip as i64)),
            bytes(0xff << (2 * skip)),
        ),
        _mm512_andnot_si512(
            bytes(0xff << (2 * skip)),
            _mm512_srl_epi16(load(second), _mm_cvtsi64_si128(8 - 2 * skip as i64)),
        ),
    );
    let mut depth = load(depths);
    let quartet = _mm512_permutexvar_epi8(_mm512_srli_epi16::<2>(depth), string);
    let bit = |of_each_place: i32| {
        _mm512_test_epi8_mask(
            quartet,
            _mm512_permutexvar_epi8(depth, _mm512_set1_epi32(of_each_place)),
        )
    };
    let differs = (bit(0x0208_2080) ^ high_plane) | (bit(0x0104_1040) ^ low_plane);
    let edges = _mm512_mask_cmplt_epu8_mask(u64::MAX >> (64 - count) & !1, depth, bytes(limit));

    let mut wrong = _mm512_mask_mov_epi8(bytes(u8::MAX), edges & differs, depth);
    for distance in [1, 2, 4, 8, 16, 32] {
        let (earlier, lanes) =
            (_mm512_sub_epi8(load(&LANES), bytes(distance)), u64::MAX << distance);
        let inherited = _mm512_permutexvar_epi8(earlier, wrong);
        wrong = _mm512_mask_mov_epi8(
            wrong,
            _mm512_mask_cmplt_epu8_mask(lanes, inherited, depth),
            inherited,
        );
        depth = _mm512_mask_min_epu8(depth, lanes, depth, _mm512_permutexvar_epi8(earlier, depth));
    }
    let first = (_mm512_mask_cmpeq_epu8_mask(edges, wrong, bytes(u8::MAX)) | 1).ilog2();
    first.into()..u64::from((edges & !1 << first).trailing_zeros()).min(count)
}
