//! What the commands that write an index share: their input and the builder's options.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use index_builder::{Alphabet, Builder, Records, Summary};
use sequence_input::{Alphabet as Letters, ReferenceOptions, References};

use crate::context::Context;
use crate::options::{DecodingArgs, is_dash};
use crate::progress::Meter;
use crate::signals;

// How the sequences to index are read.
#[derive(clap::Args)]
pub struct ReferenceArgs {
    /// What the letters mean; `text` takes any file as text [default: auto]
    #[arg(long, value_enum, help_heading = "Input options")]
    alphabet: Option<AlphabetName>,
    /// Make each line of a text a record, named FILE:LINE
    #[arg(long, help_heading = "Input options")]
    lines: bool,
    /// Let a text match whatever its ASCII case, as DNA and protein always do
    #[arg(long, help_heading = "Input options")]
    ignore_case: bool,
    #[command(flatten)]
    decoding: DecodingArgs,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum AlphabetName {
    Auto,
    Dna,
    Protein,
    Text,
}

impl ReferenceArgs {
    /// `unless_given` is the alphabet without `--alphabet`; `None` detects it.
    pub fn open(&self, inputs: &[PathBuf], unless_given: Option<Letters>) -> Result<References> {
        let letters = match self.alphabet {
            None => unless_given,
            Some(AlphabetName::Auto) => None,
            Some(AlphabetName::Dna) => Some(Letters::Dna),
            Some(AlphabetName::Protein) => Some(Letters::Protein),
            Some(AlphabetName::Text) => Some(Letters::Text),
        };
        let options = ReferenceOptions::new()
            .alphabet(letters)
            .lines(self.lines)
            .raw(self.decoding.raw)
            .encoding(self.decoding.encoding);
        Ok(References::open(inputs, &options)?)
    }

    pub fn ignores_case(&self) -> bool {
        self.ignore_case
    }

    pub fn read(
        &self,
        inputs: &[PathBuf],
        memory: Option<u64>,
        context: &Context,
        meter: &Meter,
    ) -> Result<Records> {
        let mut references = self.open(inputs, None)?;
        let alphabet = match references.alphabet() {
            Letters::Dna => Alphabet::Dna,
            Letters::Protein => Alphabet::Protein,
            Letters::Text => Alphabet::Text,
        };
        let mut records = if self.ignore_case {
            Records::ignoring_case(alphabet)
        } else {
            Records::new(alphabet)
        };
        if let Some(bytes) = memory {
            records = records.memory(bytes);
        }
        context.notices(references.take_notices());
        let outcome = copy(&mut references, &mut records, meter);
        context.notices(references.take_notices());
        outcome.map(|()| records)
    }
}

fn copy(references: &mut References, records: &mut Records, meter: &Meter) -> Result<()> {
    let progress = references.progress();
    while let Some(header) = references.next_record()? {
        records.begin(header.name(), header.description())?;
        while let Some(letters) = references.next_letters()? {
            records.extend(letters)?;
            meter.follow(&progress);
        }
    }
    Ok(())
}

// The file to write, and the builder's options.
#[derive(clap::Args)]
pub struct BuilderArgs {
    /// The file to write. It appears under this name only when it is whole
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// Keep peak memory under this, such as 200M or 8G [default: what is free]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub memory: Option<u64>,
    /// Store a note, such as assembly=GRCh38; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = note)]
    meta: Vec<(String, String)>,
}

impl BuilderArgs {
    /// Checks the output before any long work, and returns a builder that moves `meter`.
    pub fn start(
        &self,
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
        context: &Context,
        meter: &Meter,
    ) -> Result<Builder> {
        if is_dash(&self.output) {
            bail!("an index is not written in order and cannot go to a pipe; give -o a file");
        }
        signals::clean_up_on_interrupt();
        sequence_input::check_output(inputs, &self.output)?;
        index_builder::check_output(&self.output)?;
        let gauge = meter.gauge();
        let mut builder = Builder::new().threads(context.threads).progress(move |progress| {
            gauge.set(&progress.stage.to_string(), progress.done, progress.total);
            ControlFlow::Continue(())
        });
        if let Some(bytes) = self.memory {
            builder = builder.memory(bytes);
        }
        Ok(self.meta.iter().fold(builder, |builder, (key, value)| builder.meta(key, value)))
    }

    /// On a terminal, says what was written. Logs and scripts get silence on success.
    pub fn report(&self, summary: Summary, context: &Context, meter: Meter) {
        let was_shown = meter.is_shown();
        drop(meter);
        if was_shown {
            let Summary { records, symbols, file_bytes, .. } = summary;
            let (path, s) = (self.output.display(), if records == 1 { "" } else { "s" });
            context.notice(format!(
                "wrote {path}: {records} record{s}, {symbols} symbols, {file_bytes} bytes"
            ));
        }
    }
}

/// Bytes, or a number with K, M, G or T for powers of 1024.
fn size(text: &str) -> Result<u64, String> {
    let upper = text.trim().to_ascii_uppercase();
    let (number, unit) = upper.split_at(upper.find(char::is_alphabetic).unwrap_or(upper.len()));
    let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(unit);
    let power = ["", "K", "M", "G", "T"].iter().position(|&known| known == unit);
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number > 0.0 => {
            Ok((number * 1024f64.powi(power as i32)) as u64)
        }
        _ => Err("give a size such as 200M, 1.5G or 64G".into()),
    }
}

fn note(text: &str) -> Result<(String, String), String> {
    match text.split_once('=') {
        Some((key, value)) if !key.is_empty() => Ok((key.into(), value.into())),
        _ => Err("give a key and a value, such as assembly=GRCh38".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::size;

    #[test]
    fn sizes_take_the_usual_spellings() {
        for text in ["1610612736", "1536M", "1.5G", "1.5 gb", "1.5GiB"] {
            assert_eq!(size(text), Ok(3 << 29), "{text}");
        }
        for text in ["", "G", "0", "-1G", "8X", "nan", "1,5G"] {
            assert!(size(text).is_err(), "{text}");
        }
    }
}
