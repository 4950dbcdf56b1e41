//! Work on several threads whose results come out in order, in bounded memory.
//!
//! The command shares this module. It is not part of the stable interface.

use std::ops::ControlFlow;
use std::sync::mpsc::{self, Receiver};
use std::sync::{Mutex, PoisonError};
use std::thread;

/// How many results a task may have waiting before its thread stops for the consumer.
const WAITING_RESULTS: usize = 4;
/// How many tasks a thread may be ahead of the consumer.
const TASKS_AHEAD: usize = 4;
const MAX_THREADS: usize = 1024;

/// `Break` once the consumer has stopped; the task should then return.
pub type Flow = ControlFlow<()>;

/// Takes the results of one task.
pub struct Sink<'a, T>(&'a mut dyn FnMut(T) -> Flow);

impl<T> Sink<'_, T> {
    /// Hands over a result. It waits while earlier tasks' results are still due.
    pub fn send(&mut self, result: T) -> Flow {
        (self.0)(result)
    }
}

/// `threads`, or the number of cores if that is 0.
pub fn thread_count(threads: usize) -> usize {
    match threads {
        0 => thread::available_parallelism().map_or(1, usize::from),
        _ => threads.min(MAX_THREADS),
    }
}

/// Runs `work` on each task, on `threads` threads (0: all cores), and `consume` on the calling
/// thread for each result, in the order of the tasks. The first error of `consume` ends all.
/// A single task, or a single thread, runs on the calling thread.
pub fn in_order<Task: Send, T: Send, E>(
    threads: usize,
    tasks: impl Iterator<Item = Task> + Send,
    work: impl Fn(Task, &mut Sink<'_, T>) -> Flow + Sync,
    consume: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    let mut tasks = tasks.fuse();
    let first = [tasks.next(), tasks.next()];
    let threads = if first[1].is_none() { 1 } else { thread_count(threads) };
    let tasks = first.into_iter().flatten().chain(tasks);
    if threads == 1 {
        return in_turn(tasks, work, consume);
    }
    let (announce, announced) = mpsc::sync_channel::<Receiver<T>>(TASKS_AHEAD * threads);
    // Whoever takes a task announces its channel under the same lock, which keeps them in order.
    let queue = Mutex::new((tasks, Some(announce)));
    let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
    let take = || {
        let (tasks, announce) = &mut *lock();
        let (send, receive) = mpsc::sync_channel(WAITING_RESULTS);
        let channel = announce.take()?;
        let task = tasks.next()?;
        channel.send(receive).ok()?;
        *announce = Some(channel);
        Some((task, send))
    };
    let worker = || {
        let _closer = OnPanic(|| lock().1 = None);
        while let Some((task, send)) = take() {
            let mut send = |result| send.send(result).map_or(Flow::Break(()), Flow::Continue);
            let _ = work(task, &mut Sink(&mut send));
        }
    };
    thread::scope(|scope| {
        let spawn = |_: &usize| thread::Builder::new().spawn_scoped(scope, worker).is_ok();
        match (0..threads).take_while(spawn).count() {
            0 => in_turn(&mut lock().0, &work, consume),
            _ => announced.into_iter().flatten().try_for_each(consume),
        }
    })
}

/// [`in_order`] on the calling thread.
fn in_turn<Task, T, E>(
    mut tasks: impl Iterator<Item = Task>,
    work: impl Fn(Task, &mut Sink<'_, T>) -> Flow,
    mut consume: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    tasks.try_for_each(|task| {
        let mut outcome = Ok(());
        let mut send = |result| {
            if outcome.is_ok() {
                outcome = consume(result);
            }
            if outcome.is_ok() { Flow::Continue(()) } else { Flow::Break(()) }
        };
        let _ = work(task, &mut Sink(&mut send));
        outcome
    })
}

/// Closes the queue if its worker panics, so that the consumer does not wait for ever.
struct OnPanic<F: FnMut()>(F);

impl<F: FnMut()> Drop for OnPanic<F> {
    fn drop(&mut self) {
        if thread::panicking() {
            (self.0)();
        }
    }
}

/// Takes the rows of one task, and hands them on in batches.
pub(crate) struct Rows<'a, T> {
    batch: Vec<T>,
    send: &'a mut dyn FnMut(Vec<T>) -> Flow,
}

impl<T> Rows<'_, T> {
    const BATCH: usize = 8192;

    #[inline]
    pub fn push(&mut self, row: T) -> Flow {
        self.batch.push(row);
        if self.batch.len() < Self::BATCH { Flow::Continue(()) } else { self.flush() }
    }

    fn flush(&mut self) -> Flow {
        (self.send)(std::mem::take(&mut self.batch))
    }
}

/// [`in_order`] for tasks that yield many small rows from an index. No row comes out after damage
/// has been met.
pub(crate) fn rows_in_order<Task: Send, T: Send, E: From<crate::Error>>(
    flat: &crate::flat::Flat<'_>,
    threads: usize,
    tasks: impl Iterator<Item = Task> + Send,
    work: impl Fn(Task, &mut Rows<'_, T>) -> Flow + Sync,
    mut consume: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    let batched = |task, sink: &mut Sink<'_, Vec<T>>| {
        let mut rows = Rows { batch: Vec::new(), send: sink.0 };
        work(task, &mut rows)?;
        rows.flush()
    };
    in_order(threads, tasks, batched, |batch| {
        flat.check()?;
        batch.into_iter().try_for_each(&mut consume)
    })?;
    Ok(flat.check()?)
}

/// Gathers what a streaming query yields.
pub(crate) fn gather<T>(
    stream: impl FnOnce(&mut dyn FnMut(T) -> crate::Result<()>) -> crate::Result<()>,
) -> crate::Result<Vec<T>> {
    let mut all = Vec::new();
    stream(&mut |item| {
        all.push(item);
        Ok(())
    })?;
    Ok(all)
}

/// Cuts `0..len` into consecutive ranges of `size`.
pub(crate) fn blocks(len: u64, size: u64) -> impl Iterator<Item = std::ops::Range<u64>> {
    (0..len.div_ceil(size)).map(move |block| block * size..len.min((block + 1) * size))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_and_an_error_ends_endless_work() {
        for threads in [1, 2, 7] {
            let mut seen = Vec::new();
            let work = |task: u64, sink: &mut Sink<'_, u64>| {
                (0..10).try_for_each(|i| sink.send(10 * task + i))
            };
            let outcome = in_order(threads, 0.., work, |n| {
                seen.push(n);
                if n == 995 { Err("enough") } else { Ok(()) }
            });
            assert_eq!((outcome, seen), (Err("enough"), (0..=995).collect()));
        }
    }
}
