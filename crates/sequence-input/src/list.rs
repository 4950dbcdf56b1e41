//! Opens a pattern list as FASTA, FASTQ, one pattern a line, or a sheet.

use std::str::FromStr;

use crate::detect::{Survey, Syntax, has_plus_line, survey};
use crate::error::quote;
use crate::fastx::Fastx;
use crate::foreign::Refuse;
use crate::notice::{NoticeKind, Notices};
use crate::pattern::remedy;
use crate::scanner::Scanner;
use crate::sheet::Sheet;
use crate::stream::Stream;
use crate::{Alphabet, Encoding, Error, ErrorKind, Input, Progress, Result};

/// The format of a pattern list. It parses from its name in lower case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ListFormat {
    /// Decided by the content.
    #[default]
    Auto,
    /// FASTA.
    Fasta,
    /// FASTQ.
    Fastq,
    /// Every non-empty line is a pattern: there is no header, title or comment.
    Lines,
    /// CSV or TSV, for a DNA or protein index.
    Sheet,
}

impl FromStr for ListFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "auto" => Ok(Self::Auto),
            "fasta" => Ok(Self::Fasta),
            "fastq" => Ok(Self::Fastq),
            "lines" => Ok(Self::Lines),
            "sheet" => Ok(Self::Sheet),
            _ => {
                let cause = format!("{} is not a list format", quote(name.as_bytes()));
                let remedy = "use auto, fasta, fastq, lines or sheet";
                Err(Error::new(ErrorKind::Usage, "--list-format", cause, remedy))
            }
        }
    }
}

/// How to read a pattern list.
#[derive(Clone, Debug)]
pub struct PatternOptions {
    pub(crate) alphabet: Alphabet,
    format: ListFormat,
    column: Option<String>,
    encoding: Option<Encoding>,
    raw: bool,
    pub(crate) keep_names: bool,
}

impl PatternOptions {
    /// Patterns for an index of `alphabet`.
    pub fn new(alphabet: Alphabet) -> Self {
        let format = ListFormat::Auto;
        Self { alphabet, format, column: None, encoding: None, raw: false, keep_names: false }
    }

    /// Forces the format, as for a list of text patterns whose first line opens with `>`.
    #[must_use]
    pub fn format(mut self, format: ListFormat) -> Self {
        self.format = format;
        self
    }

    /// The column of a sheet that holds the sequence: its header, or its number counted from 1.
    #[must_use]
    pub fn column<'a>(mut self, column: impl Into<Option<&'a str>>) -> Self {
        self.column = column.into().map(str::to_owned);
        self
    }

    /// The encoding of a list that has no byte-order mark.
    #[must_use]
    pub fn encoding(mut self, encoding: impl Into<Option<Encoding>>) -> Self {
        self.encoding = encoding.into();
        self
    }

    /// Keeps the bytes of a list for a text index: no decoding, and a byte-order mark stays.
    #[must_use]
    pub fn raw(mut self, raw: bool) -> Self {
        self.raw = raw;
        self
    }

    /// Leaves repeated names as they are, and so keeps no table of names.
    #[must_use]
    pub fn keep_duplicate_names(mut self, keep: bool) -> Self {
        self.keep_names = keep;
        self
    }
}

pub(crate) enum List {
    Fastx(Fastx),
    Lines(Scanner),
    Sheet(Sheet),
}

pub(crate) fn open_list(
    input: Input,
    options: &PatternOptions,
    progress: &Progress,
    notices: &mut Notices,
) -> Result<List> {
    let stream = Stream::open(input, progress, options.encoding)?;
    let (alphabet, is_text) = (options.alphabet, options.alphabet == Alphabet::Text);
    let refuse = match (is_text, options.format) {
        (true, ListFormat::Lines) => Refuse::Index,
        (true, _) => Refuse::Binary,
        (false, _) => Refuse::All,
    };
    stream.refuse_foreign(refuse, "")?;
    let found = survey(&stream.sample);
    let format = match (options.format, found.syntax) {
        (ListFormat::Auto, _) if is_text => text_list_format(&stream, notices),
        (ListFormat::Auto, Syntax::Fasta) => ListFormat::Fasta,
        (ListFormat::Auto, Syntax::Fastq) => ListFormat::Fastq,
        (ListFormat::Auto, Syntax::Bare) => ListFormat::Sheet,
        (given, _) => given,
    };
    let is_sheet = format == ListFormat::Sheet;
    if (is_text && is_sheet) || (options.column.is_some() && !is_sheet) {
        let cause = "only a CSV or TSV sheet for a DNA or protein index has columns";
        let remedy = "drop --column and --list-format sheet";
        return Err(Error::new(ErrorKind::Usage, &stream.label, cause, remedy));
    }
    if !is_text {
        stream.report_doubtful_names(notices);
    }
    if is_sheet {
        return Sheet::open(stream, alphabet, options.column.as_deref(), notices).map(List::Sheet);
    }
    let raw = options.raw && is_text;
    if is_text && !raw {
        crate::text::report_encoding(&stream, notices);
    }
    let scanner = stream.into_scanner(raw, true);
    if format == ListFormat::Lines {
        return Ok(List::Lines(scanner));
    }
    let syntax = if format == ListFormat::Fastq { Syntax::Fastq } else { Syntax::Fasta };
    let title_lines = if found.syntax == syntax { found.title_lines } else { 0 };
    let survey = Survey { syntax, title_lines, ..found };
    Fastx::new(scanner, survey, alphabet.into(), remedy(alphabet), notices).map(List::Fastx)
}

/// Any line can be a text pattern, so FASTA and FASTQ need more than their first character.
fn text_list_format(stream: &Stream, notices: &mut Notices) -> ListFormat {
    let mut lines = stream.sample.split(|&byte| byte == b'\n').filter(|line| !line.is_empty());
    let (format, name) = match lines.next().map(|line| line[0]) {
        Some(b'>') if lines.any(|line| line[0] != b'>') => (ListFormat::Fasta, "FASTA"),
        Some(b'@') if has_plus_line(lines) => (ListFormat::Fastq, "FASTQ"),
        _ => return ListFormat::Lines,
    };
    notices.give(NoticeKind::ListFormatChosen, &stream.label, || {
        format!("read as {name}; --list-format lines takes every line as a pattern")
    });
    format
}
