//! The records of several inputs in turn, named and held to one alphabet.
//! References and queries are two views of it.

use std::collections::VecDeque;

use crate::Alphabet;
use crate::detect::{Survey, Syntax, survey};
use crate::encoding::Encoding;
use crate::error::{Error, ErrorKind, Result, quote};
use crate::fastx::Fastx;
use crate::foreign::Refuse;
use crate::header::Header;
use crate::input::{Input, Progress, expand};
use crate::letters::{Letters, is_space};
use crate::limits::MAX_RECORD_LETTERS;
use crate::names::{Names, push_number};
use crate::notice::{NoticeKind, Notices};
use crate::scanner::Scanner;
use crate::stream::Stream;
use crate::text::Text;

/// The letters asked of a parser at a time: small enough to stay in the cache.
const PIECE: usize = 1 << 16;

/// The most bytes held of files that say nothing about the alphabet, before DNA is assumed.
const MAX_UNDECIDED_BYTES: usize = 1 << 24;

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub alphabet: Option<Alphabet>,
    pub lines: bool,
    pub raw: bool,
    pub encoding: Option<Encoding>,
    pub any_letters: bool,
    pub keep_names: bool,
    /// The alphabet is that of an index, so `--alphabet` is no remedy.
    pub is_query: bool,
}

enum Parser {
    Fastx(Fastx),
    Text(Text),
}

pub(crate) struct Records {
    pub alphabet: Alphabet,
    pub header: Header,
    pub notices: Notices,
    pub progress: Progress,
    settings: Settings,
    /// Inputs that were opened to find the alphabet; they come before `inputs`.
    opened: VecDeque<(Stream, Survey)>,
    inputs: std::vec::IntoIter<Input>,
    /// What to call the inputs as a whole.
    label: String,
    parser: Option<Parser>,
    /// The path of the current input, as given.
    path: Vec<u8>,
    /// The current header as the file has it, which a FASTQ `+` line may repeat.
    written: Header,
    names: Names,
    count: u64,
    length: u64,
    any_letter: bool,
    in_record: bool,
    /// Which of A, C, G and T a protein record has shown, until it shows something else.
    bases_seen: Option<u8>,
    failure: Option<Error>,
}

impl Records {
    pub fn open(inputs: impl Iterator<Item = Input>, mut settings: Settings) -> Result<Self> {
        let inputs: Vec<Input> = inputs.collect();
        let label = match &inputs[..] {
            [] => "input".to_owned(),
            [only] => only.label(),
            [first, others @ ..] => format!("{} and {} more", first.label(), others.len()),
        };
        if settings.raw && settings.encoding.is_some() {
            let cause = "--raw keeps the bytes and --encoding decodes them";
            return Err(Error::new(ErrorKind::Usage, &label, cause, "give one of the two"));
        }
        if settings.any_letters {
            settings.alphabet = Some(Alphabet::Protein);
        }
        let (inputs, progress) = expand(inputs.into_iter())?;
        let mut records = Self {
            alphabet: settings.alphabet.unwrap_or(Alphabet::Dna),
            header: Header::default(),
            notices: Notices::default(),
            progress,
            settings,
            opened: VecDeque::new(),
            inputs: inputs.into_iter(),
            label,
            parser: None,
            path: Vec::new(),
            written: Header::default(),
            names: Names::new(),
            count: 0,
            length: 0,
            any_letter: false,
            in_record: false,
            bases_seen: None,
            failure: None,
        };
        records.look_ahead()?;
        Ok(records)
    }

    /// Opens inputs until the alphabet is known, and at least one, so that most faults show early.
    fn look_ahead(&mut self) -> Result<()> {
        let (mut held, mut found, mut all_blank) = (0, self.settings.alphabet, true);
        while let Some((stream, survey)) = self.open_input()? {
            held += stream.sample.len();
            all_blank &= survey.blank && stream.is_complete();
            let as_lines = self.settings.lines && survey.syntax == Syntax::Bare && !survey.blank;
            found = found.or(if as_lines { Some(Alphabet::Text) } else { survey.alphabet });
            let decided = found.is_some() || !stream.is_complete() || held > MAX_UNDECIDED_BYTES;
            self.opened.push_back((stream, survey));
            if decided {
                break;
            }
        }
        if self.opened.is_empty() || (all_blank && found.is_none() && self.inputs.len() == 0) {
            return Err(self.no_sequence());
        }
        self.alphabet = found.unwrap_or(Alphabet::Dna);
        if self.settings.lines && self.alphabet != Alphabet::Text {
            let cause = format!("--lines splits a text, but this is {}", self.alphabet);
            let remedy = if self.settings.is_query {
                "drop --lines, which is for a text index"
            } else {
                "drop --lines, or add --alphabet text"
            };
            return Err(Error::new(ErrorKind::Usage, &self.label, cause, remedy));
        }
        if self.settings.alphabet.is_none() {
            let message = || format!("read as {}; --alphabet overrides this", self.alphabet);
            self.notices.give(NoticeKind::AlphabetChosen, &self.label, message);
        }
        Ok(())
    }

    fn open_input(&mut self) -> Result<Option<(Stream, Survey)>> {
        let Some(input) = self.inputs.next() else { return Ok(None) };
        let stream = Stream::open(input, &self.progress, self.settings.encoding)?;
        let (refuse, or_else) = match self.settings.alphabet {
            None => (Refuse::All, " (--alphabet text takes any file as text)"),
            Some(Alphabet::Text) if self.settings.is_query => (Refuse::Index, ""),
            Some(Alphabet::Text) => (Refuse::Nothing, ""),
            Some(_) => (Refuse::All, ""),
        };
        stream.refuse_foreign(refuse, or_else)?;
        let survey = survey(&stream.sample);
        Ok(Some((stream, survey)))
    }

    fn start_parser(&mut self, mut stream: Stream, survey: Survey) -> Result<Parser> {
        let Settings { alphabet: given, lines, raw, is_query, .. } = self.settings;
        // Among texts, a file that happens to be spelt in bases is one more text.
        let fits = self.alphabet == Alphabet::Text && survey.syntax == Syntax::Bare;
        if let Some(own) = survey.alphabet.filter(|&own| own != self.alphabet && given.is_none())
            && !fits
        {
            let cause = format!("it holds {own}, but the inputs before it hold {}", self.alphabet);
            let remedy = "build one index for each alphabet, or name one with --alphabet";
            return Err(Error::new(ErrorKind::Alphabet, &stream.label, cause, remedy));
        }
        if self.alphabet == Alphabet::Text {
            if !self.settings.keep_names {
                self.names.make_unique(&mut stream.name, &stream.label, &mut self.notices);
            }
            return Ok(Parser::Text(Text::new(stream, lines, raw, &mut self.notices)));
        }
        if survey.blank && stream.is_complete() {
            self.notices.give(NoticeKind::EmptyInput, &stream.label, || "the file is empty".into());
        }
        let remedy = match (is_query, self.alphabet) {
            (true, Alphabet::Dna) => {
                "a DNA index takes only DNA queries: correct the file, or use another index"
            }
            (true, _) => "correct the file, or use a text index",
            (false, Alphabet::Dna) => {
                "correct the file (N is an unknown base), or choose --alphabet protein or text"
            }
            (false, _) => "correct the file, or choose --alphabet text",
        };
        let letters = if self.settings.any_letters { Letters::Any } else { self.alphabet.into() };
        stream.report_doubtful_names(&mut self.notices);
        self.path = std::mem::take(&mut stream.name);
        let scanner = stream.into_scanner(false, true);
        Fastx::new(scanner, survey, letters, remedy, &mut self.notices).map(Parser::Fastx)
    }

    /// Runs one step, and makes its error final: a parser cannot resume after one.
    pub fn guarded<T>(&mut self, step: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        step(self).map_err(|error| {
            let error = match self.scanner() {
                Some(scanner) => scanner.root_cause(error),
                None => error,
            };
            self.failure.insert(error).clone()
        })
    }

    pub fn scanner(&mut self) -> Option<&mut Scanner> {
        self.parser.as_mut().map(|parser| match parser {
            Parser::Fastx(fastx) => &mut fastx.scanner,
            Parser::Text(text) => &mut text.scanner,
        })
    }

    pub fn is_fastq(&self) -> bool {
        matches!(&self.parser, Some(Parser::Fastx(fastx)) if fastx.is_fastq)
    }

    /// Moves to the next record, whose name is then in `header`. The last must have been read.
    pub fn next_record(&mut self) -> Result<bool> {
        while !self.next_header()? {
            self.parser = None;
            let next = self.opened.pop_front().map_or_else(|| self.open_input(), |n| Ok(Some(n)));
            match next? {
                Some((stream, survey)) => self.parser = Some(self.start_parser(stream, survey)?),
                None if self.any_letter => return Ok(false),
                None => return Err(self.no_sequence()),
            }
        }
        self.count += 1;
        (self.in_record, self.length) = (true, 0);
        self.bases_seen = (self.alphabet == Alphabet::Protein).then_some(0);
        Ok(true)
    }

    fn next_header(&mut self) -> Result<bool> {
        let fastx = match &mut self.parser {
            None => return Ok(false),
            Some(Parser::Text(text)) => return text.next_header(&mut self.header),
            Some(Parser::Fastx(fastx)) => fastx,
        };
        let Some(has_header) = fastx.next_header(&mut self.header)? else { return Ok(false) };
        let (name, file) = (&mut self.header.name, &fastx.scanner.label);
        if fastx.is_fastq {
            self.written.name.clone_from(name);
        }
        if !has_header {
            // Only the last part of the path, and no spaces: the name must survive in a header.
            let start = self.path.iter().rposition(|&byte| std::path::is_separator(byte as char));
            let own = &self.path[start.map_or(0, |at| at + 1)..];
            let own = if matches!(own, b"-" | b"") { b"stdin" } else { own };
            name.extend(own.iter().map(|&byte| if is_space(byte) { b'_' } else { byte }));
            self.notices.give(NoticeKind::NoHeader, file, || {
                format!("the letters have no header; read as one record named {}", quote(name))
            });
        } else if name.is_empty() {
            push_number(name, self.count + 1);
            self.notices.give(NoticeKind::NoName, file, || {
                let (line, name) = (fastx.record_line, quote(name));
                format!("the record at line {line} has no name; named by its number, {name}")
            });
        }
        if !self.settings.keep_names {
            self.names.make_unique(name, file, &mut self.notices);
        }
        Ok(true)
    }

    /// Appends the next piece of the current record, which may be empty. False after the last.
    pub fn read_piece(
        &mut self,
        out: &mut Vec<u8>,
        qualities: Option<&mut Vec<u8>>,
    ) -> Result<bool> {
        let Some(parser) = self.parser.as_mut().filter(|_| self.in_record) else {
            return Ok(false);
        };
        let start = out.len();
        let (more, scanner) = match parser {
            Parser::Text(text) => (text.read_letters(out, &mut self.notices)?, &text.scanner),
            Parser::Fastx(fastx) => {
                let more = fastx.read_letters(out, PIECE)?;
                if !more && fastx.is_fastq {
                    fastx.read_qualities(&self.written, qualities)?;
                }
                (more, &fastx.scanner)
            }
        };
        let piece = &out[start..];
        self.length += piece.len() as u64;
        if self.length > MAX_RECORD_LETTERS {
            return Err(scanner.too_long("record", MAX_RECORD_LETTERS));
        }
        self.any_letter |= !piece.is_empty();
        self.bases_seen = self.bases_seen.and_then(|seen| Some(seen | bases_in(piece)?));
        self.in_record = more;
        if !more && !self.settings.any_letters {
            self.check_alphabet()?;
        }
        Ok(more)
    }

    /// Catches a finished record that is valid in the alphabet yet seems to be of the other one.
    fn check_alphabet(&mut self) -> Result<()> {
        let Some(Parser::Fastx(fastx)) = &self.parser else { return Ok(()) };
        let other = match self.alphabet {
            Alphabet::Dna if fastx.ambiguous * 2 > fastx.length => Alphabet::Protein,
            Alphabet::Protein if self.bases_seen == Some(0b1111) => Alphabet::Dna,
            _ => return Ok(()),
        };
        let (file, line, alphabet) = (&fastx.scanner.label, fastx.record_line, self.alphabet);
        let doubt = || format!("the record {} looks like {other}", quote(&self.header.name));
        if self.settings.alphabet.is_none() && other == Alphabet::Dna && fastx.length >= 30 {
            let cause = format!("{}, but the records before it are protein", doubt());
            let remedy = "build one index for each alphabet, or confirm with --alphabet protein";
            return Err(Error::new(ErrorKind::Alphabet, file, cause, remedy).at_line(line));
        }
        if self.settings.alphabet.is_none() || self.settings.is_query {
            let message = || format!("{} (line {line}), but is read as {alphabet}", doubt());
            self.notices.give(NoticeKind::DoubtfulAlphabet, file, message);
        }
        Ok(())
    }

    fn no_sequence(&self) -> Error {
        let remedy = "check the path, and that the step that wrote the file succeeded";
        Error::new(ErrorKind::Empty, &self.label, "there is no sequence at all", remedy)
    }
}

/// A bit for each of A, C, G and T (or U) in `letters`; `None` if there is more than these and N.
fn bases_in(letters: &[u8]) -> Option<u8> {
    letters.iter().try_fold(0, |seen, letter| match letter | 0x20 {
        b'a' => Some(seen | 1),
        b'c' => Some(seen | 2),
        b'g' => Some(seen | 4),
        b't' | b'u' => Some(seen | 8),
        b'n' | b'-' | b'.' => Some(seen),
        _ => None,
    })
}
