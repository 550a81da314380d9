//! Handles in the child of a `fork`. There is one test, so that it knows what every thread is doing at each fork.

#![cfg(target_os = "linux")]
#![expect(unsafe_code, reason = "the standard library has no fork")]

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Barrier;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use rastrum_pool::ThreadPool;

/// Whether `check` returns in a forked child, without panicking or hanging.
fn passes_in_child(check: impl FnOnce()) -> bool {
    // SAFETY: the child uses only the allocator and the pool, which both handle a fork, and never returns from here.
    unsafe {
        let child = libc::fork();
        if child == 0 {
            libc::alarm(60);
            libc::_exit(catch_unwind(AssertUnwindSafe(check)).is_err().into());
        }
        let mut status = 0;
        child > 0 && libc::waitpid(child, &mut status, 0) == child && status == 0
    }
}

/// Returns only if `threads` threads work at once.
fn use_threads(pool: &ThreadPool, threads: usize) {
    assert_eq!(pool.threads(), threads);
    let all_arrived = Barrier::new(threads);
    pool.for_each_index(threads, |_, _| _ = all_arrived.wait());
}

/// Forks many times while another thread repeats `activity`, and so is often inside one of the pool's locks.
fn children_pass_during(activity: impl Fn() + Sync, check: impl Fn()) -> bool {
    let has_started = Barrier::new(2);
    let is_done = AtomicBool::new(false);
    thread::scope(|scope| {
        scope.spawn(|| {
            has_started.wait();
            while !is_done.load(Ordering::Relaxed) {
                activity();
            }
        });
        has_started.wait();
        let all_passed = (0..100).all(|_| passes_in_child(&check));
        is_done.store(true, Ordering::Relaxed);
        all_passed
    })
}

#[test]
fn handles_survive_a_fork() {
    let old = ThreadPool::new(4);
    assert!(passes_in_child(move || drop(old)), "dropped unused");

    let old = ThreadPool::new(4);
    let old_and_new = move || {
        use_threads(&old, 4);
        let new = ThreadPool::new(6);
        drop(old);
        use_threads(&new, 6);
        assert!(passes_in_child(move || use_threads(&new, 6)), "in a grandchild");
    };
    assert!(passes_in_child(old_and_new));

    let start_and_join_workers = || drop(ThreadPool::new(3));
    assert!(children_pass_during(start_and_join_workers, || use_threads(&ThreadPool::new(3), 3)));

    let busy = ThreadPool::new(4);
    assert!(children_pass_during(|| busy.for_each_index(8, |_, _| {}), || use_threads(&busy, 4)));
    use_threads(&busy, 4);
}
