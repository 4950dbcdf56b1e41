use std::path::PathBuf;

use anyhow::Result;
use index_reader::{Index, Match, MatchMode, Matcher};
use sequence_input::Batch;

use crate::context::Context;
use crate::options::{IndexArg, OutputArg, StrandArg, at_least_one};
use crate::queries::{QueryArgs, for_each_batch, letters, name};
use crate::table::{Format, Layout, Memo, Names, Row, Table};

pub const COLUMNS: &[&str] =
    &["record", "start", "end", "query", "query_start", "query_end", "strand", "length"];
const PAF_COLUMNS: &[&str] = &[
    "query", "length", "start", "end", "strand", "target", "length", "start", "end", "matches",
    "block", "quality",
];

/// Find the maximal exact matches between queries and an index
#[derive(clap::Args)]
#[command(after_help = "Columns: record start end query query_start query_end strand length

Examples:
  suftree match genome.stx contigs.fa -l 100
  suftree match genome.stx strain.fa --mode mum --format paf")]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,
    /// FASTA, FASTQ or text, plain or compressed
    #[arg(value_name = "QUERY", required = true)]
    queries: Vec<PathBuf>,
    #[command(flatten)]
    options: MatchArgs,
    #[command(flatten)]
    output: OutputArg,
    /// Tab-separated columns, one JSON object a line, or PAF
    #[arg(long, value_enum, default_value = "table", display_order = 91)]
    format: MatchFormat,
    #[command(flatten)]
    reading: QueryArgs,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq, Eq)]
enum MatchFormat {
    #[value(alias = "tsv")]
    Table,
    Jsonl,
    Paf,
}

// Which matches to find. Another command changes the default mode with
// `#[command(mut_arg("mode", |mode| mode.default_value("mum")))]`.
#[derive(clap::Args)]
pub struct MatchArgs {
    /// The least length of a match
    #[arg(short = 'l', long, value_name = "N", default_value_t = 20, value_parser = at_least_one)]
    pub min_length: u64,
    /// Which matches to report
    #[arg(long, value_enum, default_value = "mem")]
    pub mode: Mode,
    #[command(flatten)]
    pub strand: StrandArg,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Every exact match that cannot be extended to either side
    Mem,
    /// Those whose string occurs once in the index
    MumRef,
    /// Those that also occur once in their query record
    Mum,
    /// Those whose query interval lies strictly inside no other match's
    Smem,
}

impl MatchArgs {
    pub fn matcher<'a>(&self, index: &'a Index, context: &Context) -> Result<Matcher<'a>> {
        let mode = match self.mode {
            Mode::Mem => MatchMode::Mem,
            Mode::MumRef => MatchMode::MumRef,
            Mode::Mum => MatchMode::Mum,
            Mode::Smem => MatchMode::Smem,
        };
        let matcher = index.matcher().mode(mode).min_length(self.min_length);
        Ok(matcher.strands(self.strand.of(index)?).threads(context.threads))
    }
}

pub fn run(args: Args, context: &Context) -> Result<()> {
    let index = args.index.open(context, &args.queries)?;
    let matcher = args.options.matcher(&index, context)?;
    let queries = args.reading.open(&index, &args.queries)?;
    let output = args.output.create(&args.index, &args.queries)?;
    let meter = context.progress_beside(&output, "matching");
    let mut table = match args.format {
        MatchFormat::Table => Table::new(output, Layout::new(Format::Table, COLUMNS))?,
        MatchFormat::Jsonl => Table::new(output, Layout::new(Format::Jsonl, COLUMNS))?,
        MatchFormat::Paf => Table { output, layout: Layout::new(Format::Table, PAF_COLUMNS) },
    };
    for_each_batch(queries, context, &meter, |batch| {
        let mut rows = MatchRows::new(&index, batch);
        matcher.for_each(&letters(batch), |found| match args.format {
            MatchFormat::Paf => table.row(|row| rows.paf(row, &found)),
            _ => table.row(|row| rows.plain(row, &found)),
        })
    })?;
    table.finish(&index)
}

/// Formats the matches of one batch.
pub struct MatchRows<'a> {
    index: &'a Index,
    batch: &'a Batch,
    names: Names<'a>,
    query: Memo,
}

impl<'a> MatchRows<'a> {
    pub fn new(index: &'a Index, batch: &'a Batch) -> Self {
        Self { index, batch, names: Names::new(index), query: Memo::default() }
    }

    /// A row of [`COLUMNS`].
    #[inline]
    pub fn plain<'r>(&mut self, row: Row<'r>, found: &Match) -> Row<'r> {
        let row = row.record(&mut self.names, found.record).number(found.start).number(found.end);
        let row = self.query_name(row, found).number(found.query_start).number(found.query_end);
        row.strand(found.strand).number(found.length())
    }

    fn paf<'r>(&mut self, row: Row<'r>, found: &Match) -> Row<'r> {
        const UNKNOWN_QUALITY: u8 = 255;
        let query_len = self.batch.get(found.query).map_or(0, |query| query.letters().len());
        let record_len = self.index.record(found.record).map_or(0, |record| record.len());
        let row = self.query_name(row, found).number(query_len);
        let row = row.number(found.query_start).number(found.query_end).strand(found.strand);
        let row = row.record(&mut self.names, found.record).number(record_len);
        let row = row.number(found.start).number(found.end);
        row.number(found.length()).number(found.length()).number(UNKNOWN_QUALITY)
    }

    #[inline]
    fn query_name<'r>(&mut self, row: Row<'r>, found: &Match) -> Row<'r> {
        row.repeated(&mut self.query, found.query, || name(self.batch, found.query))
    }
}
