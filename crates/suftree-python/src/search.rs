//! Batches of patterns.

use std::borrow::Cow;
use std::sync::Arc;

use index_reader::{Ambiguous, Index, Strands};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList};

use crate::failure::{Failure, Result, choose};
use crate::index::{Reader, strands};
use crate::letters::{Letters, bytes_of, shown};
use crate::rows::Rows;

#[derive(FromPyObject)]
enum Patterns<'py> {
    Strings(Bound<'py, PyList>),
    /// The memory of a NumPy array of byte strings, and the width to which NULs pad each.
    Padded(Bound<'py, PyBytes>, usize),
}

/// A search's error, before the pattern at fault is named.
enum Stop {
    Reader(index_reader::Error),
    Rows(Failure),
}

impl From<index_reader::Error> for Stop {
    fn from(error: index_reader::Error) -> Self {
        Self::Reader(error)
    }
}

/// The options of a search.
#[pyclass(frozen, module = "suftree._native")]
pub struct Search {
    index: Arc<Index>,
    strands: Strands,
    mismatches: u32,
    ambiguous: Ambiguous,
    anchors: (bool, bool),
    threads: usize,
}

impl Search {
    fn search(&self) -> index_reader::Search<'_> {
        let search = self.index.search().strands(self.strands).ambiguous(self.ambiguous);
        let (prefix, suffix) = self.anchors;
        search.mismatches(self.mismatches).prefix(prefix).suffix(suffix).threads(self.threads)
    }

    /// Cleans the patterns and lets `answer` fill the rows, both without the GIL.
    fn run(
        &self,
        py: Python<'_>,
        patterns: Patterns<'_>,
        answer: impl FnOnce(&[Cow<'_, [u8]>], &mut Rows) -> std::result::Result<(), Stop> + Send,
    ) -> Result<Rows> {
        // Owning the strings keeps their bytes alive, whatever another thread does to the list.
        let strings: Vec<Bound<'_, PyAny>>;
        let mut given: Vec<Cow<'_, [u8]>> = Vec::new();
        match &patterns {
            Patterns::Strings(list) => {
                strings = list.iter().collect();
                given.reserve_exact(strings.len());
                for string in &strings {
                    given.push(bytes_of(string)?);
                }
            }
            Patterns::Padded(memory, width) => {
                given.extend(memory.as_bytes().chunks((*width).max(1)).map(|cell| {
                    cell[..cell.iter().rposition(|&byte| byte != 0).map_or(0, |at| at + 1)].into()
                }));
            }
        }
        Rows::gather(py, |rows| {
            let letters = Letters::of(&self.index);
            for pattern in &mut given {
                if let Cow::Owned(cleaned) = letters.pattern(pattern)? {
                    *pattern = cleaned.into();
                }
            }
            answer(&given, rows).map_err(|stop| match stop {
                Stop::Rows(failure) => failure,
                Stop::Reader(error) => match error.pattern().and_then(|number| given.get(number)) {
                    Some(pattern) => Failure::query(format!("pattern {}: {error}", shown(pattern))),
                    None => error.into(),
                },
            })
        })
    }
}

#[pymethods]
impl Search {
    /// `anchors` are `prefix` and `suffix`.
    #[new]
    fn new(
        reader: &Reader,
        strand: Option<&str>,
        mismatches: u32,
        ambiguous: &str,
        anchors: (bool, bool),
        threads: usize,
    ) -> Result<Self> {
        let rules = [("set", Ambiguous::Set), ("mismatch", Ambiguous::Mismatch)];
        let (index, ambiguous) = (reader.0.clone(), choose("ambiguous", ambiguous, &rules)?);
        Ok(Self {
            strands: strands(&index, strand)?,
            index,
            mismatches,
            ambiguous,
            anchors,
            threads,
        })
    }

    /// A count for each pattern, which stops at `max_hits`.
    fn count(&self, py: Python<'_>, patterns: Patterns<'_>, max_hits: Option<u64>) -> Result<Rows> {
        let search = max_hits.map_or(self.search(), |limit| self.search().max_hits(limit));
        self.run(py, patterns, |patterns, rows| {
            *rows = search.count_batch(patterns)?.into();
            Ok(())
        })
    }

    fn locate(
        &self,
        py: Python<'_>,
        patterns: Patterns<'_>,
        max_hits: Option<u64>,
        first: Option<u64>,
    ) -> Result<Rows> {
        let search = max_hits.map_or(self.search(), |limit| self.search().max_hits(limit));
        let search = first.map_or(search, |limit| search.first(limit));
        self.run(py, patterns, |patterns, rows| {
            search.locate_batch(patterns, |pattern, hit| {
                let (record, pattern, strand) =
                    (hit.record as u64, pattern as u64, hit.strand as u64);
                let row = [record, hit.start, hit.end, pattern, hit.mismatches.into(), strand];
                rows.push(row).map_err(Stop::Rows)
            })
        })
    }

    fn records(&self, py: Python<'_>, patterns: Patterns<'_>) -> Result<Rows> {
        self.run(py, patterns, |patterns, rows| {
            self.search().records_batch(patterns, |pattern, record| {
                rows.push([pattern as u64, record as u64]).map_err(Stop::Rows)
            })
        })
    }
}
