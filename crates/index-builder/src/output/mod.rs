//! The file being written: sections stream to their places side by side, then come the checksums
//! and the header, and last the file takes its name.

mod atomic;
mod section;
mod sink;

use std::path::Path;

use index_format::{ALIGN, Container, Extent, FileKind, Metadata, Section, Sections};

use crate::{Error, Result, Summary, budget};
use atomic::AtomicFile;
pub use atomic::{check_output, remove_temporary_files};
pub(crate) use section::{ArrayWriter, SectionWriter};
use sink::Sink;

pub(crate) struct Output {
    file: Sink,
    offsets: Vec<(Section, u64)>,
}

impl Output {
    /// Lays out `sections`. The metadata must fix the size of all but the last, for which
    /// `last_bytes` is a guess.
    pub fn create(
        path: &Path,
        metadata: &Metadata,
        sections: impl Iterator<Item = Section>,
        last_bytes: u64,
    ) -> Result<Self> {
        let (offsets, end) = lay_out(metadata, sections, last_bytes);
        let file = AtomicFile::create(path)?;
        match file.free_bytes() {
            Some(free) if free < end => Err(Error::Disk { path: path.into(), needed: end, free }),
            _ => Ok(Self { file: Sink::File(file), offsets }),
        }
    }

    /// Like [`create`](Self::create), for [`into_bytes`](Self::into_bytes).
    pub fn in_memory(
        metadata: &Metadata,
        sections: impl Iterator<Item = Section>,
        last_bytes: u64,
    ) -> Result<Self> {
        let (offsets, needed) = lay_out(metadata, sections, last_bytes);
        let allowed = budget::available();
        if needed > allowed {
            return Err(Error::Memory { needed, allowed });
        }
        // Zeroed pages cost nothing until they are written.
        Ok(Self { file: Sink::Memory(vec![0; needed as usize].into()), offsets })
    }

    /// The first `len` bytes of an output in memory.
    pub fn into_bytes(self, len: u64) -> Vec<u8> {
        let mut bytes = self.file.into_bytes();
        bytes.truncate(len as usize);
        bytes
    }

    pub fn section(&self, section: Section) -> SectionWriter<'_> {
        let place = self.offsets.iter().find(|(laid_out, _)| *laid_out == section);
        SectionWriter::new(&self.file, section, place.expect("the section was laid out").1)
    }

    pub fn array(&self, section: Section, metadata: &Metadata) -> ArrayWriter<'_> {
        let (_, width) = metadata.array_shape(section).expect("the section is an array");
        ArrayWriter::new(self.section(section), width)
    }

    /// Writes sections that are ready.
    pub fn copy(
        &self,
        source: &impl Sections,
        sections: impl Iterator<Item = Section>,
    ) -> Result<Vec<SectionWriter<'_>>> {
        let copy = |section| {
            let mut writer = self.section(section);
            writer.write(source.bytes(section))?;
            writer.flush()?;
            Ok(writer)
        };
        sections.map(copy).collect()
    }

    /// Adds the metadata, the checksums and the header to the other `sections`, waits for the
    /// disk, and puts the file under its name.
    pub fn publish<'a>(
        &'a self,
        kind: FileKind,
        metadata: &Metadata,
        mut sections: Vec<SectionWriter<'a>>,
    ) -> Result<Summary> {
        let mut block = self.section(Section::Metadata);
        block.write(&metadata.encode())?;
        sections.push(block);
        sections.sort_by_key(SectionWriter::section);
        let (mut extents, mut checksums) = (Vec::new(), Vec::new());
        for section in sections {
            extents.push(section.close(&mut checksums)?);
        }
        let offset = extents.last().map_or(0, Extent::padded_end);
        let len = checksums.len() as u64;
        extents.push(Extent { id: Section::Checksums as u32, required: true, offset, len });
        checksums.resize(len.next_multiple_of(ALIGN) as usize, 0);
        self.file.write_at(offset, &checksums)?;
        let container = Container { kind, extents, checksums_crc: crc32fast::hash(&checksums) };
        self.file.write_at(0, &container.encode())?;
        self.file.commit()?;
        Ok(Summary {
            records: metadata.records,
            symbols: metadata.symbols,
            file_bytes: offset + checksums.len() as u64,
        })
    }
}

/// Where each section starts, and where the last should end.
fn lay_out(
    metadata: &Metadata,
    sections: impl Iterator<Item = Section>,
    last_bytes: u64,
) -> (Vec<(Section, u64)>, u64) {
    let sections: Vec<Section> = sections.collect();
    let mut end = Container::header_bytes(sections.len() + 1);
    let mut offsets = Vec::new();
    for section in sections {
        offsets.push((section, end));
        let len = match section {
            Section::Metadata => metadata.encode().len() as u64,
            _ => metadata.section_bytes(section).unwrap_or(last_bytes),
        };
        end += len.next_multiple_of(ALIGN);
    }
    (offsets, end)
}
