use anyhow::Result;

use crate::context::Context;
use crate::options::TableArgs;
use crate::patterns::SearchArgs;
use crate::queries::letters;
use crate::table::Table;

/// Count the hits of each pattern
#[derive(clap::Args)]
#[command(after_help = "Columns: pattern count

Examples:
  suftree count genome.stx GAATTC GGATCC
  suftree count genome.stx -f guides.csv -k 3")]
pub struct Args {
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    table: TableArgs,
}

pub fn run(Args { search: args, table }: Args, context: &Context) -> Result<()> {
    let index = args.index.open(context, &args.files)?;
    let (search, tasks) = (args.search(&index)?, args.tasks(&index, context)?);
    let Table { layout, output } = table.create(&["pattern", "count"], &args.index, &args.files)?;
    tasks.run(&index, output, |batch, chunks| {
        let counts = search.count_batch(&letters(batch))?;
        batch.iter().zip(counts).try_for_each(|(pattern, count)| {
            chunks.append(|buffer| layout.row(buffer, |row| row.text(pattern.name()).number(count)))
        })
    })
}
