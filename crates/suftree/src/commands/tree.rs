use std::ffi::OsString;

use anyhow::Result;

use crate::context::Context;
use crate::drawing::Drawing;
use crate::options::{IndexArg, OutputArg, at_least_one};
use crate::table::printable;

/// Draw the tree, or a part of it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  suftree tree genome.stx --prefix GATTACA --depth 2
  suftree tree banana.stx --links --format dot | dot -Tpng -o banana.png")]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,
    /// Draw only the suffixes that start with these letters
    #[arg(long, value_name = "P")]
    prefix: Option<OsString>,
    /// Draw only this many levels of edges below the top
    #[arg(long, value_name = "N")]
    depth: Option<u64>,
    /// Show the suffix links of inner nodes
    #[arg(long, visible_alias = "suffix-links")]
    links: bool,
    /// Refuse a drawing of more nodes than this
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = at_least_one)]
    max_nodes: u64,
    #[command(flatten)]
    output: OutputArg,
    /// Indented text, or Graphviz DOT
    #[arg(long, value_enum, default_value = "text", display_order = 91)]
    format: TreeFormat,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum TreeFormat {
    Text,
    Dot,
}

pub fn run(args: Args, context: &Context) -> Result<()> {
    let index = args.index.open(context, &[])?;
    let prefix = args.prefix.as_ref().map_or(&[][..], |prefix| prefix.as_encoded_bytes());
    let mut cursor = index.cursor();
    let top = (cursor.extend(prefix) == prefix.len()).then(|| cursor.node());
    let levels = args.depth.unwrap_or(u64::MAX);
    let drawing = Drawing::new(&index, top, levels, args.max_nodes, args.links)?;
    if top.is_none() {
        context.notice(format!("no suffix starts with '{}'", printable(prefix)));
    }
    let mut output = args.output.create(&args.index, &[])?;
    match args.format {
        TreeFormat::Text => drawing.write_text(&mut output)?,
        TreeFormat::Dot => drawing.write_dot(&mut output)?,
    }
    index.check_damage()?;
    output.finish()
}
