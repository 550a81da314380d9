//! A progress bar on standard error, for long work at a terminal.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

/// Work that is over sooner than this shows no bar, and a bar changes no more often.
const PATIENCE: Duration = Duration::from_millis(250);
const WIDTH: u64 = 30;

/// The bar is wiped when this is dropped.
pub struct Progress {
    total: u64,
    done: u64,
    start: Instant,
    /// When it was last drawn.
    shown: Option<Instant>,
}

impl Progress {
    pub fn new(total: u64) -> Self {
        Self { total, done: 0, start: Instant::now(), shown: None }
    }

    pub fn advance(&mut self) {
        self.done += 1;
        if self.shown.unwrap_or(self.start).elapsed() >= PATIENCE && io::stderr().is_terminal() {
            let Self { total, done, .. } = *self;
            let left = self.start.elapsed().as_secs_f64() * total.saturating_sub(done) as f64 / done as f64;
            let bar: String = (0..WIDTH).map(|at| if at * total < done * WIDTH { '#' } else { '-' }).collect();
            let _ = write!(io::stderr(), "\r[{bar}] {done}/{total}, {left:.0} s left\x1b[K");
            self.shown = Some(Instant::now());
        }
    }

    /// Makes room for a message.
    pub fn wipe(&mut self) {
        if self.shown.take().is_some() {
            let _ = write!(io::stderr(), "\r\x1b[K");
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.wipe();
    }
}
