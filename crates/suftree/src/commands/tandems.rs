use anyhow::Result;

use crate::context::Context;
use crate::options::{IndexArg, TableArgs, at_least_one};
use crate::progress::Sweep;
use crate::table::Names;

const COLUMNS: &[&str] = &["record", "start", "end", "period", "copies"];

/// Find tandem repeats: maximal runs of two or more whole copies
#[derive(clap::Args)]
#[command(after_help = "Columns: record start end period copies

Example:
  suftree tandems genome.stx -l 50")]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,
    /// The least length of a run
    #[arg(short = 'l', long, value_name = "N", default_value_t = 20, value_parser = at_least_one)]
    min_length: u64,
    #[command(flatten)]
    table: TableArgs,
}

pub fn run(args: Args, context: &Context) -> Result<()> {
    let index = args.index.open(context, &[])?;
    let mut table = args.table.create(COLUMNS, &args.index, &[])?;
    let meter = context.progress_beside(&table.output, "finding tandem repeats");
    let (mut names, mut sweep) = (Names::new(&index), Sweep::new(&index, meter));
    index.tandems().min_length(args.min_length).threads(context.threads).for_each(|run| {
        sweep.reach(run.record, run.start);
        table.row(|row| {
            let row = row.record(&mut names, run.record).number(run.start).number(run.end);
            row.number(run.period).number(run.copies())
        })
    })?;
    table.finish(&index)
}
