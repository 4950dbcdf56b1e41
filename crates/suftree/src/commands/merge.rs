use std::path::PathBuf;

use anyhow::Result;

use crate::context::Context;
use crate::references::BuilderArgs;

/// Join the outputs of `build --part` into an index
#[derive(clap::Args)]
#[command(after_help = "Example:
  suftree merge 1.part 2.part 3.part -o genome.stx")]
pub struct Args {
    /// All the parts, in any order
    #[arg(value_name = "PART", required = true)]
    parts: Vec<PathBuf>,
    #[command(flatten)]
    builder: BuilderArgs,
}

pub fn run(args: Args, context: &Context) -> Result<()> {
    let meter = context.progress("opening parts");
    let builder = args.builder.start(&args.parts, context, &meter)?;
    let summary = builder.merge(&args.parts, &args.builder.output)?;
    args.builder.report(summary, context, meter);
    Ok(())
}
