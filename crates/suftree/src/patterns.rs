//! What `count`, `locate` and `records` share: their arguments, and the pipeline that takes
//! patterns in and puts formatted rows out in bounded memory.

use std::ffi::OsString;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use anyhow::Result;
use index_reader::parallel::{Sink, in_order};
use index_reader::{Ambiguous, Index, Search};
use sequence_input::{Batch, ListFormat, PatternOptions, Patterns, clean_pattern};

use crate::context::Context;
use crate::options::{DecodingArgs, IndexArg, StrandArg, input_alphabet};
use crate::output::{ClosedPipe, Output};
use crate::queries;
use crate::table::printable;

const TASK_PATTERNS: usize = 1024;
const TASK_BYTES: usize = 1 << 20;
/// A worker hands over its rows once they take this much. Most tasks fit in the few chunks that
/// may wait, so a worker seldom stops for the ones before it.
const CHUNK_BYTES: usize = 1 << 19;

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
        let mut given = Vec::new();
        for pattern in &self.patterns {
            let text = pattern.as_encoded_bytes();
            given.push(clean_pattern(text, alphabet)?);
        }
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
        mut output: Output,
        answer: impl Fn(&Batch, &mut Chunks<'_, '_>) -> Result<()> + Sync,
    ) -> Result<()> {
        let (threads, meter) =
            (self.context.threads, self.context.progress_beside(&output, "searching"));
        let progress = self.lists.as_ref().map(Patterns::progress);
        let spare = Spare::default();
        let work = |task: Result<Batch>, sink: &mut Sink<'_, Result<Vec<u8>>>| {
            let mut chunks = Chunks { buffer: spare.take(), spare: &spare, sink };
            let outcome = task.and_then(|batch| {
                answer(&batch, &mut chunks).map_err(|error| name_the_pattern(error, &batch))
            });
            let last = outcome.map(|()| chunks.buffer);
            sink.send(last)
        };
        let tasks = std::iter::from_fn(|| self.next_batch().transpose());
        in_order(threads, tasks, work, |chunk| {
            let chunk = chunk?;
            index.check_damage()?;
            output.write(&chunk)?;
            spare.put(chunk);
            progress.iter().for_each(|progress| meter.follow(progress));
            anyhow::Ok(())
        })?;
        output.finish()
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

/// Takes the rows of one task.
pub struct Chunks<'a, 's> {
    buffer: Vec<u8>,
    spare: &'a Spare,
    sink: &'a mut Sink<'s, Result<Vec<u8>>>,
}

impl Chunks<'_, '_> {
    /// Lets `fill` append rows. It fails once nobody wants more.
    #[inline(always)]
    pub fn append(&mut self, fill: impl FnOnce(&mut Vec<u8>)) -> Result<()> {
        fill(&mut self.buffer);
        if self.buffer.len() < CHUNK_BYTES { Ok(()) } else { self.hand_over() }
    }

    #[cold]
    fn hand_over(&mut self) -> Result<()> {
        match self.sink.send(Ok(std::mem::replace(&mut self.buffer, self.spare.take()))) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(ClosedPipe.into()),
        }
    }
}

/// Buffers that have been written out. Using them again spares the page faults of fresh ones.
#[derive(Default)]
struct Spare(Mutex<Vec<Vec<u8>>>);

impl Spare {
    fn take(&self) -> Vec<u8> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).pop().unwrap_or_default()
    }

    fn put(&self, mut buffer: Vec<u8>) {
        buffer.clear();
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(buffer);
    }
}
