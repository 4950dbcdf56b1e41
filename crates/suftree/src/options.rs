//! Arguments that several commands share.
//!
//! The structs have plain comments: clap would take a doc comment as the command's summary.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use index_reader::{Alphabet, Index, Record, Strands};

use crate::context::Context;
use crate::output::Output;
use crate::table::{Format, Layout, Table, printable};

pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Opens an index; `-` is standard input.
pub fn open_index(path: &Path) -> Result<Index, index_reader::Error> {
    if is_dash(path) {
        Index::from_reader(io::stdin().lock(), "standard input")
    } else {
        Index::open(path)
    }
}

/// The alphabet in which to read patterns and queries for `index`.
pub fn input_alphabet(index: &Index) -> sequence_input::Alphabet {
    match index.alphabet() {
        Alphabet::Dna => sequence_input::Alphabet::Dna,
        Alphabet::Protein => sequence_input::Alphabet::Protein,
        _ => sequence_input::Alphabet::Text,
    }
}

pub fn record_named<'a>(index: &'a Index, name: &[u8]) -> Result<Record<'a>> {
    let record = index.record_named(name);
    index.check_damage()?;
    record.ok_or_else(|| {
        let (path, name) = (index.path().display(), printable(name));
        anyhow!("{path} has no record named '{name}'; `suftree info --records` lists them")
    })
}

// The index that a command reads.
#[derive(clap::Args)]
pub struct IndexArg {
    /// The index, as made by `suftree build`
    #[arg(id = "index", value_name = "INDEX")]
    pub path: PathBuf,
    #[command(flatten)]
    verify: VerifyArg,
}

impl IndexArg {
    /// `inputs` are the other files that the command reads.
    pub fn open(&self, context: &Context, inputs: &[PathBuf]) -> Result<Index> {
        if is_dash(&self.path) && inputs.iter().any(|input| is_dash(input)) {
            bail!("standard input can be read only once; give the index or the input as a file");
        }
        let index = open_index(&self.path)?;
        self.verify.check(&index, context)?;
        Ok(index)
    }
}

#[derive(clap::Args)]
pub struct VerifyArg {
    /// Check all the index's checksums first
    #[arg(long, display_order = 100)]
    verify: bool,
}

impl VerifyArg {
    pub fn check(&self, index: &Index, context: &Context) -> Result<()> {
        if self.verify {
            let _meter = context.progress("checking checksums");
            index.verify(context.threads)?;
        }
        Ok(())
    }
}

// Where the results go.
#[derive(clap::Args)]
pub struct OutputArg {
    /// Write to this file, not to standard output
    #[arg(id = "output", short = 'o', long = "output", value_name = "FILE", display_order = 90)]
    path: Option<PathBuf>,
}

impl OutputArg {
    /// Refuses to overwrite the index or one of `inputs`.
    pub fn create(&self, index: &IndexArg, inputs: &[PathBuf]) -> Result<Output> {
        Output::create(self.path.as_deref(), std::iter::once(&index.path).chain(inputs))
    }
}

// Where a table goes, and in which format.
#[derive(clap::Args)]
pub struct TableArgs {
    #[command(flatten)]
    pub output: OutputArg,
    /// Tab-separated columns, or one JSON object a line
    #[arg(long, value_enum, default_value_t, display_order = 91)]
    format: Format,
}

impl TableArgs {
    pub fn create(
        &self,
        columns: &'static [&'static str],
        index: &IndexArg,
        inputs: &[PathBuf],
    ) -> Result<Table> {
        Table::new(self.output.create(index, inputs)?, Layout::new(self.format, columns))
    }
}

#[derive(clap::Args)]
pub struct StrandArg {
    /// The strands to read [default: both on DNA, otherwise forward]
    #[arg(long, value_enum)]
    strand: Option<StrandName>,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum StrandName {
    Both,
    Forward,
    Reverse,
}

impl StrandArg {
    pub fn of(&self, index: &Index) -> Result<Strands> {
        Ok(match (self.strand, index.alphabet()) {
            (None | Some(StrandName::Both), Alphabet::Dna) => Strands::Both,
            (Some(StrandName::Reverse), Alphabet::Dna) => Strands::Reverse,
            (None | Some(StrandName::Forward), _) => Strands::Forward,
            (_, alphabet) => bail!(
                "{} is a {alphabet} index and has no reverse strand; leave out --strand",
                index.path().display()
            ),
        })
    }
}

/// Parses `-l` and the like.
pub fn at_least_one(text: &str) -> Result<u64, String> {
    text.parse().ok().filter(|&number| number > 0).ok_or("give a whole number from 1 up".into())
}

// How the bytes of input files are read.
#[derive(clap::Args, Clone, Copy)]
pub struct DecodingArgs {
    /// The encoding of files without a byte-order mark, such as windows-1252 or shift_jis
    #[arg(long, value_name = "LABEL", help_heading = "Input options")]
    pub encoding: Option<sequence_input::Encoding>,
    /// Keep the bytes of a text: no decoding, and a byte-order mark stays
    #[arg(long, conflicts_with = "encoding", help_heading = "Input options")]
    pub raw: bool,
}
