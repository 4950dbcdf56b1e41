//! Builds the generalized suffix tree of some records and writes it as one suftree index file.
//!
//! ```
//! use index_builder::{Alphabet, Builder, Records};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("demo.stx");
//! let mut records = Records::new(Alphabet::Dna);
//! records.push("first", "GATTACANNNNGATT")?;
//! records.push("second", "acgtacgt")?;
//! let summary = Builder::new().meta("assembly", "demo").build(records, &path)?;
//! assert_eq!(summary.symbols, 23);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The bytes of the file depend on the records and the notes alone, not on threads, memory,
//! algorithm or parts. The file appears under its name only when it is whole and on disk.
//!
//! Data goes one way: `records` packs the letters, `prepare` adds the tables and the sorted
//! sample, `sort` yields the suffixes in order, `tree` turns them into sections, and `output`
//! stores those. `classic` holds two textbook algorithms that can stand in for `sort`.

mod bits;
mod budget;
mod builder;
mod classic;
mod error;
mod locator;
mod mapping;
mod output;
mod parts;
mod prepare;
mod progress;
mod records;
mod sort;
mod tree;
mod vector;

pub use builder::{Builder, Source, Summary};
pub use classic::{Algorithm, OnlineTree};
pub use error::Error;
pub use index_format::Alphabet;
pub use output::{check_output, remove_temporary_files};
pub use parts::Part;
pub use progress::{Progress, Stage};
pub use records::Records;

type Result<T> = std::result::Result<T, Error>;
