//! Turns a terminal's keystrokes into presses and releases.
//!
//! A terminal that speaks kitty's keyboard protocol reports both. Any other sends only what a key types, again and
//! again while it is down, so its release is inferred when the repeats stop.

use std::time::{Duration, Instant};

use crate::display::input::{Event, Key};

/// Where there are no releases, a key counts as held for this long after each auto-repeat.
const KEY_HOLD_TIME: Duration = Duration::from_millis(140);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Press,
    Repeat,
    Release,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Keystroke {
    pub key: Key,
    /// What the key is without Shift. This pairs a release with its press, since Shift may change in between.
    pub unshifted: Key,
    pub action: Action,
}

impl Keystroke {
    /// A key that Shift does not change, or of which no more is known.
    pub fn new(key: Key, action: Action) -> Self {
        Self { key, unshifted: key, action }
    }
}

#[derive(Default)]
pub struct Keyboard {
    pub reports_releases: bool,
    held: Vec<HeldKey>,
}

struct HeldKey {
    pressed_as: Keystroke,
    /// `None` if the terminal will report the release.
    release_at: Option<Instant>,
}

impl Keyboard {
    /// The event of a keystroke, if it has one.
    pub fn translate(&mut self, stroke: Keystroke) -> Option<Event> {
        if stroke.action == Action::Repeat {
            return None;
        }
        let index = self.held.iter().position(|held| held.pressed_as.unshifted == stroke.unshifted);
        let earlier = index.map(|index| self.held.remove(index).pressed_as);
        if stroke.action == Action::Release {
            return earlier.map(|press| Event::Released(press.key));
        }
        let pressed_as = earlier.unwrap_or(stroke);
        let release_at = (!self.reports_releases).then(|| Instant::now() + KEY_HOLD_TIME);
        self.held.push(HeldKey { pressed_as, release_at });
        Some(Event::Pressed(pressed_as.key))
    }

    /// When the next release is to be inferred.
    pub fn next_release(&self) -> Option<Instant> {
        self.held.iter().filter_map(|held| held.release_at).min()
    }

    /// Appends the releases of the keys whose repeats have stopped by `now`.
    pub fn infer_releases(&mut self, now: Instant, events: &mut Vec<Event>) {
        let expired = self.held.extract_if(.., |held| held.release_at.is_some_and(|time| time <= now));
        events.extend(expired.map(|held| Event::Released(held.pressed_as.key)));
    }

    /// Forgets the keys that are down, whose releases will go to another window.
    pub fn lose_focus(&mut self) {
        self.held.clear();
    }
}
