use std::path::PathBuf;

use anyhow::Result;

use crate::context::Context;
use crate::options::{IndexArg, TableArgs};
use crate::queries::{QueryArgs, for_each_batch, letters, name};
use crate::table::{Memo, Names};

const COLUMNS: &[&str] = &["query", "position", "length", "record", "start"];

/// Give the longest match at every position of a query
#[derive(clap::Args)]
#[command(after_help = "Columns: query position length record start

Example:
  suftree matstats genome.stx reads.fa")]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,
    /// FASTA, FASTQ or text, plain or compressed
    #[arg(value_name = "QUERY", required = true)]
    queries: Vec<PathBuf>,
    #[command(flatten)]
    table: TableArgs,
    #[command(flatten)]
    reading: QueryArgs,
}

pub fn run(args: Args, context: &Context) -> Result<()> {
    let index = args.index.open(context, &args.queries)?;
    let queries = args.reading.open(&index, &args.queries)?;
    let mut table = args.table.create(COLUMNS, &args.index, &args.queries)?;
    let meter = context.progress_beside(&table.output, "matching");
    for_each_batch(queries, context, &meter, |batch| {
        let (mut names, mut query) = (Names::new(&index), Memo::default());
        index.for_each_longest_match(&letters(batch), context.threads, |found| {
            table.row(|row| {
                let row = row.repeated(&mut query, found.query, || name(batch, found.query));
                let row = row.number(found.position).number(found.length);
                match found.place {
                    Some(place) => row.record(&mut names, place.record).number(place.position),
                    None => row.missing().missing(),
                }
            })
        })
    })?;
    table.finish(&index)
}
