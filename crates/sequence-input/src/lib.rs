//! Users' files in, records and patterns out.
//!
//! Three readers share one parser. Each reads a stream once, never seeks, and goes by content:
//! compression, encoding, line ends and format are all detected.
//!
//! | reader | input | delivers |
//! | --- | --- | --- |
//! | [`References`] | what an index is built from | records in pieces, never whole |
//! | [`Queries`] | what is compared with an index | whole records in a [`Batch`] |
//! | [`Patterns`] | what is searched for | whole patterns in a [`Batch`] |
//!
//! Nothing is printed: each reader collects [`Notice`]s for its caller to show.
//!
//! ```
//! use sequence_input::{Alphabet, Input, ReferenceOptions, References};
//!
//! let input = Input::reader("demo.fa", &b">chr1 first\r\nACGT\r\nnnac\r\n"[..]);
//! let mut references = References::open([input], &ReferenceOptions::new())?;
//! assert_eq!(references.alphabet(), Alphabet::Dna);
//! while let Some(header) = references.next_record()? {
//!     assert_eq!(header.name(), b"chr1");
//!     while let Some(letters) = references.next_letters()? {
//!         assert_eq!(letters, b"ACGTnnac");
//!     }
//! }
//! # Ok::<(), sequence_input::Error>(())
//! ```

mod alphabet;
mod batch;
mod clean;
mod compression;
mod detect;
mod encoding;
mod error;
mod fastx;
mod foreign;
mod header;
mod input;
mod letters;
pub mod limits;
mod list;
mod names;
mod notice;
mod overwrite;
mod pattern;
mod patterns;
mod queries;
mod records;
mod references;
mod scanner;
mod sheet;
mod stream;
mod text;

pub use alphabet::Alphabet;
pub use batch::{Batch, Record};
pub use encoding::Encoding;
pub use error::{Error, ErrorKind, Result};
pub use header::Header;
pub use input::{Input, Progress};
pub use list::{ListFormat, PatternOptions};
pub use notice::{Notice, NoticeKind};
pub use overwrite::check_output;
pub use pattern::clean_pattern;
pub use patterns::Patterns;
pub use queries::{Queries, QueryOptions};
pub use references::{ReferenceOptions, References};
