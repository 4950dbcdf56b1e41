//! Rows as tab-separated text or as JSON lines, formatted straight into byte buffers.

use anyhow::Result;
use index_reader::{Index, Span, Strand};

use crate::output::Output;

#[derive(clap::ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    #[value(alias = "tsv")]
    Table,
    Jsonl,
}

/// A format and the names of the columns. Worker threads each take a copy.
#[derive(Clone, Copy)]
pub struct Layout {
    format: Format,
    columns: &'static [&'static str],
}

impl Layout {
    pub fn new(format: Format, columns: &'static [&'static str]) -> Self {
        Self { format, columns }
    }

    pub fn header(self) -> String {
        match self.format {
            Format::Table => format!("#{}\n", self.columns.join("\t")),
            Format::Jsonl => String::new(),
        }
    }

    /// Appends one row, to which `fill` gives a value for each column.
    #[inline(always)]
    pub fn row(self, buffer: &mut Vec<u8>, fill: impl FnOnce(Row<'_>) -> Row<'_>) {
        if self.format == Format::Jsonl {
            buffer.push(b'{');
        }
        let Row { buffer, column, .. } = fill(Row { layout: self, buffer, column: 0 });
        debug_assert_eq!(column, self.columns.len());
        buffer.pop();
        if self.format == Format::Jsonl {
            buffer.push(b'}');
        }
        buffer.push(b'\n');
    }
}

/// A row in the making. Every value is followed by a separator, and the last is taken back.
#[must_use]
pub struct Row<'a> {
    layout: Layout,
    buffer: &'a mut Vec<u8>,
    column: usize,
}

impl Row<'_> {
    #[inline(always)]
    pub fn number(self, number: impl itoa::Integer) -> Self {
        self.value(|buffer, _| push_number(buffer, number))
    }

    #[inline(always)]
    pub fn text(self, text: impl AsRef<[u8]>) -> Self {
        self.value(|buffer, format| push_text(buffer, format, text.as_ref()))
    }

    /// A text that may well be the same as in the row before, where it had the same `key`.
    #[inline(always)]
    pub fn repeated<'t>(
        self,
        memo: &mut Memo,
        key: usize,
        text: impl FnOnce() -> &'t [u8],
    ) -> Self {
        self.value(|buffer, format| {
            buffer.extend_from_slice(memo.get(key, |escaped| push_text(escaped, format, text())));
        })
    }

    /// The name of the record with this number.
    #[inline(always)]
    pub fn record(self, names: &mut Names<'_>, record: usize) -> Self {
        let index = names.index;
        self.repeated(&mut names.memo, record, || record_name(index, record))
    }

    /// Three columns: the record, the start and the end.
    #[inline(always)]
    pub fn span(self, names: &mut Names<'_>, span: Span) -> Self {
        self.record(names, span.record).number(span.start).number(span.end)
    }

    #[inline(always)]
    pub fn strand(self, strand: Strand) -> Self {
        let sign = if strand == Strand::Forward { b'+' } else { b'-' };
        self.value(|buffer, format| match format {
            Format::Table => buffer.push(sign),
            Format::Jsonl => buffer.extend_from_slice(&[b'"', sign, b'"']),
        })
    }

    /// No value: `.` or `null`.
    pub fn missing(self) -> Self {
        self.value(|buffer, format| match format {
            Format::Table => buffer.push(b'.'),
            Format::Jsonl => buffer.extend_from_slice(b"null"),
        })
    }

    #[inline(always)]
    fn value(mut self, push: impl FnOnce(&mut Vec<u8>, Format)) -> Self {
        let format = self.layout.format;
        if format == Format::Jsonl {
            push_key(self.buffer, self.layout.columns[self.column]);
        }
        push(self.buffer, format);
        self.buffer.push(if format == Format::Table { b'\t' } else { b',' });
        self.column += 1;
        self
    }
}

/// The bytes that were made for the latest key.
#[derive(Default)]
pub struct Memo {
    key: Option<usize>,
    bytes: Vec<u8>,
}

impl Memo {
    #[inline(always)]
    pub fn get(&mut self, key: usize, make: impl FnOnce(&mut Vec<u8>)) -> &[u8] {
        if self.key != Some(key) {
            self.key = Some(key);
            self.bytes.clear();
            make(&mut self.bytes);
        }
        &self.bytes
    }
}

/// The names for one column of records.
pub struct Names<'a> {
    index: &'a Index,
    memo: Memo,
}

impl<'a> Names<'a> {
    pub fn new(index: &'a Index) -> Self {
        Self { index, memo: Memo::default() }
    }
}

/// Only a damaged index yields a number that has no record, and it reports that itself.
pub fn record_name(index: &Index, record: usize) -> &[u8] {
    index.record(record).map_or(&[], |record| record.name())
}

/// An output with its header written.
pub struct Table {
    pub layout: Layout,
    pub output: Output,
}

impl Table {
    pub fn new(mut output: Output, layout: Layout) -> Result<Self> {
        output.write(layout.header().as_bytes())?;
        Ok(Self { layout, output })
    }

    #[inline(always)]
    pub fn row(&mut self, fill: impl FnOnce(Row<'_>) -> Row<'_>) -> Result<()> {
        let layout = self.layout;
        self.output.append(|buffer| layout.row(buffer, fill))
    }

    /// Looking up a name may have met damage that no query has reported yet.
    pub fn finish(self, index: &Index) -> Result<()> {
        index.check_damage()?;
        self.output.finish()
    }
}

#[inline(always)]
pub fn push_number(buffer: &mut Vec<u8>, number: impl itoa::Integer) {
    buffer.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

fn push_key(buffer: &mut Vec<u8>, key: &str) {
    buffer.push(b'"');
    buffer.extend_from_slice(key.as_bytes());
    buffer.extend_from_slice(b"\":");
}

fn push_text(buffer: &mut Vec<u8>, format: Format, text: &[u8]) {
    match format {
        Format::Table => push_field(buffer, text),
        Format::Jsonl => push_json(buffer, text),
    }
}

/// Appends a field of a table.
pub fn push_field(buffer: &mut Vec<u8>, text: &[u8]) {
    // A fold has no early exit, so it becomes vector code.
    if !text.iter().fold(false, |any, byte| any | matches!(byte, b'\t' | b'\n' | b'\\')) {
        return buffer.extend_from_slice(text);
    }
    for &byte in text {
        match byte {
            b'\t' => buffer.extend_from_slice(b"\\t"),
            b'\n' => buffer.extend_from_slice(b"\\n"),
            b'\\' => buffer.extend_from_slice(b"\\\\"),
            _ => buffer.push(byte),
        }
    }
}

/// Appends a JSON string. JSON cannot hold a byte that is not UTF-8, so such a byte becomes the
/// four characters `\xNN`, which keeps different names apart.
pub fn push_json(buffer: &mut Vec<u8>, text: &[u8]) {
    buffer.push(b'"');
    for chunk in text.utf8_chunks() {
        for &byte in chunk.valid().as_bytes() {
            match byte {
                b'"' | b'\\' => buffer.extend_from_slice(&[b'\\', byte]),
                b'\t' => buffer.extend_from_slice(b"\\t"),
                b'\n' => buffer.extend_from_slice(b"\\n"),
                ..b' ' => buffer.extend_from_slice(format!("\\u{byte:04x}").as_bytes()),
                _ => buffer.push(byte),
            }
        }
        for byte in chunk.invalid() {
            buffer.extend_from_slice(format!("\\\\x{byte:02x}").as_bytes());
        }
    }
    buffer.push(b'"');
}

/// Users' bytes for people to read: what could drive a terminal, or is not UTF-8, is escaped.
pub fn printable(text: impl AsRef<[u8]>) -> String {
    let mut shown = String::new();
    for chunk in text.as_ref().utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '\\' | '\t' | '\n' | '\r' => shown.extend(c.escape_default()),
                _ if c.is_control() => {
                    shown += &c.to_string().as_bytes().escape_ascii().to_string();
                }
                _ => shown.push(c),
            }
        }
        shown += &chunk.invalid().escape_ascii().to_string();
    }
    shown
}
