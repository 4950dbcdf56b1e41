//! What `count`, `locate` and `records` share: their arguments, and their patterns in batches.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use index_reader::{Ambiguous, Index, Search};
use sequence_input::{Alphabet, Batch, ListFormat, PatternOptions, Patterns, clean_pattern};

use crate::context::Context;
use crate::options::{DecodingArgs, IndexArg, StrandArg, input_alphabet};
use crate::output::Output;
use crate::pipeline::{Chunks, write_in_order};
use crate::queries;
use crate::table::printable;

const TASK_PATTERNS: usize = 1024;
const TASK_BYTES: usize = 1 << 20;

#[derive(clap::Args)]
pub struct SearchArgs {
    #[command(flatten)]
    pub index: IndexArg,
    /// What to search for
    #[arg(value_name = "PATTERN", required_unless_present = "files")]
    patterns: Vec<OsString>,
    /// Read patterns from FASTA, FASTQ, lines, CSV or TSV; may be repeated
    #[arg(short = 'f', long = "file", value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Allow at most this many substitutions
    #[arg(short = 'k', long, value_name = "N", default_value_t = 0)]
    mismatches: u32,
    /// An IUPAC code in a DNA pattern stands for its set of bases, or costs one mismatch
    #[arg(long, value_enum, value_name = "RULE", default_value = "set")]
    ambiguous: AmbiguousName,
    #[command(flatten)]
    strand: StrandArg,
    /// Keep only hits that start where their record starts
    #[arg(long)]
    prefix: bool,
    /// Keep only hits that end where their record ends
    #[arg(long)]
    suffix: bool,
    /// The sheet's column of sequences: its heading, or its number from 1
    #[arg(long, value_name = "COLUMN", requires = "files", help_heading = "Input options")]
    column: Option<String>,
    /// The format of -f: auto, fasta, fastq, lines or sheet
    #[arg(long, value_name = "FORMAT", default_value = "auto", help_heading = "Input options")]
    list_format: ListFormat,
    /// Leave repeated names as they are, which needs no table of names
    #[arg(long, help_heading = "Input options")]
    keep_names: bool,
    #[command(flatten)]
    decoding: DecodingArgs,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum AmbiguousName {
    Set,
    Mismatch,
}

impl SearchArgs {
    pub fn search<'a>(&self, index: &'a Index) -> Result<Search<'a>> {
        let ambiguous = match self.ambiguous {
            AmbiguousName::Set => Ambiguous::Set,
            AmbiguousName::Mismatch => Ambiguous::Mismatch,
        };
        let search = index.search().strands(self.strand.of(index)?).ambiguous(ambiguous);
        Ok(search.mismatches(self.mismatches).prefix(self.prefix).suffix(self.suffix))
    }

    /// Checks the patterns among the arguments and opens the lists.
    pub fn tasks(&self, index: &Index, context: &Context) -> Result<Tasks> {
        let alphabet = input_alphabet(index);
        ensure!(
            alphabet == Alphabet::Text || self.patterns.iter().all(|pattern| pattern != "-"),
            "the pattern '-' is a gap, which matches nothing; \
             to read patterns from standard input, give -f -"
        );
        let clean = |pattern: &OsString| clean_pattern(pattern.as_encoded_bytes(), alphabet);
        let given = self.patterns.iter().map(clean).collect::<Result<Vec<_>, _>>()?;
        let options = PatternOptions::new(alphabet)
            .format(self.list_format)
            .column(self.column.as_deref())
            .keep_duplicate_names(self.keep_names)
            .raw(self.decoding.raw)
            .encoding(self.decoding.encoding);
        let lists = (!self.files.is_empty()).then(|| Patterns::open_all(&self.files, &options));
        Ok(Tasks {
            given: given.into_iter(),
            lists: lists.transpose()?,
            least: if self.mismatches > 0 { 1 } else { 64 },
            taken: 0,
            context: *context,
        })
    }
}

/// The patterns in batches, each one thread's unit of work.
pub struct Tasks {
    given: std::vec::IntoIter<Vec<u8>>,
    lists: Option<Patterns>,
    least: usize,
    taken: usize,
    context: Context,
}

impl Tasks {
    fn next_batch(&mut self) -> Result<Option<Batch>> {
        // Batches grow with the list, so that a short list of slow patterns still fills all threads.
        let size = (self.taken / 64).clamp(self.least, TASK_PATTERNS);
        let mut batch = Batch::with_limits(size, TASK_BYTES);
        self.given.by_ref().take(size).for_each(|letters| batch.push(&letters, &letters));
        if batch.is_empty()
            && let Some(mut lists) = self.lists.take()
        {
            let more = lists.read_batch(&mut batch);
            self.context.notices(lists.take_notices());
            self.lists = more?.then_some(lists);
        }
        self.taken += batch.len();
        Ok((!batch.is_empty()).then_some(batch))
    }

    /// Runs `answer` on each batch, on all threads, and writes the rows in order.
    pub fn run(
        mut self,
        index: &Index,
        output: Output,
        answer: impl Fn(&Batch, &mut Chunks<'_, '_>) -> Result<()> + Sync,
    ) -> Result<()> {
        let (threads, meter) =
            (self.context.threads, self.context.progress_beside(&output, "searching"));
        let progress = self.lists.as_ref().map(Patterns::progress);
        let tasks = std::iter::from_fn(|| {
            progress.iter().for_each(|progress| meter.follow(progress));
            self.next_batch().transpose()
        });
        write_in_order(index, threads, tasks, output, |batch, chunks| {
            let batch = batch?;
            answer(&batch, chunks).map_err(|error| name_the_pattern(error, &batch))
        })
    }
}

fn name_the_pattern(error: anyhow::Error, batch: &Batch) -> anyhow::Error {
    match error.downcast_ref().and_then(index_reader::Error::pattern) {
        Some(number) => {
            error.context(format!("pattern '{}'", printable(queries::name(batch, number))))
        }
        None => error,
    }
}
