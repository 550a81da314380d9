//! A window or a terminal, behind one interface: callers draw pixels, and need not ask which it is.

mod backend;
mod input;
#[cfg(unix)]
mod terminal;
mod window;

use std::io;

pub use backend::Display;
pub use input::{Button, Event, Held, Key};

/// Opens a window of about `size` pixels where there is a display server, and otherwise takes over the terminal.
///
/// # Errors
/// Says why there is no window, if there is no terminal either.
pub fn open(title: &str, size: [u32; 2]) -> io::Result<Box<dyn Display>> {
    match window::Window::open(title, size) {
        Ok(window) => Ok(Box::new(window)),
        #[cfg(unix)]
        Err(_) if terminal::Terminal::is_available() => open_terminal(),
        Err(error) => Err(io::Error::other(format!("there is no display ({error}) and no terminal"))),
    }
}

/// Takes over the terminal.
///
/// # Errors
/// Says why it cannot be used.
pub fn open_terminal() -> io::Result<Box<dyn Display>> {
    #[cfg(unix)]
    if terminal::Terminal::is_available() {
        let explain = |error| io::Error::other(format!("the terminal cannot be used: {error}"));
        return Ok(Box::new(terminal::Terminal::open().map_err(explain)?));
    }
    Err(io::Error::other("standard output is not a terminal that can show pictures"))
}
