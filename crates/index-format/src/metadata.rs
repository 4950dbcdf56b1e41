//! The metadata block, and the size of every section that follows from it.

use bincode::config::Config;
use serde::{Deserialize, Serialize};

use crate::{Alphabet, Cover, Edges, FormatError, JumpKeys, LARGE, Minima, Packed, Samples};
use crate::{Section, Symbols, bits_for};

/// The most symbols, and the most records, that an index can hold.
pub const MAX_SYMBOLS: u64 = (1 << 40) - 1;
/// The most bytes that the metadata block can have: one checksum block.
pub const MAX_METADATA_BYTES: usize = 1 << 16;
const MAX_POSITION_BITS: u8 = 48;

/// Counts, widths, options and the digest. The order of the fields is the order in the file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Metadata {
    /// The alphabet.
    pub alphabet: Alphabet,
    /// Whether a text is folded to ASCII lower case.
    pub ignore_case: bool,
    /// SHA-256 of the alphabet, the names and the sequences.
    pub digest: [u8; 32],
    /// The length of the joined text, blanks included.
    pub symbols: u64,
    /// The number of records.
    pub records: u64,
    /// The number of symbols that are not blanks.
    pub leaves: u64,
    /// The number of maximal stretches without a blank or a record's end.
    pub segments: u64,
    /// The size of the names section.
    pub name_bytes: u64,
    /// The length of the list of case changes.
    pub case_changes: u64,
    /// The length of the list of changes between T and U.
    pub uracil_changes: u64,
    /// The length of the list of changes of the blank letter.
    pub blank_changes: u64,
    /// The number of sampled suffixes.
    pub samples: u64,
    /// The number of inner nodes, with the root.
    pub inner_nodes: u64,
    /// The greatest string depth of an inner node.
    pub longest_repeat: u64,
    /// The number of different non-empty substrings.
    pub distinct_substrings: u128,
    /// The width of a position or a rank.
    pub position_bits: u8,
    /// The base-2 logarithm of the block size of the segment directory.
    pub segment_shift: u8,
    /// The width of a sample's LCP.
    pub sample_lcp_bits: u8,
    /// The base-2 logarithm of the period of the sample.
    pub period_shift: u8,
    /// How many symbols the jump table consumes.
    pub jump_depth: u8,
    /// The symbols that are digits of a jump key, ascending.
    pub jump_symbols: Vec<u8>,
    /// The sampled residues, ascending: a difference cover of the period.
    pub cover: Vec<u32>,
    /// The builder's notes, sorted by key.
    pub meta: Vec<(String, String)>,
}

fn encoding() -> impl Config {
    // The limit bounds allocation, which is a few times the encoded size for short notes.
    bincode::config::standard().with_fixed_int_encoding().with_limit::<{ 4 * MAX_METADATA_BYTES }>()
}

impl Metadata {
    /// The block as it stands in the file.
    pub fn encode(&self) -> Vec<u8> {
        bincode::serde::encode_to_vec(self, encoding()).expect("plain data always encodes")
    }

    /// Reads a block and checks that its figures can be computed with.
    pub fn decode(bytes: &[u8]) -> Result<Self, FormatError> {
        let damaged = |cause: &str| FormatError::damaged(Section::Metadata.name(), cause);
        // Decoding from a borrowed slice holds each stated length against the bytes that are there.
        match bincode::serde::borrow_decode_from_slice::<Self, _>(bytes, encoding()) {
            Ok((metadata, read)) if read == bytes.len() && read <= MAX_METADATA_BYTES => {
                metadata.fault().map_or(Ok(metadata), |cause| Err(damaged(cause)))
            }
            _ => Err(damaged("it cannot be decoded")),
        }
    }

    fn fault(&self) -> Option<&'static str> {
        let largest = self.symbols.max(self.records);
        let changes = self.case_changes.max(self.uracil_changes).max(self.blank_changes);
        if largest > MAX_SYMBOLS || self.name_bytes >> MAX_POSITION_BITS != 0 {
            Some("a count is past the format's limit")
        } else if self.leaves.max(changes) > self.symbols
            || self.segments.max(self.samples).max(self.longest_repeat) > self.leaves
            || (self.leaves > 0 && self.segments.min(self.records) == 0)
        {
            Some("the counts contradict each other")
        } else if !(bits_for(largest) as u8..=MAX_POSITION_BITS).contains(&self.position_bits)
            || !(1..=MAX_POSITION_BITS).contains(&self.sample_lcp_bits)
            || self.segment_shift > MAX_POSITION_BITS
        {
            Some("a width is out of range")
        } else if self.ignore_case && self.alphabet != Alphabet::Text {
            Some("only a text can be marked as folded")
        } else if !JumpKeys::is_valid(self) {
            Some("the shape of the jump table is impossible")
        } else if !Cover::is_valid(self.period_shift, &self.cover) {
            Some("the sampled residues are not a difference cover")
        } else {
            None
        }
    }

    /// The length and the width of `section`, if it is a packed array.
    pub fn array_shape(&self, section: Section) -> Option<(u64, u32)> {
        let position = u32::from(self.position_bits);
        let lcp = u32::from(self.sample_lcp_bits);
        let minima = Minima::stored_len(self.leaves);
        Some(match section {
            Section::RecordStarts => (self.records + 1, position),
            Section::NameEnds => (2 * self.records, bits_for(self.name_bytes)),
            Section::NameOrder => (self.records, bits_for(self.records)),
            Section::Segments => (3 * self.segments, position),
            Section::SegmentDirectory => {
                ((self.symbols >> self.segment_shift) + 2, bits_for(self.segments))
            }
            Section::CaseChanges => (self.case_changes, position),
            Section::UracilChanges => (self.uracil_changes, position),
            Section::BlankChanges => (self.blank_changes, position + 8),
            Section::SampleRanks => (self.sample_slots(), bits_for(self.samples)),
            Section::SampleLcps => (self.samples, lcp),
            Section::SampleMinima => (Samples::minima_len(self.samples), lcp),
            Section::Leaves => (self.leaves, position),
            Section::DepthMinima => (minima, 8),
            Section::LeafMinima => (minima, position),
            Section::RecordMinima => (if self.records > 1 { minima } else { 0 }, position),
            Section::Jump => (JumpKeys::count(self)? + 1, position),
            Section::NodeEntries => (self.leaves.div_ceil(LARGE), position + 5),
            _ => return None,
        })
    }

    /// The size of `section`, if the metadata fixes it.
    pub fn section_bytes(&self, section: Section) -> Option<u64> {
        match section {
            Section::Names => Some(self.name_bytes),
            Section::RecordMd5 => Some(16 * self.records),
            Section::Text => Some(Symbols::byte_len(self.symbols, self.alphabet.log_bits())),
            Section::Depths => Some(self.leaves + LARGE),
            Section::Edges => Some(Edges::byte_len(self.leaves, self.alphabet)),
            _ => self.array_shape(section).map(|(len, width)| Packed::byte_len(len, width)),
        }
    }

    /// The number of sampled positions in all the periods that the text touches.
    pub fn sample_slots(&self) -> u64 {
        self.symbols.div_ceil(1 << self.period_shift) * self.cover.len() as u64
    }
}
