//! What the bytes of a suftree index mean. `docs/format.md` is the specification.
//!
//! This crate does no I/O. It is the ground that `index-builder` and `index-reader` share, and
//! programs should use those: only what they re-export is a stable interface.
//!
//! Every view here is total. Whatever bytes it is laid over, a read ends, stays in bounds and
//! gives some value. Deciding that a value is impossible is left to the reader.

mod alphabet;
mod container;
mod cover;
mod edges;
mod error;
mod jump;
mod metadata;
mod minima;
mod node;
mod packed;
mod prefetch;
mod records;
mod samples;
mod section;
mod spelling;
mod symbols;
mod text;

pub use alphabet::{Alphabet, BASES, BLANK, pack_bases};
pub use container::{ALIGN, CHECKSUM_BLOCK, Container, Extent, FileKind, MAGIC, VERSION};
pub use cover::Cover;
pub use edges::{DEEP, Edges, LARGE};
pub use error::FormatError;
pub use jump::JumpKeys;
pub use metadata::{MAX_METADATA_BYTES, MAX_SYMBOLS, Metadata};
pub use minima::{FAN_OUT, Minima};
pub use node::{Branch, NodeEdge, NodeRecord};
pub use packed::{Packed, PackedWriter, bits_for};
pub use prefetch::prefetch;
pub use records::RecordTable;
pub use samples::Samples;
pub use section::Section;
pub use spelling::Spelling;
pub use symbols::{SymbolWriter, Symbols, Words};
pub use text::{Segment, Text};

/// The bytes of each section of one index, wherever they are kept.
pub trait Sections {
    /// The index's metadata block.
    fn metadata(&self) -> &Metadata;

    /// The bytes of `section`; empty if it is absent.
    fn bytes(&self, section: Section) -> &[u8];

    /// `section` as a packed array; empty if it is not one.
    fn array(&self, section: Section) -> Packed<'_> {
        let (len, width) = self.metadata().array_shape(section).unwrap_or((0, 1));
        Packed::new(self.bytes(section), len, width)
    }
}
