//! Every byte against its checksum.

use crate::parallel::in_order;
use crate::{Error, Index, Result};

/// Checksum blocks in one thread's unit of work.
const BLOCKS: u64 = 128;

impl Index {
    /// Checks every byte of the file against its checksum, on `threads` threads (0: all cores).
    /// The error names the first damaged section.
    pub fn verify(&self, threads: usize) -> Result<()> {
        let (container, bytes) = (&self.file().container, self.file().all_bytes());
        let tasks = container.covered().iter().flat_map(|extent| {
            let firsts = (0..extent.blocks()).step_by(BLOCKS as usize);
            firsts.map(move |first| (extent, first..extent.blocks().min(first + BLOCKS)))
        });
        let check = || {
            container.verify_checksums(bytes)?;
            in_order(
                threads,
                tasks,
                |(extent, blocks), sink| sink.send(container.verify_blocks(bytes, extent, blocks)),
                |outcome| outcome,
            )
        };
        check().map_err(|fault| Error::format(self.path(), fault))
    }
}
