//! AVX-512, where the processor has it: a sort of 64-bit keys, and wider code for plain loops.
#![allow(unsafe_code)]

/// Runs `work` compiled for AVX-512 and the bit instructions that come with it, if they are there.
/// That takes effect as far as `work` and what it calls are inlined.
#[inline(always)]
pub(crate) fn widened<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if avx512::is_there() {
        // SAFETY: `is_there` saw every feature that the function enables.
        return unsafe { avx512::run(work) };
    }
    work()
}

/// Sorts distinct `keys` and returns true, if the processor can.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables, clippy::ptr_arg))]
pub(crate) fn sort_keys(keys: &mut [u64], spare: &mut Vec<u64>) -> bool {
    #[cfg(target_arch = "x86_64")]
    if avx512::is_there() {
        // SAFETY: `is_there` saw every feature that the function enables.
        unsafe { avx512::sort(keys, spare, 2 * keys.len().max(1).ilog2()) };
        return true;
    }
    false
}

#[cfg(target_arch = "x86_64")]
mod avx512 {
    use std::arch::is_x86_feature_detected as has;
    use std::arch::x86_64::*;
    use std::sync::LazyLock;

    #[inline(always)]
    pub fn is_there() -> bool {
        // VBMI marks the processors that keep their clock at this width.
        static THERE: LazyLock<bool> = LazyLock::new(|| {
            let bits =
                has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt") && has!("movbe");
            bits && has!("avx512f") && has!("avx512bw") && has!("avx512vl") && has!("avx512vbmi")
        });
        *THERE
    }

    #[target_feature(enable = "avx512f,avx512bw,avx512vl,bmi1,bmi2,lzcnt,popcnt,movbe")]
    pub fn run<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    /// The lanes that the first eight of `len` keys take.
    #[inline]
    fn lanes(len: usize) -> u8 {
        ((1u32 << len.min(8)) - 1) as u8
    }

    /// Up to eight keys from the start of `keys`, and the greatest value in the other lanes.
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn load(keys: &[u64]) -> __m512i {
        // SAFETY: only the lanes in the mask are read, and they lie within the slice.
        unsafe {
            _mm512_mask_loadu_epi64(_mm512_set1_epi64(-1), lanes(keys.len()), keys.as_ptr().cast())
        }
    }

    /// Stores as many lanes as fit at the start of `keys`.
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn store(keys: &mut [u64], vector: __m512i) {
        // SAFETY: only the lanes in the mask are written, and they lie within the slice.
        unsafe { _mm512_mask_storeu_epi64(keys.as_mut_ptr().cast(), lanes(keys.len()), vector) }
    }

    /// Quicksort down to 64 keys, and then a sorting network. It gives up after `levels`.
    #[target_feature(enable = "avx512f,bmi2,popcnt")]
    pub fn sort(keys: &mut [u64], spare: &mut Vec<u64>, levels: u32) {
        match keys.len() {
            0..=8 => sort_in_registers::<1>(keys),
            9..=16 => sort_in_registers::<2>(keys),
            17..=32 => sort_in_registers::<4>(keys),
            33..=64 => sort_in_registers::<8>(keys),
            _ if levels == 0 => keys.sort_unstable(),
            len => {
                spare.resize(spare.len().max(len + 8), 0);
                let less = partition(keys, spare);
                let (less, others) = keys.split_at_mut(less);
                sort(less, spare, levels - 1);
                sort(others, spare, levels - 1);
            }
        }
    }

    /// Moves the keys below the median of a sample to the front, and counts them.
    #[inline]
    #[target_feature(enable = "avx512f,bmi2,popcnt")]
    fn partition(keys: &mut [u64], spare: &mut [u64]) -> usize {
        let len = keys.len();
        let at = |eighth: usize| keys[(2 * eighth + 1) * len / 16] as i64;
        let sample = _mm512_set_epi64(at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7));
        let pivot = _mm512_permutexvar_epi64(_mm512_set1_epi64(4), sort_lanes(sample));
        let (mut less, mut others) = (0, 0);
        // A store at `less` reaches no key that has not been loaded.
        for start in (0..len - 7).step_by(8) {
            let vector = load(&keys[start..start + 8]);
            let below = _mm512_cmplt_epu64_mask(vector, pivot);
            store(&mut keys[less..less + 8], _mm512_maskz_compress_epi64(below, vector));
            store(&mut spare[others..others + 8], _mm512_maskz_compress_epi64(!below, vector));
            less += below.count_ones() as usize;
            others = start + 8 - less;
        }
        let vector = load(&keys[less + others..]);
        let below = _mm512_cmplt_epu64_mask(vector, pivot);
        store(&mut keys[less..], _mm512_maskz_compress_epi64(below, vector));
        store(&mut spare[others..], _mm512_maskz_compress_epi64(!below, vector));
        less += below.count_ones() as usize;
        keys[less..].copy_from_slice(&spare[..len - less]);
        less
    }

    /// Orders each lane `i` with lane `i ^ PARTNER`; the lanes in `UPPER` take the greater.
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn exchange<const PARTNER: i64, const UPPER: u8>(vector: __m512i) -> __m512i {
        let other = partners::<PARTNER>(vector);
        _mm512_mask_max_epu64(_mm512_min_epu64(vector, other), UPPER, vector, other)
    }

    #[inline]
    #[target_feature(enable = "avx512f")]
    fn partners<const PARTNER: i64>(vector: __m512i) -> __m512i {
        let lanes = _mm512_set_epi64(7, 6, 5, 4, 3, 2, 1, 0);
        _mm512_permutexvar_epi64(_mm512_xor_si512(lanes, _mm512_set1_epi64(PARTNER)), vector)
    }

    /// Batcher's bitonic network for the eight lanes.
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn sort_lanes(vector: __m512i) -> __m512i {
        let fours = exchange::<1, 0xaa>(exchange::<3, 0xcc>(exchange::<1, 0xaa>(vector)));
        exchange::<1, 0xaa>(exchange::<2, 0xcc>(exchange::<7, 0xf0>(fours)))
    }

    /// The same network continued across `N` registers.
    #[inline]
    #[target_feature(enable = "avx512f,bmi2")]
    fn sort_in_registers<const N: usize>(keys: &mut [u64]) {
        let len = keys.len();
        let mut rows = [_mm512_setzero_si512(); N];
        for (number, row) in rows.iter_mut().enumerate() {
            *row = sort_lanes(load(&keys[len.min(8 * number)..]));
        }
        merge::<N, 2>(&mut rows);
        merge::<N, 4>(&mut rows);
        merge::<N, 8>(&mut rows);
        for (number, row) in rows.into_iter().enumerate() {
            store(&mut keys[len.min(8 * number)..], row);
        }
    }

    /// Merges the sorted halves of every `SIZE` rows.
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn merge<const N: usize, const SIZE: usize>(rows: &mut [__m512i; N]) {
        for block in rows.as_chunks_mut::<SIZE>().0 {
            let before = *block;
            for low in 0..SIZE / 2 {
                let (a, b) = (before[low], partners::<7>(before[SIZE - 1 - low]));
                (block[low], block[SIZE / 2 + low]) =
                    (_mm512_min_epu64(a, b), _mm512_max_epu64(a, b));
            }
            for distance in [2, 1] {
                for low in 0..SIZE {
                    if distance < SIZE / 2 && low & distance == 0 {
                        let (a, b) = (block[low], block[low + distance]);
                        (block[low], block[low + distance]) =
                            (_mm512_min_epu64(a, b), _mm512_max_epu64(a, b));
                    }
                }
            }
            for row in block {
                *row = exchange::<1, 0xaa>(exchange::<2, 0xcc>(exchange::<4, 0xf0>(*row)));
            }
        }
    }
}
