use std::path::PathBuf;

use anyhow::Result;
use index_builder::{Part, Source};

use crate::context::Context;
use crate::references::{BuilderArgs, ReferenceArgs};

/// Build an index from FASTA, FASTQ or text
#[derive(clap::Args)]
#[command(after_help = "Examples:
  suftree build genome.fa.gz -o genome.stx --meta assembly=GRCh38
  suftree build notes/ --lines --ignore-case -o notes.stx
  suftree build --prepared genome.prepared --part 1/8 -o 1.part")]
pub struct Args {
    /// Files or folders, plain or compressed
    #[arg(value_name = "INPUT", required_unless_present = "prepared")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    builder: BuilderArgs,
    /// Sort only the Ith of N shares, for `suftree merge` to join
    #[arg(long, value_name = "I/N")]
    part: Option<Part>,
    /// Start from the output of `suftree prepare`, not from INPUT
    #[arg(long, value_name = "FILE")]
    #[arg(conflicts_with_all = ["inputs", "alphabet", "lines", "ignore_case", "encoding", "raw"])]
    prepared: Option<PathBuf>,
    #[command(flatten)]
    references: ReferenceArgs,
}

pub fn run(args: Args, context: &Context) -> Result<()> {
    let meter = context.progress("reading");
    let builder = args.builder.start(args.inputs.iter().chain(&args.prepared), context, &meter)?;
    let source = match &args.prepared {
        Some(path) => Source::prepared(path)?,
        None => args.references.read(&args.inputs, args.builder.memory, context, &meter)?.into(),
    };
    let summary = match args.part {
        Some(part) => builder.build_part(source, part, &args.builder.output)?,
        None => builder.build(source, &args.builder.output)?,
    };
    args.builder.report(summary, context, meter);
    Ok(())
}
