//! Clean FASTA files, read and written apart from the code that the benchmarks check.

use std::path::Path;

use anyhow::{Context, Result};

use crate::project;

/// A name and its letters, in upper case.
#[derive(Clone)]
pub struct Record {
    pub name: String,
    pub letters: Vec<u8>,
}

impl Record {
    pub fn new(name: impl Into<String>, letters: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), letters: letters.into() }
    }
}

pub fn read(path: &Path) -> Result<Vec<Record>> {
    let mut records: Vec<Record> = Vec::new();
    for line in project::read_text(path)?.lines() {
        if let Some(header) = line.strip_prefix('>') {
            records.push(Record::new(header.split_whitespace().next().unwrap_or(""), []));
        } else {
            let record = records.last_mut();
            let record = record.with_context(|| format!("{} is not FASTA", path.display()))?;
            record.letters.extend(line.bytes().map(|letter| letter.to_ascii_uppercase()));
        }
    }
    Ok(records)
}

/// Writes each record's letters on one line.
pub fn write(path: &Path, records: &[Record]) -> Result<()> {
    let mut bytes = Vec::new();
    for Record { name, letters } in records {
        for piece in [b">", name.as_bytes(), b"\n", letters, b"\n"] {
            bytes.extend_from_slice(piece);
        }
    }
    project::write(path, bytes)
}

pub fn reverse_complement(bases: &[u8]) -> Vec<u8> {
    const COMPLEMENT: [u8; 256] = {
        let mut table = [b'N'; 256];
        (table[b'A' as usize], table[b'T' as usize]) = (b'T', b'A');
        (table[b'C' as usize], table[b'G' as usize]) = (b'G', b'C');
        table
    };
    bases.iter().rev().map(|&base| COMPLEMENT[usize::from(base)]).collect()
}
