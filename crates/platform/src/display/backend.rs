//! The interface that the window and the terminal both implement.

use std::io;
use std::time::Duration;

use super::input::Event;

/// Something that shows pictures and reports the user's input.
pub trait Display {
    /// The width and height in pixels; neither is zero.
    fn size(&self) -> [u32; 2];

    /// The shortest time between two pictures that the display can show.
    fn frame_interval(&self) -> Duration;

    /// Waits until there are events or `timeout` has passed, and appends them to `events`.
    fn wait(&mut self, timeout: Duration, events: &mut Vec<Event>) -> io::Result<()>;

    /// Shows RGBA `pixels` in rows of `width`, which should be of the display's [`size`](Self::size). A display that
    /// [`has_text`](Self::has_text) writes `lines` over them.
    fn present(&mut self, pixels: &[[u8; 4]], width: u32, lines: &[String]) -> io::Result<()>;

    /// Whether the display draws text itself, as a terminal does. Such a display has too few pixels for a bitmap font.
    fn has_text(&self) -> bool {
        false
    }

    /// Sets the window's title, if there is a window.
    fn set_title(&mut self, _title: &str) {}
}
