//! Music, as MIDI messages on a timeline in seconds. File formats resolve their ticks and tempos before they get here.

use crate::midi::{self, Message};

/// A MIDI channel message, and when to send it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TimedMessage {
    pub seconds: f64,
    pub message: Message,
}

/// A piece of music: MIDI channel messages in order of time.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tune {
    events: Vec<TimedMessage>,
    seconds: f64,
}

impl Tune {
    /// A tune that lasts `seconds`, from messages paired with their times in seconds. Simultaneous messages keep their
    /// order.
    pub fn new(events: Vec<(f64, [u8; 3])>, seconds: f64) -> Self {
        let mut events: Vec<_> =
            events.into_iter().map(|(seconds, message)| TimedMessage { seconds, message }).collect();
        events.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        Self { events, seconds }
    }

    /// The tune's duration.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// How many notes the tune plays.
    pub fn notes(&self) -> usize {
        let starts_note = |event: &&TimedMessage| {
            let [status, _key, velocity] = event.message;
            midi::command(status) == midi::NOTE_ON && matches!(velocity, 1..=127)
        };
        self.events.iter().filter(starts_note).count()
    }

    pub(crate) fn events(&self) -> &[TimedMessage] {
        &self.events
    }
}
