//! The FASTA and FASTQ parser. Only header lines are ever held whole.

use memchr::memchr;

use crate::detect::{Survey, Syntax};
use crate::error::{Error, ErrorKind, Result, quote};
use crate::header::Header;
use crate::letters::{Letters, all_zero, is_ambiguity_code, is_space, space_length};
use crate::limits::{MAX_HEADER_BYTES, MAX_NAME_BYTES};
use crate::notice::{NoticeKind, Notices};
use crate::scanner::Scanner;

const REPAIR_FASTQ: &str = "download or copy the file again, or repair this record";

pub(crate) struct Fastx {
    pub scanner: Scanner,
    /// The line of the current record's header.
    pub record_line: u64,
    /// The current record's letters so far.
    pub length: u64,
    /// How many of them are IUPAC codes other than N.
    pub ambiguous: u64,
    pub is_fastq: bool,
    letters: Letters,
    /// The remedy for a letter that is not allowed.
    remedy: &'static str,
    /// The first record has no header and has not been announced yet.
    headless: bool,
    in_line: bool,
    /// The `+` line's text, taken apart to compare it with the header.
    repeated: Header,
}

impl Fastx {
    pub fn new(
        mut scanner: Scanner,
        survey: Survey,
        letters: Letters,
        remedy: &'static str,
        notices: &mut Notices,
    ) -> Result<Self> {
        for _ in 0..survey.title_lines {
            let length = scanner.whole_line(MAX_HEADER_BYTES, "title")?;
            let title = scanner.window()[..length].trim_ascii();
            if !title.is_empty() {
                notices.give(NoticeKind::TitleSkipped, &scanner.label, || {
                    format!("skipped the title above the first header: {}", quote(title))
                });
            }
            scanner.finish_line(length);
        }
        Ok(Self {
            scanner,
            record_line: 1,
            length: 0,
            ambiguous: 0,
            is_fastq: survey.syntax == Syntax::Fastq,
            letters,
            remedy,
            headless: survey.syntax == Syntax::Bare,
            in_line: false,
            repeated: Header::default(),
        })
    }

    /// Starts the next record: `Some(false)` if it has no header line, `None` at the end.
    #[inline]
    pub fn next_header(&mut self, header: &mut Header) -> Result<Option<bool>> {
        (self.length, self.ambiguous) = (0, 0);
        let marker = if self.is_fastq { b'@' } else { b'>' };
        let Some(first) = self.line_opening(marker)? else { return Ok(None) };
        self.record_line = self.scanner.line;
        if std::mem::take(&mut self.headless) && first != marker {
            header.clear();
            return Ok(Some(false));
        }
        let length = self.scanner.whole_line(MAX_HEADER_BYTES, "header line")?;
        let line = &self.scanner.window()[..length];
        if first != marker {
            let cause =
                format!("expected a header ('{}') but found {}", marker as char, quote(line));
            return Err(self.scanner.error(ErrorKind::Malformed, cause, REPAIR_FASTQ));
        }
        header.parse(&line[1..]);
        if header.name.len() > MAX_NAME_BYTES {
            return Err(self.scanner.too_long("name", MAX_NAME_BYTES as u64));
        }
        self.scanner.finish_line(length);
        Ok(Some(true))
    }

    /// The first byte that counts of this line or a later one. `likely` needs no closer look.
    #[inline(always)]
    fn line_opening(&mut self, likely: u8) -> Result<Option<u8>> {
        match self.scanner.peek()? {
            Some(byte) if byte == likely || byte.is_ascii_alphabetic() => Ok(Some(byte)),
            _ => self.skip_filler(),
        }
    }

    /// Passes blank lines, comment lines and indentation.
    fn skip_filler(&mut self) -> Result<Option<u8>> {
        let verbatim = self.letters == Letters::Verbatim;
        loop {
            let window = self.scanner.at_least(3)?;
            match (window.first().copied(), space_length(window)) {
                (Some(b'\n'), _) => self.scanner.finish_line(0),
                (first, _) if verbatim => return Ok(first),
                (Some(b';'), _) => {
                    let length = self.scanner.whole_line(MAX_HEADER_BYTES, "comment line")?;
                    self.scanner.finish_line(length);
                }
                (first, 0) => return Ok(first),
                (_, space) => self.scanner.advance(space),
            }
        }
    }

    /// Appends letters until the record ends (false) or about `wanted` have been added (true).
    #[inline]
    pub fn read_letters(&mut self, out: &mut Vec<u8>, wanted: usize) -> Result<bool> {
        let start = out.len();
        let terminator = if self.is_fastq { b'+' } else { b'>' };
        let more = loop {
            if !self.in_line {
                match self.line_opening(terminator)? {
                    Some(byte) if byte != terminator => {}
                    _ => break false,
                }
            }
            if out.len() - start >= wanted {
                break true;
            }
            let window = self.scanner.at_least(1)?;
            if window.is_empty() {
                self.in_line = false;
                break false;
            }
            let line_end = memchr(b'\n', window);
            let piece = &window[..line_end.unwrap_or(window.len())];
            let length = piece.len();
            if self.letters.are_plain(piece) {
                out.extend_from_slice(piece);
                self.scanner.advance(length);
            } else {
                self.sift(length, out)?;
            }
            self.in_line = line_end.is_none();
            if line_end.is_some() {
                self.scanner.finish_line(0);
            }
        };
        self.length += (out.len() - start) as u64;
        Ok(more)
    }

    /// Consumes `length` bytes one by one, and the rest of a character that straddles their end.
    #[inline(never)]
    fn sift(&mut self, length: usize, out: &mut Vec<u8>) -> Result<()> {
        let (letters, numbered) = (self.letters, !self.is_fastq);
        let window = self.scanner.at_least(length + 3)?;
        let mut at = 0;
        while at < length {
            let byte = window[at];
            if let space @ 1.. = space_length(&window[at..]) {
                at += space;
                continue;
            }
            if letters.allow(byte) {
                self.ambiguous += u64::from(is_ambiguity_code(byte));
                out.push(byte);
            } else if !(numbered && byte.is_ascii_digit()) {
                return Err(self.refuse_byte(at));
            }
            at += 1;
        }
        self.scanner.advance(at);
        Ok(())
    }

    #[cold]
    fn refuse_byte(&self, at: usize) -> Error {
        let bytes = &self.scanner.window()[at..];
        let (cause, remedy) = match bytes[0] {
            b'@' if self.is_fastq => ("a header comes where the '+' line belongs", REPAIR_FASTQ),
            b'>' if !self.is_fastq => (
                "there is a '>' in the middle of a sequence line, as when two files are joined \
                 without a newline",
                "put a line break before it, or give the files as separate inputs",
            ),
            _ => {
                let cause = self.letters.objection(bytes);
                return self.scanner.error(ErrorKind::Alphabet, cause, self.remedy);
            }
        };
        self.scanner.error(ErrorKind::Malformed, cause, remedy)
    }

    /// Reads what follows the letters of a FASTQ record. `header` is as it stood in the file.
    /// Only their count tells where qualities end, for their lines may open with `@` or `+`.
    pub fn read_qualities(&mut self, header: &Header, mut out: Option<&mut Vec<u8>>) -> Result<()> {
        self.read_plus_line(header)?;
        let (mut count, mut line) = (0, self.scanner.line);
        let mut in_line = false;
        while count < self.length || in_line {
            let window = self.scanner.at_least(1)?;
            if window.is_empty() {
                break;
            }
            let line_end = memchr(b'\n', window);
            let piece = &window[..line_end.unwrap_or(window.len())];
            let length = piece.len();
            let mut take = |scores: &[u8]| {
                count += scores.len() as u64;
                if let Some(out) = &mut out {
                    out.extend_from_slice(scores);
                }
            };
            if all_zero(piece, |byte| byte.wrapping_sub(b'!').saturating_sub(b'~' - b'!')) {
                take(piece);
            } else if let Some(bad) = piece.iter().find(|&&b| !b.is_ascii_graphic() && !is_space(b))
            {
                let cause = format!("the byte 0x{bad:02X} is not a quality score");
                return Err(self.scanner.error(ErrorKind::Malformed, cause, REPAIR_FASTQ));
            } else {
                piece.split(|&byte| is_space(byte)).for_each(take);
            }
            if count > self.length {
                let cause = format!(
                    "the qualities of {} do not match its {} letters in number",
                    quote(&header.name),
                    self.length
                );
                return Err(self.malformed_at(line, cause));
            }
            self.scanner.finish_line(length);
            in_line = line_end.is_none();
            if count == 0 {
                line = self.scanner.line;
            }
        }
        if count < self.length {
            let (name, length) = (quote(&header.name), self.length);
            let cause =
                format!("the file is cut short: {name} has {length} letters but {count} qualities");
            return Err(self.malformed_at(line, cause));
        }
        Ok(())
    }

    fn read_plus_line(&mut self, header: &Header) -> Result<()> {
        let length = self.scanner.whole_line(MAX_HEADER_BYTES, "'+' line")?;
        if length == 0 {
            let cause = format!("the file is cut short: {} has no '+' line", quote(&header.name));
            return Err(self.malformed_at(self.record_line, cause));
        }
        if length > 1 {
            self.repeated.parse(&self.scanner.window()[1..length]);
            if !self.repeated.name.is_empty() && self.repeated.name != header.name {
                let (found, expected) = (quote(&self.repeated.name), quote(&header.name));
                let cause = format!("the '+' line names {found}, but the header names {expected}");
                return Err(self.malformed_at(self.scanner.line, cause));
            }
        }
        self.scanner.finish_line(length);
        Ok(())
    }

    fn malformed_at(&self, line: u64, cause: String) -> Error {
        self.scanner.error(ErrorKind::Malformed, cause, REPAIR_FASTQ).at_line(line)
    }
}
