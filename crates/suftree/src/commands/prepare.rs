use std::path::PathBuf;

use anyhow::Result;

use crate::context::Context;
use crate::references::{BuilderArgs, ReferenceArgs};

/// Do once the work that all the parts of a build share
#[derive(clap::Args)]
#[command(after_help = "Example:
  suftree prepare genome.fa.gz -o genome.prepared
  suftree build --prepared genome.prepared --part 1/8 -o 1.part")]
pub struct Args {
    /// Files or folders, plain or compressed
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    builder: BuilderArgs,
    #[command(flatten)]
    references: ReferenceArgs,
}

pub fn run(args: Args, context: &Context) -> Result<()> {
    let meter = context.progress("reading");
    let builder = args.builder.start(&args.inputs, context, &meter)?;
    let records = args.references.read(&args.inputs, args.builder.memory, context, &meter)?;
    let summary = builder.prepare(records, &args.builder.output)?;
    args.builder.report(summary, context, meter);
    Ok(())
}
