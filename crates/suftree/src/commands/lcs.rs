use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::Result;
use index_reader::{Among, Index, Strands};
use sequence_input::Batch;

use super::matches::{self, MatchRows};
use crate::context::Context;
use crate::options::{IndexArg, TableArgs, record_named};
use crate::queries::{QueryArgs, for_each_batch, letters};
use crate::table::Names;

/// Find the longest string common to the records, or to a query and the index
#[derive(clap::Args)]
#[command(after_help = "Columns: record start end length; with a query, those of `match`

Examples:
  suftree lcs strains.stx --min-records 3
  suftree lcs genome.stx phage.fa")]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,
    /// Compare these files with the index, not its records with each other
    #[arg(value_name = "QUERY", conflicts_with_all = ["min_records", "records"])]
    queries: Vec<PathBuf>,
    /// The string need be in only this many records [default: all]
    #[arg(long, value_name = "K", conflicts_with = "records")]
    min_records: Option<usize>,
    /// The string must be in this record; repeat it for each
    #[arg(long = "record", value_name = "NAME")]
    records: Vec<OsString>,
    #[command(flatten)]
    table: TableArgs,
    #[command(flatten)]
    reading: QueryArgs,
}

pub fn run(args: Args, context: &Context) -> Result<()> {
    let index = args.index.open(context, &args.queries)?;
    if args.queries.is_empty() {
        among_records(&args, &index, context)
    } else {
        with_queries(&args, &index, context)
    }
}

fn among_records(args: &Args, index: &Index, context: &Context) -> Result<()> {
    let number = |name: &OsString| Ok(record_named(index, name.as_encoded_bytes())?.number());
    let named = args.records.iter().map(number).collect::<Result<Vec<_>>>()?;
    let among = match args.min_records {
        Some(least) => Among::AtLeast(least),
        None if named.is_empty() => Among::All,
        None => Among::Records(&named),
    };
    let mut table = args.table.create(&["record", "start", "end", "length"], &args.index, &[])?;
    let _meter = context.progress_beside(&table.output, "comparing records");
    let mut names = Names::new(index);
    for span in index.longest_common(among)? {
        table.row(|row| row.span(&mut names, span).number(span.len()))?;
    }
    table.finish(index)
}

/// Queries are read once, so the batches that hold the longest match so far are kept. Their
/// matches are not: there may be far more of those.
fn with_queries(args: &Args, index: &Index, context: &Context) -> Result<()> {
    let queries = args.reading.open(index, &args.queries)?;
    let mut table = args.table.create(matches::COLUMNS, &args.index, &args.queries)?;
    let meter = context.progress_beside(&table.output, "matching");
    let matcher = index.matcher().strands(Strands::Forward).threads(context.threads);
    let (mut longest, mut kept) = (1, Batch::new());
    for_each_batch(queries, context, &meter, |batch| {
        let length = matcher.min_length(longest).longest_length(&letters(batch))?;
        if length > longest {
            longest = length;
            kept.clear();
        }
        if length == longest {
            batch.iter().for_each(|query| kept.push(query.name(), query.letters()));
        }
        Ok(())
    })?;
    let mut rows = MatchRows::new(index, &kept);
    let matcher = matcher.min_length(longest);
    matcher.for_each(&letters(&kept), |found| table.row(|row| rows.plain(row, &found)))?;
    table.finish(index)
}
