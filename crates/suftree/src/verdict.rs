//! What `verify`, `diff` and `check` share: telling a fault, which is a finding, from an error.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::Result;
use index_format::MAGIC;
use index_reader::{Error, ErrorKind, Index};

use crate::Status;
use crate::options::{is_dash, open_index};
use crate::output::ClosedPipe;

/// A value, or the fault that was found instead, in words.
pub type Finding<T = ()> = Result<T, String>;

/// Damage is a finding. Any other error stays an error.
pub fn finding<T>(outcome: Result<T, Error>) -> Result<Finding<T>> {
    match outcome {
        Err(error) if matches!(error.kind(), ErrorKind::Damaged | ErrorKind::Truncated) => {
            Ok(Err(error.to_string()))
        }
        other => Ok(Ok(other?)),
    }
}

/// Opens an index that may be damaged from its first byte on, or cut down to nothing.
pub fn open_suspect(path: &Path) -> Result<Finding<Index>> {
    let outcome = open_index(path);
    let foreign = outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Foreign);
    let mut start = Vec::new();
    if foreign && !is_dash(path) && path.is_file() {
        File::open(path)?.take(MAGIC.len() as u64).read_to_end(&mut start)?;
        let right = start.iter().zip(MAGIC).filter(|&(&found, expected)| found == expected).count();
        let cause = match right {
            _ if start.is_empty() => "the index is cut short: the file is empty",
            4..8 => "section `header` is damaged: its first bytes are wrong",
            _ => return finding(outcome),
        };
        let remedy = "copy or download it again in binary mode, or rebuild it";
        return Ok(Err(format!("{}: {cause}; {remedy}", path.display())));
    }
    finding(outcome)
}

/// The status after a report was `written`. A reader that leaves early does not undo a fault.
pub fn conclude(written: Result<()>, faulty: bool) -> Result<Status> {
    match written {
        Err(error) if !error.is::<ClosedPipe>() => Err(error),
        _ if faulty => Ok(Status::Fault),
        _ => Ok(Status::Success),
    }
}
