//! Splits a sheet into rows and cells.
//!
//! General CSV readers let an unclosed quote swallow the rest of the file, and here that would
//! drop patterns without a word.

use memchr::memchr;

use crate::error::{ErrorKind, Result, quote};
use crate::letters::trim_start;
use crate::limits::{MAX_PATTERN_BYTES, MAX_SHEET_COLUMNS};
use crate::notice::{NoticeKind, Notices};
use crate::scanner::Scanner;

/// The delimiter of a sheet of one column: no line holds it.
pub(super) const NO_DELIMITER: u8 = b'\n';

#[derive(Clone, Default)]
pub(super) struct Row {
    /// The line on which the row starts.
    pub line: u64,
    text: Vec<u8>,
    ends: Vec<usize>,
}

impl Row {
    pub fn width(&self) -> usize {
        self.ends.len()
    }

    /// Empty if the row is too short.
    pub fn cell(&self, column: usize) -> &[u8] {
        let Some(&end) = self.ends.get(column) else { return &[] };
        &self.text[column.checked_sub(1).map_or(0, |before| self.ends[before])..end]
    }

    pub fn cells(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.width()).map(|column| self.cell(column))
    }

    pub fn is_blank(&self) -> bool {
        trim_start(&self.text).is_empty()
    }

    /// `#1` is a name, not a comment.
    pub fn is_comment(&self) -> bool {
        let first = trim_start(self.cell(0));
        matches!(first, [b'#' | b';', ..]) && !matches!(first, [b'#', b'0'..=b'9', ..])
    }

    /// A comment that holds a `sequence` may be a pattern with an unlucky name.
    pub fn report_comment(&self, sequence: &[u8], file: &str, notices: &mut Notices) {
        notices.give(NoticeKind::CommentSkipped, file, || {
            format!(
                "{} on line {} is skipped, as is every row that opens with '#' or ';'; \
                 to search for it, remove that mark",
                quote(sequence),
                self.line
            )
        });
    }

    /// Reads the next row, which spans lines if a quoted cell does. False at the end.
    pub fn read(&mut self, scanner: &mut Scanner, delimiter: u8) -> Result<bool> {
        self.text.clear();
        self.ends.clear();
        self.line = scanner.line;
        let mut quoted = false;
        while scanner.peek()?.is_some() {
            let length = scanner.whole_line(MAX_PATTERN_BYTES, "row")?;
            quoted = self.split(&scanner.window()[..length], delimiter, quoted);
            if self.width() > MAX_SHEET_COLUMNS {
                let cause =
                    format!("the row has more than the limit of {MAX_SHEET_COLUMNS} columns");
                return Err(scanner.error(ErrorKind::Limit, cause, "put one pattern in each row"));
            }
            scanner.finish_line(length);
            if !quoted {
                return Ok(true);
            }
            if self.text.len() > MAX_PATTERN_BYTES {
                break;
            }
        }
        if quoted {
            let (cause, remedy) = ("a quote (\") is never closed", "close it or remove it");
            return Err(scanner.error(ErrorKind::Malformed, cause, remedy).at_line(self.line));
        }
        Ok(false)
    }

    /// Adds the cells of one line. True if it ends inside quotes.
    fn split(&mut self, mut line: &[u8], delimiter: u8, mut quoted: bool) -> bool {
        while self.width() <= MAX_SHEET_COLUMNS {
            let indent = line.iter().take_while(|&&byte| byte == b' ').count();
            if !quoted && line.get(indent) == Some(&b'"') {
                (line, quoted) = (&line[indent + 1..], true);
            }
            while quoted {
                let Some(at) = memchr(b'"', line) else {
                    self.text.extend_from_slice(line);
                    self.text.push(b' ');
                    return true;
                };
                // A doubled quote stands for one.
                quoted = line.get(at + 1) == Some(&b'"');
                let end = at + usize::from(quoted);
                self.text.extend_from_slice(&line[..end]);
                line = &line[end + 1..];
            }
            let end = memchr(delimiter, line);
            self.text.extend_from_slice(&line[..end.unwrap_or(line.len())]);
            self.ends.push(self.text.len());
            let Some(end) = end else { break };
            line = &line[end + 1..];
        }
        false
    }
}
