//! `file` reads and rewrites the user's TOML, `answers` asks the index, `listing` compares long
//! answers, and `junit` writes the report for CI systems.

mod answers;
mod file;
mod junit;
mod listing;

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};

use crate::Status;
use crate::context::Context;
use crate::options::is_dash;
use crate::output::Output;
use crate::verdict::{conclude, finding, open_suspect};
use file::CheckFile;

/// Hold an index to recorded answers
#[derive(clap::Args)]
#[command(after_help = "\
FILE has a [[pattern]] table for each pattern, with `name` and `sequence`, and if you like
`mismatches` and `strand`. --update fills in the rest.
Exit status: 0 if every answer holds, 1 if one does not, 2 on an error.

Examples:
  suftree check genome.stx genome.toml --update
  suftree check genome.stx genome.toml --junit report.xml")]
pub struct Args {
    /// The index, as made by `suftree build`
    #[arg(value_name = "INDEX")]
    index: PathBuf,
    /// The patterns and their recorded answers, in TOML
    #[arg(value_name = "FILE")]
    file: PathBuf,
    /// Record today's answers in FILE, keeping its comments
    #[arg(long, conflicts_with = "junit")]
    update: bool,
    /// Also write a JUnit XML report to this file
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
}

/// One recorded answer, held against today's.
struct Outcome {
    /// `index`, or `pattern` and its name.
    subject: String,
    key: &'static str,
    /// What was expected and found, then any details. Empty if the answer holds.
    failure: Vec<String>,
}

pub fn run(args: Args, context: &Context) -> Result<Status> {
    if is_dash(&args.file) && (args.update || is_dash(&args.index)) {
        bail!("the answers cannot come from standard input here; give them as a file");
    }
    let mut file = CheckFile::read(&args.file, args.update)?;
    let meter = context.progress("checking");
    // The digest and the MD5s are stored values, so they are proven before they are compared.
    let index = match open_suspect(&args.index)? {
        Ok(index) => finding(index.verify_text(context.threads))?.map(|()| index),
        fault => fault,
    };
    let failure = index.as_ref().err().cloned().into_iter().collect();
    let mut outcomes = vec![Outcome { subject: "index".into(), key: "integrity", failure }];
    match index {
        Ok(index) => outcomes.extend(answers::hold(&index, &mut file, args.update)?),
        Err(fault) if args.update => return Err(anyhow!(fault)),
        Err(_) => {}
    }
    drop(meter);

    let failed = outcomes.iter().filter(|outcome| !outcome.failure.is_empty()).count();
    let summary = if args.update {
        let verb = if file.save()? { "updated" } else { "is up to date" };
        format!("{} {verb}", file.name)
    } else if failed == 0 {
        format!("all {} checks passed", outcomes.len())
    } else {
        let remedy = "if the change is intended, record it with --update";
        let remedy =
            if outcomes[0].failure.is_empty() { remedy } else { "the others need a sound index" };
        format!("{failed} of {} checks failed; {remedy}", outcomes.len())
    };
    let faulty = failed > 0 && !args.update;
    if let Some(path) = &args.junit {
        let mut output = Output::create(Some(path), [&args.index, &args.file])?;
        let written = output.write(junit::report(&file.name, &outcomes).as_bytes());
        let status = conclude(written.and_then(|()| output.finish()), faulty)?;
        if is_dash(path) {
            return Ok(status);
        }
    }
    conclude(print(&outcomes, if args.update { "changed" } else { "FAILED" }, &summary), faulty)
}

fn print(outcomes: &[Outcome], label: &str, summary: &str) -> Result<()> {
    let mut output = Output::stdout();
    for Outcome { subject, key, failure } in outcomes.iter().filter(|o| !o.failure.is_empty()) {
        writeln!(output, "{label} {subject}, {key}: {}", failure.join("\n    "))?;
    }
    writeln!(output, "{summary}")?;
    output.finish()
}
