//! Work that is done without the GIL.
//!
//! A child of `fork` has only the thread that forked, so it would wait for ever on any lock that another thread held.
//! A fork therefore waits for all such work to end, and holds off new work until it is over.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use pyo3::prelude::*;

use crate::error::guarded;

const POLL_INTERVAL: Duration = Duration::from_micros(200);

static WORKING_THREADS: AtomicUsize = AtomicUsize::new(0);
static FORKING_THREADS: AtomicUsize = AtomicUsize::new(0);

/// Runs `work` while other Python threads go on. Its error or its panic becomes an exception.
pub fn without_gil<T: Send>(py: Python<'_>, work: impl FnOnce() -> rastrum::Result<T> + Send) -> PyResult<T> {
    py.detach(|| {
        enter();
        let outcome = guarded(work);
        WORKING_THREADS.fetch_sub(1, Ordering::SeqCst);
        outcome
    })
}

fn enter() {
    loop {
        WORKING_THREADS.fetch_add(1, Ordering::SeqCst);
        if FORKING_THREADS.load(Ordering::SeqCst) == 0 {
            return;
        }
        WORKING_THREADS.fetch_sub(1, Ordering::SeqCst);
        wait_for_zero(&FORKING_THREADS);
    }
}

fn wait_for_zero(counter: &AtomicUsize) {
    while counter.load(Ordering::SeqCst) > 0 {
        std::thread::sleep(POLL_INTERVAL);
    }
}

#[pyfunction]
pub fn before_fork(py: Python<'_>) {
    FORKING_THREADS.fetch_add(1, Ordering::SeqCst);
    py.detach(|| wait_for_zero(&WORKING_THREADS));
}

#[pyfunction]
pub fn after_fork_in_parent() {
    FORKING_THREADS.fetch_sub(1, Ordering::SeqCst);
}

#[pyfunction]
pub fn after_fork_in_child() {
    FORKING_THREADS.store(0, Ordering::SeqCst);
    // A thread may have been turning back in `enter`.
    WORKING_THREADS.store(0, Ordering::SeqCst);
}
