//! Matches idle workers with the jobs that have vacant slots.
//!
//! A caller posts its job, runs it, withdraws it, and waits for the helpers that joined. Wake-ups are linear in the
//! threads: posting wakes only as many sleepers as the spinning workers leave vacancies for, and only a job's last
//! helper wakes its caller. Items are handed out by the job's own closure, so the lock here is taken only to join or
//! leave a job.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::sync::{SpinBudget, lock};

/// One parallel loop. It lives on its caller's stack.
struct Job<'a> {
    /// Takes a slot, and works until no item is left to claim.
    body: &'a (dyn Fn(usize) + Sync),
    /// The helpers inside `body`. Changed only under the scheduler's lock; atomic so that the caller can spin on it.
    helpers: AtomicUsize,
    helpers_left: Condvar,
    /// The payloads of helpers' panics. All are kept, since dropping one on a worker could panic again.
    panics: Mutex<Vec<Box<dyn Any + Send>>>,
}

/// The scheduler's record of a job. Records are reused, so that posting allocates nothing in the steady state.
#[derive(Default)]
struct Posting {
    /// `None` while the record is free.
    job: Option<&'static Job<'static>>,
    is_slot_taken: Vec<bool>,
    /// How many more helpers may join. Zero once any thread has run out of items.
    vacancies: usize,
    is_caller_asleep: bool,
}

impl Posting {
    /// Takes the `preferred` slot if it is vacant, or else the first that is.
    fn take_slot(&mut self, preferred: usize) -> usize {
        let slot = if self.is_slot_taken.get(preferred) == Some(&false) {
            preferred
        } else {
            self.is_slot_taken.iter().position(|is_taken| !is_taken).expect("a vacancy is a slot not taken")
        };
        self.is_slot_taken[slot] = true;
        self.vacancies -= 1;
        slot
    }
}

struct State {
    postings: Vec<Posting>,
    /// Workers in no job that will look for one before they sleep, including those that are being woken.
    searching: usize,
    /// Workers asleep for which no wake-up is under way.
    sleeping: usize,
    /// Wake-ups sent and not yet received. They tell a real wake-up from a spurious one.
    wake_tokens: usize,
    is_shutting_down: bool,
    /// How often any thread has returned from a sleep, which the tests bound.
    wake_ups: u64,
}

impl State {
    const fn new() -> Self {
        Self { postings: Vec::new(), searching: 0, sleeping: 0, wake_tokens: 0, is_shutting_down: false, wake_ups: 0 }
    }
}

pub(crate) struct Scheduler {
    state: Mutex<State>,
    /// The sum of the postings' vacancies. Changed only under the lock; atomic so that workers can spin on it.
    vacancies: AtomicUsize,
    job_posted: Condvar,
}

impl Scheduler {
    pub const fn new() -> Self {
        Self { state: Mutex::new(State::new()), vacancies: AtomicUsize::new(0), job_posted: Condvar::new() }
    }

    /// Runs `body(0)` on this thread, and `body(slot)` on each worker that arrives before any of those calls returns,
    /// up to `slots` threads in all. Returns when all have finished, or resumes a panic from one of them.
    #[expect(unsafe_code, reason = "lends a closure to long-lived threads; the crate's introduction says why")]
    pub fn run(&self, slots: usize, body: &(dyn Fn(usize) + Sync)) {
        let job = Job { body, helpers: AtomicUsize::new(0), helpers_left: Condvar::new(), panics: Mutex::default() };
        // SAFETY: a worker finds the job only through its posting, and is counted in `helpers` under the same lock.
        // Its last use of the job is under the lock that uncounts it. Before `job` is dropped, on return or unwinding,
        // `JobGuard` closes the posting, and holds that lock with the count at zero while it erases the reference.
        let lent = unsafe { std::mem::transmute::<&Job<'_>, &'static Job<'static>>(&job) };
        let guard = JobGuard { scheduler: self, job: &job, posting: self.post(lent, slots) };
        body(0);
        drop(guard);

        let panic = lock(&job.panics).drain(..).next();
        if let Some(payload) = panic {
            resume_unwind(payload);
        }
    }

    /// A worker's main loop, which returns after [`shut_down`](Self::shut_down). The worker takes slot `number` of each
    /// job where it can, and so finds that slot's items and scratch memory in its own cache.
    pub fn serve(&self, number: usize) {
        let mut state = lock(&self.state);
        state.searching += 1;
        let mut budget = SpinBudget::start();
        while !state.is_shutting_down {
            if let Some(posting) = state.postings.iter().position(|posting| posting.vacancies > 0) {
                state = self.help(state, posting, number);
                budget = SpinBudget::start();
            } else if budget.is_spent() {
                state = self.sleep(state);
                budget = SpinBudget::start();
            } else {
                drop(state);
                budget.spin_until(|| self.vacancies.load(Ordering::Relaxed) > 0);
                state = lock(&self.state);
            }
        }
    }

    /// Makes every worker return from [`serve`](Self::serve). No job may be running.
    pub fn shut_down(&self) {
        lock(&self.state).is_shutting_down = true;
        self.job_posted.notify_all();
    }

    /// Frees the scheduler's memory and readies it for new workers, once the old ones have been joined.
    pub fn reset(&self) {
        *lock(&self.state) = State::new();
    }

    /// Offers all slots of `job` but the first to the workers, and returns the index of its posting.
    fn post(&self, job: &'static Job<'static>, slots: usize) -> usize {
        let helpers = slots - 1;
        let mut state = lock(&self.state);
        let index = state.postings.iter().position(|posting| posting.job.is_none()).unwrap_or(state.postings.len());
        if index == state.postings.len() {
            state.postings.push(Posting::default());
        }
        let posting = &mut state.postings[index];
        posting.job = Some(job);
        posting.is_slot_taken.clear();
        posting.is_slot_taken.resize(slots, false);
        posting.is_slot_taken[0] = true;
        posting.vacancies = helpers;
        posting.is_caller_asleep = false;

        let all_vacancies = self.vacancies.fetch_add(helpers, Ordering::Relaxed) + helpers;
        let to_wake = all_vacancies.saturating_sub(state.searching).min(helpers).min(state.sleeping);
        state.sleeping -= to_wake;
        state.searching += to_wake;
        state.wake_tokens += to_wake;
        let wakes_everyone = state.sleeping == 0;
        drop(state);

        // Each notification is a system call.
        if to_wake > 1 && wakes_everyone {
            self.job_posted.notify_all();
        } else {
            for _ in 0..to_wake {
                self.job_posted.notify_one();
            }
        }
        index
    }

    /// Lets no more helpers join a job.
    fn close(&self, posting: &mut Posting) {
        if posting.vacancies > 0 {
            self.vacancies.fetch_sub(posting.vacancies, Ordering::Relaxed);
            posting.vacancies = 0;
        }
    }

    /// Joins the job of the posting at `index`, runs it with the lock released, and leaves it.
    fn help<'a>(&'a self, mut state: MutexGuard<'a, State>, index: usize, number: usize) -> MutexGuard<'a, State> {
        let posting = &mut state.postings[index];
        let job = posting.job.expect("a posting with vacancies has a job");
        let slot = posting.take_slot(number);
        job.helpers.fetch_add(1, Ordering::Relaxed);
        self.vacancies.fetch_sub(1, Ordering::Relaxed);
        state.searching -= 1;
        drop(state);

        if let Err(payload) = catch_unwind(AssertUnwindSafe(|| (job.body)(slot))) {
            lock(&job.panics).push(payload);
        }

        let mut state = lock(&self.state);
        state.searching += 1;
        let posting = &mut state.postings[index];
        self.close(posting);
        let was_last = job.helpers.fetch_sub(1, Ordering::Relaxed) == 1;
        if was_last && posting.is_caller_asleep {
            job.helpers_left.notify_one();
        }
        state
    }

    /// Puts a worker to sleep until a job wakes it or the scheduler shuts down.
    fn sleep<'a>(&self, mut state: MutexGuard<'a, State>) -> MutexGuard<'a, State> {
        state.searching -= 1;
        state.sleeping += 1;
        while !state.is_shutting_down {
            state = wait(&self.job_posted, state);
            if state.wake_tokens > 0 {
                state.wake_tokens -= 1;
                break;
            }
        }
        state
    }
}

/// Sleeps on `condvar` once.
fn wait<'a>(condvar: &Condvar, state: MutexGuard<'a, State>) -> MutexGuard<'a, State> {
    let mut state = condvar.wait(state).unwrap_or_else(PoisonError::into_inner);
    state.wake_ups += 1;
    state
}

/// When dropped, withdraws a job and waits for its helpers to leave.
struct JobGuard<'a> {
    scheduler: &'a Scheduler,
    job: &'a Job<'a>,
    posting: usize,
}

impl Drop for JobGuard<'_> {
    fn drop(&mut self) {
        let has_no_helpers = || self.job.helpers.load(Ordering::Relaxed) == 0;
        let mut state = lock(&self.scheduler.state);
        self.scheduler.close(&mut state.postings[self.posting]);
        if !has_no_helpers() {
            drop(state);
            SpinBudget::start().spin_until(has_no_helpers);
            state = lock(&self.scheduler.state);
        }
        while !has_no_helpers() {
            state.postings[self.posting].is_caller_asleep = true;
            state = wait(&self.job.helpers_left, state);
        }
        state.postings[self.posting].job = None;
    }
}

#[cfg(test)]
mod tests {
    use std::thread;
    use std::time::Duration;

    use super::*;

    fn pause_until(is_ready: impl Fn() -> bool) {
        while !is_ready() {
            thread::sleep(Duration::from_micros(200));
        }
    }

    /// Counts the wake-ups that one job of `slots` causes among `threads`, whose workers are all asleep beforehand.
    /// The helpers finish one after another, each when the last has gone back to sleep: the worst case for wake-ups.
    fn wake_ups(threads: usize, slots: usize) -> u64 {
        let scheduler = &Scheduler::new();
        let sleeping = || lock(&scheduler.state).sleeping;
        thread::scope(|scope| {
            for number in 1..threads {
                scope.spawn(move || scheduler.serve(number));
            }
            pause_until(|| sleeping() == threads - 1);

            let arrived = AtomicUsize::new(0);
            scheduler.run(slots, &|slot| {
                arrived.fetch_add(1, Ordering::Relaxed);
                pause_until(|| arrived.load(Ordering::Relaxed) == slots);
                if slot > 0 {
                    pause_until(|| sleeping() == threads - slots + slot - 1);
                }
            });

            pause_until(|| sleeping() == threads - 1);
            let wake_ups = lock(&scheduler.state).wake_ups;
            scheduler.shut_down();
            wake_ups
        })
    }

    /// The least of a few tries, since the system may wake a thread for no reason.
    fn fewest_wake_ups(threads: usize, slots: usize) -> u64 {
        (0..3).map(|_| wake_ups(threads, slots)).min().unwrap()
    }

    #[test]
    fn a_job_wakes_each_thread_at_most_once() {
        for threads in [4, 16, 64] {
            let wake_ups = fewest_wake_ups(threads, threads) as usize;
            assert!((threads - 1..=threads).contains(&wake_ups), "{wake_ups} wake-ups of {threads} threads");
        }
    }

    #[test]
    fn a_small_job_leaves_the_other_workers_asleep() {
        for threads in [4, 16, 64] {
            let wake_ups = fewest_wake_ups(threads, 3);
            assert!((2..=3).contains(&wake_ups), "{wake_ups} wake-ups of {threads} threads");
        }
    }

    #[test]
    fn a_caller_with_no_workers_finishes_alone() {
        let calls = AtomicUsize::new(0);
        Scheduler::new().run(8, &|slot| {
            assert_eq!(slot, 0);
            calls.fetch_add(1, Ordering::Relaxed);
        });
        assert_eq!(calls.into_inner(), 1);
    }
}
