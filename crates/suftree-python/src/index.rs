//! An open index, its facts and its records.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use index_reader::{Alphabet, Index, Place, Record, Strands};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::failure::{Failure, Result, choose};
use crate::letters::{bytes_of, shown};
use crate::rows::Rows;

#[pyclass(frozen, module = "suftree._native")]
pub struct Reader(pub Arc<Index>);

impl Reader {
    fn numbered(&self, number: usize) -> PyResult<Record<'_>> {
        self.0.record(number).ok_or_else(|| PyIndexError::new_err("no record has this number"))
    }
}

/// The strands that `name` stands for; by default, all that the alphabet has.
pub fn strands(index: &Index, name: Option<&str>) -> Result<Strands> {
    let all = if index.alphabet() == Alphabet::Dna { "both" } else { "forward" };
    let choices =
        [("both", Strands::Both), ("forward", Strands::Forward), ("reverse", Strands::Reverse)];
    choose("strand", name.unwrap_or(all), &choices)
}

#[pymethods]
impl Reader {
    #[new]
    fn new(py: Python<'_>, path: PathBuf) -> Result<Self> {
        let index = py.detach(|| Index::open(&path));
        Ok(Self(Arc::new(index.map_err(|error| Failure::opening(error, &path))?)))
    }

    /// The members of `suftree info --json`.
    fn info<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (index, info) = (&self.0, PyDict::new(py));
        info.set_item("alphabet", index.alphabet().name())?;
        info.set_item("ignore_case", index.ignores_case())?;
        info.set_item("format_version", index.format_version())?;
        info.set_item("records", index.record_count())?;
        info.set_item("symbols", index.symbols())?;
        info.set_item("leaves", index.leaf_count())?;
        info.set_item("inner_nodes", index.inner_node_count())?;
        info.set_item("distinct_substrings", index.distinct_substrings())?;
        info.set_item("longest_repeat", index.longest_repeat())?;
        info.set_item("file_bytes", index.file_bytes())?;
        info.set_item("digest", index.digest())?;
        info.set_item("meta", index.meta().collect::<BTreeMap<_, _>>())?;
        info.set_item("sections", index.sections().collect::<BTreeMap<_, _>>())?;
        Ok(info)
    }

    fn record_count(&self) -> usize {
        self.0.record_count()
    }

    fn name(&self, number: usize) -> Result<&[u8]> {
        let name = self.numbered(number)?.name();
        self.0.check_damage()?;
        Ok(name)
    }

    /// A record's length, MD5 and description.
    fn details(&self, number: usize) -> Result<(u64, String, &[u8])> {
        let record = self.numbered(number)?;
        let details = (record.len(), record.md5(), record.description());
        self.0.check_damage()?;
        Ok(details)
    }

    fn number(&self, name: &Bound<'_, PyAny>) -> Result<usize> {
        let name = bytes_of(name)?;
        let record = self.0.record_named(&name);
        self.0.check_damage()?;
        record.map(|record| record.number()).ok_or_else(|| {
            let (path, name) = (self.0.path().display(), shown(&name));
            Failure::unknown_record(format!(
                "{path} has no record named {name}; record_table() lists them"
            ))
        })
    }

    fn extract(
        &self,
        py: Python<'_>,
        number: usize,
        start: u64,
        end: Option<u64>,
    ) -> Result<Vec<u8>> {
        let record = self.numbered(number)?;
        Ok(py.detach(|| record.extract(start..end.unwrap_or(record.len())))?)
    }

    /// `pairs` holds rows of a record, a position, a second record and a second position.
    fn lce(&self, py: Python<'_>, pairs: &[u8]) -> Result<Rows> {
        let place = |record, position| {
            Place::new(u64::from_ne_bytes(record) as usize, u64::from_ne_bytes(position))
        };
        Rows::gather(py, |rows| {
            let mut pairs = pairs.as_chunks::<8>().0.as_chunks::<4>().0.iter();
            pairs.try_for_each(|&[a, b, c, d]| rows.push([self.0.lce(place(a, b), place(c, d))?]))
        })
    }

    fn verify(&self, py: Python<'_>, deep: bool, threads: usize) -> Result<()> {
        let check = if deep { Index::verify_deep } else { Index::verify };
        Ok(py.detach(|| check(&self.0, threads))?)
    }
}
