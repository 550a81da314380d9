//! The program under test, and processes that run alongside a test.

use std::path::PathBuf;
use std::process::Child;
use std::time::{Duration, Instant};

/// The program under test: the one just built, unless `RASTRUM_PROGRAM` names an installed one.
pub fn program() -> PathBuf {
    std::env::var_os("RASTRUM_PROGRAM").unwrap_or(env!("CARGO_BIN_EXE_rastrum").into()).into()
}

/// Polls `ask` until it has an answer, for what another process does in its own time. Panics after a minute.
#[track_caller]
pub fn eventually<T>(what: &str, mut ask: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(60);
    while Instant::now() < deadline {
        if let Some(answer) = ask() {
            return answer;
        }
        std::thread::sleep(Duration::from_millis(30));
    }
    panic!("gave up waiting for {what}");
}

/// A process that is killed if a test ends before it does.
pub struct Running(pub Child);

impl Running {
    #[track_caller]
    pub fn assert_exits_cleanly(&mut self) {
        assert_eq!(eventually("the program to end", || self.0.try_wait().unwrap()).code(), Some(0));
    }

    /// Standard error must be piped.
    #[track_caller]
    pub fn assert_reports_lost_display(&mut self) {
        assert_eq!(eventually("the program to end", || self.0.try_wait().unwrap()).code(), Some(1));
        let message = std::io::read_to_string(self.0.stderr.take().unwrap()).unwrap();
        assert_eq!(message.lines().count(), 1, "{message}");
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}
