//! Ukkonen's tree over letters and records, for callers.

use std::fmt;
use std::path::Path;

use index_format::BLANK;

use super::Tree;
use crate::{Algorithm, Alphabet, Builder, Records, Result, Summary};

/// A suffix tree in memory that takes letters one at a time and answers questions in between.
///
/// Each letter takes amortized constant time, by Ukkonen's algorithm. The tree needs up to 27 bytes
/// a letter while it grows and 48 while it is saved, and holds fewer than 2³¹ letters.
///
/// ```
/// use index_builder::{Alphabet, OnlineTree};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("demo.stx");
/// let mut tree = OnlineTree::new(Alphabet::Text);
/// tree.begin("fruit", "")?;
/// tree.extend("banan")?;
/// assert_eq!(tree.count("ana"), 1);
/// tree.push(b'a')?;
/// assert_eq!(tree.count("ana"), 2);
/// assert!(!tree.contains("nab"));
/// tree.save(&path)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct OnlineTree {
    pub(crate) records: Records,
    pub(crate) tree: Tree,
    symbol_of: [u16; 256],
}

impl OnlineTree {
    /// An empty tree.
    pub fn new(alphabet: Alphabet) -> Self {
        Self::over(Records::new(alphabet))
    }

    /// Like [`new`](Self::new), but a text matches whatever its ASCII case. DNA and protein
    /// always do.
    pub fn ignoring_case(alphabet: Alphabet) -> Self {
        Self::over(Records::ignoring_case(alphabet))
    }

    fn over(records: Records) -> Self {
        let symbol_of = records.alphabet.symbol_table(records.ignore_case);
        Self { records, tree: Tree::with_capacity(0), symbol_of }
    }

    /// Starts a record. No occurrence crosses from one record into the next.
    pub fn begin(&mut self, name: impl AsRef<[u8]>, description: impl AsRef<[u8]>) -> Result<()> {
        self.records.begin(name, description)?;
        self.tree.end_segment();
        Ok(())
    }

    /// Adds a letter to the record that was begun last. A blank matches nothing.
    pub fn push(&mut self, letter: u8) -> Result<()> {
        // The end marker that will follow the letter needs room too.
        Algorithm::Ukkonen.check_len(u64::from(self.tree.len()) + 2)?;
        self.records.extend([letter])?;
        match self.symbol_of[usize::from(letter)] {
            BLANK => self.tree.end_segment(),
            symbol => self.tree.push(symbol + 1),
        }
        Ok(())
    }

    /// Adds each of `letters` in turn.
    pub fn extend(&mut self, letters: impl AsRef<[u8]>) -> Result<()> {
        letters.as_ref().iter().try_for_each(|&letter| self.push(letter))
    }

    /// The number of letters so far, blanks included.
    pub fn symbols(&self) -> u64 {
        self.records.symbols()
    }

    /// Whether [`count`](Self::count) is above zero, in time proportional to the pattern's length.
    pub fn contains(&self, pattern: impl AsRef<[u8]>) -> bool {
        self.encode(pattern.as_ref()).is_some_and(|pattern| self.tree.find(&pattern).is_some())
    }

    /// How often `pattern` occurs so far on the forward strand, overlaps included, in time
    /// proportional to its length plus the count. An empty pattern, or one with a blank, counts 0.
    pub fn count(&self, pattern: impl AsRef<[u8]>) -> u64 {
        self.encode(pattern.as_ref()).map_or(0, |pattern| self.tree.count(&pattern))
    }

    /// Writes the tree as an index, with the bytes that any other algorithm gives. For notes and
    /// other options, pass the tree to [`Builder::build`] instead.
    pub fn save(self, path: impl AsRef<Path>) -> Result<Summary> {
        Builder::new().build(self, path)
    }

    fn encode(&self, pattern: &[u8]) -> Option<Vec<u16>> {
        let symbols = pattern.iter().map(|&letter| self.symbol_of[usize::from(letter)]);
        let symbols = symbols.map(|symbol| (symbol != BLANK).then_some(symbol + 1));
        symbols.collect::<Option<Vec<_>>>().filter(|symbols| !symbols.is_empty())
    }
}

impl fmt::Debug for OnlineTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("OnlineTree").field(&self.records).finish()
    }
}
