//! A progress bar on standard error, for long work at a terminal.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

/// Work that is over sooner than this shows no bar, and a bar changes no more often.
const REDRAW_INTERVAL: Duration = Duration::from_millis(250);
const BAR_COLUMNS: u64 = 30;
const ERASE_TO_END_OF_LINE: &str = "\x1b[K";

/// A count of finished steps. Its bar is wiped when it is dropped.
pub struct Progress {
    total: u64,
    done: u64,
    start: Instant,
    /// `None` while no bar is on the screen.
    last_drawn: Option<Instant>,
}

impl Progress {
    pub fn new(total: u64) -> Self {
        Self { total, done: 0, start: Instant::now(), last_drawn: None }
    }

    /// Counts a step, and redraws the bar if that is due.
    pub fn advance(&mut self) {
        self.done += 1;
        let is_due = self.last_drawn.unwrap_or(self.start).elapsed() >= REDRAW_INTERVAL;
        if is_due && io::stderr().is_terminal() {
            self.draw();
        }
    }

    /// Takes the bar off the screen, to make room for a message.
    pub fn wipe(&mut self) {
        if self.last_drawn.take().is_some() {
            _ = write!(io::stderr(), "\r{ERASE_TO_END_OF_LINE}");
        }
    }

    fn draw(&mut self) {
        let Self { total, done, .. } = *self;
        let seconds_left = self.start.elapsed().as_secs_f64() * total.saturating_sub(done) as f64 / done as f64;
        let is_filled = |column: u64| column * total < done * BAR_COLUMNS;
        let bar: String = (0..BAR_COLUMNS).map(|column| if is_filled(column) { '#' } else { '-' }).collect();
        _ = write!(io::stderr(), "\r[{bar}] {done}/{total}, {seconds_left:.0} s left{ERASE_TO_END_OF_LINE}");
        self.last_drawn = Some(Instant::now());
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.wipe();
    }
}
