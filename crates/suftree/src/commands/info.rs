use anyhow::Result;
use index_reader::Index;

use crate::context::Context;
use crate::options::{IndexArg, OutputArg};
use crate::output::Output;
use crate::table::{Format, Layout, Table, printable, push_json, push_number};

/// Describe an index, or list its records
#[derive(clap::Args)]
#[command(after_help = "Examples:
  suftree info genome.stx
  suftree info genome.stx --records")]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,
    /// List each record's name, length, MD5 and description
    #[arg(long)]
    records: bool,
    /// Print JSON; the same as --format jsonl
    #[arg(long, conflicts_with = "format")]
    json: bool,
    #[command(flatten)]
    output: OutputArg,
    /// Text, or one JSON object a line
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(args: Args, context: &Context) -> Result<()> {
    let index = args.index.open(context, &[])?;
    let mut output = args.output.create(&args.index, &[])?;
    let format = if args.json { Format::Jsonl } else { args.format };
    match format {
        _ if args.records => return list_records(&index, output, format),
        Format::Table => summary(&index, &mut output)?,
        Format::Jsonl => output.append(|buffer| json(&index, buffer))?,
    }
    output.finish()
}

fn list_records(index: &Index, output: Output, format: Format) -> Result<()> {
    let layout = Layout::new(format, &["record", "length", "md5", "description"]);
    let mut table = Table::new(output, layout)?;
    for record in index.records() {
        table.row(|row| {
            row.text(record.name())
                .number(record.len())
                .text(record.md5())
                .text(record.description())
        })?;
        index.check_damage()?;
    }
    table.finish(index)
}

fn figures(index: &Index) -> [(&'static str, u128); 8] {
    [
        ("format_version", index.format_version().into()),
        ("records", index.record_count() as u128),
        ("symbols", index.symbols().into()),
        ("leaves", index.leaf_count().into()),
        ("inner_nodes", index.inner_node_count().into()),
        ("distinct_substrings", index.distinct_substrings()),
        ("longest_repeat", index.longest_repeat().into()),
        ("file_bytes", index.file_bytes().into()),
    ]
}

fn summary(index: &Index, output: &mut Output) -> Result<()> {
    let case = if index.ignores_case() { ", ignoring case" } else { "" };
    writeln!(output, "{:22}{}{case}", "alphabet", index.alphabet().name())?;
    for (name, value) in figures(index) {
        writeln!(output, "{:22}{}", name.replace('_', " "), grouped(value))?;
    }
    let per_symbol = index.file_bytes() as f64 / index.symbols().max(1) as f64;
    writeln!(output, "{:22}{per_symbol:.2}", "bytes a symbol")?;
    writeln!(output, "{:22}{}", "digest", index.digest())?;
    if index.meta().next().is_some() {
        writeln!(output, "\nnotes")?;
    }
    for (key, value) in index.meta() {
        writeln!(output, "  {:19} {}", printable(key), printable(value))?;
    }
    writeln!(output, "\nsections, in bytes")?;
    for (name, bytes) in index.sections() {
        writeln!(output, "  {:19} {:>15}", printable(name), grouped(bytes.into()))?;
    }
    Ok(())
}

fn grouped(number: u128) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

fn json(index: &Index, buffer: &mut Vec<u8>) {
    let mut text = format!("{{\"alphabet\":\"{}\"", index.alphabet().name());
    text += &format!(",\"ignore_case\":{}", index.ignores_case());
    text.extend(figures(index).map(|(name, value)| format!(",\"{name}\":{value}")));
    text += &format!(",\"digest\":\"{}\",\"meta\":", index.digest());
    buffer.extend_from_slice(text.as_bytes());
    object(buffer, index.meta(), |buffer, value| push_json(buffer, value.as_bytes()));
    buffer.extend_from_slice(b",\"sections\":");
    object(buffer, index.sections(), push_number);
    buffer.extend_from_slice(b"}\n");
}

fn object<V>(
    buffer: &mut Vec<u8>,
    members: impl Iterator<Item = (impl AsRef<[u8]>, V)>,
    push: impl Fn(&mut Vec<u8>, V),
) {
    buffer.push(b'{');
    for (number, (key, value)) in members.enumerate() {
        if number > 0 {
            buffer.push(b',');
        }
        push_json(buffer, key.as_ref());
        buffer.push(b':');
        push(buffer, value);
    }
    buffer.push(b'}');
}
