//! Query sets drawn from chrX. The order of the draws fixes their bytes, and so every hit count.

use std::path::Path;

use anyhow::{Result, ensure};

use super::twister::Twister;
use crate::fasta::{self, Record};

pub const GENOME: &str = "chrX.fa";
pub const NAMES: [&str; 4] = ["exact32.fa", "reads100.fa", "guides23.fa", "chrX-relative.fa"];
const SEED: u32 = 1;
const CONTIG: usize = 1_000_000;

/// Writes the sets `names` to `folder`, which holds the genome.
pub fn draw(names: &[&str], folder: &Path) -> Result<()> {
    if names.is_empty() {
        return Ok(());
    }
    let source = folder.join(GENOME);
    let genome: Vec<u8> = fasta::read(&source)?.into_iter().flat_map(|r| r.letters).collect();
    let usable = genome.chunks_exact(101).any(is_plain);
    ensure!(usable, "{} has no bases to draw from; delete it and run again", source.display());
    for &name in names {
        let twister = Twister::from_text(&format!("{SEED}{name}"));
        let records = match name {
            "exact32.fa" => patterns(&genome, 2_000_000, 32, 0, twister),
            "reads100.fa" => patterns(&genome, 500_000, 100, 3, twister),
            "guides23.fa" => patterns(&genome, 2_000, 23, 0, twister),
            _ => relative(genome.clone()),
        };
        fasta::write(&folder.join(name), &records)?;
    }
    Ok(())
}

/// `count` pieces of the genome, each with up to `most_changes` substitutions.
fn patterns(
    genome: &[u8],
    count: usize,
    length: usize,
    most_changes: usize,
    mut twister: Twister,
) -> Vec<Record> {
    let mut records = Vec::with_capacity(count);
    while records.len() < count {
        let piece = &genome[twister.below(genome.len() - length)..][..length];
        if is_plain(piece) {
            let mut record = Record::new(format!("p{}", records.len()), piece);
            substitute(&mut record.letters, twister.below(most_changes + 1), &mut twister);
            records.push(record);
        }
    }
    records
}

/// The genome with a substitution for every hundred bases, cut into contigs.
fn relative(mut genome: Vec<u8>) -> Vec<Record> {
    let changes = genome.len() / 100;
    substitute(&mut genome, changes, &mut Twister::from_number(SEED));
    let contigs = genome.chunks(CONTIG).enumerate();
    contigs.map(|(number, bases)| Record::new(format!("contig{number}"), bases)).collect()
}

/// Whether a designer of primers would take `piece`: it has no N and is no simple repeat, in that
/// over 60% of its first 21 triples differ.
fn is_plain(piece: &[u8]) -> bool {
    let triples = || piece[..23].windows(3);
    let is_new = |&(at, triple): &(usize, &[u8])| !triples().take(at).any(|seen| seen == triple);
    !piece.contains(&b'N') && triples().enumerate().filter(is_new).count() > 12
}

fn substitute(bases: &mut [u8], changes: usize, twister: &mut Twister) {
    for _ in 0..changes {
        let base = &mut bases[twister.below(bases.len())];
        if *base != b'N' {
            let others: Vec<u8> = b"ACGT".iter().copied().filter(|other| other != base).collect();
            *base = others[twister.below(others.len())];
        }
    }
}
