//! A stand-in for MUMmer 3.23's `mummer`.

mod letters;
mod listing;
mod reference;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::ArgGroup;
use index_reader::{MatchMode, Strand, Strands};
use sequence_input::Queries;

use crate::context::Context;
use crate::options::{VerifyArg, at_least_one, is_dash};
use crate::output::Output;
use crate::queries::for_each_batch;
use listing::Listing;
use reference::{Reference, Source};

const NAME: &str = "mummer";

/// Stand in for MUMmer 3's `mummer`, with its flags and its output
#[derive(clap::Args)]
#[command(
    group = ArgGroup::new("reversed").args(["both", "reverse"]),
    after_help = "\
Flags take one dash, as in MUMmer, or two. Positions are 1-based.
A link to this program that is named `mummer` runs this command.

Examples:
  suftree mummer -mum -b -c reference.fa query.fa
  suftree mummer -maxmatch -n -l 100 reference.stx contigs.fa"
)]
pub struct Args {
    /// A DNA or protein index, or a FASTA file to index in memory
    reference: PathBuf,
    /// FASTA or FASTQ, plain or compressed
    #[arg(value_name = "QUERY", required = true)]
    queries: Vec<PathBuf>,
    /// Matches that are unique in both the reference and the query
    #[arg(long, conflicts_with_all = ["mumreference", "mumcand", "maxmatch"])]
    mum: bool,
    /// Matches that are unique in the reference (the default)
    #[arg(long, conflicts_with = "maxmatch")]
    mumreference: bool,
    /// The same as -mumreference
    #[arg(long, conflicts_with = "maxmatch")]
    mumcand: bool,
    /// All maximal matches
    #[arg(long)]
    maxmatch: bool,
    /// Match only a, c, g and t, in either case
    #[arg(short = 'n')]
    bases_only: bool,
    /// The least length of a match
    #[arg(short = 'l', value_name = "N", default_value_t = 20, value_parser = at_least_one)]
    min_length: u64,
    /// Compare each query and its reverse complement
    #[arg(short = 'b')]
    both: bool,
    /// Compare only the reverse complement
    #[arg(short = 'r')]
    reverse: bool,
    /// Count a reverse match's position along the forward query
    #[arg(short = 'c', requires = "reversed")]
    forward_positions: bool,
    /// Print each matching string
    #[arg(short = 's')]
    strings: bool,
    /// Print the record's name even if the reference has only one
    #[arg(short = 'F')]
    four_columns: bool,
    /// Print each query's length in its header
    #[arg(short = 'L')]
    lengths: bool,
    #[command(flatten)]
    verify: VerifyArg,
}

impl Args {
    fn mode(&self) -> MatchMode {
        match (self.mum, self.maxmatch) {
            (true, _) => MatchMode::Mum,
            (_, true) => MatchMode::Mem,
            _ => MatchMode::MumRef,
        }
    }

    fn strands(&self) -> &'static [Strand] {
        match (self.both, self.reverse) {
            (true, _) => &[Strand::Forward, Strand::Reverse],
            (_, true) => &[Strand::Reverse],
            _ => &[Strand::Forward],
        }
    }
}

/// Turns a command line in MUMmer's style into one for clap: the program's name `mummer` becomes
/// the command, and a word after one dash gets a second. Other commands stay as they are.
pub fn translate(mut arguments: Vec<OsString>) -> Vec<OsString> {
    if arguments.first().and_then(|program| Path::new(program).file_stem()) == Some(NAME.as_ref()) {
        arguments.splice(..1, ["suftree".into(), NAME.into()]);
    }
    // Only general options can precede the command, and their values are numbers.
    let is_word = |text: &[u8]| text.first().is_some_and(u8::is_ascii_alphabetic);
    let mut rest = arguments.iter_mut().skip(1).skip_while(|a| !is_word(a.as_encoded_bytes()));
    if rest.next().is_some_and(|command| command == NAME) {
        for argument in rest.take_while(|argument| *argument != "--") {
            if let Some(word) = argument.to_str().and_then(|text| text.strip_prefix('-'))
                && word.len() > 2
                && word.bytes().all(|byte| byte.is_ascii_lowercase())
            {
                *argument = format!("--{word}").into();
            }
        }
    }
    arguments
}

pub fn run(args: Args, context: &Context) -> Result<()> {
    if is_dash(&args.reference) && args.queries.iter().any(|query| is_dash(query)) {
        bail!("standard input can be read only once; give the reference or the query as a file");
    }
    let source = Source::open(&args.reference)?;
    // A missing query should show before the reference is indexed.
    let queries = Queries::open(&args.queries, &source.query_options())?;
    let Reference { index, spelling } = Reference::new(source, &args, context)?;
    // MUMmer complements more than bases, so each strand is spelt here and matched forward.
    let matcher = index.matcher().mode(args.mode()).min_length(args.min_length);
    let matcher = matcher.strands(Strands::Forward).threads(context.threads);
    let output = Output::stdout();
    let meter = context.progress_beside(&output, "matching");
    let mut listing = Listing::new(&args, &index, output);
    let mut buffer = Vec::new();
    for_each_batch(queries, context, &meter, |batch| {
        let strings = spelling.spell(batch, args.strands(), &mut buffer);
        matcher.for_each(&strings, |found| listing.push(batch, found))?;
        listing.end_batch(batch)
    })?;
    listing.finish()
}
