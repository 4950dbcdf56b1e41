//! Reads files of rows that name places, such as BED, in any compression and encoding.

use std::path::Path;

use anyhow::{Context as _, Result, anyhow, bail};
use index_reader::{Index, Record};
use sequence_input::{Alphabet, Batch, ErrorKind, Queries, QueryOptions};

use crate::options::record_named;
use crate::table::printable;

pub struct RowFile(Option<Queries>);

impl RowFile {
    pub fn open(path: &Path) -> Result<Self> {
        let options = QueryOptions::new(Alphabet::Text).lines(true).keep_duplicate_names(true);
        Ok(Self(unless_empty(Queries::open([path], &options).map(Some))?))
    }

    /// Calls `visit` with the first fields of each row, one for each of `columns`. Tabs part the
    /// fields, or spaces if a row has no tab. Empty rows, comments and BED's headers are skipped.
    pub fn for_each<const N: usize>(
        self,
        index: &Index,
        columns: [&str; N],
        mut visit: impl FnMut([&[u8]; N]) -> Result<()>,
    ) -> Result<()> {
        let Some(mut lines) = self.0 else { return Ok(()) };
        let mut batch = Batch::new();
        while unless_empty(lines.read_batch(&mut batch))? {
            for line in batch.iter() {
                let mut row = || match split(line.letters(), index) {
                    None => Ok(()),
                    Some(fields) if fields.iter().all(|field| !field.is_empty()) => visit(fields),
                    Some(_) => {
                        bail!("too few fields; give {}, with tabs between", columns.join(" "))
                    }
                };
                row().with_context(|| place(line.name()))?;
            }
        }
        Ok(())
    }
}

/// A line's name, `FILE:LINE`, as the reader's own errors give a place.
fn place(name: &[u8]) -> String {
    let name = printable(name);
    let (file, line) = name.rsplit_once(':').unwrap_or_default();
    format!("{}, line {line}", if file == "-" { "standard input" } else { file })
}

/// A file without rows, as a filter may leave, asks nothing and is no error.
fn unless_empty<T: Default>(outcome: sequence_input::Result<T>) -> Result<T> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::Empty => Ok(T::default()),
        outcome => Ok(outcome?),
    }
}

fn split<'a, const N: usize>(line: &'a [u8], index: &Index) -> Option<[&'a [u8]; N]> {
    let separator = if line.contains(&b'\t') { b'\t' } else { b' ' };
    let mut fields =
        line.split(|&b| b == separator).filter(|f| separator == b'\t' || !f.is_empty());
    let fields: [&[u8]; N] = std::array::from_fn(|_| fields.next().unwrap_or_default());
    let is_header = fields[0].starts_with(b"#") || matches!(fields[0], b"track" | b"browser");
    let skip = line.trim_ascii().is_empty() || is_header && index.record_named(fields[0]).is_none();
    (!skip).then_some(fields)
}

/// The record that a field names, as it is or with the escapes of the command's own tables.
pub fn record<'a>(index: &'a Index, field: &[u8]) -> Result<Record<'a>> {
    if let Some(record) = index.record_named(field) {
        return Ok(record);
    }
    let (mut name, mut bytes) = (Vec::new(), unquoted(field).iter().copied().peekable());
    while let Some(byte) = bytes.next() {
        name.push(match bytes.next_if(|next| byte == b'\\' && b"tn\\".contains(next)) {
            Some(b't') => b'\t',
            Some(b'n') => b'\n',
            _ => byte,
        });
    }
    record_named(index, &name)
}

pub fn position(field: &[u8]) -> Result<u64> {
    let number = str::from_utf8(unquoted(field)).ok().and_then(|text| text.parse().ok());
    number.ok_or_else(|| anyhow!("'{}' is not a position; give digits alone", printable(field)))
}

/// R and spreadsheets put fields in quotes.
fn unquoted(field: &[u8]) -> &[u8] {
    match field.trim_ascii() {
        [b'"', inner @ .., b'"'] => inner,
        bare => bare,
    }
}
