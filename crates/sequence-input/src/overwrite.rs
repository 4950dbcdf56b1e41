//! Keeps an output from destroying an input.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, ErrorKind, Result, printable};
use crate::input::{files_under, is_stdin};

/// Refuses an output path that is one of the inputs (under any name or link) or lies in an input
/// folder, where the next run would read it as input.
///
/// ```
/// assert!(sequence_input::check_output(["Cargo.toml"], "./Cargo.toml").is_err());
/// assert!(sequence_input::check_output(["src"], "src/new.stx").is_err());
/// assert!(sequence_input::check_output(["src"], "new.stx").is_ok());
/// ```
pub fn check_output(
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
    output: impl AsRef<Path>,
) -> Result<()> {
    let output = output.as_ref();
    if is_stdin(output) {
        return Ok(());
    }
    let shown = |path: &Path| printable(path.as_os_str().as_encoded_bytes());
    let refuse = |relation: &str, input: &Path| {
        let cause = format!("the output {relation} {}", shown(input));
        Err(Error::new(
            ErrorKind::OutputIsInput,
            &shown(output),
            cause,
            "give the output another path",
        ))
    };
    let existing = identity(output);
    let folder = real_folder(output);
    for input in inputs {
        let input = input.as_ref();
        let input = if is_stdin(input) { Path::new("/dev/stdin") } else { input };
        if input.is_dir() {
            if let (Some(folder), Ok(real)) = (&folder, fs::canonicalize(input))
                && folder.starts_with(real)
            {
                return refuse("is inside the input folder", input);
            }
            if existing.is_some()
                && let Some((file, _)) =
                    files_under(input)?.iter().find(|(file, _)| identity(file) == existing)
            {
                return refuse("would overwrite the input", file);
            }
        } else if existing.is_some() && identity(input) == existing {
            return refuse("would overwrite the input", input);
        }
    }
    Ok(())
}

fn real_folder(path: &Path) -> Option<PathBuf> {
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok()?;
    fs::canonicalize(path.parent()?).ok()
}

/// Only regular files have one: a terminal may well be both input and output.
#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    Some((metadata.dev(), metadata.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<PathBuf> {
    fs::canonicalize(path).ok().filter(|path| path.is_file())
}
