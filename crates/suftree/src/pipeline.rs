//! Rows that are formatted on all threads and written in order, in bounded memory.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use anyhow::Result;
use index_reader::Index;
use index_reader::parallel::{Sink, in_order};

use crate::output::{ClosedPipe, Output};

/// A worker hands over its rows once they take this much. Most tasks fit in the few chunks that
/// may wait, so a worker seldom stops for the ones before it.
const CHUNK_BYTES: usize = 1 << 19;

/// Runs `answer` on each task, writes its rows, and finishes `output`.
pub fn write_in_order<Task: Send>(
    index: &Index,
    threads: usize,
    tasks: impl Iterator<Item = Task> + Send,
    mut output: Output,
    answer: impl Fn(Task, &mut Chunks<'_, '_>) -> Result<()> + Sync,
) -> Result<()> {
    let spare = Spare::default();
    let work = |task, sink: &mut Sink<'_, Result<Vec<u8>>>| {
        let mut chunks = Chunks { buffer: spare.take(), spare: &spare, sink };
        let last = answer(task, &mut chunks).map(|()| chunks.buffer);
        sink.send(last)
    };
    in_order(threads, tasks, work, |chunk| {
        let chunk = chunk?;
        index.check_damage()?;
        output.write(&chunk)?;
        spare.put(chunk);
        anyhow::Ok(())
    })?;
    output.finish()
}

/// Takes the rows of one task.
pub struct Chunks<'a, 's> {
    buffer: Vec<u8>,
    spare: &'a Spare,
    sink: &'a mut Sink<'s, Result<Vec<u8>>>,
}

impl Chunks<'_, '_> {
    /// Lets `fill` append rows. It fails once nobody wants more.
    #[inline(always)]
    pub fn append(&mut self, fill: impl FnOnce(&mut Vec<u8>)) -> Result<()> {
        fill(&mut self.buffer);
        if self.buffer.len() < CHUNK_BYTES { Ok(()) } else { self.hand_over() }
    }

    #[cold]
    fn hand_over(&mut self) -> Result<()> {
        match self.sink.send(Ok(std::mem::replace(&mut self.buffer, self.spare.take()))) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(ClosedPipe.into()),
        }
    }
}

/// Buffers that have been written out. Using them again spares the page faults of fresh ones.
#[derive(Default)]
struct Spare(Mutex<Vec<Vec<u8>>>);

impl Spare {
    fn take(&self) -> Vec<u8> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).pop().unwrap_or_default()
    }

    fn put(&self, mut buffer: Vec<u8>) {
        buffer.clear();
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(buffer);
    }
}
