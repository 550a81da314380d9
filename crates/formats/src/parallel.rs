//! Sharing work among threads without letting them show in the result.

use std::sync::Mutex;
use std::thread;

/// Applies `work` to each item on up to `threads` threads (zero for one a core), and keeps the order.
pub(crate) fn map<T: Send, R: Send>(threads: usize, items: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
    map_with(threads, items, |(), item| work(item))
}

/// Like [`map`], with scratch memory for each thread.
pub(crate) fn map_with<Scratch: Default, T: Send, R: Send>(
    threads: usize,
    items: Vec<T>,
    work: impl Fn(&mut Scratch, T) -> R + Sync,
) -> Vec<R> {
    let wanted = if threads == 0 { thread::available_parallelism().map_or(1, usize::from) } else { threads };
    let threads = wanted.min(items.len());
    let queue = Mutex::new(items.into_iter().enumerate());
    let drain = || {
        let mut scratch = Scratch::default();
        let taken = std::iter::from_fn(|| queue.lock().ok()?.next());
        taken.map(|(index, item)| (index, work(&mut scratch, item))).collect::<Vec<_>>()
    };
    let mut results = thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        let others: Vec<_> = (1..threads).flat_map(|_| thread::Builder::new().spawn_scoped(scope, drain)).collect();
        let mut results = drain();
        for other in others {
            results.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
