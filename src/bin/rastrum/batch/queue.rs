//! Hands out a batch's files in order, holding each back until its memory is likely to be free.

use std::sync::{Condvar, Mutex, PoisonError};

use rastrum_pool::lock;

use super::plan::Item;

/// A model takes up to about this many times its file's size while it is read and drawn.
const MEMORY_PER_FILE_BYTE: u64 = 12;

pub struct Queue<'a> {
    state: Mutex<State<'a>>,
    memory_freed: Condvar,
    max_bytes: u64,
    fixed_bytes: u64,
}

struct State<'a> {
    waiting: &'a [Item],
    /// The sum of the live [`Reservation`]s.
    reserved_bytes: u64,
}

/// A file that has been taken, and its memory, which goes back to the queue when this is dropped.
pub struct Reservation<'q, 'a> {
    pub item: &'a Item,
    queue: &'q Queue<'a>,
}

impl<'a> Queue<'a> {
    /// The files in progress may need `max_bytes` in all. Each needs `fixed_bytes` besides what its size calls for.
    pub fn new(items: &'a [Item], max_bytes: u64, fixed_bytes: u64) -> Self {
        let state = State { waiting: items, reserved_bytes: 0 };
        Self { state: Mutex::new(state), memory_freed: Condvar::new(), max_bytes, fixed_bytes }
    }

    /// Waits until the next file fits, and takes it. Returns `None` once no file is left.
    pub fn take(&self) -> Option<Reservation<'_, 'a>> {
        let mut state = lock(&self.state);
        loop {
            let (item, rest) = state.waiting.split_first()?;
            let reserved_bytes = state.reserved_bytes.saturating_add(self.estimate(item));
            if reserved_bytes <= self.max_bytes {
                *state = State { waiting: rest, reserved_bytes };
                return Some(Reservation { item, queue: self });
            }
            state = self.memory_freed.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
    }

    /// Drops the files that have not been taken.
    pub fn cancel(&self) {
        lock(&self.state).waiting = &[];
    }

    /// The memory that a file needs, capped so that even the largest can run alone.
    fn estimate(&self, item: &Item) -> u64 {
        let model_bytes = item.file_bytes.saturating_mul(MEMORY_PER_FILE_BYTE);
        model_bytes.saturating_add(self.fixed_bytes).min(self.max_bytes)
    }
}

impl Drop for Reservation<'_, '_> {
    fn drop(&mut self) {
        let mut state = lock(&self.queue.state);
        state.reserved_bytes = state.reserved_bytes.saturating_sub(self.queue.estimate(self.item));
        self.queue.memory_freed.notify_all();
    }
}
