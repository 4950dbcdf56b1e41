//! Streams one section to its place in the file, with its checksums.

use index_format::{ALIGN, CHECKSUM_BLOCK, Extent, PackedWriter, Section};

use super::sink::Sink;
use crate::Result;

/// Writes end at multiples of this in the file. Linux then caches the file in large pieces, which a
/// reader maps quickly. Whole huge pages made searches no faster, and builds in a virtual machine
/// slower, because the host takes free ones away.
const WRITE: u64 = 512 << 10;

pub(crate) struct SectionWriter<'a> {
    file: &'a Sink,
    section: Section,
    offset: u64,
    len: u64,
    /// The bytes not yet in the file.
    buffer: Vec<u8>,
    block_crc: crc32fast::Hasher,
    checksums: Vec<u8>,
}

impl<'a> SectionWriter<'a> {
    pub(super) fn new(file: &'a Sink, section: Section, offset: u64) -> Self {
        let block_crc = crc32fast::Hasher::new();
        Self { file, section, offset, len: 0, buffer: Vec::new(), block_crc, checksums: Vec::new() }
    }

    pub fn section(&self) -> Section {
        self.section
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn write(&mut self, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            let to_block = CHECKSUM_BLOCK - self.len % CHECKSUM_BLOCK;
            let to_write = WRITE - (self.offset + self.len) % WRITE;
            let take = to_block.min(to_write).min(bytes.len() as u64);
            let (piece, rest) = bytes.split_at(take as usize);
            self.block_crc.update(piece);
            self.buffer.extend_from_slice(piece);
            self.len += take;
            if take == to_block {
                self.close_block();
            }
            if take == to_write {
                self.write_buffer()?;
            }
            bytes = rest;
        }
        Ok(())
    }

    /// Writes the buffer and frees it.
    pub(super) fn flush(&mut self) -> Result<()> {
        self.write_buffer()?;
        self.buffer = Vec::new();
        Ok(())
    }

    /// Pads the section and appends its CRCs to `checksums`.
    pub(super) fn close(mut self, checksums: &mut Vec<u8>) -> Result<Extent> {
        let len = self.len;
        self.write(&[0; ALIGN as usize][..(len.next_multiple_of(ALIGN) - len) as usize])?;
        if !self.len.is_multiple_of(CHECKSUM_BLOCK) {
            self.close_block();
        }
        self.flush()?;
        checksums.append(&mut self.checksums);
        Ok(Extent { id: self.section as u32, required: true, offset: self.offset, len })
    }

    fn close_block(&mut self) {
        self.checksums.extend(std::mem::take(&mut self.block_crc).finalize().to_le_bytes());
    }

    fn write_buffer(&mut self) -> Result<()> {
        self.file.write_at(self.offset + self.len - self.buffer.len() as u64, &self.buffer)?;
        self.buffer.clear();
        Ok(())
    }
}

/// A section that is a packed array.
pub(crate) struct ArrayWriter<'a> {
    section: SectionWriter<'a>,
    packer: PackedWriter,
    len: u64,
}

impl<'a> ArrayWriter<'a> {
    const BATCH: usize = 1 << 14;

    pub(super) fn new(section: SectionWriter<'a>, width: u32) -> Self {
        Self { section, packer: PackedWriter::new(width), len: 0 }
    }

    /// The number of values so far.
    pub fn len(&self) -> u64 {
        self.len
    }

    #[inline]
    pub fn extend(&mut self, values: impl IntoIterator<Item = u64>) -> Result<()> {
        self.len += self.packer.extend(values);
        self.spill()
    }

    pub fn extend_from_slice(&mut self, values: &[u64]) -> Result<()> {
        self.packer.extend_from_slice(values);
        self.len += values.len() as u64;
        self.spill()
    }

    #[inline]
    fn spill(&mut self) -> Result<()> {
        let bytes = self.packer.complete_bytes();
        if bytes.len() >= Self::BATCH {
            self.section.write(bytes)?;
            bytes.clear();
        }
        Ok(())
    }

    /// Repeats `value` until the array has `len` values.
    #[inline]
    pub fn fill(&mut self, len: u64, value: u64) -> Result<()> {
        while self.len < len {
            self.extend(std::iter::repeat_n(value, Self::BATCH.min((len - self.len) as usize)))?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<SectionWriter<'a>> {
        self.section.write(&self.packer.finish())?;
        Ok(self.section)
    }
}
