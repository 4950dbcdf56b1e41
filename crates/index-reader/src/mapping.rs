//! The bytes of an index file: mapped, or read where that fails.
#![allow(unsafe_code)]

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use index_format::{Container, FormatError};
use memmap2::Mmap;

pub(crate) type Bytes = Box<dyn AsRef<[u8]> + Send + Sync>;

pub(crate) fn map_or_read(path: &Path) -> io::Result<Bytes> {
    let file = File::open(path)?;
    if file.metadata()?.is_file() {
        // SAFETY: the mapping is only read, and every read is checked against its length. It would
        // be unsound if the file changed meanwhile. suftree replaces an index by renaming, which
        // leaves this file as it is, and `Index::open` tells others not to change it in place.
        if let Some(map) = unsafe { Mmap::map(&file) }.ok().filter(|map| !map.is_empty()) {
            return Ok(Box::new(map));
        }
    }
    Ok(Box::new(read(file)?))
}

/// Reads no more than the header calls for, plus a byte to notice excess, so an endless stream of
/// something else is refused at once. Memory grows only with bytes that arrive.
pub(crate) fn read(mut stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut wanted = 64;
    loop {
        (&mut stream).take(wanted - bytes.len() as u64).read_to_end(&mut bytes)?;
        match Container::parse(&bytes) {
            Err(FormatError::Truncated { expected, .. }) if bytes.len() as u64 == wanted => {
                wanted = expected.saturating_add(1);
            }
            _ => return Ok(bytes),
        }
    }
}
