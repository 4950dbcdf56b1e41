//! A window on a stream, with a line count. Parsers above it see only LF line ends.

use std::io::{self, Read};

use memchr::memchr;

use crate::error::{Error, ErrorKind, Result};
use crate::input::Reader;

pub(crate) struct Scanner {
    pub label: String,
    /// The line of the next byte, counted from 1.
    pub line: u64,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    /// `None` once the stream has ended.
    reader: Option<Reader>,
    read_size: usize,
    unify: bool,
    after_cr: bool,
    compressed: bool,
}

impl Scanner {
    pub fn new(
        reader: Reader,
        label: String,
        read_size: usize,
        unify: bool,
        compressed: bool,
    ) -> Self {
        let (reader, buffer) = (Some(reader), Vec::new());
        let (line, start, end, after_cr) = (1, 0, 0, false);
        Self { label, line, buffer, start, end, reader, read_size, unify, after_cr, compressed }
    }

    #[inline]
    pub fn window(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    #[inline]
    pub fn advance(&mut self, bytes: usize) {
        self.start += bytes;
    }

    /// Passes `bytes` bytes and the line end after them, if there is one.
    #[inline]
    pub fn finish_line(&mut self, bytes: usize) {
        self.start += bytes;
        if self.start < self.end {
            self.start += 1;
            self.line += 1;
        }
    }

    /// The window, holding at least `bytes` bytes unless the stream ends first.
    #[inline]
    pub fn at_least(&mut self, bytes: usize) -> Result<&[u8]> {
        while self.end - self.start < bytes && self.fill()? {}
        Ok(self.window())
    }

    #[inline]
    pub fn peek(&mut self) -> Result<Option<u8>> {
        Ok(self.at_least(1)?.first().copied())
    }

    /// Brings the rest of the line into the window and gives its length.
    /// `what` names the line if it is longer than `limit`.
    #[inline]
    pub fn whole_line(&mut self, limit: usize, what: &str) -> Result<usize> {
        let mut length = 0;
        loop {
            let unseen = &self.window()[length..];
            let found = memchr(b'\n', unseen);
            length += found.unwrap_or(unseen.len());
            if length > limit {
                return Err(self.too_long(what, limit as u64));
            }
            if found.is_some() || !self.fill()? {
                return Ok(length);
            }
        }
    }

    /// Reads more into the window. False at the end of the stream.
    #[inline(never)]
    fn fill(&mut self) -> Result<bool> {
        let Some(reader) = &mut self.reader else { return Ok(false) };
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        if self.buffer.len() < self.end + self.read_size {
            self.buffer.resize(self.end + self.read_size, 0);
        }
        let space = &mut self.buffer[self.end..][..self.read_size];
        let read = reader.read(space).map_err(|error| Error::from_io(&self.label, error))?;
        if read == 0 {
            self.reader = None;
        } else if self.unify {
            self.end += unify_line_ends(&mut space[..read], &mut self.after_cr);
        } else {
            self.end += read;
        }
        Ok(read > 0)
    }

    #[cold]
    pub fn error(&self, kind: ErrorKind, cause: impl Into<String>, remedy: &str) -> Error {
        Error::new(kind, &self.label, cause, remedy).at_line(self.line)
    }

    #[cold]
    pub fn too_long(&self, what: &str, limit: u64) -> Error {
        let cause = format!("the {what} is longer than the limit of {limit} bytes");
        self.error(ErrorKind::Limit, cause, "shorten it, or check that this is the right file")
    }

    /// Damage to compressed data garbles the text before a checksum reveals it. So a fault in the
    /// text is blamed on the compression if that fails within the next few megabytes.
    #[cold]
    pub fn root_cause(&mut self, error: Error) -> Error {
        let in_text = matches!(error.kind(), ErrorKind::Malformed | ErrorKind::Alphabet);
        if let Some(reader) = self.reader.take().filter(|_| self.compressed && in_text)
            && let Err(cause) = io::copy(&mut reader.take(1 << 24), &mut io::sink())
        {
            let cause = Error::from_io(&self.label, cause);
            if cause.kind() == ErrorKind::Compression {
                return cause;
            }
        }
        error
    }
}

/// Turns CRLF and lone CR into LF in place and gives the new length. `after_cr` carries a CR at
/// the end of one piece over to the next. A file without CR costs one vector scan.
pub(crate) fn unify_line_ends(bytes: &mut [u8], after_cr: &mut bool) -> usize {
    let (mut from, mut to) = (0, 0);
    while from < bytes.len() {
        if std::mem::take(after_cr) && bytes[from] == b'\n' {
            from += 1;
        }
        let found = memchr(b'\r', &bytes[from..]);
        let length = found.map_or(bytes.len() - from, |at| at + 1);
        if from != to {
            bytes.copy_within(from..from + length, to);
        }
        (from, to) = (from + length, to + length);
        if found.is_some() {
            bytes[to - 1] = b'\n';
            *after_cr = true;
        }
    }
    to
}
