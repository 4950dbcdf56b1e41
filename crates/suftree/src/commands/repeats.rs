use anyhow::Result;

use crate::context::Context;
use crate::options::{IndexArg, StrandArg, TableArgs, at_least_one};
use crate::table::Names;

const COLUMNS: &[&str] =
    &["record", "start", "end", "record2", "start2", "end2", "strand", "length"];

/// Find maximal repeated pairs, direct and inverted
#[derive(clap::Args)]
#[command(after_help = "Columns: record start end record2 start2 end2 strand length

Examples:
  suftree repeats genome.stx -l 500
  suftree repeats genome.stx --longest --strand forward")]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,
    /// The least length of a repeat [default: 20, or 1 with --longest]
    #[arg(short = 'l', long, value_name = "N", value_parser = at_least_one)]
    min_length: Option<u64>,
    /// Keep only the longest
    #[arg(long)]
    longest: bool,
    /// Keep only those that lie inside no longer repeat
    #[arg(long)]
    supermaximal: bool,
    #[command(flatten)]
    strand: StrandArg,
    #[command(flatten)]
    table: TableArgs,
}

pub fn run(args: Args, context: &Context) -> Result<()> {
    let index = args.index.open(context, &[])?;
    let mut repeats = index.repeats().strands(args.strand.of(&index)?).threads(context.threads);
    repeats = repeats.longest(args.longest).supermaximal(args.supermaximal);
    if let Some(length) = args.min_length {
        repeats = repeats.min_length(length);
    }
    let mut table = args.table.create(COLUMNS, &args.index, &[])?;
    let _meter = context.progress_beside(&table.output, "finding repeats");
    let (mut first, mut second) = (Names::new(&index), Names::new(&index));
    repeats.for_each(|pair| {
        table.row(|row| {
            let row = row.span(&mut first, pair.first).span(&mut second, pair.second);
            row.strand(pair.strand).number(pair.length())
        })
    })?;
    table.finish(&index)
}
