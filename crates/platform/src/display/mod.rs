//! A window or a terminal, behind one interface: the viewer and the show draw pixels, and never ask which it is.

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
        Err(_) if terminal::Terminal::is_available() => Ok(Box::new(terminal::Terminal::open()?)),
        Err(error) => Err(error),
    }
}
