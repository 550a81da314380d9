//! Parallel maps that consume their items and keep their order.

use std::num::NonZero;
use std::sync::Mutex;

use rastrum_pool::{ThreadPool, lock};

/// Applies `work` to each item on up to `threads` threads (0 means one for each core), and keeps the order.
pub(crate) fn map<T: Send, R: Send>(threads: usize, items: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
    map_with(threads, items, |(), item| work(item))
}

/// A parallel [`map`] of a few large and unequal items. Starting with the costliest lets the threads finish together.
pub(crate) fn map_costliest_first<T: Send, R: Send>(
    threads: usize,
    items: Vec<T>,
    cost: impl Fn(&T) -> usize,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let mut queue: Vec<(usize, T)> = items.into_iter().enumerate().collect();
    queue.sort_by_cached_key(|(_, item)| cost(item));
    let turns = vec![(); queue.len()];
    let queue = Mutex::new(queue);
    let mut results = map(threads, turns, |()| {
        let (index, item) = lock(&queue).pop().expect("there is an item for each turn");
        (index, work(item))
    });
    results.sort_by_cached_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// A parallel [`map`] that also passes `work` a `Scratch`, which each thread reuses from item to item.
pub(crate) fn map_with<Scratch: Default + Send, T: Send, R: Send>(
    threads: usize,
    items: Vec<T>,
    work: impl Fn(&mut Scratch, T) -> R + Sync,
) -> Vec<R> {
    let pool = pool_for(threads, items.len());
    let scratch: Vec<Mutex<Scratch>> = (0..pool.threads()).map(|_| Mutex::default()).collect();
    let mut results: Vec<Option<R>> = items.iter().map(|_| None).collect();
    pool.for_each(items.into_iter().zip(&mut results), |slot, (item, result)| {
        *result = Some(work(&mut lock(&scratch[slot]), item));
    });
    results.into_iter().flatten().collect()
}

/// A handle on up to `threads` threads (0 means one for each core), for jobs of `item_count` items.
pub(crate) fn pool_for(threads: usize, item_count: usize) -> ThreadPool {
    // A new handle starts its threads at once, so ask for no more than there are items.
    let wanted = NonZero::new(threads).or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZero::get);
    ThreadPool::new(wanted.min(item_count).max(1))
}
