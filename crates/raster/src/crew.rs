//! Threads that share a frame's work with the caller.
//!
//! A phase of a small frame takes tens of microseconds. On two cores, reaching a rayon pool's workers and returning
//! measures 15 to 75, and starting threads 130 or more. Here the caller works too and never waits for a helper to
//! arrive, helpers spin briefly between phases, and nothing is allocated. Lending a borrowed closure to threads that
//! outlive it is the one `unsafe` step.

use std::num::NonZero;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// Long enough to bridge the gap between two phases or two frames drawn back to back.
const SPIN: Duration = Duration::from_micros(60);

/// As much as a main thread has: built without optimisation, the kernels' inlined frames are vast.
const STACK_BYTES: usize = 8 << 20;

type Job<'a> = &'a (dyn Fn(usize) + Sync);

/// The calling thread and its helpers. Dropping it joins them.
pub struct Crew {
    shared: Arc<Shared>,
    helpers: Vec<JoinHandle<()>>,
}

/// The counters change only under the lock; they are atomic so that a spinning thread can watch them without it.
#[derive(Default)]
struct Shared {
    board: Mutex<Board>,
    changed: Condvar,
    postings: AtomicUsize,
    working: AtomicUsize,
}

#[derive(Default)]
struct Board {
    job: Option<Job<'static>>,
    sleepers: usize,
    helper_panicked: bool,
    dismissed: bool,
}

impl Crew {
    /// A crew of `threads`, the caller included; 0 is one a core. It has fewer if the system will not start that many.
    pub fn new(threads: usize) -> Self {
        let threads =
            NonZero::new(threads).or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZero::get);
        let shared = Arc::<Shared>::default();
        let helpers = (1..threads).map_while(|number| {
            let shared = Arc::clone(&shared);
            std::thread::Builder::new()
                .name(format!("rastrum-{number}"))
                .stack_size(STACK_BYTES)
                .spawn(move || shared.help(number))
                .ok()
        });
        Self { helpers: helpers.collect(), shared }
    }

    /// The number of threads, the caller included.
    pub fn threads(&self) -> usize {
        self.helpers.len() + 1
    }

    /// Calls `work(thread, item)` for every item, each on whichever thread is free. `thread` is below
    /// [`threads`](Self::threads), and no two calls at once share it.
    ///
    /// Half of the threads start from each end. From frame to frame they then meet the same items, whose memory is
    /// still in their own caches.
    pub fn for_each<I: DoubleEndedIterator + Send>(&mut self, items: I, work: impl Fn(usize, I::Item) + Sync) {
        if self.helpers.is_empty() || items.size_hint().1.is_some_and(|most| most <= 1) {
            return items.for_each(|item| work(0, item));
        }
        let items = Mutex::new(items.fuse());
        let next =
            |thread: usize| if thread.is_multiple_of(2) { lock(&items).next() } else { lock(&items).next_back() };
        self.run(&|thread| std::iter::from_fn(|| next(thread)).for_each(|item| work(thread, item)));
    }

    /// Runs `job` here, and on those helpers that arrive before it returns here.
    #[expect(unsafe_code, reason = "lends a closure to long-lived threads; the module says what that gains")]
    fn run(&mut self, job: Job<'_>) {
        // SAFETY: helpers reach the job only through the board, and count as working from then until they have let
        // go of it. `Withdrawal` takes it down and waits for that count to be zero before this function returns or
        // unwinds, so the reference is never used beyond its true lifetime.
        let lent = unsafe { std::mem::transmute::<Job<'_>, Job<'static>>(job) };
        let withdrawal = Withdrawal(&self.shared);
        self.shared.post(|board| board.job = Some(lent));
        job(0);
        drop(withdrawal);
        let helper_panicked = std::mem::take(&mut lock(&self.shared.board).helper_panicked);
        assert!(!helper_panicked, "a drawing thread panicked");
    }
}

impl Drop for Crew {
    fn drop(&mut self) {
        self.shared.post(|board| board.dismissed = true);
        for helper in self.helpers.drain(..) {
            // Helpers catch their jobs' panics, which `run` has already reported.
            let _ = helper.join();
        }
    }
}

/// When dropped, takes the job off the board and waits for everyone who took it.
struct Withdrawal<'a>(&'a Shared);

impl Drop for Withdrawal<'_> {
    fn drop(&mut self) {
        lock(&self.0.board).job = None;
        drop(self.0.wait_until(|| self.0.working.load(Ordering::Relaxed) == 0));
    }
}

impl Shared {
    fn help(&self, number: usize) {
        let mut seen = 0;
        loop {
            let board = self.wait_until(|| self.postings.load(Ordering::Relaxed) != seen);
            seen = self.postings.load(Ordering::Relaxed);
            if board.dismissed {
                return;
            }
            let Some(job) = board.job else { continue };
            self.working.fetch_add(1, Ordering::Relaxed);
            drop(board);
            let panicked = catch_unwind(AssertUnwindSafe(|| job(number))).is_err();
            self.change(|board| {
                board.helper_panicked |= panicked;
                self.working.fetch_sub(1, Ordering::Relaxed);
            });
        }
    }

    fn post(&self, notice: impl FnOnce(&mut Board)) {
        self.change(|board| {
            notice(board);
            self.postings.fetch_add(1, Ordering::Relaxed);
        });
    }

    fn change(&self, change: impl FnOnce(&mut Board)) {
        let mut board = lock(&self.board);
        change(&mut board);
        let anyone_asleep = board.sleepers > 0;
        drop(board);
        if anyone_asleep {
            self.changed.notify_all();
        }
    }

    fn wait_until(&self, ready: impl Fn() -> bool) -> MutexGuard<'_, Board> {
        let start = Instant::now();
        while !ready() && start.elapsed() < SPIN {
            std::hint::spin_loop();
        }
        let mut board = lock(&self.board);
        while !ready() {
            board.sleepers += 1;
            board = self.changed.wait(board).unwrap_or_else(PoisonError::into_inner);
            board.sleepers -= 1;
        }
        board
    }
}

/// Locks state that stays usable after a panic, which is reported elsewhere.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_item_is_worked_on_once() {
        let mut crew = Crew::new(4);
        let mut counts = vec![0; 100];
        for _ in 0..500 {
            crew.for_each(counts.iter_mut(), |_, count| *count += 1);
        }
        assert_eq!(counts, [500; 100]);
    }

    #[test]
    fn a_helpers_panic_reaches_the_caller_and_the_crew_works_on() {
        let mut crew = Crew::new(2);
        let both_started = std::sync::Barrier::new(2);
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            crew.for_each(0..2, |thread, _| {
                both_started.wait();
                assert_eq!(thread, 0);
            });
        }));
        assert!(outcome.is_err());
        let mut done = [false; 8];
        crew.for_each(done.iter_mut(), |_, done| *done = true);
        assert_eq!(done, [true; 8]);
    }
}
