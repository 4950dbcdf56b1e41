//! Things that the user should hear about, though reading goes on.

use std::fmt;

/// What a [`Notice`] is about. A reader gives each kind once, for its first occurrence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoticeKind {
    /// The alphabet was chosen from the content.
    AlphabetChosen,
    /// A record is valid in the alphabet, but looks like another one.
    DoubtfulAlphabet,
    /// Lines above the first header or pattern were skipped.
    TitleSkipped,
    /// A file of bare letters became one record, named after the file.
    NoHeader,
    /// A record had no name and was given one.
    NoName,
    /// A record was renamed because an earlier one has its name.
    DuplicateName,
    /// Text in UTF-16 was decoded to UTF-8.
    Decoded,
    /// Text is not valid UTF-8 and keeps its bytes, or names seem not to be Windows-1252 either.
    NotUtf8,
    /// One of several inputs holds no record.
    EmptyInput,
    /// A pattern has no letters, and so no hits.
    EmptyPattern,
    /// The first row of a list could be a header or a pattern.
    DoubtfulHeader,
    /// One of several columns spelt in the alphabet's letters was taken as the sequence.
    ColumnChosen,
    /// A list for a text index was read as FASTA or FASTQ rather than line by line.
    ListFormatChosen,
    /// A line seems to be a name and a sequence with only a space between, and is one pattern.
    DoubtfulSpace,
    /// A row of a sheet holds a sequence, but is a comment.
    CommentSkipped,
}

/// A one-line message for standard error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice {
    kind: NoticeKind,
    message: String,
}

impl Notice {
    /// What the notice is about.
    pub fn kind(&self) -> NoticeKind {
        self.kind
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

#[derive(Default)]
pub(crate) struct Notices {
    given: u32,
    waiting: Vec<Notice>,
}

impl Notices {
    /// The message is only made the first time, so a million like records cost nothing.
    pub fn give(&mut self, kind: NoticeKind, file: &str, message: impl FnOnce() -> String) {
        let bit = 1 << kind as u32;
        if self.given & bit == 0 {
            self.given |= bit;
            self.waiting.push(Notice { kind, message: format!("{file}: {}", message()) });
        }
    }

    pub fn take(&mut self) -> Vec<Notice> {
        std::mem::take(&mut self.waiting)
    }
}
