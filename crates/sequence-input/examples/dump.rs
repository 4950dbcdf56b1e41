//! Prints what the readers make of files: `dump [--count] MODE FILE...`.
//!
//! MODE is `auto` or `lines` for references, `dna`, `protein` or `text` for pattern lists, or
//! `queries` for DNA queries. `--count` prints only totals and the time taken.

use std::process::ExitCode;
use std::time::Instant;

use sequence_input::{
    Alphabet, Batch, Notice, PatternOptions, Patterns, Queries, QueryOptions, ReferenceOptions,
    References, Result,
};

#[derive(Default)]
struct Output {
    quiet: bool,
    records: usize,
    letters: usize,
}

impl Output {
    fn begin(&mut self, name: &[u8], description: &[u8]) {
        self.records += 1;
        if !self.quiet {
            print!(
                "\n{}\t{}\t",
                String::from_utf8_lossy(name),
                String::from_utf8_lossy(description)
            );
        }
    }

    fn extend(&mut self, letters: &[u8]) {
        self.letters += letters.len();
        if !self.quiet {
            print!("{}", letters.escape_ascii());
        }
    }

    fn drain(&mut self, mut read: impl FnMut(&mut Batch) -> Result<bool>) -> Result<()> {
        let mut batch = Batch::new();
        while read(&mut batch)? {
            if self.quiet {
                self.records += batch.len();
                self.letters += batch.total_letters();
                continue;
            }
            for record in batch.iter() {
                self.begin(record.name(), record.description());
                self.extend(record.letters());
            }
        }
        Ok(())
    }
}

fn dump(mode: &str, files: &[String], output: &mut Output) -> Result<Vec<Notice>> {
    let alphabet = match mode {
        "dna" => Alphabet::Dna,
        "protein" => Alphabet::Protein,
        "text" => Alphabet::Text,
        "queries" => {
            let mut queries = Queries::open(files, &QueryOptions::new(Alphabet::Dna))?;
            output.drain(|batch| queries.read_batch(batch))?;
            return Ok(queries.take_notices());
        }
        _ => {
            let options = ReferenceOptions::new().lines(mode == "lines");
            let mut references = References::open(files, &options)?;
            while let Some(header) = references.next_record()? {
                output.begin(header.name(), header.description());
                while let Some(letters) = references.next_letters()? {
                    output.extend(letters);
                }
            }
            return Ok(references.take_notices());
        }
    };
    let mut patterns = Patterns::open_all(files, &PatternOptions::new(alphabet))?;
    output.drain(|batch| patterns.read_batch(batch))?;
    Ok(patterns.take_notices())
}

fn main() -> ExitCode {
    let mut arguments: Vec<String> = std::env::args().skip(1).collect();
    let quiet = arguments.iter().any(|argument| argument == "--count");
    let mut output = Output { quiet, ..Output::default() };
    arguments.retain(|argument| argument != "--count");
    let Some((mode, files)) = arguments.split_first() else {
        eprintln!("usage: dump [--count] auto|lines|queries|dna|protein|text FILE...");
        return ExitCode::from(2);
    };
    let start = Instant::now();
    match dump(mode, files, &mut output) {
        Ok(notices) => notices.iter().for_each(|notice| eprintln!("notice: {notice}")),
        Err(error) => {
            eprintln!("error: {error}");
            return ExitCode::from(2);
        }
    }
    println!("\n{} records, {} letters", output.records, output.letters);
    if output.quiet {
        println!("{:.1?}", start.elapsed());
    }
    ExitCode::SUCCESS
}
