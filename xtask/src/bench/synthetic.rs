//! Seeded synthetic DNA: degenerate texts, and genomes with human-like repeats.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::ops::Range;
use std::path::Path;

use anyhow::Result;

use crate::fasta::reverse_complement;

/// The unit of human satellite III.
pub const SATELLITE: &[u8] = b"GGAAT";
const LINE: usize = 80;

/// SplitMix64, written out so that the texts never change with a dependency.
pub struct Random(pub u64);

impl Random {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    pub fn within(&mut self, range: Range<usize>) -> usize {
        range.start + ((u128::from(self.next()) * range.len() as u128) >> 64) as usize
    }

    /// Independent bases, 37.5% of them G or C.
    pub fn bases(&mut self, length: usize) -> Vec<u8> {
        let mut bases = vec![0; length.next_multiple_of(16)];
        for sixteen in bases.chunks_exact_mut(16) {
            let bits = self.next();
            for (at, base) in sixteen.iter_mut().enumerate() {
                *base = b"AAAAACCCGGGTTTTT"[(bits >> (4 * at) & 15) as usize];
            }
        }
        bases.truncate(length);
        bases
    }

    /// Changes about one base in `spacing`.
    pub fn mutated(&mut self, mut bases: Vec<u8>, spacing: usize) -> Vec<u8> {
        for _ in 0..bases.len() / spacing {
            let draw = self.within(0..3 * bases.len());
            let base = &mut bases[draw / 3];
            // Bits 1 and 2 of the letters A, C, T, G count from 0 to 3.
            *base = b"ACTG"[(usize::from(*base >> 1) + 1 + draw % 3) & 3];
        }
        bases
    }
}

pub fn repeated(unit: &[u8], length: usize) -> Vec<u8> {
    let mut text = unit.repeat(length.div_ceil(unit.len()));
    text.truncate(length);
    text
}

pub fn fibonacci_word(length: usize) -> Vec<u8> {
    let (mut word, mut earlier) = (b"AT".to_vec(), 1);
    while word.len() < length {
        let now = word.len();
        word.extend_from_within(..earlier);
        earlier = now;
    }
    word.truncate(length);
    word
}

/// The repeat families that all chromosomes of a genome share.
pub struct Genome {
    random: Random,
    short_element: Vec<u8>,
    long_element: Vec<u8>,
    old_elements: Vec<Vec<u8>>,
    monomer: Vec<u8>,
}

impl Genome {
    pub fn new(seed: u64) -> Self {
        let mut random = Random(seed);
        Self {
            short_element: [random.bases(282), vec![b'A'; 18]].concat(),
            long_element: random.bases(6000),
            old_elements: (0..200).map(|_| random.bases(500)).collect(),
            monomer: random.bases(171),
            random,
        }
    }

    /// Two arms around a centromere of 3% alpha-like satellite, 1% satellite III and 4% N.
    pub fn chromosome(&mut self, length: usize) -> Vec<u8> {
        let percent = length / 100;
        let mut bases = Vec::with_capacity(length);
        self.arm(&mut bases, 40 * percent);
        let higher_order = self.random.mutated(self.monomer.repeat(12), 5);
        bases.extend(self.random.mutated(repeated(&higher_order, 3 * percent), 200));
        bases.extend(self.random.mutated(repeated(SATELLITE, percent), 20));
        bases.resize(bases.len() + 4 * percent, b'N');
        self.arm(&mut bases, length);
        bases
    }

    /// Extends `bases` to `end`. The comments give each kind's share of the bases.
    fn arm(&mut self, bases: &mut Vec<u8>, end: usize) {
        let (random, start) = (&mut self.random, bases.len());
        while bases.len() < end {
            let (copy, spacings) = match random.within(0..10_000) {
                // 11%, like Alu: a million copies in a human genome.
                0..1800 => (self.short_element.clone(), 7..20),
                // 17%, like L1: cut short at one end.
                1800..2080 => (self.long_element[random.within(0..5900)..].to_vec(), 5..40),
                // 18%: old families, far apart.
                2080..3880 => (self.old_elements[random.within(0..200)].clone(), 4..8),
                // 1%: microsatellites.
                3880..4880 => {
                    let period = random.within(1..7);
                    (repeated(&random.bases(period), random.within(15..85)), 30..100)
                }
                // 4%: segmental duplications.
                4880..4888 if bases.len() - start > 50_000 => {
                    let from = random.within(start..bases.len() - 50_000);
                    (bases[from..][..random.within(1000..50_000)].to_vec(), 30..1000)
                }
                _ => {
                    let length = random.within(50..900);
                    bases.extend(random.bases(length));
                    continue;
                }
            };
            let spacing = random.within(spacings);
            let copy = random.mutated(copy, spacing);
            bases.extend(if random.within(0..2) == 0 { copy } else { reverse_complement(&copy) });
        }
        bases.truncate(end);
    }
}

/// Writes a FASTA file that is too large to hold, in lines of one width.
pub struct FastaWriter {
    file: BufWriter<File>,
    column: usize,
}

impl FastaWriter {
    pub fn create(path: &Path) -> Result<Self> {
        Ok(Self { file: BufWriter::with_capacity(1 << 20, File::create(path)?), column: 0 })
    }

    pub fn start_record(&mut self, name: &str) -> Result<()> {
        self.end_line()?;
        Ok(writeln!(self.file, ">{name}")?)
    }

    pub fn append(&mut self, mut bases: &[u8]) -> Result<()> {
        while !bases.is_empty() {
            if self.column == LINE {
                self.end_line()?;
            }
            let (line, rest) = bases.split_at(bases.len().min(LINE - self.column));
            self.file.write_all(line)?;
            (self.column, bases) = (self.column + line.len(), rest);
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        self.end_line()?;
        Ok(self.file.flush()?)
    }

    fn end_line(&mut self) -> Result<()> {
        if std::mem::take(&mut self.column) > 0 {
            self.file.write_all(b"\n")?;
        }
        Ok(())
    }
}
