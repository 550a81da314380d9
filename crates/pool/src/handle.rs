//! The public handle, and the parallel loops that it offers.

use std::num::NonZero;
use std::sync::Mutex;

use crate::ranges::IndexRanges;
use crate::sync::lock;
use crate::workers::Lease;

/// A handle on the process's worker threads, with a limit on how many threads each of its jobs may use.
///
/// All handles share one set of workers, which grows to the largest count asked for and is joined when the last handle
/// is dropped. A handle of one thread starts no worker, but keeps alive those that other handles start.
///
/// Other jobs may be holding the workers, so a job can end up on its caller alone. An item may therefore wait for one
/// that has started, but never for one that has not.
///
/// A handle keeps working in the child of a `fork`, provided that `fork` was not called from inside a job.
///
/// If a job's closure panics on any thread, the panic is resumed on the caller once the other threads have left the
/// job. Some items may then not have been visited.
#[derive(Clone)]
pub struct ThreadPool {
    lease: Lease,
    threads: usize,
}

impl ThreadPool {
    /// A handle whose jobs use up to `threads` threads, the caller included; 0 means one for each core. It has fewer if
    /// the system will not start that many.
    pub fn new(threads: usize) -> Self {
        let wanted = NonZero::new(threads).or_else(|| std::thread::available_parallelism().ok());
        let helpers = wanted.map_or(0, |threads| threads.get() - 1);
        let lease = Lease::new();
        let threads = 1 + lease.start_workers(helpers);
        Self { lease, threads }
    }

    /// The most threads that one job uses, the caller included.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// Calls `work(slot, item)` for every item, each on whichever thread is free. `slot` is below
    /// [`threads`](Self::threads), and no two threads of this call share one.
    ///
    /// Items are taken under a lock, by even slots from the front and by odd slots from the back, so that two threads
    /// meet the same items from frame to frame. [`for_each_index`](Self::for_each_index) scales better to many threads.
    /// No more threads are woken than the upper bound of the iterator's `size_hint`.
    pub fn for_each<I: DoubleEndedIterator + Send>(&self, items: I, work: impl Fn(usize, I::Item) + Sync) {
        let (_, max_items) = items.size_hint();
        let slots = self.threads.min(max_items.unwrap_or(usize::MAX));
        if slots <= 1 {
            for item in items {
                work(0, item);
            }
            return;
        }

        let items = Mutex::new(items.fuse());
        let take = |slot: usize| {
            let mut items = lock(&items);
            if slot.is_multiple_of(2) { items.next() } else { items.next_back() }
        };
        self.run(slots, &|slot| {
            while let Some(item) = take(slot) {
                work(slot, item);
            }
        });
    }

    /// Calls `work(slot, index)` for every index below `count`. `slot` is below [`threads`](Self::threads), and no two
    /// threads of this call share one.
    ///
    /// Each thread starts on a range of its own, the same from call to call, and then steals from the others.
    pub fn for_each_index(&self, count: usize, work: impl Fn(usize, usize) + Sync) {
        let slots = self.threads.min(count);
        if slots <= 1 {
            for index in 0..count {
                work(0, index);
            }
            return;
        }

        let ranges = IndexRanges::new(count, slots);
        self.run(slots, &|slot| ranges.drain(slot, |index| work(slot, index)));
    }

    /// Calls `make` for every item in parallel, and returns the results in the items' order.
    pub fn map<T: Sync, U: Send>(&self, items: &[T], make: impl Fn(&T) -> U + Sync) -> Vec<U> {
        let mut results: Vec<Option<U>> = items.iter().map(|_| None).collect();
        self.for_each(items.iter().zip(&mut results), |_, (item, result)| *result = Some(make(item)));
        results.into_iter().map(|result| result.expect("every item was visited")).collect()
    }

    fn run(&self, slots: usize, body: &(dyn Fn(usize) + Sync)) {
        self.lease.scheduler(self.threads - 1).run(slots, body);
    }
}
