//! The state of the keys and the mouse in one frame, gathered from that frame's events.

use rastrum_platform::display::{Button, Event, Held, Key};

use super::fit::Placement;

/// The keys and the mouse in the current frame, from [`Screen::input`](super::Screen::input).
///
/// A key is a [`Key`] or a `char` of either case, such as `'w'` or `' '`.
///
/// Terminals that speak kitty's keyboard protocol report keys as a window does. Others report no releases, and nothing
/// of Shift or Control: there a key counts as held while it auto-repeats, which only the latest key does, and the
/// first repeat counts as a second press.
#[derive(Clone, Debug, Default)]
pub struct Input {
    events: Vec<Event>,
    held: Held,
    pressed: Vec<Key>,
    clicked: Vec<Button>,
    pointer: Option<[f64; 2]>,
    motion: [f64; 2],
    wheel: f64,
}

impl Input {
    /// Whether `key` is down. A tap that began and ended since the last frame counts, so none is lost.
    pub fn is_held(&self, key: impl Into<Key>) -> bool {
        let key = lowercase(key.into());
        self.held.key(key) || self.pressed.contains(&key)
    }

    /// Whether `key` went down since the last frame. Auto-repeat does not count.
    pub fn was_pressed(&self, key: impl Into<Key>) -> bool {
        self.pressed.contains(&lowercase(key.into()))
    }

    /// A pair of opposed keys as an axis: -1 or 1 if one of them is held, and 0 for both or neither.
    pub fn axis(&self, negative: impl Into<Key>, positive: impl Into<Key>) -> f64 {
        f64::from(self.is_held(positive)) - f64::from(self.is_held(negative))
    }

    /// Whether a button of the mouse is down, or was clicked since the last frame.
    pub fn is_button_held(&self, button: Button) -> bool {
        self.held.button(button) || self.was_clicked(button)
    }

    /// Whether a button of the mouse went down since the last frame.
    pub fn was_clicked(&self, button: Button) -> bool {
        self.clicked.contains(&button)
    }

    /// Where the pointer is, in pixels from the top left of the picture last shown; beside it, a coordinate is out of
    /// range. It is `None` until the pointer has moved over the screen.
    pub fn pointer(&self) -> Option<[f64; 2]> {
        self.pointer
    }

    /// How far the pointer moved to the right and down since the last frame, in the screen's pixels.
    pub fn pointer_motion(&self) -> [f64; 2] {
        self.motion
    }

    /// The notches that the wheel turned away from the user since the last frame.
    pub fn wheel(&self) -> f64 {
        self.wheel
    }

    /// Everything that happened since the last frame, in order.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// Starts a frame with `events`, which it drains.
    pub(super) fn start_frame(&mut self, events: &mut Vec<Event>, placement: Placement) {
        self.events.clear();
        self.events.append(events);
        self.pressed.clear();
        self.clicked.clear();
        self.motion = [0.0; 2];
        self.wheel = 0.0;
        for event in &self.events {
            match *event {
                Event::Pressed(key) if !self.held.key(key) => self.pressed.push(key),
                Event::Button(button, true) => self.clicked.push(button),
                Event::Wheel(notches) => self.wheel += notches,
                _ => {}
            }
            let [right, down] = self.held.update(event);
            self.motion[0] += right;
            self.motion[1] += down;
        }
        self.pointer = self.held.pointer().map(|position| placement.to_picture(position));
    }
}

/// The key as a display reports it, which is with letters in lower case.
pub(super) fn lowercase(key: Key) -> Key {
    match key {
        Key::Character(character) => character.into(),
        key => key,
    }
}
