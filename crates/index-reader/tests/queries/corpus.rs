//! Seeded synthetic records, their index, and the plain form that the oracles read.

use fastrand::Rng;
use index_builder::{Builder, Records};
use index_reader::{Alphabet, Index, Place, Strand, Strands};

/// A letter as the index sees it; `None` matches nothing.
pub type Symbol = Option<u8>;

pub struct Corpus {
    pub seed: u64,
    pub alphabet: Alphabet,
    pub ignore_case: bool,
    pub letters: Vec<Vec<u8>>,
    pub symbols: Vec<Vec<Symbol>>,
    pub index: Index,
    pool: &'static [u8],
}

/// Runs `check` on `cases` corpora of up to `size` letters.
pub fn for_each(cases: u64, size: usize, check: impl Fn(&Corpus, &mut Rng)) {
    let factor = std::env::var("SUFTREE_TEST_FACTOR").map_or(1, |factor| factor.parse().unwrap());
    for seed in 0..cases * factor {
        let mut rng = Rng::with_seed(seed);
        let corpus = Corpus::random(seed, size, &mut rng);
        println!("seed {seed}: {:?}", corpus.index);
        check(&corpus, &mut rng);
        corpus.index.check_damage().unwrap();
    }
}

pub fn index_bytes(builder: Builder, records: Records) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    builder.build(records, folder.path().join("test.stx")).unwrap();
    std::fs::read(folder.path().join("test.stx")).unwrap()
}

pub fn records_of(mut records: Records, letters: &[impl AsRef<[u8]>]) -> Records {
    for (number, letters) in letters.iter().enumerate() {
        records.push(format!("r{number}"), letters).unwrap();
    }
    records
}

pub fn index_of(alphabet: Alphabet, letters: &[impl AsRef<[u8]>]) -> Index {
    let records = records_of(Records::new(alphabet), letters);
    Index::from_bytes(index_bytes(Builder::new(), records)).unwrap()
}

pub fn complement(letter: u8) -> u8 {
    let (from, to) = (b"ACGTURYKMBDHVacgtu", b"TGCAAYRMKVHDBtgcaa");
    from.iter().position(|&known| known == letter).map_or(letter, |place| to[place])
}

pub fn reverse_complement(symbols: &[Symbol]) -> Vec<Symbol> {
    symbols.iter().rev().map(|symbol| symbol.map(complement)).collect()
}

/// How far two strings agree.
pub fn common<'a>(
    a: impl IntoIterator<Item = &'a Symbol>,
    b: impl IntoIterator<Item = &'a Symbol>,
) -> usize {
    a.into_iter().zip(b).take_while(|(a, b)| a.is_some() && a == b).count()
}

/// The start in `a`, the start in `b` and the length of each maximal match, diagonal by diagonal.
pub fn maximal_matches(a: &[Symbol], b: &[Symbol], min_len: usize) -> Vec<(usize, usize, usize)> {
    let mut found = Vec::new();
    for (mut i, mut j) in (0..a.len()).map(|i| (i, 0)).chain((1..b.len()).map(|j| (0, j))) {
        while i < a.len() && j < b.len() {
            let len = common(&a[i..], &b[j..]);
            if len >= min_len {
                found.push((i, j, len));
            }
            (i, j) = (i + len + 1, j + len + 1);
        }
    }
    found
}

pub fn occurrences<'a>(
    records: impl IntoIterator<Item = &'a Vec<Symbol>>,
    string: &[Symbol],
) -> usize {
    records
        .into_iter()
        .flat_map(|record| record.windows(string.len()))
        .filter(|w| *w == string)
        .count()
}

impl Corpus {
    pub fn random(seed: u64, size: usize, rng: &mut Rng) -> Self {
        let (alphabet, pool): (_, &[u8]) = match seed % 8 {
            0..3 => (Alphabet::Dna, b"ACGT"),
            3 => (Alphabet::Dna, b"AAAAAATTCacgu"),
            4 => (Alphabet::Protein, b"ACDEFGHIKLMNPQRSTVWYacd"),
            5 => (Alphabet::Text, b"ab"),
            6 => (Alphabet::Text, b"\0\0\0\x01$\xff"),
            _ => (Alphabet::Text, b"abcdeABCDE .\n\xc3"),
        };
        let ignore_case = seed % 16 == 7;
        let total =
            if rng.usize(..5) == 0 { rng.usize(..size / 20) } else { rng.usize(size / 2..size) };
        let count = [1, 1, 2, 3, 5, 90][rng.usize(..6)];
        let mut letters: Vec<Vec<u8>> = Vec::new();
        for _ in 0..count {
            let record = match rng.usize(..8) {
                0 if count > 1 => Vec::new(),
                1 | 2 if !letters.is_empty() => letters[rng.usize(..letters.len())].clone(),
                _ => invent(alphabet, pool, &letters, total / count, rng),
            };
            letters.push(record);
        }
        let empty =
            if ignore_case { Records::ignoring_case(alphabet) } else { Records::new(alphabet) };
        let mut builder = Builder::new().threads(rng.usize(1..3));
        if rng.bool() {
            builder = builder.force_granularity(rng.u64(4..200), rng.u64(100..2000));
        }
        if rng.usize(..4) == 0 {
            builder = builder.force_position_bits(rng.u8(33..=48));
        }
        let index = Index::from_bytes(index_bytes(builder, records_of(empty, &letters))).unwrap();
        let index = if rng.usize(..3) == 0 { index.portable() } else { index };
        let mut corpus =
            Self { seed, alphabet, ignore_case, letters, symbols: Vec::new(), index, pool };
        corpus.symbols = corpus.letters.iter().map(|letters| corpus.encode(letters)).collect();
        corpus
    }

    pub fn encode(&self, letters: &[u8]) -> Vec<Symbol> {
        let symbol = |&letter: &u8| match (self.alphabet, letter.to_ascii_uppercase()) {
            (Alphabet::Dna, b'U') => Some(b'T'),
            (Alphabet::Dna, upper) => b"ACGT".contains(&upper).then_some(upper),
            (Alphabet::Protein, upper) => {
                (upper.is_ascii_alphabetic() && upper != b'X').then_some(upper)
            }
            _ if self.ignore_case => Some(letter.to_ascii_lowercase()),
            _ => Some(letter),
        };
        letters.iter().map(symbol).collect()
    }

    /// Letters that are related to the records.
    pub fn query(&self, len: usize, rng: &mut Rng) -> Vec<u8> {
        invent(self.alphabet, self.pool, &self.letters, len, rng)
    }

    /// A piece of some record, of at most `len` letters, with up to `changes` substitutions.
    pub fn piece(&self, len: usize, changes: usize, rng: &mut Rng) -> Vec<u8> {
        let record = &self.letters[rng.usize(..self.letters.len())];
        let len = len.min(record.len());
        let start =
            [0, record.len() - len, rng.usize(..=record.len() - len)][rng.usize(..8).min(2)];
        let mut piece = record[start..start + len].to_vec();
        for _ in 0..rng.usize(..=changes).min(len) {
            piece[rng.usize(..len)] = self.pool[rng.usize(..self.pool.len())];
        }
        piece
    }

    pub fn strands(&self, rng: &mut Rng) -> (Strands, &'static [Strand]) {
        match rng.usize(..4) {
            0 | 1 if self.alphabet == Alphabet::Dna => {
                (Strands::Both, &[Strand::Forward, Strand::Reverse])
            }
            2 if self.alphabet == Alphabet::Dna => (Strands::Reverse, &[Strand::Reverse]),
            _ => (Strands::Forward, &[Strand::Forward]),
        }
    }

    /// Every suffix and its place, in sorted order.
    pub fn suffixes(&self) -> Vec<(&[Symbol], Place)> {
        let mut suffixes = Vec::new();
        for (record, symbols) in self.symbols.iter().enumerate() {
            let mut end = symbols.len();
            for start in (0..symbols.len()).rev() {
                match symbols[start] {
                    None => end = start,
                    _ => suffixes.push((&symbols[start..end], Place::new(record, start as u64))),
                }
            }
        }
        suffixes.sort();
        suffixes
    }

    pub fn place(&self, rng: &mut Rng) -> Place {
        let record = rng.usize(..self.symbols.len());
        Place::new(record, rng.u64(..=self.symbols[record].len() as u64))
    }

    pub fn from(&self, place: Place) -> &[Symbol] {
        &self.symbols[place.record][place.position as usize..]
    }
}

/// Random stretches, tandem runs, blanks, and copies both ways of what came before.
fn invent(
    alphabet: Alphabet,
    pool: &[u8],
    earlier: &[Vec<u8>],
    len: usize,
    rng: &mut Rng,
) -> Vec<u8> {
    let mut out: Vec<u8> = Vec::new();
    while out.len() < len {
        let size = 1 + rng.usize(..=len) / [1, 2, 8, 40][rng.usize(..4)];
        let random = |n: usize, rng: &mut Rng| {
            (0..n).map(|_| pool[rng.usize(..pool.len())]).collect::<Vec<_>>()
        };
        match rng.usize(..10) {
            0..3 => out.extend(random(size.min(len / 3 + 1), rng)),
            3 | 4 => out
                .extend(random([1, 1, 2, 3, 5, 37][rng.usize(..6)], rng).iter().cycle().take(size)),
            5 => out.extend(std::iter::repeat_n(
                b"NNnRX*-"[rng.usize(..7)],
                1 + (rng.usize(..40) >> rng.u32(..6)),
            )),
            kind => {
                let source = earlier.get(rng.usize(..=earlier.len())).unwrap_or(&out);
                let size = size.min(source.len());
                let start = if rng.bool() {
                    source.len() - size
                } else {
                    rng.usize(..=source.len() - size)
                };
                let mut copy = source[start..start + size].to_vec();
                if kind == 6 {
                    copy.reverse();
                    if alphabet == Alphabet::Dna && rng.usize(..4) > 0 {
                        copy.iter_mut().for_each(|letter| *letter = complement(*letter));
                    }
                }
                out.extend(copy);
            }
        }
    }
    out.truncate(len);
    out
}
