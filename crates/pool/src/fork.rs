//! Notices `fork` through `pthread_atfork`, so that a job need not ask the kernel for the process id.

use std::sync::atomic::{AtomicUsize, Ordering};

static GENERATION: AtomicUsize = AtomicUsize::new(0);
static FORKS_IN_PROGRESS: AtomicUsize = AtomicUsize::new(0);
static BARRIERS: AtomicUsize = AtomicUsize::new(0);

/// A number that is greater in a child than in its parent, if the parent had called [`watch`]. It starts at zero.
pub(crate) fn generation() -> usize {
    GENERATION.load(Ordering::Relaxed)
}

/// Makes `fork` wait for as long as it lives.
///
/// The standard library holds a global lock for a moment as a thread starts or exits. A child forked in that moment
/// could never start a thread, so a barrier is raised while a worker starts or exits.
pub(crate) struct ForkBarrier(());

impl ForkBarrier {
    /// Waits for any fork in progress, and then holds off the next.
    pub fn raise() -> Self {
        loop {
            BARRIERS.fetch_add(1, Ordering::SeqCst);
            let barrier = Self(());
            if FORKS_IN_PROGRESS.load(Ordering::SeqCst) == 0 {
                return barrier;
            }
            drop(barrier);
            wait_for_zero(&FORKS_IN_PROGRESS);
        }
    }
}

impl Drop for ForkBarrier {
    fn drop(&mut self) {
        BARRIERS.fetch_sub(1, Ordering::SeqCst);
    }
}

fn wait_for_zero(counter: &AtomicUsize) {
    while counter.load(Ordering::SeqCst) > 0 {
        std::thread::yield_now();
    }
}

/// Registers the fork handlers, unless that is already done.
#[cfg(unix)]
#[expect(unsafe_code, reason = "the standard library has no fork handlers")]
pub(crate) fn watch() {
    use std::sync::atomic::AtomicBool;

    extern "C" fn before_fork() {
        FORKS_IN_PROGRESS.fetch_add(1, Ordering::SeqCst);
        wait_for_zero(&BARRIERS);
    }

    extern "C" fn in_parent() {
        FORKS_IN_PROGRESS.fetch_sub(1, Ordering::SeqCst);
    }

    extern "C" fn in_child() {
        GENERATION.fetch_add(1, Ordering::Relaxed);
        FORKS_IN_PROGRESS.store(0, Ordering::SeqCst);
        BARRIERS.store(0, Ordering::SeqCst);
    }

    // A `Once` would hang a child forked while it ran. Racing threads may each register, which the handlers tolerate.
    static IS_REGISTERED: AtomicBool = AtomicBool::new(false);
    if !IS_REGISTERED.load(Ordering::Acquire) {
        // SAFETY: the handlers only use atomics and yield, which is allowed around a fork. They cannot outlive their
        // code: a C library whose `dlclose` unmaps a library also removes that library's handlers.
        let status = unsafe { libc::pthread_atfork(Some(before_fork), Some(in_parent), Some(in_child)) };
        IS_REGISTERED.fetch_or(status == 0, Ordering::Release);
    }
}

/// Does nothing, as this system has no `fork`.
#[cfg(not(unix))]
pub(crate) fn watch() {}
