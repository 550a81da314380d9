//! One module for each way of drawing.

pub(crate) mod flythrough;
pub(crate) mod modern;

use rastrum_scene::Look;

use crate::Blank;
use crate::frame::{Canvas, Frame};
use crate::view::Lens;

/// Each look's memory, kept from frame to frame.
#[derive(Default)]
pub(crate) struct Looks {
    modern: modern::Memory,
    flythrough: flythrough::Memory,
}

impl Looks {
    /// Draws the frame in its look, and says why if nothing shows.
    pub fn draw(&mut self, frame: &Frame, canvas: &mut Canvas) -> Option<Blank> {
        match frame.stage.look(frame.settings) {
            Look::Flythrough => self.flythrough.draw(frame, canvas),
            _ => self.modern.draw(frame, canvas),
        }
    }
}

/// The projection of a look's original, if it had a fixed one.
pub(crate) fn native_lens(look: Look) -> Option<Lens> {
    match look {
        Look::Flythrough => Some(flythrough::LENS),
        _ => None,
    }
}
