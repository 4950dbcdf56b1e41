//! Random collections of records, and their indexes.

use index_builder::{Alphabet, Builder, Records};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[derive(Clone, Debug)]
pub struct Collection {
    pub alphabet: Alphabet,
    pub ignore_case: bool,
    pub records: Vec<Vec<u8>>,
}

impl Collection {
    pub fn of(alphabet: Alphabet, records: Vec<Vec<u8>>) -> Self {
        Self { alphabet, ignore_case: false, records }
    }

    pub fn to_records(&self) -> Records {
        let new = if self.ignore_case { Records::ignoring_case } else { Records::new };
        let mut records = new(self.alphabet);
        for (number, letters) in self.records.iter().enumerate() {
            records.push(format!("r{number}"), letters).unwrap();
        }
        records
    }

    pub fn build(&self, builder: Builder) -> Vec<u8> {
        builder.threads(2).build_in_memory(self.to_records()).unwrap()
    }

    /// What a letter matches as; `None` for a blank.
    pub fn symbol(&self, letter: u8) -> Option<u8> {
        let upper = letter.to_ascii_uppercase();
        match self.alphabet {
            Alphabet::Dna if upper == b'U' => Some(b'T'),
            Alphabet::Dna => b"ACGT".contains(&upper).then_some(upper),
            Alphabet::Protein => (upper.is_ascii_alphabetic() && upper != b'X').then_some(upper),
            _ if self.ignore_case => Some(letter.to_ascii_lowercase()),
            _ => Some(letter),
        }
    }

    /// Each suffix with its position in the joined text, in text order.
    pub fn suffixes(&self) -> Vec<(u64, Vec<u8>)> {
        let tails = self.records.iter().flat_map(|r| (0..r.len()).map(move |start| &r[start..]));
        let suffix = |tail: &[u8]| tail.iter().map_while(|&l| self.symbol(l)).collect::<Vec<_>>();
        (0..).zip(tails.map(suffix)).filter(|(_, suffix)| !suffix.is_empty()).collect()
    }
}

pub fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(7);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// Records put together from a few shared pieces, each a unit repeated for up to `longest` letters.
/// That gives empty and equal records, tandem repeats and long copies.
pub fn collections(longest: usize, most_records: usize) -> impl Strategy<Value = Collection> {
    use prop::collection::vec;
    let kinds: Vec<(Alphabet, bool, &[u8])> = vec![
        (Alphabet::Dna, false, b"ACGT"),
        (Alphabet::Dna, false, b"AAAC"),
        (Alphabet::Dna, false, b"AAACCGGTTacgtuUNnR-"),
        (Alphabet::Protein, false, b"AACDEKLWYZakX*"),
        (Alphabet::Text, false, b"\0\0\x01$ab\xff"),
        (Alphabet::Text, true, b"aAbB \n"),
    ];
    prop::sample::select(kinds).prop_flat_map(move |(alphabet, ignore_case, letters)| {
        let unit = |most| vec(prop::sample::select(letters), 1..=most);
        let piece = (prop_oneof![unit(3), unit(longest)], prop_oneof![0..=8usize, 0..=longest])
            .prop_map(|(unit, len)| unit.into_iter().cycle().take(len).collect::<Vec<u8>>());
        (vec(piece, 4), vec(vec(0..4usize, 0..4), 0..=most_records)).prop_map(
            move |(pieces, picks)| {
                let join =
                    |picks: Vec<usize>| picks.iter().flat_map(|&i| pieces[i].clone()).collect();
                Collection { alphabet, ignore_case, records: picks.into_iter().map(join).collect() }
            },
        )
    })
}
