//! Locking and spinning.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Long enough to bridge the gap between two phases, or two frames drawn back to back.
const SPIN_TIME: Duration = Duration::from_micros(60);

/// Locks `mutex` even if it is poisoned. For state that stays usable after a panic, which is reported elsewhere.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The time for which a thread may busy-wait before it must sleep.
pub(crate) struct SpinBudget {
    deadline: Instant,
}

impl SpinBudget {
    pub fn start() -> Self {
        Self { deadline: Instant::now() + SPIN_TIME }
    }

    pub fn is_spent(&self) -> bool {
        Instant::now() >= self.deadline
    }

    /// Busy-waits until `is_ready` returns true or the budget is spent.
    pub fn spin_until(&self, is_ready: impl Fn() -> bool) {
        while !is_ready() && !self.is_spent() {
            std::hint::spin_loop();
        }
    }
}
