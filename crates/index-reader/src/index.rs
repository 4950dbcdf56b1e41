//! Opening an index, and its facts.

use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};

use index_format::{Alphabet, Container, FileKind, FormatError, Metadata, Section, Sections};

use crate::flat::Flat;
use crate::mapping::{self, Bytes};
use crate::vector::Vectors;
use crate::{Error, Result};

/// An open index. It is `Send` and `Sync`, and every query takes `&self`.
pub struct Index(Cell);

self_cell::self_cell!(
    struct Cell {
        owner: IndexFile,
        #[covariant]
        dependent: Flat,
    }
);

/// A file whose header, table and metadata are sound.
pub(crate) struct IndexFile {
    pub path: PathBuf,
    pub container: Container,
    metadata: Metadata,
    bytes: Bytes,
}

impl IndexFile {
    pub fn all_bytes(&self) -> &[u8] {
        (*self.bytes).as_ref()
    }
}

impl Sections for IndexFile {
    fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    fn bytes(&self, section: Section) -> &[u8] {
        self.container.find(section).map_or(&[], |extent| extent.of(self.all_bytes()))
    }
}

impl Index {
    /// Maps the index at `path`, in a time that does not depend on its size. Where the file cannot
    /// be mapped, such as a pipe, it is read into memory.
    ///
    /// The file must not be changed in place while it is open. Rebuilding it, deleting it or
    /// renaming another over it is safe.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::new(path, mapping::map_or_read(path).map_err(|cause| Error::io(path, cause))?)
    }

    /// Reads an index from a stream into memory. Errors call it `name`.
    pub fn from_reader(stream: impl Read, name: impl AsRef<Path>) -> Result<Self> {
        let name = name.as_ref();
        Self::new(name, Box::new(mapping::read(stream).map_err(|cause| Error::io(name, cause))?))
    }

    /// Opens an index that is already in memory, without copying it.
    pub fn from_bytes(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Self> {
        Self::new("(index in memory)".as_ref(), Box::new(bytes))
    }

    fn new(path: &Path, bytes: Bytes) -> Result<Self> {
        let parse = |file: &[u8]| {
            let container = Container::parse(file)?;
            match container.kind {
                FileKind::Index => {}
                FileKind::Prepared => Err(FormatError::Foreign("a prepared text"))?,
                FileKind::Part => Err(FormatError::Foreign("a part (see `suftree merge`)"))?,
            }
            let metadata =
                container.metadata(file, Section::span(Section::Metadata, Section::Nodes))?;
            Ok((container, metadata))
        };
        let (container, metadata) = parse((*bytes).as_ref()).map_err(|f| Error::format(path, f))?;
        let file = IndexFile { path: path.into(), container, metadata, bytes };
        Ok(Self(Cell::new(file, |file| Flat::new(file, Vectors::detect()))))
    }

    /// For tests: the same index, searched without vector instructions.
    #[doc(hidden)]
    pub fn portable(self) -> Self {
        Self(Cell::new(self.0.into_owner(), |file| Flat::new(file, Vectors::PORTABLE)))
    }

    #[inline]
    pub(crate) fn flat(&self) -> &Flat<'_> {
        self.0.borrow_dependent()
    }

    pub(crate) fn file(&self) -> &IndexFile {
        self.0.borrow_owner()
    }

    /// Fails if any use of this index so far has met an impossible value. Queries that return a
    /// `Result` check this themselves; call it after walking the tree of a file you do not trust.
    #[inline]
    pub fn check_damage(&self) -> Result<()> {
        self.flat().check()
    }

    /// The path that the index was opened with.
    pub fn path(&self) -> &Path {
        &self.file().path
    }

    /// The version of the file format.
    pub fn format_version(&self) -> u32 {
        index_format::VERSION
    }

    /// The alphabet.
    pub fn alphabet(&self) -> Alphabet {
        self.file().metadata.alphabet
    }

    /// Whether this is a text that was built to match whatever the ASCII case.
    pub fn ignores_case(&self) -> bool {
        self.file().metadata.ignore_case
    }

    /// The total length of the records, blanks included.
    pub fn symbols(&self) -> u64 {
        self.file().metadata.symbols
    }

    /// The number of leaves: one for each symbol that is not a blank.
    pub fn leaf_count(&self) -> u64 {
        self.file().metadata.leaves
    }

    /// The number of inner nodes, the root included.
    pub fn inner_node_count(&self) -> u64 {
        self.file().metadata.inner_nodes
    }

    /// The number of different non-empty substrings.
    pub fn distinct_substrings(&self) -> u128 {
        self.file().metadata.distinct_substrings
    }

    /// The length of the longest string that occurs twice on the forward strand.
    pub fn longest_repeat(&self) -> u64 {
        self.file().metadata.longest_repeat
    }

    /// The SHA-256 of the alphabet, the names and the sequences, in hexadecimal. It does not depend
    /// on the format version. This is the stored value; [`verify_deep`](Self::verify_deep) proves it.
    pub fn digest(&self) -> String {
        self.file().metadata.digest.iter().map(|byte| format!("{byte:02x}")).collect()
    }

    /// The builder's notes as keys and values, sorted by key.
    pub fn meta(&self) -> impl Iterator<Item = (&str, &str)> {
        self.file().metadata.meta.iter().map(|(key, value)| (key.as_str(), value.as_str()))
    }

    /// The size of the file.
    pub fn file_bytes(&self) -> u64 {
        self.file().all_bytes().len() as u64
    }

    /// The name and the size of each section, in file order.
    pub fn sections(&self) -> impl Iterator<Item = (String, u64)> {
        self.file().container.extents.iter().map(|extent| (extent.name(), extent.len))
    }
}

impl fmt::Debug for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Index")
            .field("path", &self.path())
            .field("alphabet", &self.alphabet())
            .field("records", &self.record_count())
            .field("symbols", &self.symbols())
            .finish()
    }
}
