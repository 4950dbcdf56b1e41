//! Maps a suftree index file and answers questions on its suffix tree.
//!
//! ```
//! use index_reader::{Index, Strand};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("demo.stx");
//! # let mut records = index_builder::Records::new(index_builder::Alphabet::Dna);
//! # records.push("chr1", "TTGATTACANNTGTAATC")?;
//! # index_builder::Builder::new().build(records, &path)?;
//! let index = Index::open(&path)?;
//! assert_eq!(index.count("GATTACA")?, 2);
//! let hits = index.search().mismatches(1).locate_sorted("GATTTCA")?;
//! assert_eq!((hits[0].start, hits[0].strand, hits[0].mismatches), (2, Strand::Forward, 1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | question | start from |
//! | --- | --- |
//! | Where is this pattern? | [`Index::search`] |
//! | What does a query share with the index? | [`Index::matcher`], [`Index::matching_statistics`] |
//! | What do the records share? | [`Index::longest_common`], [`Index::lce`] |
//! | What repeats? | [`Index::repeats`], [`Index::tandems`], [`Index::palindromes`] |
//! | Is the file right, and what changed? | [`Index::verify_deep`], [`Index::diff`] |
//! | Anything else | the tree itself: [`Index::root`], [`Index::cursor`] |
//!
//! Coordinates are 0-based, half-open, within a record and on the forward strand. A blank, such as
//! N in DNA, keeps its position and matches nothing.
//!
//! # Damaged files
//!
//! Opening checks the header alone; [`Index::verify`] checks every byte. No content makes a query
//! panic, loop or read out of bounds. A query that meets an impossible value returns
//! [`ErrorKind::Damaged`], and so does every later one. [`Node`] and [`Record`] have no errors to
//! return: they give a harmless value, and [`Index::check_damage`] then reports the damage.

mod checksums;
mod diff;
mod error;
mod flat;
mod index;
mod mapping;
mod matching;
#[doc(hidden)]
pub mod parallel;
mod place;
mod proof;
mod record;
mod search;
mod strings;
mod structure;
mod tree;
mod vector;

pub use diff::{Change, ChangeKind};
pub use error::{Error, ErrorKind};
pub use index::Index;
pub use index_format::Alphabet;
pub use matching::{LongestMatch, Match, MatchMode, Matcher, MatchingStatistics};
pub use place::{Place, Span, Strand, Strands};
pub use record::Record;
pub use search::{Ambiguous, Hit, Hits, Method, Search};
pub use structure::{Among, Palindromes, Repeat, Repeats, Tandem, Tandems};
pub use tree::{BottomUp, Children, Cursor, Leaf, Leaves, Node, TopDown};

type Result<T, E = Error> = std::result::Result<T, E>;
