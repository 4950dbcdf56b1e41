//! One error type: the file, the place, the cause and the remedy.

use std::{fmt, io};

/// The result of reading input.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why input was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operating system could not open or read the file.
    Io(io::ErrorKind),
    /// Compressed data is cut short or damaged.
    Compression,
    /// The bytes are not valid in their encoding.
    Encoding,
    /// The file is in a format that is not read, such as GenBank or BAM.
    ForeignFormat,
    /// The file breaks the rules of its format.
    Malformed,
    /// A letter or an input does not belong to the alphabet.
    Alphabet,
    /// There is no sequence at all.
    Empty,
    /// The sequence column of a sheet is ambiguous or missing.
    Column,
    /// The input is past one of the [`limits`](crate::limits), or memory ran out.
    Limit,
    /// The output path is one of the inputs.
    OutputIsInput,
    /// The options do not fit the input or each other.
    Usage,
}

/// Refused input, displayed as `FILE, line N: CAUSE; REMEDY`.
///
/// A reader that has returned an error returns it again on every later call.
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Box<Details>);

// Boxed so that the `Result`s of the parser's inner loops fit in registers.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{file}{place}: {cause}; {remedy}")]
struct Details {
    kind: ErrorKind,
    file: String,
    place: Place,
    cause: String,
    remedy: String,
}

#[derive(Clone, Copy, Debug)]
enum Place {
    Whole,
    Line(u64),
    Offset(u64),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole => Ok(()),
            Self::Line(line) => write!(f, ", line {line}"),
            Self::Offset(offset) => write!(f, ", offset {offset}"),
        }
    }
}

impl Error {
    #[cold]
    pub(crate) fn new(
        kind: ErrorKind,
        file: &str,
        cause: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Self {
        let (cause, remedy) = (cause.into(), remedy.into());
        Self(Box::new(Details { kind, file: file.to_owned(), place: Place::Whole, cause, remedy }))
    }

    /// Unwraps an error of ours that travelled through `Read`, or describes the system's.
    pub(crate) fn from_io(file: &str, error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error| {
            let remedy = match error.kind() {
                io::ErrorKind::NotFound => "check the path",
                io::ErrorKind::PermissionDenied => "check its permissions",
                _ => "check the file and the device that holds it",
            };
            Self::new(ErrorKind::Io(error.kind()), file, format!("cannot read it: {error}"), remedy)
        })
    }

    pub(crate) fn at_line(mut self, line: u64) -> Self {
        self.0.place = Place::Line(line);
        self
    }

    pub(crate) fn at_offset(mut self, offset: u64) -> Self {
        self.0.place = Place::Offset(offset);
        self
    }

    /// The kind of fault.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file, as it is shown in the message.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The line of the fault, counted from 1, if it has one.
    pub fn line(&self) -> Option<u64> {
        if let Place::Line(line) = self.0.place { Some(line) } else { None }
    }

    /// The byte offset at which decompression or decoding failed, if it did.
    pub fn offset(&self) -> Option<u64> {
        if let Place::Offset(offset) = self.0.place { Some(offset) } else { None }
    }
}

/// Users' bytes for a message, with control characters escaped so that they cannot drive a terminal.
pub(crate) fn printable(bytes: &[u8]) -> String {
    let mut shown = String::new();
    for c in String::from_utf8_lossy(bytes).chars() {
        if c.is_control() { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown
}

/// The start of users' bytes, in quotes.
pub(crate) fn quote(bytes: &[u8]) -> String {
    const SHOWN: usize = 48;
    let more = if bytes.len() > SHOWN { "..." } else { "" };
    format!("'{}{more}'", printable(&bytes[..bytes.len().min(SHOWN)]))
}
