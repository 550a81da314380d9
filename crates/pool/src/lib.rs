//! One fork-join thread pool for drawing, loading and batches.
//!
//! A phase of a small frame takes tens of microseconds. On two cores, reaching a rayon pool's workers and returning
//! measures 15 to 75, and starting threads 130 or more. Here the caller works too and never waits for a worker to
//! arrive, workers spin briefly between phases, and submitting a job allocates nothing.
//!
//! - A **worker** is one of the pool's threads. A process has one set of them, shared by every [`ThreadPool`] handle.
//! - A **job** is one parallel loop, and its **caller** is the thread that submitted it.
//! - A **helper** is a worker that has joined a job.
//! - A **slot** numbers the threads of one job. The caller has slot 0.
//!
//! Jobs may be submitted from many threads at once, and from inside other jobs. That cannot deadlock: a caller can
//! finish its job alone, waits only for helpers that are already running its items, and runs nothing else meanwhile.

#![cfg_attr(not(test), deny(clippy::disallowed_methods))]

mod fork;
mod handle;
mod ranges;
mod scheduler;
mod sync;
mod workers;

pub use handle::ThreadPool;
pub use sync::lock;
