use anyhow::Result;

use crate::context::Context;
use crate::options::{OutputArg, at_least_one};
use crate::patterns::SearchArgs;
use crate::queries::{letters, name};
use crate::sam;
use crate::table::{Format, Layout, Memo, Names};

const COLUMNS: &[&str] = &["record", "start", "end", "pattern", "mismatches", "strand"];

/// List the hits of each pattern, as BED or SAM
#[derive(clap::Args)]
#[command(after_help = "Columns: record start end pattern mismatches strand

Examples:
  suftree locate genome.stx GAATTC
  suftree locate genome.stx -f reads.fq.gz -k 2 --ambiguous mismatch --format sam")]
pub struct Args {
    #[command(flatten)]
    search: SearchArgs,
    /// Stop each pattern's search after any N hits
    #[arg(long, value_name = "N", value_parser = at_least_one, conflicts_with = "first")]
    max_hits: Option<u64>,
    /// Keep each pattern's first N hits by record, start and strand
    #[arg(long, value_name = "N", value_parser = at_least_one)]
    first: Option<u64>,
    #[command(flatten)]
    output: OutputArg,
    /// Tab-separated columns (BED6), one JSON object a line, or SAM
    #[arg(long, value_enum, default_value = "table", display_order = 91)]
    format: HitFormat,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq, Eq)]
enum HitFormat {
    #[value(aliases = ["tsv", "bed"])]
    Table,
    Jsonl,
    Sam,
}

pub fn run(args: Args, context: &Context) -> Result<()> {
    let (index_arg, files) = (&args.search.index, &args.search.files);
    let index = index_arg.open(context, files)?;
    let search = args.search.search(&index)?;
    let search = args.max_hits.map_or(search, |limit| search.max_hits(limit));
    let search = args.first.map_or(search, |limit| search.first(limit));
    if args.format == HitFormat::Sam {
        sam::check_alphabet(&index)?;
    }
    let tasks = args.search.tasks(&index, context)?;
    let mut output = args.output.create(index_arg, files)?;
    let layout = match args.format {
        HitFormat::Table => Layout::new(Format::Table, COLUMNS),
        HitFormat::Jsonl => Layout::new(Format::Jsonl, COLUMNS),
        HitFormat::Sam => {
            sam::write_header(&index, &mut output, context)?;
            return tasks.run(&index, output, |batch, chunks| {
                sam::write_batch(&index, search, batch, chunks)
            });
        }
    };
    output.write(layout.header().as_bytes())?;
    tasks.run(&index, output, |batch, chunks| {
        let (mut names, mut pattern) = (Names::new(&index), Memo::default());
        search.locate_batch(&letters(batch), |number, hit| {
            chunks.append(|buffer| {
                layout.row(buffer, |row| {
                    let row = row.record(&mut names, hit.record).number(hit.start).number(hit.end);
                    let row = row.repeated(&mut pattern, number, || name(batch, number));
                    row.number(hit.mismatches).strand(hit.strand)
                });
            })
        })
    })
}
