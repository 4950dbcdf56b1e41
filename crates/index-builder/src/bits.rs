//! From a byte for each item to a bit for each, without a branch.

/// The lowest bit of each of 64 bytes, or with `shift` another.
#[inline(always)]
pub(crate) fn gather_bits(bytes: &[u8; 64], shift: u32) -> u64 {
    bytes.as_chunks().0.iter().rev().fold(0, |bits, eight| {
        // The product gathers the lowest bit of each byte in its highest byte.
        let lowest = u64::from_le_bytes(*eight) >> shift & (u64::MAX / 255);
        bits << 8 | lowest.wrapping_mul(0x0102_0408_1020_4080) >> 56
    })
}

/// The places of the ones among zeros and ones.
pub(crate) fn flagged(flags: &[u8]) -> Vec<usize> {
    let (blocks, rest) = flags.as_chunks();
    let mut places = Vec::with_capacity(flags.len() / 8);
    for (first, block) in (0..).step_by(64).zip(blocks) {
        let mut bits = gather_bits(block, 0);
        while bits != 0 {
            places.push(first + bits.trailing_zeros() as usize);
            bits &= bits - 1;
        }
    }
    places.extend((flags.len() - rest.len()..flags.len()).filter(|&place| flags[place] != 0));
    places
}
