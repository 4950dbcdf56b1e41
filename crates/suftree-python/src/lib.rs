//! `suftree._native`, the private half of the Python module.
//!
//! It carries letters in and rows of numbers out, and holds the GIL for neither search nor build.
//! The public interface, with its defaults, names and NumPy arrays, is in `python/suftree`.
#![cfg(feature = "python")]

mod build;
mod failure;
mod index;
mod letters;
mod rows;
mod search;
mod sweeps;
mod tree;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<build::Builder>()?;
    module.add_class::<index::Reader>()?;
    module.add_class::<search::Search>()?;
    module.add_class::<sweeps::Sweeps>()?;
    module.add_class::<tree::Tree>()
}
