//! Results as rows of 64-bit numbers, which `_tables.py` turns into columns.

use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::failure::Result;

/// Python's signal handlers get a turn after this many rows.
const ROWS_BETWEEN_SIGNALS: usize = 1 << 18;

/// Becomes -1.
pub const MISSING: u64 = u64::MAX;

/// It arrives in Python as a `bytearray`.
#[derive(Default)]
pub struct Rows(Vec<u64>);

impl Rows {
    /// The rows that `work` pushes while the GIL is released.
    pub fn gather(
        py: Python<'_>,
        work: impl FnOnce(&mut Self) -> Result<()> + Send,
    ) -> Result<Self> {
        let mut rows = Self::default();
        py.detach(|| work(&mut rows))?;
        Ok(rows)
    }

    #[inline]
    pub fn push<const N: usize>(&mut self, row: [u64; N]) -> Result<()> {
        if self.0.try_reserve(N).is_err() {
            let message = "the result does not fit in memory; ask for less at once";
            return Err(PyMemoryError::new_err(message).into());
        }
        self.0.extend(row);
        if self.0.len().is_multiple_of(N * ROWS_BETWEEN_SIGNALS) {
            Python::attach(|py| py.check_signals())?;
        }
        Ok(())
    }
}

impl From<Vec<u64>> for Rows {
    fn from(column: Vec<u64>) -> Self {
        Self(column)
    }
}

impl<'py> IntoPyObject<'py> for Rows {
    type Target = PyByteArray;
    type Output = Bound<'py, PyByteArray>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        PyByteArray::new_with(py, 8 * self.0.len(), |bytes| {
            for (slot, number) in bytes.as_chunks_mut().0.iter_mut().zip(self.0) {
                *slot = number.to_ne_bytes();
            }
            Ok(())
        })
    }
}
