//! Where the bytes of an index go.

use std::sync::{Mutex, PoisonError};

use super::atomic::AtomicFile;
use crate::Result;

pub(super) enum Sink {
    File(AtomicFile),
    Memory(Mutex<Vec<u8>>),
}

impl Sink {
    pub fn write_at(&self, offset: u64, bytes: &[u8]) -> Result<()> {
        match self {
            Self::File(file) => file.write_at(offset, bytes),
            Self::Memory(memory) => {
                let mut memory = memory.lock().unwrap_or_else(PoisonError::into_inner);
                let range = offset as usize..offset as usize + bytes.len();
                if memory.len() < range.end {
                    memory.resize(range.end, 0);
                }
                memory[range].copy_from_slice(bytes);
                Ok(())
            }
        }
    }

    pub fn commit(&self) -> Result<()> {
        match self {
            Self::File(file) => file.commit(),
            Self::Memory(_) => Ok(()),
        }
    }

    /// What was written to memory; nothing for a file.
    pub fn into_bytes(self) -> Vec<u8> {
        match self {
            Self::File(_) => Vec::new(),
            Self::Memory(memory) => memory.into_inner().unwrap_or_else(PoisonError::into_inner),
        }
    }
}
