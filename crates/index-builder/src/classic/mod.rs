//! Two textbook algorithms that confirm the default one by other means.
//!
//! Both work on one string: every segment followed by an end marker. An end marker equals no
//! other, sorts before every symbol, and sorts among the others by position. Both yield the suffix
//! and LCP arrays, and every section that depends on the order is derived from those.

mod dc3;
mod online;
mod ukkonen;

use std::fmt;

use index_format::{Metadata, Text, Words};

use crate::output::Output;
use crate::prepare::Prepared;
use crate::progress::Reporter;
use crate::sort::{PIECE, Sorted, edge_symbol};
use crate::tree::{RunMaker, TreeWriter};
use crate::{Error, Result, Stage, Summary, budget};

pub use online::OnlineTree;
pub(crate) use ukkonen::Tree;

/// The end marker. Symbol `s` stands in the string as `s + 1`.
const END: u16 = 0;
/// The most symbols and end markers together: a tree's 32-bit references spend a bit on the kind.
const LIMIT: u64 = (1 << 31) - 1;

/// How the suffixes are put in order. Every algorithm writes the same bytes.
///
/// ```
/// use index_builder::{Algorithm, Alphabet, Builder, Records};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("demo.stx");
/// let mut records = Records::new(Alphabet::Text);
/// records.push("river", "mississippi")?;
/// Builder::new().algorithm(Algorithm::Dc3).build(records, &path)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// A parallel sort in passes: the fastest, and the only one that can work in little memory or
    /// in parts.
    #[default]
    Sort,
    /// The skew algorithm of Kärkkäinen and Sanders, then LCPs after Kasai and others. It takes
    /// linear time on one thread and up to 24 bytes a symbol, for fewer than 2³¹ symbols.
    Dc3,
    /// Ukkonen's online construction; see also [`OnlineTree`]. It takes linear time on one thread
    /// and up to 48 bytes a symbol, for fewer than 2³¹ symbols.
    Ukkonen,
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Sort => "sort",
            Self::Dc3 => "dc3",
            Self::Ukkonen => "ukkonen",
        })
    }
}

impl Algorithm {
    /// Refuses a text that this textbook algorithm cannot build within its limit or in `allowed`
    /// bytes. `packing` is the peak before it starts.
    pub(crate) fn check_room(self, metadata: &Metadata, packing: u64, allowed: u64) -> Result<()> {
        let len = metadata.symbols + metadata.segments;
        self.check_len(len)?;
        let bytes_a_symbol = if self == Self::Dc3 { 24 } else { 48 };
        let run = 64 * PIECE.min(metadata.leaves);
        let needed = packing.max(budget::to_write(metadata) + bytes_a_symbol * len + run);
        if needed > allowed { Err(Error::Memory { needed, allowed }) } else { Ok(()) }
    }

    fn check_len(self, len: u64) -> Result<()> {
        if len <= LIMIT {
            return Ok(());
        }
        Err(Error::Invalid(format!(
            "the {self} algorithm takes at most {LIMIT} symbols, counting one more for each \
             stretch without a blank, and this text has {len}; use --algorithm sort"
        )))
    }

    /// The refusal of parts and prepared texts.
    pub(crate) fn only_whole(self) -> Error {
        Error::Invalid(format!(
            "the {self} algorithm builds a whole index from its records in one go; \
             for parts and prepared texts use --algorithm sort"
        ))
    }
}

/// The suffix and LCP arrays, without the suffixes that start at an end marker.
pub(crate) struct Suffixes {
    pub starts: Vec<u32>,
    pub lcps: Vec<u32>,
}

/// Sorts the suffixes of `prepared`, or reads them off `grown`, and writes the index.
pub(crate) fn build(
    algorithm: Algorithm,
    grown: Option<Tree>,
    mut prepared: Prepared,
    create: impl Fn(&Metadata) -> Result<Output>,
    progress: &Reporter,
) -> Result<(Output, Summary)> {
    let suffixes = sorted_suffixes(algorithm, grown, Text::new(&prepared), progress)?;
    prepared.complete_from(&suffixes)?;
    let (output, text) = (create(&prepared.metadata)?, Text::new(&prepared));
    let (maker, mut writer) = (RunMaker::new(&prepared), TreeWriter::new(&prepared, &output)?);
    let (mut sorted, piece) = (Sorted::default(), PIECE as usize);
    for (number, run) in suffixes.starts.chunks(piece).zip(suffixes.lcps.chunks(piece)).enumerate()
    {
        let (done, total) = ((number * piece) as u64, prepared.metadata.leaves);
        progress.report(Stage::Sorting, total + done, 2 * total)?;
        sorted.clear();
        for (&start, &lcp) in run.0.iter().zip(run.1) {
            sorted.positions.push(start.into());
            sorted.lcps.push(lcp.into());
            sorted.edges.push(edge_symbol(&text, start.into(), lcp.into()));
        }
        sorted = writer.push(maker.run(sorted))?;
    }
    progress.report(Stage::Syncing, 0, 1)?;
    let summary = writer.finish()?;
    Ok((output, summary))
}

/// The suffixes of `text`, by their positions in it.
fn sorted_suffixes(
    algorithm: Algorithm,
    grown: Option<Tree>,
    text: Text<'_>,
    progress: &Reporter,
) -> Result<Suffixes> {
    let segments = || text.segments_in(0, text.len());
    let leaves: u64 = segments().map(|segment| segment.end - segment.start).sum();
    let string = segments().flat_map(|segment| {
        (segment.start..segment.end).map(|at| u16::from(text.symbols.symbol(at)) + 1).chain([END])
    });
    let report = |done: usize| progress.report(Stage::Sorting, leaves.min(done as u64), 2 * leaves);
    report(0)?;
    let mut suffixes = match (grown, algorithm) {
        (Some(tree), _) => tree.into_suffixes(),
        (None, Algorithm::Dc3) => dc3::suffixes(string, text.segment_count() as u32),
        (None, _) => {
            let mut tree = Tree::with_capacity((leaves + text.segment_count()) as usize);
            for (done, symbol) in string.enumerate() {
                tree.push(symbol);
                if (done as u64 + 1).is_multiple_of(PIECE) {
                    report(done)?;
                }
            }
            tree.into_suffixes()
        }
    };
    let positions: Vec<u32> = segments().flat_map(|s| s.start as u32..=s.end as u32).collect();
    suffixes.starts.iter_mut().for_each(|start| *start = positions[*start as usize]);
    Ok(suffixes)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Alphabet, Records};

    #[test]
    fn a_text_past_the_limit_is_refused_whatever_the_memory() {
        let mut metadata = Prepared::outline(&mut Records::new(Alphabet::Dna), 0);
        for algorithm in [Algorithm::Dc3, Algorithm::Ukkonen] {
            (metadata.symbols, metadata.segments) = (LIMIT - 1, 1);
            algorithm.check_room(&metadata, 0, u64::MAX).unwrap();
            metadata.segments = 2;
            let message = algorithm.check_room(&metadata, 0, u64::MAX).unwrap_err().to_string();
            assert!(message.contains("at most 2147483647 symbols"), "{message}");
        }
    }
}
