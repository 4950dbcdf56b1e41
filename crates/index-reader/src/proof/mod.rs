//! The proof that every section is right for the stored text.
//!
//! Each step reads only sections that earlier steps have proven, and works out what the next must
//! hold from its definition. It shares the format's views with the builder, and none of its logic.
//!
//! | step | proves |
//! | --- | --- |
//! | `padding` | every byte that holds no value is zero |
//! | `tables` | records, names, segments, the directory, the text's form, the lists of changes |
//! | `hashes` | the digest and each record's MD5 |
//! | `sample` | the sample's ranks, LCPs and sparse table |
//! | `leaves`, `totals` | leaves, depths, edges, the jump table, minima, the tree's figures |
//! | `nodes` | the records of the large nodes, and their entries |

mod hashes;
mod leaves;
mod nodes;
mod padding;
mod sample;
mod tables;
mod totals;

use std::fmt::Display;

use index_format::{FormatError, Section, Sections};

use crate::{Error, Index, Result};

/// The outcome of a step.
type Proof<T = ()> = Result<T, FormatError>;

impl Index {
    /// Proves that every section and every stored figure is right for the stored text, on `threads`
    /// threads (0: all cores). It includes [`verify`](Self::verify). The error names the section
    /// and the place of a fault.
    ///
    /// The time is close to linear on any text. Beside the mapped file it needs about half a byte
    /// of memory a symbol. To prove that the text is the one you want, compare the
    /// [`digest`](Self::digest) too. Descriptions and notes are free text that only their checksums
    /// protect.
    ///
    /// ```
    /// # let mut records = index_builder::Records::new(index_builder::Alphabet::Dna);
    /// # records.push("chr1", "TTGATTACANNTGTAATC")?;
    /// # let bytes = index_builder::Builder::new().build_in_memory(records)?;
    /// let index = index_reader::Index::from_bytes(bytes)?;
    /// index.verify_deep(0)?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn verify_deep(&self, threads: usize) -> Result<()> {
        self.verify_deep_with_progress(threads, |_, _| {})
    }

    /// Like [`verify_deep`](Self::verify_deep). Now and then it calls `progress`, on this thread,
    /// with the number of leaves that are proven and the number of all.
    pub fn verify_deep_with_progress(
        &self,
        threads: usize,
        mut progress: impl FnMut(u64, u64),
    ) -> Result<()> {
        let (file, total) = (self.file(), self.leaf_count());
        progress(0, total);
        self.verify_text(threads)?;
        let mut prove = || {
            let sample = sample::prove(file, threads)?;
            let mut totals = totals::Totals::new(file);
            leaves::prove(file, &sample, threads, |stretch| progress(totals.add(stretch), total))?;
            totals.finish()?;
            nodes::prove(file, threads)
        };
        prove().map_err(|fault| Error::format(self.path(), fault))
    }

    /// The first part of [`verify_deep`](Self::verify_deep): the checksums, the records' tables,
    /// and that the [`digest`](Self::digest) and the MD5s are those of the stored letters.
    pub fn verify_text(&self, threads: usize) -> Result<()> {
        self.verify(threads)?;
        let file = self.file();
        (padding::prove(file).and_then(|()| tables::prove(file)))
            .and_then(|()| hashes::prove(file, threads))
            .map_err(|fault| Error::format(self.path(), fault))
    }
}

#[cold]
fn fault(section: Section, cause: impl Display) -> FormatError {
    FormatError::damaged(section.name(), cause.to_string())
}

/// Holds entry `index` of `section` to the value that it must have.
#[inline(always)]
fn expect(section: Section, index: u64, found: u64, expected: u64) -> Proof {
    if found == expected { Ok(()) } else { Err(wrong_entry(section, index, found, expected)) }
}

#[cold]
fn wrong_entry(section: Section, index: u64, found: u64, expected: u64) -> FormatError {
    fault(section, format_args!("entry {index} is {found} and should be {expected}"))
}

/// Holds a whole packed array to the values that it must have.
fn expect_array(
    file: &impl Sections,
    section: Section,
    values: impl Iterator<Item = u64>,
) -> Proof {
    let array = file.array(section);
    (0..array.len()).zip(values).try_for_each(|(i, value)| expect(section, i, array.get(i), value))
}

/// Holds a figure of the metadata to the value that it must have.
fn expect_figure<T: PartialEq + Display>(name: &str, found: T, expected: T) -> Proof {
    if found == expected {
        return Ok(());
    }
    Err(fault(Section::Metadata, format_args!("`{name}` is {found} and should be {expected}")))
}

/// The first fault among checks that only mean something once others have passed. A misplaced leaf
/// makes a depth look wrong, for instance, maybe before it is seen to be out of order.
#[derive(Default)]
struct Deferred(Option<FormatError>);

impl Deferred {
    #[inline(always)]
    fn expect(&mut self, section: Section, index: u64, found: u64, expected: u64) {
        if found != expected && self.0.is_none() {
            self.0 = Some(wrong_entry(section, index, found, expected));
        }
    }

    fn append(&mut self, later: Self) {
        self.0 = self.0.take().or(later.0);
    }

    fn finish(self) -> Proof {
        self.0.map_or(Ok(()), Err)
    }
}
