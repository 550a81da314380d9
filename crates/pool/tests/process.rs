//! The threads and allocations of the whole process. There is one test, so that nothing else changes the counts.

#![cfg(target_os = "linux")]

use std::alloc::System;
use std::sync::{Barrier, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use rastrum_pool::ThreadPool;
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

fn thread_count() -> usize {
    std::fs::read_dir("/proc/self/task").unwrap().count()
}

/// Allows a little time, since the kernel lists a thread for a moment after it has been joined.
#[track_caller]
fn assert_thread_count(expected: usize) {
    let start = Instant::now();
    while thread_count() > expected && start.elapsed() < Duration::from_secs(5) {
        thread::sleep(Duration::from_millis(1));
    }
    assert_eq!(thread_count(), expected);
}

/// Returns only if all of the handle's threads work at once.
fn use_every_thread(pool: &ThreadPool) {
    let all_arrived = Barrier::new(pool.threads());
    pool.for_each_index(pool.threads(), |_, _| _ = all_arrived.wait());
}

#[test]
fn handles_share_workers_and_jobs_allocate_nothing() {
    let others = thread_count();
    let single = ThreadPool::new(1);
    use_every_thread(&single);
    assert_thread_count(others);

    let four = ThreadPool::new(4);
    let more = [four.clone(), ThreadPool::new(4), ThreadPool::new(2)];
    assert_thread_count(others + 3);

    let large = ThreadPool::new(64);
    assert_eq!([single.threads(), four.threads(), large.threads()], [1, 4, 64]);
    use_every_thread(&large);
    assert_thread_count(others + 63);

    let region = Region::new(ALLOCATOR);
    for _ in 0..100 {
        use_every_thread(&four);
        large.for_each(0..100, |_, _| {});
    }
    assert_eq!([region.change().allocations, region.change().reallocations], [0, 0]);

    drop((four, more, large));
    assert_thread_count(others + 63);
    drop(single);
    assert_thread_count(others);

    // The last handle of one thread is dropped just as another thread makes a new one. The jobs take turns, since
    // each waits for both of the workers.
    let turn = Mutex::new(());
    thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| {
                for _ in 0..100 {
                    let pool = ThreadPool::new(3);
                    let _turn = turn.lock().unwrap();
                    use_every_thread(&pool);
                }
            });
        }
    });
    assert_thread_count(others);
}
