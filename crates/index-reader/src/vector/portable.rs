//! The scans in plain Rust, for any processor.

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

#[inline]
pub fn pack_bases(letters: &[u8; 32]) -> Option<u64> {
    const CASE: u64 = u64::MAX / 255 * 0x20;
    letters.as_chunks().0.iter().try_fold(0, |word, eight| {
        let eight = u64::from_be_bytes(*eight);
        let (bases, upper) = index_format::pack_bases(eight);
        (upper == eight & !CASE).then_some(word << 16 | u64::from(bases))
    })
}
