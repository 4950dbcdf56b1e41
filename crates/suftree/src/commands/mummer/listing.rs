//! MUMmer's output: a section for each strand of each query, with a header even if it is empty.

use anyhow::Result;
use index_reader::{Index, Match, Strand};
use sequence_input::Batch;

use super::Args;
use crate::output::Output;

/// Numbers are right-aligned in this many columns, and longer ones push the rest along.
const NUMBER_WIDTH: usize = 8;

/// A match's `query` is the number of its section within the batch.
pub struct Listing<'a> {
    args: &'a Args,
    index: &'a Index,
    output: Output,
    /// The width of the column of names, if there is one.
    name_width: Option<usize>,
    /// How many of the batch's sections have their header.
    opened: usize,
    /// With `-c` in a reverse section, the query's length.
    mirror: Option<u64>,
    /// The open section's MUMs, which are listed in the order of the reference.
    held: Vec<Match>,
    string: Vec<u8>,
}

impl<'a> Listing<'a> {
    pub fn new(args: &'a Args, index: &'a Index, output: Output) -> Self {
        let name_width = (args.four_columns || index.record_count() > 1)
            .then(|| index.records().map(|record| record.name().len()).max().unwrap_or(0));
        let (held, string) = (Vec::new(), Vec::new());
        Self { args, index, output, name_width, opened: 0, mirror: None, held, string }
    }

    #[inline]
    pub fn push(&mut self, batch: &Batch, found: Match) -> Result<()> {
        if found.query >= self.opened {
            self.open_sections(batch, found.query + 1)?;
        }
        if self.args.mum {
            self.held.push(found);
            return Ok(());
        }
        self.row(&found)
    }

    pub fn end_batch(&mut self, batch: &Batch) -> Result<()> {
        self.open_sections(batch, batch.len() * self.args.strands().len())?;
        self.opened = 0;
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        self.index.check_damage()?;
        self.output.finish()
    }

    /// Writes what is held, and then headers until `count` sections have theirs.
    fn open_sections(&mut self, batch: &Batch, count: usize) -> Result<()> {
        let mut held = std::mem::take(&mut self.held);
        held.sort_unstable_by_key(|found| (found.record, found.start));
        held.drain(..).try_for_each(|found| self.row(&found))?;
        self.held = held;

        let strands = self.args.strands();
        for section in self.opened..count {
            let query = batch.get(section / strands.len()).expect("each section has its query");
            let is_reverse = strands[section % strands.len()] == Strand::Reverse;
            let len = query.letters().len() as u64;
            self.mirror = (is_reverse && self.args.forward_positions).then_some(len);
            self.output.append(|line| {
                line.extend_from_slice(b"> ");
                line.extend_from_slice(query.name());
                if is_reverse {
                    line.extend_from_slice(b" Reverse");
                }
                if self.args.lengths {
                    line.extend_from_slice(b"  Len = ");
                    line.extend_from_slice(itoa::Buffer::new().format(len).as_bytes());
                }
                line.push(b'\n');
            })?;
        }
        self.opened = count;
        Ok(())
    }

    #[inline]
    fn row(&mut self, found: &Match) -> Result<()> {
        let record = self.index.record(found.record);
        let position = self.mirror.map_or(found.query_start + 1, |len| len - found.query_start);
        self.output.append(|line| {
            if let Some(width) = self.name_width {
                line.extend_from_slice(b"  ");
                let end = line.len() + width + 2;
                line.extend_from_slice(record.as_ref().map_or(&[], |record| record.name()));
                line.resize(end, b' ');
            }
            push_number(line, found.start + 1, b"  ");
            push_number(line, position, b"  ");
            push_number(line, found.length(), b"\n");
        })?;
        if let Some(record) = record.filter(|_| self.args.strings) {
            self.string.clear();
            record.extract_into(found.start..found.end, &mut self.string)?;
            self.string.make_ascii_lowercase();
            self.string.push(b'\n');
            self.output.write(&self.string)?;
        }
        Ok(())
    }
}

#[inline(always)]
fn push_number(line: &mut Vec<u8>, number: u64, after: &[u8]) {
    let mut digits = itoa::Buffer::new();
    let digits = digits.format(number).as_bytes();
    line.resize(line.len() + NUMBER_WIDTH.saturating_sub(digits.len()), b' ');
    line.extend_from_slice(digits);
    line.extend_from_slice(after);
}
