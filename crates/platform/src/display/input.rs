//! What the user does.

use std::path::PathBuf;

/// A key, by what is printed on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names are those on the keys")]
pub enum Key {
    /// A letter in lower case, a digit of either row, a sign or the space bar.
    Character(char),
    Left,
    Right,
    Up,
    Down,
    PageUp,
    PageDown,
    Enter,
    Tab,
    Escape,
    LeftControl,
    LeftShift,
    RightShift,
    /// Any other.
    Unknown,
}

/// A button of the mouse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Button {
    Left,
    Middle,
    Right,
}

/// Something that happened at a display.
#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    /// A key went down. It does not repeat in a window.
    Pressed(Key),
    /// A key came up.
    Released(Key),
    /// A button went down (true) or up.
    Button(Button, bool),
    /// The pointer is now at this pixel.
    Pointer([f64; 2]),
    /// The wheel turned this many notches away from the user.
    Wheel(f64),
    /// The picture must be shown again, perhaps at another size.
    Exposed,
    /// The keyboard went elsewhere, so releases will be missed.
    FocusLost,
    /// A file was dropped on the window.
    Dropped(PathBuf),
    /// The user or the system wants the program to end.
    Closed,
}

/// The keys and buttons that are down, and where the pointer is.
#[derive(Clone, Debug, Default)]
pub struct Held {
    keys: Vec<Key>,
    buttons: [bool; 3],
    pointer: Option<[f64; 2]>,
}

impl Held {
    /// Takes in an event, and gives the pixels by which it moved the pointer.
    pub fn update(&mut self, event: &Event) -> [f64; 2] {
        match *event {
            Event::Pressed(key) if !self.key(key) => self.keys.push(key),
            Event::Released(key) => self.keys.retain(|&held| held != key),
            Event::Button(button, is_down) => self.buttons[button as usize] = is_down,
            Event::Pointer([x, y]) => {
                return self.pointer.replace([x, y]).map_or([0.0; 2], |old| [x - old[0], y - old[1]]);
            }
            Event::FocusLost => *self = Self::default(),
            _ => {}
        }
        [0.0; 2]
    }

    /// Whether `key` is down.
    pub fn key(&self, key: Key) -> bool {
        self.keys.contains(&key)
    }

    /// -1, 0 or 1, for a pair of keys that pull opposite ways.
    pub fn axis(&self, less: Key, more: Key) -> f64 {
        f64::from(self.key(more)) - f64::from(self.key(less))
    }

    /// Whether `button` is down.
    pub fn button(&self, button: Button) -> bool {
        self.buttons[button as usize]
    }
}
