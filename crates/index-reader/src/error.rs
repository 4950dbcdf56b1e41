//! Why an index could not be opened or a query not answered.

use std::io;
use std::path::{Path, PathBuf};

use index_format::FormatError;

/// The kind of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file is missing or cannot be read.
    Io,
    /// The file is not a finished suftree index.
    Foreign,
    /// The file is cut short.
    Truncated,
    /// The file needs a later version of this library.
    NewerVersion,
    /// A section is damaged; [`Error::section`] names it.
    Damaged,
    /// The question cannot be put to this index.
    InvalidQuery,
}

/// Why an index could not be opened or a query not answered. The message names the file, the cause
/// and the remedy.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Box<Cause>);

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error("cannot read the index {}: {cause}; {}", path.display(), io_remedy(cause))]
    Io { path: PathBuf, cause: io::Error },
    #[error("{}: {fault}", path.display())]
    Format { path: PathBuf, fault: FormatError },
    #[error("{message}")]
    Query { pattern: Option<usize>, message: String },
}

fn io_remedy(cause: &io::Error) -> &'static str {
    match cause.kind() {
        io::ErrorKind::NotFound => "check the path, or make it with `suftree build INPUT -o INDEX`",
        _ => "give the path of a readable index file",
    }
}

impl Error {
    pub(crate) fn io(path: &Path, cause: io::Error) -> Self {
        Self(Box::new(Cause::Io { path: path.into(), cause }))
    }

    pub(crate) fn format(path: &Path, fault: FormatError) -> Self {
        Self(Box::new(Cause::Format { path: path.into(), fault }))
    }

    pub(crate) fn query(message: impl Into<String>) -> Self {
        Self(Box::new(Cause::Query { pattern: None, message: message.into() }))
    }

    pub(crate) fn in_pattern(number: usize, message: String) -> Self {
        Self(Box::new(Cause::Query { pattern: Some(number), message }))
    }

    /// What kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        match &*self.0 {
            Cause::Io { .. } => ErrorKind::Io,
            Cause::Format { fault, .. } => match fault {
                FormatError::Foreign(_) => ErrorKind::Foreign,
                FormatError::Truncated { .. } => ErrorKind::Truncated,
                FormatError::NewerVersion(_) | FormatError::UnknownSection(_) => {
                    ErrorKind::NewerVersion
                }
                FormatError::Damaged { .. } => ErrorKind::Damaged,
            },
            Cause::Query { .. } => ErrorKind::InvalidQuery,
        }
    }

    /// The name of the damaged section, or `header`.
    pub fn section(&self) -> Option<&str> {
        match &*self.0 {
            Cause::Format { fault: FormatError::Damaged { section, .. }, .. } => Some(section),
            _ => None,
        }
    }

    /// The place in its batch of the pattern that was refused.
    pub fn pattern(&self) -> Option<usize> {
        match &*self.0 {
            Cause::Query { pattern, .. } => *pattern,
            _ => None,
        }
    }

    /// What the system said, for an error of kind [`ErrorKind::Io`].
    pub fn io_error(&self) -> Option<&io::Error> {
        match &*self.0 {
            Cause::Io { cause, .. } => Some(cause),
            _ => None,
        }
    }
}
