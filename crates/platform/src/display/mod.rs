//! A window or a terminal, behind one interface.

mod input;
#[cfg(unix)]
mod terminal;
mod window;

use std::io;
use std::time::Duration;

pub use input::{Button, Event, Held, Key};

/// A place to show pictures, and the user's input there.
pub trait Display {
    /// Its width and height in pixels; neither is zero.
    fn size(&self) -> [u32; 2];

    /// The least time worth leaving between two pictures.
    fn frame_interval(&self) -> Duration;

    /// Waits until there are events or `timeout` has passed, and appends them.
    fn wait(&mut self, timeout: Duration, events: &mut Vec<Event>) -> io::Result<()>;

    /// Shows rows of `width` pixels, which should be of [`size`](Self::size). Only a display that
    /// [`has_text`](Self::has_text) shows `lines`.
    fn present(&mut self, pixels: &[[u8; 4]], width: u32, lines: &[String]) -> io::Result<()>;

    /// Whether it has letters of its own, as a terminal does, and too few pixels to draw any.
    fn has_text(&self) -> bool {
        false
    }

    /// Names the window, if there is one.
    fn set_title(&mut self, _title: &str) {}
}

/// A window of about `size` where there is a display server, else the terminal.
///
/// # Errors
/// Says why there is no window, if there is no terminal either.
pub fn open(title: &str, size: [u32; 2]) -> io::Result<Box<dyn Display>> {
    match window::Window::open(title, size) {
        Ok(window) => Ok(Box::new(window)),
        #[cfg(unix)]
        Err(_) if terminal::Terminal::is_there() => Ok(Box::new(terminal::Terminal::open()?)),
        Err(error) => Err(error),
    }
}
