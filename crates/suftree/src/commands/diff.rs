use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use anyhow::{Result, bail};
use index_reader::{Change, ChangeKind, Index, Record};

use crate::Status;
use crate::context::Context;
use crate::options::{is_dash, open_index};
use crate::output::Output;
use crate::table::{printable, push_json, push_number};
use crate::verdict::conclude;

/// Say how two indexes differ
#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 if they are the same, 1 if they differ, 2 on an error.

Examples:
  suftree diff released.stx rebuilt.stx
  suftree diff released.stx rebuilt.stx --json")]
pub struct Args {
    /// The earlier index
    old: PathBuf,
    /// The later index
    new: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// An option's name, and its values in the old and the new index.
type OptionChange = (String, [Option<String>; 2]);

pub fn run(args: Args, context: &Context) -> Result<Status> {
    if is_dash(&args.old) && is_dash(&args.new) {
        bail!("standard input can be read only once; give one of the indexes as a file");
    }
    let (old, new) = (open_index(&args.old)?, open_index(&args.new)?);
    let meter = context.progress("comparing");
    // Damage must not pass for a change, nor for the lack of one.
    old.verify(context.threads)?;
    new.verify(context.threads)?;
    let (options, records) = (option_changes(&old, &new), old.diff(&new)?);
    drop(meter);
    let mut output = Output::create(args.output.as_deref(), [&args.old, &args.new])?;
    let written = if args.json {
        json([&old, &new], &options, &records, &mut output)
    } else {
        words(&options, &records, &mut output)
    };
    conclude(written.and_then(|()| output.finish()), !options.is_empty() || !records.is_empty())
}

fn option_changes(old: &Index, new: &Index) -> Vec<OptionChange> {
    let both = [old, new].map(|index| {
        let notes = index.meta().map(|(key, value)| (format!("meta.{key}"), value.to_owned()));
        let fixed = [
            ("alphabet", index.alphabet().to_string()),
            ("format_version", index.format_version().to_string()),
            ("ignore_case", index.ignores_case().to_string()),
        ];
        notes.chain(fixed.map(|(name, value)| (name.into(), value))).collect::<BTreeMap<_, _>>()
    });
    let names: BTreeSet<&String> = both.iter().flat_map(BTreeMap::keys).collect();
    let values = |name: &String| (name.clone(), both.each_ref().map(|all| all.get(name).cloned()));
    names.into_iter().map(values).filter(|(_, [old, new])| old != new).collect()
}

fn kind_name(kind: ChangeKind) -> &'static str {
    match kind {
        ChangeKind::Removed => "removed",
        ChangeKind::Added => "added",
        ChangeKind::Renamed => "renamed",
        ChangeKind::Reordered => "reordered",
        ChangeKind::Described => "described",
        _ => "changed",
    }
}

fn words(options: &[OptionChange], records: &[Change<'_>], output: &mut Output) -> Result<()> {
    let quoted = |text: &[u8]| format!("'{}'", printable(text));
    for (name, values) in options {
        let [old, new] = values
            .each_ref()
            .map(|value| value.as_ref().map_or("not set".into(), |value| quoted(value.as_bytes())));
        writeln!(output, "{:10} {}: {old} -> {new}", "option", printable(name))?;
    }
    for change in records {
        let Some(record) = change.old.or(change.new) else { continue };
        let (old, new) = (record, change.new.unwrap_or(record));
        let detail = match (change.kind, change.position) {
            (ChangeKind::Renamed, _) => format!(" -> {}", printable(new.name())),
            (ChangeKind::Reordered, _) => {
                format!(": record {} -> {}", old.number() + 1, new.number() + 1)
            }
            (ChangeKind::Described, _) => {
                format!(": {} -> {}", quoted(old.description()), quoted(new.description()))
            }
            (_, Some(position)) => {
                let letter = |record: Record<'_>| match position < record.len() {
                    true => record.extract(position..=position).map(|letter| quoted(&letter)),
                    false => Ok("the end".into()),
                };
                let mut detail =
                    format!(": first at position {position}, {} -> {}", letter(old)?, letter(new)?);
                if old.len() != new.len() {
                    detail += &format!("; length {} -> {}", old.len(), new.len());
                } else if old.md5() == new.md5() {
                    detail += "; the MD5 is the same";
                }
                detail
            }
            _ => format!(": length {}", record.len()),
        };
        writeln!(output, "{:10} {}{detail}", kind_name(change.kind), printable(record.name()))?;
    }
    if options.is_empty() && records.is_empty() {
        writeln!(output, "no differences")?;
    }
    Ok(())
}

fn json(
    indexes: [&Index; 2],
    options: &[OptionChange],
    records: &[Change<'_>],
    output: &mut Output,
) -> Result<()> {
    let (same, [old, new]) = (options.is_empty() && records.is_empty(), indexes.map(Index::digest));
    write!(output, r#"{{"same":{same},"old_digest":"{old}","new_digest":"{new}","options":["#)?;
    for (number, (name, values)) in options.iter().enumerate() {
        output.append(|buffer| {
            buffer.extend_from_slice(if number == 0 { b"{\"name\":" } else { b",{\"name\":" });
            push_json(buffer, name.as_bytes());
            push_sides(buffer, values, |buffer, value| push_json(buffer, value.as_bytes()));
        })?;
    }
    output.write(b"],\"records\":[")?;
    for (number, change) in records.iter().enumerate() {
        let (comma, kind) = (if number == 0 { "" } else { "," }, kind_name(change.kind));
        let position = change.position.map_or("null".into(), |position| position.to_string());
        write!(output, r#"{comma}{{"change":"{kind}","position":{position}"#)?;
        output.append(|buffer| push_sides(buffer, &[change.old, change.new], push_record))?;
    }
    output.write(b"]}\n")
}

/// Ends an object with its members `old` and `new`.
fn push_sides<T>(buffer: &mut Vec<u8>, sides: &[Option<T>; 2], push: impl Fn(&mut Vec<u8>, &T)) {
    for (key, side) in [b",\"old\":", b",\"new\":"].into_iter().zip(sides) {
        buffer.extend_from_slice(key);
        match side {
            Some(value) => push(buffer, value),
            None => buffer.extend_from_slice(b"null"),
        }
    }
    buffer.push(b'}');
}

fn push_record(buffer: &mut Vec<u8>, record: &Record<'_>) {
    buffer.extend_from_slice(b"{\"name\":");
    push_json(buffer, record.name());
    buffer.extend_from_slice(b",\"number\":");
    push_number(buffer, record.number() + 1);
    buffer.extend_from_slice(b",\"length\":");
    push_number(buffer, record.len());
    buffer.extend_from_slice(format!(",\"md5\":\"{}\",\"description\":", record.md5()).as_bytes());
    push_json(buffer, record.description());
    buffer.push(b'}');
}
