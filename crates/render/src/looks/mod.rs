//! One module for each way of drawing.

pub(crate) mod flythrough;
pub(crate) mod irobot;
pub(crate) mod jaguar;
pub(crate) mod modern;
pub(crate) mod spotlight;
pub(crate) mod voodoo;

use std::sync::OnceLock;

use rastrum_scene::Look;

use crate::Blank;
use crate::frame::{Canvas, Frame};
use crate::surfaces::Surfaces;
use crate::view::Lens;

/// What looks make of a scene once, and keep with its stage.
#[derive(Default)]
pub(crate) struct Kept {
    /// Without textures, and with their colours.
    paints: [OnceLock<flythrough::Paints>; 2],
    irobot: irobot::Kept,
    jaguar: jaguar::Kept,
}

impl Kept {
    /// Drops what depends on where the nodes are.
    pub fn forget_places(&mut self) {
        self.irobot.forget_places();
    }
}

/// Each look's memory, kept from frame to frame.
#[derive(Default)]
pub(crate) struct Looks {
    pub surfaces: Surfaces,
    voodoo: voodoo::Memory,
    irobot: irobot::Memory,
    jaguar: jaguar::Memory,
    flythrough: flythrough::Memory,
}

impl Looks {
    /// Draws the frame in its look, and says why if nothing shows.
    pub fn draw(&mut self, frame: &Frame, canvas: &mut Canvas) -> Option<Blank> {
        match frame.stage.look(frame.settings) {
            Look::Flythrough => self.flythrough.draw(frame, canvas),
            Look::IRobot => self.irobot.draw(frame, canvas),
            Look::Jaguar => self.jaguar.draw(frame, canvas),
            Look::Spotlight => spotlight::draw(frame, canvas, &mut self.surfaces),
            Look::Voodoo => self.voodoo.draw(frame, canvas, &mut self.surfaces),
            _ => modern::draw(frame, canvas, &mut self.surfaces),
        }
    }
}

/// The projection of a look's original, if it had a fixed one.
pub(crate) fn native_lens(look: Look) -> Option<Lens> {
    match look {
        Look::Flythrough => Some(flythrough::LENS),
        Look::IRobot => Some(irobot::LENS),
        Look::Jaguar => Some(jaguar::LENS),
        Look::Spotlight => Some(spotlight::LENS),
        _ => None,
    }
}
