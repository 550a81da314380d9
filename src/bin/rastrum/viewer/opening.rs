//! The wait for the viewer's first model. A small one is read before any window opens, and a large one behind a line
//! of progress.

use std::time::Duration;

use rastrum::Look;
use rastrum::game::{Event, Fit, Screen};

use super::keys::{Command, command_for};
use super::loader::Loaded;
use super::shelf::Shelf;
use crate::console;
use crate::failure::Failure;

/// How often the line of progress is shown anew.
pub const PROGRESS_INTERVAL: Duration = Duration::from_millis(50);
const BACKGROUND: [u8; 4] = [0x2E, 0x32, 0x3A, 0xFF];

pub struct Opening {
    pub shelf: Shelf,
    look: Option<Look>,
}

impl Opening {
    pub fn start(mut shelf: Shelf, look: Option<Look>) -> Result<Self, Failure> {
        shelf.load(look)?;
        Ok(Self { shelf, look })
    }

    /// The first of the files that can be read, with a warning for each before it; `None` if one outlasts `patience`.
    pub fn wait(&mut self, patience: Duration) -> Result<Option<Loaded>, Failure> {
        loop {
            match self.shelf.collect(patience) {
                Some(Err(failure)) if self.shelf.playlist.skip() => {
                    console::warn(failure);
                    self.shelf.load(self.look)?;
                }
                outcome => return outcome.transpose(),
            }
        }
    }

    /// Waits as long as it takes, with progress on `screen`; `None` if the user leaves.
    pub fn wait_on(&mut self, screen: &mut Screen) -> Result<Option<Loaded>, Failure> {
        let is_quit = |event: &Event| matches!(*event, Event::Pressed(key) if command_for(key) == Some(Command::Quit));
        loop {
            if let Some(loaded) = self.wait(PROGRESS_INTERVAL)? {
                return Ok(Some(loaded));
            }
            if screen.next_frame()?.is_none() || screen.input().events().iter().any(is_quit) {
                return Ok(None);
            }
            screen.set_fit(Fit::Stretch);
            screen.set_caption(&self.shelf.progress().unwrap_or_default());
            screen.show_pixels(1, 1, &[BACKGROUND])?;
        }
    }
}
