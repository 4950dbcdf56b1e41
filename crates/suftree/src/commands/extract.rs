use std::ffi::OsString;
use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Result, bail};
use index_reader::{Alphabet, Index, Record};

use crate::context::Context;
use crate::options::{IndexArg, OutputArg};
use crate::output::Output;
use crate::progress::Meter;
use crate::region;
use crate::rows::{self, RowFile};
use crate::table::printable;

/// Letters fetched at a time.
const PIECE: u64 = 1 << 18;

/// Print records or regions as the source spelt them
#[derive(clap::Args)]
#[command(after_help = "Prints FASTA, or raw bytes from a text index.

Examples:
  suftree extract genome.stx chr1:1,001-2,000 chrM
  suftree locate genome.stx -k 1 GATTACAGATTACA | suftree extract genome.stx --bed -")]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,
    /// NAME or NAME:FROM-TO, 1-based and inclusive as in samtools [default: everything]
    #[arg(value_name = "REGION")]
    regions: Vec<OsString>,
    /// Read regions from a BED file: 0-based and half-open
    #[arg(long, value_name = "FILE")]
    bed: Option<PathBuf>,
    /// Letters in a line of FASTA; 0 means one line a sequence
    #[arg(long, value_name = "N", default_value_t = 60)]
    width: usize,
    /// End each region of a text with a newline
    #[arg(long)]
    newline: bool,
    #[command(flatten)]
    output: OutputArg,
}

pub fn run(args: Args, context: &Context) -> Result<()> {
    let index = args.index.open(context, args.bed.as_slice())?;
    let regions = args.regions.iter().map(|region| region.as_encoded_bytes());
    let parsed = regions.clone().map(|region| region::parse(&index, region, context));
    let parsed = parsed.collect::<Result<Vec<_>>>()?;
    let bed = args.bed.as_deref().map(RowFile::open).transpose()?;
    let everything = parsed.is_empty() && bed.is_none();
    let output = args.output.create(&args.index, args.bed.as_slice())?;
    let mut writer = Writer {
        meter: context.progress_beside(&output, "extracting"),
        output,
        is_fasta: index.alphabet() != Alphabet::Text,
        width: if args.width == 0 { usize::MAX } else { args.width },
        newline: args.newline,
        letters: Vec::new(),
        done: 0,
        total: if everything { index.symbols() } else { 0 },
    };
    for (region, (record, range)) in regions.zip(parsed) {
        writer.write(&[region], record, range)?;
    }
    if let Some(bed) = bed {
        bed.for_each(&index, ["record", "start", "end"], |row| writer.write_bed(&index, row))?;
    }
    for record in index.records().filter(|_| everything) {
        let space: &[u8] = if record.description().is_empty() { b"" } else { b" " };
        writer.write(&[record.name(), space, record.description()], record, 0..record.len())?;
    }
    index.check_damage()?;
    writer.output.finish()
}

struct Writer {
    output: Output,
    meter: Meter,
    is_fasta: bool,
    width: usize,
    newline: bool,
    letters: Vec<u8>,
    done: u64,
    total: u64,
}

impl Writer {
    fn write_bed(&mut self, index: &Index, [name, start, end]: [&[u8]; 3]) -> Result<()> {
        let record = rows::record(index, name)?;
        let (start, end, len) = (rows::position(start)?, rows::position(end)?, record.len());
        if start > end || end > len {
            let name = printable(record.name());
            bail!(
                "{start} to {end} is not within '{name}'; give a start and an end from 0 to {len}"
            );
        }
        let range = format!(":{}-{end}", start + 1);
        self.write(&[record.name(), range.as_bytes()], record, start..end)
    }

    fn write(&mut self, header: &[&[u8]], record: Record<'_>, range: Range<u64>) -> Result<()> {
        if self.is_fasta {
            // A name given through the library may hold a line end, which would start a sequence.
            let on_one_line = |&byte: &u8| if matches!(byte, b'\n' | b'\r') { b' ' } else { byte };
            self.output.append(|buffer| {
                buffer.push(b'>');
                buffer.extend(header.iter().copied().flatten().map(on_one_line));
                buffer.push(b'\n');
            })?;
        }
        let mut column = 0;
        for start in range.clone().step_by(PIECE as usize) {
            self.letters.clear();
            record.extract_into(start..range.end.min(start + PIECE), &mut self.letters)?;
            if self.is_fasta {
                self.output
                    .append(|buffer| wrap(buffer, &self.letters, self.width, &mut column))?;
            } else {
                self.output.write(&self.letters)?;
            }
            self.done += self.letters.len() as u64;
            self.meter.set(self.done, self.total);
        }
        let ends_line = if self.is_fasta { column > 0 } else { self.newline };
        if ends_line { self.output.write(b"\n") } else { Ok(()) }
    }
}

fn wrap(buffer: &mut Vec<u8>, mut letters: &[u8], width: usize, column: &mut usize) {
    while let Some((line, rest)) = letters.split_at_checked(width - *column) {
        buffer.extend_from_slice(line);
        buffer.push(b'\n');
        (letters, *column) = (rest, 0);
    }
    buffer.extend_from_slice(letters);
    *column += letters.len();
}
