//! Why some bytes are not a usable index.

use crate::VERSION;

/// A fault found while opening a file or checking its checksums.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FormatError {
    /// The file does not start with the magic bytes.
    #[error("this is {0}, not a suftree index; make an index with `suftree build INPUT -o INDEX`")]
    Foreign(&'static str),
    /// The file ends early.
    #[error(
        "the index is cut short: it has {found} bytes and needs at least {expected}; \
         copy or download it again, or rebuild it"
    )]
    Truncated {
        /// The least size that the header calls for.
        expected: u64,
        /// The size of the file.
        found: u64,
    },
    /// The file has a later format version.
    #[error(
        "the index has format version {0}, and this program reads versions up to {VERSION}; \
         upgrade suftree, or copy the file again if its header may be damaged"
    )]
    NewerVersion(u32),
    /// The file has a required section that this version does not know.
    #[error("the index requires section {0}, which this program does not know; upgrade suftree")]
    UnknownSection(u32),
    /// A section holds something impossible.
    #[error(
        "section `{section}` is damaged: {cause}; copy or download the file again, or rebuild it"
    )]
    Damaged {
        /// The section's name, or `header`.
        section: String,
        /// What is wrong with it.
        cause: String,
    },
}

impl FormatError {
    /// A [`FormatError::Damaged`].
    pub fn damaged(section: &str, cause: impl Into<String>) -> Self {
        Self::Damaged { section: section.into(), cause: cause.into() }
    }
}
