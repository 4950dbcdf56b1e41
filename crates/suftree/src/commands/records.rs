use anyhow::Result;

use crate::context::Context;
use crate::options::TableArgs;
use crate::patterns::SearchArgs;
use crate::queries::{letters, name};
use crate::table::{Names, Table};

/// List the records that hold each pattern
#[derive(clap::Args)]
#[command(after_help = "Columns: pattern record

Example:
  suftree records plasmids.stx -f markers.fa")]
pub struct Args {
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    table: TableArgs,
}

pub fn run(Args { search: args, table }: Args, context: &Context) -> Result<()> {
    let index = args.index.open(context, &args.files)?;
    let (search, tasks) = (args.search(&index)?, args.tasks(&index, context)?);
    let Table { layout, output } =
        table.create(&["pattern", "record"], &args.index, &args.files)?;
    tasks.run(&index, output, |batch, chunks| {
        let mut names = Names::new(&index);
        search.records_batch(&letters(batch), |number, record| {
            chunks.append(|buffer| {
                layout.row(buffer, |row| row.text(name(batch, number)).record(&mut names, record));
            })
        })
    })
}
