use std::path::PathBuf;

use anyhow::{Result, ensure};
use index_builder::{Algorithm, Part, Source};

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
    /// How to put the suffixes in order. All write the same bytes
    #[arg(long, value_enum, default_value = "sort")]
    algorithm: AlgorithmName,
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

#[derive(clap::ValueEnum, Clone, Copy)]
enum AlgorithmName {
    /// The fastest; the only one for little memory, parts, or 2^31 symbols and more
    Sort,
    /// The skew algorithm, to confirm an index; up to 24 bytes of memory a symbol
    Dc3,
    /// Ukkonen's online construction, likewise; up to 48 bytes a symbol
    Ukkonen,
}

pub fn run(args: Args, context: &Context) -> Result<()> {
    let algorithm = match args.algorithm {
        AlgorithmName::Sort => Algorithm::Sort,
        AlgorithmName::Dc3 => Algorithm::Dc3,
        AlgorithmName::Ukkonen => Algorithm::Ukkonen,
    };
    ensure!(
        algorithm == Algorithm::Sort || (args.part.is_none() && args.prepared.is_none()),
        "--algorithm {algorithm} builds a whole index in one go; \
         with --part or --prepared use --algorithm sort"
    );
    let meter = context.progress("reading");
    let builder = args.builder.start(args.inputs.iter().chain(&args.prepared), context, &meter)?;
    let builder = builder.algorithm(algorithm);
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
