//! The sections of a file, by number and name.

macro_rules! sections {
    ($($(#[$doc:meta])* $variant:ident = $id:literal, $name:literal;)*) => {
        /// A section that this version knows.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Section {
            $($(#[$doc])* $variant = $id,)*
        }

        impl Section {
            /// Every section, in the order in which they are written.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The name that `info` and error messages use.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

sections! {
    /// Counts, widths, options and the digest.
    Metadata = 1, "metadata";
    /// Where each record starts in the joined text, and the text's length.
    RecordStarts = 2, "record_starts";
    /// Each record's name, then its description.
    Names = 3, "names";
    /// Where each name and each description ends.
    NameEnds = 4, "name_ends";
    /// The records, sorted by name.
    NameOrder = 5, "name_order";
    /// Each record's MD5.
    RecordMd5 = 6, "record_md5";
    /// The joined text.
    Text = 7, "text";
    /// The start, end and record of each stretch without a blank.
    Segments = 8, "segments";
    /// The first segment that ends after the start of each block of the text.
    SegmentDirectory = 9, "segment_directory";
    /// Where the source's letters change case.
    CaseChanges = 10, "case_changes";
    /// Where the source changes between T and U.
    UracilChanges = 11, "uracil_changes";
    /// Where the letter of the DNA blanks changes.
    BlankChanges = 12, "blank_changes";
    /// The rank of each sampled suffix among the sampled suffixes.
    SampleRanks = 13, "sample_ranks";
    /// The LCP array of the sampled suffixes.
    SampleLcps = 14, "sample_lcps";
    /// A sparse table of minima over blocks of that array.
    SampleMinima = 15, "sample_minima";
    /// The start of each leaf's suffix: the suffix array.
    Leaves = 16, "leaves";
    /// The string depth at which each leaf parts from the one before, saturating.
    Depths = 17, "depths";
    /// The symbol with which it parts.
    Edges = 18, "edges";
    /// Minima over the depths.
    DepthMinima = 19, "depth_minima";
    /// Minima over the leaves.
    LeafMinima = 20, "leaf_minima";
    /// Minima over each leaf's link to the previous leaf of its record.
    RecordMinima = 21, "record_minima";
    /// From the first few symbols to a range of leaves.
    Jump = 22, "jump";
    /// From a large range of the jump table to its node.
    NodeEntries = 23, "node_entries";
    /// The nodes with many leaves, and their edges.
    Nodes = 24, "nodes";
    /// One part's share of the sorted suffixes. Only in a part.
    Part = 100, "part";
    /// A CRC for each block of every other section.
    Checksums = 255, "checksums";
}

impl Section {
    /// The section with this number.
    pub fn from_id(id: u32) -> Option<Self> {
        Self::ALL.iter().copied().find(|section| *section as u32 == id)
    }

    /// The sections from `first` to `last`, both included.
    pub fn span(first: Self, last: Self) -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(move |section| (first..=last).contains(section))
    }
}
