//! A prepared file or a part, read back.

use std::fs::File;
use std::path::{Path, PathBuf};

use index_format::{Container, FileKind, FormatError, Metadata, Section};
use rayon::prelude::*;

use crate::mapping::MappedFile;
use crate::{Error, Result};

/// How many checksum blocks are resident at once while a file is checked.
const RESIDENT_BLOCKS: u64 = 256;

/// A mapped file of suftree's own whose header and metadata are sound.
pub(crate) struct Stored {
    pub path: PathBuf,
    pub metadata: Metadata,
    pub file: MappedFile,
    container: Container,
}

impl Stored {
    pub fn open(path: &Path, kind: FileKind) -> Result<Self> {
        let file = File::open(path).and_then(|file| MappedFile::new(&file));
        let file = file.map_err(|cause| Error::input(path, format!("cannot read it: {cause}")))?;
        let wanted = match kind {
            FileKind::Part => "a part; give the outputs of `suftree build --part`",
            _ => "a prepared text; give the output of `suftree prepare`",
        };
        let wrong_kind = |found: &str| Error::input(path, format!("this is {found}, not {wanted}"));
        let container = Container::parse(&file).map_err(|fault| match fault {
            FormatError::Foreign(found) => wrong_kind(found),
            _ => Error::input(path, fault),
        })?;
        match container.kind {
            found if found == kind => {}
            FileKind::Index => return Err(wrong_kind("a finished index")),
            FileKind::Prepared => return Err(wrong_kind("a prepared text")),
            FileKind::Part => return Err(wrong_kind("a part of an index")),
        }
        let metadata = container.metadata(&file, [].into_iter());
        let metadata = metadata.map_err(|fault| Error::input(path, fault))?;
        Ok(Self { path: path.into(), metadata, file, container })
    }

    /// Checks that the file has `sections`, and every byte against its checksum.
    pub fn verify(&self, sections: impl Iterator<Item = Section>) -> Result<()> {
        let check = || {
            let (container, file) = (&self.container, &*self.file);
            container.metadata(file, sections)?;
            container.verify_checksums(file)?;
            for extent in container.covered() {
                for first in (0..extent.blocks()).step_by(RESIDENT_BLOCKS as usize) {
                    (first..extent.blocks().min(first + RESIDENT_BLOCKS))
                        .into_par_iter()
                        .try_for_each(|block| {
                            container.verify_blocks(file, extent, block..block + 1)
                        })?;
                    self.file.release();
                }
            }
            Ok(())
        };
        check().map_err(|fault: FormatError| Error::input(&self.path, fault))
    }

    pub fn section(&self, section: Section) -> &[u8] {
        self.container.find(section).map_or(&[], |extent| extent.of(&self.file))
    }
}
