//! The thread that tends the window between the program's calls.
//!
//! A real monitor shows the front buffer all the time, so a program may draw to it and then only wait for a key.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

const PERIOD: Duration = Duration::from_millis(20);
const STACK_BYTES: usize = 8 << 20;

pub struct Ticker {
    /// Nothing is ever sent: dropping it ends the thread.
    keep_alive: Sender<()>,
    thread: JoinHandle<()>,
}

impl Ticker {
    /// Calls `tick` fifty times a second, unless no thread can be started.
    pub fn start(tick: fn()) -> Option<Self> {
        let (keep_alive, stopped) = mpsc::channel();
        let run = move || {
            while stopped.recv_timeout(PERIOD) == Err(RecvTimeoutError::Timeout) {
                tick();
            }
        };
        let thread = thread::Builder::new().name("glide-window".into()).stack_size(STACK_BYTES).spawn(run).ok()?;
        Some(Self { keep_alive, thread })
    }

    /// Ends the thread, and waits for it.
    pub fn stop(self) {
        drop(self.keep_alive);
        let _ = self.thread.join();
    }
}
