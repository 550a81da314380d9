//! Keyboard and mouse input, in the same terms for a window and a terminal.

use std::path::PathBuf;

/// A key, by what is printed on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names are those on the keys")]
pub enum Key {
    /// A letter in lower case, a digit of the top row or the number pad, a punctuation mark or the space bar.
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
    Backspace,
    LeftControl,
    RightControl,
    LeftShift,
    RightShift,
    /// A key that has no variant of its own.
    Unknown,
}

impl From<char> for Key {
    /// The key that types `character`. A letter may be of either case.
    fn from(character: char) -> Self {
        match character {
            '\r' | '\n' => Self::Enter,
            '\t' => Self::Tab,
            '\x1b' => Self::Escape,
            '\x08' | '\x7f' => Self::Backspace,
            _ if character.is_control() => Self::Unknown,
            _ => Self::Character(character.to_lowercase().next().unwrap_or(character)),
        }
    }
}

/// A mouse button.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Button {
    Left,
    Middle,
    Right,
}

/// Something that happened at a display.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// A key went down. A terminal that reports no releases also sends this for each auto-repeat.
    Pressed(Key),
    /// A key came up.
    Released(Key),
    /// A mouse button went down (true) or up (false).
    Button(Button, bool),
    /// The pointer moved to this position, in the screen's pixels from the top left.
    Pointer([f64; 2]),
    /// The wheel turned this many notches away from the user.
    Wheel(f64),
    /// The picture must be shown again, perhaps at another size.
    Exposed,
    /// The keyboard focus went elsewhere, so releases will be missed.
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
    /// Indexed by [`Button`].
    buttons: [bool; 3],
    pointer: Option<[f64; 2]>,
}

impl Held {
    /// Applies an event, and returns how far it moved the pointer, in pixels.
    pub fn update(&mut self, event: &Event) -> [f64; 2] {
        match *event {
            Event::Pressed(key) if !self.key(key) => self.keys.push(key),
            Event::Released(key) => self.keys.retain(|&held| held != key),
            Event::Button(button, is_down) => self.buttons[button as usize] = is_down,
            Event::Pointer([x, y]) => {
                if let Some([old_x, old_y]) = self.pointer.replace([x, y]) {
                    return [x - old_x, y - old_y];
                }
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

    /// A pair of opposed keys as an axis: -1 or 1 if one of them is down, and 0 for both or neither.
    pub fn axis(&self, negative: Key, positive: Key) -> f64 {
        f64::from(self.key(positive)) - f64::from(self.key(negative))
    }

    /// Where the pointer was last seen, in pixels from the top left.
    pub fn pointer(&self) -> Option<[f64; 2]> {
        self.pointer
    }

    /// Whether `button` is down.
    pub fn button(&self, button: Button) -> bool {
        self.buttons[button as usize]
    }
}
