//! Sorts distinct 64-bit keys.

use crate::vector;

/// Fewer keys than this do not repay the radix passes.
const RADIX_FROM: usize = 192;
const MAX_DIGIT_BITS: u32 = 11;

/// Memory that is kept from one sort to the next.
#[derive(Default)]
pub(super) struct KeySorter {
    spare: Vec<u64>,
    counts: Vec<u32>,
}

impl KeySorter {
    #[inline(always)]
    pub fn sort(&mut self, keys: &mut [u64]) {
        if !vector::sort_keys(keys, &mut self.spare) {
            self.sort_portably(keys);
        }
    }

    /// Two passes of radix sort order the keys by a few bits more than would tell random keys
    /// apart, with no branch to mispredict. The runs that are still tied are sorted by comparison.
    fn sort_portably(&mut self, keys: &mut [u64]) {
        if keys.len() < RADIX_FROM {
            return keys.sort_unstable();
        }
        let bits = ((keys.len().ilog2() + 7) / 2).min(MAX_DIGIT_BITS);
        let (high_shift, low_shift, mask) = (64 - bits, 64 - 2 * bits, (1 << bits) - 1);
        self.counts.clear();
        self.counts.resize(2 << bits, 0);
        let (low, high) = self.counts.split_at_mut(1 << bits);
        for &key in &*keys {
            low[(key >> low_shift) as usize & mask] += 1;
            high[(key >> high_shift) as usize] += 1;
        }
        self.spare.resize(self.spare.len().max(keys.len()), 0);
        let spare = &mut self.spare[..keys.len()];
        distribute(keys, spare, low, low_shift);
        distribute(spare, keys, high, high_shift);

        let mut next = 1;
        while next < keys.len() {
            // Tied runs that happen to be in order, as equal keys are, cost no branch.
            if keys[next - 1] > keys[next] {
                let prefix = keys[next] >> low_shift;
                let tied = |key: &&u64| **key >> low_shift == prefix;
                let start = next - keys[..next].iter().rev().take_while(tied).count();
                next += keys[next..].iter().take_while(tied).count();
                keys[start..next].sort_unstable();
            }
            next += 1;
        }
    }
}

#[inline(always)]
fn distribute(from: &[u64], to: &mut [u64], counts: &mut [u32], shift: u32) {
    counts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    let mask = counts.len() - 1;
    for &key in from {
        let next = &mut counts[(key >> shift) as usize & mask];
        to[*next as usize] = key;
        *next += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ways_sort_keys_of_any_number_and_spread() {
        let (mut sorter, mut state) = (KeySorter::default(), 1u64);
        for len in (0..300u64).chain([1000, 4097, 50_000]) {
            for kept in [u64::MAX << 16, 0xc030_0f00_0000_0000, 0] {
                let mut random = |place: u64| {
                    state =
                        state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
                    state & kept | (len - place)
                };
                let keys: Vec<u64> = (0..len).map(&mut random).collect();
                let [mut expected, mut chosen, mut portable] = [(); 3].map(|()| keys.clone());
                expected.sort();
                sorter.sort(&mut chosen);
                sorter.sort_portably(&mut portable);
                assert_eq!((chosen, &portable), (expected.clone(), &expected));
            }
        }
    }
}
