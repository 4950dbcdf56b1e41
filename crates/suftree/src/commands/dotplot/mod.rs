//! Matches as a picture.
//!
//! `grid` sums the matches in a fixed number of cells, `figure` lays out what surrounds them along
//! each `axis`, and `svg` or `raster` draws both.

mod axis;
mod figure;
mod font;
mod grid;
mod raster;
mod svg;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use index_reader::Alphabet;
use sequence_input::Batch;

use super::matches::{MatchArgs, Mode};
use crate::context::Context;
use crate::options::{IndexArg, is_dash};
use crate::output::Output;
use crate::queries::{QueryArgs, letters};
use axis::Axis;
use figure::Figure;
use font::Font;
use grid::Grid;

/// Draw the matches between a query and an index as SVG or PNG
#[derive(clap::Args)]
#[command(
    mut_arg("mode", |mode| mode.default_value("mum")),
    after_help = "\
The index runs from left to right and the query upwards, record after record.

Examples:
  suftree dotplot genome.stx strain.fa -o plot.png
  suftree dotplot genome.stx contigs.fa --mode mem -l 100 -o plot.svg"
)]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,
    /// FASTA, FASTQ or text, plain or compressed
    #[arg(value_name = "QUERY", required = true)]
    queries: Vec<PathBuf>,
    /// The picture to write; its name ends in .svg or .png
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    options: MatchArgs,
    #[command(flatten)]
    reading: QueryArgs,
}

pub fn run(args: Args, context: &Context) -> Result<()> {
    let draw = match args.output.extension().map(|ending| ending.to_ascii_lowercase()) {
        Some(ending) if ending == "svg" => svg::draw,
        Some(ending) if ending == "png" => raster::draw,
        _ => bail!("cannot tell the format of {}; end it in .svg or .png", args.output.display()),
    };
    let index = args.index.open(context, &args.queries)?;
    let matcher = args.options.matcher(&index, context)?;
    let meter = context.progress("matching");
    // The scale depends on the total length of the queries, so they are read first.
    let mut reader = args.reading.open(&index, &args.queries)?;
    let mut queries = Batch::with_limits(usize::MAX, usize::MAX);
    let outcome = reader.read_batch(&mut queries);
    context.notices(reader.take_notices());
    outcome?;
    let inputs = std::iter::once(&args.index.path).chain(&args.queries);
    let mut output = Output::create(Some(&args.output), inputs)?;

    let across = Axis::new(
        source(std::slice::from_ref(&args.index.path)),
        index.record(0).map_or(&[], |record| record.description()),
        index.records().map(|record| (record.name(), record.len())),
    );
    let up = Axis::new(
        source(&args.queries),
        queries.get(0).map_or(&[], |query| query.description()),
        queries.iter().map(|query| (query.name(), query.letters().len() as u64)),
    );
    let mut grid = Grid::new(across.len(), up.len());
    matcher.for_each(&letters(&queries), |found| {
        let (x, y) = (across.start(found.record), up.start(found.query));
        grid.add(
            x.saturating_add(found.start),
            y + found.query_start,
            found.length(),
            found.strand,
        );
        anyhow::Ok(())
    })?;
    index.check_damage()?;
    drop(meter);
    if grid.matches() == [0, 0] {
        context.notice("nothing matches, so the plot is empty; try a lower -l or --mode mem");
    }

    let font = Font::new()?;
    let caption = caption(&args.options, index.alphabet());
    let figure = Figure::new(&grid, [&across, &up], index.alphabet(), &caption, &font);
    output.write(&draw(&figure, &grid, &font)?)?;
    output.finish()
}

fn source(paths: &[PathBuf]) -> String {
    let name = |path: &Path| match path.file_name() {
        Some(name) if !is_dash(path) => name.to_string_lossy().into_owned(),
        _ => "standard input".into(),
    };
    paths.iter().map(|path| name(path)).collect::<Vec<_>>().join(", ")
}

fn caption(options: &MatchArgs, alphabet: Alphabet) -> String {
    let kind = match options.mode {
        Mode::Mem => "MEMs",
        Mode::MumRef => "Reference-unique MEMs",
        Mode::Mum => "MUMs",
        Mode::Smem => "SMEMs",
    };
    format!("{kind} ≥ {} {}", options.min_length, axis::units(alphabet)[0])
}
