//! A stand-in for the viewer, who keeps out of a machine's way while it works and does whatever it then waits for.
//!
//! No fixed answer would do. Some rides wait for a viewer to step in, and some for one to step out; a click starts one
//! ride, and aborts another.

use super::clock::TICKS_PER_SECOND;

/// How long a machine must have waited before the visitor steps in or clicks.
const PATIENCE: u32 = TICKS_PER_SECOND;

/// Each machine has a visitor of its own.
#[derive(Default, Hash)]
pub(super) struct Visitor {
    /// The ticks for which the machine has looked for the viewer and done nothing else, up to [`PATIENCE`].
    waited_ticks: u32,
    /// Whether the present run has looked for the viewer in vain.
    is_awaited: bool,
    presence: Presence,
}

#[derive(Clone, Copy, Default, PartialEq, Hash)]
enum Presence {
    #[default]
    Away,
    /// Inside every sensor, until the machine has done something.
    Waiting,
    /// Inside every sensor, until the machine changes state.
    Watching,
}

impl Visitor {
    /// Answers a `sensor`.
    pub fn is_inside(&mut self) -> bool {
        if self.presence == Presence::Away && self.is_persuaded() {
            self.presence = Presence::Waiting;
        }
        self.presence != Presence::Away
    }

    /// Asks the visitor to step in or to click, and returns whether the machine has waited long enough for that.
    pub fn is_persuaded(&mut self) -> bool {
        self.is_awaited = self.waited_ticks < PATIENCE;
        if !self.is_awaited {
            self.waited_ticks = 0;
        }
        !self.is_awaited
    }

    /// Notes a run that did nothing, `ticks` before the next.
    pub fn see_idleness(&mut self, ticks: u32) {
        if std::mem::take(&mut self.is_awaited) {
            self.waited_ticks = self.waited_ticks.saturating_add(ticks).min(PATIENCE);
        }
    }

    /// Notes a run that moved something, or in which a timer was running.
    pub fn see_activity(&mut self) {
        self.waited_ticks = 0;
        self.is_awaited = false;
        if self.presence == Presence::Waiting {
            self.presence = Presence::Watching;
        }
    }

    pub fn see_state_change(&mut self) {
        if self.presence == Presence::Watching {
            self.presence = Presence::Away;
        }
    }

    /// Notes an `attach`, which carries the viewer away from the sensors.
    pub fn leave(&mut self) {
        *self = Self::default();
    }
}
