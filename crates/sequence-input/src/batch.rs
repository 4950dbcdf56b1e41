//! Whole records in flat buffers.

use crate::header::Header;

/// A reusable run of whole records. Refilling it allocates nothing once its buffers have grown.
///
/// ```
/// let mut batch = sequence_input::Batch::new();
/// batch.push(b"EcoRI", b"GAATTC");
/// assert_eq!(batch.iter().map(|record| record.letters().len()).sum::<usize>(), 6);
/// ```
#[derive(Clone, Debug)]
pub struct Batch {
    headers: Vec<u8>,
    pub(crate) letters: Vec<u8>,
    pub(crate) qualities: Vec<u8>,
    ends: Vec<Ends>,
    max_records: usize,
    max_bytes: usize,
}

/// Where a record's parts end. They start where those of the record before it end.
#[derive(Clone, Copy, Debug, Default)]
struct Ends {
    name: usize,
    description: usize,
    letters: usize,
    qualities: usize,
    has_qualities: bool,
}

/// One record of a [`Batch`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Record<'a> {
    name: &'a [u8],
    description: &'a [u8],
    letters: &'a [u8],
    qualities: Option<&'a [u8]>,
}

impl<'a> Record<'a> {
    /// The name. One from a sheet or a text may hold spaces.
    pub fn name(&self) -> &'a [u8] {
        self.name
    }

    /// The rest of the header after the name.
    pub fn description(&self) -> &'a [u8] {
        self.description
    }

    /// The letters as the source has them: case, U, IUPAC codes and gaps are kept. May be empty.
    pub fn letters(&self) -> &'a [u8] {
        self.letters
    }

    /// The quality characters of a FASTQ record, one a letter.
    pub fn qualities(&self) -> Option<&'a [u8]> {
        self.qualities
    }
}

impl Default for Batch {
    fn default() -> Self {
        Self::new()
    }
}

impl Batch {
    /// A batch that readers fill up to 16,384 records or 1 MiB.
    pub fn new() -> Self {
        Self::with_limits(1 << 14, 1 << 20)
    }

    /// A batch that readers fill until it has `records` records or `bytes` bytes. Records are
    /// never split, so the last may pass `bytes`, and there is always room for one.
    pub fn with_limits(records: usize, bytes: usize) -> Self {
        Self {
            headers: Vec::new(),
            letters: Vec::new(),
            qualities: Vec::new(),
            ends: Vec::new(),
            max_records: records.max(1),
            max_bytes: bytes.max(1),
        }
    }

    /// The number of records.
    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there is no record.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The letters of all records together.
    pub fn total_letters(&self) -> usize {
        self.letters.len()
    }

    /// The record at `index`, if there is one.
    #[inline]
    pub fn get(&self, index: usize) -> Option<Record<'_>> {
        (index < self.len()).then(|| self.record(index))
    }

    /// The records in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Record<'_>> + DoubleEndedIterator + Clone {
        (0..self.len()).map(|index| self.record(index))
    }

    /// Adds a record as it is, such as a pattern from [`clean_pattern`](crate::clean_pattern).
    #[inline]
    pub fn push(&mut self, name: &[u8], letters: &[u8]) {
        self.letters.extend_from_slice(letters);
        self.finish_named(name);
    }

    /// Removes the records and keeps the memory.
    pub fn clear(&mut self) {
        self.headers.clear();
        self.letters.clear();
        self.qualities.clear();
        self.ends.clear();
    }

    #[inline]
    fn record(&self, index: usize) -> Record<'_> {
        let start = index.checked_sub(1).map_or_else(Ends::default, |before| self.ends[before]);
        let end = self.ends[index];
        Record {
            name: &self.headers[start.description..end.name],
            description: &self.headers[end.name..end.description],
            letters: &self.letters[start.letters..end.letters],
            qualities: end.has_qualities.then(|| &self.qualities[start.qualities..end.qualities]),
        }
    }

    #[inline]
    pub(crate) fn is_full(&self) -> bool {
        let bytes = self.headers.len() + self.letters.len() + self.qualities.len();
        self.ends.len() >= self.max_records || bytes >= self.max_bytes
    }

    /// Closes the record whose letters and qualities have been appended.
    #[inline]
    pub(crate) fn finish(&mut self, header: &Header, has_qualities: bool) {
        self.headers.extend_from_slice(&header.name);
        let name = self.headers.len();
        if !header.description.is_empty() {
            self.headers.extend_from_slice(&header.description);
        }
        self.close(name, has_qualities);
    }

    #[inline]
    pub(crate) fn finish_named(&mut self, name: &[u8]) {
        self.headers.extend_from_slice(name);
        self.close(self.headers.len(), false);
    }

    /// Closes a record that is named by its own letters.
    #[inline]
    pub(crate) fn finish_unnamed(&mut self, has_qualities: bool) {
        let start = self.ends.last().map_or(0, |end| end.letters);
        self.headers.extend_from_slice(&self.letters[start..]);
        self.close(self.headers.len(), has_qualities);
    }

    #[inline]
    fn close(&mut self, name: usize, has_qualities: bool) {
        self.ends.push(Ends {
            name,
            description: self.headers.len(),
            letters: self.letters.len(),
            qualities: self.qualities.len(),
            has_qualities,
        });
    }
}
