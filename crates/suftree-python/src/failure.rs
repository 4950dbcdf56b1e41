//! The libraries' errors as Python's exceptions.

use std::io;
use std::path::Path;

use index_reader::ErrorKind;
use pyo3::call::PyCallArgs;
use pyo3::exceptions::{PyMemoryError, PyOSError, PyValueError};
use pyo3::prelude::*;

pub type Result<T> = std::result::Result<T, Failure>;

/// An exception that `?` can make of any library's error, with or without the GIL.
pub struct Failure(PyErr);

impl Failure {
    /// An instance of a class in `_errors.py`.
    fn new(class: &str, arguments: impl for<'py> PyCallArgs<'py>) -> Self {
        Self(Python::attach(|py| {
            let module = py.import("suftree._errors");
            let made = module.and_then(|module| module.getattr(class)?.call1(arguments));
            made.map_or_else(|error| error, PyErr::from_value)
        }))
    }

    pub fn input(message: impl ToString) -> Self {
        Self::new("InputError", (message.to_string(),))
    }

    pub fn query(message: impl ToString) -> Self {
        Self::new("QueryError", (message.to_string(),))
    }

    pub fn unknown_record(message: String) -> Self {
        Self::new("UnknownRecordError", (message,))
    }

    /// Like `from`, but an `OSError` also gets its `filename`.
    pub fn opening(error: index_reader::Error, path: &Path) -> Self {
        match error.io_error() {
            Some(cause) => Self::system(cause, path, &error),
            None => error.into(),
        }
    }

    /// Python picks the subclass of `OSError` by the number, and Windows' numbers are not `errno`.
    fn system(cause: &io::Error, path: &Path, message: impl ToString) -> Self {
        match cause.raw_os_error().filter(|_| cfg!(unix)) {
            Some(number) => {
                Self(PyOSError::new_err((number, message.to_string(), path.as_os_str().to_owned())))
            }
            None => Self::of_kind(cause.kind(), message),
        }
    }

    fn of_kind(kind: io::ErrorKind, message: impl ToString) -> Self {
        Self(io::Error::new(kind, message.to_string()).into())
    }
}

impl From<index_reader::Error> for Failure {
    fn from(error: index_reader::Error) -> Self {
        let message = error.to_string();
        match error.kind() {
            ErrorKind::InvalidQuery => Self::query(message),
            ErrorKind::Io => Self(PyOSError::new_err(message)),
            ErrorKind::Damaged | ErrorKind::Truncated => {
                Self::new("DamagedIndexError", (message, error.section().map(str::to_owned)))
            }
            _ => Self::new("IndexFileError", (message,)),
        }
    }
}

impl From<index_builder::Error> for Failure {
    fn from(error: index_builder::Error) -> Self {
        use index_builder::Error::{Disk, Memory, Write};
        match &error {
            Write { path, cause, .. } => Self::system(cause, path, &error),
            Disk { .. } => Self::of_kind(io::ErrorKind::StorageFull, error),
            Memory { .. } => Self(PyMemoryError::new_err(error.to_string())),
            _ => Self::input(error),
        }
    }
}

impl From<sequence_input::Error> for Failure {
    fn from(error: sequence_input::Error) -> Self {
        match error.kind() {
            sequence_input::ErrorKind::Io(kind) => Self::of_kind(kind, error),
            _ => Self::input(error),
        }
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

/// The value that `given` names among the `choices` of `option`.
pub fn choose<T: Copy>(option: &str, given: &str, choices: &[(&str, T)]) -> Result<T> {
    let found = choices.iter().find(|(name, _)| *name == given).map(|&(_, value)| value);
    found.ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|(name, _)| format!("'{name}'")).collect();
        let message = format!("{option} must be one of {}, not '{given}'", names.join(", "));
        PyValueError::new_err(message).into()
    })
}
