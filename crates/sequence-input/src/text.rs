//! Text: one record a file, or one a line.

use memchr::memchr;

use crate::error::Result;
use crate::header::Header;
use crate::names::push_number;
use crate::notice::{NoticeKind, Notices};
use crate::scanner::Scanner;
use crate::stream::Stream;

pub(crate) struct Text {
    pub scanner: Scanner,
    name: Vec<u8>,
    lines: bool,
    started: bool,
    /// Whether the text is still watched for bytes that are not UTF-8.
    watching: bool,
    /// How many bytes at the window's start are known to be whole characters.
    checked: usize,
}

impl Text {
    pub fn new(mut stream: Stream, lines: bool, raw: bool, notices: &mut Notices) -> Self {
        if !raw {
            report_encoding(&stream, notices);
        }
        let name = std::mem::take(&mut stream.name);
        let scanner = stream.into_scanner(raw, lines);
        Self { scanner, name, lines, started: false, watching: !raw, checked: 0 }
    }

    pub fn next_header(&mut self, header: &mut Header) -> Result<bool> {
        let found = if self.lines { self.scanner.peek()?.is_some() } else { !self.started };
        self.started = true;
        header.clear();
        header.name.extend_from_slice(&self.name);
        if self.lines {
            header.name.push(b':');
            push_number(&mut header.name, self.scanner.line);
        }
        Ok(found)
    }

    /// Appends the next piece of the record. False if the record has ended.
    pub fn read_letters(&mut self, out: &mut Vec<u8>, notices: &mut Notices) -> Result<bool> {
        if self.checked == 0 {
            self.checked = self.check_window(notices)?;
        }
        let window = &self.scanner.window()[..self.checked];
        let line_end = if self.lines { memchr(b'\n', window) } else { None };
        let length = line_end.unwrap_or(window.len());
        out.extend_from_slice(&window[..length]);
        if line_end.is_some() {
            self.scanner.finish_line(length);
            self.checked -= length + 1;
        } else {
            self.scanner.advance(length);
            self.checked = 0;
        }
        Ok(line_end.is_none() && length > 0)
    }

    /// How much of the window can be delivered: all but a character that its end cuts.
    fn check_window(&mut self, notices: &mut Notices) -> Result<usize> {
        let window = self.scanner.at_least(4)?;
        let length = window.len();
        if self.watching
            && let Err(fault) = std::str::from_utf8(window)
        {
            if fault.valid_up_to() > 0 {
                return Ok(fault.valid_up_to());
            }
            self.watching = false;
            report_not_utf8(&self.scanner.label, notices);
        }
        Ok(length)
    }
}

/// Says what becomes of a text whose start shows that it is not UTF-8.
pub(crate) fn report_encoding(stream: &Stream, notices: &mut Notices) {
    if let Some(encoding) = stream.encoding.filter(|from| from.name().starts_with("UTF-16")) {
        notices.give(NoticeKind::Decoded, &stream.label, || {
            format!("decoded from {} to UTF-8; --raw keeps the bytes", encoding.name())
        });
    } else if std::str::from_utf8(&stream.sample).is_err_and(|fault| fault.error_len().is_some()) {
        report_not_utf8(&stream.label, notices);
    }
}

fn report_not_utf8(file: &str, notices: &mut Notices) {
    notices.give(NoticeKind::NotUtf8, file, || {
        "not valid UTF-8, so its bytes are kept as they are; to decode it, name its encoding, as \
         in --encoding windows-1252"
            .to_owned()
    });
}
