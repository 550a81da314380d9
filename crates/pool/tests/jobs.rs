//! What a job promises, while other tests keep the same workers busy.

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind, panic_any};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Barrier, Mutex};
use std::thread;
use std::time::Duration;

use rastrum_pool::ThreadPool;

#[test]
fn every_item_is_worked_on_once() {
    let pool = ThreadPool::new(4);
    let mut counts = vec![0; 100];
    for _ in 0..500 {
        pool.for_each(counts.iter_mut(), |_, count| *count += 1);
    }
    assert_eq!(counts, [500; 100]);
}

#[test]
fn every_index_is_worked_on_once() {
    for threads in [1, 2, 5, 70] {
        let pool = ThreadPool::new(threads);
        for count in [0, 1, 2, 69, 1000] {
            let visits: Vec<_> = (0..count).map(|_| AtomicUsize::new(0)).collect();
            pool.for_each_index(count, |_, index| _ = visits[index].fetch_add(1, Ordering::Relaxed));
            assert!(visits.into_iter().all(|visits| visits.into_inner() == 1), "{count} on {threads} threads");
        }
    }
}

#[test]
fn a_map_keeps_its_order() {
    let numbers: Vec<u32> = (0..1000).collect();
    let squares = ThreadPool::new(4).map(&numbers, |number| number * number);
    assert!(squares.into_iter().eq(numbers.iter().map(|number| number * number)));
}

#[test]
fn a_handle_caps_its_jobs_and_no_two_threads_share_a_slot() {
    let _large = ThreadPool::new(16);
    let small = ThreadPool::new(3);
    let slots: [Mutex<()>; 3] = Default::default();
    let threads = Mutex::new(HashSet::new());
    small.for_each_index(200, |slot, _| {
        let _held = slots[slot].try_lock().expect("the slot is this thread's alone");
        threads.lock().unwrap().insert(thread::current().id());
        thread::sleep(Duration::from_micros(100));
    });
    assert!(threads.into_inner().unwrap().len() <= 3);
}

#[test]
fn jobs_nest() {
    let pool = ThreadPool::new(4);
    let leaves = AtomicUsize::new(0);
    pool.for_each_index(8, |_, _| {
        ThreadPool::new(3).for_each(0..8, |_, _| {
            pool.for_each_index(8, |_, _| _ = leaves.fetch_add(1, Ordering::Relaxed));
        });
    });
    assert_eq!(leaves.into_inner(), 512);
}

/// As in a batch, where files wait for memory that another file holds while it is drawn.
#[test]
fn items_may_wait_for_one_that_runs_a_job_of_its_own() {
    let pool = ThreadPool::new(4);
    let total = Mutex::new(0);
    pool.for_each_index(64, |_, _| {
        let mut total = total.lock().unwrap();
        *total += pool.map(&[1; 16], |one| *one).len();
    });
    assert_eq!(total.into_inner().unwrap(), 64 * 16);
}

#[test]
fn many_threads_may_submit_at_once() {
    let pool = ThreadPool::new(4);
    thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| {
                let mut counts = [0; 32];
                for _ in 0..500 {
                    pool.for_each(counts.iter_mut(), |_, count| *count += 1);
                }
                assert_eq!(counts, [500; 32]);
            });
        }
    });
}

/// Runs a job on two threads, in which `panicking_slots` panic with their own numbers. Returns the payload that reaches
/// the caller, having checked that the next job is unharmed.
fn payload_when(panicking_slots: &[usize]) -> usize {
    let pool = ThreadPool::new(2);
    let both_started = Barrier::new(2);
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        pool.for_each(0..2, |slot, _| {
            both_started.wait();
            if panicking_slots.contains(&slot) {
                panic_any(slot);
            }
        });
    }));
    pool.for_each(0..2, |_, _| _ = both_started.wait());
    *outcome.unwrap_err().downcast().unwrap()
}

#[test]
fn a_helpers_panic_reaches_the_caller_and_the_pool_works_on() {
    assert_eq!(payload_when(&[1]), 1);
}

#[test]
fn a_callers_panic_is_its_own() {
    assert_eq!(payload_when(&[0]), 0);
}

#[test]
fn a_double_panic_leaves_nothing_for_the_next_job() {
    assert_eq!(payload_when(&[0, 1]), 0);
}
