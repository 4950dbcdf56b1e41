//! The frame of a file: header, section table and checksums.

use std::ops::Range;

use zerocopy::little_endian::{U32, U64};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::{FormatError, Metadata, Section};

/// The first bytes of every file. Like PNG's, they do not survive a transfer in text mode.
pub const MAGIC: [u8; 8] = *b"\x89STX\r\n\x1a\n";
/// The format version that this crate reads and writes.
pub const VERSION: u32 = 1;
/// Every section starts at a multiple of this, after zero padding.
pub const ALIGN: u64 = 64;
/// The bytes that one CRC covers.
pub const CHECKSUM_BLOCK: u64 = 1 << 16;

const MAX_SECTIONS: u32 = 1024;
const REQUIRED: u32 = 1;
const HEADER_CRC_FIELD: Range<usize> = 12..16;

#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct Header {
    magic: [u8; 8],
    version: U32,
    header_crc: U32,
    file_bytes: U64,
    kind: U32,
    sections: U32,
    checksums_crc: U32,
    reserved: U32,
}

#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct TableRow {
    id: U32,
    flags: U32,
    offset: U64,
    len: U64,
}

/// What a file is for. The three kinds share one frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    /// A finished index.
    Index = 0,
    /// The text and its samples, ready for sorting.
    Prepared = 1,
    /// A share of the sorted suffixes.
    Part = 2,
}

/// Where one section lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    /// The section's number.
    pub id: u32,
    /// Whether a reader that does not know the section must refuse the file.
    pub required: bool,
    /// Its first byte in the file.
    pub offset: u64,
    /// Its length without padding.
    pub len: u64,
}

impl Extent {
    /// The section's name, or its number if it is unknown.
    pub fn name(&self) -> String {
        Section::from_id(self.id)
            .map_or_else(|| format!("unknown_{}", self.id), |s| s.name().into())
    }

    /// Where the next section starts.
    pub fn padded_end(&self) -> u64 {
        self.offset + self.len.next_multiple_of(ALIGN)
    }

    /// How many CRCs cover the section.
    pub fn blocks(&self) -> u64 {
        self.len.div_ceil(CHECKSUM_BLOCK)
    }

    /// The section's bytes within the file that this extent was read from.
    pub fn of<'a>(&self, file: &'a [u8]) -> &'a [u8] {
        &file[self.offset as usize..][..self.len as usize]
    }
}

/// A file's header and section table. The checksums are the last section.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Container {
    /// What the file is for.
    pub kind: FileKind,
    /// The sections, in file order, without gaps but for padding.
    pub extents: Vec<Extent>,
    /// The CRC of the checksums section and its padding.
    pub checksums_crc: u32,
}

impl Container {
    /// The size of the header and a table of `sections` rows, padded.
    pub fn header_bytes(sections: usize) -> u64 {
        ((size_of::<Header>() + sections * size_of::<TableRow>()) as u64).next_multiple_of(ALIGN)
    }

    /// The header and the table as they stand in the file.
    pub fn encode(&self) -> Vec<u8> {
        let header = Header {
            magic: MAGIC,
            version: VERSION.into(),
            header_crc: 0.into(),
            file_bytes: self.extents.last().map_or(0, Extent::padded_end).into(),
            kind: (self.kind as u32).into(),
            sections: (self.extents.len() as u32).into(),
            checksums_crc: self.checksums_crc.into(),
            reserved: 0.into(),
        };
        let mut bytes = header.as_bytes().to_vec();
        for extent in &self.extents {
            let row = TableRow {
                id: extent.id.into(),
                flags: if extent.required { REQUIRED } else { 0 }.into(),
                offset: extent.offset.into(),
                len: extent.len.into(),
            };
            bytes.extend_from_slice(row.as_bytes());
        }
        bytes.resize(Self::header_bytes(self.extents.len()) as usize, 0);
        let crc = header_crc(&bytes);
        bytes[HEADER_CRC_FIELD].copy_from_slice(&crc.to_le_bytes());
        bytes
    }

    /// Reads and checks the header and the table, and holds them against the file's length.
    pub fn parse(file: &[u8]) -> Result<Self, FormatError> {
        let damaged = |cause: &str| FormatError::damaged("header", cause);
        let found = file.len() as u64;
        if file.is_empty() || !MAGIC.starts_with(&file[..file.len().min(MAGIC.len())]) {
            return Err(FormatError::Foreign(foreign_kind(file)));
        }
        let (header, table) = Header::ref_from_prefix(file)
            .map_err(|_| FormatError::Truncated { expected: Self::header_bytes(0), found })?;
        match header.version.get() {
            0 => return Err(damaged("the format version is 0")),
            VERSION => {}
            newer => return Err(FormatError::NewerVersion(newer)),
        }
        if header.sections.get() > MAX_SECTIONS {
            return Err(damaged("it lists too many sections"));
        }
        let sections = header.sections.get() as usize;
        let mut end = Self::header_bytes(sections);
        let cut_short = FormatError::Truncated { expected: end, found };
        if header_crc(file.get(..end as usize).ok_or(cut_short)?) != header.header_crc.get() {
            return Err(damaged("it does not match its checksum"));
        }
        let expected = header.file_bytes.get();
        if found < expected {
            return Err(FormatError::Truncated { expected, found });
        } else if found > expected {
            return Err(damaged(&format!("the file has {found} bytes, not {expected}")));
        }
        let kind = [FileKind::Index, FileKind::Prepared, FileKind::Part]
            .get(header.kind.get() as usize)
            .copied()
            .ok_or_else(|| damaged("the kind of file is unknown"))?;
        let (rows, _) = <[TableRow]>::ref_from_prefix_with_elems(table, sections)
            .map_err(|_| damaged("the section table is incomplete"))?;

        let mut extents: Vec<Extent> = Vec::with_capacity(sections);
        for row in rows {
            let (id, offset, len) = (row.id.get(), row.offset.get(), row.len.get());
            let extent = Extent { id, required: row.flags.get() & REQUIRED != 0, offset, len };
            if offset != end || len > found || extents.iter().any(|other| other.id == id) {
                return Err(damaged(&format!("section `{}` is out of place", extent.name())));
            }
            if extent.required && Section::from_id(id).is_none() {
                return Err(FormatError::UnknownSection(id));
            }
            end = extent.padded_end();
            extents.push(extent);
        }
        let closed = extents.split_last().is_some_and(|(last, others)| {
            last.id == Section::Checksums as u32
                && last.len == 4 * others.iter().map(Extent::blocks).sum::<u64>()
        });
        if end != found || !closed {
            return Err(damaged("the sections and their checksums do not fill the file"));
        }
        Ok(Self { kind, extents, checksums_crc: header.checksums_crc.get() })
    }

    /// Where `section` lies, if the file has it.
    pub fn find(&self, section: Section) -> Option<&Extent> {
        self.extents.iter().find(|extent| extent.id == section as u32)
    }

    /// Reads and checks the metadata block, and the presence and size of each of `sections`.
    pub fn metadata(
        &self,
        file: &[u8],
        sections: impl Iterator<Item = Section>,
    ) -> Result<Metadata, FormatError> {
        let present = |section: Section| {
            self.find(section).ok_or_else(|| FormatError::damaged(section.name(), "it is missing"))
        };
        let block = present(Section::Metadata)?;
        // The checksums are read whole only to tell which side of a mismatch is at fault.
        self.verify_blocks(file, block, 0..block.blocks().min(1))
            .map_err(|fault| self.verify_checksums(file).err().unwrap_or(fault))?;
        let metadata = Metadata::decode(block.of(file))?;
        for section in sections {
            let found = present(section)?.len;
            if let Some(expected) = metadata.section_bytes(section).filter(|&len| len != found) {
                let cause = format!("it has {found} bytes, and the metadata calls for {expected}");
                return Err(FormatError::damaged(section.name(), cause));
            }
        }
        Ok(metadata)
    }

    /// Checks the checksums section against the header. Do this first: it tells a damaged
    /// checksum from a damaged block.
    pub fn verify_checksums(&self, file: &[u8]) -> Result<(), FormatError> {
        if crc32fast::hash(&file[self.checksums_offset()..]) == self.checksums_crc {
            return Ok(());
        }
        Err(FormatError::damaged(Section::Checksums.name(), "it does not match its checksum"))
    }

    /// The sections that the checksums section covers: all but itself.
    pub fn covered(&self) -> &[Extent] {
        self.extents.split_last().map_or(&[], |(_, others)| others)
    }

    /// Checks some blocks of one of the [`covered`](Self::covered) sections.
    pub fn verify_blocks(
        &self,
        file: &[u8],
        extent: &Extent,
        blocks: Range<u64>,
    ) -> Result<(), FormatError> {
        let earlier = self.extents.iter().take_while(|other| other.id != extent.id);
        let first: u64 = earlier.map(Extent::blocks).sum();
        for block in blocks {
            let start = extent.offset + block * CHECKSUM_BLOCK;
            let end = (start + CHECKSUM_BLOCK).min(extent.padded_end());
            let stored = &file[self.checksums_offset() + 4 * (first + block) as usize..][..4];
            if crc32fast::hash(&file[start as usize..end as usize]).to_le_bytes() != stored {
                let cause =
                    format!("bytes {start} to {end} of the file do not match their checksum");
                return Err(FormatError::damaged(&extent.name(), cause));
            }
        }
        Ok(())
    }

    /// A whole file, with fresh checksums, from each section's number, required flag and bytes.
    pub fn assemble(kind: FileKind, sections: &[(u32, bool, &[u8])]) -> Vec<u8> {
        let mut file = vec![0; Self::header_bytes(sections.len() + 1) as usize];
        let mut extents = Vec::new();
        let mut append = |file: &mut Vec<u8>, id, required, bytes: &[u8]| {
            let extent =
                Extent { id, required, offset: file.len() as u64, len: bytes.len() as u64 };
            file.extend_from_slice(bytes);
            file.resize(extent.padded_end() as usize, 0);
            extents.push(extent);
            extent.offset as usize
        };
        let mut checksums = Vec::new();
        for &(id, required, bytes) in sections {
            let start = append(&mut file, id, required, bytes);
            let blocks = file[start..].chunks(CHECKSUM_BLOCK as usize);
            checksums.extend(blocks.flat_map(|block| crc32fast::hash(block).to_le_bytes()));
        }
        let start = append(&mut file, Section::Checksums as u32, true, &checksums);
        let header =
            Self { kind, extents, checksums_crc: crc32fast::hash(&file[start..]) }.encode();
        file[..header.len()].copy_from_slice(&header);
        file
    }

    fn checksums_offset(&self) -> usize {
        self.extents.last().map_or(0, |extent| extent.offset as usize)
    }
}

fn header_crc(header: &[u8]) -> u32 {
    let mut crc = crc32fast::Hasher::new();
    crc.update(&header[..HEADER_CRC_FIELD.start]);
    crc.update(&[0; 4]);
    crc.update(&header[HEADER_CRC_FIELD.end..]);
    crc.finalize()
}

fn foreign_kind(file: &[u8]) -> &'static str {
    match file.strip_prefix(b"\xef\xbb\xbf").unwrap_or(file).trim_ascii_start() {
        _ if file.is_empty() => "an empty file",
        [b'>' | b';', ..] => "a FASTA file",
        [b'@', ..] => "a FASTQ or SAM file",
        [b'<', ..] => "an HTML or XML page (a failed download?)",
        [0x1f, 0x8b, ..] => "a gzip file (if it holds an index, unpack it first)",
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0xfd, b'7', b'z', ..] | [b'B', b'Z', b'h', ..] => {
            "a compressed file (if it holds an index, unpack it first)"
        }
        _ if file.starts_with(b"version https://git-lfs") => {
            "a Git LFS pointer (run `git lfs pull`)"
        }
        _ => "another kind of file",
    }
}
