//! Hits as SAM 1.6.

use anyhow::{Result, bail};
use index_reader::{Alphabet, Hit, Index, Search, Strand};
use sequence_input::{Batch, Record};

use crate::context::Context;
use crate::output::Output;
use crate::pipeline::Chunks;
use crate::queries::letters;
use crate::table::{Memo, printable, push_number, record_name};

const UNMAPPED: u16 = 0x4;
const REVERSE: u16 = 0x10;
const SECONDARY: u16 = 0x100;
const MAX_QUERY_NAME: usize = 254;
/// The primary hit is the best of a pattern's first hits. Holding them all would be unbounded.
const HELD_HITS: usize = 1 << 16;

pub fn check_alphabet(index: &Index) -> Result<()> {
    if index.alphabet() != Alphabet::Dna {
        let (path, alphabet) = (index.path().display(), index.alphabet());
        bail!("SAM holds only DNA, and {path} is a {alphabet} index; use --format table or jsonl");
    }
    Ok(())
}

pub fn write_header(index: &Index, output: &mut Output, context: &Context) -> Result<()> {
    output.write(b"@HD\tVN:1.6\tSO:unsorted\tGO:query\n")?;
    let (mut name, mut noticed) = (Vec::new(), false);
    // SAM has no references of length 0, and they have no hits.
    for record in index.records().filter(|record| !record.is_empty()) {
        name.clear();
        push_reference_name(&mut name, record.name());
        if name != record.name() && !std::mem::replace(&mut noticed, true) {
            let (old, new) = (printable(record.name()), printable(&name));
            context.notice(format!("SAM cannot hold names like '{old}'; it is written as '{new}'"));
        }
        output.write(b"@SQ\tSN:")?;
        output.write(&name)?;
        writeln!(output, "\tLN:{}\tM5:{}", record.len(), record.md5())?;
        index.check_damage()?;
    }
    // No command line, since the output must not depend on --threads.
    writeln!(output, "@PG\tID:suftree\tPN:suftree\tVN:{}", env!("CARGO_PKG_VERSION"))
}

pub fn write_batch(
    index: &Index,
    search: Search<'_>,
    batch: &Batch,
    chunks: &mut Chunks<'_, '_>,
) -> Result<()> {
    let mut lines = Lines::new(index);
    let mut patterns = batch.iter().enumerate().peekable();
    search.locate_batch(&letters(batch), |number, hit| {
        while let Some((_, pattern)) = patterns.next_if(|&(next, _)| next < number) {
            lines.finish_pattern(pattern, chunks)?;
        }
        lines.held.push(hit);
        match patterns.peek() {
            Some(&(_, pattern)) if lines.held.len() == HELD_HITS => lines.flush(pattern, chunks),
            _ => Ok(()),
        }
    })?;
    patterns.try_for_each(|(_, pattern)| lines.finish_pattern(pattern, chunks))
}

/// Writes the lines of one pattern after another.
struct Lines<'a> {
    index: &'a Index,
    held: Vec<Hit>,
    has_primary: bool,
    name: Vec<u8>,
    /// SEQ, a tab and QUAL, for each strand.
    strands: [Vec<u8>; 2],
    reference_name: Memo,
    reference: Vec<u8>,
}

impl<'a> Lines<'a> {
    fn new(index: &'a Index) -> Self {
        Self {
            index,
            held: Vec::new(),
            has_primary: false,
            name: Vec::new(),
            strands: Default::default(),
            reference_name: Memo::default(),
            reference: Vec::new(),
        }
    }

    fn finish_pattern(&mut self, pattern: Record<'_>, chunks: &mut Chunks<'_, '_>) -> Result<()> {
        self.flush(pattern, chunks)?;
        if std::mem::take(&mut self.has_primary) {
            return Ok(());
        }
        chunks.append(|line| {
            line.extend_from_slice(&self.name);
            push_number(line, UNMAPPED);
            line.extend_from_slice(b"\t*\t0\t0\t*\t*\t0\t0\t");
            line.extend_from_slice(&self.strands[0]);
            line.push(b'\n');
        })
    }

    fn flush(&mut self, pattern: Record<'_>, chunks: &mut Chunks<'_, '_>) -> Result<()> {
        let mut primary = None;
        if !self.has_primary {
            self.spell(pattern);
            primary = (0..self.held.len()).min_by_key(|&at| self.held[at].mismatches);
            self.has_primary = primary.is_some();
        }
        for at in 0..self.held.len() {
            self.write_hit(self.held[at], primary == Some(at), chunks)?;
        }
        self.held.clear();
        Ok(())
    }

    fn spell(&mut self, pattern: Record<'_>) {
        let allowed =
            |&byte: &u8| if byte.is_ascii_graphic() && byte != b'@' { byte } else { b'_' };
        self.name.clear();
        self.name.extend(pattern.name().iter().take(MAX_QUERY_NAME).map(allowed));
        self.name.extend_from_slice(if self.name.is_empty() { b"*\t" } else { b"\t" });

        let [forward, reverse] = &mut self.strands;
        let (letters, qualities) = (pattern.letters(), pattern.qualities().unwrap_or(b"*"));
        forward.clear();
        reverse.clear();
        if letters.is_empty() {
            return forward.extend_from_slice(b"*\t*");
        }
        forward.extend(letters.iter().map(|&letter| BASES[usize::from(letter)][0]));
        reverse.extend(letters.iter().rev().map(|&letter| BASES[usize::from(letter)][1]));
        forward.push(b'\t');
        reverse.push(b'\t');
        forward.extend(qualities);
        reverse.extend(qualities.iter().rev());
    }

    fn write_hit(&mut self, hit: Hit, is_primary: bool, chunks: &mut Chunks<'_, '_>) -> Result<()> {
        self.reference.clear();
        if let Some(record) = self.index.record(hit.record) {
            record.extract_into(hit.start..hit.end, &mut self.reference)?;
        }
        let is_reverse = hit.strand == Strand::Reverse;
        let flags = if is_reverse { REVERSE } else { 0 } | if is_primary { 0 } else { SECONDARY };
        let read = &self.strands[usize::from(is_reverse)];
        let name = record_name(self.index, hit.record);
        let name = self.reference_name.get(hit.record, |valid| push_reference_name(valid, name));
        chunks.append(|line| {
            line.extend_from_slice(&self.name);
            push_number(line, flags);
            line.push(b'\t');
            line.extend_from_slice(name);
            line.push(b'\t');
            push_number(line, hit.start + 1);
            line.extend_from_slice(b"\t255\t");
            push_number(line, self.reference.len());
            line.extend_from_slice(b"M\t*\t0\t0\t");
            line.extend_from_slice(read);
            push_differences(line, &self.reference, read);
            line.push(b'\n');
        })
    }
}

/// Appends NM and MD. SAM counts an ambiguity code as a difference, even where it matched.
fn push_differences(line: &mut Vec<u8>, reference: &[u8], read: &[u8]) {
    let differences = || {
        let pairs = reference.iter().zip(read).enumerate();
        pairs.filter(|&(_, (&ours, &theirs))| BASES[usize::from(ours)][0] != theirs)
    };
    let count = differences().count();
    line.extend_from_slice(b"\tNM:i:");
    push_number(line, count);
    line.extend_from_slice(b"\tMD:Z:");
    let mut run_start = 0;
    for (at, (letter, _)) in differences().take(count) {
        push_number(line, at - run_start);
        line.push(letter.to_ascii_uppercase());
        run_start = at + 1;
    }
    push_number(line, reference.len() - run_start);
}

/// Each letter as SAM spells it, and its complement.
const BASES: [[u8; 2]; 256] = {
    let (letters, spelt, complements) =
        (b"ACGTURYKMSWBDHV", b"ACGTTRYKMSWBDHV", b"TGCAAYRMKSWVHDB");
    let (mut table, mut at) = ([*b"NN"; 256], 0);
    while at < letters.len() {
        table[letters[at] as usize] = [spelt[at], complements[at]];
        table[letters[at].to_ascii_lowercase() as usize] = [spelt[at], complements[at]];
        at += 1;
    }
    table
};

/// Writes the bytes that SAM forbids as `%XX`, which keeps different names apart.
fn push_reference_name(valid: &mut Vec<u8>, name: &[u8]) {
    for (at, &byte) in name.iter().enumerate() {
        let forbidden = b"\\,\"`'()[]{}<>".contains(&byte) || at == 0 && b"*=".contains(&byte);
        if byte.is_ascii_graphic() && !forbidden {
            valid.push(byte);
        } else {
            valid.extend_from_slice(format!("%{byte:02X}").as_bytes());
        }
    }
}
