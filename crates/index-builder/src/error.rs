//! Why a build failed.

use std::io;
use std::path::{Path, PathBuf};

/// Why a build failed. Whatever stood under the output's name before is untouched.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The output could not be written.
    #[error(
        "cannot write {}: {cause}; {}", path.display(), write_remedy(cause)
    )]
    #[non_exhaustive]
    Write {
        /// The output.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A part or a prepared file cannot be used.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Input {
        /// The file.
        path: PathBuf,
        /// What is wrong with it, and the remedy.
        cause: String,
    },
    /// The memory allowed is too little.
    #[error(
        "this build needs at least {} of memory and may use {}; allow more with --memory, \
         or index less at once",
        size(*needed), size(*allowed)
    )]
    #[non_exhaustive]
    Memory {
        /// The least that would do, in bytes. While records are still being read it is a lower bound.
        needed: u64,
        /// The cap, or what the machine has free.
        allowed: u64,
    },
    /// The output's file system is too full.
    #[error(
        "{} needs about {} of disk and {} is free; make room or write it elsewhere",
        path.display(), size(*needed), size(*free)
    )]
    #[non_exhaustive]
    Disk {
        /// The output.
        path: PathBuf,
        /// The expected size of the file, in bytes.
        needed: u64,
        /// The free bytes.
        free: u64,
    },
    /// The records or the options are past a limit or contradict each other.
    #[error("{0}")]
    Invalid(String),
    /// The progress callback asked to stop.
    #[error("the build was cancelled")]
    Cancelled,
}

impl Error {
    pub(crate) fn input(path: &Path, cause: impl ToString) -> Self {
        Self::Input { path: path.into(), cause: cause.to_string() }
    }
}

fn write_remedy(cause: &io::Error) -> &'static str {
    match cause.kind() {
        io::ErrorKind::InvalidInput => "give the path of an ordinary file, such as genome.stx",
        _ => "check that its folder exists, is writable and has room",
    }
}

/// A size as `--memory` takes it, rounded up.
fn size(bytes: u64) -> String {
    match bytes {
        ..0x10_0000 => format!("{}K", bytes.div_ceil(1 << 10)),
        0x10_0000..0x4_0000_0000 => format!("{}M", bytes.div_ceil(1 << 20)),
        _ => format!("{}G", bytes.div_ceil(1 << 30)),
    }
}
