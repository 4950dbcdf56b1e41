//! Streams the patterns of lists into batches.

use crate::input::expand;
use crate::limits::{MAX_PATTERN_BYTES, UNIQUE_PATTERN_NAMES};
use crate::list::{List, PatternOptions, open_list};
use crate::names::{Names, push_number};
use crate::notice::{NoticeKind, Notices};
use crate::pattern::{append_clean, remedy};
use crate::scanner::Scanner;
use crate::{Alphabet, Batch, Error, ErrorKind, Header, Input, Notice, Progress, Result, clean};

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
            names: (!options.keep_names).then(|| Names::within(UNIQUE_PATTERN_NAMES)),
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
        loop {
            self.take_clean(batch);
            if batch.is_full() {
                break;
            }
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

    fn take_clean(&mut self, batch: &mut Batch) {
        let letters = self.options.alphabet.into();
        match &mut self.list {
            List::Fastx(fastx) if !fastx.is_fastq => {
                clean::take_fasta(&mut fastx.scanner, letters, self.names.as_mut(), batch);
            }
            List::Lines(scanner) => clean::take_lines(scanner, letters, batch),
            List::Sheet(sheet) => {
                if sheet.is_in_plain_list() {
                    clean::take_lines(&mut sheet.scanner, letters, batch);
                }
            }
            List::Fastx(_) => {}
        }
    }

    #[inline]
    fn read_pattern(&mut self, batch: &mut Batch) -> Result<bool> {
        let Self { header, notices, .. } = self;
        let start = batch.letters.len();
        let (scanner, has_qualities) = match &mut self.list {
            List::Lines(scanner) => return read_line(scanner, self.options.alphabet, batch),
            List::Sheet(sheet) => {
                if !sheet.read_row(header, &mut batch.letters, notices)? {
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
