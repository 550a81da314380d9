//! The progress of a screen that follows a script instead of a user.

use std::path::PathBuf;

use rastrum_platform::display::Event;

use super::script::Script;
use crate::error::{Error, Result};
use crate::picture::Picture;

const FRAME_PLACEHOLDER: &str = "{frame}";

pub(super) struct Headless {
    pub size: [u32; 2],
    script: Script,
    frames_begun: u32,
    /// Whether the latest frame has begun and not yet been ended by [`end_frame`](Self::end_frame).
    is_in_frame: bool,
}

impl Headless {
    /// Refuses a script whose step is impossible or whose frames could not be saved.
    pub fn new(script: Script, size: [u32; 2]) -> Result<Self> {
        if !(script.step > 0.0 && script.step.is_finite()) {
            let mistake = format!("a script's step must be a number of seconds above zero, not {}", script.step);
            return Err(Error::usage(mistake));
        }
        let headless = Self { size, script, frames_begun: 0, is_in_frame: false };
        if let Some(path) = headless.destination(0, true) {
            Picture::check_destination(path)?;
        }
        Ok(headless)
    }

    pub fn step(&self) -> f64 {
        self.script.step
    }

    /// Appends the next frame's events, or [`Event::Closed`] if the script has ended.
    pub fn begin_frame(&mut self, events: &mut Vec<Event>) {
        if self.frames_begun == self.script.frames {
            events.push(Event::Closed);
            return;
        }
        self.script.events_at(self.frames_begun, events);
        self.frames_begun += 1;
        self.is_in_frame = true;
    }

    /// Ends the current frame, and returns the file that it should be saved to, if any.
    pub fn end_frame(&mut self, is_closing: bool) -> Option<PathBuf> {
        if !std::mem::take(&mut self.is_in_frame) {
            return None;
        }
        self.destination(self.frames_begun - 1, is_closing || self.frames_begun == self.script.frames)
    }

    fn destination(&self, frame: u32, is_last: bool) -> Option<PathBuf> {
        let path = self.script.destination.as_ref()?;
        match path.to_str() {
            Some(pattern) if pattern.contains(FRAME_PLACEHOLDER) => {
                Some(pattern.replace(FRAME_PLACEHOLDER, &format!("{frame:04}")).into())
            }
            _ => is_last.then(|| path.clone()),
        }
    }
}
