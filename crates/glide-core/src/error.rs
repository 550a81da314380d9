//! Why a call did nothing. Glide's functions return no error codes, so the causes go to a callback.

use std::io::Write;

pub type Result<T = ()> = std::result::Result<T, Error>;

pub enum Error {
    /// Not reported, since 3dfx's library lets it pass: no screen is open, or the board lacks the TMU.
    Ignored,
    /// Reported, and the program goes on.
    Invalid(&'static str),
    /// Reported as fatal. If the program has set no callback, it exits.
    Fatal(&'static str),
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub fn warn(message: &str) {
    let _ = writeln!(std::io::stderr(), "glide: {message}");
}
