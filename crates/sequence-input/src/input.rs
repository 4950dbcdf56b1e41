//! Where bytes come from: files, folders, standard input or any reader.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::error::{Error, Result, printable};

pub(crate) type Reader = Box<dyn Read + Send>;

/// A file, a folder, standard input or a reader. Paths and strings convert into it.
pub struct Input {
    origin: Origin,
    /// The name as given, which also names the record of a text.
    pub(crate) name: Vec<u8>,
    pub(crate) buffer_size: usize,
}

enum Origin {
    Path(PathBuf),
    Reader(Reader),
}

impl Input {
    /// A file or a folder; `-` is standard input.
    pub fn path(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        Self::new(path.as_os_str().as_encoded_bytes(), Origin::Path(path.to_owned()))
    }

    /// Any stream. `name` stands for the path in messages and in record names.
    pub fn reader(name: &str, reader: impl Read + Send + 'static) -> Self {
        Self::new(name.as_bytes(), Origin::Reader(Box::new(reader)))
    }

    /// How many bytes the parser takes at a time (64 KiB unless set). Results do not depend on it.
    #[must_use]
    pub fn buffer_size(mut self, bytes: usize) -> Self {
        self.buffer_size = bytes.clamp(1, 1 << 26);
        self
    }

    fn new(name: &[u8], origin: Origin) -> Self {
        Self { origin, name: name.to_vec(), buffer_size: 1 << 16 }
    }

    pub(crate) fn label(&self) -> String {
        match &self.origin {
            Origin::Path(path) if is_stdin(path) => "standard input".to_owned(),
            _ => printable(&self.name),
        }
    }

    pub(crate) fn open(self, progress: &Progress) -> io::Result<Reader> {
        let inner: Reader = match self.origin {
            Origin::Path(path) if is_stdin(&path) => Box::new(io::stdin()),
            Origin::Path(path) => Box::new(File::open(path)?),
            Origin::Reader(reader) => reader,
        };
        Ok(Box::new(Counted { inner, count: Arc::clone(&progress.read) }))
    }
}

impl<P: AsRef<Path>> From<P> for Input {
    fn from(path: P) -> Self {
        Self::path(path)
    }
}

impl std::fmt::Debug for Input {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Input").field(&self.label()).finish()
    }
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A live view of how far a reader has come. Clones follow the same reader from any thread.
#[derive(Clone, Debug)]
pub struct Progress {
    read: Arc<AtomicU64>,
    total: Option<u64>,
}

impl Progress {
    /// Bytes taken from the inputs so far, before decompression.
    pub fn bytes_read(&self) -> u64 {
        self.read.load(Ordering::Relaxed)
    }

    /// The size of all inputs, unless one of them is a pipe or a reader.
    pub fn bytes_total(&self) -> Option<u64> {
        self.total
    }
}

struct Counted {
    inner: Reader,
    count: Arc<AtomicU64>,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.inner.read(buffer) {
                // Retried here, because not every decoder can resume.
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
                Ok(read) => {
                    self.count.fetch_add(read as u64, Ordering::Relaxed);
                    return Ok(read);
                }
            }
        }
    }
}

/// Replaces each folder by its files. A missing file is reported now, not an hour into a build.
pub(crate) fn expand(inputs: impl Iterator<Item = Input>) -> Result<(Vec<Input>, Progress)> {
    let mut files = Vec::new();
    let mut total = Some(0u64);
    let mut stdin_taken = false;
    for input in inputs {
        match &input.origin {
            Origin::Path(path) if !is_stdin(path) => {
                for (path, size) in files_under(path)? {
                    total = total.zip(size).map(|(total, size)| total.saturating_add(size));
                    files.push(Input::path(path).buffer_size(input.buffer_size));
                }
            }
            origin => {
                if matches!(origin, Origin::Path(_)) && std::mem::replace(&mut stdin_taken, true) {
                    let (cause, remedy) = ("it can be read only once", "give '-' once");
                    return Err(Error::new(crate::ErrorKind::Usage, &input.label(), cause, remedy));
                }
                total = None;
                files.push(input);
            }
        }
    }
    Ok((files, Progress { read: Arc::default(), total }))
}

/// The path itself, or the regular files under a folder in sorted order, each with its size.
pub(crate) fn files_under(root: &Path) -> Result<Vec<(PathBuf, Option<u64>)>> {
    let mut files = Vec::new();
    let mut ancestors: Vec<PathBuf> = Vec::new();
    let mut stack = vec![(root.to_owned(), 0)];
    while let Some((path, depth)) = stack.pop() {
        let failed = |error| Error::from_io(&printable(path.as_os_str().as_encoded_bytes()), error);
        let metadata = fs::metadata(&path).map_err(failed)?;
        if metadata.is_dir() {
            let real = fs::canonicalize(&path).map_err(failed)?;
            ancestors.truncate(depth);
            // A link back to an enclosing folder leads only to files that are listed already.
            if !ancestors.contains(&real) {
                ancestors.push(real);
                for entry in fs::read_dir(&path).map_err(failed)? {
                    stack.push((entry.map_err(failed)?.path(), depth + 1));
                }
            }
        } else if metadata.is_file() || depth == 0 {
            files.push((path, metadata.is_file().then_some(metadata.len())));
        }
    }
    files.sort();
    Ok(files)
}
