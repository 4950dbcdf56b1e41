//! Where results go: standard output or a file. Every failure to write is an error.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};

pub const STDOUT: &str = "standard output";
/// The buffer is written out once it holds this much: the size of a pipe's.
const SPILL: usize = 1 << 16;

/// The reader of the output has gone. It travels as an error and ends the run with status 0.
#[derive(Debug)]
pub struct ClosedPipe;

impl fmt::Display for ClosedPipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the output was closed")
    }
}

impl std::error::Error for ClosedPipe {}

pub fn write_error(name: &str, cause: io::Error) -> anyhow::Error {
    match cause.kind() {
        io::ErrorKind::BrokenPipe => ClosedPipe.into(),
        _ => anyhow!("cannot write {name}: {cause}; check that it is writable and has room"),
    }
}

enum Target {
    Stdout,
    /// A file that stays as it is until there is something to write, in case the run is refused.
    Untouched(PathBuf),
    Open(File),
}

impl Target {
    /// Fails now if `path` could not be written later.
    fn probe(path: &Path) -> io::Result<Self> {
        match File::options().write(true).open(path) {
            // Closing a pipe would tell its reader that the output has ended.
            Ok(file) if !file.metadata()?.is_file() => return Ok(Self::Open(file)),
            Ok(_) => {}
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => return Err(cause),
            Err(_) if path.is_symlink() => return File::create(path).map(Self::Open),
            Err(_) => File::create_new(path).map(drop).and_then(|()| fs::remove_file(path))?,
        }
        Ok(Self::Untouched(path.into()))
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Self::Stdout => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
            Self::Open(file) => file.write_all(bytes),
            Self::Untouched(path) => {
                *self = Self::Open(File::create(path)?);
                self.write(bytes)
            }
        }
    }
}

/// A buffered output. What is still buffered is lost unless [`finish`](Self::finish) is called.
pub struct Output {
    target: Target,
    name: String,
    buffer: Vec<u8>,
}

impl Output {
    pub fn stdout() -> Self {
        Self { target: Target::Stdout, name: STDOUT.into(), buffer: Vec::new() }
    }

    /// Will write to `path`, unless it is one of `inputs`. `None` and `-` are standard output.
    pub fn create(
        path: Option<&Path>,
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Self> {
        let Some(path) = path.filter(|path| !crate::options::is_dash(path)) else {
            return Ok(Self::stdout());
        };
        sequence_input::check_output(inputs, path)?;
        let name = path.display().to_string();
        let target = Target::probe(path).map_err(|cause| {
            let remedy = match cause.kind() {
                io::ErrorKind::IsADirectory => "give the path of a file",
                _ => "check that its folder exists and is writable",
            };
            anyhow!("cannot create {name}: {cause}; {remedy}")
        })?;
        Ok(Self { target, name, buffer: Vec::new() })
    }

    /// Whether this is a terminal, or a pipe that may well end in a pager on one.
    pub fn may_reach_terminal(&self) -> bool {
        match &self.target {
            Target::Open(file) => file.is_terminal(),
            Target::Untouched(_) => false,
            Target::Stdout => !fs::metadata("/dev/stdout").is_ok_and(|stdout| stdout.is_file()),
        }
    }

    /// Lets `fill` append to the buffer.
    #[inline(always)]
    pub fn append(&mut self, fill: impl FnOnce(&mut Vec<u8>)) -> Result<()> {
        fill(&mut self.buffer);
        if self.buffer.len() < SPILL { Ok(()) } else { self.flush() }
    }

    /// A large piece is written without being copied.
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if bytes.len() < SPILL / 4 {
            return self.append(|buffer| buffer.extend_from_slice(bytes));
        }
        self.flush()?;
        self.target.write(bytes).map_err(|cause| write_error(&self.name, cause))
    }

    /// Serves `write!` and `writeln!`, for output that is not made of many rows.
    pub fn write_fmt(&mut self, text: fmt::Arguments<'_>) -> Result<()> {
        self.write(text.to_string().as_bytes())
    }

    pub fn finish(mut self) -> Result<()> {
        self.flush()
    }

    #[inline(never)]
    fn flush(&mut self) -> Result<()> {
        self.target.write(&self.buffer).map_err(|cause| write_error(&self.name, cause))?;
        self.buffer.clear();
        Ok(())
    }
}
