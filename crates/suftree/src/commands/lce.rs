use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::Result;
use index_reader::Place;

use crate::context::Context;
use crate::options::{IndexArg, TableArgs};
use crate::rows::{self, RowFile};
use crate::table::Names;

const COLUMNS: &[&str] = &["record", "position", "record2", "position2", "length"];

/// Say how far two suffixes agree: their longest common extension
#[derive(clap::Args)]
#[command(after_help = "Columns: record position record2 position2 length

Examples:
  suftree lce genome.stx chr1 1000 chr2 5000
  suftree lce genome.stx -f pairs.tsv")]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,
    /// Two records, each with a 0-based position in it
    #[arg(num_args = 4, value_names = ["REC", "POS", "REC2", "POS2"])]
    #[arg(action = clap::ArgAction::Set, required_unless_present = "file")]
    pair: Vec<OsString>,
    /// Read rows of these four fields
    #[arg(short, long, value_name = "FILE")]
    file: Option<PathBuf>,
    #[command(flatten)]
    table: TableArgs,
}

pub fn run(args: Args, context: &Context) -> Result<()> {
    let index = args.index.open(context, args.file.as_slice())?;
    let file = args.file.as_deref().map(RowFile::open).transpose()?;
    let mut table = args.table.create(COLUMNS, &args.index, args.file.as_slice())?;
    let (mut names, mut names2) = (Names::new(&index), Names::new(&index));
    let place = |name: &[u8], position: &[u8]| {
        anyhow::Ok(Place::new(rows::record(&index, name)?.number(), rows::position(position)?))
    };
    let mut answer = |[name, position, name2, position2]: [&[u8]; 4]| {
        let (first, second) = (place(name, position)?, place(name2, position2)?);
        let length = index.lce(first, second)?;
        table.row(|row| {
            let row = row.record(&mut names, first.record).number(first.position);
            row.record(&mut names2, second.record).number(second.position).number(length)
        })
    };
    if let [a, b, c, d] = &args.pair[..] {
        answer([a, b, c, d].map(|field| field.as_encoded_bytes()))?;
    }
    if let Some(file) = file {
        file.for_each(&index, ["record", "position", "record2", "position2"], answer)?;
    }
    table.finish(&index)
}
