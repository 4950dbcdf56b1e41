use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Result, bail};
use index_reader::{Index, Record};
use sequence_input::{ErrorKind, References};

use crate::Status;
use crate::context::Context;
use crate::options::{input_alphabet, is_dash};
use crate::output::Output;
use crate::progress::Meter;
use crate::references::ReferenceArgs;
use crate::table::printable;
use crate::verdict::{Finding, conclude, finding, open_suspect};

/// Check that an index is whole, right, and of the sequences it claims
#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 if all is well, 1 on a fault, 2 on an error.

Examples:
  suftree verify genome.stx
  suftree verify genome.stx --deep --digest \"$(cat genome.digest)\"
  suftree verify genome.stx --source genome.fa.gz")]
#[command(override_usage = "suftree verify [OPTIONS] <INDEX>")]
#[command(group = clap::ArgGroup::new("reading").multiple(true).requires("source")
    .args(["alphabet", "lines", "ignore_case", "encoding", "raw"]))]
pub struct Args {
    /// The index, as made by `suftree build`
    #[arg(value_name = "INDEX", required_unless_present = "source")]
    index: Option<PathBuf>,
    /// Also prove that the tree and every other section are right for the stored text
    #[arg(long)]
    deep: bool,
    /// Also prove that the stored records have this digest, as `suftree info` prints it
    #[arg(long, value_name = "HEX", value_parser = digest)]
    digest: Option<String>,
    /// Also prove that the index holds just the records of these files, read as `build` reads them
    #[arg(long, value_name = "FILE", num_args = 1..)]
    source: Vec<PathBuf>,
    #[command(flatten)]
    references: ReferenceArgs,
}

fn digest(text: &str) -> Result<String, String> {
    let hex = text.trim().to_ascii_lowercase();
    if hex.len() == 64 && hex.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return Ok(hex);
    }
    Err("give the 64 hexadecimal digits that `suftree info` prints as the digest".into())
}

pub fn run(mut args: Args, context: &Context) -> Result<Status> {
    // `--source` takes every path after it, and so an index that comes last.
    let last = || if args.source.len() > 1 { args.source.pop() } else { None };
    let Some(path) = args.index.take().or_else(last) else {
        bail!("the index is missing; give it as in `suftree verify INDEX --source FILE`");
    };
    if is_dash(&path) && args.source.iter().any(|source| is_dash(source)) {
        bail!("standard input can be read only once; give the index or the source as a file");
    }
    let outcome = match open_suspect(&path)? {
        Ok(index) => examine(&index, &args, context)?,
        Err(fault) => Err(fault),
    };
    if let Err(fault) = outcome {
        // The status reports the fault even if this line cannot be written.
        let _ = writeln!(io::stderr(), "suftree: fault: {fault}");
        return Ok(Status::Fault);
    }
    let proven = [
        ("checksums", true),
        ("tree", args.deep),
        ("digest", args.digest.is_some()),
        ("source", !args.source.is_empty()),
    ];
    let proven: Vec<_> = proven.into_iter().filter(|step| step.1).map(|step| step.0).collect();
    let (mut output, name) = (Output::stdout(), printable(path.as_os_str().as_encoded_bytes()));
    writeln!(output, "{name}: OK ({})", proven.join(", "))?;
    conclude(output.finish(), false)
}

fn examine(index: &Index, args: &Args, context: &Context) -> Result<Finding> {
    let path = index.path().display();
    // A missing source, or the wrong genome, should not wait for the long steps.
    let source = (!args.source.is_empty())
        .then(|| args.references.open(&args.source, Some(input_alphabet(index))));
    let source = match source.transpose() {
        Err(error) => return foreign_letters(index, error),
        Ok(source) => source,
    };
    if let Some(expected) = args.digest.as_ref().filter(|&digest| *digest != index.digest()) {
        return Ok(Err(format!(
            "{path} has the digest {}, not {expected}; it is not an index of the published records",
            index.digest()
        )));
    }
    let meter = context.progress(if args.deep { "proving the tree" } else { "checking" });
    let sound = finding(if args.deep {
        index.verify_deep_with_progress(context.threads, |done, total| meter.set(done, total))
    } else if args.digest.is_some() || source.is_some() {
        index.verify_text(context.threads)
    } else {
        index.verify(context.threads)
    })?;
    drop(meter);
    let (Ok(()), Some(mut source)) = (&sound, source) else { return Ok(sound) };
    let outcome = if source.alphabet() != input_alphabet(index) {
        Ok(Err(format!("it is a {} index, and the source is not read as one", index.alphabet())))
    } else if args.references.ignores_case()
        && source.alphabet() == sequence_input::Alphabet::Text
        && !index.ignores_case()
    {
        Ok(Err("it was built without --ignore-case".into()))
    } else {
        compare(index, &mut source, &context.progress("comparing with the source"))
    };
    context.notices(source.take_notices());
    match outcome {
        Ok(finding) => Ok(finding.map_err(|cause| not_the_source(index, &cause))),
        Err(error) => foreign_letters(index, error),
    }
}

fn not_the_source(index: &Index, cause: &str) -> String {
    format!(
        "{} is not an index of the source: {cause}; \
         give the files and input options that it was built with, or rebuild it",
        index.path().display()
    )
}

/// A letter that the index's alphabet does not allow shows that the source is another.
fn foreign_letters(index: &Index, error: anyhow::Error) -> Result<Finding> {
    match error.downcast_ref::<sequence_input::Error>().map(sequence_input::Error::kind) {
        Some(ErrorKind::Alphabet) => Ok(Err(not_the_source(index, &error.to_string()))),
        _ => Err(error),
    }
}

/// Finds the first difference in names, order or letters.
fn compare(index: &Index, source: &mut References, meter: &Meter) -> Result<Finding> {
    let mut records = index.records();
    while let Some(header) = source.next_record()? {
        let name = printable(header.name());
        let difference = match records.next() {
            None => Err(format!("the index ends before the source's record '{name}'")),
            Some(record) if record.name() != header.name() => Err(format!(
                "record {} is '{}' in the index and '{name}' in the source",
                record.number() + 1,
                printable(record.name())
            )),
            Some(record) => compare_letters(record, source, meter)?
                .map_err(|difference| format!("record '{name}' {difference}")),
        };
        if difference.is_err() {
            return Ok(difference);
        }
    }
    let extra = records.next().map(|record| printable(record.name()));
    Ok(extra
        .map_or(Ok(()), |name| Err(format!("the source ends before the index's record '{name}'"))))
}

fn compare_letters(record: Record<'_>, source: &mut References, meter: &Meter) -> Result<Finding> {
    let (progress, mut stored, mut read) = (source.progress(), Vec::new(), 0);
    while let Some(letters) = source.next_letters()? {
        let end = read + letters.len() as u64;
        stored.clear();
        record.extract_into(read.min(record.len())..end.min(record.len()), &mut stored)?;
        if !letters.starts_with(&stored) {
            let same = letters.iter().zip(&stored).take_while(|(a, b)| a == b).count();
            return Ok(Err(format!(
                "has '{}' in the index and '{}' in the source at position {}",
                printable([stored[same]]),
                printable([letters[same]]),
                read + same as u64
            )));
        }
        read = end;
        meter.follow(&progress);
    }
    if read == record.len() {
        return Ok(Ok(()));
    }
    Ok(Err(format!("has {} letters in the index and {read} in the source", record.len())))
}
