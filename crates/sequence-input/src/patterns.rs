//! Pattern lists: FASTA, FASTQ, one pattern a line, or a sheet.

use std::str::FromStr;

use crate::detect::{Survey, Syntax, has_plus_line, survey};
use crate::error::quote;
use crate::fastx::Fastx;
use crate::foreign::Refuse;
use crate::input::expand;
use crate::limits::MAX_PATTERN_BYTES;
use crate::names::{Names, push_number};
use crate::notice::{NoticeKind, Notices};
use crate::pattern::{append_clean, remedy};
use crate::scanner::Scanner;
use crate::sheet::Sheet;
use crate::stream::Stream;
use crate::{Alphabet, Batch, Encoding, Error, ErrorKind, Header, Input, Notice, Progress, Result};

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
    alphabet: Alphabet,
    format: ListFormat,
    column: Option<String>,
    encoding: Option<Encoding>,
    raw: bool,
    keep_names: bool,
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

enum List {
    Fastx(Fastx),
    Lines(Scanner),
    Sheet(Sheet),
}

/// Streams a pattern list, a batch at a time. A pattern without a name is named by its letters.
///
/// ```
/// use sequence_input::{Alphabet, Batch, Input, PatternOptions, Patterns};
///
/// let input = Input::reader("sites.csv", &b"Name;Sequence\nEcoRI;5'-GAA TTC-3'\n"[..]);
/// let mut patterns = Patterns::open(input, &PatternOptions::new(Alphabet::Dna))?;
/// let mut batch = Batch::new();
/// assert!(patterns.read_batch(&mut batch)?);
/// let site = batch.get(0).unwrap();
/// assert_eq!((site.name(), site.letters()), (&b"EcoRI"[..], &b"GAATTC"[..]));
/// # Ok::<(), sequence_input::Error>(())
/// ```
pub struct Patterns {
    list: List,
    later: std::vec::IntoIter<Input>,
    options: PatternOptions,
    header: Header,
    names: Option<Names>,
    notices: Notices,
    progress: Progress,
    /// Patterns in earlier batches.
    count: u64,
    failure: Option<Error>,
}

impl Patterns {
    /// Opens a list and works out its format.
    pub fn open(input: impl Into<Input>, options: &PatternOptions) -> Result<Self> {
        Self::open_all([input], options)
    }

    /// Opens several lists, of any mix of formats, to be read as one.
    pub fn open_all(
        inputs: impl IntoIterator<Item = impl Into<Input>>,
        options: &PatternOptions,
    ) -> Result<Self> {
        let inputs: Vec<Input> = inputs.into_iter().map(Into::into).collect();
        let label = inputs.first().map_or_else(|| "input".to_owned(), Input::label);
        let (inputs, progress) = expand(inputs.into_iter())?;
        let (mut later, mut notices) = (inputs.into_iter(), Notices::default());
        let first = later.next().ok_or_else(|| no_patterns(&label))?;
        Ok(Self {
            list: open_list(first, options, &progress, &mut notices)?,
            later,
            options: options.clone(),
            header: Header::default(),
            names: (!options.keep_names).then(Names::new),
            notices,
            progress,
            count: 0,
            failure: None,
        })
    }

    /// Replaces the content of `batch` by the next patterns. False when there are none left.
    /// A list without a single pattern is an error.
    pub fn read_batch(&mut self, batch: &mut Batch) -> Result<bool> {
        batch.clear();
        if self.failure.is_none() {
            self.failure = self.fill(batch).err().map(|error| self.scanner().root_cause(error));
        }
        if let Some(failure) = &self.failure {
            batch.clear();
            return Err(failure.clone());
        }
        self.count += batch.len() as u64;
        Ok(!batch.is_empty())
    }

    /// The notices that have come up since the last call.
    pub fn take_notices(&mut self) -> Vec<Notice> {
        self.notices.take()
    }

    /// A handle that follows this reader, for a progress bar.
    pub fn progress(&self) -> Progress {
        self.progress.clone()
    }

    fn scanner(&mut self) -> &mut Scanner {
        match &mut self.list {
            List::Fastx(fastx) => &mut fastx.scanner,
            List::Lines(scanner) => scanner,
            List::Sheet(sheet) => &mut sheet.scanner,
        }
    }

    fn fill(&mut self, batch: &mut Batch) -> Result<()> {
        while !batch.is_full() {
            if !self.read_pattern(batch)? {
                let Some(input) = self.later.next() else { break };
                self.list = open_list(input, &self.options, &self.progress, &mut self.notices)?;
            }
        }
        if self.count == 0 && batch.is_empty() {
            return Err(no_patterns(&self.scanner().label));
        }
        Ok(())
    }

    #[inline]
    fn read_pattern(&mut self, batch: &mut Batch) -> Result<bool> {
        let Self { header, notices, .. } = self;
        let start = batch.letters.len();
        let (scanner, has_qualities) = match &mut self.list {
            List::Lines(scanner) => return read_line(scanner, self.options.alphabet, batch),
            List::Sheet(sheet) => {
                if !sheet.read_row(header, &mut batch.letters)? {
                    return Ok(false);
                }
                (&sheet.scanner, false)
            }
            List::Fastx(fastx) => {
                if fastx.next_header(header)?.is_none() {
                    return Ok(false);
                }
                fastx.read_letters(&mut batch.letters, MAX_PATTERN_BYTES + 1)?;
                let (length, line) = (batch.letters.len() - start, fastx.record_line);
                if length > MAX_PATTERN_BYTES {
                    let error = fastx.scanner.too_long("pattern", MAX_PATTERN_BYTES as u64);
                    return Err(error.at_line(line));
                }
                if fastx.is_fastq {
                    fastx.read_qualities(header, Some(&mut batch.qualities))?;
                }
                if length == 0 {
                    notices.give(NoticeKind::EmptyPattern, &fastx.scanner.label, || {
                        format!("the pattern at line {line} is empty and has no hits")
                    });
                    if header.name.is_empty() {
                        push_number(&mut header.name, self.count + batch.len() as u64 + 1);
                    }
                }
                (&fastx.scanner, fastx.is_fastq)
            }
        };
        if header.name.is_empty() {
            batch.finish_unnamed(has_qualities);
        } else {
            if let Some(names) = &mut self.names {
                names.make_unique(&mut header.name, &scanner.label, notices);
            }
            batch.finish(header, has_qualities);
        }
        Ok(true)
    }
}

fn read_line(scanner: &mut Scanner, alphabet: Alphabet, batch: &mut Batch) -> Result<bool> {
    let start = batch.letters.len();
    while scanner.peek()?.is_some() {
        let length = scanner.whole_line(MAX_PATTERN_BYTES, "pattern")?;
        append_clean(&scanner.window()[..length], alphabet.into(), &mut batch.letters)
            .map_err(|cause| scanner.error(ErrorKind::Alphabet, cause, remedy(alphabet)))?;
        scanner.finish_line(length);
        if batch.letters.len() > start {
            batch.finish_unnamed(false);
            return Ok(true);
        }
    }
    Ok(false)
}

fn no_patterns(file: &str) -> Error {
    let remedy = "check the path, and that the step that wrote the file succeeded";
    Error::new(
        ErrorKind::Empty,
        file,
        "there is no sequence at all: the list has no pattern",
        remedy,
    )
}

fn open_list(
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
