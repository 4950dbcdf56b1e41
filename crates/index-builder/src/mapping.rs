//! Mapped memory: large arrays on huge pages, and input files.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use memmap2::{Mmap, MmapMut};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::{Error, Result};

/// A zeroed array that is read at random. Huge pages spare it most TLB misses and page faults,
/// and dropping it gives the memory back at once, which the memory cap relies on.
pub(crate) struct Array<T> {
    map: MmapMut,
    item: PhantomData<T>,
}

impl<T: FromBytes + IntoBytes + Immutable + Copy> Array<T> {
    pub fn zeroed(len: usize) -> Result<Self> {
        let bytes = len * size_of::<T>();
        let map = MmapMut::map_anon(bytes).map_err(|cause| {
            Error::Invalid(format!("cannot allocate {bytes} bytes: {cause}; set a lower --memory"))
        })?;
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Ok(Self { map, item: PhantomData })
    }

    pub fn copy_of(items: &[T]) -> Result<Self> {
        let mut array = Self::zeroed(items.len())?;
        array.copy_from_slice(items);
        Ok(array)
    }
}

impl<T: FromBytes + Immutable> Deref for Array<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        <[T]>::ref_from_bytes(&self.map).expect("a mapping is aligned and holds whole items")
    }
}

impl<T: FromBytes + IntoBytes + Immutable> DerefMut for Array<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        <[T]>::mut_from_bytes(&mut self.map).expect("a mapping is aligned and holds whole items")
    }
}

/// A file mapped for reading.
pub(crate) struct MappedFile(Mmap);

impl MappedFile {
    pub fn new(file: &File) -> io::Result<Self> {
        // SAFETY: the mapping is only read. It would be unsound if the file changed meanwhile;
        // suftree never writes to a finished file, and the manual forbids it to others.
        unsafe { Mmap::map(file) }.map(Self)
    }

    /// Takes the pages read so far out of the resident set. They come back when touched.
    pub fn release(&self) {
        #[cfg(unix)]
        // SAFETY: on a shared, read-only mapping of a file this advice changes no byte: the
        // pages are read from the file again.
        let _ = unsafe { self.0.unchecked_advise(memmap2::UncheckedAdvice::DontNeed) };
    }
}

impl Deref for MappedFile {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}
