//! The questions that go through a whole query or a whole index. Rows have the command's columns.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;

use index_reader::{Among, Index, MatchMode, Matcher, Span, Strands};
use pyo3::prelude::*;
use sequence_input::{Batch, Queries, QueryOptions};

use crate::failure::{Failure, Result, choose};
use crate::index::{Reader, strands};
use crate::letters::{Letters, bytes_of};
use crate::rows::{MISSING, Rows};

type Strings<'py> = Vec<Bound<'py, PyAny>>;
/// The names and the letters of a file's records, and the notices about it.
type QueryFile = (Vec<Vec<u8>>, Vec<Vec<u8>>, Vec<String>);

/// An index and the threads to use on it.
#[pyclass(frozen, module = "suftree._native")]
pub struct Sweeps {
    index: Arc<Index>,
    threads: usize,
}

impl Sweeps {
    /// Checks the queries and lets `answer` fill the rows, both without the GIL.
    fn with_queries(
        &self,
        py: Python<'_>,
        queries: Strings<'_>,
        answer: impl FnOnce(&[Cow<'_, [u8]>], &mut Rows) -> Result<()> + Send,
    ) -> Result<Rows> {
        let queries = queries.iter().map(bytes_of).collect::<PyResult<Vec<_>>>()?;
        Rows::gather(py, |rows| {
            let letters = Letters::of(&self.index);
            for (number, query) in queries.iter().enumerate() {
                if let Some(cause) = letters.objection(query) {
                    return Err(Failure::query(format!(
                        "query {number}: {cause}; give letters alone, or a file as a pathlib.Path"
                    )));
                }
            }
            answer(&queries, rows)
        })
    }
}

fn push_matches(matcher: Matcher<'_>, queries: &[Cow<'_, [u8]>], rows: &mut Rows) -> Result<()> {
    matcher.for_each(queries, |m| {
        let (record, query, strand) = (m.record as u64, m.query as u64, m.strand as u64);
        rows.push([record, m.start, m.end, query, m.query_start, m.query_end, strand, m.length()])
    })
}

fn push_span(rows: &mut Rows, span: Span) -> Result<()> {
    rows.push([span.record as u64, span.start, span.end, span.len()])
}

#[pymethods]
impl Sweeps {
    #[new]
    fn new(reader: &Reader, threads: usize) -> Self {
        Self { index: reader.0.clone(), threads }
    }

    fn read_queries(&self, py: Python<'_>, path: PathBuf) -> Result<QueryFile> {
        py.detach(|| {
            let options = QueryOptions::new(Letters::of(&self.index).alphabet());
            let mut queries = Queries::open([path], &options)?;
            let (mut batch, mut names, mut letters) = (Batch::new(), Vec::new(), Vec::new());
            while queries.read_batch(&mut batch)? {
                names.extend(batch.iter().map(|query| query.name().to_vec()));
                letters.extend(batch.iter().map(|query| query.letters().to_vec()));
            }
            Ok((names, letters, queries.take_notices().iter().map(ToString::to_string).collect()))
        })
    }

    fn matches(
        &self,
        py: Python<'_>,
        queries: Strings<'_>,
        mode: &str,
        min_length: u64,
        strand: Option<&str>,
    ) -> Result<Rows> {
        use MatchMode::{Mem, Mum, MumRef, Smem};
        let modes = [("mem", Mem), ("mum-ref", MumRef), ("mum", Mum), ("smem", Smem)];
        let matcher = self.index.matcher().mode(choose("mode", mode, &modes)?);
        let matcher = matcher.strands(strands(&self.index, strand)?).min_length(min_length);
        self.with_queries(py, queries, |queries, rows| {
            push_matches(matcher.threads(self.threads), queries, rows)
        })
    }

    fn longest_matches(&self, py: Python<'_>, queries: Strings<'_>) -> Result<Rows> {
        let matcher = self.index.matcher().strands(Strands::Forward).threads(self.threads);
        self.with_queries(py, queries, |queries, rows| {
            let longest = matcher.min_length(1).longest_length(queries)?;
            push_matches(matcher.min_length(longest), queries, rows)
        })
    }

    fn matstats(&self, py: Python<'_>, queries: Strings<'_>) -> Result<Rows> {
        self.with_queries(py, queries, |queries, rows| {
            self.index.for_each_longest_match(queries, self.threads, |found| {
                let (record, start) =
                    found.place.map_or((MISSING, MISSING), |at| (at.record as u64, at.position));
                rows.push([found.query as u64, found.position, found.length, record, start])
            })
        })
    }

    fn longest_common(
        &self,
        py: Python<'_>,
        min_records: Option<usize>,
        records: Option<Vec<usize>>,
    ) -> Result<Rows> {
        let named = records.as_deref().map(Among::Records);
        let among = min_records.map(Among::AtLeast).or(named).unwrap_or(Among::All);
        Rows::gather(py, |rows| {
            self.index.longest_common(among)?.into_iter().try_for_each(|span| push_span(rows, span))
        })
    }

    fn repeats(
        &self,
        py: Python<'_>,
        min_length: Option<u64>,
        strand: Option<&str>,
        longest: bool,
        supermaximal: bool,
    ) -> Result<Rows> {
        let repeats = self.index.repeats().strands(strands(&self.index, strand)?);
        let repeats = repeats.longest(longest).supermaximal(supermaximal).threads(self.threads);
        let repeats = min_length.map_or(repeats, |length| repeats.min_length(length));
        Rows::gather(py, |rows| {
            repeats.for_each(|pair| {
                let (a, b, strand) = (pair.first, pair.second, pair.strand as u64);
                let (record, record2) = (a.record as u64, b.record as u64);
                rows.push([record, a.start, a.end, record2, b.start, b.end, strand, pair.length()])
            })
        })
    }

    fn tandems(&self, py: Python<'_>, min_length: u64) -> Result<Rows> {
        let tandems = self.index.tandems().min_length(min_length).threads(self.threads);
        Rows::gather(py, |rows| {
            tandems.for_each(|run| {
                rows.push([run.record as u64, run.start, run.end, run.period, run.copies()])
            })
        })
    }

    fn palindromes(
        &self,
        py: Python<'_>,
        min_length: Option<u64>,
        mirror: bool,
        longest: bool,
    ) -> Result<Rows> {
        let search = self.index.palindromes().mirror(mirror).longest(longest).threads(self.threads);
        let search = min_length.map_or(search, |length| search.min_length(length));
        Rows::gather(py, |rows| search.for_each(|span| push_span(rows, span)))
    }
}
