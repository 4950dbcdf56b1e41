//! Queries: whole records to compare with an index.

use crate::records::{Records, Settings};
use crate::{Alphabet, Batch, Encoding, Error, ErrorKind, Input, Notice, Progress, Result};

/// How to read queries.
#[derive(Clone, Debug)]
pub struct QueryOptions(Settings);

impl QueryOptions {
    /// Queries for an index of `alphabet`. For a text index each file is a text.
    pub fn new(alphabet: Alphabet) -> Self {
        Self(Settings { alphabet: Some(alphabet), is_query: true, ..Settings::default() })
    }

    /// FASTA as MUMmer takes it: every byte of a sequence line but white space and `>` is a
    /// letter, digits included, and repeated names stay as they are.
    pub fn lenient() -> Self {
        Self(Settings {
            any_letters: true,
            keep_names: true,
            is_query: true,
            ..Settings::default()
        })
    }

    /// Makes each line of a text a record, named `FILE:LINE`.
    #[must_use]
    pub fn lines(mut self, lines: bool) -> Self {
        self.0.lines = lines;
        self
    }

    /// Keeps the bytes of a text: no decoding, and a byte-order mark stays.
    #[must_use]
    pub fn raw(mut self, raw: bool) -> Self {
        self.0.raw = raw;
        self
    }

    /// The encoding of files that have no byte-order mark.
    #[must_use]
    pub fn encoding(mut self, encoding: impl Into<Option<Encoding>>) -> Self {
        self.0.encoding = encoding.into();
        self
    }

    /// Leaves repeated names as they are, and so keeps no table of names.
    #[must_use]
    pub fn keep_duplicate_names(mut self, keep: bool) -> Self {
        self.0.keep_names = keep;
        self
    }
}

/// Reads the records of several inputs, whole, a batch at a time.
///
/// ```
/// use sequence_input::{Alphabet, Batch, Input, Queries, QueryOptions};
///
/// let input = Input::reader("reads.fq", &b"@r1\nACGT\n+\nII#I\n"[..]);
/// let mut queries = Queries::open([input], &QueryOptions::new(Alphabet::Dna))?;
/// let mut batch = Batch::new();
/// while queries.read_batch(&mut batch)? {
///     assert_eq!(batch.get(0).unwrap().qualities(), Some(&b"II#I"[..]));
/// }
/// # Ok::<(), sequence_input::Error>(())
/// ```
pub struct Queries {
    records: Records,
}

impl Queries {
    /// Checks that every input exists, and opens the first.
    pub fn open(
        inputs: impl IntoIterator<Item = impl Into<Input>>,
        options: &QueryOptions,
    ) -> Result<Self> {
        Ok(Self { records: Records::open(inputs.into_iter().map(Into::into), options.0.clone())? })
    }

    /// Replaces the content of `batch` by the next records. False when there are none left.
    /// If the inputs end without a single letter, that is an error.
    pub fn read_batch(&mut self, batch: &mut Batch) -> Result<bool> {
        batch.clear();
        self.records.guarded(|records| fill(records, batch)).inspect_err(|_| batch.clear())?;
        Ok(!batch.is_empty())
    }

    /// The notices that have come up since the last call.
    pub fn take_notices(&mut self) -> Vec<Notice> {
        self.records.notices.take()
    }

    /// A handle that follows this reader, for a progress bar.
    pub fn progress(&self) -> Progress {
        self.records.progress.clone()
    }
}

fn fill(records: &mut Records, batch: &mut Batch) -> Result<()> {
    while !batch.is_full() && records.next_record()? {
        while records.read_piece(&mut batch.letters, Some(&mut batch.qualities))? {
            // Growing ahead of the parser turns a lack of memory into an error, not an abort.
            if batch.letters.try_reserve(1 << 18).is_err() {
                let file = records.scanner().map_or("input", |scanner| &scanner.label);
                let cause = "a query record does not fit in memory";
                return Err(Error::new(
                    ErrorKind::Limit,
                    file,
                    cause,
                    "split it into shorter ones",
                ));
            }
        }
        batch.finish(&records.header, records.is_fastq());
    }
    Ok(())
}
