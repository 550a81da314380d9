//! Starts and joins the process's worker threads.
//!
//! The child of a `fork` inherits the parent's locks, perhaps held, and none of its threads. It therefore never touches
//! the parent's [`Workers`]: it leaks them and makes its own. Handles hold no pointer to the workers, only a [`Lease`],
//! so those made before the fork find the new ones.

use std::sync::Mutex;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};
use std::thread::JoinHandle;

use crate::fork::{self, ForkBarrier};
use crate::scheduler::Scheduler;
use crate::sync::lock;

/// As much as a main thread has: built without optimisation, the kernels' inlined frames are vast.
const STACK_BYTES: usize = 8 << 20;

/// The number of live [`Lease`]s. A forked child inherits the leases, and this count with them.
static LEASES: AtomicUsize = AtomicUsize::new(0);

/// The workers of a process that has not been forked. Being static, they leave nothing on the heap after `dlclose`.
static ORIGINAL: Workers = Workers::new(0);

/// The workers last used, by this process or an ancestor: [`ORIGINAL`] or a leaked box.
static LATEST: AtomicPtr<Workers> = AtomicPtr::new((&raw const ORIGINAL).cast_mut());

/// Keeps the process's workers alive. Dropping the last lease joins them.
pub(crate) struct Lease(());

impl Lease {
    pub fn new() -> Self {
        fork::watch();
        LEASES.fetch_add(1, Ordering::SeqCst);
        Self(())
    }

    /// Starts workers until there are `count`. Returns `count`, or less if the system refused a thread.
    pub fn start_workers(&self, count: usize) -> usize {
        if count == 0 { 0 } else { Workers::current().grow(count) }
    }

    /// The scheduler of this process. After a fork, the first call starts `count` workers for it.
    pub fn scheduler(&self, count: usize) -> &Scheduler {
        let workers = Workers::current();
        if workers.requested.load(Ordering::Relaxed) < count {
            workers.grow(count);
        }
        &workers.scheduler
    }
}

impl Clone for Lease {
    fn clone(&self) -> Self {
        Self::new()
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        if LEASES.fetch_sub(1, Ordering::SeqCst) == 1 {
            Workers::current().join_if_unleased();
        }
    }
}

/// The worker threads of one process.
struct Workers {
    /// The [`fork::generation`] of the process that owns the threads.
    generation: usize,
    scheduler: Scheduler,
    /// Locked for as long as threads are being started or joined.
    threads: Mutex<Vec<JoinHandle<()>>>,
    /// The largest count asked for since the threads were last joined. A refusal is thus not retried for every job.
    requested: AtomicUsize,
}

impl Workers {
    const fn new(generation: usize) -> Self {
        Self {
            generation,
            scheduler: Scheduler::new(),
            threads: Mutex::new(Vec::new()),
            requested: AtomicUsize::new(0),
        }
    }

    #[expect(unsafe_code, reason = "a lock around the pointer could be held at a fork")]
    fn current() -> &'static Self {
        let generation = fork::generation();
        loop {
            let latest = LATEST.load(Ordering::Acquire);
            // SAFETY: `LATEST` points to a static or to a leaked box, published with release ordering. Neither is ever
            // freed or borrowed mutably.
            let workers = unsafe { &*latest };
            if workers.generation == generation {
                return workers;
            }
            // If two threads of a child race here, both go on with the winner's box.
            let fresh = Box::into_raw(Box::new(Self::new(generation)));
            _ = LATEST.compare_exchange(latest, fresh, Ordering::Release, Ordering::Relaxed);
        }
    }

    /// Starts threads until there are `count`. Returns `count`, or less if the system refused one.
    fn grow(&'static self, count: usize) -> usize {
        let mut threads = lock(&self.threads);
        while threads.len() < count {
            let number = threads.len() + 1;
            let starting = ForkBarrier::raise();
            let builder = std::thread::Builder::new().name(format!("rastrum-{number}")).stack_size(STACK_BYTES);
            let spawned = builder.spawn(move || {
                drop(starting);
                self.scheduler.serve(number);
            });
            let Ok(thread) = spawned else { break };
            threads.push(thread);
        }
        self.requested.fetch_max(count, Ordering::Relaxed);
        threads.len().min(count)
    }

    fn join_if_unleased(&self) {
        let mut threads = lock(&self.threads);
        // A lease taken before this check keeps the threads. One taken after it waits in `grow`, and starts new ones.
        if threads.is_empty() || LEASES.load(Ordering::SeqCst) > 0 {
            return;
        }
        let _exiting = ForkBarrier::raise();
        self.scheduler.shut_down();
        for thread in std::mem::take(&mut *threads) {
            // Workers catch the panics of jobs, which their callers have already resumed.
            _ = thread.join();
        }
        self.scheduler.reset();
        self.requested.store(0, Ordering::Relaxed);
    }
}
