//! Keeps frames to a display's rate, and gathers its events while it waits.

use std::io;
use std::time::{Duration, Instant};

use rastrum_platform::display::{Display, Event};

#[derive(Default)]
pub(super) struct Pacer {
    last_frame: Option<Instant>,
    next_frame_due: Option<Instant>,
}

impl Pacer {
    /// Waits until a frame is due, and then until there are events or `max_idle` has passed since the call.
    /// Returns the seconds since the last frame, which are 0 for the first.
    pub fn wait(&mut self, display: &mut dyn Display, max_idle: Duration, events: &mut Vec<Event>) -> io::Result<f64> {
        let start = Instant::now();
        let due = self.next_frame_due.unwrap_or(start);
        let deadline = |events: &[Event]| if events.is_empty() { due.max(start + max_idle) } else { due };
        // A late frame still asks once, or a slow game would get no input.
        loop {
            display.wait(deadline(events).saturating_duration_since(Instant::now()), events)?;
            if Instant::now() >= deadline(events) {
                break;
            }
        }

        let now = Instant::now();
        let interval = display.frame_interval();
        // Counting from when the frame was due keeps oversleeping from adding up. Whole frames are not made up for.
        self.next_frame_due = Some(if now < due + interval { due + interval } else { now + interval });
        Ok(self.last_frame.replace(now).map_or(0.0, |last| (now - last).as_secs_f64()))
    }
}
