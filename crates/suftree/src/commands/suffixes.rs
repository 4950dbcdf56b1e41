use anyhow::Result;

use crate::context::Context;
use crate::options::{IndexArg, TableArgs};
use crate::pipeline::write_in_order;
use crate::table::{Names, Table};

/// Leaves in one thread's unit of work.
const TASK: u64 = 1 << 14;

/// List the suffixes in sorted order: the suffix and LCP arrays
#[derive(clap::Args)]
#[command(after_help = "Columns: record start lcp

Example:
  suftree suffixes banana.stx")]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,
    #[command(flatten)]
    table: TableArgs,
}

pub fn run(args: Args, context: &Context) -> Result<()> {
    let index = args.index.open(context, &[])?;
    let Table { layout, output } =
        args.table.create(&["record", "start", "lcp"], &args.index, &[])?;
    let (meter, leaves) = (context.progress_beside(&output, "listing"), index.leaf_count());
    let tasks = (0..leaves).step_by(TASK as usize).inspect(|&first| meter.set(first, leaves));
    write_in_order(&index, context.threads, tasks, output, |first, chunks| {
        let mut names = Names::new(&index);
        (first..first + TASK).map_while(|rank| index.leaf(rank)).try_for_each(|leaf| {
            let place = leaf.place();
            chunks.append(|buffer| {
                layout.row(buffer, |row| {
                    row.record(&mut names, place.record).number(place.position).number(leaf.lcp())
                });
            })
        })
    })
}
