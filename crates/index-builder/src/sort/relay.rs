//! Parallel tasks whose results are consumed in order, by whichever thread has just finished one.
//! A result is then usually still in that thread's cache, and no thread is set aside to wait.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::{Error, Result};

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct State<Tasks, T, Consume> {
    tasks: Tasks,
    /// The weight and, once it is there, the result of each task that is taken and not consumed.
    taken: VecDeque<(u64, Option<T>)>,
    /// The number of the first of those.
    first: usize,
    weight: u64,
    /// Absent while a thread is using it.
    consume: Option<Consume>,
    failure: Option<Error>,
}

/// Runs `work` on each task, on all threads of the current pool, each with a tool of its own. No
/// task is begun while those in hand weigh more than `in_hand`.
pub(super) fn relay<Task, Tool, T: Send>(
    tasks: impl Iterator<Item = (u64, Task)> + Send,
    in_hand: u64,
    tool: impl Fn() -> Tool + Sync,
    work: impl Fn(&mut Tool, Task) -> T + Sync,
    consume: impl FnMut(T) -> Result<()> + Send,
) -> Result<()> {
    let (tasks, consume) = (tasks.fuse(), Some(consume));
    let shared = Mutex::new(State {
        tasks,
        taken: VecDeque::new(),
        first: 0,
        weight: 0,
        consume,
        failure: None,
    });
    let lighter = Condvar::new();
    let run = || {
        let mut tool = tool();
        let mut state = lock(&shared);
        loop {
            let heavy = lighter
                .wait_while(state, |state| state.weight > in_hand && state.failure.is_none());
            state = heavy.unwrap_or_else(PoisonError::into_inner);
            let Some((weight, task)) = state.tasks.next().filter(|_| state.failure.is_none())
            else {
                return;
            };
            let number = state.first + state.taken.len();
            state.taken.push_back((weight, None));
            state.weight += weight;
            drop(state);
            let result = work(&mut tool, task);
            state = lock(&shared);
            let place = number - state.first;
            state.taken[place].1 = Some(result);
            let Some(mut consume) = state.consume.take() else { continue };
            while let Some(result) = state.taken.front_mut().and_then(|(_, result)| result.take()) {
                drop(state);
                let outcome = consume(result);
                state = lock(&shared);
                state.weight -= state.taken.pop_front().map_or(0, |(weight, _)| weight);
                state.first += 1;
                lighter.notify_all();
                if let Err(failure) = outcome {
                    return state.failure = Some(failure);
                }
            }
            state.consume = Some(consume);
        }
    };
    rayon::broadcast(|_| {
        // The others must not wait for the result of a thread that has panicked.
        if let Err(panic) = std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)) {
            lock(&shared).failure = Some(Error::Cancelled);
            lighter.notify_all();
            std::panic::resume_unwind(panic);
        }
    });
    lock(&shared).failure.take().map_or(Ok(()), Err)
}
