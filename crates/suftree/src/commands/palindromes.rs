use anyhow::Result;

use crate::context::Context;
use crate::options::{IndexArg, TableArgs, at_least_one};
use crate::progress::Sweep;
use crate::table::Names;

/// Find the longest palindrome around each centre
#[derive(clap::Args)]
#[command(after_help = "Columns: record start end length

Examples:
  suftree palindromes genome.stx -l 30
  suftree palindromes genome.stx --mirror --longest")]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,
    /// The least length of a palindrome [default: 20, or 1 with --longest]
    #[arg(short = 'l', long, value_name = "N", value_parser = at_least_one)]
    min_length: Option<u64>,
    /// On DNA, seek stretches that equal their reverse, not their reverse complement
    #[arg(long)]
    mirror: bool,
    /// Keep only the longest
    #[arg(long)]
    longest: bool,
    #[command(flatten)]
    table: TableArgs,
}

pub fn run(args: Args, context: &Context) -> Result<()> {
    let index = args.index.open(context, &[])?;
    let mut palindromes = index.palindromes().mirror(args.mirror).longest(args.longest);
    if let Some(length) = args.min_length {
        palindromes = palindromes.min_length(length);
    }
    let mut table = args.table.create(&["record", "start", "end", "length"], &args.index, &[])?;
    let meter = context.progress_beside(&table.output, "finding palindromes");
    let (mut names, mut sweep) = (Names::new(&index), Sweep::new(&index, meter));
    palindromes.threads(context.threads).for_each(|span| {
        sweep.reach(span.record, span.start);
        table.row(|row| row.span(&mut names, span).number(span.len()))
    })?;
    table.finish(&index)
}
